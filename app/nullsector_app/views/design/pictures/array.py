"""The library's pictures of the array and of the sky, for a result."""

from nullsector.plots.description import Plot
from nullsector.plots.scene import Toggle
from nullsector.plots.sky_map import SkyMap
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_range
from nullsector_app.views.design.weights import weighted_array


def array_plot(result: DesignResult) -> Plot:
    show = result.show
    toggles = [Toggle("Polar cut", "polar", show.polar)]
    if result.design.is_planar:
        toggles.append(Toggle("Az and el cuts", "az_el_cuts", show.az_el_cuts))
        toggles.append(Toggle("3-D pattern", "pattern_3d", show.pattern_3d))
    return weighted_array(result).layout_plot(result.build, tuple(toggles))


def map_plot(result: DesignResult, view: ViewSettings) -> Plot:
    floor_db, _ = power_range(view, result.levels.sector_db)
    return SkyMap(result.design).plot(result.cut, result.map, floor_db)
