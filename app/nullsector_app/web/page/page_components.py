"""The header, form, readouts and charts of one page, and the content sent to each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from nullsector_app.screens.design import DESIGN
from nullsector_app.views.display import Display, Offer
from nullsector_app.views.unfinished import as_ended
from nullsector_app.web.components import Form, Header, Message, Readout, gallery
from nullsector_app.web.page import lesson_guide
from nullsector_app.web.page.course_frame import CourseFrame, cautions
from nullsector_app.web.page.pin_solver import PinSolver
from nullsector_app.web.page.problems import Problem, find_problem
from nullsector_app.web.page.readouts import Readouts
from nullsector_app.web.page.results import with_data_warnings
from nullsector_app.web.page.screen_runner import ScreenRunner
from nullsector_app.web.page.template import page_template
from nullsector_app.web.work.pins import comparison, figures_of
from nullsector_app.web.work.reloading import write_aside
from nullsector_app.web.work.workspace import Workspace

_WORKING = Display("Working…")
_NOTHING = Display("")


class PageComponents:
    """`offers` are the buttons now on show, by the id that a click on one sends.

    With a `frame`, the page shows only the parts that a course page has asked for.
    """

    def __init__(self, receive: Callable[[Message], None]) -> None:
        self.header = Header(receive)
        self._form = Form(receive)
        self._guide = lesson_guide.Guide(receive)
        self._alerts = Readout(receive)
        self._summary = Readout(receive)
        self._gallery = gallery()
        self._details = Readout(receive)
        self._tab: str | None = None
        self._frame_warnings: list[str] = []
        self.frame: CourseFrame | None = None
        self.offers: dict[str, Offer] = {}
        self.template = page_template(
            {
                "header": self.header,
                "form": self._form,
                "guide": self._guide,
                "alerts": self._alerts,
                "summary": self._summary,
                "gallery": self._gallery,
                "details": self._details,
            }
        )

    def show(
        self,
        workspace: Workspace,
        runner: ScreenRunner,
        pin_solver: PinSolver,
        notices: Sequence[str],
        status: dict[str, Any],
        *,
        is_dragging: bool,
    ) -> None:
        """Call it with the document held."""
        study = workspace.study
        problem = find_problem(workspace, runner)
        display = _display(runner, problem)
        groups = runner.screen.groups
        charts = runner.charts(keep_scales=is_dragging)
        readouts = Readouts()

        if self.frame is None:
            display = lesson_guide.without_offers(workspace, display)
            charts = lesson_guide.in_order(workspace, display, charts)
            self._show_readouts(readouts, display, workspace, runner, pin_solver, problem)
        else:
            # Warnings come after the curves. The old ones stay meanwhile, or the plots jump.
            if not (runner.busy and self._frame_warnings):
                self._frame_warnings = [
                    *self.frame.complaints(study, groups, None if runner.busy else display),
                    *pin_solver.warnings(workspace.pins),
                    *cautions(lesson_guide.without_offers(workspace, display)),
                ]
            notices = [*notices, *self._frame_warnings]
            groups = self.frame.groups(groups)
            charts = self.frame.charts(display, charts)
            self._summary.put(readouts.summary(self.frame.summary(display)))
            self._details.put({})

        alerts: dict[str, Any] = {"warnings": notices}
        if problem is not None:
            on_show = workspace.controls.keys_on_show(groups)
            problem = replace(problem, keys=tuple(key for key in problem.keys if key in on_show))
            stale = runner.drawing is not None and not runner.current
            alerts["problem"] = readouts.problem(problem, study, stale=stale)
        self._alerts.put(alerts)
        self.offers = readouts.offers

        if charts != self._gallery.objects:
            self._gallery.objects = list(charts)
        self._guide.put(lesson_guide.content(workspace))

        if study.view.tab != self._tab:
            self._tab = study.view.tab
            self._form.layout = workspace.controls.layout(groups)
        self._form.put(
            {
                "edit": status["edit"],
                "controls": workspace.controls.state(groups, display.hints),
                "changed": workspace.controls.changed(groups),
                "faulty": problem.keys if problem else (),
                "unfold": workspace.unfold,
            }
        )
        self.header.push("aside", write_aside(workspace.pins, workspace.own))
        self.show_status(status)

    def show_status(self, status: dict[str, Any]) -> None:
        self.header.put(status | {"plots": len(self._gallery.objects)})

    def _show_readouts(
        self,
        readouts: Readouts,
        display: Display,
        workspace: Workspace,
        runner: ScreenRunner,
        pin_solver: PinSolver,
        problem: Problem | None,
    ) -> None:
        """The words and numbers above and below the plots of the full dashboard."""
        summary = readouts.summary(display)
        summary["working"] = runner.busy and problem is None
        if "design" in runner.screen.sections:
            now = figures_of(display) if runner.screen is DESIGN and runner.current else {}
            summary["pins"] = comparison(pin_solver.figures(workspace.pins), workspace.study, now)
            summary["warnings"] = [*pin_solver.warnings(workspace.pins), *display.warnings]
        self._summary.put(summary)
        self._details.put(readouts.tables(display.details))


def _display(runner: ScreenRunner, problem: Problem | None) -> Display:
    if runner.drawing is None:
        return _NOTHING if problem else _WORKING
    display = with_data_warnings(runner.drawing)
    if problem is None:
        return display
    return replace(display if runner.busy else as_ended(display), offers=())
