"""Previews of one file: a layout, weights alone, an element's pattern in one cut, or a design."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from nullsector._common import limits
from nullsector._common.progress import Progress
from nullsector.exceptions import InputError, LimitError, NullsectorError
from nullsector.files.columns import Column
from nullsector.files.unknown_table import UnknownTable
from nullsector_app.analysis.importing import fitting, given_weights, reading
from nullsector_app.analysis.importing.plan import try_design
from nullsector_app.analysis.importing.reading import Choices
from nullsector_app.analysis.importing.request import Preview, Request
from nullsector_app.analysis.model import antennas
from nullsector_app.settings.design_file import check_design_size, read_design
from nullsector_app.settings.link import write_link

Read = TypeVar("Read")


def design(found: Preview, progress: Progress) -> None:
    request = found.request
    check_design_size(_size_of_one(request))
    found.study = read_design(request.files[0][1].read_bytes(), request.name)
    # Packs any imported data now, so that the server does not have to.
    write_link(found.study)
    stored = found.study.design
    found.change({key: getattr(stored, key) for key in stored.declarations()})
    try:
        try_design(found.plan.after, progress)
    except NullsectorError as error:
        found.warnings += (f"It opens whole, but cannot be solved as it is. {error}",)


def layout(found: Preview, progress: Progress) -> None:
    request = found.request
    _ask_for_purpose(found)
    given = read_one(found, reading.given_layout, request.among(reading.LAYOUT_CHOICES))
    found.given = given
    found.change({"geometry": "given", "layout": given})
    fitting.take_typed(found)
    if not request.choices.get("frequency"):
        found.change(antennas.frequency_change(given.frequency), "The file states it.")
    fitting.lay_out(found)
    fitting.adapt_to_new_layout(found)
    if given.weights is None:
        fitting.finish(found, progress)
    else:
        _finish_with_weights(found, progress, use=weights_choice(found) == "use")
    fitting.ask_for_delta(found)
    settings = found.plan.after
    if given.units != "wavelengths" and "frequency" not in found.plan.changes:
        found.warnings += (
            f"The file states no frequency, so it is scaled by the present {settings.frequency}.",
        )
    found.warnings += (*reading.frequency_warnings(settings), *reading.line_warnings(settings))


def weights_choice(found: Preview) -> str:
    """Unless the user says, a layout's weights are used if the present design uses a file's."""
    usual = "use" if given_weights.uses_file_weights(found.plan.before) else "leave"
    return found.request.choices.get("weights") or usual


def weights(found: Preview, progress: Progress) -> None:
    _ask_for_purpose(found)
    read = read_one(found, reading.weights_alone, found.request.among(reading.WEIGHTS_CHOICES))
    found.weights = read
    fitting.take_typed(found)
    fitting.take_array_choice(found, len(read))
    settings = found.plan.after
    found.given = given_weights.layout_with_weights(settings, read, found.request.name)
    reason = None if settings.layout else "Weights belong to these positions, which now stay fixed."
    found.change({"geometry": "given", "layout": found.given}, reason)
    _finish_with_weights(found, progress, use=True)
    fitting.ask_for_delta(found)


def _finish_with_weights(found: Preview, progress: Progress, *, use: bool) -> None:
    array_alone = found.plan
    if not use:
        fitting.stop_using_weights(found, "The file's weights are left out.")
    elif found.plan.before.method != given_weights.AS_THEY_ARE["method"]:
        changes = given_weights.start_from_weights(found.plan.before)
        found.change(changes, "The design starts from the file's weights.")
    fitting.finish(found, progress)
    fitting.offer_as_they_are(found, array_alone, progress)


def pattern(found: Preview, progress: Progress) -> None:
    given = read_one(found, reading.given_pattern, found.request.among(reading.PATTERN_CHOICES))
    found.given = given
    phase = found.request.choices.get("pattern_phase") or "auto"
    found.change({"element": "given", "element_table": given, "pattern_phase": phase})
    if given.count > 1:
        fitting.take_array_choice(found, given.count)
        array = fitting.lay_out(found)
        if given.count != len(array):
            raise InputError(
                f"The table has {given.count:,} patterns, and the array {len(array):,} elements: "
                "import the layout first or choose an array, or give one pattern for all.",
                arguments=["layout"],
            )
        found.notes = antennas.referred_table(found.plan.after, array)[0].notes
    fitting.finish(found, progress)


def _ask_for_purpose(found: Preview) -> None:
    """Weights and a calibration can have the same header, and only the user knows which it is."""
    _load(found)
    if found.table is None or found.request.choices.get("purpose"):
        return
    if found.table.may_be_a_calibration:
        raise InputError(
            "These gains and phases may be weights to apply, or the calibration of one unit: say "
            "which.",
            arguments=["purpose"],
        )


def _size_of_one(request: Request) -> int:
    if len(request.files) > 1:
        raise InputError("Only far fields and their S-matrix come together: choose one file.")
    return request.files[0][1].stat().st_size


def _load(found: Preview) -> bytes:
    """The file's content. Its cells go to the preview, whatever they turn out to mean."""
    request = found.request
    if (size := _size_of_one(request)) > limits.MAX_FILE_BYTES:
        raise LimitError(
            f"{request.name} has {size / 1e6:.1f} MB, and for a table the limit is "
            f"{limits.MAX_FILE_BYTES / 1e6:g} MB: save the table in a file of its own."
        )
    data = request.files[0][1].read_bytes()
    if found.table is None:
        options = reading.reader_options(request.among(reading.TABLE_CHOICES))
        found.table = UnknownTable.read(data, request.name, **options)
    return data


def read_one(
    found: Preview,
    reader: Callable[[bytes, str, Choices], tuple[Read, tuple[Column, ...]]],
    choices: Choices,
) -> Read:
    request = found.request
    data = _load(found)
    try:
        read, found.columns = reader(data, request.name, choices)
    except NullsectorError as error:
        if roles := error.suggestion.get("columns"):
            # The suggestion adds to the roles chosen so far, and shows those of the other columns.
            roles = ",".join(filter(None, (choices.get("columns"), str(roles))))
            error.suggestion["columns"] = roles
            with suppress(NullsectorError):
                found.columns = reader(data, request.name, {**choices, "columns": roles})[1]
        raise
    return read
