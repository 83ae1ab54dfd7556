"""Cautions for elements that lie on a curve, and yet are treated as if they lay on a plane."""

from collections.abc import Iterator

import numpy as np

from nullsector._common.memo import kept_with
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.geometry.curvature import outward_normals
from nullsector.model.geometry.facing import element_axes
from nullsector.model.layout import height_range

_TRIAL_WAVES = wave_vectors([0.0, 0.6, -0.3], [0.0, 0.3, -0.7])
# A level curve with no wider gap than this is a ring, whose elements may well face up.
_WIDEST_GAP = np.radians(100)


def lacks_normals(design: Design) -> bool:
    """Whether the layout is curved, has no normals, and outward ones would change the pattern."""
    layout = design.layout
    element = design.element
    if layout.normals is not None or element is None or element.count > 1 or element.is_cut:
        return False
    normals = kept_with(layout, "outward", None, lambda: outward_normals(layout.positions), most=1)
    if normals is None:
        return False
    if not height_range(layout):
        bearings = np.sort(np.arctan2(normals[:, 1], normals[:, 0]))
        if np.diff(bearings, append=bearings[0] + 2 * np.pi).max() < _WIDEST_GAP:
            return False
    turned = TurnedElements(element, element_axes(normals, None)).field(_TRIAL_WAVES)
    return not np.allclose(turned, element.field(_TRIAL_WAVES), rtol=0, atol=1e-3)


def missing_normals(design: Design) -> Iterator[str]:
    if lacks_normals(design):
        yield (
            "The elements lie on a curve, but the layout has no normals, so all are taken to face "
            "+z. If they face outward, the real nulls are far shallower than these: face them "
            "outward, or give the layout its normals (nx, ny and nz)."
        )


def flat_errors(design: Design) -> Iterator[str]:
    """On a flat array z is the stiff direction, but a curved one has no such axis."""
    is_curved = design.layout.normals is not None and height_range(design.layout) > 0
    *across, along_z = design.tolerance.deltas
    if is_curved and any(across) and not along_z:
        yield (
            "The array is curved, but its elements are taken to have no error along z. Nulls "
            "toward +z or −z may then look far deeper than they will be: set δ along z too."
        )
