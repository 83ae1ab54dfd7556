"""Columns as complex amplitudes, from fields, powers, decibels or losses."""

import re
from collections.abc import Mapping

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.choices import column_question
from nullsector.files._tables.labels import find_unit, folded, label
from nullsector.files._tables.numerals import NumberReader, numeral
from nullsector.files._tables.quantities import degrees
from nullsector.files._tables.table import Table, quoted
from nullsector.files._tables.vocabulary import LOSS, POWER, SCALES, Scale

MAGNITUDE_UNITS = ("linear", "dB", "power")
_OPTION = ("magnitude_units",)
_AMPLITUDE_MEANINGS = ("magnitude", "weight", "field", "id")
_LOUDEST_DB = 1000
_FORMS = ({"real", "imag"}, {"magnitude", "loss", "phase"}, {"weight"})


def complex_values(
    reader: NumberReader,
    roles: Mapping[str, int],
    phase_units: str | None,
    magnitude_units: str | None,
    notes: list[str],
) -> Complexes | None:
    """Real and imaginary parts, magnitude and phase, or whole values; None if there are none."""
    forms = sum(bool(roles.keys() & form) for form in _FORMS)
    if forms > 1:
        raise column_question("Choose real and imaginary parts, or magnitude and phase, not both.")
    if "weight" in roles and (magnitude_units or _has_scale(reader.table, roles["weight"])):
        roles = {"magnitude": roles["weight"]}
    for role, units in (("phase", phase_units), ("magnitude", magnitude_units)):
        if units is not None and role not in roles and (role == "phase" or "loss" not in roles):
            raise InputError(
                f"No {role} column is in use: choose one, or leave the {role} units out.",
                arguments=["columns", f"{role}_units"],
            )
    if "weight" in roles:
        unit = label(reader.table.headers[roles["weight"]]).unit
        return reader.complex(roles["weight"]) * SCALES.get(unit or "", Scale()).factor
    if "imag" in roles and "real" not in roles:
        raise column_question("There is an imaginary part but no real part: choose its column too.")
    if "real" in roles:
        imag = _part(reader, roles["imag"]) if "imag" in roles else 0.0
        return np.asarray(_part(reader, roles["real"]) + 1j * imag, dtype=np.complex128)
    if not forms:
        return None
    values = np.ones(len(reader.table.rows), dtype=np.complex128)
    for role in ("magnitude", "loss"):
        if role in roles:
            values *= _amplitudes(reader, roles[role], role, magnitude_units, notes)
    if "phase" in roles:
        values *= np.exp(1j * np.radians(degrees(reader, roles["phase"], phase_units, notes)))
    return values


def _has_scale(table: Table, column: int) -> bool:
    """Whether a column's unit makes it a magnitude, which cannot be complex."""
    cells = filter(None, map(numeral, table.column(column)))
    units = {label(table.headers[column]).unit, *(cell.unit for cell in cells)}
    return any(not _is_field(SCALES[unit]) for unit in units if unit in SCALES)


def _is_field(scale: Scale) -> bool:
    return scale.decade_db is None and scale.exponent in (None, 1)


def _part(reader: NumberReader, column: int) -> Floats:
    """A real or an imaginary part. A report may give one in V and the other in mV."""
    table = reader.table
    values, units = reader.with_units(column)
    stated = label(table.headers[column]).unit
    scales = {unit: SCALES.get(unit or stated or "linear") for unit in set(units)}
    if not all(scale and _is_field(scale) for scale in scales.values()):
        raise column_question(
            f"A real or imaginary part must be linear, and {table.title(column)} is not: choose "
            "it as the magnitude, or correct its unit."
        )
    factors = {unit: scale.factor for unit, scale in scales.items() if scale}
    return np.asarray(values * [factors[unit] for unit in units])


