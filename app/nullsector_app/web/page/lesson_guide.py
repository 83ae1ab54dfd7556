"""The list of lessons, and the text of the open lesson, which stands above its screen."""

from dataclasses import replace
from typing import Any

from nullsector_app.lessons import Lesson, lessons
from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.screens.screen import Changes
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import EXPERIMENTS, TABS
from nullsector_app.views.display import Display
from nullsector_app.web.components import STATIC, Component


class Guide(Component):
    _esm = STATIC / "guide.js"


def _open_lesson(study: Study) -> Lesson | None:
    if study.view.lesson is None or study.view.tab == "lessons":
        return None
    return lessons().get(study.view.lesson)


def content(study: Study, *, has_own: bool) -> dict[str, Any]:
    """With `has_own`, the user's design is waiting for the lesson to close."""
    tab = study.view.tab
    experiments = [[key, TABS[key], question] for key, question in EXPERIMENTS.items()]
    if tab == "lessons":
        return {
            "experiments": experiments,
            "index": [[e.key, e.source, e.figures, e.title] for e in lessons().values()],
            "examples": [[key, e.title, e.summary] for key, e in EXAMPLES.items()],
            "own": has_own,
        }
    if (lesson := _open_lesson(study)) is None:
        return {"experiments": experiments, "experiment": tab} if tab in EXPERIMENTS else {}
    keys = [None, *lessons(), None]
    place = keys.index(lesson.key)
    words = ("source", "figures", "title", "text", "equation", "attempt", "answer", "caveat")
    return {
        "lesson": {name: getattr(lesson, name) for name in words}
        | {
            "place": f"{place} of {len(lessons())}",
            "pictured": "layout" in lesson.plots,
            "before": keys[place - 1],
            "after": keys[place + 1],
        },
        "own": has_own,
        "steps": [[step.label, not lesson.step_changes(step, study)] for step in lesson.steps],
    }


def step_changes(study: Study, label: str | None) -> Changes:
    """The settings of the open lesson's step. No label closes the lesson."""
    lesson = _open_lesson(study)
    if lesson is None or label is None:
        return {"view.lesson": None}
    steps = (step for step in lesson.steps if step.label == label)
    return next((lesson.step_changes(step, study) for step in steps), {})


def without_offers(study: Study, display: Display) -> Display:
    """A lesson has its own steps, so it hides the screen's offers, but for those that end it."""
    if _open_lesson(study) is None:
        return display
    return replace(display, offers=tuple(o for o in display.offers if "view.lesson" in o.changes))


def in_order(study: Study, display: Display, charts: list[Component]) -> list[Component]:
    """The display's charts, with those that the lesson speaks of first."""
    if (lesson := _open_lesson(study)) is None:
        return charts
    by_key = dict(zip((plot.key for plot in display.plots), charts, strict=True))
    first = [by_key.pop(key) for key in lesson.plots if key in by_key]
    return [*first, *by_key.values()]
