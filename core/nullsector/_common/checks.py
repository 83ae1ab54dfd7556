"""Checks on single numbers, worded for the person who typed them."""

import math
from numbers import Integral, Real

from nullsector._common import limits
from nullsector._common.arrays import FLOOR_DB
from nullsector.exceptions import InputError

# The abstract class is slow to test for, so the usual kinds come first.
_REAL = (float, int, Real)


def finite(value: object, name: str) -> float:
    if isinstance(value, _REAL) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            raise InputError(f"{name} is too large to be a number: use a smaller one.") from None
    raise InputError(f"{name} must be a finite number, not {value!r}.")


def non_negative(value: object, name: str) -> float:
    number = finite(value, name)
    if number < 0:
        raise InputError(f"{name} cannot be negative ({number:g}): use 0 or more.")
    return number


def positive(value: object, name: str) -> float:
    number = finite(value, name)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}: use a value above 0.")
    return number


def between(value: object, name: str, low: float, high: float) -> float:
    number = finite(value, name)
    if not low <= number <= high:
        raise InputError(f"{name} must lie between {low:g} and {high:g}, not {number:g}.")
    return number


def probability(value: object, name: str) -> float:
    number = finite(value, name)
    if not 0 < number < 1:
        hint = f" For {number:g}%, use {number / 100:g}." if 1 < number < 100 else ""
        raise InputError(
            f"{name} is a probability and must lie strictly between 0 and 1, not {number:g}.{hint}"
        )
    return number


def level_db(value: object, name: str) -> float:
    level = finite(value, name)
    if not FLOOR_DB < level < 0:
        example = -level if 0 < level < -FLOOR_DB else -20
        raise InputError(
            f"{name} is in dB relative to the beam, and must be above {FLOOR_DB:g} and below 0, "
            f"not {level:g}: use a level such as {example:g}."
        )
    return level


def whole(value: object, name: str, least: int | None = None) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if least is not None and int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def element_count(value: object) -> int:
    count = whole(value, "The number of elements", 1)
    limits.within(count, limits.MAX_ELEMENTS, "elements", "use fewer elements")
    return count


def aperture(value: object) -> float:
    length = positive(value, "The aperture")
    limits.within(length, limits.MAX_APERTURE, "wavelengths of aperture", "use a smaller aperture")
    return length


def sample_count(value: object, least: int = 2) -> int:
    count = whole(value, "The number of samples", least)
    limits.within(count, limits.MAX_SAMPLES, "samples", "use fewer samples")
    return count
