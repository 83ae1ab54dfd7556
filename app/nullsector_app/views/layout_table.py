"""The layout that a search found, as a table for where there is no picture of it."""

from collections.abc import Iterator

from nullsector.plots.wording import prose
from nullsector_app.analysis.place import LayoutResult
from nullsector_app.views.display import Row, Table

# A longer list is of use only as a file.
_MOST_LISTED = 64


def layout_table(result: LayoutResult) -> Iterator[Table]:
    """The sites that thinning keeps, or else the new positions. Nothing for a large array."""
    found = result.placement
    if not result.changes or len(found.layout) > _MOST_LISTED:
        return
    if found.sites is not None:
        kept = Row(("Sites kept", ", ".join(str(site + 1) for site in found.sites)))
        yield Table("The new layout, with sites counted from 1", ("", "", ""), (kept,))
        return
    positions = found.layout.positions
    axes = [index for index in range(3) if positions[:, index].any()]
    rows = (
        Row((str(number), *(prose(f"{position[index]:.4f}") for index in axes)))
        for number, position in enumerate(positions, start=1)
    )
    header = ("Element", *("xyz"[index] for index in axes))
    yield Table("The new layout, in wavelengths", header, tuple(rows))
