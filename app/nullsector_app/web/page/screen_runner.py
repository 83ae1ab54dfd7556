"""Runs one screen for one page: analyses the settings, then draws the result."""

import asyncio
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.screens import SCREENS
from nullsector_app.screens.screen import Changes
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Box
from nullsector_app.web.charts.chart_set import ChartSet
from nullsector_app.web.components import Component
from nullsector_app.web.jobs.analysis import analyse_with_notice
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.jobs.runner import JobRunner
from nullsector_app.web.page.drawing import Drawing, draw
from nullsector_app.web.page.pin_solver import Ghost
from nullsector_app.web.work.keeper import Keeper, Outcome, size_of
from nullsector_app.web.work.pins import settings_of

# A drawing waits this long for its jobs to end, so that it and "done" go out as one message.
_END_SECONDS = 0.01
# A result that took this long is kept, so that Undo or a reload need not compute it again.
_WORTH_KEEPING_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class _Report:
    """Word from the analysis of `study`. A long one sends its notice before it has an outcome."""

    study: Study
    notice: str | None
    outcome: Outcome | None
    # The outcome's size, if it is worth keeping.
    nbytes: int | None


class ScreenRunner:
    """Analysing and drawing are separate jobs, so a zoom never restarts a simulation.

    `last_good` are the last settings before the present ones that gave a result. `suspects` are
    the keys that differed from them when the present failure first appeared.
    """

    def __init__(
        self,
        tab: str,
        workers: WorkerPool,
        keeper: Keeper,
        *,
        on_change: Callable[[], None],
        on_select: Callable[[Callable[[Study], Changes]], None],
    ) -> None:
        self.screen = SCREENS[tab]
        self.drawing: Drawing | None = None
        self.stopped = False
        self.last_good: Study | None = None
        self.suspects: list[str] = []
        self._tab = tab
        self._workers = workers
        self._keeper = keeper
        self._on_change = on_change
        self._on_select = on_select
        # What was asked for: the screen's settings, and a copy of those in force.
        self._settings: dict[str, Any] | None = None
        self._asked: Study | None = None
        self._is_cancelled = False
        self._report: _Report | None = None
        self._outcome: Outcome | None = None
        self._failures: dict[str, NullsectorError] = {}
        self._last_failure = ""
        # How it is to be drawn. There is no view while another screen is open.
        self._view: ViewSettings | None = None
        self._ghosts: tuple[Ghost, ...] = ()
        self._announcing: asyncio.TimerHandle | None = None
        self._charts = ChartSet(self._redraw, self.select)
        self._charted: tuple[Drawing | None, list[Component]] = (None, [])
        self._analysis_job: JobRunner[_Report] = JobRunner(
            on_item=self._analysed,
            on_error=partial(self._failed, "analysis"),
            on_idle=self._analysis_ended,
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
    def outcome(self) -> Outcome | None:
        """The latest result, if it belongs to the settings last asked for."""
        return self._outcome if self._outcome and self._outcome.study is self._asked else None

    @property
    def current(self) -> bool:
        """Whether the drawing belongs to the settings last asked for."""
        return self.drawing is not None and self.drawing.outcome.study is self._asked

    def ask(self, study: Study, ghosts: tuple[Ghost, ...]) -> None:
        """Brings the screen up to date, doing only the work that the changes need."""
        self._view = study.view.in_force()
        self._ghosts = ghosts
        if (settings := settings_of(study, self.screen.sections)) != self._settings:
            self._start(study, settings)
        if self.outcome is not None or not self._analysis_job.busy:
            self._redraw()

    def leave(self, study: Study) -> None:
        """Another screen is open. The analysis goes on for as long as its settings hold."""
        self._view = None
        self._drawing_job.cancel()
        if self.busy and settings_of(study, self.screen.sections) != self._settings:
            self.pause()

    def pause(self) -> None:
        """Cancels the jobs. An unfinished analysis starts anew at the next `ask`."""
        if self._analysis_job.busy:
            self._settings = None
        self._cancel_analysis()
        self._drawing_job.cancel()

    def stop(self) -> None:
        """The user's Stop. It holds until the settings change, or until `run_again`."""
        self.stopped = self.stopped or self.busy
        # Results that have come already are still drawn.
        if self._analysis_job.busy:
            self._cancel_analysis()
        else:
            self._drawing_job.cancel()

    def run_again(self) -> None:
        """Has the next `ask` start a stopped analysis anew."""
        if self.stopped:
            self._settings = None

    def unzoom(self) -> None:
        self._charts.unzoom()

    def charts(self, *, keep_scales: bool) -> list[Component]:
        """Updates the charts to the latest drawing. Call it with the document held."""
        drawing = self.drawing
        if drawing is not None and drawing is not self._charted[0]:
            views = self._charts.show(
                drawing.plots, degrees=drawing.degrees, keep_scales=keep_scales
            )
            self._charted = (drawing, views)
        return self._charted[1]

    def select(self, handler: str, box: Box) -> None:
        """Turns a drag or a click on a plot into a change of the present settings."""
        if self.drawing is not None and handler in self.screen.selections:
            select = self.screen.selections[handler]
            drawn = self.drawing.outcome.result
            self._on_select(lambda study: select(study, drawn, box))

    def _start(self, study: Study, settings: dict[str, Any]) -> None:
        if self.outcome is not None and self.failure is None:
            self.last_good = self._asked
            self._last_failure = ""
        self._settings = settings
        self._asked = study.in_force(*self.screen.sections)
        self._failures = {}
        self.stopped = False
        if (kept := self._keeper.result(self._tab, settings)) is not None:
            self._cancel_analysis()
            self._outcome = replace(kept, study=self._asked)
        else:
            self._is_cancelled = False
            self._analysis_job.request(partial(_analyse, self._workers, self._tab, self._asked))

    def _cancel_analysis(self) -> None:
        self._is_cancelled = True
        self._analysis_job.cancel()

    def _analysed(self, report: _Report) -> None:
        self._report = report
        if report.outcome is not None:
            self._outcome = report.outcome
            self._redraw()

    def _analysis_ended(self) -> None:
        nbytes = self._report and self._report.nbytes
        if nbytes and self.outcome and not (self._is_cancelled or self.failure):
            assert self._settings is not None
            self._keeper.keep_result(self._tab, self._settings, self.outcome, nbytes)
        self._on_idle()

    def _redraw(self) -> None:
        if self._outcome is not None and self._view is not None:
            state = (self._outcome, self._view, self._charts.zooms, self._ghosts)
            self._drawing_job.request(partial(draw, self.screen, *state))

    def _drawn(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self._failures.pop("drawing", None)
        if self._announcing is None:
            self._announcing = asyncio.get_running_loop().call_later(_END_SECONDS, self._announce)

    def _announce(self) -> None:
        if self._announcing is not None:
            self._announcing.cancel()
            self._announcing = None
        if self._view is not None:
            self._on_change()

    def _failed(self, job: str, error: NullsectorError) -> None:
        self._failures[job] = error
        # A later change that leaves the failure as it was is not to blame for it.
        if str(error) != self._last_failure and self._asked is not None:
            self._last_failure = str(error)
            self.suspects = _differences(self._asked, self.last_good or Study())

    def _on_idle(self) -> None:
        if not self.busy:
            self._announce()


def _analyse(workers: WorkerPool, tab: str, study: Study, progress: Progress) -> Iterator[_Report]:
    started = time.monotonic()
    for words, item in workers.run(partial(analyse_with_notice, tab, study), progress):
        outcome = item and Outcome(study, *item)
        is_slow = time.monotonic() - started >= _WORTH_KEEPING_SECONDS
        yield _Report(study, words, outcome, size_of(outcome) if outcome and is_slow else None)


def _differences(now: Study, before: Study) -> list[str]:
    keys = now.changes() | before.changes()
    return [key for key in keys if now.applies(key) and now.get(key) != before.get(key)]
