"""A caution for elements that lie on a curve, and yet are all taken to face one way."""

from collections.abc import Iterator

import numpy as np

from nullsector._common.memo import kept_with
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.curvature import outward_normals
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.facing import element_axes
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
