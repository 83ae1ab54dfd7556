"""Tapers, element patterns, element lists, panels and element costs as people type them."""

import re

from nullsector._common import checks, limits
from nullsector.exceptions import InputError
from nullsector.model.antennas.dipoles import DipoleElement
from nullsector.model.antennas.elements import CardioidElement, CosineElement, ElementPattern
from nullsector.model.bounds import Allowed, Bounded
from nullsector.model.tapers import Chebyshev, Taper, Taylor, Uniform
from nullsector.synthesis import ELEMENT_COSTS
from nullsector_app.settings.syntax.numbers import (
    LONGEST_PHRASE,
    NUMBER,
    quoted,
    read_number,
    read_whole,
    ungrouped,
)

_TAPER_NAMES = {
    "taylor": "taylor",
    "chebyshev": r"(?:dolph[ -]?)?(?:t?s?cheb[a-z]*)|dolph",
    "uniform": "uniform|none|no|flat|rectangular|rect|boxcar",
}
_NBAR = re.compile(r"(?:n[ _-]?bar|n̄|n)\s*[=:]?\s*([0-9]+)")
_COSINE = re.compile(
    rf"cos(?:ine)?\s*(?:\(?(?:θ|theta)\)?)?\s*(?:\^|\*\*|q\s*=)?\s*({NUMBER})?\s*(?:\(?(?:θ|theta)\)?)?"
)
_HERTZ_WORDS = {"kilohertz": "kHz", "megahertz": "MHz", "gigahertz": "GHz", "hertz": "Hz"}
NAMED_ELEMENTS = {"cardioid": CardioidElement(), "dipole": DipoleElement()}
_RINGS = re.compile(r"[0-9]+\s*\+")
_BY = re.compile(r"[x×*]|by")


def parse_taper(text: str) -> Taper | None:
    """`uniform`, `chebyshev:DB`, `taylor:DB` or `taylor:DB:NBAR`; None for `given`."""
    name, *numbers = (part.strip() for part in text.lower().split(":"))
    if name in ("uniform", "given") and not numbers:
        return Uniform() if name == "uniform" else None
    if numbers:
        # People write the level both ways: 30 dB down, and -30 dB.
        level = abs(read_number(numbers[0].removesuffix("db"), "A taper's sidelobe level"))
        if name == "chebyshev" and len(numbers) == 1:
            return Chebyshev(level)
        if name == "taylor" and len(numbers) <= 2:
            return Taylor(level, *(read_whole(nbar, "Taylor's n̄") for nbar in numbers[1:]))
    raise InputError(
        f"{quoted(text)} is not a taper: write uniform, chebyshev:20, taylor:30, taylor:30:5 "
        "(with n̄) or given."
    )


def restate_taper(text: str) -> str:
    """Such as `Taylor 30`, `30 dB Taylor, nbar=5` or `Dolph-Chebyshev -25 dB`."""
    if len(text) > LONGEST_PHRASE:
        return text
    words = re.sub(r"(?<![a-z])(?:db|taper|window|sll|sidelobes?|with)(?![a-z])", " ", text.lower())
    for name, spellings in _TAPER_NAMES.items():
        rest, times = re.subn(rf"(?<![a-z])(?:{spellings})(?![a-z])", " ", words)
        if times != 1:
            continue
        # A comma with no space after it may be a decimal comma, except between brackets.
        gaps = r"[\s:=(),]+" if "(" in rest else r"(?:[\s:=]|,(?![0-9]))+"
        numbers = [*filter(None, re.split(gaps, _NBAR.sub(" ", rest)))]
        if not numbers and name != "uniform":
            raise InputError(f"{quoted(text)} needs its sidelobe level: write {name} 30 dB.")
        if all(re.fullmatch(NUMBER, number) for number in numbers):
            return ":".join([name, *numbers, *_NBAR.findall(rest)])
    return text


def restate_element(text: str) -> str:
    """Such as `cos^2`, `cos²θ` or `cosine`."""
    found = _COSINE.fullmatch(" ".join(text.lower().split())[:LONGEST_PHRASE])
    return text if found is None else f"cos:{found[1] or 1}"


def restate_frequency(text: str) -> str:
    """Such as `9.4G`, `2k`, `1 420 MHz` or `9.4 gigahertz`. A small m may be metres."""
    found = re.fullmatch(rf"({NUMBER})\s*([A-Za-z]*)", ungrouped(text)[:LONGEST_PHRASE])
    if found is None:
        return text
    number, unit = found.groups()
    if unit in ("k", "K", "M", "g", "G", "T"):
        return f"{number}{'k' if unit in 'kK' else unit.upper()}Hz"
    return number + _HERTZ_WORDS.get(unit.lower(), unit)


