"""The plots along the cut: averaged pattern, σ², the sector close up, ratio and beams."""

import math
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Floats, db
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.wording import number
from nullsector_app.analysis.design.curves import Trace
from nullsector_app.analysis.design.extras import Beams
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.ignored_effects import rival_label
from nullsector_app.views.display import Span
from nullsector_app.views.wording import depth

BEAM_LABEL = "Power (dB, 0 = its own beam)"
_KINDS = (
    ("Unconstrained", "_unconstrained", Colour.UNCONSTRAINED),
    ("Constrained", "", Colour.CONSTRAINED),
)
_MOST_DOTS = 80


def power_label(view: ViewSettings) -> str:
    return BEAM_LABEL if view.reference == "beam" else PowerAxis.LABEL


def sector_level(result: DesignResult, ends: Span) -> list[Series]:
    """The first card's level, as a rule across a plot of power."""
    if (level_db := result.levels.sector_db) is None:
        return []
    return [result.along.sector_rule(level_db + result.levels.beam_db, ends)]


def power_range(view: ViewSettings, lowest_db: float | None, highest: float = 1.0) -> Span:
    """The range that suits the levels, unless the user has chosen its floor."""
    floor, top = PowerAxis.span(lowest_db, highest)
    return (floor if view.floor is None else view.floor), top


def _pairs(result: DesignResult, quantity: str, *, in_db: bool) -> list[Series]:
    trace = result.zoomed or result.trace
    series = []
    for label, kind, colour in _KINDS:
        if sampled_builds(result.design):
            # There is no exact curve to set a simulated one beside.
            own = trace.curves[quantity + kind]
            drawn = PowerAxis.level(own) if in_db else own
            series.append(Series(f"{label}, sampled", trace.u, drawn, colour, pin=not kind))
            continue
        for how, style in (("_simulated", Style.SIMULATED), ("", Style.EXACT)):
            values = trace.curves.get(quantity + kind + how)
            shown = PowerAxis.level(values) if in_db and values is not None else values
            name = f"{label}, {style.value}"
            series.append(Series(name, trace.u, shown, colour, style, pin=not (kind or how)))
    return series


def _rival_series(result: DesignResult, trace: Trace) -> list[Series]:
    return [
        Series(
            rival_label(rival),
            trace.u,
            PowerAxis.level(trace.curves[rival.curve]),
            Colour.RIVALS[rival.subject],
        )
        for rival in result.rivals
        if rival.curve in trace.curves
    ]


def _worst_case(trace: Trace) -> list[Series]:
    power = trace.curves.get("power_worst_case")
    return (
        []
        if power is None
        else [Series("Worst case", trace.u, PowerAxis.level(power), Colour.ALERT)]
    )


def pattern_plot(result: DesignResult, view: ViewSettings) -> Plot:
    trace = result.zoomed or result.trace
    curves = trace.curves
    series = sector_level(result, (result.cut.start, result.cut.stop))
    if "power_band_low" in curves:
        low = PowerAxis.level(curves["power_band_low"])
        high = PowerAxis.level(curves["power_band_high"])
        name = f"{number(result.show.percentile_band)}% of arrays"
        series.append(Series(name, trace.u, low, Colour.CONSTRAINED, Style.BAND, upper=high))
    series += [
        Series("Single arrays", trace.u, PowerAxis.level(power), Colour.CONSTRAINED, Style.FAINT)
        for name, power in curves.items()
        if name.startswith("power_build")
    ]
    series += _rival_series(result, trace) + _worst_case(trace)
    if result.show.cross_polar and "power_cross_polar" in curves:
        series.append(
            Series(
                "Cross-polar",
                trace.u,
                PowerAxis.level(curves["power_cross_polar"]),
                Colour.CROSS_POLAR,
            )
        )
    sector_db = result.levels.sector_db
    return replace(
        result.along.frame(),
        y_label=power_label(view),
        pinned_label="Pinned" if sector_db is None else f"Pinned: {depth(sector_db)}",
        y_range=power_range(view, sector_db, curves["power"].max()),
        series=(*series, *_pairs(result, "power", in_db=True)),
        selects=None if result.design.is_planar else "sector",
        height="tall",
    )


