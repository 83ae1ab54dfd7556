"""Which column of an element pattern's table holds what."""

import re
from collections.abc import Sequence

from nullsector.files._tables.choices import (
    IGNORE,
    ColumnChoice,
    checked_sign,
    chosen_columns,
    column_question,
    free_columns,
    refuse_unsettled,
    varies,
    with_meaning,
)
from nullsector.files._tables.labels import Label, Variation, folded, label
from nullsector.files._tables.numerals import is_numeric, rough_values
from nullsector.files._tables.table import Table, as_text, listed
from nullsector.files._tables.vocabulary import ANGLE_UNITS, ELEMENT_WORDS, OTHER_QUANTITY, SCALES

PATTERN_ROLES = ("angle", "magnitude", "phase", "real", "imag", "field", "element", "loss")
_VALUE_ROLES = ("magnitude", "loss", "phase", "real", "imag", "field")
_CHOOSE = "choose the columns, such as angle=1,magnitude=2,phase=3, or head them so"
_ANGLE_WORDS = {
    "sine": {"u", "sin", "sine", "sintheta", "sinθ"},
    "elevation": {"el", "elev", "elevation", "alt", "altitude"},
    "azimuth": {"az", "azi", "azim", "azimuth", "phi", "φ", "bearing", "pan", "turntable"},
    "theta": {"theta", "θ", "zenith", "za", "boresight", "broadside"},
    "angle": {"angle", "angles"},
}
_FROM_HORIZON = re.compile(r"horizon\b|grazing|depression|endfire|from.*axis|[(\[]elevation")
# Columns with these words are cuts, frequencies or polarisations of one element.
_NOT_ELEMENTS = {"plane", "cut", "phi", "az", "f", "freq", "hz", "khz", "mhz", "ghz", "pol", "co"}

Roles = dict[str, list[int]]


def angle_kind(header: str) -> str | None:
    """Which of the keys of _ANGLE_WORDS a header names, if any."""
    found = label(header)
    if found.meaning not in (None, "up", "angle") or found.unit in SCALES or found.number:
        return None
    if _FROM_HORIZON.search(folded(header)):
        return "elevation"
    return next((kind for kind, words in _ANGLE_WORDS.items() if words & {*found.words}), None)


def pattern_roles(table: Table, columns: ColumnChoice | None, magnitude_units: str | None) -> Roles:
    """The columns for each role. The role "cut" has those that tell several cuts apart."""
    chosen = chosen_columns(table, columns, PATTERN_ROLES, _VALUE_ROLES)
    found = {role: each for role, each in chosen.items() if each and role != IGNORE}
    free = free_columns(table, chosen)
    if "angle" not in chosen:
        found["angle"] = _angle_columns(table, free)
    if len(found.get("angle", [])) != 1:
        raise column_question(f"It is not clear which column holds the angle: {_CHOOSE}.")
    [angle] = found["angle"]
    free = [index for index in free if index != angle]
    repeats = len(set(table.column(angle))) < len(table.rows)
    if "element" not in chosen:
        found["element"] = [i for i in free if names_elements(label(table.headers[i]))][:1]
    found["cut"] = [i for i in free if _is_cut_variable(table, i, angle, repeats)]
    free = [i for i in free if i not in (*found.get("element", []), *found["cut"])]
    automatic = not found.keys() & {"magnitude", "loss", "real", "imag", "field"}
    if automatic:
        values = _value_roles(table, free, magnitude_units)
        found |= {role: each for role, each in values.items() if each and role not in chosen}
    if not found.keys() & {"magnitude", "loss", "real", "field"}:
        raise column_question(f"It is not clear which columns hold the pattern: {_CHOOSE}.")
    if automatic:
        used = {index for each in found.values() for index in each}
        # A magnitude and a phase beside a real and an imaginary part only repeat them.
        settled = ["magnitude", "gain", "phase"] if "imag" in found else []
        settled += ["phase"] * ("phase" in chosen)
        used |= {*with_meaning(table, free, *settled)}
        used |= {i for i in free if angle_kind(table.headers[i]) in ("sine", "elevation", "theta")}
        refuse_unsettled(table, [i for i in free if i not in used], columns, "phase")
    return {role: each for role, each in found.items() if each}


def _angle_columns(table: Table, free: list[int]) -> list[int]:
    swept = [i for i in free if varies(table, i)] or free
    for kinds in (("theta", "angle"), ("sine",), ("elevation", "azimuth")):
        if named := [i for i in swept if angle_kind(table.headers[i]) in kinds]:
            return named
    leads = 0 in free and (not any(table.headers) or label(table.headers[0]).unit in ANGLE_UNITS)
    return [0] if leads else []


def names_elements(found: Label) -> bool:
    named = found.meaning in ("id", "name") or (found.words and {*found.words} <= ELEMENT_WORDS)
    return bool(named) and not found.number and found.unit not in SCALES


def _is_cut_variable(table: Table, column: int, angle: int, repeats: bool) -> bool:
    """A report has its other variables first, and repeats the angles for each of their values."""
    header = table.headers[column]
    found = label(header)
    is_variable = angle_kind(header) or found.meaning == "frequency" or found.words == ("pol",)
    if not is_variable:
        is_variable = repeats and column < angle and header and found.meaning is None
    return bool(is_variable) and (repeats or not varies(table, column))


