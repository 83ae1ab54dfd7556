"""Shares worker processes among pages, so that a slider move never waits for a long simulation."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

from nullsector._common.progress import Progress
from nullsector.exceptions import LimitError
from nullsector_app.web.jobs.worker import Job, Worker

_POLL_SECONDS = 0.1
_log = logging.getLogger(__name__)


class WorkerPool:
    """Jobs start in order of arrival, `slots` at a time, and only on a worker that is ready.

    A job older than `quick_seconds` gives up its slot. Once another job starts, it also drops
    to the lowest priority, where the system shares out the idle time among the long jobs.
    """

    def __init__(self, slots: int, quick_seconds: float = 0.25) -> None:
        self._slots = slots
        self._quick_seconds = quick_seconds
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        self._idle: list[Worker] = []
        self._started: dict[Worker, float] = {}
        self._warm_up: Job | None = None
        self._starting: Worker | None = None
        self._growing = self._closed = False
        self._failed_starts = 0

    def prepare(self, warm_up: Job) -> None:
        """Starts a worker for each slot and one to spare. Every new worker first runs `warm_up`."""
        self._warm_up = warm_up
        self._idle = [Worker(warm_up) for _ in range(self._slots + 1)]
        for worker in self._idle:
            worker.wait_until_ready()

    def run(self, job: Job, progress: Progress) -> Iterator[Any]:
        """The items of `job`. It blocks, so call it on a thread."""
        worker = self._take(progress)
        try:
            yield from worker.run(job, progress)
        finally:
            self._give_back(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in filter(None, (*self._idle, *self._started, self._starting)):
                worker.kill()

    def _take(self, progress: Progress) -> Worker:
        ticket = threading.Event()
        with self._lock:
            self._queue.append(ticket)
            failed_before = self._failed_starts
        try:
            while True:
                with self._lock:
                    if self._queue[0] is ticket and self._has_free_slot():
                        if worker := self._pop_idle():
                            self._started[worker] = time.monotonic()
                            return worker
                        if self._failed_starts > failed_before:
                            raise LimitError(
                                "The server could not start a process for this calculation, most "
                                "likely for want of memory: try again."
                            )
                        self._grow()
                    ticket.clear()
                ticket.wait(_POLL_SECONDS)
                progress(0.0)
        finally:
            with self._lock:
                self._queue.remove(ticket)
                self._wake_next()

    def _wake_next(self) -> None:
        if self._queue:
            self._queue[0].set()

    def _has_free_slot(self) -> bool:
        now = time.monotonic()
        long = [each for each, since in self._started.items() if now - since >= self._quick_seconds]
        for worker in long:
            worker.demote(self._quick_seconds)
            worker.make_way()
        self._replace_lost()
        return len(self._started) - len(long) < self._slots

    def _pop_idle(self) -> Worker | None:
        while self._idle:
            # The last one used has the warmest caches.
            if (worker := self._idle.pop()).reusable:
                return worker
        return None

    def _give_back(self, worker: Worker) -> None:
        with self._lock:
            self._started.pop(worker, None)
            if kept := worker.reusable and len(self._idle) < 2 * self._slots:
                self._idle.append(worker)
            else:
                worker.kill()
                self._replace_lost()
            self._wake_next()
        if not kept:
            worker.reap()

    def _replace_lost(self) -> None:
        """Replaces killed and demoted workers before they are missed: spawning takes seconds."""
        usable = len(self._idle) + sum(not each.demoted for each in self._started)
        if self._warm_up is not None and usable <= self._slots and not self._failed_starts:
            self._grow()

    def _grow(self) -> None:
        # One at a time, so that a busy moment does not start a worker for every waiting job.
        if not (self._growing or self._closed):
            self._growing = True
            threading.Thread(target=self._start_worker, daemon=True).start()

    def _start_worker(self) -> None:
        worker: Worker | None
        try:
            worker = self._starting = Worker(self._warm_up)
            worker.wait_until_ready()
        except (OSError, EOFError) as error:
            worker = None
            if not self._closed:
                _log.error("A worker process did not start: %r", error)
        with self._lock:
            self._growing = False
            self._starting = None
            self._failed_starts = 0 if worker else self._failed_starts + 1
            if worker is not None and self._closed:
                worker.kill()
            elif worker is not None:
                self._idle.insert(0, worker)
                self._replace_lost()
            self._wake_next()
