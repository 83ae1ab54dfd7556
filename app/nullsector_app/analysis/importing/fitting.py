"""The steps by which what was read is fitted to the present design."""

from contextlib import suppress
from dataclasses import replace

from nullsector._common.progress import Progress
from nullsector.exceptions import InputError, NullsectorError
from nullsector.model.layout import Layout
from nullsector.synthesis import LeastSquares
from nullsector.units import LENGTH_UNITS
from nullsector_app.analysis.importing.given_weights import AS_THEY_ARE
from nullsector_app.analysis.importing.plan import TARGET_KEYS, Plan, defaults, made_to_work
from nullsector_app.analysis.importing.request import Preview
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import RANDOM
from nullsector_app.settings.entries import enter
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.options import parse_taper

# The settings that have a field of their own in the dialog, for each kind of file.
TYPED_KEYS = {
    "layout": ("frequency", "speed", "delta"),
    "weights": ("frequency", "delta"),
    "calibration": ("frequency", "delta"),
    "patterns": ("frequency",),
    "network": ("frequency",),
}
_GENERATED = {"line": "periodic", "grid": "grid"}
_NUMBERED_KEYS = ("dead", "controlled")
_CLEARED = "The example's null is cleared, since it was not meant for this array: set your own."
_FOR_SOUND = "The method is now least squares, which keeps its gain when a source is near."
_WHY_AS_THEY_ARE = {
    "look": "The beam is found from the weights.",
    "phase_bits": "They would round the weights.",
    "attenuator_bits": "They would round the weights.",
    "phase_states": "They would round the weights.",
    "gain_states": "They would round the weights.",
}


def take_typed(found: Preview) -> None:
    """Adds the settings that were typed in the dialog. Text that is refused becomes a question."""
    study = Study(design=DesignSettings(**found.plan.before.changes()))
    for key in TYPED_KEYS[found.kind]:
        if (text := found.request.choices.get(key)) is not None:
            try:
                found.change(enter(study, key, text))
            except InputError as error:
                raise InputError(str(error), arguments=[key]) from None


def take_array_choice(found: Preview, count: int) -> None:
    """For files that have `count` ports or weights, and no positions."""
    if geometry := _GENERATED.get(found.request.choices.get("array", "")):
        found.change({"geometry": geometry, "elements": count, "columns": None})
    if count == len(lay_out(found)) > 1 and RANDOM.holds(found.plan.after):
        found.warnings += (
            "The present array is drawn at random, so it may not be the one that these files "
            "describe: import its layout first, or choose a line or a grid.",
        )


def lay_out(found: Preview) -> Layout:
    """The array that would be in force, once its units and frequency are known."""
    settings = found.plan.after
    if (given := settings.layout) is not None:
        if given.units is None:
            text = "The file does not state its units: choose them."
            raise InputError(text, arguments=["units"])
        if LENGTH_UNITS[given.units] and settings.frequency is None:
            text = f"The positions are in {given.units}: give a frequency, such as 1.4GHz."
            raise InputError(text, arguments=["frequency"])
    found.layout = make_layout(settings)
    return found.layout


def adapt_to_new_layout(found: Preview) -> None:
    """Clears the example's null, and chooses a method that suits sound."""
    plan = found.plan
    borrowed = found.request.borrowed
    if targets := [key for key in TARGET_KEYS if key in borrowed and getattr(plan.before, key)]:
        plan = plan.making(defaults(*targets), "It was the example's.")
        plan = replace(plan, notices=(_CLEARED,), to_set=("null",))
    if plan.after.is_sound:
        # A source of sound is seldom in the far field.
        plan = replace(plan, to_set=(*plan.to_set, "focus"))
        if "method" not in plan.after.changes():
            why = "It keeps its gain when a source of sound is near."
            plan = plan.making({"method": LeastSquares.name}, why)
            plan = replace(plan, notices=(*plan.notices, _FOR_SOUND))
    found.plan = plan


def stop_using_weights(found: Preview, reason: str) -> None:
    before = found.plan.before
    if before.method == AS_THEY_ARE["method"]:
        found.change(defaults("method"), reason)
    if parse_taper(before.taper) is None:
        found.change(defaults("taper"), reason)


def finish(found: Preview, progress: Progress | None) -> DesignSettings:
    """Gives up the earlier settings that no longer fit, and returns those then in force."""
    count = len(lay_out(found))
    delta = found.plan.changes.get("delta")
    if isinstance(delta, str) and found.plan.after.frequency is None:
        text = f"A tolerance of {delta} needs a frequency: give one, or give δ in wavelengths."
        raise InputError(text, arguments=["frequency"])
    if _earlier_count(found.plan) not in (None, count):
        earlier = [key for key in _NUMBERED_KEYS if key not in found.plan.changes]
        found.change(defaults(*earlier), "Those were elements of the earlier array.")
    layout = found.plan.after.layout
    if layout is None or layout.weights is None:
        stop_using_weights(found, "This array comes with no weights.")
    found.plan = made_to_work(found.plan, progress)
    return found.plan.after


def offer_as_they_are(found: Preview, plan: Plan, progress: Progress | None) -> None:
    """The second way to accept a file with weights. `plan` has its changes to the array alone."""
    for key, value in AS_THEY_ARE.items():
        plan = plan.making({key: value}, _WHY_AS_THEY_ARE.get(key))
    if "mask" in found.request.borrowed:
        plan = plan.making(defaults("mask", "main_lobe"), "It was the example's.")
    other = replace(found, plan=plan)
    try:
        finish(other, progress)
    except NullsectorError as error:
        found.warnings += (f"The weights cannot be used as they are. {error}",)
        return
    notices = tuple(each for each in other.plan.notices if each != _FOR_SOUND)
    found.as_they_are = replace(other.plan, notices=notices)


def ask_for_delta(found: Preview) -> None:
    """δ sets the depth of every null, so one that the user did not choose is pointed out."""
    if "delta" in found.request.borrowed and "delta" not in found.request.choices:
        found.warnings += (
            "The tolerance δ is the example's, and it sets how deep a null can be: give your own.",
        )


def _earlier_count(plan: Plan) -> int | None:
    with suppress(NullsectorError):
        return len(make_layout(plan.before.in_force()))
    return None
