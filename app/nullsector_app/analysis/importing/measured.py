"""Previews of what was measured on one unit: its calibration, or its hardware's states."""

from functools import partial

from nullsector._common.progress import Progress
from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.analysis.importing import fitting, reading
from nullsector_app.analysis.importing.request import Preview
from nullsector_app.analysis.importing.tables import read_one
from nullsector_app.analysis.model import make_design
from nullsector_app.analysis.model.antennas import frequency_change
from nullsector_app.analysis.model.measured_unit import make_calibration, make_states
from nullsector_app.settings.given import GivenGainStates, GivenLayout, GivenPhaseStates

OWN_ARRAY = "own"
"""The choice of array that takes the layout from the calibration's own positions."""
_STATES = {"phase_states": GivenPhaseStates, "gain_states": GivenGainStates}


def calibration(found: Preview, progress: Progress) -> None:
    request = found.request
    given = read_one(found, reading.given_calibration, request.among(reading.CALIBRATION_CHOICES))
    found.given = given
    table = given.table
    found.change({"calibration": given})
    fitting.take_typed(found)
    is_single = table.frequencies is not None and len(table.frequencies) == 1
    if table.frequencies is not None and is_single and found.plan.after.frequency is None:
        found.change(frequency_change(float(table.frequencies[0])), "The file states it.")
    if table.has_positions and request.choices.get("array") == OWN_ARRAY:
        surveyed = GivenLayout.from_imported(table.surveyed_layout(), request.name)
        found.change({"geometry": "given", "layout": surveyed})
        fitting.adapt_to_new_layout(found)
    fitting.take_array_choice(found, len(table))
    try:
        make_calibration(found.plan.after, fitting.lay_out(found))
    except NullsectorError as error:
        raise _about_the_array(error) from None
    _leave_out_dead_channels(found)
    fitting.finish(found, progress)
    found.warnings += (
        "From now on δ and the other errors stand for what the measurement left unknown: set them "
        "to its accuracy.",
    )


def states(found: Preview, progress: Progress) -> None:
    reader = partial(reading.given_states, _STATES[found.kind])
    given = read_one(found, reader, found.request.among(reading.STATES_CHOICES))
    found.given = given
    found.change({found.kind: given})
    if given.table.labels is not None:
        fitting.take_array_choice(found, len(given.table.labels))
    try:
        make_states(found.plan.after, found.kind)
    except NullsectorError as error:
        raise _about_the_array(error) from None
    fitting.finish(found, progress)


def _leave_out_dead_channels(found: Preview) -> None:
    """Raises any other refusal that only another array would settle."""
    try:
        make_design(found.plan.after)
    except InputError as error:
        if "dead" in error.suggestion:
            found.change({"dead": error.suggestion["dead"]}, "The calibration shows no signal.")
        elif "layout" in error.arguments:
            raise


def _about_the_array(error: NullsectorError) -> NullsectorError:
    """A refusal that names no other way out is settled by another array."""
    return error if error.arguments else InputError(str(error), arguments=["layout"])