def restate_element_numbers(text: str) -> str:
    """Such as `elements 5, 20 and 27` or `#5 to #8`."""
    words = re.sub(r"elements?|#|(?<![a-z])and|&", " ", text.lower()).replace(",", " ").split()
    ranges = re.sub(r" ?(?:to|through|\.\.\.?|:|-) ?", "-", " ".join(words))
    return ranges.replace(" ", ",") or text


def restate_panel_size(text: str) -> str:
    """Such as `8 by 8`, or `8 elements`."""
    return "x".join(side.strip() for side in _BY.split(text.lower().removesuffix("elements")))


def split_grid(text: str) -> tuple[int, int] | None:
    """The columns and rows of `12x8`, or None for text of another kind."""
    sides = _BY.split(text.lower().removesuffix("elements").strip().removesuffix("grid"))
    if len(sides) == 1 or not sides[0].strip().isdigit():
        return None
    if len(sides) > 2 or not sides[1].strip():
        raise InputError(f"A grid is COLUMNSxROWS, such as 12x8, not {quoted(text)}.")
    columns, rows = (
        checks.whole(read_whole(side.strip(), "A grid's side"), "A grid's side", 1)
        for side in sides
    )
    return columns, rows


def is_rings(text: str) -> bool:
    """Whether a count is written as a sum, such as `1+6+12`."""
    return bool(_RINGS.match(text))


def parse_rings(text: str) -> tuple[int, ...]:
    """The count of each ring in `1+6+12`."""
    parts = [part.strip() for part in text.lower().removesuffix("elements").split("+")]
    if not all(parts):
        raise InputError(f"Rings are counts joined by +, such as 1+6+12, not {quoted(text)}.")
    name = "A ring's count"
    counts = tuple(checks.whole(read_whole(part, name), name, 1) for part in parts)
    Allowed.ELEMENTS(sum(counts), name)
    return counts


def parse_element(text: str) -> ElementPattern | None:
    """`cos`, `cos:Q` for the field cos^Q θ, or a named one; None for `given` and `patterns`."""
    if text.lower() in NAMED_ELEMENTS:
        return NAMED_ELEMENTS[text.lower()]
    if text.lower() in ("given", "patterns"):
        return None
    name, colon, power = (part.strip() for part in text.lower().partition(":"))
    if name != "cos":
        raise InputError(
            f"{quoted(text)} is not an element pattern: write isotropic, cos:1, cardioid, dipole, "
            "given or patterns."
        )
    return CosineElement(read_number(power, "The exponent of cos") if colon else 1.0)


def parse_element_numbers(text: str) -> tuple[int, ...]:
    """Numbers counted from 1, such as `1,2,19-20`, as indices counted from 0."""
    indices: set[int] = set()
    for part in text.replace(",", " ").split():
        first, dash, last = part.partition("-")
        low, high = (
            read_whole(end, "An element's number") for end in (first, last if dash else first)
        )
        if not 1 <= low <= high <= limits.MAX_ELEMENTS:
            raise InputError(
                f"{quoted(part)} names no elements: count them from 1, as in 1,2,19-20."
            )
        indices.update(range(low - 1, high))
    if not indices:
        raise InputError("The list of elements is empty: write one such as 1,2,19-20.")
    return tuple(sorted(indices))


def parse_dead(text: str) -> tuple[tuple[int, ...], bool]:
    """The indices of the numbered elements, and whether the word `zeros` is among them."""
    words = text.lower().replace(",", " ").replace(";", " ").split()
    numbers = [word for word in words if word != "zeros"]
    zeros = len(numbers) < len(words)
    return () if zeros and not numbers else parse_element_numbers(" ".join(numbers)), zeros


def parse_panel_size(text: str) -> int | tuple[int, int]:
    """`K` for runs along a line, or `COLUMNSxROWS`."""
    name = "A panel's size"
    sides = re.split("[x×*]", text.lower())
    if len(sides) > 2 or not all(side.strip() for side in sides):
        raise InputError(f"{name} is a count such as 8, or 8x8 on a grid, not {quoted(text)}.")
    counts = [checks.whole(read_whole(side, name), name, 1) for side in sides]
    Bounded.between(1, limits.MAX_ELEMENTS)(max(counts), name)
    return counts[0] if len(counts) == 1 else (counts[0], counts[1])


def parse_costs(text: str) -> str | tuple[float, ...]:
    """One of the named costs, or a positive number for each element."""
    if text.lower() in ELEMENT_COSTS:
        return text.lower()
    parts = text.replace(",", " ").split()
    if not parts or parts[0][0].isalpha():
        raise InputError(
            f"{quoted(text)} are not element costs: write {', '.join(ELEMENT_COSTS)}, or a number "
            "for each element."
        )
    name = "An element's cost"
    return tuple(Allowed.POSITIVE(read_number(part, name), name) for part in parts)
