"""The cuts of a plane's pattern in azimuth, in elevation and round the horizon."""

from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.wording import degrees
from nullsector.studies.angle_cuts import AngleCut
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_label, power_range, sector_level


def angle_cut_plot(result: DesignResult, cut: AngleCut, view: ViewSettings) -> Plot:
    azimuth = "bearing" if result.design.facing == "zenith" else "azimuth"
    name, along, other = {
        "azimuth": (f"{azimuth.capitalize()} cut", azimuth.capitalize(), "elevation"),
        "elevation": ("Elevation cut", "Elevation", azimuth),
        "phi": ("Round the horizon", "φ from +x toward +y", "θ ="),
    }[cut.along]
    label = "Through the beam" if cut.is_through_beam else "At the horizon"
    angles = cut.angles_deg
    curves = cut.curves
    ends = (float(angles[0]), float(angles[-1]))
    series = [
        *sector_level(result, ends),
        Series(
            "Unconstrained",
            angles,
            PowerAxis.level(curves["power_unconstrained"]),
            Colour.UNCONSTRAINED,
        ),
        Series(label, angles, PowerAxis.level(curves["power"]), Colour.CONSTRAINED, pin=True),
    ]
    title = f"{name}, at {other} {degrees(cut.beam_at_deg)}"
    if cut.null_at_deg is not None:
        through = PowerAxis.level(curves["power_through_null"])
        series.append(Series("Through the null", angles, through, Colour.OTHERS[0], Style.DASHED))
        title += f" (the null: {degrees(cut.null_at_deg)})"
    return Plot(
        key=cut.along,
        title=title,
        x_label=f"{along} (degrees)",
        y_label=power_label(view),
        x_range=ends,
        y_range=power_range(view, result.levels.sector_db, curves["power"].max()),
        series=tuple(series),
        marks=cut.marks_deg,
        width="half",
    )
