"""Random layouts on a line, a disc or a rectangle. A seed gives the same one in every release."""

import math

import numpy as np
import scipy

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.randomness import Stream, uniforms
from nullsector.exceptions import InfeasibleError
from nullsector.model.layout import Layout

# Discs that cannot overlap cover at most π/√12 of a convex area. Dropped at random they jam at
# 0.547, and reach 0.4 in a few tries each.
_DENSEST_COVER = math.pi / math.sqrt(12)
_JAMMED_COVER = 0.5
_EASY_COVER = 0.4
_TRIES_PER_ELEMENT = 30
_LEAST_TRIES = 20_000


def random_line(
    elements: int, aperture: float, *, seed: int = 0, min_spacing: float = 0.0
) -> Layout:
    """Elements drawn uniformly from −L/2 to L/2, in order along x.

    Parameters
    ----------
    elements : int
        How many elements.
    aperture : float
        L, in wavelengths.
    seed : int
        Picks the layout. A seed gives the same one in every release.
    min_spacing : float
        No two elements come closer, in wavelengths.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InfeasibleError
        If the elements do not fit at that spacing.

    Examples
    --------
    >>> import nullsector as ns
    >>> x = ns.random_line(20, 12, min_spacing=0.5).positions[:, 0]
    >>> bool(min(x[1:] - x[:-1]) >= 0.5)
    True
    """
    count = checks.element_count(elements)
    length = checks.aperture(aperture)
    gap = checks.non_negative(min_spacing, "The minimum spacing")
    slack = length - gap * (count - 1)
    if slack < -1e-12 * length:
        raise InfeasibleError(
            f"{count:,} elements with a minimum spacing of {gap:g} do not fit in {length:g} "
            f"wavelengths: use a minimum spacing up to {_rounded_down(length / (count - 1)):g}, "
            f"a larger aperture or fewer elements. At most {math.floor(length / gap + 1e-9) + 1:,} "
            "would fit.",
            arguments=["min_spacing"],
        )
    # Drawing in the slack and putting the gaps back makes every allowed layout equally likely.
    x = np.sort(max(slack, 0.0) * (uniforms(seed, Stream.LAYOUT, count, 1)[:, 0] - 0.5))
    return Layout(x + gap * (np.arange(count) - (count - 1) / 2), aperture=length)


def random_disc(
    elements: int, aperture: float, *, seed: int = 0, min_spacing: float = 0.0
) -> Layout:
    """Elements drawn uniformly in a disc.

    Parameters
    ----------
    elements : int
        How many elements.
    aperture : float
        The diameter, in wavelengths.
    seed : int
        Picks the layout. A seed gives the same one in every release.
    min_spacing : float
        No two elements come closer, in wavelengths.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InfeasibleError
        If the elements do not fit at that spacing.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.random_disc(256, 30, min_spacing=0.5).positions.shape
    (256, 3)
    """
    count = checks.element_count(elements)
    diameter = checks.aperture(aperture)
    points = _scatter(count, diameter, diameter, seed, min_spacing, disc=True)
    return Layout(points, aperture=diameter)


def random_rectangle(
    elements: int,
    aperture: float,
    *,
    height: float | None = None,
    seed: int = 0,
    min_spacing: float = 0.0,
) -> Layout:
    """Elements drawn uniformly in a rectangle.

    Parameters
    ----------
    elements : int
        How many elements.
    aperture : float
        The side along x, in wavelengths.
    height : float, optional
        The side along y. By default the rectangle is a square.
    seed : int
        Picks the layout. A seed gives the same one in every release.
    min_spacing : float
        No two elements come closer, in wavelengths.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InfeasibleError
        If the elements do not fit at that spacing.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.random_rectangle(64, 20, height=5).aperture
    20.0
    """
    count = checks.element_count(elements)
    width = checks.aperture(aperture)
    tall = width if height is None else checks.aperture(checks.positive(height, "The height"))
    points = _scatter(count, width, tall, seed, min_spacing, disc=False)
    return Layout(points, aperture=max(width, tall))


def _scatter(
    count: int, width: float, height: float, seed: int, min_spacing: float, *, disc: bool
) -> Floats:
    """Take the stream's points in order, skipping those outside or too near an earlier one."""
    gap = checks.non_negative(min_spacing, "The minimum spacing")
    area_share = math.pi / 4 if disc else 1.0
    room = area_share * (width / gap + 1) * (height / gap + 1) if gap else math.inf
    could_fit = count == 1 or count * math.pi / 4 <= _DENSEST_COVER * room
    tries = max(_LEAST_TRIES, _TRIES_PER_ELEMENT * count) if could_fit else 0
    placed = np.empty((0, 2))
    first = 0
    while len(placed) < count and first < tries:
        batch = min(tries - first, max(count, first // 2))
        # No sine or root is taken, so the positions are the same to the last bit everywhere.
        unit = uniforms(seed, Stream.LAYOUT, batch, 2, first_row=first) - 0.5
        first += batch
        if disc:
            unit = unit[(unit * unit).sum(axis=1) <= 0.25]
        points = unit * (width, height)
        placed = np.concatenate([placed, _clear_of(placed, points, gap) if gap else points])
    if len(placed) < count:
        easy = math.sqrt(_EASY_COVER * area_share * width * height / (count * math.pi / 4))
        easy = min(max(easy, max(width, height) / (2 * count)), 0.9 * gap)
        raise InfeasibleError(
            f"{count:,} elements with a minimum spacing of {gap:g} do not fit at random in this "
            f"{'disc' if disc else 'rectangle'}: use a minimum spacing of about "
            f"{_rounded_down(easy):g} or less, fewer elements or a larger aperture. About "
            f"{len(placed) or max(1, int(_JAMMED_COVER * room * 4 / math.pi)):,} would fit."
        )
    return placed[:count]


def _clear_of(placed: Floats, points: Floats, gap: float) -> Floats:
    """Those of `points` that, taken in order, stay `gap` from `placed` and from each other."""
    if len(placed):
        points = points[
            np.isinf(scipy.spatial.KDTree(placed).query(points, distance_upper_bound=gap)[0])
        ]
    clashes = scipy.spatial.KDTree(points).query_pairs(gap, output_type="ndarray")
    kept = [True] * len(points)
    for earlier, later in clashes[np.argsort(clashes[:, 0])].tolist():
        if kept[earlier]:
            kept[later] = False
    return points[np.array(kept, dtype=np.bool_)]


def _rounded_down(length: float) -> float:
    """To three figures, so that a suggested spacing can be typed back."""
    unit = 10.0 ** (math.floor(math.log10(max(length, 1e-300))) - 2)
    return math.floor(length / unit * (1 + 1e-13)) * unit
