"""A screen's display with the warnings about imported files added, to show or to export."""

from dataclasses import replace

from nullsector.exceptions import InputError
from nullsector_app.exports import Exportable
from nullsector_app.settings.study import Study
from nullsector_app.views.display import Display
from nullsector_app.web.page.drawing import Drawing
from nullsector_app.web.page.screen_runner import ScreenRunner


def with_data_warnings(drawing: Drawing) -> Display:
    warnings = dict.fromkeys((*drawing.outcome.remarks.warnings, *drawing.display.warnings))
    return replace(drawing.display, warnings=tuple(warnings))


def exportable(study: Study, runner: ScreenRunner, problem: str | None) -> Exportable:
    """The results on screen. Raises `InputError` if they are unfinished or out of date."""
    if problem is not None:
        raise InputError(f"There are no up-to-date results to export. {problem}")
    if runner.busy or runner.drawing is None or not runner.current:
        raise InputError("The calculation is still running: export once it has ended.")
    outcome = runner.drawing.outcome
    display = with_data_warnings(runner.drawing)
    if not (display.plots or display.figures):
        raise InputError("This screen has no results to export: open another.")
    display = replace(display, notes=tuple(dict.fromkeys((*outcome.remarks.notes, *display.notes))))
    return Exportable(study.in_force(*study.sections()), outcome.result, display)
