"""Which column of a measured table holds what, and the values in those columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._formats.spreadsheet import unguarded
from nullsector.files._solver_data.frequencies import FREQUENCY_UNITS, HERTZ_PER
from nullsector.files._tables.choices import (
    ColumnChoice,
    checked_sign,
    chosen_columns,
    column_question,
    free_columns,
    refuse_unsettled,
    single_roles,
    varies,
)
from nullsector.files._tables.labels import folded, label
from nullsector.files._tables.magnitudes import complex_values
from nullsector.files._tables.numerals import NumberReader, is_numeric, numeral, rough_values
from nullsector.files._tables.table import Table, as_text, quoted

VALUE_ROLES = ("magnitude", "loss", "phase", "real", "imag", "weight")
OFFSETS = ("dx", "dy", "dz")


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


RESPONSE = _words("response|resp|measured|meas|s21|err|errors?|deviation|imbalance|mismatch")
CORRECTION = _words("corrections?|corr|compensation|trim")
_DEVIATION = _words("err|errors?|deviation|imbalance|mismatch|delta|offset")
_SAYS_NOTHING = _words("measured|meas|surveyed|survey|actual|cal|calibration")
_CODE = _words("codes?|state|setting|word|step|register|reg")
_CHANNEL = _words("channel|chan|ch|port|rx|tx")
_HERTZ = re.compile(r"(?<![a-z])([kmg]?hz)\W*$")
_FREQUENCY = re.compile(r"freq.*|f|f?[\W_]*[kmg]?hz\W*")
_CAMEL = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")
# A bare number this large is in hertz, and a smaller one could be in any unit.
_SURELY_HERTZ = 1e6


def plain_header(header: str) -> str:
    return folded(_CAMEL.sub(" ", header))


def measured_roles(
    table: Table, columns: ColumnChoice | None, roles: Sequence[str], notes: list[str]
) -> dict[str, int]:
    """The column for each of `roles`. It asks about any other that could change the answer."""
    chosen = chosen_columns(table, columns, roles)
    found = single_roles(chosen)
    free = free_columns(table, chosen)
    if not found and not any(table.headers):
        raise column_question(
            f"The table has no header: add one, or choose its columns from {', '.join(roles)}, "
            "such as magnitude=2,phase=3."
        )
    for index in free:
        if table.headers[index] and not any(cell != "" for cell in table.column(index)):
            notes.append(f"There is nothing in {table.title(index)}, so it was left out.")
    guesses = {index: likely_role(table, index, has_codes="code" in roles) for index in free}
    settled = set(chosen) | (set(VALUE_ROLES) if found.keys() & {"real", "weight"} else set())
    for role in roles:
        indices = [index for index in free if guesses[index] == role]
        if role == "name":
            indices = _best_names(table, indices)
        if role in settled or not indices:
            continue
        if len(indices) > 1:
            raise column_question(
                f"Both {table.title(indices[0])} and {table.title(indices[1])} could be {role}: "
                f"choose one, as {role}={indices[0] + 1}."
            )
        if role == "loss":
            checked_sign(table, indices[0], role, "magnitude")
        found[role] = indices[0]
    if found.keys() & {"magnitude", "loss", "phase"}:
        # Real and imaginary parts beside a magnitude and a phase only say the same again.
        repeats = ("magnitude", "loss", "phase") if "imag" in found else ("real", "weight")
        found = {role: i for role, i in found.items() if role not in repeats or role in chosen}
    refuse_unsettled(table, [i for i in free if guesses[i] not in roles], columns, "phase")
    return {role: found[role] for role in roles if role in found}


def likely_role(table: Table, column: int, *, has_codes: bool) -> str | None:
    """What a column's header says that it holds, in a table of states or in a calibration."""
    header = plain_header(table.headers[column])
    if not any(cell != "" for cell in table.column(column)):
        return None
    if has_codes and _CODE.search(header) and not label(header).unit:
        return "code"
    if label(header).meaning == "frequency" or _FREQUENCY.fullmatch(header):
        return "frequency"
    if offset := re.match(r"(?:d|δ|delta)[ _]?([xyz])(?![a-z])", header):
        return f"d{offset[1]}"
    is_deviation = bool(_DEVIATION.search(header))
    if has_codes and is_deviation:
        # A state's error is not its value.
        return None
    bare = _quantity(header)
    found = label(bare)
    if found.meaning in ("x", "y", "z"):
        return "d" * is_deviation + found.meaning
    if found.meaning in ("name", "id") or (found.meaning == "detail" and _CHANNEL.search(bare)):
        return "name" if not found.unit else None
    if not found.words and bare != header:
        # Such as "S21 (dB)" or "correction (deg)", where the unit tells the quantity.
        by_unit = {"dB": "magnitude", "degrees": "phase", "radians": "phase", None: "weight"}
        return by_unit.get(found.unit)
    if found.meaning is None and column == 0 and not is_numeric(table, column):
        return "name" if varies(table, column) else None
    if found.meaning == "angle":
        return "phase"
    return "magnitude" if found.meaning == "gain" else found.meaning


