"""The u-v map of expected power."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.geometry.gratings import free_scan_outline, visible_grating_lobes
from nullsector.model.regions import ElevationBand
from nullsector.pattern.az_el_map import AzElMap
from nullsector.pattern.maps import PowerMap
from nullsector.plots.description import Colour, Image, Plot, Scale, Series, Style
from nullsector.plots.mask_lines import mask_on_map
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.sphere_map import sphere_plot
from nullsector.plots.viewpoint import Viewpoint

# Stands out from every colour of the map, which the sector's usual green does not.
_REGION = "#ff4d6d"
_GRATING = "#ff9f1c"
_MAP_FLOOR_DB = -80.0
_WHOLE_SKY = ((-1.0, 1.0), (-1.0, 1.0))
_HORIZON = ElevationBand(0, 0).outline()[0]
_EMPTY = Image(np.zeros((1, 1)), np.zeros((1, 1), dtype=np.bool_), *_WHOLE_SKY)
_FRAME = (-1.04, 1.04)


def _outline(label: str, points: Floats, colour: str) -> Series:
    return Series(label, points[:, 0].copy(), points[:, 1].copy(), colour, Style.OUTLINE)


def _grating_marks(design: Design) -> Iterator[Series]:
    """On a lattice: the beam's grating lobes, and how far it can scan without one."""
    if (edge := free_scan_outline(design.layout)) is not None:
        yield _outline("Scan with no grating lobe", edge, _GRATING)
    if len(lobes := visible_grating_lobes(design.layout, design.look)):
        yield Series("Grating lobe", lobes[:, 0].copy(), lobes[:, 1].copy(), _GRATING, Style.RINGS)


@dataclass(frozen=True, eq=False)
class SkyMap:
    """A design's map of the sky."""

    design: Design

    def mask_outlines(self) -> list[Series]:
        """Where the mask starts, and then where its other corners are."""
        return mask_on_map(self.design)

    def plot(self, cut: Cut, sky: PowerMap | AzElMap | None, floor_db: float) -> Plot:
        """Without `sky`, which may take long to compute, it has the outlines alone."""
        design = self.design
        scale = Scale("dB", max(floor_db, _MAP_FLOOR_DB), 0)
        if isinstance(sky, AzElMap) or (sky is None and design.covers_sphere):
            return sphere_plot(design, cut, sky, scale, _REGION)
        series = [
            _outline("Horizon", _HORIZON, Colour.NEUTRAL),
            _outline("Cut", cut.waves(np.array([cut.start, cut.stop])), Colour.OTHERS[3]),
        ]
        series += [
            _outline("Null", edge, _REGION) for area in design.sectors for edge in area.outline()
        ]
        if design.nulls:
            u, v = np.array([(null.u, null.v) for null in design.nulls]).T
            series.append(Series("Null", u, v, _REGION, Style.RINGS))
        series += _grating_marks(design)
        title = "Expected power, not yet computed"
        image = _EMPTY
        if sky is not None:
            whole = (sky.u_range, sky.v_range) == _WHOLE_SKY
            title = "Expected power" if whole else "Expected power, part of the sky"
            image = Image(PowerAxis.level(sky.power), sky.visible, sky.u_range, sky.v_range)
        return Plot(
            key="map",
            title=title,
            x_label=Viewpoint(design.facing).axis_label("u"),
            y_label=Viewpoint(design.facing).axis_label("v"),
            x_range=_FRAME,
            y_range=_FRAME,
            series=tuple(series),
            selects="region",
            width="half",
            height="square",
            scale=scale,
            image=image,
        )
