"""Where the elements are meant to be."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats, Indices, blocks, read_only
from nullsector.exceptions import InputError
from nullsector.model.geometry.facing import as_normals, as_turns, axes_toward

# Past this distance from the origin a double no longer holds a phase to a microradian.
_FARTHEST = 1e9


@dataclass(frozen=True, eq=False, init=False)
class Layout:
    """Where the elements are meant to be.

    Parameters
    ----------
    positions : array_like, shape (N,), (N, 1), (N, 2) or (N, 3)
        x, y and z in wavelengths. Missing coordinates are 0, and the attribute is always (N, 3).
    aperture : float, optional
        L, which sets the spacing of a sector's nulls. By default it is the `extent`.
    names : sequence of str, optional
        A name for each element, which exports keep.
    normals : array_like, shape (N, 3) or (3,), optional
        Where each element faces. Its pattern and its polarisation turn with it. By default all
        face +z. The attribute holds unit vectors (N, 3).
    turns_deg : array_like, shape (N,) or (), optional
        Each element's turn about its normal, anticlockwise as seen from in front. With no turn,
        its own y axis is as near to +y as it can be. If the normals keep further from z than from
        y, as they do round a mast, that axis is as near to +z instead.

    Attributes
    ----------
    extent : float
        The largest distance between two elements.

    Raises
    ------
    InputError
        If the positions are not finite numbers, or do not fit in `aperture`, or a normal has
        zero length.
    LimitError
        If there are too many elements, or they span too many wavelengths.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Layout([0.0, 0.5, 2.0]).aperture
    2.0
    """

    positions: Floats
    aperture: float
    extent: float
    names: tuple[str, ...] | None
    normals: Floats | None = field(repr=False)
    turns_deg: Floats | None = field(repr=False)

    def __init__(
        self,
        positions: ArrayLike,
        *,
        aperture: float | None = None,
        names: Sequence[str] | None = None,
        normals: ArrayLike | None = None,
        turns_deg: ArrayLike | None = None,
    ) -> None:
        points = as_points(positions)
        span = extent(points)
        limits.within(span, limits.MAX_APERTURE, "wavelengths of aperture", "check the units")
        side = float(np.ptp(points, axis=0).max())
        if aperture is not None and checks.aperture(aperture) < side * (1 - 1e-9):
            raise InputError(
                f"The elements span {side:g} wavelengths, more than the aperture {aperture:g}: "
                "leave the aperture out."
            )
        if names is not None and len(names) != len(points):
            raise InputError(f"{len(names)} names for {len(points)} elements: give one name each.")
        object.__setattr__(self, "positions", read_only(points))
        object.__setattr__(self, "aperture", span if aperture is None else float(aperture))
        object.__setattr__(self, "extent", span)
        object.__setattr__(self, "names", None if names is None else tuple(map(str, names)))
        if normals is None and turns_deg is not None:
            normals = (0.0, 0.0, 1.0)
        facing = None if normals is None else read_only(as_normals(normals, len(points)))
        turns = None if turns_deg is None else read_only(as_turns(turns_deg, len(points)))
        object.__setattr__(self, "normals", facing)
        object.__setattr__(self, "turns_deg", turns)

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def is_line(self) -> bool:
        """Whether the elements lie on a line along x."""
        return not np.count_nonzero(self.positions[:, 1:] - self.positions[0, 1:])


def is_turned(layout: Layout) -> bool:
    """Whether any element faces elsewhere than +z, or is turned about its normal."""
    if layout.normals is None:
        return False
    has_turns = layout.turns_deg is not None and layout.turns_deg.any()
    return bool(has_turns or (layout.normals != (0, 0, 1)).any())


def selected(layout: Layout, rows: Indices | slice, aperture: float) -> Layout:
    """Some of the elements, or all in another order, each facing as it did. Names are dropped."""
    return Layout(
        layout.positions[rows],
        aperture=aperture,
        normals=None if layout.normals is None else layout.normals[rows],
        turns_deg=None if layout.turns_deg is None else layout.turns_deg[rows],
    )


def seen_from(layout: Layout, direction: Floats, which: NDArray[np.bool_]) -> Layout:
    """Some of the elements, moved along a unit vector (3,) onto the plane across it."""
    across = axes_toward(direction)[:2]
    return Layout(layout.positions[which] @ across.T)


def height_range(layout: Layout) -> float:
    """How far the highest element is above the lowest."""
    return 0.0 if layout.is_line else float(np.ptp(layout.positions[:, 2]))


def as_points(positions: ArrayLike) -> Floats:
    """A checked (N, 3) copy of one, two or three coordinates for each element."""
    try:
        given = np.asarray(positions)
        if given.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise InputError("Positions must be real numbers, in rows of equal length.") from None
    if given.ndim == 1:
        given = given[:, None]
    if given.ndim != 2 or not 1 <= given.shape[1] <= 3:
        raise InputError(
            f"Positions of shape {given.shape} are no layout: give a row for each element, with "
            "one, two or three coordinates."
        )
    points = np.zeros((checks.element_count(len(given)), 3))
    points[:, : given.shape[1]] = given
    bad = np.flatnonzero(~(np.abs(points) <= _FARTHEST).all(axis=1))
    if bad.size:
        raise InputError(
            f"The position of element {bad[0] + 1} is not a finite number within {_FARTHEST:g} of "
            "the origin: correct it."
        )
    return points


def extent(points: Floats) -> float:
    """The largest distance between two of the points (N, 3)."""
    radii = np.linalg.norm(points - (points.max(axis=0) + points.min(axis=0)) / 2, axis=1)
    longest = float(np.linalg.norm(points - points[radii.argmax()], axis=1).max())
    # Only points this far out can end a longer pair.
    outer = points[radii + radii.max() > longest * (1 + 1e-12)]
    for rows in blocks(len(outer), 3 * len(outer)):
        gaps = outer[rows, None] - outer[rows.start :]
        longest = max(longest, float(np.sqrt(np.einsum("abk,abk->ab", gaps, gaps).max())))
    return longest
