"""The choice of κ, by simulating builds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress
from nullsector._common.randomness import OwnSeed
from nullsector.montecarlo.confidence import percentile
from nullsector.montecarlo.sector_peaks import line_peak_slices
from nullsector.synthesis.mask.bound import Bound
from nullsector.synthesis.row_order import sorted_design

FIRST_KAPPA = 1.5
"""Near the best κ for most designs at a yield of 95%."""
MOST_KAPPA = 10.0
MOST_TRIALS = 9

_FIRST_STEP = 0.4
# The search ends once convexity leaves no more than this to gain.
_WORTH_DB = 0.05
_NARROWEST = 0.12
# A trial samples enough builds to leave `_TAIL_BUILDS` beyond the percentile. It takes fewer where
# the directions times the elements pass `_CHEAP_TERMS`.
_TAIL_BUILDS = 50
_CHEAP_TERMS = 2e5
_FEWEST_BUILDS = 300
_MOST_BUILDS = 10_000


@dataclass(frozen=True)
class Trial:
    """The worst excess that the required share of builds stay within, and the `limit` at fault."""

    excess_db: float
    limit: int


def simulated(
    bound: Bound, weights: Complexes, probability: float, progress: Progress | None
) -> Trial:
    """Every call builds the same arrays, and no seed that a user can give builds those."""
    design, order = sorted_design(bound.problem.design)
    tail = _TAIL_BUILDS * min(max(_CHEAP_TERMS / (bound.size * len(weights)), 0.3), 1.0)
    count = int(np.clip(tail / min(probability, 1 - probability), _FEWEST_BUILDS, _MOST_BUILDS))
    slices = line_peak_slices(design, weights[order], count, OwnSeed.TUNING, progress)
    excess = np.concatenate([peaks for peaks, _ in slices]) - bound.levels_db
    worst = excess.max(axis=1)
    level = percentile(worst, probability)
    return Trial(level, int(np.bincount(excess[worst >= level].argmax(axis=1)).argmax()))


def best_kappa(cost: Callable[[float], float]) -> float:
    """The κ of least `cost`, in dB. It walks downhill, and then narrows in on the valley."""
    costs = {FIRST_KAPPA: cost(FIRST_KAPPA)}
    while len(costs) < MOST_TRIALS and (kappa := _next_kappa(costs)) is not None:
        costs[kappa] = cost(kappa)
    return min(costs, key=costs.__getitem__)


def _next_kappa(costs: dict[float, float]) -> float | None:
    tried = sorted(costs)
    at = tried.index(best := min(costs, key=costs.__getitem__))
    if len(tried) == 1:
        return best + _FIRST_STEP
    if at in (0, len(tried) - 1):
        other = tried[1 if at == 0 else -2]
        is_level = len(tried) > 2 and costs[other] - costs[best] < _WORTH_DB / 5
        onward = min(max(best + (best - other) * (1 if len(tried) == 2 else 2), 0.0), MOST_KAPPA)
        if not is_level and onward != best:
            return round(onward, 2)
    values = np.array([costs[kappa] for kappa in tried])
    floor, kappa = min(_lowest_between(np.array(tried), values, start) for start in (at - 1, at))
    return round(kappa, 2) if costs[best] - floor > _WORTH_DB else None


def _lowest_between(kappas: Floats, costs: Floats, start: int) -> tuple[float, float]:
    """How low the cost may be between κ number `start` and the next, and where to try.

    A convex cost lies above the extended chords of the intervals on either side.
    """
    slopes = np.diff(costs) / np.diff(kappas)
    chords = [chord for chord in (start - 1, start + 1) if 0 <= chord < len(slopes)]
    if not (chords and 0 <= start < len(slopes)) or kappas[start + 1] - kappas[start] < _NARROWEST:
        return np.inf, 0.0
    shares = np.linspace(0.1, 0.9, 41) if len(chords) == 2 else np.array([0.5])
    inside = kappas[start] + shares * (kappas[start + 1] - kappas[start])
    floors = np.max([costs[at] + slopes[at] * (inside - kappas[at]) for at in chords], axis=0)
    return float(floors.min()), float(inside[floors.argmin()])
