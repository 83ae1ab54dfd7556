"""The mask's optimum over the continuum of directions, for one κ after another.

The program is solved on a coarse grid. The peaks that break it are then added, and it is solved
again from where it was, until no peak is higher than the grid's optimum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.synthesis.mask.bound import Bound, Points
from nullsector.synthesis.mask.interior import CAP_ERROR, Iterate, least_squares, maximise
from nullsector.synthesis.mask.program import MaskProgram
from nullsector.synthesis.mask.unknowns import unknowns_for

FINE = 5e-4
ROUGH = 5e-3
"""Relative accuracies of the bound: 0.004 dB for an answer, and 0.04 dB while κ is sought."""

_MOST_ROUNDS = 30
# A gap is the share by which a solve may fall short of its optimum. These are the one that a first
# round aims for, the one assumed of a start from another κ, and that of a solve that broke down.
_FIRST_GAP = 0.02
_WARM_GAP = 0.05
_UNKNOWN_GAP = 1e12


@dataclass(frozen=True, eq=False)
class Optimum:
    """The `weights` for `kappa`, the `height` of their bound, and the `limit` that costs most.

    No weights have a bound lower than this by more than about the share `gap`. `points` and
    `iterate` are a start for another κ.
    """

    kappa: float
    weights: Complexes
    height: float
    limit: int
    gap: float
    points: Points
    iterate: Iterate


class Exchange:
    """Minimises the highest peak of `bound`, with wᴴ `cap` w at most the mean beam's power."""

    def __init__(self, bound: Bound, cap: Complexes | None) -> None:
        self._bound = bound
        self._unknowns = unknowns_for(bound.problem)
        self._cap: Floats | None = None if cap is None else self._unknowns.form(cap)

    def optimum(
        self, kappa: float, accuracy: float, near: Optimum | None, tick: Callable[[], None]
    ) -> Optimum:
        """It starts from `near`, if there is one, and calls `tick` at every step."""
        bound = self._bound
        unknowns = self._unknowns
        best = None
        least = 0.0
        if near is None:
            points = bound.samples(2)
            start = None
            wanted = _FIRST_GAP
        else:
            points = near.points
            start = replace(near.iterate, gap=_WARM_GAP)
            wanted = accuracy
        for _ in range(_MOST_ROUNDS):
            levels = bound.levels(points)
            program = MaskProgram(bound.problem, unknowns, points.waves, levels, kappa)
            start = start or least_squares(program, self._cap)
            try:
                with np.errstate(over="raise", invalid="raise", divide="raise"):
                    found = maximise(program, start, max(wanted, accuracy) / 2, self._cap, tick)
            except FloatingPointError:
                # Levels far apart, against a tight cap, can exhaust double precision.
                found = Iterate(start.x, start.duals[:0], _UNKNOWN_GAP)
            weights = unknowns.weights(self._within_cap(found.x, program.beam))
            heights = bound.heights(weights, kappa, points)
            level = float(heights.max())
            costs = found.duals[:, 0] if len(found.duals) else heights
            least = max(least, level / (1 + found.gap))
            peaks, tops = bound.peaks(weights, kappa, level)
            height = float(tops.max(initial=level))
            if best is None or height < best.height:
                limit = int(np.bincount(points.limits, costs).argmax())
                best = Optimum(kappa, weights, height, limit, 0.0, points, found)
            if best.height <= least * (1 + accuracy):
                break
            points += peaks[np.flatnonzero(tops > level * (1 - accuracy))]
            gap = height / least - 1
            start = replace(found, gap=min(gap, 1.0))
            wanted = min(gap / 10, _FIRST_GAP)
        assert best is not None
        return replace(best, gap=best.height / least - 1)

    def _within_cap(self, x: Floats, beam: Floats) -> Floats:
        """If a solve has stalled beyond the cap, go toward plain steering, which is within it."""
        if (cap := self._cap) is None:
            return x
        plain = beam * (beam @ x) / (beam @ beam)
        sizes = [math.sqrt(abs(float(each @ cap @ each))) for each in (x, plain)]
        over = sizes[0] - abs(float(beam @ x)) * (1 + 2 * CAP_ERROR)
        return x if over <= 0 else x + (plain - x) * over / max(sizes[0] - sizes[1], over)
