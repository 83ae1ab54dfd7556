"""Long work on the command line: a bar, and word of a job that will take minutes."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from nullsector._common.progress import Progress
from nullsector_app.analysis.forecast import duration

_QUIET_SECONDS = 1.0
_WINDOW_SECONDS = 5.0
_LONG_SECONDS = 60.0
_WAY_OUT = "Ctrl-C stops it; fewer samples or elements shorten it."


class Pace:
    """Tells, once, how long a job will take if that is over a minute.

    It backs up the forecast, which knows nothing of a slow or busy machine.
    A job's stages go at different speeds, so only the latest pace counts, and it must hold twice.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._started = clock()
        self._told = False
        self._mark: tuple[float, float] | None = None
        self._last_left = 0.0

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    def warning(self, fraction: float) -> str | None:
        elapsed = self.elapsed
        self._mark = self._mark or (elapsed, fraction)
        seconds = elapsed - self._mark[0]
        done = fraction - self._mark[1]
        if self._told or seconds < _WINDOW_SECONDS or done <= 0:
            return None
        self._mark = (elapsed, fraction)
        latest = (1 - fraction) * seconds / done
        left = min(latest, self._last_left)
        self._last_left = latest
        if elapsed + left <= _LONG_SECONDS or left < elapsed:
            return None
        self._told = True
        return f"At this pace the job will take about {duration(elapsed + left)}."


@contextmanager
def progress_bar(notice: str | None = None) -> Iterator[Progress]:
    """Long work shows a bar on standard error, after the `notice` of its length if there is one."""
    pace = Pace()
    bars = list[Any]()
    if notice is not None:
        print(f"nullsector: {notice} {_WAY_OUT}", file=sys.stderr, flush=True)
    with ExitStack() as stack:

        def progress(fraction: float) -> None:
            fraction = min(fraction, 1.0)
            warning = None if notice else pace.warning(fraction)
            if not bars:
                if pace.elapsed < _QUIET_SECONDS:
                    return
                bars.append(stack.enter_context(_bar(fraction)))
            if warning is not None:
                bars[0].write(f"nullsector: {warning} {_WAY_OUT}", file=sys.stderr)
            bars[0].update(fraction - bars[0].n)

        yield progress


def _bar(fraction: float) -> Any:
    from tqdm import tqdm

    return tqdm(
        total=1.0,
        initial=fraction,
        leave=False,
        miniters=0,
        mininterval=0.1 if sys.stderr.isatty() else 2.0,
        bar_format="{percentage:3.0f}% |{bar}| {elapsed}<{remaining}",
    )
