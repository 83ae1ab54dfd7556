"""The kinds of setting: how each is typed, checked, written back and stored."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from nullsector import units
from nullsector._common import checks
from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed, Bounded
from nullsector_app.settings.syntax.masks import is_corners, parse_corners, write_corners
from nullsector_app.settings.syntax.numbers import (
    NO_UNIT,
    Unit,
    read_number,
    read_whole,
    split_spread,
    tidied,
    ungrouped,
)
from nullsector_app.settings.syntax.numbers import quoted as quoted
from nullsector_app.settings.syntax.numbers import write_frequency as write_frequency
from nullsector_app.settings.syntax.numbers import write_number as write_number

Check = Callable[[Any, str], object]
Stops = tuple[float, ...]

_SWITCH_WORDS = {
    **dict.fromkeys(("true", "on", "yes", "1"), True),
    **dict.fromkeys(("false", "off", "no", "0"), False),
}
# Other words for what a blank stands for.
_BLANKS = {
    "none": ("off", "no"),
    "exact": ("none", "off", "ideal", "continuous"),
    "far field": ("none", "off", "far", "far-field", "farfield", "infinity", "∞"),
    "auto": ("automatic", "default"),
    "isotropic": ("none", "iso", "omni", "omnidirectional"),
    "light": ("vacuum", "free space", "radio"),
}


def _is_blank(text: str, blank: str | None) -> bool:
    return blank is not None and text.lower() in ("", blank.lower(), *_BLANKS.get(blank, ()))


def _letters(text: str) -> str:
    return re.sub(r"[\s_-]+", "", text.lower())


class Kind(ABC):
    @abstractmethod
    def coerce(self, value: object, name: str) -> Any:
        """The checked value, from typed text, from JSON or from a value of this kind."""

    def text(self, value: Any) -> str:
        """What a flag, a link or a text box would hold for `value`."""
        return "" if value is None else str(value)

    def stored(self, value: Any) -> object:
        """What a design file holds for `value`."""
        return value


@dataclass(frozen=True)
class Number(Kind):
    """With `blank`, which says what no value means, it may be None. `stops` make it a slider."""

    check: Check = checks.finite
    stops: Stops = ()
    blank: str | None = None
    unit: Unit = NO_UNIT

    def coerce(self, value: object, name: str) -> Any:
        if isinstance(value, str) and _is_blank(value := tidied(value), self.blank):
            return None
        return None if value is None and self.blank is not None else self._checked(value, name)

    def _checked(self, value: object, name: str) -> object:
        typed = isinstance(value, str)
        number = read_number(str(value), name, self.unit) if typed else checks.finite(value, name)
        try:
            self.check(number, name)
        except InputError as error:
            if self.unit.words.get("%") == 0.01 and 1 < number < 100 and "%" not in str(value):
                raise error.reworded(f"{error} For a percentage, write {number:g}%.") from None
            raise
        return number

    def text(self, value: Any) -> str:
        return write_number(value) if isinstance(value, float) else super().text(value)


@dataclass(frozen=True)
class Whole(Number):
    def _checked(self, value: object, name: str) -> object:
        if isinstance(value, float) and value.is_integer():
            value = int(value)  # Some programs write every number of a JSON file with a point.
        typed = isinstance(value, str)
        number = read_whole(str(value), name, self.unit) if typed else checks.whole(value, name)
        self.check(number, name)
        return number


@dataclass(frozen=True)
class Length(Number):
    """Wavelengths as a number, or text with a unit, which then holds at any frequency."""

    def _checked(self, value: object, name: str) -> object:
        if not isinstance(value, str):
            return super()._checked(value, name)
        bare, spread = split_spread(value)
        if spread == "±" and self.unit.is_rms:
            raise InputError(
                f"{name} is an rms value, and {quoted(value)} reads as a bound. If that is the "
                "rms, leave ± out. Errors spread evenly within it have 0.577 of it as their rms."
            )
        try:
            number, unit = units.split_length(ungrouped(bare if self.unit.is_rms else value))
        except InputError as error:
            raise error.reworded(f"{name}: {error}") from None
        if unit == "wavelengths":
            return super()._checked(number + 0.0, name)
        Allowed.NON_NEGATIVE(number, name)
        return f"{write_number(number)}{unit}"


@dataclass(frozen=True)
class Wavelengths(Length):
    """A length on a screen that has no frequency of its own."""

    def _checked(self, value: object, name: str) -> object:
        length = super()._checked(value, name)
        if isinstance(length, str):
            raise InputError(
                f"{name} is in wavelengths here, and {quoted(value)} needs a frequency: give the "
                "design one, or type wavelengths."
            )
        return length


@dataclass(frozen=True)
class Bandwidth(Number):
    """A fraction of the frequency, or text in hertz, which then holds at any frequency."""

    def _checked(self, value: object, name: str) -> object:
        if not (isinstance(value, str) and value.lower().endswith("hz")):
            return super()._checked(value, name)
        bare, spread = split_spread(value)
        if re.fullmatch(r"0[.0]*\s*[kmgt]?hz", bare.lower()):
            return 0.0
        try:
            hertz = units.parse_frequency(ungrouped(bare))
        except InputError as error:
            raise error.reworded(f"{name}: {error}") from None
        return write_frequency(2 * hertz if spread == "±" else hertz)


@dataclass(frozen=True)
class MaskLevels(Number):
    """One level as a number, or the corners of a slope as text."""

    def _checked(self, value: object, name: str) -> object:
        if not (isinstance(value, str) and is_corners(value)):
            return super()._checked(value, name)
        mask = parse_corners(value)
        return write_corners(mask.corners, dbi=mask.dbi)


@dataclass(frozen=True)
class Choice(Kind):
    """`options` maps each value to its label. Either may be typed, or one of the `synonyms`."""

    options: Mapping[str, str]
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def coerce(self, value: object, name: str) -> str:
        if isinstance(value, str) and value in self.options:
            return value
        names = {label: option for option, label in self.options.items()} | dict(self.synonyms)
        names |= {option: option for option in self.options}
        known = {_letters(tidied(word)): option for word, option in names.items()}
        word = _letters(tidied(value)) if isinstance(value, str) else ""
        if known.get(word) in self.options:
            return known[word]
        near = get_close_matches(word[:100], known, n=1, cutoff=0.75)
        hint = f" Did you mean {known[near[0]]}?" if near else ""
        raise InputError(
            f"{name} cannot be {quoted(value)}: choose from {', '.join(self.options)}.{hint}"
        )


@dataclass(frozen=True)
class Switch(Kind):
    def coerce(self, value: object, name: str) -> bool:
        state = _SWITCH_WORDS.get(tidied(value).lower()) if isinstance(value, str) else value
        if not isinstance(state, bool):
            raise InputError(f"{name} is true or false, not {quoted(value)}.")
        return state

    def text(self, value: Any) -> str:
        return str(value).lower()


@dataclass(frozen=True)
class Phrase(Kind):
    """Text that `parse` understands. It is kept as typed, so `30deg` stays `30deg`.

    Only text that `parse` refuses goes to `restate`, so a new way to say a thing can never change
    the meaning of an old one.
    """

    parse: Callable[[str], object]
    blank: str | None = None
    wide: bool = False
    restate: Callable[[str], str] = str

    def coerce(self, value: object, name: str) -> Any:
        if value is None and self.blank is not None:
            return None
        if isinstance(value, int | float) and not isinstance(value, bool):
            value = write_number(checks.finite(value, name))
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {quoted(value)}.")
        text = tidied(value)
        if _is_blank(text, self.blank):
            return None
        try:
            self.parse(text)
        except InputError:
            if (restated := self.restate(text)) == text:
                raise
        else:
            return text
        self.parse(restated)
        return restated


@dataclass(frozen=True)
class Phrases(Phrase):
    """Any number of phrases, typed with semicolons between them. Its flag repeats."""

    blank: str | None = "none"
    wide: bool = True

    def coerce(self, value: object, name: str) -> tuple[str, ...]:
        items = value if isinstance(value, list | tuple) else [value]
        pieces = [
            p for item in items for p in (item.split(";") if isinstance(item, str) else [item])
        ]
        phrases = [Phrase.coerce(self, piece, name) for piece in pieces]
        return tuple(phrase for phrase in phrases if phrase is not None)

    def text(self, value: Sequence[str]) -> str:
        return "; ".join(value)

    def stored(self, value: Sequence[str]) -> object:
        return list(value)


def even_stops(low: float, high: float, step: float) -> Stops:
    return tuple(round(low + step * index, 10) for index in range(round((high - low) / step) + 1))


def growing_stops(low: float, high: float, least_step: float = 0.0) -> Stops:
    """Round numbers whose steps grow with them, for a slider that spans decades."""
    stops = [low]
    while stops[-1] < high:
        decade = 10.0 ** math.floor(math.log10(stops[-1]) + 1e-9)
        step = decade / 10 if stops[-1] < 4 * decade else decade / 2
        stops.append(round(stops[-1] + max(step, least_step), 10))
    return tuple(stops)


def bounds_of(check: Check) -> Bounded[object]:
    return check if isinstance(check, Bounded) else Bounded(check, None)
