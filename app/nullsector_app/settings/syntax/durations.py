"""Delays, which are typed as a time or in periods of the centre frequency."""

import math
import re

from nullsector.exceptions import InputError
from nullsector_app.settings.syntax.numbers import NUMBER, quoted, split_spread

_DURATION = re.compile(rf"({NUMBER})\s*(\D*)")
# The second μ is the Greek letter, and the first the micro sign.
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_PERIODS = ("period", "periods", "cycle", "cycles", "λ", "wl", "wavelength", "wavelengths")


def parse_duration(text: str, name: str) -> tuple[float, bool]:
    """A delay's size, and whether that is in seconds. Otherwise it is in periods.

    >>> parse_duration("1 ns", "The step"), parse_duration("0.5 periods", "The step")
    ((1e-09, True), (0.5, False))
    """
    found = _DURATION.fullmatch(text.strip().lower())
    if found is not None and 0 <= (size := float(found[1])) < math.inf:
        if found[2] in _SECONDS:
            return size * _SECONDS[found[2]], size > 0
        if found[2] in _PERIODS or not (size or found[2]):
            return size, False
    raise InputError(
        f"{name} cannot be {quoted(text)}: give a time with its unit, such as 1ns or 50ps, or "
        "periods of the centre frequency, such as 0.5 periods."
    )


def parse_delay_step(text: str) -> tuple[float, bool]:
    return parse_duration(text, "The delay step")


def parse_delay_error(text: str) -> tuple[float, bool]:
    """As `parse_duration`, for an rms value.

    >>> parse_delay_error("1 ns rms")
    (1e-09, True)
    """
    bare, spread = split_spread(text)
    if spread == "±":
        raise InputError(
            f"The delay error is an rms value, and {quoted(text)} reads as a bound. If that is the "
            "rms, leave ± out."
        )
    return parse_duration(bare, "The delay error")
