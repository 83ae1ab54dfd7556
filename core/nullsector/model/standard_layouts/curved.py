"""Layouts whose elements face outward from a curve."""

import math

import numpy as np
import scipy

from nullsector._common import checks
from nullsector.exceptions import InputError
from nullsector.model.geometry.curvature import outward_normals
from nullsector.model.layout import Layout

_LEAST_ARC_DEG = 1.0


def cylinder(
    elements: int, spacing: float = 0.5, *, columns: int | None = None, arc_deg: float = 360.0
) -> Layout:
    """A cylinder round the y axis, or a part of one, whose elements face outward.

    The elements stand in rows round the axis, from the lowest y. The middle of each row faces +z,
    and a single row is an arc in the plane of x and z.

    Parameters
    ----------
    elements : int
        How many elements in all.
    spacing : float
        The pitch in wavelengths, along the curve and between the rows.
    columns : int, optional
        Elements in each row. By default there is one row.
    arc_deg : float
        The angle from a row's first element to its last. 360 closes the rows, evenly.

    Returns
    -------
    Layout
        The layout, with its `normals`. The origin is on the axis of a whole cylinder, and
        otherwise at the elements' centre.

    Raises
    ------
    InputError
        If the rows are not full, or the ends of an open row would come closer than the spacing.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.cylinder(3, arc_deg=180).normals.tolist()
    [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]
    """
    count = checks.element_count(elements)
    pitch = checks.positive(spacing, "The spacing")
    around = count if columns is None else checks.whole(columns, "The number of columns", 1)
    if around < 2 or count % around:
        raise InputError(
            f"A cylinder needs full rows of two elements or more, and {count:,} in rows of "
            f"{around:,} are not: give the columns and the rows, such as 16x4.",
            arguments=["elements", "columns"],
        )
    step_deg = _step_deg(arc_deg, around)
    radius = pitch / math.radians(step_deg)
    row, column = np.divmod(np.arange(count), around)
    angles = step_deg * (column - (around - 1) / 2)
    normals = np.zeros((count, 3))
    normals[:, 0] = scipy.special.sindg(angles)
    normals[:, 2] = scipy.special.cosdg(angles)
    positions = radius * normals
    positions[:, 1] = pitch * (row - row[-1] / 2)
    if arc_deg < 360:
        positions[:, 2] -= positions[:, 2].mean()
    return Layout(positions + 0.0, normals=normals)


def _step_deg(arc_deg: float, columns: int) -> float:
    """The angle between neighbours in a row."""
    arc = checks.between(arc_deg, "The arc in degrees", _LEAST_ARC_DEG, 360)
    if arc == 360:
        return 360 / columns
    if arc > (widest := 360 * (columns - 1) / columns) + 1e-9:
        raise InputError(
            f"Over {arc:g}° the two ends of a row of {columns:,} come closer than the spacing: use "
            f"an arc of up to {math.floor(10 * widest) / 10:g}°, or 360° for a whole cylinder.",
            arguments=["arc_deg"],
        )
    return arc / (columns - 1)


def facing_outward(layout: Layout) -> Layout:
    """The same positions, with each element facing outward from their curve.

    Parameters
    ----------
    layout : Layout
        Five or more elements that lie on or near a circle, a cylinder or a sphere.

    Returns
    -------
    Layout
        The layout, with the `normals` of the curve that fits it best.

    Raises
    ------
    InputError
        If the elements lie on no such curve.

    Examples
    --------
    >>> import nullsector as ns
    >>> arc = ns.Layout(ns.cylinder(5, arc_deg=120).positions)
    >>> ns.facing_outward(arc).normals[:, 2].round(3).tolist()
    [0.5, 0.866, 1.0, 0.866, 0.5]
    """
    normals = outward_normals(layout.positions)
    if normals is None:
        raise InputError(
            "These elements lie on no circle, cylinder or sphere, so there is no outward "
            "direction: give each one's normal, in a file as the columns nx, ny and nz.",
            arguments=["outward"],
        )
    return Layout(
        layout.positions,
        aperture=layout.aperture,
        names=layout.names,
        normals=normals.round(14),
        turns_deg=layout.turns_deg,
    )
