"""A page's work: its settings and pins, their history, and the design behind a lesson."""

from collections.abc import Hashable, Iterable

from nullsector_app.analysis.importing.preview import Plan
from nullsector_app.lessons import lessons
from nullsector_app.lessons.lesson import Lesson, Lessons
from nullsector_app.settings.link import left_out_of_link
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import PINNED_SECTIONS
from nullsector_app.web.work import pins
from nullsector_app.web.work.controls import Controls
from nullsector_app.web.work.history import History, Work


class Workspace:
    """`unfold` counts the times that settings were pointed out, and holds their keys."""

    def __init__(self, served: Lessons | None = None) -> None:
        self.lessons = served or lessons()
        self.controls = Controls(Study())
        self.pins: tuple[pins.Pin, ...] = ()
        self.own: Work | None = None
        self.started = False
        self.unfold: tuple[int, list[str]] = (0, [])
        self._history = History()

    @property
    def study(self) -> Study:
        return self.controls.study

    @property
    def lesson(self) -> Lesson | None:
        return self.lessons.get(self.study.view.lesson or "")

    @property
    def left_out(self) -> list[str]:
        """The files that a link cannot bring back. Those of a lesson come with the lesson."""
        taught = {given.source for given in self.lesson.imports} if self.lesson else set()
        return [name for name in dict.fromkeys(left_out_of_link(self.study)) if name not in taught]

    @property
    def crowded_out(self) -> list[pins.Pin]:
        """The pins of a lesson for which the user's earlier pins leave no room."""
        return pins.joined(self.own.pins, self.pins)[1] if self.own else []

    @property
    def can_undo(self) -> bool:
        return bool(self._history.past)

    @property
    def can_redo(self) -> bool:
        return bool(self._history.future)

    def before_last_step(self) -> Study:
        """Where Undo leads, if it `can_undo`."""
        return self._history.past[-1].study()

    def record(self, gesture: Hashable | None = None) -> Work:
        """Makes whatever has changed a step that can be undone."""
        if self.own is not None and self.study.view.lesson is None:
            # The user goes on from the lesson's settings, and keeps the earlier pins.
            self.pins = pins.joined(self.own.pins, self.pins)[0]
            self.own = None
        self.started = True
        work = self._work()
        self._history.record(work, gesture)
        return work

    def undo(self) -> None:
        self.resume(self._history.undo())

    def redo(self) -> None:
        self.resume(self._history.redo())

    def resume(self, work: Work | None) -> None:
        if work is not None:
            self.controls = Controls(work.study())
            self.pins = work.pins
            self.own = work.own

    def back_to_own(self) -> None:
        self.resume(self.own)

    def open(self, study: Study) -> None:
        """Replaces every setting. A lesson brings its pins, and sets the user's work aside."""
        before = self.study.view.lesson
        after = study.view.lesson
        if after is None:
            taught = pins.pins_of(self.lesson)
            made = tuple(pin for pin in self.pins if not pin.is_among(taught))
            self.pins = made if self.own is None else self.own.pins
            self._point_out(key for key in study.design.changes() if study.applies(key))
        elif after != before:
            if before is None and self._work().differs_from(Work({})):
                settings = self.study.changes()
                if self.study.view.tab == "lessons":
                    del settings["view.tab"]
                self.own = Work(settings, self.pins)
            self.pins = pins.pins_of(self.lessons.get(after))
        self.controls = Controls(study)

    def take_import(self, plan: Plan) -> None:
        """Makes the changes that an import's preview listed. It ends a lesson."""
        self.controls.forget_refusals()
        self.controls.change({**plan.changes, "view.lesson": None})
        self._point_out(plan.to_set)

    def pin(self) -> pins.Pin:
        self.pins = pins.with_new_pin(self.pins, pins.settings_of(self.study, PINNED_SECTIONS))
        return self.pins[-1]

    def unpin(self, number: int) -> None:
        self.pins = tuple(pin for pin in self.pins if pin.number != number)

    def restore_pin(self, number: int) -> None:
        for pin in self.pins:
            if pin.number == number:
                self.controls.forget_refusals()
                self.controls.change(
                    pins.changes_back_to(pin.settings, self.study, PINNED_SECTIONS)
                )

    def _work(self) -> Work:
        return Work(self.study.changes(), self.pins, self.own)

    def _point_out(self, keys: Iterable[str]) -> None:
        self.unfold = (self.unfold[0] + 1, list(keys))
