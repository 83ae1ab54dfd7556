"""Limits on the size of the weights, each a Hermitian form F with wᴴFw ≤ |mean beam|²."""

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, abs2, squared_norm
from nullsector.exceptions import InfeasibleError
from nullsector.synthesis.problem import Problem

# A combination of sources is called idle if it radiates less than this share of what its sources
# would radiate one by one.
_IDLE = 0.4
# The power that idle sources may hold, against that of plain steering with the same beam.
_MOST_IDLE = 0.5
# Room for the solver's own error, in dB.
_SAFETY_DB = 1e-4
_LEAST_SPARE_DB = 1e-3


def gain_cap(problem: Problem, cap_db: float) -> Complexes:
    """The form that keeps the gain loss within `cap_db`."""
    least = problem.gain_loss_db(problem.mean_look.conj())
    if least > cap_db + 1e-9:
        raise InfeasibleError(
            f"The gain loss cannot be capped at {cap_db:g} dB, as the errors and any dead elements "
            f"alone cost {least:.3g} dB: raise the cap above that.",
            arguments=("max_gain_loss_db",),
        )
    # A cap with no room at all would leave the solver no interior to move in.
    spare_db = min(max(cap_db - least - _SAFETY_DB, _LEAST_SPARE_DB), 200.0)
    size = squared_norm(problem.mean_look) * 10 ** (-spare_db / 10)
    return np.asarray(size * np.eye(problem.size), dtype=np.complex128)


def is_reached(problem: Problem, cap: Complexes | None, weights: Complexes) -> bool:
    beam = abs(problem.mean_look @ weights) ** 2
    return cap is not None and bool(np.vdot(weights, cap @ weights).real > 0.99 * beam)


def superdirective_cap(problem: Problem) -> Complexes | None:
    """The form that keeps the weights from being superdirective. None if they cannot be.

    Close elements have combinations that radiate almost nothing. No mask sees them, so a free
    optimum makes them huge for a slightly lower level, and then any error ruins it.
    """
    positions = problem.design.surveyed.positions
    radiated, combinations = np.linalg.eigh(
        np.sinc(2 * scipy.spatial.distance.cdist(positions, positions))
    )
    if radiated[0] >= _IDLE:
        return None
    idle = np.sqrt(np.maximum(1 - radiated / _IDLE, 0))[:, None] * combinations.T
    if (coupling := problem.array.feed()) is not None:
        idle = idle @ coupling
    plain = problem.mean_look.conj() / squared_norm(problem.mean_look)
    allowed = _MOST_IDLE * abs2(problem.array.sources(plain)).sum() + abs2(idle @ plain).sum()
    return np.asarray(idle.conj().T @ idle / allowed, dtype=np.complex128)
