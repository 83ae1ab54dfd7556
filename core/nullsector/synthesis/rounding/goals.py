"""What the search over the hardware's states tries to lower."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.metrics.line_margins import LineMargin, margins
from nullsector.model.directions import Null
from nullsector.model.requirement import Requirement
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis.mask.bound import Bound
from nullsector.synthesis.problem import Problem

# A derivative null is watched this far to each side, in lobes for each order.
_DERIVATIVE_WIDTH = 0.1
# How much of the emphasis on directions carries over to the next round, and how it favours peaks.
_MEMORY = 0.9
_SHARPNESS = 8


class Goal(ABC):
    """Figures of merit, which are all levels. The first is lowered, and none may rise.

    The search is steered by the mean of E|f|² toward `waves` (M, 3), weighted by `shares` (M,).
    """

    waves: Floats
    shares: Floats

    @abstractmethod
    def sampled(self, sets: Complexes) -> Floats:
        """The figures (K, F) of weights (K, N), as the `waves` show them."""

    @abstractmethod
    def exact(self, weights: Complexes) -> Floats:
        """The figures (F,) of weights (N,)."""

    @abstractmethod
    def adapt(self, weights: Complexes) -> None:
        """Move the `shares` toward where these weights do badly."""


class LowestLevel(Goal):
    """The expected level over the sectors and the nulls, and over the band."""

    def __init__(self, problem: Problem, plain: Complexes, weighted: bool) -> None:
        self._problem = problem
        design = problem.design
        rules = [sector_rule(design, weighted=weighted, over_band=True)] if design.sectors else []
        if design.nulls:
            nulls = [each for null in design.nulls for each in _widened(null, problem)]
            rules.append(sector_rule(replace(design, sectors=(), nulls=nulls), over_band=True))
        self.waves, self._shares = (np.concatenate(parts) for parts in zip(*rules, strict=True))
        self._groups = np.repeat(np.arange(len(rules)), [len(shares) for _, shares in rules])
        self.shares = self._shares
        self._plain = self.exact(plain)

    def sampled(self, sets: Complexes) -> Floats:
        """The mean level, and then the mean and the peak of the sectors and of the nulls."""
        mean, variance = _moments(self._problem, sets, self.waves)
        power = mean + variance
        members = [self._groups == group for group in range(self._groups[-1] + 1)]
        means = [power[:, member] @ self._shares[member] for member in members]
        peaks = [power[:, member].max(axis=1) for member in members]
        return np.column_stack([sum(means), *means, *peaks])

    def exact(self, weights: Complexes) -> Floats:
        return np.asarray(self.sampled(weights[None])[0])

    def adapt(self, weights: Complexes) -> None:
        if self._groups[-1]:
            has_risen = (self.exact(weights) > self._plain)[1:].reshape(2, -1).any(axis=0)
            eased = self.shares**0.9 * self._shares**0.1
            self.shares = eased * np.where(has_risen, 2, 1)[self._groups]


class BestMargin(Goal):
    """The highest |E f| + κσ over the specification's limits, each relative to its level.

    With no `requirement`, a limit that has no level gets the one that leaves it the same margin,
    under plain rounding, as the worst of the others.
    """

    def __init__(
        self, problem: Problem, plain: Complexes, requirement: Requirement | None, kappa: float
    ) -> None:
        self._problem = problem
        self._kappa = kappa
        found = margins(problem.design, plain, requirement)
        spare = (found.worst.margin_db if found.worst else None) or 0.0
        self._levels_db = np.array([_level_db(each, spare) for each in found.lines])
        self._bound = Bound(problem, self._levels_db, plain, finer_cuts=True)
        points = self._bound.samples()
        self.waves = points.waves
        self._levels = self._bound.levels(points)
        self._emphasis = np.full(len(points), 1 / len(points))
        self.shares = self._emphasis / self._levels**2

    def sampled(self, sets: Complexes) -> Floats:
        """The peak of the bound, and that of the expected pattern."""
        return np.column_stack([heights.max(axis=1) for heights in self._heights(sets)])

    def exact(self, weights: Complexes) -> Floats:
        sampled = float(self.sampled(weights[None])[0, 0])
        bound = self._bound.peaks(weights, self._kappa, sampled)[1].max(initial=sampled)
        excess_db = max(
            each.peak_db - (level_db if each.level_db is None else each.level_db)
            for each, level_db in zip(
                margins(self._problem.design, weights).lines, self._levels_db, strict=True
            )
        )
        return np.array([bound, 10 ** (excess_db / 20)])

    def adapt(self, weights: Complexes) -> None:
        heights = self._heights(weights[None])[0][0]
        peaks = (heights / heights.max()) ** _SHARPNESS
        self._emphasis = _MEMORY * self._emphasis + (1 - _MEMORY) * peaks / peaks.sum()
        self.shares = self._emphasis / self._levels**2

    def _heights(self, sets: Complexes) -> tuple[Floats, Floats]:
        mean, variance = _moments(self._problem, sets, self.waves)
        bound = np.sqrt(mean) + self._kappa * np.sqrt(variance)
        return bound / self._levels, np.sqrt(mean + variance) / self._levels


def _level_db(found: LineMargin, spare_db: float) -> float:
    """A limit's own level, or the requirement's, or one that leaves a margin of `spare_db`."""
    if found.line.level_db is not None:
        return found.line.level_db
    return found.peak_db + spare_db if found.level_db is None else found.level_db


def _moments(problem: Problem, sets: Complexes, waves: Floats) -> tuple[Floats, Floats]:
    """|E f|² and var f (K, M) over the mean beam, in the polarisations that count."""
    mean, variance = problem.array.moments(sets, waves)
    beams = abs2(sets @ problem.mean_look)[:, None] + 1e-200
    counted = 1 if problem.copolar else 2
    return abs2(mean[:counted]).sum(axis=0) / beams, variance[:counted].sum(axis=0) / beams


def _widened(null: Null, problem: Problem) -> list[Null]:
    reach = _DERIVATIVE_WIDTH * null.order / problem.design.span
    sides = (1, -1, 1j, -1j) if problem.design.is_planar else (1, -1)
    around = [complex(null.u, null.v) + reach * side for side in sides if reach]
    return [
        null,
        *(Null(each.real, each.imag, behind=null.behind) for each in around if abs(each) <= 1),
    ]
