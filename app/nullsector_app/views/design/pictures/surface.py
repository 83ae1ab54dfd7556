"""The pattern in three dimensions: its distance from the origin is its level in dB."""

from nullsector.plots.description import Plot, Scale
from nullsector.plots.scenes.polar import PolarScenes
from nullsector.studies.surface import Surface
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_range

# A deeper floor would swell the sidelobes until they hide the beam.
_USUAL_FLOOR_DB = -50.0


def surface_plot(result: DesignResult, surface: Surface, view: ViewSettings) -> Plot:
    floor, top = power_range(view, result.levels.sector_db, surface.power.max())
    floor = max(floor, _USUAL_FLOOR_DB) if view.floor is None else floor
    top = top - 2
    scene = PolarScenes(result.design, floor, top).surface(surface.waves, surface.power)
    coarse = ", each facet at its highest" if surface.holds_peaks else ""
    return Plot(
        key="pattern-3d",
        title=f"Averaged pattern in 3-D{coarse}",
        x_label="",
        y_label="",
        x_range=(-1.0, 1.0),
        y_range=(-1.0 if result.design.covers_sphere else 0.0, 1.0),
        series=(),
        width="half",
        height="square",
        scale=Scale("dB", floor, top),
        scene=scene,
    )
