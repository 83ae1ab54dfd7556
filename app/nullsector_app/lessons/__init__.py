"""Guided lessons. Each is data in a TOML file: ours are in this folder."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.lessons.folder import read_folder
from nullsector_app.lessons.lesson import Lessons
from nullsector_app.settings.given import Given
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.link import read_link
from nullsector_app.settings.study import Study


@cache
def lessons() -> Lessons:
    """The lessons that come with nullsector."""
    return read_folder(Path(__file__).parent)[0]


def with_own_lessons(folder: str) -> tuple[Lessons, list[str]]:
    """A lecturer's lessons and then ours, and remarks on what the lecturer may not have meant."""
    found, remarks = read_folder(folder)
    own = {key: replace(lesson, is_own=True) for key, lesson in found.items()}
    remarks += [
        f"Your lesson {key!r} takes the place of nullsector's own with that key."
        for key in own
        if key in lessons()
    ]
    return {**own, **{key: each for key, each in lessons().items() if key not in own}}, remarks


def read_any_link(
    link: str, at_hand: Iterable[Given] = (), served: Lessons | None = None
) -> tuple[Study, list[str]]:
    """Like `read_link`, but a leading `lesson=KEY` or `example=KEY` stands for its settings.

    The lesson is one of `served`, or else one of ours.
    """
    first, _, rest = link.partition("&")
    kind, _, key = unquote(first).partition("=")
    if kind not in ("lesson", "example"):
        return read_link(link, at_hand)
    if kind == "lesson" and (lesson := (served or lessons()).get(key)):
        return read_link(rest, at_hand, start=lesson.opening())
    if kind == "example" and key in EXAMPLES:
        return read_link(rest, at_hand, start=EXAMPLES[key].study())
    study = read_link("view.tab=lessons")[0]
    return study, [f"There is no {kind} called {quoted(key)}: choose one from the list."]
