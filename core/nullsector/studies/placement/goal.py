"""What a layout is judged by: the expected pattern, with the method's own weights."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from nullsector._common.arrays import Floats, db
from nullsector._common.progress import Progress
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.metrics import measure
from nullsector.metrics.levels import sector_power_db
from nullsector.metrics.line_margins import margins
from nullsector.metrics.pattern import Pattern
from nullsector.metrics.summary import peak_sidelobe_db
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.model.directions import Direction, wave_vectors
from nullsector.model.layout import Layout
from nullsector.model.requirement import Mask, Requirement
from nullsector.pattern.search.specification import (
    Limit,
    limits_of,
    line_azimuth_deg,
    main_lobe_half_width,
)
from nullsector.synthesis import Method, Quantiser, Solution, synthesize

DEEP_DB = -90.0
"""A null that stays below this level is not spoilt, however deep it was."""
HALF_POWER_DB = -3.01
# How far a held level may rise and still count as held: a mean or a sidelobe, and a sector's peak.
_MEAN_SLACK_DB = 0.1
_PEAK_SLACK_DB = 1.0
# The level of the mask that stands in where the design has none. Only its main lobe matters.
_STAND_IN_DB = -1.0
# A main lobe that is this much longer one way than the other is taken as an ellipse.
_OBLONG = 1.5
# Where the main lobe is the design's own, its half-power width may grow by this factor.
_WIDENING = 1.03


Kind = Literal["sidelobes", "nulls", "beam"]


class Held(NamedTuple):
    """A level that must not rise by more than its slack."""

    kind: Kind
    slack_db: float
    number: int = 0


@dataclass(frozen=True, eq=False)
class Verdict:
    """One beam of one layout. `excess_db` is what the search lowers, and `held` is in dB."""

    solution: Solution
    sidelobe_db: float
    sector_db: float | None
    excess_db: float
    held: Mapping[Held, float]


class Goal:
    """The search lowers the sectors, nulls and mask that have a level. The rest must not rise.

    With no level anywhere, the aim is the peak sidelobe. The sidelobes always count: where the
    design has no mask, one stands in that marks the main lobe.
    """

    def __init__(
        self,
        design: Design,
        method: Method,
        requirement: Requirement | None,
        quantiser: Quantiser | None,
        main_lobe: float | None,
        progress: Progress | None,
    ) -> None:
        self.method = method
        self._requirement = requirement
        self._quantiser = quantiser
        self._progress = progress
        self._is_own_lobe = main_lobe is None and design.mask is None
        self.ellipse: Floats | None = None
        self._half_power: list[Floats] = []
        self.mask = self._held_mask(design, main_lobe)
        self.design = replace(design, mask=self.mask) if design.mask else design
        self.main_lobe = main_lobe_half_width(replace(design, mask=self.mask))
        self.has_levels = any(self.level_db(limit) is not None for limit in limits_of(self.design))

    def level_db(self, limit: Limit) -> float | None:
        """The level that the specification gives a sector, a null or the mask."""
        if isinstance(limit, Mask):
            return limit.level_db if self.design.mask else None
        if limit.level_db is None and self._requirement is not None:
            return self._requirement.level_db
        return limit.level_db

    def design_of(self, layout: Layout, look: Direction) -> Design:
        """The design on another layout. Thinning leaves no dead element."""
        dead = self.design.dead if len(layout) == len(self.design.layout) else ()
        return replace(self.design, layout=layout, look=look, dead=dead)

    def half_power_waves(self, look: Direction) -> list[Floats]:
        """Pairs of waves (2, 3) across a beam, at which it must have fallen to half its power."""
        pairs = [np.array([look.u, look.v]) + np.outer((-1, 1), ray) for ray in self._half_power]
        pairs = [pair / np.linalg.norm(pair, axis=1, keepdims=True).clip(1) for pair in pairs]
        return [wave_vectors(*pair.T) for pair in pairs]

    def verdict(self, layout: Layout, look: Direction) -> Verdict:
        solution = self._solved(self.design_of(layout, look))
        design = solution.design
        *targets, sky = margins(
            replace(design, mask=self.mask), solution, self._requirement, progress=self._progress
        ).lines
        sidelobe_db = sky.peak_db
        if self._is_own_lobe:
            # No lobe may hide within the half-width of the old main lobe.
            sidelobe_db = max(sidelobe_db, peak_sidelobe_db(design, solution) or -math.inf)
        sector_db = sector_power_db(design, solution)
        limits = [*targets, sky] if self.design.mask else targets
        excesses = [-limit.margin_db for limit in limits if limit.margin_db is not None]
        held = {
            Held("nulls", _PEAK_SLACK_DB, index): max(limit.peak_db, DEEP_DB)
            for index, limit in enumerate(targets)
            if limit.margin_db is None
        }
        if sector_db is not None and len(held) == len(targets):
            held[Held("nulls", _MEAN_SLACK_DB)] = max(sector_db, DEEP_DB)
        if excesses and not self.design.mask:
            held[Held("sidelobes", _MEAN_SLACK_DB)] = sidelobe_db
        for index, waves in enumerate(self.half_power_waves(look)):
            level_db = float(db(Pattern(design, solution).at(waves).mean()))
            held[Held("beam", _MEAN_SLACK_DB, index)] = max(level_db, HALF_POWER_DB)
        excess_db = max(excesses, default=sidelobe_db)
        return Verdict(solution, sidelobe_db, sector_db, excess_db, held)

    def _solved(self, design: Design) -> Solution:
        return synthesize(design, self.method, quantiser=self._quantiser, progress=self._progress)

    def _held_mask(self, design: Design, main_lobe: float | None) -> Mask:
        mask = design.mask
        if mask is not None and mask.corners:
            if main_lobe is not None:
                raise InputError(
                    "A mask with corners starts at the first of them: leave out the main lobe.",
                    arguments=["main_lobe"],
                )
            return mask
        if mask is not None:
            return Mask(
                mask.level_db, main_lobe_half_width(design) if main_lobe is None else main_lobe
            )
        if main_lobe is not None:
            return Mask(_STAND_IN_DB, main_lobe)
        widths = self._first_minima(design)
        if max(widths) >= 1:
            raise InfeasibleError(
                "The main lobe fills the sky, and leaves no sidelobe to lower: use a larger "
                "array, or give a narrower main lobe.",
                arguments=["main_lobe"],
            )
        if max(widths) > _OBLONG * min(widths):
            self.ellipse = np.array(widths)
        return Mask(_STAND_IN_DB, float(f"{max(widths):.4g}"))

    def _first_minima(self, design: Design) -> Sequence[float]:
        """The main lobe's half-width along a line, or along u and v. Its beamwidth is noted."""
        solution = self._solved(design)
        azimuth_deg = line_azimuth_deg(design)
        widths = []
        for each in (0.0, 90.0) if azimuth_deg is None else (azimuth_deg,):
            cut = beam_cut(design, azimuth_deg=each)
            metrics = measure(solution.design, solution, cut=cut, progress=self._progress)
            ends = metrics.main_lobe
            if metrics.beamwidth is not None:
                self._half_power.append(_WIDENING * metrics.beamwidth / 2 * cut.heading)
            look = cut.coordinate_of(design.look.u, design.look.v)
            # A side that the horizon cuts short says nothing of the width.
            sides = [abs(end - look) for end in ends if cut.start < end < cut.stop]
            widths.append(float(np.mean(sides)) if sides else 1.0)
        return widths


def rises_past_slack(verdict: Verdict, ceilings: Mapping[Held, float]) -> dict[Kind, float]:
    """The most dB by which held levels of each kind have risen, where that is past their slack."""
    rises: dict[Kind, float] = {}
    for held, level_db in verdict.held.items():
        if (rise := level_db - ceilings[held]) > held.slack_db:
            rises[held.kind] = max(rise, rises.get(held.kind, 0.0))
    return rises
