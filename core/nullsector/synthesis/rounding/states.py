"""The measured states of a phase shifter or of an attenuator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common import limits
from nullsector._common.arrays import Complexes, read_only
from nullsector.exceptions import InputError

MAX_STATES = 4_096
_LARGEST_CODE = 2**53


@dataclass(frozen=True, eq=False, init=False)
class States:
    """What each code of a real phase shifter or attenuator multiplies the signal by.

    The values are complex, since an attenuator turns the phase and a phase shifter changes the
    gain. A channel's weight is the product of its two states, so measure each part with the other
    one held still, and relative to the state in which the `Calibration` was taken.

    Parameters
    ----------
    values : array_like, shape (K,) or (K, N)
        The complex gain in each of K states: one table for all channels, or a column for each.
    codes : array_like of int, shape (K,), optional
        What selects each state. By default they count from 0.

    Raises
    ------
    InputError
        If a value is not finite, or a code is repeated or not whole.
    LimitError
        If there are more than 4,096 states.

    Examples
    --------
    >>> import nullsector as ns
    >>> shifter = ns.States([1, 0.9j, -1.1, -1j], codes=[0, 1, 3, 2])
    >>> design = ns.Design(ns.periodic_line(4), look=-0.5)
    >>> method = ns.Given([1, 1j, -1, -1j])
    >>> solution = ns.synthesize(design, method, quantiser=ns.Quantiser(phase_states=shifter))
    >>> solution.phase_codes.tolist()
    [0, 1, 3, 2]
    """

    values: Complexes
    codes: NDArray[np.int64]

    def __init__(self, values: ArrayLike, codes: ArrayLike | None = None) -> None:
        table = _checked_values(values)
        numbers = np.arange(len(table)) if codes is None else _checked_codes(codes, len(table))
        object.__setattr__(self, "values", read_only(table))
        object.__setattr__(self, "codes", read_only(numbers.astype(np.int64)))


def _checked_values(values: ArrayLike) -> Complexes:
    try:
        table = np.array(values, dtype=np.complex128)
    except (TypeError, ValueError):
        raise InputError("States must be numbers, in rows of equal length.") from None
    if table.ndim not in (1, 2) or len(table) < 2 or not table.size:
        raise InputError(
            "Give at least two states: a value for each, or a row with a value for each channel."
        )
    limits.within(len(table), MAX_STATES, "states", "keep fewer, or use plain bits")
    if not (np.abs(table) < 1e50).all() or np.abs(table).max() < 1e-20:
        raise InputError("States must be finite numbers that are not all zero.")
    return table


def _checked_codes(codes: ArrayLike, count: int) -> NDArray[np.int64]:
    try:
        numbers = np.array(codes, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(0)
    if numbers.shape != (count,):
        raise InputError(f"Give one code for each of the {count:,} states.")
    is_whole = (np.abs(numbers) <= _LARGEST_CODE) & (numbers == np.rint(numbers))
    if not is_whole.all():
        raise InputError(f"The code {numbers[is_whole.argmin()]:g} is not a whole number.")
    distinct, repeats = np.unique(numbers, return_counts=True)
    if repeats.max() > 1:
        raise InputError(f"The code {distinct[repeats.argmax()]:.0f} is repeated: keep one.")
    return numbers.astype(np.int64)
