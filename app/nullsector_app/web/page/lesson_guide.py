"""The list of lessons, and the text of the open lesson, which stands above its screen."""

from dataclasses import replace
from typing import Any

from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.lessons.lesson import Lesson
from nullsector_app.screens.screen import Changes
from nullsector_app.settings.view import EXPERIMENTS, MOST_PINS, TABS
from nullsector_app.views.display import Display
from nullsector_app.views.plot_names import plot_name
from nullsector_app.views.wording import listed
from nullsector_app.web.components import STATIC, Component
from nullsector_app.web.work.workspace import Workspace


class Guide(Component):
    _esm = STATIC / "guide.js"


def _open_lesson(workspace: Workspace) -> Lesson | None:
    return None if workspace.study.view.tab == "lessons" else workspace.lesson


def content(workspace: Workspace) -> dict[str, Any]:
    """`own` says that the user's design is waiting for the lesson to close."""
    study = workspace.study
    lessons = workspace.lessons
    has_own = workspace.own is not None
    tab = study.view.tab
    experiments = [[key, TABS[key], question] for key, question in EXPERIMENTS.items()]
    if tab == "lessons":
        return {
            "experiments": experiments,
            "index": [[e.key, e.source, e.figures, e.title] for e in lessons.values()],
            "examples": [[key, e.title, e.summary] for key, e in EXAMPLES.items()],
            "own": has_own,
        }
    if (lesson := _open_lesson(workspace)) is None:
        return {"experiments": experiments, "experiment": tab} if tab in EXPERIMENTS else {}
    keys = [None, *lessons, None]
    place = keys.index(lesson.key)
    words = ("source", "figures", "title", "text", "equation", "attempt", "answer", "caveat")
    return {
        "lesson": {name: getattr(lesson, name) for name in words}
        | {
            "place": f"{place} of {len(lessons)}",
            "pictured": "layout" in lesson.plots or "magnitude" in lesson.plots,
            "before": keys[place - 1],
            "after": keys[place + 1],
        },
        "own": has_own,
        "crowded": _crowding(workspace, "Keep these settings would drop {}."),
        "steps": [[step.label, not lesson.step_changes(step, study)] for step in lesson.steps],
    }


def lost_pins(workspace: Workspace) -> list[str]:
    """A notice, if the lesson has just been closed with more pins than fit beside the user's."""
    if workspace.study.view.lesson is not None:
        return []
    notice = _crowding(workspace, "The lesson closed without {}: Undo goes back to it.")
    return [notice] if notice else []


def _crowding(workspace: Workspace, outcome: str) -> str:
    if not (names := [pin.name for pin in workspace.crowded_out]):
        return ""
    assert workspace.own is not None
    return (
        f"Up to {MOST_PINS} designs can be pinned, and your own design has "
        f"{len(workspace.own.pins)}. {outcome.format(listed(names))}"
    )


def step_changes(workspace: Workspace, label: str | None) -> Changes:
    """The settings of the open lesson's step. No label closes the lesson."""
    lesson = _open_lesson(workspace)
    if lesson is None or label is None:
        return {"view.lesson": None}
    steps = (step for step in lesson.steps if step.label == label)
    return next((lesson.step_changes(step, workspace.study) for step in steps), {})


def without_offers(workspace: Workspace, display: Display) -> Display:
    """A lesson has its own steps, so it hides the screen's offers, but for those that end it.

    Our lessons say themselves what their model leaves out. A lecturer's keep the cautions.
    """
    if (lesson := _open_lesson(workspace)) is None:
        return display
    kept = (o for o in display.offers if "view.lesson" in o.changes or (o.warns and lesson.is_own))
    return replace(display, offers=tuple(kept))


def in_order(workspace: Workspace, display: Display, charts: list[Component]) -> list[Component]:
    """The display's charts, with those that the lesson speaks of first."""
    if (lesson := _open_lesson(workspace)) is None:
        return charts
    by_name = dict(zip((plot_name(plot.key) for plot in display.plots), charts, strict=True))
    first = [by_name.pop(name) for name in lesson.plots if name in by_name]
    return [*first, *by_name.values()]
