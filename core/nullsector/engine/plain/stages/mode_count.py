"""About how many modes the shared errors have, from a sample of the elements.

The full factorisation costs N R² for R modes, which is too slow for refusing a design or for
forecasting a job. The count from a sample is within about a tenth of R, and it is this count that
decides whether a design is refused.
"""

import math
from functools import partial

import numpy as np
import scipy

from nullsector._common import limits
from nullsector._common.arrays import Floats, Indices
from nullsector._common.memo import kept_with
from nullsector._kernel.low_rank import scattered_indices
from nullsector.exceptions import LimitError
from nullsector.model.layout import Layout
from nullsector.model.shared_errors import SharedErrors

COARSE_SHARE = 1e-5
"""The share of the errors' variance that may be left out, where the modes are many."""
LEAST_KEY_VARIANCE = 0.01
"""Keys for larger errors serve smaller ones too, and tiny errors would be lost in rounding."""
MOST_FACTORED = 3 * limits.MAX_MODES // 2
"""The factorisation may pass the limit, so that it does not refuse late what the count let by."""

# Elements of one panel in a cell of this side, in the warp's lengths, share their modes.
_CELL_SIDE = 0.1
_MOST_SAMPLED = 3 * limits.MAX_MODES // 2
# The count may be a tenth too high, and a design within the limit must never be refused.
_MOST_COUNTED = 1.1 * limits.MAX_MODES


def warp_correlation(first: Floats, second: Floats, length: float) -> Floats:
    """The correlation (A, B) of the warp's heights between the points (A, 2) and (B, 2)."""
    squares = scipy.spatial.distance.cdist(first, second, "sqeuclidean")
    return np.asarray(np.exp(-squares / max(length, 1e-9) ** 2))


def mode_count(layout: Layout, errors: SharedErrors, highest: float, *, over: int) -> int:
    """The modes at frequencies up to `highest` times f₀. It is 0 if plainly not `over` so many.

    It refuses errors whose count is clearly over the limit.
    """
    candidates = _unlike_elements(layout, errors)
    if len(candidates) <= over:
        return 0
    sample = candidates
    if len(candidates) > _MOST_SAMPLED:
        sample = candidates[scattered_indices(len(candidates), _MOST_SAMPLED)]
    find = partial(_rank, layout, errors, highest, sample)
    count = kept_with(layout, "mode count", (errors, highest), find, most=4)
    if count > _MOST_COUNTED:
        raise too_many_modes()
    return count


def too_many_modes() -> LimitError:
    return LimitError(
        f"The shared errors have over {limits.MAX_MODES:,} modes: use a longer warp, larger panels "
        "or less tilt, or make the errors independent."
    )


def _unlike_elements(layout: Layout, errors: SharedErrors) -> Indices:
    """One of each group of elements whose errors are next to the same."""
    if errors.panel_tilt_deg:
        return np.arange(len(layout))
    groups = np.zeros((len(layout), 3))
    if errors.has_panel_errors:
        groups[:, 0] = errors.panel_numbers(layout)
    if errors.warp and errors.warp_length:
        groups[:, 1:] = layout.positions[:, :2] // (_CELL_SIDE * max(errors.warp_length, 1e-9))
    return np.unique(groups, axis=0, return_index=True)[1]


def _rank(layout: Layout, errors: SharedErrors, highest: float, sample: Indices) -> int:
    """The rank of E Sₘ Sₙ* = exp(−var(θₘ − θₙ) / 2) over the sample. A bow adds next to nothing."""
    wavenumber = 2 * math.pi * highest
    xy = layout.positions[:, :2]
    differences = np.zeros((len(sample), len(sample)))
    variance = 0.0
    if errors.warp and errors.warp_length:
        variance += (wavenumber * errors.warp) ** 2
        correlation = warp_correlation(xy[sample], xy[sample], errors.warp_length)
        differences += 2 * variance * (1 - correlation)
    if errors.has_panel_errors:
        panels = errors.panel_numbers(layout)
        sums = np.column_stack([np.bincount(panels, along) for along in xy.T])
        centres = sums / np.bincount(panels)[:, None]
        slope = wavenumber * math.radians(errors.panel_tilt_deg)
        levers = slope * (xy - centres[panels])[sample]
        own = (levers**2).sum(axis=1) + _whole_panel_variance(errors, wavenumber)
        differences += np.where(
            panels[sample, None] == panels[sample],
            scipy.spatial.distance.cdist(levers, levers, "sqeuclidean"),
            own[:, None] + own,
        )
        variance += float(own.max())
    scaled = max(variance, LEAST_KEY_VARIANCE)
    differences *= -scaled / max(variance, 1e-24) / 2
    kernel = np.exp(differences, out=differences)
    return int(scipy.linalg.lapack.dpstrf(kernel, tol=min(scaled, 1.0) * COARSE_SHARE)[2])


def _whole_panel_variance(errors: SharedErrors, wavenumber: float) -> float:
    """The variance of ln S that is the same all over a panel."""
    return (
        wavenumber**2 * (errors.panel_delta**2 + errors.panel_delta_z**2)
        + math.radians(errors.panel_phase_deg) ** 2
        + (errors.panel_gain_db * math.log(10) / 20) ** 2
        - math.log1p(-errors.panel_failure)
    )
