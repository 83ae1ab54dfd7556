"""Numbers as people read them."""

from collections.abc import Callable, Sequence

import numpy as np

from nullsector.model.directions import Direction
from nullsector.plots.wording import number, signed
from nullsector.units import format_metres
from nullsector_app.analysis.levels import EXACT_DB

NONE = number(None)
PENDING = ("…", "on its way")


def percent(share: float, digits: int = 3) -> str:
    """With more digits where a share short of all would round to 100%."""
    while share < 1 and float(f"{100 * share:.{digits}g}") == 100:
        digits += 1
    return f"{100 * share:.{digits}g}%"


def digits_apart(value: float, limit: float, rounded: Callable[[int], float], least: int) -> int:
    """The fewest digits at which a value stays on its own side of a limit."""
    side = np.sign(value - limit)
    return next((n for n in range(least, 9) if np.sign(rounded(n) - limit) == side), least)


def share_beside(share: float, required: float) -> str:
    return percent(share, digits_apart(share, required, lambda n: float(f"{share:.{n}g}"), 3))


def decibels(value: float | None, digits: int = 1) -> str:
    return NONE if value is None else f"{signed(f'{value:.{digits}f}')} dB"


def depth(value: float | None, digits: int = 1) -> str:
    """Decibels, or only a bound where the digits would be rounding error."""
    if value is None or abs(value) <= EXACT_DB:
        return decibels(value, digits)
    return f"< {decibels(-EXACT_DB, 0)}" if value < 0 else f"> {decibels(EXACT_DB, 0)}"


def direction(at: Direction) -> str:
    cosines = f"({number(at.u, 3)}, {number(at.v, 3)})" if at.v else f"u = {number(at.u, 3)}"
    return cosines + " behind" * at.behind


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def length(wavelengths: float, wavelength_m: float | None) -> str:
    """A length in wavelengths, and in metric units too where the wavelength is known."""
    text = f"{number(wavelengths, 3 if wavelengths < 10 else 6)} λ"
    if wavelength_m is None or not wavelengths:
        return text
    return f"{text} ({format_metres(wavelengths * wavelength_m)})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the rest as it is, so that dB stays dB."""
    return text[:1].upper() + text[1:]
