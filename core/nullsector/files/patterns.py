"""Reading tables of element patterns against the angle from broadside."""

from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_letters

import numpy as np

from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector.exceptions import InputError
from nullsector.files._pattern_tables import cuts
from nullsector.files._pattern_tables.angle_origins import from_broadside
from nullsector.files._pattern_tables.gaps import without_gaps
from nullsector.files._pattern_tables.roles import (
    PATTERN_ROLES,
    angle_kind,
    element_order,
    pattern_roles,
    side_by_side,
)
from nullsector.files._tables.choices import ColumnChoice, chosen_columns
from nullsector.files._tables.labels import Variation
from nullsector.files._tables.magnitudes import complex_values
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.quantities import degrees
from nullsector.files._tables.table import Table, as_text, listed, quoted
from nullsector.files.columns import describe_columns
from nullsector.files.disk import Source, load
from nullsector.files.element_table import ElementTable
from nullsector.files.far_fields import is_far_field_table
from nullsector.files.reading import far_field_refusal, naming, table_from

__all__ = ["PATTERN_ROLES", "ElementTable", "read_element_table"]

_Patterns = list[dict[str, int]]
"""For each element, the column of each role."""


def read_element_table(
    source: Source,
    *,
    name: str | None = None,
    columns: ColumnChoice | None = None,
    angle_units: str | None = None,
    phase_units: str | None = None,
    magnitude_units: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
    angle_from: str | None = None,
    cut: str | None = None,
    skip_gaps: bool = False,
) -> ElementTable:
    r"""Read an element pattern against the angle, or one for each element.

    Several patterns stand side by side (mag1, phase1, mag2, ...), or one below another with an
    element column. Gains and directivities are powers. HFSS's report headers are understood.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz or mat. The content decides the format.
    name : str, optional
        What messages call the file.
    columns : str or mapping, optional
        Headers or numbers from 1 for the roles angle, magnitude, loss, phase, real, imag, field,
        element and ignore, such as ``"angle=1,magnitude=2-5"``.
    angle_units, phase_units : {"degrees", "radians"}, optional
        For a column that does not state its unit.
    magnitude_units : {"linear", "dB", "power"}, optional
        For a column that does not state its unit.
    delimiter, decimal, encoding, sheet, transpose : optional
        As for `read_layout`.
    angle_from : {"broadside", "horizon"}, optional
        Where the angle is zero. From the horizon, θ is 90° less the angle.
    cut : str, optional
        One of several cuts or frequencies, such as ``"Phi=0,Freq=10GHz"``.
    skip_gaps : bool
        Whether to leave out the angles at which a reading is empty or NaN. Otherwise it asks.

    Returns
    -------
    ElementTable

    Raises
    ------
    InputError
        If the file is faulty or leaves a question open. Its ``arguments`` would settle it.

    Examples
    --------
    >>> import nullsector as ns
    >>> table = ns.files.read_element_table(b"theta (deg),gain (dB)\n0,0\n-60,-20\n60,-20\n")
    >>> table.angles.tolist(), abs(table.values).round(3).tolist()
    ([-60.0, 0.0, 60.0], [0.1, 1.0, 0.1])
    """
    if angle_from not in (None, *cuts.ANGLE_ORIGINS):
        raise InputError(
            f"Angles start at broadside or horizon, not {angle_from!r}.", arguments=["angle_from"]
        )
    with naming(source, name):
        data = load(source)
        table = table_from(data, delimiter, decimal, encoding, sheet, transpose)
        if table.solver:
            raise far_field_refusal(table.solver)
        with _pointing_to_far_fields(data, has_choices=bool(columns or cut)):
            found = pattern_roles(table, columns, magnitude_units)
            chosen = chosen_columns(table, columns, PATTERN_ROLES, PATTERN_ROLES)
            series = side_by_side(table, found, any(len(chosen.get(r, ())) > 1 for r in found))
            variables = found.pop("cut", [])
            near, far = cuts.choose_cut(_offered(table, series, variables), cut)
        [angle] = found["angle"]
        element = found.get("element", [])
        patterns = _offered(table, series, variables)[near][0]
        used = {angle, *element, *(i for roles in patterns for i in roles.values())}
        numeric = sorted(used - {*element})
        table = without_gaps(table, numeric, [angle, *variables], skip=skip_gaps)
        offered = _offered(table, series, variables)
        roles = {role: [i for i in each if i in used] for role, each in found.items()}
        notes = list(table.notes)
        described = describe_columns(table, roles, notes)
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)
        every_angle = _angles(reader, angle, angle_units, notes)

        def read(key: Variation) -> tuple[Floats, Complexes]:
            if key not in offered:
                raise InputError(f"Every row of the cut {cuts.describe(key)} has a gap.")
            patterns, rows = offered[key]
            orders = _rows_by_element(table, rows, every_angle, angle, element, notes)
            if len(orders) > 1 < len(patterns):
                raise InputError("Patterns stand side by side and one below another: use one way.")
            fields = (
                complex_values(reader, p, phase_units, magnitude_units, notes) for p in patterns
            )
            values = [field[order] for field in fields if field is not None for order in orders]
            return every_angle[orders[0]], np.column_stack(values)

        angles, values = read(near)
        if near:
            notes.append(f"The cut {cuts.describe(near)} was read, as the plane of the x axis.")
        if far and angles[0] >= 0 and angles[-1] <= 180:
            angles, values = cuts.join_halves(angles, values, *read(far))
            notes.append(f"The cut {cuts.describe(far)} gave the negative angles.")
        theta_deg = cuts.fixed_theta(near)
        angles, values = from_broadside(
            table, angle, angles, values, origin=angle_from, theta_deg=theta_deg, notes=notes
        )
        values = values[:, 0] if values.shape[1] == 1 else values
        notes = list(dict.fromkeys(notes))
        return ElementTable(read_only(angles), read_only(values.copy()), tuple(notes), described)


