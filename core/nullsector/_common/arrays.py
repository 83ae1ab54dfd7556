"""Array types and the few helpers that every numerical module shares."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]

FLOOR_DB = -300.0
_BLOCK_ENTRIES = 1 << 19
_Array = TypeVar("_Array", bound=NDArray[Any])


def db(power: ArrayLike, *, floor: float = FLOOR_DB) -> Floats:
    """Power in decibels: 10 log₁₀ P.

    Parameters
    ----------
    power : array_like
        Linear powers. Square an amplitude first.
    floor : float
        The lowest result, in dB, which a power of zero gives. NaN stays NaN.

    Returns
    -------
    ndarray
        The levels, in the shape of `power`.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.db([1.0, 0.01, 0.0], floor=-60).round(6).tolist()
    [0.0, -20.0, -60.0]
    """
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (floor / 10))), dtype=np.float64)


def abs2(values: NDArray[Any]) -> Floats:
    return np.asarray(values.real**2 + values.imag**2, dtype=np.float64)


def squared_norm(values: NDArray[Any]) -> float:
    return float(np.vdot(values, values).real)


def phasors(cycles: Floats) -> Complexes:
    """exp(j2π·cycles). Whole turns go first, which is exact and makes the sine quicker."""
    angle = 2 * np.pi * (cycles - np.rint(cycles))
    result = np.empty(np.shape(angle), dtype=np.complex128)
    np.cos(angle, out=result.real)
    np.sin(angle, out=result.imag)
    return result


def read_only(values: _Array) -> _Array:
    values.flags.writeable = False
    return values


def blocks(rows: int, row_entries: int, entries: int = _BLOCK_ENTRIES) -> Iterator[slice]:
    """Slices over `rows` rows that each hold about `entries` entries, to keep memory flat."""
    step = max(1, entries // max(1, row_entries))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))
