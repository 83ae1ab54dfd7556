"""Keeps a view's drawing up to date, on threads of this process."""

import asyncio
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.screens.design import DESIGN
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Span
from nullsector_app.web.jobs.analysis import analyse_with_notice
from nullsector_app.web.jobs.runner import JobRunner
from nullsector_app.web.page.drawing import Drawing, draw
from nullsector_app.web.work.keeper import Outcome

# A long analysis sends word of how long it may take before it has an outcome.
_Report = tuple[str | None, Outcome | None]


@dataclass(frozen=True)
class Status:
    """The latest drawing, which `is_current` if it belongs to the settings last asked for."""

    drawing: Drawing | None = None
    is_current: bool = False
    is_busy: bool = True
    notice: str | None = None
    failure: NullsectorError | None = None


class Calculation:
    """Its public methods may be called from any thread. `on_change` runs on one of its own.

    Analysing and drawing are separate jobs, so a zoom never restarts a simulation.
    """

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.status = Status()
        self._on_change = on_change
        self._asked: Study | None = None
        self._outcome: Outcome | None = None
        self._drawing: Drawing | None = None
        self._notice: str | None = None
        self._failures: dict[str, NullsectorError] = {}
        self._view = ViewSettings()
        self._zooms: Mapping[str, Span] = {}
        self._waiting: list[threading.Event] = []
        self._analysis_job: JobRunner[_Report] = JobRunner(
            on_item=self._analysed,
            on_error=partial(self._failed, "analysis"),
            on_idle=self._announce,
        )
        self._drawing_job: JobRunner[Drawing] = JobRunner(
            on_item=self._drawn, on_error=partial(self._failed, "drawing"), on_idle=self._announce
        )

    def ask(self, study: Study, zooms: Mapping[str, Span]) -> threading.Event:
        """Starts the work that the changes need. The event is set once all work has ended."""
        ended = threading.Event()
        copies = (study.in_force(*DESIGN.sections), study.view.in_force())
        _loop(os.getpid()).call_soon_threadsafe(self._start, *copies, zooms, ended)
        return ended

    def stop(self) -> None:
        _loop(os.getpid()).call_soon_threadsafe(self._cancel)

    def _start(
        self, study: Study, view: ViewSettings, zooms: Mapping[str, Span], ended: threading.Event
    ) -> None:
        self._view = view
        self._zooms = zooms
        self._waiting.append(ended)
        if self._asked is None or study.changes() != self._asked.changes():
            self._asked = study
            self._notice = None
            self._failures = {}
            self._analysis_job.request(partial(_analyse, study))
        elif self._outcome is not None and self._outcome.study is self._asked:
            self._redraw(self._outcome)
        self._announce()

    def _cancel(self) -> None:
        if self._analysis_job.busy:
            self._asked = None
        self._analysis_job.cancel()
        self._drawing_job.cancel()

    def _analysed(self, report: _Report) -> None:
        self._notice, outcome = report
        if outcome is None:
            self._announce()
        else:
            self._outcome = outcome
            self._redraw(outcome)

    def _redraw(self, outcome: Outcome) -> None:
        self._drawing_job.request(partial(draw, DESIGN, outcome, self._view, self._zooms, ()))

    def _drawn(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._failures.pop("drawing", None)
        self._announce()

    def _failed(self, job: str, error: NullsectorError) -> None:
        self._failures[job] = error

    def _announce(self) -> None:
        is_busy = self._analysis_job.busy or self._drawing_job.busy
        self.status = Status(
            drawing=self._drawing,
            is_current=self._drawing is not None and self._drawing.outcome.study is self._asked,
            is_busy=is_busy,
            notice=self._notice if is_busy else None,
            failure=self._failures.get("analysis") or self._failures.get("drawing"),
        )
        while self._waiting and not is_busy:
            self._waiting.pop().set()
        self._on_change()


def _analyse(study: Study, progress: Progress) -> Iterator[_Report]:
    for notice, item in analyse_with_notice("design", study, progress):
        yield notice, None if item is None else Outcome(study, *item)


@cache
def _loop(process: int) -> asyncio.AbstractEventLoop:
    """The event loop of a process's views. A script has none, and a notebook's is often busy."""
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="nullsector views", daemon=True).start()
    return loop
