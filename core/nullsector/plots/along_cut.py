"""The plots along a cut: their frames, and the design's targets and mask on them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nullsector._common.arrays import db
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import Direction
from nullsector.model.naming import far_side
from nullsector.model.regions import Region, Sector
from nullsector.plots import mask_lines
from nullsector.plots.description import Colour, Plot, Series, Span, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import round_up


def level_name(design: Design) -> str:
    """The label of the mean level, which is taken over the point nulls if there is no sector."""
    return "Null level" if design.nulls and not design.sectors else "Sector level"


@dataclass(frozen=True, eq=False)
class AlongCut:
    """What a design puts on any plot along a cut."""

    design: Design
    cut: Cut

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        """The stretches of the cut that lie in a sector."""
        return tuple(span for region in self.design.sectors for span in self.spans_in(region))

    @cached_property
    def marks(self) -> tuple[float, ...]:
        """The point nulls that lie on the cut."""
        places = map(self.place_of, self.design.nulls)
        return tuple(place for place in places if place is not None)

    def spans_in(self, region: Region) -> list[Span]:
        """The stretches of the cut that lie in the region."""
        cut = self.cut
        if region.behind != cut.behind:
            return []
        if isinstance(region, Sector) and not (cut.offset or cut.azimuth_deg):
            return [(region.low, region.high)]
        along = np.sort(np.append(cut.coordinates, cut.coordinate_of(*region.centre)))
        inside = region.contains(*cut.waves(along)[:, :2].T)
        edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)
        return [(float(along[first]), float(along[last - 1])) for first, last in edges]

    def place_of(self, point: Direction, within: float = 1e-9) -> float | None:
        """The direction's coordinate, if it lies on the cut."""
        cut = self.cut
        place = cut.coordinate_of(point.u, point.v)
        off = np.hypot(*(cut.foot + place * cut.heading - (point.u, point.v)))
        return place if off < within and point.behind == cut.behind else None

    def frame(self) -> Plot:
        """An empty plot of power along the cut."""
        cut = self.cut
        facing = self.design.facing
        label = "u = sin θ"
        if cut.azimuth_deg or cut.offset or cut.behind or facing == "zenith":
            label = f"Direction cosine along the cut {Viewpoint(facing).heading(cut.azimuth_deg)}"
        return Plot(
            key="pattern",
            title="Averaged pattern" + f", {far_side(facing)}" * cut.behind,
            x_label=label,
            y_label=PowerAxis.LABEL,
            x_range=(cut.start, cut.stop),
            y_range=(-40, 2),
            series=(),
            shades=self.spans,
            marks=self.marks,
            directions=True,
            link="u",
        )

    def variance_plot(
        self, series: Iterable[Series], highest: float, unknown: float, *, in_db: bool
    ) -> Plot:
        """The curves of σ², with a line at `unknown`: the variance if the positions are unknown."""
        frame = self.frame()
        height = np.full(2, unknown)
        rule = Series(
            "1/N, positions unknown",
            np.array(frame.x_range),
            PowerAxis.level(height) if in_db else height,
            Colour.NEUTRAL,
            Style.REFERENCE,
        )
        # The scale holds at 1/N, so that σ² is seen to grow with δ, until it is too small to see.
        if highest == 0 or highest > unknown / 20:
            highest = max(highest, unknown)
        top = round_up(1.1 * max(highest, 1e-16))
        top_db = 10 * math.ceil(float(db(top)) / 10)
        return replace(
            frame,
            key="variance",
            title="Variance σ²(u)",
            y_label="σ² (dB, 0 = beam)" if in_db else "σ² / beam power",
            y_range=(top_db - 50, top_db) if in_db else (-0.02 * top, top),
            series=(*series, rule),
        )

    def sector_rule(self, level_db: float, ends: Span) -> Series:
        """The mean level in the sectors, as a line across a plot of power."""
        height = np.full(2, max(level_db, PowerAxis.LOWEST_DB))
        return Series(
            level_name(self.design), np.array(ends), height, Colour.TARGET, Style.REFERENCE
        )

    def mask_name(self, *, degrees: bool) -> str:
        return mask_lines.mask_name(self.design, self.cut, degrees=degrees)

    def mask_series(
        self, beam_db: float, *, beam_on_mask_db: float = 0.0, degrees: bool = False
    ) -> list[Series]:
        """The mask's sides and corners. The beam is at `beam_on_mask_db` on the mask's scale."""
        return mask_lines.mask_series(
            self.design, self.cut, beam_db, beam_on_mask_db=beam_on_mask_db, degrees=degrees
        )
