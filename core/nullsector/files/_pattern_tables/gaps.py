"""The rows of a measured pattern in which a reading is missing."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from nullsector.exceptions import InputError
from nullsector.files._tables.choices import is_blank
from nullsector.files._tables.table import Table, as_text, listed, quoted


def without_gaps(
    table: Table, used: Collection[int], direction: Sequence[int], *, skip: bool
) -> Table:
    """The table less the rows that lack a value in a `used` column. Unless `skip`, it asks first.

    The columns `direction` tell one angle of one cut from another. All elements need the same
    angles, so a gap in one element's row takes the others' rows at that angle with it.
    """
    gaps = {
        row: blank[0]
        for row, cells in enumerate(table.rows)
        if (blank := [column for column in sorted(used) if is_blank(cells[column])])
    }
    if not gaps:
        return table
    keys = [tuple(as_text(cells[column]) for column in direction) for cells in table.rows]
    lost = {keys[row] for row in gaps}
    kept = [row for row, key in enumerate(keys) if key not in lost]
    first, column = next(iter(gaps.items()))
    cell = table.rows[first][column]
    gap = f"{table.place(first, column)} is empty" + (f" ({quoted(cell)})" if cell != "" else "")
    if len(kept) < 2:
        raise InputError(
            f"{gap}, and hardly a row is complete: fill in the gaps, or choose other columns.",
            arguments=["columns"],
        )
    skipped = [line for line, key in zip(table.lines, keys, strict=True) if key in lost]
    share = f"{len(skipped):,} of {len(keys):,}"
    if not skip:
        raise InputError(
            f"{gap}: fill it in, or skip the rows with gaps ({share}).",
            arguments=["skip_gaps"],
            suggestion={"skip_gaps": True},
        )
    note = (
        f"Rows with gaps were skipped ({share}), on {table.counted_in} {listed(skipped)}: the "
        "pattern there is interpolated, and not measured."
    )
    return replace(
        table,
        rows=tuple(table.rows[row] for row in kept),
        lines=tuple(table.lines[row] for row in kept),
        notes=(*table.notes, note),
    )