def variance_plot(result: DesignResult, view: ViewSettings) -> Plot:
    trace = result.zoomed or result.trace
    in_db = view.variance_db
    series = _pairs(result, "variance", in_db=in_db)
    paper = trace.curves.get("variance_paper")
    if paper is not None:
        shown = PowerAxis.level(paper) if in_db else paper
        has_more = result.design.tolerance.has_hardware_errors
        name = "Theory, position errors alone" if has_more else "Theory, average layout"
        series.append(Series(name, trace.u, shown, Colour.CONSTRAINED, Style.PAPER))
    exact = (trace.curves["variance"], trace.curves["variance_unconstrained"], paper)
    highest = max(float(curve.max()) for curve in exact if curve is not None)
    unknown = result.estimates.unknown_positions_variance
    return result.along.variance_plot(series, highest, unknown, in_db=in_db)


def close_up_frame(frame: Plot, u: Floats, lowest: float, view: ViewSettings) -> Plot:
    floor = max(-120, min(-30, 10 * math.floor(float(db(lowest)) / 10 - 0.5)))
    return replace(
        frame,
        key="sector",
        title="The sector, close up" if frame.shades else "The null, close up",
        x_label=frame.x_label.partition(" at ")[0],
        x_range=(float(u[0]), float(u[-1])),
        y_range=(floor if view.floor is None else view.floor, 2),
        link=None,
    )


def close_up_plot(result: DesignResult, near: Trace, view: ViewSettings) -> Plot:
    series = [
        Series(label, near.u, PowerAxis.level(near.curves[f"power{kind}"]), colour, pin=not kind)
        for label, kind, colour in _KINDS
    ]
    series += _rival_series(result, near)
    whole = result.trace
    first, last = np.searchsorted(whole.u, near.u[[0, -1]])
    dots = slice(first, last, math.ceil((last - first + 1) / _MOST_DOTS))
    simulated = whole.curves.get("power_simulated")
    shown = None if simulated is None else PowerAxis.level(simulated[dots])
    series.append(Series("Simulated", whole.u[dots], shown, Colour.CONSTRAINED, Style.DOTS))
    frame = close_up_frame(result.along.frame(), near.u, near.curves["power"].min(), view)
    rule = sector_level(result, frame.x_range)
    return replace(frame, y_label=power_label(view), series=(*rule, *series), width="third")


def ratio_plot(result: DesignResult) -> Plot:
    trace = result.zoomed or result.trace
    label = "Unconstrained over constrained, no errors"
    return replace(
        result.along.frame(),
        key="ratio",
        title="Ratio pattern",
        y_label="Ratio (dB)",
        y_range=(-30, 50),
        series=(Series(label, trace.u, trace.curves["ratio_db"], Colour.CONSTRAINED, pin=True),),
    )


def beams_plot(result: DesignResult, beams: Beams, view: ViewSettings) -> Plot:
    u = result.trace.u
    highest = max(float(power.max()) for power in beams.each)
    each = [
        Series("Each null's beam", u, PowerAxis.level(p), Colour.OTHERS[0], Style.FAINT)
        for p in beams.each
    ]
    return replace(
        result.along.frame(),
        key="beams",
        title="Cancellation beams, no errors",
        y_range=power_range(view, float(db(beams.total.max())) - 20, highest),
        series=(
            Series("Unconstrained", u, PowerAxis.level(beams.quiescent), Colour.UNCONSTRAINED),
            *each,
            Series("Their sum", u, PowerAxis.level(beams.total), Colour.OTHERS[0], pin=True),
        ),
    )
