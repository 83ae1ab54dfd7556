"""Finds the weights and figures of pinned designs. A pin itself holds only settings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.design.pinned import (
    along_cuts_of,
    curves_only,
    is_measured,
    measure_design,
)
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.design.stages import refine_design
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.pinned import with_ghosts
from nullsector_app.views.design.screen import present_design
from nullsector_app.views.display import Display, Span
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.jobs.runner import JobRunner
from nullsector_app.web.work.pins import Figures, Pin, figures_of


@dataclass(eq=False)
class Ghost:
    """A solved pin. `result` has its curves along the cuts that it was last drawn on."""

    name: str
    colour: str
    figures: Figures
    result: DesignResult

    def drawn_on(
        self, display: Display, shown: DesignResult, view: ViewSettings, zooms: Mapping[str, Span]
    ) -> Display:
        """`display` is that of `shown`. Raises the reason if the pin has no curve there."""
        self.result = along_cuts_of(shown, self.result)
        zoomed = refine_design(self.result, zooms, lambda _: None)
        return with_ghosts(display, zoomed, view, name=self.name, colour=self.colour)


class PinSolver:
    """Solves one pin at a time, and calls `on_solved` after each."""

    def __init__(self, workers: WorkerPool, on_solved: Callable[[], None]) -> None:
        self._workers = workers
        self._on_solved = on_solved
        # An entry lasts for as long as Undo or Redo can bring its pin back.
        self._ghosts: WeakKeyDictionary[Pin, Ghost] = WeakKeyDictionary()
        self._failures: WeakKeyDictionary[Pin, str] = WeakKeyDictionary()
        self._solving: Pin | None = None
        self._job: JobRunner[Ghost] = JobRunner(
            on_item=self._solved, on_error=self._failed, on_idle=self._ended
        )

    @property
    def busy(self) -> bool:
        return self._solving is not None

    def offer(self, pin: Pin, result: DesignResult) -> None:
        """Spares a solve, where the screen has a result for the pin's settings."""
        if is_measured(result):
            self._ghosts[pin] = _ghost(pin, result)

    def ask(self, pins: Sequence[Pin]) -> None:
        if self._solving in pins:
            return
        self.stop()
        for pin in pins:
            if pin not in self._ghosts and pin not in self._failures:
                self._solving = pin
                self._job.request(partial(_solve, self._workers, pin))
                return

    def stop(self) -> None:
        self._solving = None
        self._job.cancel()

    def ghosts(self, pins: Sequence[Pin]) -> tuple[Ghost, ...]:
        return tuple(self._ghosts[pin] for pin in pins if pin in self._ghosts)

    def figures(self, pins: Sequence[Pin]) -> dict[Pin, Figures]:
        return {pin: self._ghosts[pin].figures if pin in self._ghosts else {} for pin in pins}

    def warnings(self, pins: Sequence[Pin]) -> list[str]:
        return [self._failures[pin] for pin in pins if pin in self._failures]

    def _solved(self, ghost: Ghost) -> None:
        assert self._solving is not None
        self._ghosts[self._solving] = ghost

    def _failed(self, error: NullsectorError) -> None:
        assert self._solving is not None
        self._failures[self._solving] = f"{self._solving.name} has no curves. {error}"

    def _ended(self) -> None:
        if self.busy:
            self._solving = None
            self._on_solved()


def _solve(workers: WorkerPool, pin: Pin, progress: Progress) -> Iterator[Ghost]:
    for result in workers.run(partial(measure_design, pin.study), progress):
        yield _ghost(pin, result)


def _ghost(pin: Pin, result: DesignResult) -> Ghost:
    figures = figures_of(present_design(result, ViewSettings()))
    return Ghost(pin.name, pin.colour, figures, curves_only(result))
