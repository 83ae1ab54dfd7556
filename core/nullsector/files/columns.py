"""What the readers of tables share: each column's role, and columns of names and of weights."""

from collections.abc import Mapping
from dataclasses import dataclass

from nullsector._common.arrays import Complexes
from nullsector.exceptions import InputError
from nullsector.files._formats import cst, spreadsheet
from nullsector.files._tables.magnitudes import complex_values
from nullsector.files._tables.numerals import NumberReader
from nullsector.files._tables.table import Table, as_text, listed


@dataclass(frozen=True)
class Column:
    r"""A column of an imported table, and what it was read as.

    Attributes
    ----------
    number : int
        Its place, from 1.
    header : str
        Its header, or "" if it has none.
    role : str or None
        Such as "x" or "phase". None if it was not used.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.files.read_layout(b"East (m)\n0\n2.5").columns
    (Column(number=1, header='East (m)', role='x'),)
    """

    number: int
    header: str
    role: str | None


def describe_columns(
    table: Table, roles: Mapping[str, list[int]], notes: list[str]
) -> tuple[Column, ...]:
    """Each column with its role. The same is added to `notes` in words."""
    by_index = {index: role for role, indices in roles.items() for index in indices}
    taken = (f"{role} from {listed([*map(table.title, each)], 3)}" for role, each in roles.items())
    notes.append(f"Took {', '.join(taken)}.")
    unused = [i for i in range(len(table.headers)) if i not in by_index]
    if filled := [table.title(i) for i in unused if any(cell != "" for cell in table.column(i))]:
        notes.append(f"Not used: {listed(filled)}.")
    return tuple(Column(i + 1, header, by_index.get(i)) for i, header in enumerate(table.headers))


def weights_from(
    reader: NumberReader,
    roles: dict[str, int],
    phase_units: str | None,
    magnitude_units: str | None,
    notes: list[str],
) -> Complexes | None:
    if "phase" in roles and reader.table.headers == cst.HEADERS:
        phase_units = phase_units or "degrees"
    weights = complex_values(reader, roles, phase_units, magnitude_units, notes)
    if weights is None:
        return None
    if not weights.any():
        raise InputError(
            "The weights are all zero: correct them, or choose weight=none.", arguments=["columns"]
        )
    if reader.table.matlab and "weight" in roles and weights.imag.any():
        notes.append("The weights were conjugated, since MATLAB responds with w′v.")
        return weights.conj()
    return weights


def names_from(table: Table, column: int | None, notes: list[str]) -> tuple[str, ...] | None:
    if column is None:
        return None
    names = [as_text(cell) for cell in table.column(column)]
    if table.delimiter:
        names = list(map(spreadsheet.unguarded, names))
    if blank := [line for line, name in zip(table.lines, names, strict=True) if not name]:
        notes.append(f"Elements with no name ({table.counted_in} {listed(blank)}) were numbered.")
    return tuple(name or str(number) for number, name in enumerate(names, 1))
