"""The specification: its lines on the pattern and the map, and the margin of each."""

import math
from dataclasses import replace

import numpy as np

from nullsector.metrics import LineMargin, Margins
from nullsector.model.directions import Facing, Null
from nullsector.model.requirement import Mask
from nullsector.pattern.search.specification import Limit, line_azimuth_deg
from nullsector.plots.description import Colour, Handle, Plot, Series, Style
from nullsector.plots.sky_map import SkyMap
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import number, prose
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.as_typed import direction_as_typed, line_as_typed, row_name
from nullsector_app.views.display import Figure, Offer, Row, Span, Table
from nullsector_app.views.masks import is_in_dbi, is_sloped
from nullsector_app.views.wording import PENDING, decibels, depth, percent

_HOW_MANY = Offer("Yield", {"view.tab": "tolerance"})
# A margin that would print as 0.00 dB is within the solver's own tolerance.
_NO_MARGIN_DB = 0.005
# Levels are shown to a tenth of a decibel.
_UNSEEN_DB = 0.1
_A_CORNER = "a corner of the mask"


def is_met(margin_db: float) -> bool:
    return margin_db > -_NO_MARGIN_DB


def line_name(line: Limit, facing: Facing) -> str:
    if isinstance(line, Mask):
        return "the mask"
    return prose(f"the {Viewpoint(facing).name(line)}")


def margin_sentence(settings: DesignSettings, margins: Margins | None) -> str:
    if margins is None or (worst := margins.worst) is None or worst.margin_db is None:
        return ""
    if abs(worst.margin_db) < _NO_MARGIN_DB:
        return "The averaged pattern just meets the specification."
    verb, how = ("meets", "least") if is_met(worst.margin_db) else ("misses", "most")
    amount = depth(abs(worst.margin_db), 2)
    name = line_as_typed(settings, worst.line)
    if isinstance(worst.line, Null):
        where = f"at {name}"
    else:
        at = direction_as_typed(settings, worst.at)
        where = f"at {at}, {'on' if isinstance(worst.line, Mask) else 'in'} {name}"
    return f"The averaged pattern {verb} the specification by {amount}, {how} {where}."


def main_lobe_sentence(result: DesignResult) -> str:
    """Why the peak sidelobe is higher than anything under the mask, if it is."""
    margins = result.margins
    metrics = result.metrics
    if margins is None or margins.main_lobe is None or metrics is None:
        return ""
    if is_sloped(margins.lines[-1].line):
        # The least margin under a slope is seldom at the peak sidelobe.
        return ""
    if metrics.peak_sidelobe_db is None or (at := metrics.peak_sidelobe_at) is None:
        return ""
    look = result.design.look
    masked_db = margins.lines[-1].peak_db
    is_inside = math.hypot(at.u - look.u, at.v - look.v) < margins.main_lobe
    if result.design.covers_sphere:
        is_inside = float(at.vector @ look.vector) > math.sqrt(1 - margins.main_lobe**2)
    if not is_inside or metrics.peak_sidelobe_db < masked_db + _UNSEEN_DB:
        return ""
    return (
        f"The peak sidelobe of {decibels(metrics.peak_sidelobe_db)} is within "
        f"{number(margins.main_lobe, 3)} of the beam, where the mask does not apply. Further out "
        f"the peak is {decibels(masked_db)}."
    )


def margin_figure(result: DesignResult) -> Figure:
    margins = result.margins
    ranges = result.ranges
    note = "of the averaged pattern"
    if margins is None or margins.worst is None:
        return Figure("Margin", *PENDING)
    if ranges is not None and ranges.passed is not None:
        note = f"{percent(ranges.passed / ranges.builds)} of builds pass"
    return Figure("Margin", depth(margins.worst.margin_db, 2), note, _HOW_MANY)


def margins_table(result: DesignResult, margins: Margins) -> Table:
    settings = result.settings

    def row(each: LineMargin) -> Row:
        name = row_name(settings, each.line)
        if isinstance(each.line, Mask):
            name = result.along.mask_name(degrees=settings.direction_style != "u")
        levels = [decibels(each.level_db), depth(each.peak_db, 2)]
        if is_in_dbi(each.line):
            levels = [f"{text}i" for text in levels]
        return Row((name, *levels, depth(each.margin_db, 2), direction_as_typed(settings, each.at)))

    header = ("", "Level", "Peak", "Margin", "Where")
    return Table("The specification, on average", header, tuple(map(row, margins.lines)))


