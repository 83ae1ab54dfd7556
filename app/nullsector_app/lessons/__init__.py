"""Guided lessons. Each is data: settings for a screen, and a few words on what to look at."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.link import read_link
from nullsector_app.settings.study import Study


@dataclass(frozen=True)
class Step:
    """One view of the lesson's experiment: the settings that differ from its start."""

    label: str
    settings: Mapping[str, str]


@dataclass(frozen=True)
class Lesson:
    """`equation` is TeX. `attempt` asks a question, whose `answer` stays hidden until wanted.

    `plots` are the keys of the plots that come first.
    """

    key: str
    source: str
    figures: str
    title: str
    text: str
    equation: str
    attempt: str
    answer: str
    caveat: str
    plots: tuple[str, ...]
    settings: Mapping[str, str]
    steps: tuple[Step, ...]

    def step_changes(self, step: Step, study: Study) -> dict[str, object]:
        """What takes `study` to the step, whatever was tried before.

        The screen, the way of plotting and extra curves stay as the user has them.
        """
        wanted = Study()
        wanted.update({**self.settings, **step.settings})
        stepped = {key for each in self.steps for key in each.settings}
        return {
            key: wanted.get(key)
            for key in study.changes() | wanted.changes()
            if study.get(key) != wanted.get(key)
            and (key in stepped or not key.startswith(("view.", "show.")))
        }


@cache
def lessons() -> Mapping[str, Lesson]:
    found: dict[str, Lesson] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        chapter = tomllib.loads(path.read_text(encoding="utf-8"))
        found |= {entry["key"]: _lesson(chapter, entry) for entry in chapter["lesson"]}
    return found


def read_any_link(link: str) -> tuple[Study, list[str]]:
    """Like `read_link`, but a leading `lesson=KEY` or `example=KEY` stands for its settings."""
    first, _, rest = link.partition("&")
    kind, _, key = first.partition("=")
    if kind == "lesson" and key in lessons():
        return read_link(f"{urlencode({**lessons()[key].settings, 'view.lesson': key})}&{rest}")
    if kind == "example" and key in EXAMPLES:
        return read_link(f"{urlencode(EXAMPLES[key].settings)}&{rest}")
    if kind in ("lesson", "example"):
        study = read_link("view.tab=lessons")[0]
        return study, [f"There is no {kind} called {quoted(key)}: choose one from the list."]
    return read_link(link)


def _lesson(chapter: dict[str, Any], entry: dict[str, Any]) -> Lesson:
    return Lesson(
        key=entry["key"],
        source=chapter["source"],
        figures=entry["figures"],
        title=entry["title"],
        text=" ".join(entry["text"].split()),
        equation=entry["equation"],
        attempt=" ".join(entry["try"].split()),
        answer=" ".join(entry["answer"].split()),
        caveat=entry.get("caveat", chapter.get("caveat", "")),
        plots=tuple(entry["plots"]),
        settings=chapter.get("settings", {}) | entry.get("settings", {}),
        steps=tuple(Step(label, changes) for label, changes in entry["steps"].items()),
    )
