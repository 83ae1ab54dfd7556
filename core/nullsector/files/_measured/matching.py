"""Rows that stand for elements: gathered into a grid, and matched to a layout."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

import numpy as np

from nullsector._common.arrays import Indices
from nullsector.exceptions import InputError
from nullsector.files._tables.labels import folded
from nullsector.files._tables.table import Table, listed, quoted
from nullsector.model.layout import Layout

_Key = TypeVar("_Key", bound=Hashable)
_NUMBERED = re.compile(r"(\D*?)[ _#]*([0-9]{1,9})(?:[.,]0*)?")


def row_grid(
    table: Table,
    keys: Sequence[_Key],
    labels: Sequence[str],
    describe: Callable[[_Key, str], str],
) -> tuple[list[_Key], list[str], Indices]:
    """The distinct keys and labels, and the row (keys, labels) that has each pair of them.

    A key is a frequency or a code. Each pair must come once, and `describe` names one that
    does not.
    """
    rows: dict[tuple[_Key, str], int] = {}
    for row, pair in enumerate(zip(keys, labels, strict=True)):
        if rows.setdefault(pair, row) != row:
            raise InputError(
                f"The table repeats {describe(*pair)}, on {table.counted_in} "
                f"{table.lines[rows[pair]]} and {table.counted_in} {table.lines[row]}: keep one."
            )
    distinct_keys = list(dict.fromkeys(keys))
    distinct_labels = list(dict.fromkeys(labels))
    for key in distinct_keys:
        for label in distinct_labels:
            if (key, label) not in rows:
                raise InputError(f"The table has no row for {describe(key, label)}: add it.")
    grid = [[rows[key, label] for label in distinct_labels] for key in distinct_keys]
    return distinct_keys, distinct_labels, np.array(grid, dtype=np.intp)


def element_order(
    labels: Sequence[str] | None, count: int, layout: Layout, *, if_missing: str = ""
) -> Indices:
    """Which of a file's `count` channels belongs to each element (N,).

    Labels are the layout's names, or numbers from 0 or 1 such as 3 and CH3. Channels that have no
    labels, or names that an unnamed layout cannot know, are in order. `if_missing` is advice that
    ends the refusal of a file with too few channels.
    """
    elements = None if labels is None else _elements(labels, layout)
    if count != len(layout):
        missing = ""
        if elements is not None and count < len(layout):
            names = layout.names or [str(index + 1) for index in range(len(layout))]
            absent = np.setdiff1d(np.arange(len(layout)), elements)
            missing = f" Nothing is given for element {listed([names[i] for i in absent])}."
        if if_missing and count < len(layout):
            missing += f" {if_missing}"
        raise InputError(
            f"The file has rows for {count:,} element{'s' * (count != 1)}, and the array has "
            f"{len(layout):,}: give one for each, or change the array.{missing}"
        )
    return np.arange(count) if elements is None else np.argsort(elements)


def _elements(labels: Sequence[str], layout: Layout) -> list[int] | None:
    """The index of the element that each label names."""
    elements = _by_name(labels, layout.names or ())
    if not any(index is not None for index in elements):
        elements = indices_by_number(labels)
    known = [index for index in elements if index is not None]
    if layout.names is None and 2 * len(known) < len(labels):
        return None
    if len(labels) > len(layout) and len(known) == len(labels):
        return known
    seen: dict[int, str] = {}
    for label, index in zip(labels, elements, strict=True):
        if index is None or index >= len(layout):
            offer = f"its elements are numbered 1 to {len(layout):,}"
            if layout.names is not None:
                offer = f"its elements are {listed([quoted(name) for name in layout.names])}"
            raise InputError(f"The array has no element {quoted(label)}: {offer}.")
        if seen.setdefault(index, label) != label:
            raise InputError(
                f"{quoted(seen[index])} and {quoted(label)} are the same element: keep one."
            )
    return known


def _by_name(labels: Sequence[str], names: Sequence[str]) -> list[int | None]:
    exact = {name: index for index, name in enumerate(names)}
    loose = {folded(name): index for index, name in enumerate(names)}
    return [exact.get(label, loose.get(folded(label))) for label in labels]


def indices_by_number(labels: Sequence[str]) -> list[int | None]:
    """The index of the element that each label numbers, as 3 or CH3, from 0 or from 1.

    Numbers count only behind the same word, so that A1 and B1 stay names.
    """
    matches = [_NUMBERED.fullmatch(folded(label)) for label in labels]
    if len({match[1] for match in matches if match}) != 1:
        return [None] * len(labels)
    first = min(1, *(int(match[2]) for match in matches if match))
    return [match and int(match[2]) - first for match in matches]
