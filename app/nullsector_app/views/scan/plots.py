"""A scan's plots: every pattern in one picture, and each figure against the scan or as a map."""

import math
from collections.abc import Iterator

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.plots.description import Colour, Image, Plot, Scale, Series, Style
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import padded
from nullsector_app.analysis.levels import EXACT_DB
from nullsector_app.analysis.scan import ScanResult
from nullsector_app.settings.scan import Over
from nullsector_app.settings.syntax.scans import COSINES
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Span
from nullsector_app.views.scan.grating_lobes import grating_entries, has_grating_lobe
from nullsector_app.views.scan.names import along_the_axis, noun, runs
from nullsector_app.views.scan.quantities import Quantity, quantities
from nullsector_app.views.wording import percent

_MAP_PIXELS = 201
_PICTURE_ROWS = 240
_USUAL_FLOOR_DB = -50.0
# An axis spans at least this much of each unit, so that rounding error does not look like a trend.
_LEAST_SPAN = {"%": 2.0, "dB": 1.0, "dBi": 1.0, "": 0.05}
_TITLES = {
    "yield": "Yield of each {noun} alone",
    "margin": "Margin that {share} of builds keep",
    "level": "Mean level in the nulls",
    "scan_loss": "Scan loss, against the strongest {noun}",
    "gain_loss": "Gain loss, against plain steering",
    "reflection": "Active reflection |Γ| of the worst port",
}


def plots(result: ScanResult, view: ViewSettings) -> tuple[Plot, ...]:
    found = quantities(result.scan)
    if not found:
        return ()
    draw = _map if result.over.is_map else _curve
    return (_patterns(result, view), *(draw(result, each) for each in found.values()))


def places(over: Over) -> Floats:
    """Where the cases lie on the plots (K, 1 or 2)."""
    return np.array([point.place for point in over.points])


def rows_of(over: Over) -> Floats:
    """Where the cases lie up the picture of their patterns (K,)."""
    return np.arange(1.0, len(over.points) + 1) if over.is_map else places(over)[:, 0]


def pattern_floor_db(result: ScanResult, view: ViewSettings) -> float:
    """Deep enough to show the nulls, unless they are exact."""
    if view.floor is not None:
        return view.floor
    level = quantities(result.scan).get("level")
    typical = 0.0 if level is None else float(np.nanmedian(level.values))
    return float(np.clip(10 * math.floor(typical / 10) - 10, -80, _USUAL_FLOOR_DB))


def _title(result: ScanResult, quantity: Quantity) -> str:
    words = {"noun": noun(result.over), "share": percent(result.requirement.probability, 6)}
    return _TITLES.get(quantity.key, quantity.label).format(**words)


def _axis_label(quantity: Quantity) -> str:
    return f"{quantity.label} ({quantity.unit})" if quantity.unit else quantity.label


def _span(values: Floats, unit: str) -> Span:
    low = float(np.nanmin(values))
    high = float(np.nanmax(values))
    spare = max(_LEAST_SPAN[unit] - (high - low), 0.0)
    if unit == "%":
        return max(low - spare, 0.0), max(high, _LEAST_SPAN[unit])
    return low - spare / 2, high + spare / 2


def _shown(quantity: Quantity) -> Floats:
    """Past this depth a level is rounding error."""
    return np.clip(quantity.values, -EXACT_DB, EXACT_DB)


def _half_step(x: Floats) -> float:
    """Half the usual distance between neighbouring values."""
    steps = np.diff(np.unique(x))
    return float(np.median(steps)) / 2 if len(steps) else 0.5