def _quantity(header: str) -> str:
    """A header without the words that say how its quantity was come by."""
    header = plain_header(header)
    for words in (_DEVIATION, _SAYS_NOTHING, RESPONSE, CORRECTION):
        header = words.sub(" ", header)
    return header.strip(" _|")


def _best_names(table: Table, indices: list[int]) -> list[int]:
    """Of several columns that label the rows, a name counts most and a bare index least."""

    def rank(index: int) -> int:
        found = label(table.headers[index])
        is_index = bool({"index", "idx", "no", "nr", "id"} & set(found.words))
        return 0 if found.meaning == "name" else 1 + is_index

    varying = [index for index in indices if varies(table, index)] or indices
    return [index for index in varying if rank(index) == min(map(rank, varying))]


def row_labels(table: Table, column: int | None) -> list[str] | None:
    """What each row calls its element."""
    if column is None:
        return None
    labels = [unguarded(as_text(cell)) for cell in table.column(column)]
    if "" in labels:
        raise InputError(f"{table.place(labels.index(''), column)} is empty: name the element.")
    return labels


def complex_gains(
    reader: NumberReader,
    roles: dict[str, int],
    phase_units: str | None,
    magnitude_units: str | None,
    notes: list[str],
) -> Complexes | None:
    """Each row's gain and phase as one number. A gain that is not in dB is an amplitude."""
    table = reader.table
    if (column := roles.get("magnitude")) is not None:
        header = table.headers[column]
        cell = numeral(table.rows[0][column])
        unit = label(header).unit or (cell and cell.unit) or magnitude_units
        if unit is None and (rough_values(table, column) < 0).any():
            unit = magnitude_units = "dB"
            notes.append(f"Some values in {table.title(column)} are negative, so they are in dB.")
        if unit is None or not unit.lower().startswith("db"):
            reader = _as_amplitudes(reader, column, unit, notes)
    return complex_values(reader, roles, phase_units, magnitude_units, notes)


def _as_amplitudes(
    reader: NumberReader, column: int, unit: str | None, notes: list[str]
) -> NumberReader:
    """A reader that takes a linear gain for a channel's, and not for an antenna's power gain."""
    table = reader.table
    if _DEVIATION.search(plain_header(table.headers[column])):
        raise InputError(
            f"A deviation such as {table.title(column)} is read only in dB: convert it, or say "
            "that it is in dB.",
            arguments=["magnitude_units"],
        )
    header = _quantity(table.headers[column])
    if unit not in (None, "power") and "power" not in header:
        header = header.replace("gain", "amplitude")
        notes.append(f"The values in {table.title(column)} were read as amplitudes.")
    headers = (*table.headers[:column], header, *table.headers[column + 1 :])
    return replace(reader, table=replace(table, headers=headers))


def hertz(reader: NumberReader, column: int, given: str | None) -> Floats:
    """A column of frequencies. Their unit is in the cells, in the header, or `given`."""
    table = reader.table
    if given is not None and folded(given) not in HERTZ_PER:
        raise InputError(
            f"{quoted(given)} is not a unit of frequency: use {', '.join(FREQUENCY_UNITS)}.",
            arguments=["frequency_units"],
        )

    def unit_of(text: str) -> str | None:
        return found[1] if (found := _HERTZ.search(folded(text))) else None

    usual = unit_of(table.headers[column])
    if usual and given and folded(given) != usual:
        raise InputError(
            f"The header of {table.title(column)} states another unit than {given}: leave the "
            "units out, or correct the file.",
            arguments=["frequency_units"],
        )
    cells = [as_text(cell) for cell in table.column(column)]
    units = [unit_of(cell) or usual or (given and folded(given)) for cell in cells]
    rows = [list(row) for row in table.rows]
    for row in rows:
        if isinstance(row[column], str):
            row[column] = re.sub(r"(?i) *[kmg]?hz$", "", str(row[column]))
    numbers = replace(table, rows=tuple(map(tuple, rows)))
    values = replace(reader, table=numbers).real(column)[0]
    if values.min() <= 0:
        raise InputError(f"{table.place(int(values.argmin()), column)} is not a frequency.")
    if not all(units) and values.min() < _SURELY_HERTZ:
        raise InputError(
            f"The frequencies in {table.title(column)} have no unit: say which, or add one such "
            "as (GHz) to the header.",
            arguments=["frequency_units"],
        )
    return np.asarray(values * [HERTZ_PER[unit or "hz"] for unit in units])
