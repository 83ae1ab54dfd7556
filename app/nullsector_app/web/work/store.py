"""Keeps what is too big for a browser, so that a reload, Back and Forward still find it.

That is imported data which a link can only name, and results that took long to compute. Only the
browser that made an item gets it back: each has a secret of its own, which is the `owner` here.
"""

import time
from collections import Counter
from collections.abc import Hashable
from typing import Generic, Protocol, TypeVar

_MOST_PER_OWNER = 8
_KEPT_SECONDS = 24 * 3600
# Counted for each item, for what its arrays leave out.
_OVERHEAD_BYTES = 100_000


class Keepable(Protocol):
    @property
    def digest(self) -> Hashable:
        """Tells this item from any other."""

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it takes."""


Item = TypeVar("Item", bound=Keepable)


class Store(Generic[Item]):
    """Past `max_bytes`, the owner who keeps the most loses their oldest item."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        # The item and when it was last used, by owner and digest, the oldest first.
        self._kept: dict[tuple[str, Hashable], tuple[Item, float]] = {}

    def of(self, owner: str) -> list[Item]:
        return [item for (whose, _), (item, _) in self._kept.items() if whose == owner]

    def keep(self, owner: str, item: Item) -> None:
        key = (owner, item.digest)
        is_new = self._kept.pop(key, None) is None
        self._kept[key] = (item, time.monotonic())
        if is_new:
            for old in [each for each in self._kept if each[0] == owner][:-_MOST_PER_OWNER]:
                del self._kept[old]
            self._trim(spared=key)

    def forget_old(self) -> None:
        since = time.monotonic() - _KEPT_SECONDS
        self._kept = {key: entry for key, entry in self._kept.items() if entry[1] > since}

    def _trim(self, spared: tuple[str, Hashable]) -> None:
        while len(self._kept) > 1:
            sizes = Counter[str]()
            for (owner, _), (item, _) in self._kept.items():
                sizes[owner] += item.nbytes + _OVERHEAD_BYTES
            if sizes.total() <= self._max_bytes:
                return
            others = (key for key in self._kept if key != spared)
            del self._kept[max(others, key=lambda key: sizes[key[0]])]
