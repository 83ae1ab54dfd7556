"""The commonest methods, solved for many builds at once. `resolving.py` gives the same, slowly.

It supports elements that differ by their positions alone, where these methods are one projection or
one linear solve.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector.engine.plain.stages.stage import ALIKE_ELEMENTS, Builds
from nullsector.model.design import Design
from nullsector.pattern.interference import interference_rows, loaded_solve
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis.method import Method
from nullsector.synthesis.methods.least_squares import LeastSquares
from nullsector.synthesis.methods.max_sinr import MaxSinr
from nullsector.synthesis.methods.min_sector_power import LEAST_VARIANCE, MinSectorPower
from nullsector.synthesis.methods.min_variance import MinVariance
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import TaperedMethod

# The weights (S, N), from the steering (P, S, M, N) toward some waves and the quiescent weights.
_Step = Callable[[Complexes, Complexes], Complexes]

_ENTRIES_AT_ONCE = 1 << 17
# Nulls that repeat each other this nearly, or leave so little beam, need the method's own care.
_NEARLY_SINGULAR = 1e-7
# So does a covariance with a condition number past this.
_WORST_CONDITION = 1e12


class BatchedSolver:
    """Solves one method on one design, for builds that are surveyed or have lost channels."""

    def __init__(self, design: Design, method: Method) -> None:
        self._problem = problem = Problem(design, fresnel=method.fresnel)
        self._plan = _plan(problem, method)
        self._quiescent = problem.look.conj()
        if self._plan is not None and isinstance(method, TaperedMethod):
            self._quiescent = method.quiescent(problem)

    @property
    def serves(self) -> bool:
        """Whether it can solve this method on this design at all."""
        return self._plan is not None

    def weights(self, offsets: Floats, live: NDArray[np.bool_]) -> Complexes:
        """The weights (S, N) with a real beam, on any scale. They are 0 where it cannot tell."""
        weights = np.zeros(live.shape, dtype=np.complex128)
        if self._plan is None:
            return weights
        waves, step = self._plan
        problem = self._problem
        toward = np.vstack([problem.design.look_wave, waves])
        for part in blocks(len(live), len(toward) * problem.size, _ENTRIES_AT_ONCE):
            measured = Builds(offsets[part], live[part].astype(np.complex128))
            steering = problem.array.built_steering(measured, toward)
            look = steering[0, :, 0]
            turns = np.angle(problem.array.look * look.conj())
            quiescent = self._quiescent * np.exp(1j * turns) * live[part]
            found = step(steering[:, :, 1:], quiescent) * live[part]
            mean_beam = (look * found).sum(axis=1, keepdims=True) * problem.look_mean_factor
            weights[part] = found * np.exp(-1j * np.angle(mean_beam))
        return weights


def _plan(problem: Problem, method: Method) -> tuple[Floats, _Step] | None:
    """The waves that the method needs, and its solve. None for a method that is not served."""
    design = problem.design
    is_plain = problem.array.has_only(ALIKE_ELEMENTS) and problem.array.polarisations == 1
    if not is_plain or method.uncompensated or any(null.order for null in design.nulls):
        return None
    if not (design.nulls or design.sectors):
        return None
    if type(method) is MinVariance or _is_projection(method):
        return problem.nulls().waves, _projected
    if type(method) is MaxSinr:
        nulls = problem.nulls()
        powers = np.concatenate([method._powers(placed) for placed in nulls.placed])
        return _loaded(problem, nulls.waves, powers, 1.0)
    holds_nulls = design.nulls and design.sectors
    if type(method) is MinSectorPower and method.max_gain_loss_db is None and not holds_nulls:
        waves, shares = sector_rule(design, weighted=True, over_band=True)
        mean, variance = problem.errors(waves)
        if design.radiator is None:
            loading = max(float(shares @ variance[:, 0]), LEAST_VARIANCE)
            return _loaded(problem, waves, shares * mean[:, 0] ** 2, loading)
    return None


def _is_projection(method: Method) -> bool:
    if type(method) is not LeastSquares:
        return False
    return method.metric == "weights" and method.element_costs == "uniform"


def _projected(steering: Complexes, quiescent: Complexes) -> Complexes:
    """The weights nearest to `quiescent` that have a null toward each wave."""
    rows = steering[0]
    if rows.shape[1] >= rows.shape[2]:
        return np.zeros_like(quiescent)
    basis, triangle = np.linalg.qr(rows.conj().swapaxes(1, 2))
    weights = quiescent[..., None]
    # The second pass takes out the first one's rounding.
    for _ in range(2):
        weights = weights - basis @ (weights.swapaxes(1, 2).conj() @ basis).conj().swapaxes(1, 2)
    pivots = np.abs(np.diagonal(triangle, axis1=1, axis2=2))
    is_sound = pivots.min(axis=1) > _NEARLY_SINGULAR * pivots.max(axis=1)
    is_sound &= abs2(weights).sum(axis=(1, 2)) > _NEARLY_SINGULAR * abs2(quiescent).sum(axis=1)
    return np.asarray(weights[..., 0] * is_sound[:, None])


def _loaded(
    problem: Problem, waves: Floats, powers: Floats, loading: float
) -> tuple[Floats, _Step] | None:
    """The plan for (Σ powerₘ aₘᴴaₘ + loading · I)⁻¹ times the quiescent weights."""
    if powers.sum() * problem.size > _WORST_CONDITION * loading:
        return None

    def step(steering: Complexes, quiescent: Complexes) -> Complexes:
        return loaded_solve(interference_rows(steering, powers), loading, quiescent)

    return waves, step