def _value_roles(table: Table, free: list[int], magnitude_units: str | None) -> Roles:
    if real := with_meaning(table, free, "real"):
        return {"real": real, "imag": with_meaning(table, free, "imag")}
    fields = with_meaning(table, free, "field")
    magnitudes = with_meaning(table, free, "magnitude", "gain")
    unnamed = [
        (i, label(table.headers[i])) for i in with_meaning(table, free, "id", "detail", None)
    ]
    numbered_angles = [i for i, found in unnamed if found.number and found.unit in ANGLE_UNITS]
    phases = with_meaning(table, free, "phase") or numbered_angles
    if not magnitudes and (losses := with_meaning(table, free, "loss")):
        return {
            "loss": [checked_sign(table, i, "loss", "magnitude") for i in losses],
            "phase": phases,
        }
    if not magnitudes and _is_complex(table, fields):
        return {"field": fields}
    others = [
        i
        for i in with_meaning(table, free, "field", "id", "detail", "east", None)
        if is_numeric(table, i)
        and i not in phases
        and not angle_kind(table.headers[i])
        and not OTHER_QUANTITY.search(folded(table.headers[i]))
    ]
    # Unnamed columns could be magnitudes and phases in turn, so only a single one is taken.
    plain = len(others) == 1 or others == fields or (magnitude_units and any(table.headers))
    scaled = [i for i in others if label(table.headers[i]).unit in SCALES]
    if not magnitudes and len(scaled) == 1 and _may_be_loss(table, scaled[0]):
        raise column_question(
            f"The decibels in {table.title(scaled[0])} rise from 0, so they may be a loss. Choose "
            f"the columns: loss={scaled[0] + 1} if so, or else magnitude={scaled[0] + 1}."
        )
    return {"magnitude": magnitudes or (others if plain else scaled), "phase": phases}


def _may_be_loss(table: Table, column: int) -> bool:
    in_decibels = label(table.headers[column]).unit == "dB"
    return in_decibels and varies(table, column) and rough_values(table, column).min() == 0


def _is_complex(table: Table, columns: list[int]) -> bool:
    cells = (cell for column in columns for cell in table.column(column))
    return any(as_text(cell).rstrip(")").endswith(("j", "i")) for cell in cells)


def side_by_side(table: Table, found: Roles, chosen: bool) -> dict[Variation, list[dict[str, int]]]:
    """For each variation in the headers, the columns of each element's pattern.

    Unless the user has `chosen` them, several columns must evidently be several elements.
    """
    variations: dict[Variation, Roles] = {}
    roles = [role for role in _VALUE_ROLES if role in found]
    for role in roles:
        for index in found[role]:
            key = label(table.headers[index]).variation
            variations.setdefault(key, {each: [] for each in roles})[role].append(index)
    return {key: _paired(table, each, chosen) for key, each in variations.items()}


def _paired(table: Table, found: Roles, chosen: bool) -> list[dict[str, int]]:
    columns = list(found.values())
    if any(len(each) != 1 for each in columns):
        columns = [[each[i] for i in element_order(_numbers(table, each))] for each in columns]
        numbers = [_numbers(table, each) for each in columns]
        headers = [table.headers[i] for i in columns[0]]
        if len(headers) > 1 and not chosen and not _are_elements(headers):
            raise column_question(
                f"Several columns could hold the pattern ({listed(headers, 4)}): choose the "
                f"columns, such as magnitude={columns[0][0] + 1}. For a pattern for each element, "
                f"number them, or give a range such as magnitude=2-{len(table.headers)}."
            )
        if any(each != numbers[0] for each in numbers):
            raise column_question(
                f"The {' and '.join(found)} columns do not pair up: give each element one of "
                "each, in the same order."
            )
    roles = ["weight" if role == "field" else role for role in found]
    return [dict(zip(roles, each, strict=True)) for each in zip(*columns, strict=True)]


def _numbers(table: Table, columns: list[int]) -> list[str | None]:
    return [label(table.headers[index]).number for index in columns]


def _are_elements(headers: list[str]) -> bool:
    labels = [label(header) for header in headers]
    numbers = [each.number or "" for each in labels]
    words = {word for each in labels for word in each.words}
    if len(set(headers)) == 1:
        return True
    if len({each.meaning for each in labels}) > 1 or words & _NOT_ELEMENTS:
        return False
    if not all(numbers):  # Names such as A, B and C.
        return all(each.meaning is None and each.unit is None for each in labels)
    are_angles = all(number.isdecimal() and int(number) % 15 == 0 for number in numbers)
    return len(set(numbers)) == len(numbers) and not are_angles


def element_order(numbers: Sequence[str | None]) -> list[int]:
    """The order of patterns: by number if they count from 0 or 1, and otherwise the file's."""
    order = list(range(len(numbers)))
    values = [int(each) for each in numbers if each and each.isdecimal() and len(each) < 9]
    if sorted(values) in (order, [place + 1 for place in order]):
        return sorted(order, key=values.__getitem__)
    return order