def _amplitudes(
    reader: NumberReader, column: int, role: str, given: str | None, notes: list[str]
) -> Floats:
    table = reader.table
    meaning = label(table.headers[column]).meaning
    title = table.title(column)
    stated = SCALES.get(label(table.headers[column]).unit or _option(given) or "", Scale())
    values, units = reader.with_units(column, in_decibels=stated.decade_db is not None)
    is_loss = "loss" in (role, meaning)
    usual = _usual_unit(table, column, values, units, _option(given))
    if is_loss and SCALES[usual].decade_db is None:
        raise column_question(
            f"A loss such as {title} is read only in dB: convert it, or choose another column."
        )
    if is_loss and role == "magnitude" and values.max() <= 0:
        is_loss = False  # The user has said that these are gains already.
    amplitudes = np.empty(len(values))
    for unit in set(units):
        rows = np.flatnonzero([each == unit for each in units])
        factor, exponent, decade_db = SCALES[unit or usual]
        exponent = exponent or (0.5 if meaning == "gain" else 1)
        part = -values[rows] if is_loss else values[rows]
        bad = part > _LOUDEST_DB if decade_db else (part < 0) & (exponent != 1)
        if bad.any():
            place = table.place(int(rows[bad.argmax()]), column)
            cause = "is out of range" if decade_db else "is a negative power"
            raise InputError(f"{place} {cause}: correct it, or its unit.")
        if decade_db:
            amplitudes[rows] = factor * 10 ** (np.maximum(part, -_LOUDEST_DB) / decade_db)
        else:
            amplitudes[rows] = (factor * part) ** exponent
    if is_loss:
        _note(notes, "A loss in dB was read as a gain of the opposite sign.")
    elif SCALES[usual].decade_db is None and exponent != 1:
        _note(notes, "The magnitudes are powers, so the amplitudes are their square roots.")
    return amplitudes


def _note(notes: list[str], note: str) -> None:
    if note not in notes:
        notes.append(note)


def _option(given: str | None) -> str | None:
    if given is None:
        return None
    unit = "power" if folded(str(given)) == "power" else find_unit(str(given))
    if unit not in SCALES:
        raise InputError(
            f"{given!r} is not a unit for this column: use {', '.join(MAGNITUDE_UNITS)}.",
            arguments=_OPTION,
        )
    return unit


def _usual_unit(
    table: Table, column: int, values: Floats, units: list[str | None], given: str | None
) -> str:
    """The unit of the cells that have none of their own, once all the units are seen to agree."""
    found = label(table.headers[column])
    title = table.title(column)
    stated = [unit for unit in dict.fromkeys([found.unit, *units]) if unit]
    odd = [unit for unit in stated if unit not in SCALES]
    if odd or (found.odd_unit and not stated and not given):
        raise InputError(
            f"The unit {quoted(odd[0] if odd else found.odd_unit or '')} of {title} does not "
            f"fit: use {', '.join(MAGNITUDE_UNITS)}.",
            arguments=["columns"] if odd else _OPTION,
        )
    if not stated:
        return given or _unstated_unit(table, column, values)
    # Powers convert into one another, and so do voltages. A bare number among them does not.
    kinds = {"W" if "W" in unit or unit == "dBm" else unit[-1] for unit in stated}
    if len(kinds) > 1 or (len(stated) > 1 and not found.unit and None in units):
        raise InputError(f"The cells of {title} differ in unit, or from its header: use one unit.")
    if given and (SCALES[given].decade_db is None) != (SCALES[stated[0]].decade_db is None):
        raise InputError(
            f"The file gives {title} in {stated[0]}, but {given} was asked for: leave the units "
            "out, or correct the file.",
            arguments=_OPTION,
        )
    if (
        stated in (["linear"], ["%"])
        and not given
        and found.meaning not in (*_AMPLITUDE_MEANINGS, "gain", "loss")
    ):
        raise InputError(
            f"The values in {title} may be amplitudes or powers: say linear or power.",
            arguments=_OPTION,
        )
    return given if given == "power" and stated[0] in ("linear", "%") else stated[0]


def _unstated_unit(table: Table, column: int, values: Floats) -> str:
    """Plain numbers are linear amplitudes, unless anything suggests otherwise."""
    header = table.headers[column]
    remarks = folded(" ".join(table.remarks[:100]))
    meaning = label(header).meaning
    numbered = [h for h in table.headers if label(h).meaning == meaning and label(h).number]
    if label(header).number == "2" and len(numbered) == 1:
        raise InputError(
            f"The 2 in {table.title(column)} may number an element or mean a square: say linear "
            "for amplitudes, power for their squares, or dB.",
            arguments=_OPTION,
        )
    hinted = re.search(r"\b(db[imw]?|watts?)\b", remarks) or (
        not header and (POWER.search(remarks) or LOSS.search(remarks))
    )
    unknown = header and meaning not in _AMPLITUDE_MEANINGS
    if hinted or unknown or values.min() < 0:
        power = "" if meaning in ("gain", "loss") else " If they are linear powers, say power."
        raise InputError(
            f"The values in {table.title(column)} may be linear or in dB: say which, or add "
            f"(linear) or (dB) to the header.{power}",
            arguments=_OPTION,
        )
    return "linear"
