"""exp(j2π·cycles) in bulk, from a table and a short series."""

import math

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks, phasors, read_only

_ENTRIES = 1 << 14
_ANGLE = 2 * np.pi / _ENTRIES
_TABLE = read_only(phasors(np.arange(_ENTRIES) / _ENTRIES))
# For fewer phasors than this, a sine and a cosine are quicker.
_WORTH_A_TABLE = 600
# So many at a time stay in the processor's cache.
_CACHED = 1 << 14

PHASOR_NS = 8.0
"""The rough cost of one phasor. Such costs only choose between methods that agree."""


def bulk_phasors(cycles: Floats) -> Complexes:
    """exp(j2π·cycles) to rounding, several times quicker than a sine and a cosine.

    >>> bool(np.allclose(bulk_phasors(np.full(1000, 2.25)), 1j))
    True
    """
    if cycles.size < _WORTH_A_TABLE:
        return phasors(cycles)
    given = cycles.reshape(-1)
    result = np.empty(cycles.size, dtype=np.complex128)
    for part in blocks(cycles.size, 1, _CACHED):
        rest = given[part] * _ENTRIES
        work = np.rint(rest)
        rest -= work
        entry = work.astype(np.int64)
        entry &= _ENTRIES - 1
        # The rest is under 2e-4 radians, so the series' next terms are below 1e-16.
        turn = result[part]
        np.square(rest, out=work)
        np.subtract(1, work * (_ANGLE**2 / 2), out=turn.real)
        work *= -(_ANGLE**3) / 6
        work += _ANGLE
        np.multiply(work, rest, out=turn.imag)
        turn *= _TABLE.take(entry, mode="clip")
    return result.reshape(cycles.shape)


def phasor_ramp(start: float, step: float, count: int) -> Complexes:
    """The phasors of start + step·(0 … count − 1) cycles, as products of two short lists."""
    steps = step * np.arange(math.isqrt(count) + 1, dtype=np.float64)
    return np.outer(phasors(start + steps * float(len(steps))), phasors(steps)).reshape(-1)[:count]
