"""Rings of elements in the plane of x and y."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from nullsector._common import checks
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout


def ring(elements: int | Sequence[int], spacing: float = 0.5, *, outward: bool = False) -> Layout:
    """A ring, or concentric rings, in the plane of x and y.

    Each ring starts on +x and runs toward +y. A ring of n has the radius d / (2 sin(π/n)), which
    puts neighbours the spacing d apart. It is made larger if it would then be nearer than d to
    the ring inside it, so 1 + 6 + 12 elements have the radii 0, d and 2d.

    Parameters
    ----------
    elements : int or sequence of int
        How many elements, or how many in each ring from the innermost. A first count of 1 is an
        element at the centre.
    spacing : float
        The straight distance between neighbours, in wavelengths.
    outward : bool
        Whether the elements face away from the centre, with their own y axes upright. Otherwise
        they face +z.

    Returns
    -------
    Layout
        The layout, centred on the origin.

    Raises
    ------
    InputError
        If a ring has fewer than two elements, or one at the centre is to face outward.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.ring([1, 6, 12], 0.5).positions[[0, 1, 7], 0].round(3).tolist()
    [0.0, 0.5, 1.0]
    """
    given = elements if isinstance(elements, Sequence | np.ndarray) else [elements]
    counts = [checks.element_count(count) for count in given]
    checks.element_count(sum(counts))
    pitch = checks.positive(spacing, "The spacing")
    if 1 in counts[1:]:
        raise InputError(
            "Only the centre can hold a single element: list the rings from the innermost, such as "
            "1+6+12.",
            arguments=["elements"],
        )
    if outward and counts[0] == 1:
        raise InputError(
            "An element at the centre has no outward direction: leave it out, as in 6+12, or let "
            "all the elements face +z.",
            arguments=["outward"],
            suggestion={"outward": False},
        )
    radii = []
    least = 0.0
    for count in counts:
        own = 0.0 if count == 1 else pitch / (2 * math.sin(math.pi / count))
        radii.append(max(own, least))
        least = radii[-1] + pitch
    if radii[-1]:
        checks.aperture(2 * radii[-1])
    angles = np.concatenate([360 * np.arange(count) / count for count in counts])
    normals = np.zeros((len(angles), 3))
    normals[:, 0] = scipy.special.cosdg(angles)
    normals[:, 1] = scipy.special.sindg(angles)
    positions = np.repeat(radii, counts)[:, None] * normals + 0.0
    return Layout(positions, normals=normals if outward else None)
