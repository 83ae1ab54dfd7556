"""Pinned designs: their settings, and a table that compares them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nullsector.exceptions import InputError
from nullsector.plots.description import Colour
from nullsector_app.lessons.lesson import Lesson
from nullsector_app.settings.study import Study, key_of
from nullsector_app.settings.view import MOST_PINS, PINNED_SECTIONS
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.display import Display
from nullsector_app.views.wording import NONE

# Greyed, so that no pin is taken for a live curve.
COLOURS = (Colour.NEUTRAL, "#a8846b", "#8d7bb5", "#5f9a9a", "#b57b94", "#909a55")
# A card's value, by its label.
Figures = Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Pin:
    """`settings` differ from their defaults. They include those that were hidden at the time.

    `step` is the label of the lesson's step that the pin shows, if a lesson brought it.
    """

    number: int
    settings: Mapping[str, Any]
    step: str = ""

    @property
    def name(self) -> str:
        if self.step:
            return f"Pinned ({self.step})"
        return "Pinned" if self.number == 1 else f"Pinned {self.number}"

    @property
    def colour(self) -> str:
        return COLOURS[self.number - 1]

    @cached_property
    def study(self) -> Study:
        """The settings in force."""
        return Study.of(self.settings).in_force(*PINNED_SECTIONS)

    def is_among(self, pins: Sequence["Pin"]) -> bool:
        """Whether one of them is the same design."""
        return any(pin.study.changes() == self.study.changes() for pin in pins)


def with_new_pin(pins: tuple[Pin, ...], settings: Mapping[str, Any]) -> tuple[Pin, ...]:
    """Raises `InputError` if the design is pinned already, or no more pins fit."""
    free = set(range(1, MOST_PINS + 1)) - {pin.number for pin in pins}
    if not free:
        raise InputError(f"Up to {MOST_PINS} designs can be pinned: remove one from the table.")
    new = Pin(min(free), settings)
    if new.is_among(pins):
        raise InputError("This design is pinned already: change a setting, and pin again.")
    return (*pins, new)


def joined(first: tuple[Pin, ...], second: tuple[Pin, ...]) -> tuple[tuple[Pin, ...], list[Pin]]:
    """`first` with the new designs of `second`, under free numbers; and those that do not fit."""
    new = [pin for pin in second if not pin.is_among(first)]
    room = MOST_PINS - len(first)
    for pin in new[:room]:
        first = with_new_pin(first, pin.settings)
    return first, new[room:]


def pins_of(lesson: Lesson | None) -> tuple[Pin, ...]:
    """Those that a lesson starts with."""
    if lesson is None:
        return ()
    return tuple(
        Pin(number, settings_of(lesson.study_at(step), PINNED_SECTIONS), step.label)
        for number, step in enumerate(lesson.pins, 1)
    )


def settings_of(study: Study, sections: Sequence[str]) -> dict[str, Any]:
    """The values of these sections that differ from their defaults, hidden ones included."""
    return {
        key_of(section, name): value
        for section in sections
        for name, value in getattr(study, section).changes().items()
    }


def changes_back_to(
    earlier: Mapping[str, Any], study: Study, sections: Sequence[str]
) -> dict[str, object]:
    """What brings the earlier settings back. One that has no part in them keeps its value."""
    then = Study.of(earlier)
    defaults = {key: then.get(key) for key in settings_of(study, sections) if then.applies(key)}
    return defaults | dict(earlier)


def figures_of(display: Display) -> Figures:
    return {figure.label: figure.value for figure in display.figures}


def comparison(pins: Mapping[Pin, Figures], study: Study, now: Figures) -> dict[str, Any] | None:
    """The settings in which the pins and the present design differ, and the figures of each."""
    if not pins:
        return None
    studies = [*(pin.study for pin in pins), study.in_force(*PINNED_SECTIONS)]
    figures = [*pins.values(), now]
    columns: list[list[str]] = []
    for key in dict.fromkeys(key for each in studies for key in each.changes()):
        cells = [setting_in_words(each, key) if each.applies(key) else NONE for each in studies]
        if len({each.get(key) for each in studies}) > 1:
            columns.append([study.declaration(key).label, *cells])
    for label in dict.fromkeys(label for each in figures for label in each):
        columns.append([label, *(each.get(label, NONE) for each in figures)])
    names = [*((pin.name, pin.number, pin.colour) for pin in pins), ("Now", None, None)]
    rows = [(name, [column[row] for column in columns]) for row, name in enumerate(names, 1)]
    return {"header": [column[0] for column in columns], "rows": rows}
