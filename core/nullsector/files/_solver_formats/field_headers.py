"""What the headers of a table over θ and φ say: which angle, or which part of which component."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from nullsector.exceptions import InputError
from nullsector.files._pattern_tables.roles import names_elements
from nullsector.files._tables.labels import Label, folded, label
from nullsector.files._tables.numerals import numeral
from nullsector.files._tables.table import Table, listed, quoted
from nullsector.files._tables.vocabulary import POWER
from nullsector.units import parse_frequency

_ANGLE_NAMES = {"theta": "theta", "θ": "theta", "phi": "phi", "φ": "phi"}
_SPELLINGS = {
    "theta": "theta|θ|(?<=e)th|(?<=^e)t",
    "phi": "phi|φ|(?<=e)ph|(?<=^e)p",
    "l3x": "l3x",
    "l3y": "l3y",
    "rhcp": "rhcp|rhc|rcp",
    "lhcp": "lhcp|lhc|lcp",
    "cross": "cross(?:[-_ ]?pol(?:ar)?)?|x[-_ ]?pol|cx",
    "co": "co(?:[-_ ]?pol(?:ar)?)?",
    "total": "total|tot",
    "x": "(?<=e)x|(?<=e_)x",
    "y": "(?<=e)y|(?<=e_)y",
    "z": "(?<=e)z|(?<=e_)z",
}
# A component may follow the E of the field, or HFSS's rE. A plain "re" means the real part.
_FIELD_SYMBOL = r"(?:(?:rE|(?<=\()re|(?<![A-Za-z])[Ee]|(?<=^Re|^Im)E)[-_ ]?)?"
_COMPONENTS = {
    name: re.compile(rf"{_FIELD_SYMBOL}(?i:{spellings})(?![a-z])")
    for name, spellings in _SPELLINGS.items()
}
# HFSS names its gains so. Those that are not in dB are plain ratios.
_HFSS_RATIO = re.compile(r"(mag\()?((Realized)?Gain|Dir)(Total|Theta|Phi|[LR]HCP|L3[XY])\)? *")
# What a range calls the level that it received.
_RECEIVED = re.compile(r"^(level|signal|S21|S12|)[ _]*(?=[(\[]?dB[)\]]? *$)", re.IGNORECASE)
_BASES = (("theta", "phi"), ("l3x", "l3y"), ("rhcp", "lhcp"), ("co", "cross"), ("x", "y", "z"))
_ROLES = {"real": "real", "imag": "imag", "phase": "phase", "magnitude": "magnitude"}

Roles = tuple[tuple[str, int], ...]
"""The columns of one component, as pairs such as ("real", 2) and ("imag", 3)."""


@dataclass(frozen=True)
class Series:
    """The columns that hold one field, with what their headers say of it. Angles are in degrees."""

    components: tuple[str, ...]
    roles: tuple[Roles, ...]
    has_phase: bool
    port: str
    frequency: float | None
    theta: float | None
    phi: float | None

    @property
    def columns(self) -> list[int]:
        return [column for roles in self.roles for _, column in roles]


@dataclass(frozen=True)
class Columns:
    """The columns of a table by their purpose. `headers` are without the components' names."""

    theta: int | None
    phi: int | None
    frequency: int | None
    element: int | None
    series: list[Series]
    unused: list[int]
    headers: tuple[str, ...]


def angle_columns(headers: Sequence[str]) -> dict[str, int] | None:
    """The columns of θ and φ, or None unless each has a column or is named in the headers."""
    columns: dict[str, int] = {}
    in_headers = set()
    for index, header in enumerate(headers):
        found = label(header)
        words = [word for word in found.words if word != "angle"]
        if len(words) == 1 and words[0] in _ANGLE_NAMES and found.meaning in (None, "angle"):
            columns.setdefault(_ANGLE_NAMES[words[0]], index)
        in_headers |= {_ANGLE_NAMES.get(folded(name)) for name, _ in found.variation}
    return columns if columns and {"theta", "phi"} <= {*columns, *in_headers} else None


def sort_columns(table: Table) -> Columns:
    angles = angle_columns(table.headers)
    if angles is None:
        raise InputError("The table needs columns headed theta and phi.")
    headers = list(table.headers)
    frequency = None
    element = None
    # The column of each role, for each component of each field.
    fields: dict[Label, dict[str, dict[str, int]]] = {}
    for index, header in enumerate(table.headers):
        if index in angles.values():
            continue
        component, plain_header = _without_component(header)
        found = label(plain_header)
        if role := _role(found, table, index):
            headers[index] = plain_header
            field = Label(None, number=found.number, variation=found.variation)
            fields.setdefault(field, {}).setdefault(component, {}).setdefault(role, index)
        elif label(header).meaning == "frequency" or re.match(r"f\W+[kmg]?hz", folded(header)):
            frequency = index
        elif element is None and names_elements(label(header)):
            element = index
    _check_pairs(table, [roles for parts in fields.values() for roles in parts.values()])
    series = [each for field, parts in fields.items() if (each := _series(field, parts))]
    _check_series(series, list(fields), angles)
    used = {*angles.values(), frequency, element, *(i for each in series for i in each.columns)}
    unused = [index for index, header in enumerate(headers) if header and index not in used]
    return Columns(
        angles.get("theta"), angles.get("phi"), frequency, element, series, unused, tuple(headers)
    )


