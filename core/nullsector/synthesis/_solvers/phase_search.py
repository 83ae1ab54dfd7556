"""Unit phasors z that meet linear conditions and stay closest to 1.

The problem is to minimise Σ qₙ|zₙ − 1|² with A z = 0 and |zₙ| = 1. Letting |zₙ| ≤ 1 makes it
convex, with a dual that has one unknown for each row of A (Steyskal, Haupt and Shore, eq. 5).
Where that optimum has every |zₙ| = 1 it is the global one. Otherwise the few phasors inside the
circle are pushed out to it, in several ways, and each start is refined. No step solves a system
larger than twice the rows of A.
"""

from collections.abc import Callable

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._common.progress import Progress
from nullsector._common.randomness import Stream, uniforms

# A condition is met once it is this small, relative to the size of its terms.
_MET = 1e-13
_MOST_STARTS = 12
_LEAST_STARTS = 3
# Entries of A, times its rows, at which the starts begin to thin out.
_START_BUDGET = 2e7
# The falling values of μ in `_relaxed`, as shares of the costs.
_SMOOTHINGS = (0.3, 0.03, 3e-3, 3e-4, 3e-5)
_LEAST_CURVATURE = 0.02


def real_rows(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag])


def search(conditions: Complexes, costs: Floats, report: Progress) -> Floats | None:
    """The phases (N,) for A = `conditions` and q = `costs`, or None if no start meets A z = 0."""
    relaxed = _relaxed(conditions, costs, report)
    slack = np.arccos(np.minimum(np.abs(relaxed), 1.0))
    budget = _START_BUDGET / (conditions.size * len(conditions))
    count = 1 if slack.max() < 0.01 else int(np.clip(budget, _LEAST_STARTS, _MOST_STARTS))
    best = None
    for index, draws in enumerate(uniforms(0, Stream.SOLVER_STARTS, count, len(costs)) - 0.5):

        def tick(done: float = 0.3 + 0.7 * index / count) -> None:
            report(done)

        # The jitter breaks the symmetry that would hold a start on a saddle.
        start = np.angle(relaxed) + np.copysign(slack, draws) + draws * min(0.2, slack.max())
        phases, met = restore(conditions, start, tick)
        if met:
            phases = _descend(conditions, costs, phases, tick)
            if best is None or _cost(costs, phases) < _cost(costs, best):
                best = phases
    return best


def restore(
    conditions: Complexes, phases: Floats, tick: Callable[[], None], steps: int = 60
) -> tuple[Floats, bool]:
    """Nearby phases that bring |A z| lowest (Levenberg and Marquardt), and whether it is zero."""
    scale = float(abs2(conditions).sum(axis=1).max())
    goal = _MET**2 * scale * len(phases)
    damping = 1e-3
    turned = conditions * np.exp(1j * phases)
    miss = real_rows(turned.sum(axis=1))
    for _ in range(steps):
        if miss @ miss <= goal or damping > 1e6:
            break
        tick()
        slopes = real_rows(1j * turned)
        loading = damping * np.sqrt(scale * (miss @ miss)) + 1e-15 * scale
        normal = slopes @ slopes.T + loading * np.eye(len(miss))
        trial = phases - np.linalg.solve(normal, miss) @ slopes
        trial_turned = conditions * np.exp(1j * trial)
        trial_miss = real_rows(trial_turned.sum(axis=1))
        if trial_miss @ trial_miss < miss @ miss:
            phases = trial
            turned = trial_turned
            miss = trial_miss
            damping = damping / 3
        else:
            damping *= 10
    return phases, bool(miss @ miss <= goal)


def _cost(costs: Floats, phases: Floats) -> float:
    return float(costs @ np.sin(phases / 2) ** 2)


def _relaxed(conditions: Complexes, costs: Floats, report: Progress) -> Complexes:
    """The optimum with |zₙ| ≤ 1, by Newton's method on the dual Σ √(|tₙ|² + μₙ²) as μ falls.

    Here t = q − Aᴴγ, and zₙ has the phase of tₙ.
    """
    moves = np.concatenate([conditions.conj(), 1j * conditions.conj()])
    t = costs.astype(np.complex128)
    for stage, smoothing in enumerate(_SMOOTHINGS):
        soft = (smoothing * costs) ** 2
        for _ in range(25):
            report(0.3 * stage / len(_SMOOTHINGS))
            lengths = np.sqrt(abs2(t) + soft)
            local = moves * np.exp(-1j * np.angle(t))
            radial = local.real
            across = local.imag
            gradient = radial @ (np.abs(t) / lengths)
            hessian = (radial * (soft / lengths**3)) @ radial.T + (across / lengths) @ across.T
            step = _solve(hessian, gradient)
            gain = float(gradient @ step)
            move = step @ moves
            size = 1.0
            while size > 1e-6 and (
                np.sqrt(abs2(t - size * move) + soft).sum() > lengths.sum() - size * gain / 4
            ):
                size /= 2
            t = t - size * move
            if gain < 1e-3 * smoothing * costs.mean():
                break
    return np.asarray(t / np.sqrt(abs2(t) + soft))


def _descend(
    conditions: Complexes, costs: Floats, phases: Floats, tick: Callable[[], None]
) -> Floats:
    """Newton steps along A z = 0. The Lagrangian's Hessian is diagonal, and is kept positive."""
    curvature = costs
    size = 1.0
    for _ in range(100):
        turned = conditions * np.exp(1j * phases)
        slopes = real_rows(1j * turned)
        gradient = costs * np.sin(phases)
        eased = slopes / curvature
        multipliers = _solve(eased @ slopes.T, eased @ gradient)
        bend = costs * np.cos(phases) + multipliers @ real_rows(turned)
        curvature = np.maximum(np.abs(bend), _LEAST_CURVATURE * costs)
        eased = slopes / curvature
        step = _solve(eased @ slopes.T, eased @ gradient) @ eased - gradient / curvature
        now = _cost(costs, phases)
        if -gradient @ step <= 1e-9 * now:
            break
        size = min(1.0, 4 * size, 1 / float(np.abs(step).max()))
        while size > 1e-4:
            trial, met = restore(conditions, phases + size * step, tick, steps=12)
            if met and _cost(costs, trial) < now + size * (gradient @ step) / 16:
                break
            size /= 3
        else:
            break
        phases = trial
    return phases


def _solve(matrix: Floats, vector: Floats) -> Floats:
    """A semidefinite system, which symmetric nulls make singular."""
    loading = 1e-13 * np.trace(matrix) + 1e-300
    return np.asarray(np.linalg.solve(matrix + loading * np.eye(len(vector)), vector), np.float64)
