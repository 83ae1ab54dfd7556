"""The pattern in three dimensions: its distance from the origin is its level in dB."""

import numpy as np

from nullsector.plots.aims import OBLIQUE, aims, dome
from nullsector.plots.scene import Mark, Scene
from nullsector_app.analysis.design.pictures import Surface
from nullsector_app.analysis.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import level, power_range
from nullsector_app.views.display import CONSTRAINED, Plot, Scale

_VIRIDIS = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725")
# A deeper floor would swell the sidelobes until they hide the beam.
_USUAL_FLOOR_DB = -50.0


def surface_plot(result: DesignResult, surface: Surface, view: ViewSettings) -> Plot:
    floor, top = power_range(view, result.levels.sector_db, surface.power.max())
    floor = max(floor, _USUAL_FLOOR_DB) if view.floor is None else floor
    top = top - 2
    levels = np.maximum(level(surface.power), floor)
    points = surface.waves * ((levels - floor) / (top - floor))[..., None]
    guide, minor = dome()
    aimed = aims(result.design, 1.0)
    scene = Scene(
        description=aimed.words,
        marks=(
            guide,
            Mark("", "surface", points, CONSTRAINED, levels),
            *(mark for mark in aimed.marks if mark.label != "Beam"),
        ),
        texts=(*aimed.texts, *minor),
        camera=OBLIQUE,
        palette=_VIRIDIS,
    )
    coarse = ", each facet at its highest" if surface.holds_peaks else ""
    return Plot(
        key="pattern-3d",
        title=f"Averaged pattern in 3-D{coarse}",
        x_label="",
        y_label="",
        x_range=(-1.0, 1.0),
        y_range=(0.0, 1.0),
        series=(),
        width="half",
        height="square",
        scale=Scale("dB", floor, top),
        scene=scene,
    )
