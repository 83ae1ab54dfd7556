"""The calibration of one unit, from a table with a row for each element."""

from collections import Counter
from typing import Any

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._measured import columns as measured
from nullsector.files._measured.calibration_table import CalibrationTable
from nullsector.files._measured.matching import row_grid
from nullsector.files._solver_data.frequencies import format_hertz
from nullsector.files._tables.choices import ColumnChoice, column_question
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.quantities import lengths
from nullsector.files._tables.table import Table, quoted
from nullsector.files.columns import describe_columns
from nullsector.files.disk import Source, load
from nullsector.files.imported_layout import ImportedLayout
from nullsector.files.reading import naming, table_from
from nullsector.model.calibration import Calibration
from nullsector.model.layout import Layout
from nullsector.units import LENGTH_UNITS, SPEED_OF_LIGHT, length_unit

HOLDS = ("response", "correction")
_POSITIONS = ("x", "y", "z")
CALIBRATION_ROLES = ("name", "frequency", *_POSITIONS, *measured.OFFSETS, *measured.VALUE_ROLES)
# A correction this far below the largest one switches its channel off.
_OFF = 1e-12


def read_calibration(
    source: Source,
    layout: Layout,
    *,
    holds: str | None = None,
    frequency: str | float | None = None,
    speed: str | float = SPEED_OF_LIGHT,
    imported: ImportedLayout | None = None,
    name: str | None = None,
    **options: Any,
) -> Calibration:
    r"""Read what was measured on one unit: gains, phases and surveyed positions.

    The table has a row for each element, by name, by number or in order. With a column of
    frequencies it has one for each element at each frequency. Any of the gain, the phase, the
    positions x, y and z, or the offsets dx, dy and dz may be missing. A common gain of over 3 dB is
    taken out, and a survey whose origin is not the layout's is moved onto it.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz or mat.
    layout : Layout
        The array as it is drawn.
    holds : {"response", "correction"}, optional
        Whether the gains and phases are the channels' own, or their inverse. It is needed unless
        the header tells, with a word such as "measured" or "correction".
    frequency : str or float, optional
        The design's frequency, such as "10GHz". Positions in metres and tables of several
        frequencies need it.
    speed : str or float
        The wave speed in m/s, or "light" or "sound".
    imported : ImportedLayout, optional
        What `layout` was made from. The survey is then in the frame of that file.
    name : str, optional
        What messages call the file.
    **options : optional
        ``frequency_units`` for a column that states none, and the options of `read_layout` but for
        its ``frame``. The roles in ``columns`` are name, frequency, x, y, z, dx, dy, dz,
        magnitude, loss, phase, real, imag, weight and ignore.

    Returns
    -------
    Calibration

    Raises
    ------
    InputError
        If the file is faulty, leaves a question open, or does not fit the layout.

    Examples
    --------
    >>> import nullsector as ns
    >>> data = b"element,gain (dB),phase (deg)\n2,0,90\n1,0,0\n"
    >>> unit = ns.files.read_calibration(data, ns.periodic_line(2), holds="correction")
    >>> unit.response.round(9).imag.tolist()
    [0.0, -1.0]
    """
    with naming(source, name):
        table = calibration_table(load(source), holds=holds, **options)
        return table.to_calibration(layout, frequency, speed, imported)


