"""The search for hardware states that do better than each weight's nearest.

In each round some elements are offered one neighbouring state each. A tabu search chooses among
the offers on a quadratic cost, and the states that it passed through are then judged exactly.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, squared_norm
from nullsector._common.randomness import OwnSeed, Stream, uniforms
from nullsector.model.design_variants import channel_response
from nullsector.montecarlo.yields import has_own_levels
from nullsector.synthesis.mask.tuning import FIRST_KAPPA
from nullsector.synthesis.methods.mask import UnderMask
from nullsector.synthesis.methods.phase_only import PhaseOnly
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.rounding.controls import Continuous, Whole
from nullsector.synthesis.rounding.goals import BestMargin, Goal, LowestLevel
from nullsector.synthesis.rounding.hardware import GAIN, PHASE, Hardware
from nullsector.synthesis.rounding.tabu import walk
from nullsector.synthesis.solved import Solved

MOST_LOSS_DB = 0.5
"""The gain that the search may give up, against plain rounding."""

# The squared error of the weights may grow by this many times that of typical rounding.
_WANDER = 3.0
# In each round, so many elements are offered a move, and the tabu search takes so many steps.
_OFFERS = 64
_STEPS = 32
# There are as many rounds as fit in `_TERMS` directions times elements, within these bounds.
_FEWEST_ROUNDS = 24
_MOST_ROUNDS = 180
_TERMS = 2e8
# The same measure of work, for the states that one round judges on the goal's own figures.
_JUDGED_TERMS = 4e6
# A smaller gain, about 0.005 dB, is not worth leaving the nearest states for.
_WORTH = 1e-3
# Rounds without a gain before the search goes back to its best.
_PATIENCE = 30
# The random part of a move's rank, in standard deviations of its other parts.
_CHANCE = 4.0


def searched(hardware: Hardware, found: Solved) -> Whole:
    """States (2, N) near the hardware's wanted weights that are no worse than the nearest."""
    problem = found.problem
    plain = hardware.weights(hardware.nearest)
    moves = _Moves(hardware, found)
    goal = _goal(found, plain)
    if goal is None or not len(moves.steps) or not abs(problem.mean_look @ plain):
        return hardware.nearest
    terms = len(goal.waves) * problem.size
    rows = problem.components(goal.waves, mean=True).reshape(-1, problem.size)
    least_gain = _gains(problem, plain) * 10 ** (-MOST_LOSS_DB / 10)
    allowed = goal.exact(plain)
    best = current = hardware.nearest
    lowest = allowed[0]
    stale = 0
    rounds = int(np.clip(_TERMS / terms, _FEWEST_ROUNDS, _MOST_ROUNDS))
    judged = max(2, int(_JUDGED_TERMS / terms))
    cost = _Cost(problem, goal, rows)
    draw = partial(uniforms, OwnSeed.TUNING, Stream.SOLVER_STARTS, len(moves.steps), len(plain))
    for done in range(rounds):
        problem.report(done / rounds)
        noise = draw(first_row=done * len(moves.steps))
        visited = _visited(cost, moves, current, noise, judged)
        visited = visited[_gains(problem, hardware.weights(visited)) >= least_gain]
        sets = hardware.weights(visited)
        stale += 1
        if len(sets):
            figures = goal.sampled(sets)
            current = visited[np.lexsort((figures[:, 0], (figures > allowed).any(axis=1)))[0]]
            if figures[:, 0].min() < lowest * (1 - _WORTH):
                exact = goal.exact(hardware.weights(current))
                if exact[0] < lowest * (1 - _WORTH) and (exact <= allowed).all():
                    best = current
                    lowest = exact[0]
                    stale = 0
        goal.adapt(hardware.weights(current))
        if stale % _PATIENCE == 0:
            current = best
    return best


def _goal(found: Solved, plain: Complexes) -> Goal | None:
    problem = found.problem
    method = found.method
    if isinstance(method, UnderMask):
        kappa = found.outcome.tuned.get("kappa", method.kappa or 0.0)
        return BestMargin(problem, plain, method.requirement, kappa)
    if has_own_levels(problem.design):
        return BestMargin(problem, plain, None, FIRST_KAPPA)
    if problem.design.sectors or problem.design.nulls:
        return LowestLevel(problem, plain, method.weighs_sectors)
    return None


