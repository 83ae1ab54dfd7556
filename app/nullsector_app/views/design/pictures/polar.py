"""The pattern along the cut, against angle in a half circle."""

import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.aims import (
    ORIGIN,
    aims,
    fan,
    joined,
    protractor,
    text,
    wedge,
)
from nullsector.plots.envelope import envelope
from nullsector.plots.scene import Mark, Reading, Scene
from nullsector_app.analysis.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import SECTOR_LEVEL, level, power_label, power_range
from nullsector_app.views.display import CONSTRAINED, NEUTRAL, TARGET, UNCONSTRAINED, Plot
from nullsector_app.views.overlays import to_degrees
from nullsector_app.views.wording import decibels, number

_HALF_CIRCLE = np.linspace(-90, 90, 61)


def polar_plot(result: DesignResult, view: ViewSettings) -> Plot:
    """A cut that misses broadside is a small circle of the sky: the angle is round that circle."""
    cut = result.cut
    trace = result.trace
    sector_db = result.levels.sector_db
    floor, top = power_range(view, sector_db, trace.curves["power"].max())
    top -= 2

    def radius(level_db: Floats | float) -> Floats:
        return np.asarray(np.maximum(level_db - floor, 0) / (top - floor))

    spokes, angles = protractor(1.0, 30)
    rings = np.arange(top, floor, -10.0 * math.ceil((top - floor) / 60))
    circles = joined(fan(_HALF_CIRCLE, radius(ring)) for ring in rings[1:])
    marks = [Mark("", "guide", np.concatenate([spokes, circles]), NEUTRAL)]
    named = [text(decibels(ring, 0), np.array([-radius(ring), 0, -0.01])) for ring in rings]
    texts = [*angles, *named, text(power_label(view), np.array([0.15, 0, -0.01]))]
    for span in result.spans:
        low, high = to_degrees(np.array(span) / cut.stop)
        marks.append(Mark("Null", "area", wedge(low, high, 1.0), TARGET))
    for tip in fan(to_degrees(np.array(result.marks) / cut.stop)):
        marks.append(Mark("Null", "dashed", np.array([ORIGIN, tip]), TARGET))
    runs = envelope(to_degrees(trace.u / cut.stop))
    for label, name, colour in (
        ("Unconstrained", "power_unconstrained", UNCONSTRAINED),
        ("Constrained", "power", CONSTRAINED),
    ):
        levels = runs.of(level(trace.curves[name]))
        readings = (Reading("Angle", runs.x, "°"), Reading(label, levels, " dB"))
        marks.append(Mark(label, "line", fan(runs.x, radius(levels)), colour, readings=readings))
    if sector_db is not None and (reach := radius(sector_db + result.levels.beam_db)) > 0:
        marks.append(Mark(SECTOR_LEVEL, "dashed", fan(_HALF_CIRCLE, reach), TARGET))
    where = f" at φ = {number(cut.azimuth_deg, 3)}°" if result.design.is_planar else ""
    if abs(cut.offset) > 1e-9:
        where += f", {number(abs(cut.offset), 3)} off broadside"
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
        scene=Scene(aims(result.design, 1.0).words, tuple(marks), tuple(texts)),
    )
