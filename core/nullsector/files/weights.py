"""Weights from a file that has no positions, for an array that is known already."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from nullsector._common.arrays import Complexes, read_only
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files._layout_tables.normals import normal_columns
from nullsector.files._layout_tables.roles import VALUE_ROLES, name_column, named_weights
from nullsector.files._measured.matching import indices_by_number
from nullsector.files._tables.choices import (
    ColumnChoice,
    chosen_columns,
    column_question,
    free_columns,
    is_count,
    refuse_unsettled,
    single_roles,
)
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import decimal_mark, is_numeric, number_reader
from nullsector.files._tables.table import Table, quoted
from nullsector.files.columns import Column, describe_columns, names_from, weights_from
from nullsector.files.disk import Source, load
from nullsector.files.reading import naming, table_from

WEIGHT_ROLES = ("name", *VALUE_ROLES)
# What headers may mean. Weights are often given twice: as two parts, and in polar form.
_WEIGHTS = (*VALUE_ROLES, "gain")
_POSITIONS = ("x", "y", "z", "east", "north", "up", "down", "position", "geographic")
_LABELS = ("id", "name", "panel", "detail", "state", "aside")


@readable
@dataclass(frozen=True, eq=False)
class ImportedWeights:
    r"""What a file of weights holds. `for_elements` puts them in an array's order.

    Attributes
    ----------
    values : ndarray, shape (N,)
        The complex weights in the order of the file's rows, in this library's convention.
    names : tuple of str or None
        The name or the number that the file gives each element.
    columns : tuple of Column
        The file's columns and their roles.
    notes : tuple of str
        What the reader decided or skipped.

    Examples
    --------
    >>> import nullsector as ns
    >>> imported = ns.files.read_weights(b"name,magnitude\nB,2\nA,1\n")
    >>> imported.for_elements(["A", "B"]).real.tolist()
    [1.0, 2.0]
    """

    values: Complexes
    _: KW_ONLY
    names: tuple[str, ...] | None = None
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    def for_elements(self, elements: int | Sequence[str]) -> Complexes:
        """A weight for each element: by its name, or else by its number, or else row by row.

        Parameters
        ----------
        elements : int or sequence of str
            The array's count of elements, or their names in order.

        Returns
        -------
        ndarray, shape (N,)

        Raises
        ------
        InputError
            If the counts differ, or the file has only some of the array's names.
        """
        names = list(elements) if isinstance(elements, Sequence) else []
        count = len(elements) if isinstance(elements, Sequence) else elements
        if count != len(self):
            raise InputError(
                f"There are {len(self):,} weights, and the array has {count:,} elements: give one "
                "for each.",
                arguments=["layout"],
                suggestion={"elements": len(self)},
            )
        if self.names is None or list(self.names) == names:
            return self.values
        rows = {name: row for row, name in enumerate(self.names)}
        if sorted(names) == sorted(rows):
            return self.values[[rows[name] for name in names]]
        numbers = indices_by_number(self.names)
        numbered_rows = {number: row for row, number in enumerate(numbers)}
        if numbered_rows.keys() == set(range(count)):
            return self.values[[numbered_rows[index] for index in range(count)]]
        if rows.keys() & names:
            unmatched = next((name for name in names if name not in rows), None)
            fault = "Names are repeated" if unmatched is None else f"{quoted(unmatched)} has no row"
            raise column_question(
                f"{fault}, so the weights cannot be matched with the elements by name: correct "
                "the names, or take the rows in order with name=none.",
                "name=none",
            )
        return self.values


def read_weights(
    source: Source,
    *,
    name: str | None = None,
    columns: ColumnChoice | None = None,
    phase_units: str | None = None,
    magnitude_units: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
) -> ImportedWeights:
    r"""Read a complex weight for each element, with any names, from a file.

    The formats and the options are those of `read_layout`. Positions are not needed, and any that
    the file has are left out.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz or mat. The content decides the format.
    name : str, optional
        What messages call the file.
    columns : str or mapping, optional
        Headers or numbers from 1 for the roles name, real, imag, magnitude, loss, phase, weight
        and ignore, such as ``"magnitude=1,phase=2"``.
    phase_units : {"degrees", "radians"}, optional
        For a column that does not state its unit.
    magnitude_units : {"linear", "dB", "power"}, optional
        For a column that does not state its unit.
    delimiter, decimal, encoding, sheet, transpose : optional
        As for `read_layout`.

    Returns
    -------
    ImportedWeights

    Raises
    ------
    InputError
        If the file is faulty or leaves a question open. Its ``arguments`` would settle it.
    LimitError
        If the file is too large.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.files.read_weights(b"real,imag\n1,0\n0,2\n").values.tolist()
    [(1+0j), 2j]
    """
    with naming(source, name):
        table = table_from(load(source), delimiter, decimal, encoding, sheet, transpose)
        notes = list(table.notes)
        roles = _roles(table, columns)
        described = describe_columns(table, {role: [i] for role, i in roles.items()}, notes)
        numeric = [index for role, index in roles.items() if role != "name"]
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)
        values = weights_from(reader, roles, phase_units, magnitude_units, notes)
        assert values is not None
        names = names_from(table, roles.get("name"), notes)
        return ImportedWeights(
            read_only(values), names=names, columns=described, notes=tuple(notes)
        )


def holds_weights_alone(table: Table) -> bool:
    """Whether a table has weights, and no column that could be a coordinate or an angle."""
    numeric = _numeric_columns(table)
    if len(numeric) == 1 and any(isinstance(cell, complex) for cell in table.column(numeric[0])):
        return True
    meanings = {_meaning(table, index) for index in numeric if not _counts_rows(table, index)}
    return bool(meanings & {*_WEIGHTS}) and meanings <= {*_WEIGHTS, *_LABELS}


def _roles(table: Table, columns: ColumnChoice | None) -> dict[str, int]:
    """The column for each role. It asks about any other column that could change the weights."""
    chosen = chosen_columns(table, columns, WEIGHT_ROLES)
    roles = single_roles(chosen)

    def free() -> list[int]:
        return free_columns(table, chosen, roles.values())

    is_automatic = not chosen.keys() & VALUE_ROLES
    if is_automatic:
        roles |= named_weights(table, free())
        numeric = [index for index in _numeric_columns(table) if index in free()]
        if len(numeric) == 1 and not roles.keys() & VALUE_ROLES:
            roles["weight"] = numeric[0]
    if not roles.keys() & VALUE_ROLES:
        raise column_question(
            "It is not clear which columns hold the weights. Choose the columns, such as "
            "magnitude=1,phase=2 or real=1,imag=2."
        )
    if "name" not in chosen and (index := name_column(table, free())) is not None:
        roles["name"] = index
    if is_automatic:
        unknown = [i for i in free() if _meaning(table, i) not in (*_WEIGHTS, *_POSITIONS)]
        facing = normal_columns(table, unknown, set()).values()
        refuse_unsettled(table, [i for i in unknown if i not in facing], columns, "phase")
    return {role: roles[role] for role in WEIGHT_ROLES if role in roles}


def _numeric_columns(table: Table) -> list[int]:
    return [index for index in range(len(table.headers)) if is_numeric(table, index)]


def _meaning(table: Table, column: int) -> str | None:
    return label(table.headers[column]).meaning


def _counts_rows(table: Table, column: int) -> bool:
    """An index under a header such as n, k or #, or under none, as pandas writes it."""
    header = table.headers[column].strip()
    is_plain = len(header) < 2 and _meaning(table, column) in (None, "north")
    return is_plain and is_count(table, column)
