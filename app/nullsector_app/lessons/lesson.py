"""A lesson: settings for a screen, steps through them, and a few words on what to look at."""

from collections.abc import Mapping
from dataclasses import dataclass

from nullsector_app.settings.given import Given
from nullsector_app.settings.study import Study


@dataclass(frozen=True)
class Step:
    """One view of the lesson's experiment: the settings that differ from the lesson's own."""

    label: str
    settings: Mapping[str, object]


@dataclass(frozen=True)
class Lesson:
    """`equation` is TeX. `attempt` asks a question, whose `answer` stays hidden until wanted.

    `plots` name the plots that come first, and `pins` are the steps that are pinned at the start.
    A lesson `is_own` if it is a lecturer's, and not one that comes with nullsector.
    """

    key: str
    source: str
    figures: str
    title: str
    text: str
    equation: str
    attempt: str
    answer: str
    caveat: str
    plots: tuple[str, ...]
    settings: Mapping[str, object]
    steps: tuple[Step, ...]
    pins: tuple[Step, ...]
    is_own: bool = False

    @property
    def imports(self) -> list[Given]:
        """The imported data that the lesson holds."""
        holders = (self.settings, *(step.settings for step in self.steps))
        return [value for each in holders for value in each.values() if isinstance(value, Given)]

    def study_at(self, step: Step) -> Study:
        return Study.of({**self.settings, **step.settings})

    def opening(self) -> Study:
        """A lesson opens at its step that changes nothing, or else at its first."""
        plain = Step("", {})
        has_plain = not self.steps or not all(step.settings for step in self.steps)
        study = self.study_at(plain if has_plain else self.steps[0])
        study.view.lesson = self.key
        return study

    def step_changes(self, step: Step, study: Study) -> dict[str, object]:
        """What takes `study` to the step, whatever was tried before.

        The screen, the way of plotting and extra curves stay as the user has them.
        """
        wanted = self.study_at(step)
        stepped = {key for each in self.steps for key in each.settings}
        return {
            key: wanted.get(key)
            for key in study.changes() | wanted.changes()
            if study.get(key) != wanted.get(key)
            and (key in stepped or not key.startswith(("view.", "show.")))
        }


# Lessons by their keys, in the order of their list.
Lessons = Mapping[str, Lesson]
