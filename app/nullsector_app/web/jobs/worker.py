"""A process that runs one job at a time, so that no calculation blocks the server."""

import gc
import multiprocessing
import os
import signal
import sys
import tempfile
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from nullsector._common.progress import Progress
from nullsector.exceptions import LimitError, NullsectorError
from nullsector_app.web.jobs.channel import Channel

# It crosses to the worker and its items cross back, so all of them must pickle.
Job = Callable[[Progress], Iterator[Any]]

_POLL_SECONDS = 0.05
_REPORT_SECONDS = 0.1
# An early result is not worth drawing if a better one comes this soon after the job's start.
_EARLY_SECONDS = 0.1
# A job has at least this long to heed a stop, and is then killed with its process.
_STOP_SECONDS = 0.1
# About what it costs a new worker to receive far fields and prepare them.
_BULKY_SECONDS = 3.0
_STOP = None
# For this long after another job starts, a demoted job sleeps this many times as long as it works.
_CROWDED_SECONDS = 0.5
_REST_PER_WORK = 6
_NICENESS = 5
_LOW_PRIORITY = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)
# Linux allows a socket's path 107 bytes, and the fork server adds 32 to the temporary folder's.
_LONGEST_TEMPORARY_FOLDER = 75


class _StoppedError(Exception):
    pass


def _context() -> Any:
    chosen = os.environ.get("NULLSECTOR_START_METHOD") or multiprocessing.get_start_method(True)
    socket_fits = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_TEMPORARY_FOLDER
    if sys.platform != "linux" or chosen == "spawn" or not socket_fits:
        return multiprocessing.get_context("spawn")
    # Workers fork from a process that has done the imports, so a new one takes milliseconds.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "nullsector_app.web.jobs.analysis"])
    return context


def start_imports() -> None:
    """Has the workers' imports made in the background, while the server makes its own."""
    if _context().get_start_method() == "forkserver":
        from multiprocessing.forkserver import ensure_running

        # The new process inherits this, and so prints no traceback on an early Ctrl+C.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            ensure_running()
        finally:
            signal.signal(signal.SIGINT, handler)


