"""Writes a design and its pins as a lesson file, which the lecturer goes on to edit."""

import json
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any

from nullsector._common import limits
from nullsector.exceptions import LimitError
from nullsector_app.lessons.reading import LONGEST_NAME, LONGEST_TITLE, is_key
from nullsector_app.settings import stored
from nullsector_app.settings.given import Given
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import PINNED_SECTIONS
from nullsector_app.views.as_typed import setting_in_words

_PLAIN_STEP = "Start"
FILE_TEMPLATE = """\
# A lesson for nullsector. Put this file in a folder, and run: nullsector --lessons FOLDER
# The manual's page "Lessons and classrooms" describes each key.
source = "My lessons"

[[lesson]]
key = {key}
title = {title}
text = ""     # What to look at.
try = ""      # A question for the student.
answer = ""   # It stays hidden until the student asks for it.
pins = [{pins}]   # The steps whose curves stay on the plots.

# Each step is a button: its label, and the settings that differ from those further down.
[lesson.steps]
{steps}

[lesson.settings]
{settings}
"""


def title_and_key(typed: str, taken: Collection[str]) -> tuple[str, str]:
    """A title that fits a lesson, and a key made of it that is none of those `taken`."""
    title = " ".join(stored.printable(typed).split())
    limits.within(len(title), LONGEST_TITLE, "characters in a title", "shorten it")
    title = title or "My lesson"
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", title).lower())
    stem = "-".join(words)[: LONGEST_NAME - 10].rstrip("-")
    stem = stem if is_key(stem) else "lesson"
    keys = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return title, next(key for key in keys if key not in taken)


def write_lesson(
    title: str, key: str, settings: Mapping[str, Any], pins: Sequence[Mapping[str, Any]]
) -> bytes:
    """A lesson that opens with these settings and pins. Each pin is also a step.

    The steps keep the order in which they were made, so an unpinned present design comes last.
    `settings` and each pin hold the values that differ from their defaults.
    """
    start = Study.of({**settings, "view.lesson": None})
    if start.view.tab == "lessons":
        start.view.tab = "design"
    designs = [Study.of(pin) for pin in pins]
    if all(_differences(start, design) for design in designs):
        designs.append(start)
    steps = {
        label: [_assignment(design, key) for key in _differences(start, design)]
        for label, design in zip(_labels(start, designs), designs, strict=True)
    }
    pinned = list(steps)[: len(pins)]
    data = FILE_TEMPLATE.format(
        key=_string(key),
        title=_string(title),
        pins=", ".join(map(_string, pinned)),
        steps="\n".join(f"{_string(label)} = {_inline(each)}" for label, each in steps.items()),
        settings="\n".join(_assignment(start, key) for key in start.changes()),
    ).encode()
    if len(data) > limits.MAX_FILE_BYTES:
        raise _too_large("The imported data")
    return data


def _differences(start: Study, pinned: Study) -> list[str]:
    """The keys of the settings that a pin holds, and in which the two differ."""
    return [
        key
        for key in start.changes() | pinned.changes()
        if (key.rpartition(".")[0] or "design") in PINNED_SECTIONS
        and start.get(key) != pinned.get(key)
    ]


def _labels(start: Study, designs: list[Study]) -> list[str]:
    """Names each design by the settings that vary, or else by those that it changes itself."""
    varying = list(dict.fromkeys(key for design in designs for key in _differences(start, design)))
    labels: list[str] = []
    for number, design in enumerate(designs, 1):
        changed = _differences(start, design)
        choices = (
            _label(design, varying),
            _label(design, changed) if changed else _PLAIN_STEP,
            f"Design {number}",
        )
        fitting = (each for each in choices if 0 < len(each) <= LONGEST_NAME)
        labels.append(next(each for each in fitting if each not in labels))
    return labels


def _label(study: Study, keys: list[str]) -> str:
    """Such as "Tolerance δ: 0.1"."""
    parts = [
        f"{study.declaration(key).label}: {setting_in_words(study, key)}"
        for key in keys
        if study.applies(key)
    ]
    return " ".join(stored.printable("; ".join(parts)).split())


def _inline(assignments: list[str]) -> str:
    return f"{{ {', '.join(assignments)} }}" if assignments else "{}"


def _assignment(study: Study, key: str) -> str:
    value = study.get(key)
    if isinstance(value, Given):
        written = f'"{_packed(value)}"'
    elif isinstance(value, bool | int | float):
        written = json.dumps(value)
    else:
        written = _string(study.text(key) or getattr(study.declaration(key).kind, "blank", ""))
    return f"{key} = {written}"


def _packed(given: Given) -> str:
    """As in a link, but with no link's limit on its length."""
    data = json.dumps(given.stored(), separators=(",", ":")).encode()
    if len(data) > limits.MAX_FILE_BYTES:
        raise _too_large(given.source)
    return stored.pack(data)


def _too_large(what: str) -> LimitError:
    return LimitError(
        f"{what} is too large for a lesson, which holds up to "
        f"{limits.MAX_FILE_BYTES / 1e6:g} MB: import fewer angles or frequencies, or hand out the "
        "design file."
    )


def _string(text: str) -> str:
    """JSON's escapes are TOML's too. Invisible characters are spelt out, so that none is lost."""
    written = json.dumps(text, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in written)