def stretches(result: DesignResult) -> list[tuple[int, Span]]:
    """Where each sector and null lies on the cut, by its place among the lines."""
    design = result.design
    found = [
        (i, span)
        for i, region in enumerate(design.sectors)
        for span in result.along.spans_in(region)
    ]
    for index, null in enumerate(design.nulls, len(design.sectors)):
        if (place := result.along.place_of(null)) is not None:
            found.append((index, (place - 0.01, place + 0.01)))
    return found


def with_specification(plot: Plot, result: DesignResult, view: ViewSettings) -> Plot:
    """The levels are relative to the beam, so they are drawn from its height on the plot."""
    if result.requirement is None:
        return plot
    design = result.design
    beam_db = result.levels.beam_db
    lines: list[Limit] = [*design.sectors, *design.nulls]
    series = []
    handles = []
    for index, span in stretches(result):
        own = lines[index].level_db
        level = beam_db + (result.requirement.level_db if own is None else own)
        series.append(
            Series(
                "Required level", np.array(span), np.full(2, level), Colour.TARGET, Style.OUTLINE
            )
        )
        handles.append(Handle("level", span, (level, level), "y", "a level"))
    degrees = view.axis == "degrees" or result.settings.direction_style != "u"
    beam_dbi = result.levels.beam_dbi or 0.0
    for side in result.along.mask_series(beam_db, beam_on_mask_db=beam_dbi, degrees=degrees):
        series.append(side)
        handles += _mask_handles(side, has_corners=is_sloped(design.mask))
    lowest = min((float(each.y.min()) for each in series if each.y is not None), default=0.0)
    floor = min(plot.y_range[0], 10 * math.floor(lowest / 10 - 0.5))
    worst = None if result.margins is None else result.margins.worst
    if worst is not None and (place := result.along.place_of(worst.at, within=1e-4)) is not None:
        zero_db = beam_db - beam_dbi if is_in_dbi(worst.line) else beam_db
        series.append(_worst_mark(worst, place, zero_db + worst.peak_db))
    return replace(
        plot,
        series=(*plot.series, *series),
        handles=tuple(handles),
        y_range=(floor, plot.y_range[1]) if view.floor is None else plot.y_range,
    )


def _mask_handles(side: Series, *, has_corners: bool) -> list[Handle]:
    """A flat mask is dragged by its outline, and a sloped one by the marks of its corners."""
    assert side.y is not None
    x = tuple(side.x.tolist())
    y = tuple(side.y.tolist())
    if not has_corners:
        return [
            Handle("mask", x[:2], y[:2], "y", "the mask"),
            Handle("main_lobe", x[1:], y[1:], "x", "the main lobe"),
        ]
    if side.style is not Style.DOTS:
        return []
    return [
        Handle(f"mask_corner_{index}", (place, place), (level, level), "free", _A_CORNER)
        for index, (place, level) in enumerate(zip(x, y, strict=True))
    ]


def _worst_mark(worst: LineMargin, x: float, y: float) -> Series:
    return Series("Least margin", np.array([x]), np.array([y]), Colour.ALERT, Style.RINGS)


def with_main_lobe(plot: Plot, result: DesignResult) -> Plot:
    """On the map: the edge of the main lobe, and the direction with the least margin."""
    design = result.design
    worst = None if result.margins is None else result.margins.worst
    series = SkyMap(design).mask_outlines()
    handles = []
    for index, edge in enumerate(series):
        if edge.y is not None and line_azimuth_deg(design) is None and not design.covers_sphere:
            u = tuple(edge.x.tolist())
            v = tuple(edge.y.tolist())
            if is_sloped(design.mask):
                handles.append(Handle(f"mask_ring_{index}", u, v, "free", _A_CORNER))
            else:
                handles.append(Handle("main_lobe_radius", u, v, "radius", "the main lobe"))
    if worst is not None:
        at = worst.at
        x, y = Viewpoint(design.facing).angles(at) if design.covers_sphere else (at.u, at.v)
        series.append(_worst_mark(worst, float(x), float(y)))
    return replace(plot, series=(*plot.series, *series), handles=tuple(handles))
