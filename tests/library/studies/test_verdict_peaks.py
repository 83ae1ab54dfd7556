"""A bound that stands for a build's peak is never under it, and never decides a verdict."""

from dataclasses import replace

import numpy as np
import pytest

import nullsector as ns
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.montecarlo.verdict_peaks import VerdictSampler
from nullsector.montecarlo.yields import Tally

SAMPLES = 400
ERRORS = ns.Tolerance(0.04, gain_db=0.4, phase_deg=3)
LINE = ns.Design(ns.periodic_line(24), tolerance=ERRORS, sectors=[(0.3, 0.6)])
DESIGNS = {
    "sector": LINE,
    "band": replace(LINE, bandwidth=0.1, nulls=[-0.5]),
    "own levels": replace(LINE, nulls=[ns.Null(-0.5, level_db=-32)]),
    "sloped mask": replace(LINE, sectors=(), mask=ns.Mask(corners=[(12, -18), (60, -30)])),
    "mask in dBi": replace(LINE, sectors=(), mask=ns.Mask(corners=[(12, -8)], dbi=True)),
    "steered cosines": replace(LINE, element=ns.CosineElement(2), look=-0.7),
    "plane": ns.Design(ns.grid(36), tolerance=ERRORS, sectors=[ns.Disc(0.7, 0, 0.2)]),
    "focus": replace(LINE, focus=40),
}


def tallied(design, weights, requirement, sampler_of):
    tally = Tally(design, requirement, SAMPLES)
    sampler = sampler_of(PeakSampler(design, weights, 0), tally)
    for found in sampler.slices(SAMPLES, None, growing=True):
        tally.add(*found)
    return sampler, tally


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("growth", [1.002, 1.03])
def test_only_low_peaks_become_bounds(name, growth):
    design = DESIGNS[name]
    weights = ns.synthesize(design, ns.LeastSquares(ns.Taylor(35))).weights
    requirement = ns.Requirement(-20, 0.9)
    first, _ = tallied(design, weights, requirement, lambda *given: VerdictSampler(*given, None))
    earlier = first.as_earlier(SAMPLES - 30)

    grown = replace(design, tolerance=replace(ERRORS, delta=0.04 * growth, phase_deg=3 * growth))
    _, quick = tallied(grown, weights, requirement, lambda *given: VerdictSampler(*given, earlier))
    _, whole = tallied(grown, weights, requirement, lambda sampler, _: sampler)
    assert quick.hits == whole.hits
    raised_db = quick.peaks_db - whole.peaks_db
    assert raised_db.min() > -0.01
    counts = whole.peaks_db >= min(np.quantile(whole.peaks_db, 0.9), whole.level_db)
    assert np.abs(raised_db[counts]).max() < 1e-6
