"""The peaks of sampled builds as one array, which is the form that tests compare."""

from dataclasses import replace

import numpy as np

from nullsector.montecarlo.sector_peaks import PeakSampler


def sector_peaks_db(design, weights, *, samples=1000):
    """Each build's peak (S,) over the sectors, the nulls and the band, relative to its beam."""
    if design.mask is not None:
        design = replace(design, mask=None)
    sampler = PeakSampler(design, np.asarray(weights, dtype=complex), seed=0)
    return np.concatenate([levels.max(axis=1) for levels, _ in sampler.slices(samples, None)])
