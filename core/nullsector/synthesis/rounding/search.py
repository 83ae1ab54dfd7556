"""The search for hardware states that do better than each weight's nearest.

In each round some elements are offered one neighbouring state each. A tabu search chooses among
the offers on a quadratic cost, and the states that it passed through are then judged exactly.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, abs2, squared_norm
from nullsector._common.randomness import OwnSeed, Stream, uniforms
from nullsector.synthesis.mask.tuning import FIRST_KAPPA
from nullsector.synthesis.methods.mask import UnderMask
from nullsector.synthesis.methods.phase_only import PhaseOnly
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quantiser import Quantiser
from nullsector.synthesis.rounding.goals import BestMargin, Goal, LowestLevel, has_levels
from nullsector.synthesis.rounding.tabu import walk
from nullsector.synthesis.solved import Solved

MOST_LOSS_DB = 0.5
"""The gain that the search may give up, against plain rounding."""
MAX_SEARCH_TERMS = 20_000_000
"""The most directions times elements."""

# The squared error of the weights may grow by this many times that of typical rounding.
_WANDER = 3.0
_OFFERS, _STEPS = 64, 32
_FEWEST_ROUNDS, _MOST_ROUNDS, _TERMS = 24, 180, 2e8
_JUDGED_TERMS = 4e6
# A smaller gain, about 0.005 dB, is not worth leaving the nearest states for.
_WORTH = 1e-3
# Rounds without a gain before the search goes back to its best.
_PATIENCE = 30
_CHANCE = 4.0


def searched(quantiser: Quantiser, found: Solved, weights: Complexes) -> Complexes:
    """States near the continuous `weights` (N,) that are no worse than plain rounding."""
    problem, plain = found.problem, quantiser.apply(weights)
    states, goal = _States(quantiser, found, weights, plain), _goal(found, plain)
    if goal is None or not states.factors.size or not abs(problem.mean_look @ plain):
        return plain
    terms = len(goal.waves) * problem.size
    way_out = "use plain rounding, or a smaller sector, band or array"
    limits.within(terms, MAX_SEARCH_TERMS, "directions times elements to search", way_out)
    rows = problem.components(goal.waves, mean=True).reshape(-1, problem.size)
    least_gain = _gains(problem, plain) * 10 ** (-MOST_LOSS_DB / 10)
    allowed = goal.exact(plain)
    best, current, lowest, stale = plain, plain, allowed[0], 0
    rounds = int(np.clip(_TERMS / terms, _FEWEST_ROUNDS, _MOST_ROUNDS))
    judged, cost = max(2, int(_JUDGED_TERMS / terms)), _Cost(problem, goal, rows)
    draw = partial(uniforms, OwnSeed.TUNING, Stream.SOLVER_STARTS, states.factors.size, len(plain))
    for done in range(rounds):
        problem.report(done / rounds)
        noise = draw(first_row=done * states.factors.size)
        sets = _visited(cost, states, current, noise, judged)
        sets = sets[_gains(problem, sets) >= least_gain]
        stale += 1
        if len(sets):
            figures = goal.sampled(sets)
            current = sets[np.lexsort((figures[:, 0], (figures > allowed).any(axis=1)))[0]]
            if figures[:, 0].min() < lowest * (1 - _WORTH):
                exact = goal.exact(current)
                if exact[0] < lowest * (1 - _WORTH) and (exact <= allowed).all():
                    best, lowest, stale = current, exact[0], 0
        goal.adapt(current)
        if stale % _PATIENCE == 0:
            current = best
    # Products of many steps have gathered rounding error.
    return quantiser.apply(best)


def _goal(found: Solved, plain: Complexes) -> Goal | None:
    problem, method = found.problem, found.method
    if isinstance(method, UnderMask):
        kappa = found.outcome.tuned.get("kappa", method.kappa or 0.0)
        return BestMargin(problem, plain, method.requirement, kappa)
    if has_levels(problem):
        return BestMargin(problem, plain, None, FIRST_KAPPA)
    if problem.design.sectors or problem.design.nulls:
        return LowestLevel(problem, plain, method.weighs_sectors)
    return None


class _States:
    """The `factors` (F, 1) that take a weight to a neighbouring state, and the limits on them."""

    def __init__(
        self, quantiser: Quantiser, found: Solved, weights: Complexes, plain: Complexes
    ) -> None:
        self._aim, self._movable = weights, plain != 0
        if found.outcome.controlled is not None:
            self._movable &= np.isin(np.arange(len(plain)), found.outcome.controlled)
        steps: list[complex] = []
        self._sizes = (0.0, math.inf)
        if quantiser.phase_bits is not None:
            steps.append(2j * math.pi / 2**quantiser.phase_bits)
        if quantiser.attenuator_bits is not None and not isinstance(found.method, PhaseOnly):
            steps.append(step := quantiser.attenuator_step_db * math.log(10) / 20)
            top = float(np.abs(plain).max())
            bottom = top * math.exp(-step * (2**quantiser.attenuator_bits - 0.5))
            self._sizes = (bottom, top * math.exp(min(step / 2, 1)))
        self.factors: Complexes = np.exp(np.outer(steps, (1, -1))).reshape(-1, 1)
        typical = sum(abs(step) ** 2 for step in steps) / 12
        spare = min(_WANDER * typical, 10 ** (MOST_LOSS_DB / 10) - 1) * squared_norm(weights)
        self._furthest = abs2(plain - weights).sum() + spare

    def moves(self, weights: Complexes) -> tuple[Complexes, Floats, NDArray[np.bool_]]:
        """Each change (F, N), what it adds to the squared error, and whether it is possible."""
        moved = weights * self.factors
        possible = self._movable & (abs(moved) > self._sizes[0]) & (abs(moved) < self._sizes[1])
        return moved - weights, abs2(moved - self._aim) - abs2(weights - self._aim), possible

    def budget(self, weights: Complexes) -> float:
        return float(self._furthest - abs2(weights - self._aim).sum())


class _Cost:
    """The goal's weighted mean of E|f|², as Σ diagonalₙ|wₙ|² + ‖rows @ w‖²."""

    def __init__(self, problem: Problem, goal: Goal, steering: Complexes) -> None:
        self._problem, self._goal, self._steering = problem, goal, steering
        self._shares: Floats | None = None

    def about(self, weights: Complexes) -> tuple[Complexes, Floats]:
        """The slope g and the curvature h (N,): a change d adds 2 Re(d* g) + h|d|²."""
        if self._shares is not self._goal.shares:
            self._shares = shares = self._goal.shares
            diagonal, shared = self._problem.variance_form(self._goal.waves, shares)
            roots = np.sqrt(np.resize(shares, len(self._steering)))[:, None]
            self._rows = np.concatenate([roots * self._steering, shared])
            self._diagonal = np.broadcast_to(diagonal, weights.shape)
            self._curvature = self._diagonal + abs2(self._rows).sum(axis=0)
        slope = ((self._rows @ weights).conj() @ self._rows).conj() + self._diagonal * weights
        # Levels are relative to the beam, so a change that raises the beam lowers them.
        beam, total = self._problem.mean_look, np.vdot(weights, slope).real
        return slope - total * (beam / (beam @ weights)).conj(), self._curvature

    def between(self, elements: NDArray[np.intp], changes: Complexes) -> Floats:
        """What each two of these changes add (K, K), beyond what each does alone."""
        fields = self._rows[:, elements] * changes
        return np.asarray(2 * (fields.conj().T @ fields).real)


