"""Evenly spaced elements: a line, and the rectangular and the triangular lattice."""

import math

import numpy as np

from nullsector._common import checks
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout


def periodic_line(elements: int, spacing: float = 0.5) -> Layout:
    """Evenly spaced elements along x.

    Parameters
    ----------
    elements : int
        How many elements.
    spacing : float
        The pitch, in wavelengths.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InputError
        If a count or the spacing is not positive.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.periodic_line(3).positions[:, 0].tolist()
    [-0.5, 0.0, 0.5]
    """
    count = checks.element_count(elements)
    pitch = checks.positive(spacing, "The spacing")
    if count > 1:
        checks.aperture(pitch * (count - 1))
    return Layout(pitch * (np.arange(count) - (count - 1) / 2))


def grid(
    elements: int,
    spacing: float = 0.5,
    *,
    columns: int | None = None,
    row_spacing: float | None = None,
    circular: bool = False,
) -> Layout:
    """A square or rectangular lattice, filled in rows along x from the lowest y.

    Parameters
    ----------
    elements : int
        How many elements, before any cut to a circle.
    spacing : float
        The pitch along a row, in wavelengths.
    columns : int, optional
        Elements in a row. By default it is the squarest full rectangle that is at most twice as
        wide as tall: 20 elements are 5 × 4. Where there is none, the last row of a square is short.
    row_spacing : float, optional
        The distance between the rows, in wavelengths. By default it is `spacing`.
    circular : bool
        Whether to keep only the elements inside the largest circle that the lattice's cells hold.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InputError
        If a count or a spacing is not positive, or a lattice to be cut has a short row.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.grid(3, 1.0).positions[:, :2].tolist()
    [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5]]
    >>> len(ns.grid(144, circular=True))
    112
    """
    return _lattice(elements, spacing, columns, row_spacing, circular=circular, is_staggered=False)


def triangular(
    elements: int,
    spacing: float = 0.5,
    *,
    columns: int | None = None,
    row_spacing: float | None = None,
    circular: bool = False,
) -> Layout:
    """A triangular lattice: rows along x, with every second one moved by half a pitch toward +x.

    Parameters
    ----------
    elements : int
        How many elements, before any cut to a circle.
    spacing : float
        The pitch along a row, in wavelengths.
    columns : int, optional
        Elements in a row. The default is that of `grid`.
    row_spacing : float, optional
        The distance between the rows, in wavelengths. The default, √3/2 of `spacing`, makes the
        triangles equilateral.
    circular : bool
        Whether to keep only the elements inside the largest circle that the lattice's cells hold.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InputError
        If a count or a spacing is not positive, or a lattice to be cut has a short row.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.triangular(4, 1.0).positions[:, :2].round(3).tolist()
    [[-0.75, -0.433], [0.25, -0.433], [-0.25, 0.433], [0.75, 0.433]]
    """
    return _lattice(elements, spacing, columns, row_spacing, circular=circular, is_staggered=True)


def _lattice(
    elements: int,
    spacing: float,
    columns: int | None,
    row_spacing: float | None,
    *,
    circular: bool,
    is_staggered: bool,
) -> Layout:
    count = checks.element_count(elements)
    pitch = checks.positive(spacing, "The spacing")
    if row_spacing is None:
        rise = pitch * math.sqrt(3) / 2 if is_staggered else pitch
    else:
        rise = checks.positive(row_spacing, "The row spacing")
    columns = _columns(count, columns)
    row, column = np.divmod(np.arange(count), columns)
    rows = int(row[-1]) + 1
    if count > 1:
        checks.aperture(math.hypot(pitch * (columns - 1), rise * (rows - 1)))
    shift = is_staggered * (row % 2) / 2
    # A circle is centred on the middle row, if there is one, so that its outline is symmetric.
    middle = shift[count // 2] if circular and rows % 2 else shift.max() / 2
    x = pitch * (column - (columns - 1) / 2 + shift - middle)
    y = rise * (row - (rows - 1) / 2)
    points = np.column_stack([x, y])
    if not circular:
        return Layout(points)
    is_inside = np.hypot(x, y) <= min(pitch * columns, rise * rows) / 2 * (1 + 1e-9)
    if count % columns or is_inside.sum() < 2:
        raise InputError(
            f"A circle is cut from full rows that are about as tall as wide, and {count:,} "
            f"elements in rows of {columns:,} are not: give the columns and the rows, such as "
            "12x12.",
            arguments=["elements", "columns"],
        )
    return Layout(points[is_inside])


def _columns(count: int, columns: int | None) -> int:
    if columns is None:
        side = math.isqrt(count - 1) + 1
        widths = range(side, math.isqrt(2 * count) + 1)
        return next((width for width in widths if count % width == 0), side)
    if checks.whole(columns, "The number of columns", 1) > count:
        raise InputError(f"{columns} columns for {count} elements: use at most {count} columns.")
    return columns