class _Moves:
    """The `steps` (F, 2, 1) that take an element to a neighbouring state, and their limits."""

    def __init__(self, hardware: Hardware, found: Solved) -> None:
        self.hardware = hardware
        wanted = hardware.wanted
        self._movable = hardware.on
        if found.outcome.controlled is not None:
            self._movable = hardware.on & np.isin(np.arange(len(wanted)), found.outcome.controlled)
        parts = [PHASE] if isinstance(found.method, PhaseOnly) else [PHASE, GAIN]
        parts = [part for part in parts if not isinstance(hardware.controls[part], Continuous)]
        unit_steps = np.eye(2, dtype=np.int64)[parts]
        self.steps: Whole = np.stack([unit_steps, -unit_steps], axis=1).reshape(-1, 2, 1)
        # Rounding to steps of the size s errs by s²/12 in the mean square.
        squares = sum(hardware.controls[part].step(hardware.nearest[part]) ** 2 for part in parts)
        typical = float((squares / 12 * abs2(wanted)).sum())
        spare = min(_WANDER * typical, (10 ** (MOST_LOSS_DB / 10) - 1) * squared_norm(wanted))
        self._furthest = squared_norm(hardware.weights(hardware.nearest) - wanted) + spare

    def from_states(self, states: Whole) -> tuple[Complexes, Floats, NDArray[np.bool_]]:
        """Each change (F, N), what it adds to the squared error, and whether it is possible."""
        hardware = self.hardware
        weights = hardware.weights(states)
        moved = hardware.weights(states + self.steps)
        possible = self._movable & hardware.controls[GAIN].has((states + self.steps)[:, GAIN])
        prices = abs2(moved - hardware.wanted) - abs2(weights - hardware.wanted)
        return moved - weights, prices, possible

    def budget(self, weights: Complexes) -> float:
        return float(self._furthest - squared_norm(weights - self.hardware.wanted))


class _Cost:
    """The goal's weighted mean of E|f|², as Σ diagonalₙ|wₙ|² + ‖rows @ w‖²."""

    def __init__(self, problem: Problem, goal: Goal, steering: Complexes) -> None:
        self._problem = problem
        self._goal = goal
        self._steering = steering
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
        beam = self._problem.mean_look
        total = np.vdot(weights, slope).real
        return slope - total * (beam / (beam @ weights)).conj(), self._curvature

    def between(self, elements: NDArray[np.intp], changes: Complexes) -> Floats:
        """What each two of these changes add (K, K), beyond what each does alone."""
        fields = self._rows[:, elements] * changes
        return np.asarray(2 * (fields.conj().T @ fields).real)


def _visited(cost: _Cost, moves: _Moves, states: Whole, noise: Floats, most: int) -> Whole:
    """One round from `states`: the `most` cheapest states (K, 2, N) that it passes through."""
    weights = moves.hardware.weights(states)
    slope, curvature = cost.about(weights)
    changes, prices, possible = moves.from_states(states)
    singles = 2 * (changes.conj() * slope).real + curvature * abs2(changes)
    # Offer the moves that help most and stray least, with enough chance to vary the rounds.
    ranks = sum(part / (part.std() + 1e-300) for part in (singles, prices / 2)) + _CHANCE * noise
    ranks = np.where(possible, ranks, np.inf)
    elements = np.argsort(ranks.min(axis=0))[: min(_OFFERS, possible.any(axis=0).sum())]
    offers = ranks.argmin(axis=0)[elements], elements
    pairs = cost.between(elements, changes[offers])
    taken, costs = walk(singles[offers], pairs, prices[offers], moves.budget(weights), _STEPS)
    taken = taken[np.argsort(costs, kind="stable")[:most]]
    visited = np.tile(states, (len(taken), 1, 1))
    visited[:, :, elements] += taken[:, None] * moves.steps[offers[0], :, 0].T
    return visited


def _gains(problem: Problem, sets: Complexes) -> Floats:
    fed = abs2(sets * channel_response(problem.design)).sum(axis=-1)
    return np.asarray(abs2(sets @ problem.mean_look) / fed)
