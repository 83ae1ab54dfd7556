"""Runs one screen for one page: analyses the settings, then draws the result."""

import asyncio
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.screens import SCREENS
from nullsector_app.screens.screen import Changes, Screen
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Box, Display, Span
from nullsector_app.views.overlays import in_degrees, span_in_degrees
from nullsector_app.web.charts.chart_set import ChartSet, axis_key
from nullsector_app.web.charts.plot_data import PlotData, plot_data
from nullsector_app.web.components import Component
from nullsector_app.web.jobs.analysis import DataRemarks, analyse_with_notice
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.jobs.runner import JobRunner
from nullsector_app.web.page.pins import Pin, with_ghosts

# A drawing waits this long for its jobs to end, so that it and "done" go out as one message.
_END_SECONDS = 0.01


@dataclass(frozen=True, eq=False)
class Outcome:
    """A result, and the settings in force that gave it."""

    study: Study
    result: Any
    remarks: DataRemarks


@dataclass(frozen=True, eq=False)
class _Report:
    """Word from the analysis of `study`. A long one sends its notice before it has an outcome."""

    study: Study
    notice: str | None
    outcome: Outcome | None


@dataclass(frozen=True, eq=False)
class Drawing:
    """`display` is the screen as it is drawn; `plain` has neither degrees nor pinned curves."""

    outcome: Outcome
    plain: Display
    display: Display
    plots: tuple[PlotData, ...]
    degrees: bool


class ScreenRunner:
    """Analysing and drawing are separate jobs, so a zoom never restarts a simulation."""

    def __init__(
        self,
        screen: Screen[Any],
        workers: WorkerPool,
        *,
        on_change: Callable[[], None],
        on_select: Callable[[Callable[[Study], Changes]], None],
    ) -> None:
        self.screen, self._workers = screen, workers
        self.drawing: Drawing | None = None
        self.stopped = False
        self._pins: tuple[Pin, ...] = ()
        self._on_change, self._on_select = on_change, on_select
        self._failures: dict[str, NullsectorError] = {}
        self._asked: Study | None = None
        self._outcome: Outcome | None = None
        self._report: _Report | None = None
        self._announcing: asyncio.TimerHandle | None = None
        self._view = ViewSettings()
        self._charts = ChartSet(self._redraw, self.select)
        self._charted: tuple[Drawing | None, list[Component]] = (None, [])
        self._analysis_job: JobRunner[_Report] = JobRunner(
            on_item=self._analysed,
            on_error=partial(self._failed, "analysis"),
            on_idle=self._on_idle,
        )
        self._drawing_job: JobRunner[Drawing] = JobRunner(
            on_item=self._drawn,
            on_error=partial(self._failed, "drawing"),
            on_idle=self._on_idle,
        )

    @property
    def busy(self) -> bool:
        return self._analysis_job.busy or self._drawing_job.busy

    @property
    def failure(self) -> NullsectorError | None:
        return self._failures.get("analysis") or self._failures.get("drawing")

    @property
    def fraction(self) -> float:
        return self._analysis_job.fraction or self._drawing_job.fraction

    @property
    def notice(self) -> str | None:
        """How long the running analysis may take, if that is over a minute."""
        report = self._report if self._analysis_job.busy else None
        return report.notice if report is not None and report.study is self._asked else None

    @property
    def current(self) -> bool:
        """Whether the drawing belongs to the settings last asked for."""
        return self.drawing is not None and self.drawing.outcome.study is self._asked

    def ask(self, study: Study, pins: tuple[Pin, ...]) -> None:
        """Bring the screen up to date, doing only the work that the changes need."""
        self._view, self._pins = study.view.in_force(), pins
        asked = study.in_force(*self.screen.sections)
        if self._asked is None or self.stopped or asked.changes() != self._asked.changes():
            self._asked, self.stopped, self._failures = asked, False, {}
            self._analysis_job.request(partial(_analyse, self._workers, self.screen, asked))
        if self.current or not self._analysis_job.busy:
            self._redraw()

    def stop(self) -> None:
        """Cancels the running jobs, and keeps the last drawing."""
        self.stopped = self.stopped or self.busy
        self._analysis_job.cancel()
        self._drawing_job.cancel()

    def unzoom(self) -> None:
        self._charts.unzoom()

    def charts(self) -> list[Component]:
        """Updates the charts to the latest drawing. Call it with the document held."""
        if self.drawing is not None and self.drawing is not self._charted[0]:
            views = self._charts.show(self.drawing.plots, degrees=self.drawing.degrees)
            self._charted = (self.drawing, views)
        return self._charted[1]

    def _analysed(self, report: _Report) -> None:
        self._report = report
        if report.outcome is not None:
            self._outcome = report.outcome
            self._redraw()

    def _redraw(self) -> None:
        if self._outcome is not None:
            state = (self._outcome, self._view, self._charts.zooms, self._pins)
            self._drawing_job.request(partial(_draw, self.screen, *state))

    def _drawn(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self._failures.pop("drawing", None)
        if self._announcing is None:
            self._announcing = asyncio.get_running_loop().call_later(_END_SECONDS, self._announce)

    def _announce(self) -> None:
        if self._announcing is not None:
            self._announcing.cancel()
            self._announcing = None
        self._on_change()

    def _failed(self, job: str, error: NullsectorError) -> None:
        self._failures[job] = error

    def _on_idle(self) -> None:
        if not self.busy:
            self._announce()

    def select(self, handler: str, box: Box) -> None:
        """Turns a drag or a click on a plot into settings."""
        if self.drawing is not None and handler in self.screen.selections:
            select, result = self.screen.selections[handler], self.drawing.outcome.result
            self._on_select(lambda study: select(study, result, box))


def _analyse(
    workers: WorkerPool, screen: Screen[Any], study: Study, progress: Progress
) -> Iterator[_Report]:
    tab = next(key for key, each in SCREENS.items() if each is screen)
    results = workers.run(partial(analyse_with_notice, tab, study), progress)
    return (_Report(study, words, item and Outcome(study, *item)) for words, item in results)


def _draw(
    screen: Screen[Any],
    outcome: Outcome,
    view: ViewSettings,
    zooms: Mapping[str, Span],
    pins: tuple[Pin, ...],
    progress: Progress,
) -> Iterator[Drawing]:
    plain = screen.present(screen.refine(outcome.result, zooms, progress), view)
    degrees = view.axis == "degrees"
    plots = []
    for plot in plain.plots:
        shown, window = with_ghosts(plot, pins), zooms.get(axis_key(plot))
        if degrees and plot.directions:
            shown, window = in_degrees(shown), window and span_in_degrees(window)
        plots.append(plot_data(shown, window))
    display = replace(plain, plots=tuple(each.plot for each in plots))
    yield Drawing(outcome, plain, display, tuple(plots), degrees)
