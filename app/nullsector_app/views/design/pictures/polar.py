"""The pattern along the cut, against angle in a half circle."""

from nullsector.plots.description import Plot
from nullsector.plots.scenes.polar import PolarScenes
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import number
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_label, power_range


def polar_plot(result: DesignResult, view: ViewSettings) -> Plot:
    """A cut that misses broadside is a small circle of the sky: the angle is round that circle."""
    cut = result.cut
    facing = result.design.facing
    trace = result.trace
    sector_db = result.levels.sector_db
    floor, top = power_range(view, sector_db, trace.curves["power"].max())
    scene = PolarScenes(result.design, floor, top - 2).half_circle(
        cut,
        trace.u,
        trace.curves["power"],
        trace.curves["power_unconstrained"],
        sector_db=None if sector_db is None else sector_db + result.levels.beam_db,
        label=power_label(view),
    )
    where = f" {Viewpoint(facing).heading(cut.azimuth_deg)}" if result.design.is_planar else ""
    if abs(cut.offset) > 1e-9:
        axis = "the zenith" if facing == "zenith" else "broadside"
        where += f", {number(abs(cut.offset), 3)} off {axis}"
    where += f", {Viewpoint(facing).far_side}" * cut.behind
    return Plot(
        key="polar",
        title=f"Polar cut{where}",
        x_label="",
        y_label="",
        x_range=(-1.0, 1.0),
        y_range=(0.0, 1.0),
        series=(),
        width="half" if result.design.is_planar else "full",
        height="square" if result.design.is_planar else "tall",
        scene=scene,
    )