def _curve(result: ScanResult, quantity: Quantity) -> Plot:
    over = result.over
    cases = result.scan.cases
    every_x = places(over)[:, 0]
    values = _shown(quantity)
    order = [n for n in along_the_axis(over, len(cases)) if not np.isnan(values[n])]
    x = every_x[order]
    series = [
        Series(quantity.label, x, values[order], Colour.CONSTRAINED),
        Series(quantity.label, x, values[order], Colour.CONSTRAINED, Style.DOTS),
    ]
    reach = _half_step(every_x)
    x_range = (float(every_x.min()) - reach, float(every_x.max()) + reach)
    rules = list(_rules(result, quantity))
    ends = np.array(x_range)
    series += [
        Series(label, ends, np.full(2, y), colour, style) for label, y, colour, style in rules
    ]
    marked = [("Worst", [cases.index(result.scan.worst)], Colour.ALERT)]
    if quantity.key == "sidelobe":
        marked.append(("A grating lobe enters", grating_entries(result), Colour.UNCONSTRAINED))
    for label, indices, colour in marked:
        if shown := [index for index in indices if not np.isnan(values[index])]:
            series.append(Series(label, every_x[shown], values[shown], colour, Style.RINGS))
    blind = list(runs(over, [case.is_blind for case in cases]))
    return Plot(
        f"scan.{quantity.key}",
        _title(result, quantity),
        _axes(result)[0] + "; blind zones are tinted" * bool(blind),
        _axis_label(quantity),
        x_range,
        padded(*_span(np.append(values, [rule[1] for rule in rules]), quantity.unit), 0.08),
        tuple(series),
        shades=tuple((every_x[run[0]] - reach, every_x[run[-1]] + reach) for run in blind),
        link="scan",
        clicks="case",
        width="half",
    )


def _rules(result: ScanResult, quantity: Quantity) -> Iterator[tuple[str, float, str, Style]]:
    if quantity.key == "margin":
        yield "Required", 0.0, Colour.NEUTRAL, Style.REFERENCE
    if quantity.key == "yield":
        yield "Required", 100 * result.requirement.probability, Colour.NEUTRAL, Style.REFERENCE
        if result.over.steers and (share := result.scan.solved_share) is not None:
            yield "All these beams on one unit", 100 * share, Colour.UNCONSTRAINED, Style.DASHED


def _map(result: ScanResult, quantity: Quantity) -> Plot:
    """Each pixel shows the beam that is nearest to it."""
    over = result.over
    cases = result.scan.cases
    at = places(over)
    values = np.full(len(at), np.nan)
    values[: len(cases)] = _shown(quantity)
    tree = scipy.spatial.KDTree(at)
    gaps = np.asarray(tree.query(at, 2)[0])[:, 1]
    gaps = gaps[np.isfinite(gaps) & (gaps > 0)]
    step = float(gaps.max()) if len(gaps) else 0.1
    if over.axes != COSINES:
        step = max(step, *(2 * _half_step(axis) for axis in at.T))
    # Both axes have one scale.
    middle = (at.min(axis=0) + at.max(axis=0)) / 2
    reach = float(np.ptp(at, axis=0).max()) / 2 + 0.75 * step
    x_range, y_range = ((float(centre - reach), float(centre + reach)) for centre in middle)
    pixels = np.meshgrid(*(_centres(span, _MAP_PIXELS) for span in (x_range, y_range)))
    distance, nearest = tree.query(np.stack(pixels, axis=-1))
    visible = (distance <= 0.72 * step) & ~np.isnan(values[nearest])
    marked: list[tuple[str, list[int], str, Style]] = [
        (
            "Beams",
            [n for n, case in enumerate(cases) if not case.refused],
            Colour.NEUTRAL,
            Style.DOTS,
        ),
        ("Blind", [n for n, case in enumerate(cases) if case.is_blind], Colour.ALERT, Style.DOTS),
        ("Worst", [cases.index(result.scan.worst)], Colour.ALERT, Style.RINGS),
    ]
    if quantity.key == "sidelobe":
        lobed = [n for n, case in enumerate(cases) if has_grating_lobe(case)]
        marked.append(("With a grating lobe", lobed, Colour.UNCONSTRAINED, Style.DOTS))
    return Plot(
        f"scan.{quantity.key}.map",
        _title(result, quantity),
        _axes(result)[0],
        _axes(result)[1],
        x_range,
        y_range,
        tuple(
            Series(label, at[n, 0], at[n, 1], colour, style)
            for label, n, colour, style in marked
            if n
        ),
        clicks="case",
        width="half",
        height="square",
        scale=Scale(_axis_label(quantity), *_round_span(_span(values, quantity.unit))),
        image=Image(np.nan_to_num(values[nearest]), visible, x_range, y_range),
    )