def _without_component(header: str) -> tuple[str, str]:
    """The component that a header names, and the header with the word pattern in its place."""
    quantity, dash, variables = header.partition(" - ")
    quantity = _RECEIVED.sub("magnitude ", quantity)
    if _HFSS_RATIO.fullmatch(quantity):
        quantity += " []"
    for name, spelling in _COMPONENTS.items():
        if found := spelling.search(quantity):
            word = " " if POWER.search(folded(quantity)) or "Dir" in quantity else " pattern "
            quantity = quantity[: found.start()] + word + quantity[found.end() :]
            return name, quantity.strip() + dash + variables
    return "total", quantity + dash + variables


def _role(found: Label, table: Table, column: int) -> str | None:
    """The role that `complex_values` knows a column by, if it holds a part of a field."""
    if found.meaning == "field":
        is_complex = any(numeral(row[column]) is None for row in table.rows[:10])
        return "weight" if is_complex else "magnitude"
    return "magnitude" if found.meaning == "gain" else _ROLES.get(found.meaning or "")


def _series(field: Label, parts: dict[str, dict[str, int]]) -> Series | None:
    """The fullest account of a field that its columns give."""
    phased = {name: roles for name, each in parts.items() if (roles := _with_phase(each))}
    magnitudes: dict[str, Roles] = {
        name: (("magnitude", each["magnitude"]),)
        for name, each in parts.items()
        if "magnitude" in each
    }
    whole: list[tuple[str, ...]] = [*_BASES, ("total",)]
    single: list[tuple[str, ...]] = [(name,) for basis in _BASES[:-1] for name in basis]
    # One component with its phase is used only if no column gives the rest of the power.
    choices = [(phased, whole), (magnitudes, whole[::-1]), (phased, single), (magnitudes, single)]
    for given, bases in choices:
        for basis in bases:
            if all(name in given for name in basis):
                variables = {_variable(name): value for name, value in field.variation}
                return Series(
                    components=basis,
                    roles=tuple(given[name] for name in basis),
                    has_phase=given is phased,
                    port=field.number or "",
                    frequency=parse_frequency(variables["freq"]) if "freq" in variables else None,
                    theta=_degrees(variables.get("theta")),
                    phi=_degrees(variables.get("phi")),
                )
    return None


def _with_phase(columns: dict[str, int]) -> Roles | None:
    for form in (("real", "imag"), ("magnitude", "phase"), ("weight",)):
        if all(role in columns for role in form):
            return tuple((role, columns[role]) for role in form)
    return None


def _variable(name: str) -> str:
    name = folded(name)
    return "freq" if name in ("f", "freq", "frequency") else _ANGLE_NAMES.get(name, name)


def _degrees(text: str | None) -> float | None:
    if text is None:
        return None
    found = numeral(text)
    if found is None or found.point is None or found.unit not in (None, "degrees"):
        raise InputError(f"{quoted(text)} in a header is not an angle in degrees: correct it.")
    return found.point


def _check_pairs(table: Table, components: list[dict[str, int]]) -> None:
    for roles in components:
        halves = [roles[role] for role in ("real", "imag") if role in roles]
        if len(halves) == 1 and "magnitude" not in roles:
            raise InputError(
                f"The field in {table.title(halves[0])} lacks its other half: export both the real "
                "and the imaginary part."
            )


def _check_series(series: list[Series], fields: list[Label], angles: dict[str, int]) -> None:
    if not series:
        raise InputError(
            "No column holds a field or a gain: head them such as re(rETheta), im(rETheta), "
            "re(rEPhi) and im(rEPhi), or gain (dB)."
        )
    variables = {(_variable(name), value) for field in fields for name, value in field.variation}
    names = [name for name, _ in variables if name not in ("freq", "theta", "phi")]
    if swept := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(
            f"The table holds several values of {listed(swept)}: export just one variation."
        )
    complete = len(series) == len(fields) and all(
        (each.components, each.has_phase) == (series[0].components, series[0].has_phase)
        and ("theta" in angles or each.theta is not None)
        and ("phi" in angles or each.phi is not None)
        for each in series
    )
    if not complete:
        raise InputError(
            "The columns do not give the same quantities for every cut, frequency and element: "
            "export the same for all."
        )