class Worker:
    """The server's handle on the process. Call `wait_until_ready` before the first job."""

    def __init__(self, warm_up: Job | None) -> None:
        context = _context()
        near_end, far_end = context.Pipe()
        self._channel = Channel(near_end)
        self._rest_until = context.RawValue("d", 0.0)
        self._process = context.Process(
            target=_serve, args=(far_end, self._rest_until, warm_up), daemon=True
        )
        self._process.start()
        far_end.close()
        self._idle = self.demoted = False
        self._used_before = self._start_up_seconds = 0.0

    def wait_until_ready(self) -> None:
        """Blocks until the imports and the warm-up are done. Raises `EOFError` if it died."""
        self._used_before = self._start_up_seconds = self._channel.receive()
        try:
            self._usage = psutil.Process(self._process.pid)
        except psutil.Error:
            raise EOFError from None
        self._idle = True

    @property
    def reusable(self) -> bool:
        # Only an administrator could raise a demoted process again.
        return self._idle and not self.demoted and self._process.is_alive()

    @property
    def _replacement_seconds(self) -> float:
        """What killing this worker would cost. A job that is shorter than that is left to end."""
        return self._start_up_seconds + _BULKY_SECONDS * self._channel.has_bulky_job

    def run(self, job: Job, progress: Progress) -> Iterator[Any]:
        """The job's items, less the early ones that a later one overtakes.

        Raising from `progress` stops the job, whatever it is doing.
        """
        self._idle = False
        fraction = 0.0
        held: list[Any] = []
        early_until = time.monotonic() + _EARLY_SECONDS
        try:
            self._channel.send(job, starts_job=True)
            while not self._idle:
                wait = early_until - time.monotonic() if held else _POLL_SECONDS
                heard = self._channel.poll(max(wait, 0))
                kind, value = self._receive() if heard else ("progress", fraction)
                if kind == "item":
                    held = [value]
                if self._idle or time.monotonic() >= early_until:
                    yield from held
                    held = []
                if kind == "progress":
                    fraction = value
                    if not held:
                        progress(fraction)
                elif self._idle and value is not None:
                    raise value
        except (EOFError, OSError):
            raise LimitError(
                "The system ended the calculation, most likely for want of memory: use a smaller "
                "array or aperture."
            ) from None
        finally:
            if not (self._idle or self.demoted):
                self._stop()

    def demote(self, seconds: float) -> None:
        """Drops to the lowest priority, if its job has had this much of the processor."""
        seconds = max(seconds, self._replacement_seconds)
        with suppress(psutil.Error, OSError):
            if not self.demoted and self._used() - self._used_before >= seconds:
                self.demoted = True
                self._usage.nice(_LOW_PRIORITY)
                if sys.platform == "linux":
                    # Linux then counts its core as free when it places other work.
                    os.sched_setscheduler(self._usage.pid, os.SCHED_IDLE, os.sched_param(0))

    def make_way(self) -> None:
        """For the next moments, a demoted job rests between its slices.

        Priority alone is not enough: virtual cores share one core's units and caches.
        """
        if self.demoted:
            self._rest_until.value = time.time() + _CROWDED_SECONDS

    def kill(self) -> None:
        self._process.kill()

    def reap(self) -> None:
        """Without a fork server, a killed worker would stay a zombie until another starts."""
        self._process.join(_STOP_SECONDS)

    def _receive(self) -> tuple[str, Any]:
        kind, value = self._channel.receive()
        if kind == "end":
            self._idle = True
            (value, self._used_before) = value
        return kind, value

    def _used(self) -> float:
        times = self._usage.cpu_times()
        return times.user + times.system

    def _stop(self) -> None:
        deadline = time.monotonic() + max(_STOP_SECONDS, self._replacement_seconds)
        with suppress(EOFError, OSError):
            self._channel.send(_STOP)
            while not self._idle and self._channel.poll(max(deadline - time.monotonic(), 0)):
                self._receive()


def _serve(pipe: Any, rest_until: Any, warm_up: Job | None) -> None:
    # Ctrl+C reaches the whole process group, and the server ends its workers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # Every page waits on the server's one thread, so it goes before any worker.
        os.nice(_NICENESS)
    # A collection would write to every object that is shared with the parent, and so copy it.
    gc.freeze()
    with threadpool_limits(1), suppress(EOFError, OSError):
        if warm_up is not None:
            deque(warm_up(lambda _: None), maxlen=0)
        channel = Channel(pipe)
        channel.send(time.process_time())
        while True:
            if (job := channel.receive()) is not _STOP:
                channel.send(("end", (_work(job, channel, rest_until), time.process_time())))


def _work(job: Job, channel: Channel, rest_until: Any) -> Exception | None:
    reported = looked = time.monotonic()
    worked = time.process_time()

    def progress(fraction: float) -> None:
        nonlocal reported, looked, worked
        # Only a demoted job has a time to rest until. The others are spared a system call.
        if rest_until.value:
            if (crowded := rest_until.value - time.time()) > 0:
                channel.poll(min(_REST_PER_WORK * (time.process_time() - worked), crowded))
            worked = time.process_time()
        now = time.monotonic()
        if now - looked >= _POLL_SECONDS:
            looked = now
            if channel.poll():
                raise _StoppedError
        if now - reported >= _REPORT_SECONDS:
            reported = now
            channel.send(("progress", fraction))

    try:
        for item in job(progress):
            channel.send(("item", item))
    except _StoppedError:
        pass
    except NullsectorError as error:
        return error
    except MemoryError:
        return MemoryError()
    except Exception:
        return RuntimeError(traceback.format_exc())
    return None
