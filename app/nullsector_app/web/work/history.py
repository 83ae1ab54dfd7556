"""Undo and redo: the states that a page's work has been through."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nullsector_app.settings.given import Given
from nullsector_app.settings.study import Study
from nullsector_app.web.work.pins import Pin

MOST_STEPS = 200
# Earlier steps keep their imports in memory, and are forgotten once those take this much.
MOST_BYTES = 500_000_000


@dataclass(frozen=True)
class Work:
    """The settings that differ from their defaults, and the pins.

    During a lesson, `own` is the work that the user had before it.
    """

    settings: Mapping[str, Any]
    pins: tuple[Pin, ...] = ()
    own: "Work | None" = None

    @cached_property
    def imports(self) -> tuple[Given, ...]:
        """Those of the design behind a lesson, of the pins, and of the settings."""
        holders = (*(pin.settings for pin in self.pins), self.settings)
        given = (value for each in holders for value in each.values() if isinstance(value, Given))
        return (*(self.own.imports if self.own else ()), *given)

    def study(self) -> Study:
        return Study.of(self.settings)

    def differs_from(self, other: "Work") -> bool:
        """Opening another screen changes no work."""
        same_tab = {"view.tab": None}
        return self.pins != other.pins or (
            {**self.settings, **same_tab} != {**other.settings, **same_tab}
        )


class History:
    def __init__(self) -> None:
        self.past: list[Work] = []
        self.future: list[Work] = []
        self._present: Work | None = None
        self._gesture: Hashable | None = None

    def record(self, work: Work, gesture: Hashable | None = None) -> None:
        """Changes in a row with the same `gesture`, such as one drag's, make one step."""
        before = self._present
        self._present = work
        if before is None or not work.differs_from(before):
            return
        self.future.clear()
        if gesture is None or gesture != self._gesture:
            self.past.append(before)
            self._forget_oldest()
        elif self.past and not work.differs_from(self.past[-1]):
            # The drag is back where it began.
            self.past.pop()
            gesture = None
        self._gesture = gesture

    def undo(self) -> Work | None:
        return self._move(self.past, self.future)

    def redo(self) -> Work | None:
        return self._move(self.future, self.past)

    def _move(self, source: list[Work], target: list[Work]) -> Work | None:
        if not source or self._present is None:
            return None
        target.append(self._present)
        self._present = source.pop()
        self._gesture = None
        return self._present

    def _forget_oldest(self) -> None:
        del self.past[:-MOST_STEPS]
        sizes: dict[int, int] = {}
        for age, work in enumerate(reversed(self.past)):
            for given in work.imports:
                if id(given) not in sizes:
                    sizes[id(given)] = given.nbytes
            if age and sizes and sum(sizes.values()) > MOST_BYTES:
                del self.past[:-age]
                return