def calibration_table(
    data: bytes,
    *,
    holds: str | None = None,
    columns: ColumnChoice | None = None,
    units: str | None = None,
    phase_units: str | None = None,
    magnitude_units: str | None = None,
    frequency_units: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
) -> CalibrationTable:
    """What the file holds, before it is matched to a layout."""
    if holds not in (None, *HOLDS):
        raise InputError(
            f"A calibration holds the {' or the '.join(HOLDS)}, not {quoted(str(holds))}.",
            arguments=["holds"],
        )
    table = table_from(data, delimiter, decimal, encoding, sheet, transpose)
    notes = list(table.notes)
    roles = measured.measured_roles(table, columns, CALIBRATION_ROLES, notes)
    if not roles.keys() - {"name", "frequency"}:
        raise column_question(
            "No column holds a gain, a phase or a position: head them as in gain (dB), phase (deg) "
            "and dx (mm), or choose them, such as magnitude=2,phase=3."
        )
    described = describe_columns(table, {role: [index] for role, index in roles.items()}, notes)
    numeric = [index for role, index in roles.items() if role != "name"]
    reader = number_reader(table, numeric, decimal_mark(decimal), notes)

    has_frequencies = "frequency" in roles
    hertz = np.zeros(len(table.rows))
    if has_frequencies:
        hertz = measured.hertz(reader, roles["frequency"], frequency_units)
    labels = measured.row_labels(table, roles.get("name"))
    frequencies, channels, rows = row_grid(
        table, hertz.tolist(), labels or _numbered(hertz.tolist()), _describe
    )
    rows = rows[np.argsort(frequencies)]

    response = measured.complex_gains(reader, roles, phase_units, magnitude_units, notes)
    if response is not None:
        response = _as_response(response, _meaning(table, roles, holds), notes)[rows]
    axes, are_offsets = _axes(roles)
    coordinates = None
    if axes:
        coordinates, units = _coordinates(reader, roles, axes, are_offsets, units, notes)
        coordinates = coordinates[rows]
        moved = np.ptp(coordinates, axis=0).any(axis=1)
        if moved.any():
            raise InputError(
                f"The position of element {quoted(channels[moved.argmax()])} differs from one "
                "frequency to another: give it the same one in every row."
            )
    return CalibrationTable(
        labels=tuple(channels) if labels else None,
        frequencies=np.sort(frequencies) if has_frequencies else None,
        response=response,
        coordinates=None if coordinates is None else coordinates[0],
        axes=axes,
        are_offsets=are_offsets,
        units=units if axes else None,
        columns=described,
        notes=tuple(notes),
    )


def _numbered(frequencies: list[float]) -> list[str]:
    """Labels for rows that have none: each frequency lists the elements in order."""
    counts: Counter[float] = Counter()
    labels = []
    for frequency in frequencies:
        counts[frequency] += 1
        labels.append(str(counts[frequency]))
    return labels


def _describe(frequency: float, label: str) -> str:
    return f"element {quoted(label)}" + (f" at {format_hertz(frequency)}" if frequency else "")


def _meaning(table: Table, roles: dict[str, int], holds: str | None) -> str:
    """Response or correction, from the headers of the values or from the user."""
    headers = [table.headers[roles[role]] for role in measured.VALUE_ROLES if role in roles]
    text = " ".join(map(measured.plain_header, headers))
    told = None
    if measured.CORRECTION.search(text):
        told = "correction"
    elif measured.RESPONSE.search(text):
        told = "response"
    if holds and told and holds != told:
        raise InputError(
            f"The header says that this is the {told}, but the {holds} was asked for: leave the "
            "choice out, or correct the header.",
            arguments=["holds"],
        )
    if (meaning := holds or told) is None:
        raise InputError(
            "The gains and phases may be each channel's measured response, or the correction that "
            "undoes it, and the wrong one doubles every error: say which.",
            arguments=["holds"],
        )
    return meaning


def _as_response(values: Complexes, meaning: str, notes: list[str]) -> Complexes:
    is_on = np.abs(values) > _OFF * np.abs(values).max()
    if not is_on.any():
        raise InputError("Every gain is zero: correct them, or their unit.")
    notes.append(f"The gains and phases were read as the {meaning}.")
    if meaning == "response":
        return values
    return np.asarray(np.divide(1, values, out=np.zeros_like(values), where=is_on))


def _axes(roles: dict[str, int]) -> tuple[str, bool]:
    """The axes that were surveyed, and whether the file has offsets along them."""
    positions = "".join(role for role in _POSITIONS if role in roles)
    offsets = "".join(role[1] for role in measured.OFFSETS if role in roles)
    if positions and offsets:
        only_offsets = ",".join(f"{axis}=none" for axis in positions)
        raise column_question(
            "The table has both positions and offsets, and the positions may be drawn or surveyed. "
            f"Choose the columns: {only_offsets} keeps the offsets alone.",
            only_offsets,
        )
    return offsets or positions, bool(offsets)


def _coordinates(
    reader: NumberReader,
    roles: dict[str, int],
    axes: str,
    are_offsets: bool,
    units: str | None,
    notes: list[str],
) -> tuple[Floats, str]:
    columns = {"xyz".index(axis): roles["d" * are_offsets + axis] for axis in axes}
    points, units = lengths(reader, columns, units and length_unit(units), notes)
    if units is None:
        raise InputError(
            f"The positions have no unit: give one of {', '.join(LENGTH_UNITS)}.",
            arguments=["units"],
        )
    return points[:, list(columns)], units
