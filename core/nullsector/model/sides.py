"""Whether an array needs the whole sphere, or only the half that lies in front of it."""

import numpy as np

from nullsector._common.memo import kept_with
from nullsector.model.curvature import outward_normals
from nullsector.model.facing import ROUNDING
from nullsector.model.layout import Layout, height_range

# Lower heights than this, against the width or in wavelengths, are a rough plane or the ground.
_TALL_OF_WIDTH = 0.2
_TALL = 0.25
# A layout that is thinner than this, against its width, is a tilted plane or line.
_THIN = 0.02


def is_one_sided(layout: Layout) -> bool:
    """Whether the layout is flat, and so symmetric about its plane or backed by it."""
    if layout.normals is not None and (layout.normals != (0, 0, 1)).any():
        return not height_range(layout) and layout.normals[:, 2].min() > -ROUNDING
    return not kept_with(layout, "is solid", None, lambda: _is_solid(layout), most=1)


def _is_solid(layout: Layout) -> bool:
    """Whether the positions alone show a body with a back: a tall curve, or a volume."""
    positions = layout.positions
    width = float(np.ptp(positions[:, :2], axis=0).max())
    if height_range(layout) <= max(_TALL_OF_WIDTH * width, _TALL):
        return False
    spreads = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    is_thick = len(positions) > 3 and spreads[2] > _THIN * spreads[0]
    return bool(is_thick) or outward_normals(positions) is not None