def _axes(result: ScanResult) -> list[str]:
    return [
        Viewpoint(result.settings.facing_in_force).axis_label(axis) for axis in result.over.axes
    ]


def _round_span(span: Span) -> Span:
    unit = 10.0 ** math.floor(math.log10(span[1] - span[0]) - 0.5)
    return round(unit * math.floor(span[0] / unit), 9), round(unit * math.ceil(span[1] / unit), 9)


def _centres(span: Span, count: int) -> Floats:
    return span[0] + (span[1] - span[0]) * (np.arange(count) + 0.5) / count


def _patterns(result: ScanResult, view: ViewSettings) -> Plot:
    """A row for each case. Where cases share a row of pixels, it shows their highest level."""
    over = result.over
    cases = result.scan.cases
    rows = rows_of(over)
    reach = _half_step(rows)
    y_range = (float(rows.min()) - reach, float(rows.max()) + reach)
    patterns = {i: case.pattern_db for i, case in enumerate(cases) if case.pattern_db is not None}
    solved = list(patterns)
    cosines = np.linspace(-1, 1, len(patterns[solved[0]]))
    levels = np.full((len(rows), len(cosines)), np.nan, dtype=np.float32)
    levels[solved] = list(patterns.values())
    count = _picture_rows(rows, y_range)
    picture = levels[_nearest(rows, _centres(y_range, count))]
    own_rows = ((rows - y_range[0]) / (y_range[1] - y_range[0]) * count).astype(np.intp)
    for row, level in zip(own_rows, levels, strict=True):
        np.fmax(picture[row], level, out=picture[row])
    tops = cosines[np.nanargmax(levels[solved], axis=1)]
    is_planar = result.settings.is_planar
    if not is_planar:
        tops = np.array([case.look.u for case in cases if case.look and not case.refused])
    x_label = "Direction cosine along the cut through the beam" if is_planar else "u = sin θ"
    x_range = (-1.0, 1.0)
    if view.axis == "degrees":
        x_label = "Angle along the cut (degrees)" if is_planar else "θ (degrees)"
        x_range = (-90.0, 90.0)
        sines = np.sin(np.radians(_centres(x_range, 2 * len(cosines))))
        picture = picture[:, _nearest(cosines, sines)]
        tops = np.degrees(np.arcsin(tops))
    floor_db = pattern_floor_db(result, view)
    shown = np.nan_to_num(picture, nan=floor_db).astype(np.float64)
    return Plot(
        f"scan.patterns.{view.axis}",
        f"The pattern of every {noun(over)}",
        x_label,
        "Beam number" if over.is_map else _axes(result)[0],
        x_range,
        y_range,
        (
            Series(
                "Beam" if not is_planar else "Highest lobe",
                tops,
                rows[solved],
                Colour.ALERT,
                Style.DOTS,
            ),
        ),
        clicks="case_row",
        height="tall",
        scale=Scale("dB to its beam", floor_db, 0.0),
        image=Image(shown, ~np.isnan(picture), x_range, y_range),
    )


def _picture_rows(rows: Floats, y_range: Span) -> int:
    """One for each case where they are evenly spaced and few enough."""
    is_even = np.allclose(np.sort(rows), _centres(y_range, len(rows)), rtol=1e-9, atol=0)
    return len(rows) if is_even and len(rows) <= _PICTURE_ROWS else _PICTURE_ROWS


def _nearest(values: Floats, wanted: Floats) -> NDArray[np.intp]:
    return np.asarray(np.abs(wanted[:, None] - values).argmin(axis=1))
