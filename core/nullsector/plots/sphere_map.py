"""The map of expected power over azimuth and elevation, for an array that is not flat."""

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import Facing, az_el_of, azimuth_range
from nullsector.pattern.az_el_map import AzElMap
from nullsector.plots.description import Colour, Image, Plot, Scale, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.scenes.aims import edges_of
from nullsector.plots.viewpoint import Viewpoint

_ELEVATIONS = (-90.0, 90.0)


def outlines(label: str, vectors: Floats, colour: str, facing: Facing) -> list[Series]:
    """A line through unit vectors (K, 3), in parts that do not jump across the map."""
    az, el = az_el_of(vectors, facing)
    jumps = 1 + np.flatnonzero(np.abs(np.diff(az)) > 180)
    parts = zip(np.split(az, jumps), np.split(el, jumps), strict=True)
    return [Series(label, x, y, colour, Style.OUTLINE) for x, y in parts]


def sphere_plot(
    design: Design, cut: Cut, sphere: AzElMap | None, scale: Scale, null_colour: str
) -> Plot:
    """Without `sphere`, which may take long to compute, it has the outlines alone."""
    facing = design.facing
    azimuths = azimuth_range(facing)
    along = cut.waves(cut.stop * np.sin(np.linspace(-1.57, 1.57, 91)))
    series = outlines("Cut", along, Colour.OTHERS[3], facing)
    for region in design.sectors:
        for edge in edges_of(region):
            series += outlines("Null", edge, null_colour, facing)
    if design.nulls:
        az, el = az_el_of(np.array([null.vector for null in design.nulls]), facing)
        series.append(Series("Null", az, el, null_colour, Style.RINGS))
    title = "Expected power, not yet computed"
    image = Image(np.zeros((1, 1)), np.zeros((1, 1), dtype=np.bool_), azimuths, _ELEVATIONS)
    if sphere is not None:
        title = "Expected power over the sphere"
        title += "" if sphere.shows_every_lobe else ", too coarse to show every lobe"
        everywhere = np.ones(sphere.power.shape, dtype=np.bool_)
        image = Image(PowerAxis.level(sphere.power), everywhere, azimuths, _ELEVATIONS)
    return Plot(
        key="sphere-map",
        title=title,
        x_label=Viewpoint(facing).axis_label("Azimuth (degrees)"),
        y_label="Elevation (degrees)",
        x_range=azimuths,
        y_range=_ELEVATIONS,
        series=tuple(series),
        selects="region",
        width="half",
        height="square",
        scale=scale,
        image=image,
    )
