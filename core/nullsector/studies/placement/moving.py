"""Moves elements: L-BFGS on the surrogate as the p of its norm rises.

Descents begin at random starts, and then at kicks: random changes to the best layouts so far.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.exceptions import InfeasibleError
from nullsector.studies.placement.effort import Effort, Found, RandomNumbers
from nullsector.studies.placement.feasible_set import FeasibleSet
from nullsector.studies.placement.surrogate import Surrogate

# Each stage of a descent is a p, and the most steps that are taken with it.
_FROM_AFAR = ((2, 25), (6, 40), (20, 50))
_FROM_NEAR = ((2, 10), (6, 15), (20, 25))
_SETTLE = ((60, 60),)
_POLISH = ((60, 60), (200, 120), (1000, 150), (5000, 80))
# On a line with more elements than this, the steps grow in proportion, up to a limit.
_FEW = 30
_MOST_PATIENCE = 3.0
_LEAST_PATIENCE = 0.1
# A descent goes on to settle if it is within this much of the best, in the surrogate's cost.
_PROMISING = 0.03
# New starts take the effort up to the first share, kicks up to the second, and polish the rest.
_STARTS_UNTIL = 0.2
_KICKS_UNTIL = 0.8
_FINALISTS = 4
_MOST_POLISHES = 3
# Broken rules cost this, times p, times their squared distance in wavelengths.
_STIFFNESS = 1.0


class Mover:
    """`coarse` and `fine` are surrogates with few and with many samples to a lobe."""

    def __init__(
        self,
        feasible: FeasibleSet,
        coarse: Surrogate,
        fine: Surrogate,
        effort: Effort,
        random: RandomNumbers,
    ) -> None:
        self._feasible = feasible
        self._coarse = coarse
        self._fine = fine
        self._effort = effort
        self._random = random
        # A packed run of elements on a line moves as one, and L-BFGS is slow to learn that.
        count = len(feasible.home) if len(feasible.axes) == 1 else 0
        self._patience = min(max(count / _FEW, 1.0), _MOST_PATIENCE)
        # Where one descent and its polish would pass the whole effort, their steps are cut.
        once = coarse.seconds * sum(steps for _, steps in (*_FROM_AFAR, *_SETTLE))
        once += fine.seconds * sum(steps for _, steps in _POLISH)
        self._patience = min(self._patience, max(effort.seconds / once, _LEAST_PATIENCE))

    def first(self) -> Floats:
        """Points that keep the rules, as near to the present ones as were found."""
        feasible = self._feasible
        for points in (feasible.home, *(self._new_start() for _ in range(8))):
            if (repaired := feasible.repaired(points)) is not None:
                return repaired
        raise InfeasibleError(
            "No layout was found that keeps these rules: use a smaller minimum spacing, a larger "
            "aperture or move, fewer fixed elements, or no symmetry.",
            arguments=["min_spacing", "max_move", "fixed", "symmetric"],
        )

    def run(self, first: Floats) -> Iterator[Found]:
        points = first
        for stage in (*_FROM_AFAR, *_SETTLE):
            cost, points = self._descend(self._coarse, points, (stage,))
            yield from self._found(points, is_final=False)
        finalists = [(cost, points)]
        best_unsettled = np.inf
        while self._effort.done < _KICKS_UNTIL:
            if self._effort.done < _STARTS_UNTIL:
                cost, points = self._descend(self._coarse, self._new_start(), _FROM_AFAR)
            else:
                cost, points = self._descend(self._coarse, self._kick(finalists), _FROM_NEAR)
            best_unsettled = min(best_unsettled, cost)
            if cost > best_unsettled + _PROMISING:
                continue
            cost, points = self._descend(self._coarse, points, _SETTLE)
            if cost < finalists[0][0]:
                yield from self._found(points, is_final=False)
            if all(abs(cost - other) > 1e-3 for other, _ in finalists) or cost < finalists[0][0]:
                finalists = sorted([*finalists, (cost, points)], key=lambda each: each[0])
                del finalists[_FINALISTS:]
        for _, points in finalists:
            yield from self._polished(points)
            if self._effort.done >= 1:
                break

    def _polished(self, points: Floats) -> Iterator[Found]:
        """The polish starts again for as long as the whole model corrects the surrogate."""
        for _attempt in range(_MOST_POLISHES):
            corrections = self._fine.corrections
            for stage in _POLISH:
                _, points = self._descend(self._fine, points, (stage,))
                yield from self._found(points, is_final=stage is _POLISH[-1])
            if self._fine.corrections == corrections:
                return

    def _found(self, points: Floats, *, is_final: bool) -> Iterator[Found]:
        feasible = self._feasible
        if (repaired := feasible.repaired(points)) is not None:
            yield Found(feasible.positions(feasible.in_order(repaired)), None, is_final)

    def _descend(
        self, surrogate: Surrogate, points: Floats, stages: tuple[tuple[int, int], ...]
    ) -> tuple[float, Floats]:
        feasible = self._feasible

        def cost(flat: Floats, p: float) -> tuple[float, Floats]:
            self._effort.spend(seconds)
            tried = flat.reshape(points.shape)
            surrogate.move(tried @ feasible.axes)
            found = surrogate.cost(surrogate.is_live, p)
            penalty, pushes = feasible.penalty(tried)
            slopes = found.by_position @ feasible.axes.T + _STIFFNESS * p * pushes
            return found.value + _STIFFNESS * p * penalty, feasible.free_part(slopes).ravel()

        for p, steps in stages:
            points = feasible.tied(feasible.inside(points))
            surrogate.tune(feasible.positions(points))
            seconds = surrogate.seconds
            most = round(self._patience * steps)
            options: Any = {"maxiter": most, "maxfun": 2 * most, "ftol": 1e-6, "maxls": 10}
            result = scipy.optimize.minimize(
                cost, points.ravel(), args=(p,), jac=True, method="L-BFGS-B", options=options
            )
            points = result.x.reshape(points.shape)
        return float(result.fun), points

    def _new_start(self) -> Floats:
        feasible = self._feasible
        count = len(feasible.home)
        if feasible.max_move is not None:
            shake = 2 * self._random.uniform(*feasible.home.shape) - 1
            return feasible.home + feasible.max_move * shake
        points = feasible.spread(self._random.uniform(count, 2))
        # Low sidelobes near the beam need more elements near the centre.
        outward = np.abs(points / feasible.half_sides).max(axis=1, keepdims=True)
        points *= outward ** (0.5 * self._random.uniform(1, 1))
        return self._opposite(points)

    def _kick(self, finalists: list[tuple[float, Floats]]) -> Floats:
        """One of the best layouts, with a few elements put elsewhere, or all of them shaken."""
        feasible = self._feasible
        which, kind, size = self._random.uniform(1, 3)[0]
        points = finalists[int(which**3 * len(finalists))][1].copy()
        if kind < 0.25:
            shake = 2 * self._random.uniform(*points.shape) - 1
            return points + shake * min(0.2 + 0.6 * size, feasible.max_move or np.inf)
        free = np.flatnonzero(~feasible.pinned)
        chosen = free[self._random.uniform(len(free), 1)[:, 0].argsort()[: 1 + int(2 * size)]]
        points[chosen] = self._new_start()[chosen]
        if feasible.partners is not None:
            points[feasible.partners[chosen]] = -points[chosen]
        return points

    def _opposite(self, points: Floats) -> Floats:
        """With symmetry, the first of each pair stays and its partner goes opposite."""
        partners = self._feasible.partners
        if partners is None:
            return points
        return np.where((partners < np.arange(len(points)))[:, None], -points[partners], points)
