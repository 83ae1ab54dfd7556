"""Why a page's results are out of date, which controls are at fault, and the ways out."""

from collections.abc import Iterator
from dataclasses import dataclass

from nullsector.exceptions import NullsectorError
from nullsector_app.settings.study import Study
from nullsector_app.views.display import Offer
from nullsector_app.web.page.screen_runner import ScreenRunner
from nullsector_app.web.work.pins import changes_back_to
from nullsector_app.web.work.workspace import Workspace

# The settings behind those of the library's arguments that have no setting of their own name.
_SETTINGS = {"sectors": ("sector", "region"), "nulls": ("null",), "arc_deg": ("arc",)}
# One entry, such as 12x8, sets up to this many. More say nothing about which is at fault.
_MOST_SUSPECTS = 3


@dataclass(frozen=True)
class Problem:
    """`keys` are the controls at fault.

    The ways out are `remedies`, then Undo if it `can_undo`, then `retreats` to an earlier design.
    """

    text: str
    keys: tuple[str, ...] = ()
    remedies: tuple[Offer, ...] = ()
    can_undo: bool = False
    retreats: tuple[Offer, ...] = ()
    is_stopped: bool = False


def find_problem(workspace: Workspace, runner: ScreenRunner) -> Problem | None:
    if (refusal := workspace.controls.refusal(runner.screen.groups)) is not None:
        return Problem(refusal.reason, (refusal.key,), can_undo=True)
    if runner.stopped:
        return Problem("You stopped the calculation before its end.", is_stopped=True)
    if (error := runner.failure) is None or runner.busy:
        return None
    on_show = workspace.controls.keys_on_show(runner.screen.groups)
    at_fault = _at_fault(error, runner.suspects, workspace.study, on_show)
    return Problem(
        str(error),
        keys=at_fault,
        remedies=runner.screen.remedies(error),
        can_undo=workspace.can_undo,
        retreats=tuple(_retreat(workspace, runner)),
    )


def _at_fault(
    error: NullsectorError, suspects: list[str], study: Study, on_show: list[str]
) -> tuple[str, ...]:
    """The controls that the error names, and those whose change brought it on."""
    named = []
    for name in error.arguments:
        if name in _SETTINGS:
            named += [key for key in _SETTINGS[name] if study.get(key)]
        else:
            named += [key for key in on_show if key.rpartition(".")[2] == name]
    if len(suspects) > (1 if named else _MOST_SUSPECTS):
        suspects = []
    return tuple(key for key in dict.fromkeys(named + suspects) if key in on_show)


def _retreat(workspace: Workspace, runner: ScreenRunner) -> Iterator[Offer]:
    """A way back to settings that work, unless Undo leads there."""
    sections = runner.screen.sections
    good = (runner.last_good or Study()).changes()
    if good == workspace.study.in_force(*sections).changes():
        return
    if workspace.can_undo and good == workspace.before_last_step().in_force(*sections).changes():
        return
    label = "Back to the last design that worked" if runner.last_good else "Start from the example"
    yield Offer(label, changes_back_to(good, workspace.study, sections))