def _visited(
    cost: _Cost, states: _States, weights: Complexes, noise: Floats, most: int
) -> Complexes:
    """One round from `weights`: the `most` cheapest weights (K, N) that it passes through."""
    (slope, curvature), (changes, prices, possible) = cost.about(weights), states.moves(weights)
    singles = 2 * (changes.conj() * slope).real + curvature * abs2(changes)
    # Offer the moves that help most and stray least, with enough chance to vary the rounds.
    ranks = sum(part / (part.std() + 1e-300) for part in (singles, prices / 2)) + _CHANCE * noise
    ranks = np.where(possible, ranks, np.inf)
    elements = np.argsort(ranks.min(axis=0))[: min(_OFFERS, possible.any(axis=0).sum())]
    offers = ranks.argmin(axis=0)[elements], elements
    pairs = cost.between(elements, changes[offers])
    taken, costs = walk(singles[offers], pairs, prices[offers], states.budget(weights), _STEPS)
    taken = taken[np.argsort(costs, kind="stable")[:most]]
    sets = np.tile(weights, (len(taken), 1))
    sets[:, elements] += taken * changes[offers]
    return sets


def _gains(problem: Problem, sets: Complexes) -> Floats:
    return np.asarray(abs2(sets @ problem.mean_look) / abs2(sets).sum(axis=-1))
