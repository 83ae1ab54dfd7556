"""What the server keeps for one browser beyond the life of a page: imports and slow results."""

import pickle
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from nullsector_app.lessons import lessons, read_any_link
from nullsector_app.lessons.lesson import Lessons
from nullsector_app.settings.given import Given
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study
from nullsector_app.web.jobs.analysis import DataRemarks
from nullsector_app.web.work.store import Store

_IMPORTS_BYTES = 700_000_000
_RESULTS_BYTES = 300_000_000


@dataclass(frozen=True, eq=False)
class Outcome:
    """A result, and the settings in force that gave it."""

    study: Study
    result: Any
    remarks: DataRemarks


@dataclass(frozen=True, eq=False)
class _Finished:
    digest: tuple[object, ...]
    nbytes: int
    outcome: Outcome


@dataclass(frozen=True)
class Stores:
    """Those of every browser."""

    imports: Store[Given] = field(default_factory=lambda: Store(_IMPORTS_BYTES))
    results: Store[_Finished] = field(default_factory=lambda: Store(_RESULTS_BYTES))

    def forget_old(self) -> None:
        self.imports.forget_old()
        self.results.forget_old()


class Keeper:
    def __init__(self, stores: Stores, served: Lessons | None = None) -> None:
        self._stores = stores
        self._lessons = served or lessons()
        self._owner = secrets.token_hex(16)

    def adopt(self, owner: object) -> None:
        """Takes the browser's own secret, and so finds what its earlier pages kept."""
        if isinstance(owner, str) and len(owner) == len(self._owner):
            self._owner = owner

    def keep_imports(self, imports: Iterable[Given]) -> None:
        for given in imports:
            if not given.fits_link:
                self._stores.imports.keep(self._owner, given)

    def read_link(self, link: str) -> tuple[Study, list[str]]:
        """As `read_any_link`, with the imports that were too big for the link."""
        taught = [given for lesson in self._lessons.values() for given in lesson.imports]
        kept = [*self._stores.imports.of(self._owner), *taught]
        at_hand = [given for given in kept if given.packed in link]
        study, complaints = read_any_link(link, at_hand, self._lessons)
        if (key := study.view.lesson) is not None and key not in self._lessons:
            study.view.lesson = None
            complaints.append(
                f"This server has no lesson called {quoted(key)}, so the link's settings are "
                "shown without its words and steps."
            )
        return study, complaints

    def keep_result(
        self, tab: str, settings: Mapping[str, Any], outcome: Outcome, nbytes: int
    ) -> None:
        if nbytes <= _RESULTS_BYTES:
            finished = _Finished((tab, *settings.items()), nbytes, outcome)
            self._stores.results.keep(self._owner, finished)

    def result(self, tab: str, settings: Mapping[str, Any]) -> Outcome | None:
        for finished in self._stores.results.of(self._owner):
            if finished.digest == (tab, *settings.items()):
                self._stores.results.keep(self._owner, finished)
                return finished.outcome
        return None


def size_of(outcome: Outcome) -> int:
    """In bytes, by pickling without copying the arrays. No other thread may be drawing it."""
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(outcome, protocol=5, buffer_callback=arrays.append)
    return len(rest) + sum(array.raw().nbytes for array in arrays)
