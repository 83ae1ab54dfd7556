"""How long work reports its progress, and is cancelled."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Progress = Callable[[float], None]
"""Told the fraction done between slices of long work. It cancels the work by raising."""
_Item = TypeVar("_Item")


def report(progress: Progress | None, done: float) -> None:
    if progress is not None:
        progress(done)


def stage(progress: Progress | None, start: float, stop: float) -> Progress | None:
    """The progress of a step that takes the whole from `start` to `stop`."""
    if progress is None:
        return None
    return lambda done: progress(min(start + (stop - start) * done, stop))


def in_stages(
    items: Sequence[_Item], progress: Progress | None
) -> Iterator[tuple[_Item, Progress | None]]:
    """Each item, with the progress of its equal share of the whole."""
    for done, item in enumerate(items):
        yield item, stage(progress, done / len(items), (done + 1) / len(items))
