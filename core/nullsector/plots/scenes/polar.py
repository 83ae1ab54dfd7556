"""Patterns drawn about the origin, with the level in dB as the distance: a cut, or a surface."""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.plots.along_cut import AlongCut, level_name
from nullsector.plots.description import Colour, to_degrees
from nullsector.plots.envelope import envelope
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.scene import Mark, Reading, Scene
from nullsector.plots.scenes.aims import aims
from nullsector.plots.scenes.shapes import (
    OBLIQUE,
    ORIGIN,
    dome,
    fan,
    joined,
    protractor,
    text,
    wedge,
)
from nullsector.plots.wording import number

_HALF_CIRCLE = np.linspace(-90, 90, 61)
_VIRIDIS = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725")


@dataclass(frozen=True)
class PolarScenes:
    """A design's scenes, in which `floor_db` is at the origin and `top_db` at a distance of 1."""

    design: Design
    floor_db: float
    top_db: float

    def half_circle(
        self,
        cut: Cut,
        u: Floats,
        power: Floats,
        unconstrained: Floats,
        *,
        sector_db: float | None,
        label: str,
    ) -> Scene:
        """The powers (M,) at the coordinates `u` of the cut, with an arc at `sector_db`."""
        spokes, angles = protractor(1.0, 30)
        step_db = 10.0 * math.ceil((self.top_db - self.floor_db) / 60)
        rings = np.arange(self.top_db, self.floor_db, -step_db)
        circles = joined(fan(_HALF_CIRCLE, self._radius(ring)) for ring in rings[1:])
        marks = [Mark("", "guide", np.concatenate([spokes, circles]), Colour.NEUTRAL)]
        named = [
            text(f"{number(round(ring))} dB", np.array([-self._radius(ring), 0, -0.01]))
            for ring in rings
        ]
        texts = [*angles, *named, text(label, np.array([0.15, 0, -0.01]))]
        along = AlongCut(self.design, cut)
        for span in along.spans:
            low, high = to_degrees(np.array(span) / cut.stop)
            marks.append(Mark("Null", "area", wedge(low, high, 1.0), Colour.TARGET))
        for tip in fan(to_degrees(np.array(along.marks) / cut.stop)):
            marks.append(Mark("Null", "dashed", np.array([ORIGIN, tip]), Colour.TARGET))
        runs = envelope(to_degrees(u / cut.stop))
        for name, values, colour in (
            ("Unconstrained", unconstrained, Colour.UNCONSTRAINED),
            ("Constrained", power, Colour.CONSTRAINED),
        ):
            levels = runs.of(PowerAxis.level(values))
            readings = (Reading("Angle", runs.x, "°"), Reading(name, levels, " dB"))
            points = fan(runs.x, self._radius(levels))
            marks.append(Mark(name, "line", points, colour, readings=readings))
        if sector_db is not None and (reach := self._radius(sector_db)) > 0:
            rule = fan(_HALF_CIRCLE, reach)
            marks.append(Mark(level_name(self.design), "dashed", rule, Colour.TARGET))
        return Scene(aims(self.design, 1.0).words, tuple(marks), tuple(texts))

    def surface(self, waves: Floats, power: Floats) -> Scene:
        """The power (A, B) toward a mesh of unit vectors (A, B, 3)."""
        levels = np.maximum(PowerAxis.level(power), self.floor_db)
        points = waves * self._radius(levels)[..., None]
        guide, minor = dome(self.design.facing)
        aimed = aims(self.design, 1.0)
        return Scene(
            description=aimed.words,
            marks=(
                guide,
                Mark("", "surface", points, Colour.CONSTRAINED, levels),
                *(mark for mark in aimed.marks if mark.label != "Beam"),
            ),
            texts=(*aimed.texts, *minor),
            camera=OBLIQUE,
            palette=_VIRIDIS,
        )

    def _radius(self, level_db: Floats | float) -> Floats:
        return np.asarray(np.maximum(level_db - self.floor_db, 0) / (self.top_db - self.floor_db))
