"""Runs a page's jobs off the event loop, one at a time. The latest request wins."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from nullsector._common.progress import Progress
from nullsector.exceptions import LimitError, NullsectorError

Item = TypeVar("Item")
Job = Callable[[Progress], Iterator[Item]]

# A superseded job this young may still deliver, or a dragged slider would never show a frame.
_GRACE_SECONDS = 0.15
_log = logging.getLogger(__name__)


class _AbandonedError(Exception):
    pass


@dataclass
class _Run:
    started: float = field(default_factory=time.monotonic)
    fraction: float = 0.0
    delivered: bool = False
    superseded: bool = False
    cancelled: bool = False

    @property
    def unwanted(self) -> bool:
        stale = self.delivered or time.monotonic() - self.started > _GRACE_SECONDS
        return self.cancelled or (self.superseded and stale)


def _call(loop: asyncio.AbstractEventLoop, callback: Callable[..., None], *args: object) -> None:
    # The loop is closed once the server has stopped.
    with suppress(RuntimeError):
        loop.call_soon_threadsafe(callback, *args)


class JobRunner(Generic[Item]):
    """Each job runs on a thread of its own. The methods and callbacks run on the event loop."""

    def __init__(
        self,
        *,
        on_item: Callable[[Item], None],
        on_error: Callable[[NullsectorError], None],
        on_idle: Callable[[], None],
    ) -> None:
        self._on_item = on_item
        self._on_error = on_error
        self._on_idle = on_idle
        self._running: _Run | None = None
        self._next: Job[Item] | None = None

    @property
    def busy(self) -> bool:
        return self._next is not None or (self._running is not None and not self._running.cancelled)

    @property
    def fraction(self) -> float:
        return self._running.fraction if self._running and self._next is None else 0.0

    def request(self, job: Job[Item]) -> None:
        self._next = job
        if self._running is None:
            self._start_next()
        else:
            self._running.superseded = True

    def cancel(self) -> None:
        self._next = None
        if self._running is not None:
            self._running.cancelled = True

    def _start_next(self) -> None:
        job = self._next
        self._next = None
        if job is None:
            self._running = None
            self._on_idle()
            return
        run = self._running = _Run()
        loop = asyncio.get_running_loop()
        # Unlike an executor's thread, a daemon cannot hold up the exit.
        threading.Thread(target=self._work, args=(job, run, loop), daemon=True).start()

    def _work(self, job: Job[Item], run: _Run, loop: asyncio.AbstractEventLoop) -> None:
        def progress(fraction: float) -> None:
            run.fraction = fraction
            if run.unwanted or loop.is_closed():
                raise _AbandonedError

        failure: NullsectorError | None = None
        try:
            progress(0.0)
            for item in job(progress):
                run.delivered = True
                _call(loop, self._deliver, run, item)
        except _AbandonedError:
            pass
        except NullsectorError as error:
            failure = error
        except MemoryError:
            failure = LimitError("The server ran out of memory: use a smaller array or aperture.")
        except Exception:
            _log.exception("A calculation failed")
            failure = NullsectorError(
                "These settings met a fault in nullsector, which the server has logged. "
                "Change a setting to go on."
            )
        _call(loop, self._finish, run, failure)

    def _deliver(self, run: _Run, item: Item) -> None:
        if not run.cancelled:
            self._on_item(item)

    def _finish(self, run: _Run, failure: NullsectorError | None) -> None:
        if failure is not None and not (run.cancelled or run.superseded):
            self._on_error(failure)
        self._start_next()