@contextmanager
def _pointing_to_far_fields(data: bytes, has_choices: bool) -> Iterator[None]:
    """A question about a table over both θ and φ also says where all of it can be read."""
    try:
        yield
    except InputError as error:
        if has_choices or not is_far_field_table(data):
            raise
        way_out = "To use the whole table over θ and φ, import it as far-field patterns."
        pointed = error.reworded(f"{error} {way_out}")
        pointed.suggestion = error.suggestion or {"reader": "patterns"}
        raise pointed from None


def _offered(
    table: Table, series: dict[Variation, _Patterns], variables: list[int]
) -> dict[Variation, tuple[_Patterns, list[int]]]:
    """The columns and the rows of each cut, whether the headers or some columns name it."""
    groups = cuts.rows_by_cut(table, variables)
    return {
        (*in_headers, *in_rows): (patterns, rows)
        for in_headers, patterns in series.items()
        for in_rows, rows in groups.items()
    }


def _angles(reader: NumberReader, column: int, units: str | None, notes: list[str]) -> Floats:
    header = reader.table.headers[column]
    is_sine = angle_kind(header) == "sine" or header.lower().startswith("sin(")
    if not is_sine or units is not None:
        return degrees(reader, column, units, notes, "angle_units")
    sines = reader.real(column)[0]
    if (outside := np.flatnonzero(np.abs(sines) > 1)).size:
        place = reader.table.place(int(outside[0]), column)
        raise InputError(f"{place}: u = sin θ lies between -1 and 1. Delete the row.")
    notes.append(f"The column {header} was read as sin θ.")
    return np.asarray(np.degrees(np.arcsin(sines)))


def _rows_by_element(
    table: Table, rows: list[int], angles: Floats, angle: int, element: list[int], notes: list[str]
) -> list[list[int]]:
    """Each element's share of `rows`, by rising angle."""
    groups: dict[str, list[int]] = {}
    for row in rows:
        groups.setdefault(as_text(table.rows[row][element[0]]) if element else "", []).append(row)
    if len(groups) == len(rows):  # The column only numbers the rows.
        groups = {"": rows}
    keys = list(groups)
    keys = [
        keys[place] for place in element_order([key.lstrip(ascii_letters + " _") for key in keys])
    ]
    ordered = [sorted(groups[key], key=angles.__getitem__) for key in keys]
    for key, own in zip(keys, ordered, strict=True):
        if len(own) < 2:
            raise InputError(f"{table.place(own[0], angle)}: a pattern needs two angles or more.")
        if (repeats := np.flatnonzero(np.diff(angles[own]) == 0)).size:
            raise InputError(
                f"{table.place(own[repeats[0] + 1], angle)}: this angle came before. Keep one "
                "cut at one frequency, or add an element column."
            )
        if not np.array_equal(angles[own], angles[ordered[0]]):
            raise InputError(
                f"Element {quoted(key)} has other angles than the first: use the same for all."
            )
    if len(keys) > 1:
        notes.append(f"The patterns go to the elements in this order: {listed(keys)}.")
    return ordered
