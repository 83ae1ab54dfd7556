"""The expected power averaged over a design's sectors."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._common.progress import Progress, report
from nullsector.engine.averages import ring_form
from nullsector.engine.response import Response
from nullsector.pattern.targets import sector_rule

# The quadratic form of `ring_form` is quick, but its terms cancel in a deep null. Below this share
# of the weights' power too few digits are left, and the directions are summed one by one instead.
_LEAST_BY_FORM = 1e-7


def sector_means(
    response: Response,
    weights: Complexes,
    progress: Progress | None = None,
    *,
    over_band: bool = False,
) -> tuple[Floats, Floats]:
    """The sectors' unscaled means (K,) of |E f|² and of var f, for weight sets (K, N)."""
    waves, shares = sector_rule(response.design, over_band=over_band)
    if (form := ring_form(response, waves, shares, progress)) is not None:
        gram, variance_rate = form
        norms = abs2(weights).sum(axis=1)
        coherent = np.vecdot(weights, weights @ gram.T).real
        if (coherent > _LEAST_BY_FORM * norms * gram[0, 0].real).all():
            return coherent, variance_rate * norms
    coherent, scattered = np.zeros((2, len(weights)))
    for rows in blocks(len(waves), weights.shape[1]):
        mean, variance = response.moments(weights, waves[rows])
        coherent += abs2(mean).sum(axis=0) @ shares[rows]
        scattered += variance.sum(axis=0) @ shares[rows]
        report(progress, rows.stop / len(waves))
    return coherent, scattered
