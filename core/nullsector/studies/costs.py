"""About how many nanoseconds the steps of a study take, from the size of the design alone.

The costs are for one core of a recent machine, and are good to a factor of two or three.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from nullsector._common import limits
from nullsector._common.arrays import Complexes, phasors
from nullsector.engine.plain.stages.mode_count import mode_count
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.engine.response import Response
from nullsector.metrics.pattern import Pattern
from nullsector.metrics.sidelobes import search_ns
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.regions import Sector
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.montecarlo.simulation import build_ns
from nullsector.pattern.search.specification import search_size
from nullsector.studies.tolerance.error_bounds import MOST_DIRECTIONS, is_bounded
from nullsector.synthesis import PhaseOnly, UnderMask
from nullsector.synthesis.methods.mask import MAX_MASK_ELEMENTS

# The mask method samples about this many builds to tune itself.
_TUNING_BUILDS = 5000
# R modes of shared errors cost R² times these: for each element to find them, and for each lobe of
# a pattern. They are not counted where they cannot take ten seconds.
_MODES_NS = 5
_MODES_LOBE_NS = 25
_MODES_WORTH_COUNTING_NS = 1e10
# The worst case, for each element in each direction.
_WORST_CASE_NS = 700
# These methods solve many corrected builds at once. Any other has this much to set up for each.
_BATCHED_METHODS = ("min-variance", "least-squares", "max-sinr", "min-sector-power")
_LONE_SOLVE_NS = 3e6
_ROUNDING_NS = 1e5


@dataclass(frozen=True, eq=False)
class Costs:
    """What the steps cost on one design. Plain steering stands in for the weights."""

    design: Design

    @cached_property
    def _weights(self) -> Complexes:
        design = self.design
        return phasors(-path_cycles(design.layout.positions, design.look_wave, design.focus)[0])

    @cached_property
    def peaks_ns(self) -> float:
        """One build's peaks."""
        return PeakSampler(self.design, self._weights, 0).build_ns

    @cached_property
    def sky_ns(self) -> float:
        """The search for the peak sidelobe."""
        if not self.design.is_planar:
            return 0.0
        fixed = replace(self.design.tolerance, probe=None, survey=None, adaptive=None)
        return search_ns(Pattern(replace(self.design, tolerance=fixed), self._weights))

    def patterns_ns(self, cut: Cut) -> float:
        """One build's patterns along the cut, with and without the nulls."""
        return build_ns(Response(self.design), 2, cut)

    def modes_ns(self, *, factorisations: int = 1, patterns: int = 0) -> float:
        """Finding the shared errors' modes, and the exact variance of whole patterns."""
        design = self.design
        errors = design.tolerance.shared
        if errors is None:
            return 0.0
        lobes = design.span ** (1 + design.is_planar)
        each = factorisations * _MODES_NS * len(design.layout) + patterns * _MODES_LOBE_NS * lobes
        few = min(int(math.sqrt(_MODES_WORTH_COUNTING_NS / each)), limits.MAX_MODES)
        return float(each * mode_count(design.layout, errors, 1 + design.bandwidth, over=few) ** 2)

    def worst_case_ns(self, plotted: int = 0) -> float:
        """The guaranteed level, and a curve of `plotted` directions."""
        if not is_bounded(self.design):
            return 0.0
        searched = search_size(self.design)
        directions = plotted + (searched if searched <= MOST_DIRECTIONS else 0)
        return _WORST_CASE_NS * len(self.design.layout) * directions

    def own_weights_ns(self, method: str, *, is_rounded: bool) -> float:
        """The weights of one corrected build, with the method of this name."""
        design = self.design
        tolerance = design.tolerance
        count = len(design.layout)
        if not tolerance.is_corrected:
            return 0.0
        total = _ROUNDING_NS * is_rounded
        if tolerance.adaptive is not None:
            return total + 100 * count**2 + 1.5 * count**3
        if method == UnderMask.name:
            # The tuning is done once, for all the builds.
            solve = _LONE_SOLVE_NS + 20_000 * count**2
        else:
            is_plain = not (design.has_coupling or design.focus)
            is_batched = is_plain and method in _BATCHED_METHODS
            solve = self.solve_ns(method) + (0 if is_batched else _LONE_SOLVE_NS)
        share = 1.0 if tolerance.survey is not None else min(1.0, count * tolerance.failure)
        return total + share * solve

    def solve_ns(self, method: str) -> float:
        """One solve by the method of this name."""
        design = self.design
        count = len(design.layout)
        if method == UnderMask.name:
            is_refused = design.mask is None or count > MAX_MASK_ELEMENTS
            return 0.0 if is_refused else _TUNING_BUILDS * self.peaks_ns + 20_000 * count**2
        beams = len(design.nulls) + sum(
            region.size(design.span) * design.span**2 * (1 if isinstance(region, Sector) else 0.5)
            for region in design.sectors
        )
        total = count * (5 * min(beams, count) ** 2 + 50 * beams)
        total += 500 * count**2 * (method == PhaseOnly.name)
        return float(total + 0.4 * count**3 * (design.coupling is not None))
