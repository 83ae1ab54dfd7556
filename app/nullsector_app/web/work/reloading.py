"""Work as the text that a browser keeps for its tab, so that a reload loses none of it.

The text is made of links, so it outlives a restart of the server too.
"""

import json
from collections.abc import Callable, Sequence
from typing import Any

from nullsector_app.lessons.reading import LONGEST_NAME
from nullsector_app.settings.given import Given
from nullsector_app.settings.link import write_link
from nullsector_app.settings.stored import printable
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import MOST_PINS, PINNED_SECTIONS
from nullsector_app.web.work.history import Work
from nullsector_app.web.work.pins import Pin, settings_of

LinkReader = Callable[[str], tuple[Study, list[str]]]


def unused_data(study: Study) -> str:
    """An ending for the study's link. It names the large imports that are switched off."""
    return "".join(
        f"&{key}={value.packed}"
        for key, value in study.changes().items()
        if isinstance(value, Given) and not value.fits_link and not study.applies(key)
    )


def write_aside(pins: Sequence[Pin], own: Work | None) -> str:
    """The work that the address does not hold: the pins, and the design behind a lesson."""
    behind = own and {"link": _whole_link(own.study()), "pins": _written(own.pins)}
    return json.dumps({"pins": _written(pins), "own": behind})


def read_work(link: str, aside: str, read_link: LinkReader) -> tuple[Work, list[str]]:
    """The work of an earlier page, and a complaint for each part of it that is lost."""
    complaints: list[str] = []

    def read_pins(written: list[Any]) -> tuple[Pin, ...]:
        pins: dict[int, Pin] = {}
        for each in written:
            match each:
                case [int(number), str(text), *rest] if 1 <= number <= MOST_PINS:
                    study, lost = read_link(text)
                    # The text of an earlier version names no step.
                    step = printable(str(rest[0]))[:LONGEST_NAME] if rest else ""
                    pin = Pin(number, settings_of(study, PINNED_SECTIONS), step)
                    if lost:
                        complaints.append(f"{pin.name} could not be brought back. {lost[0]}")
                    else:
                        pins[number] = pin
        return tuple(pins.values())

    try:
        content = json.loads(aside)
    except (ValueError, RecursionError):
        content = None
    pins: tuple[Pin, ...] = ()
    own = None
    match content:
        case {"pins": list(written)}:
            pins = read_pins(written)
    match content:
        case {"own": {"link": str(text), "pins": list(written)}}:
            study, lost = read_link(text)
            complaints += (f"Your own design is not whole. {each}" for each in lost)
            own = Work(study.changes(), read_pins(written))
    return Work(read_link(link)[0].changes(), pins, own), complaints


def _whole_link(study: Study) -> str:
    return write_link(study) + unused_data(study)


def _written(pins: Sequence[Pin]) -> list[tuple[int, str, str]]:
    return [(pin.number, _whole_link(Study.of(pin.settings)), pin.step) for pin in pins]
