"""All the searches of a tolerance study, on one set of trials.

Each public search makes trials of its own. A study that asks for several shares the solves and the
builds between them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from nullsector._common import limits
from nullsector._common.progress import Progress
from nullsector.model.design import Design
from nullsector.studies.tolerance import delta_search, element_search, workshop
from nullsector.studies.tolerance.count_search import CountSearch
from nullsector.studies.tolerance.delta_search import DeltaPoint, MaxDelta
from nullsector.studies.tolerance.element_search import FewestElements
from nullsector.studies.tolerance.error_bounds import hardware_bounds
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of
from nullsector.studies.tolerance.trials import Trials
from nullsector.studies.tolerance.workshop import WorkshopBudget


@dataclass(frozen=True, eq=False)
class Searches:
    """Each method is one search, which reports to `progress` from 0 to 1."""

    trials: Trials
    progress: Progress | None = None

    def largest_delta(self, *, for_curve: bool = False) -> MaxDelta:
        """As `max_delta`. With `for_curve`, it keeps what `delta_curve` can use again."""
        trials = self.trials.reporting(self.progress, delta_search.USUAL_TRIALS)
        return delta_search.largest_delta(trials, for_curve=for_curve)

    def delta_curve(self, largest: MaxDelta) -> tuple[DeltaPoint, ...]:
        """As `level_against_delta`, around the design's δ and the largest."""
        deltas = delta_search.curve_deltas(self.trials, largest.delta)
        return delta_search.delta_curve(self.trials, deltas, self.progress)

    def fewest_elements(self, design_with: Callable[[int], Design], most: int) -> FewestElements:
        """As `fewest_elements`, where `design_with` makes the design with another count."""
        trials = self.trials.reporting(self.progress, element_search.USUAL_COUNT_TRIALS)
        present = len(trials.design.layout)
        drifts = trials.design.coupling_drift
        most = min(most, limits.MAX_DRIFTING_ELEMENTS if drifts else limits.MAX_ELEMENTS)

        def trials_for(count: int) -> Trials:
            if count == present:
                return trials
            return replace(trials, design=trials.design_with(count, design_with))

        search = CountSearch(trials_for)
        return element_search.find_fewest(search, trials.requirement, 2, most, present)

    def workshop_budget(self, largest: MaxDelta) -> WorkshopBudget:
        """As `workshop_budget`."""
        trials = self.trials.reporting(self.progress, workshop.USUAL_LIMIT_TRIALS)
        return workshop.find_limits(trials, largest)

    def passed_bounds(self, budget: WorkshopBudget) -> dict[str, list[tuple[str, float, str]]]:
        """For each limit by name, the bounded errors that it takes past their bounds.

        Each is its name, its bound and its unit. An rms above its bound cannot keep to it, so the
        search went on with a Gaussian error.
        """
        tolerance = self.trials.design.tolerance
        passed: dict[str, list[tuple[str, float, str]]] = {}
        for limit in (*budget.limits, *filter(None, [budget.common_factor])):
            for name, bound in hardware_bounds(tolerance).items():
                if (
                    bound is None
                    or limit.limit is None
                    or limit.name not in (name, "common_factor")
                ):
                    continue
                kind = ERROR_KINDS[name]
                scale = 1.0 if limit.name == name else size_of(tolerance, kind.field)
                if limit.limit * scale > bound:
                    passed.setdefault(limit.name, []).append((name, bound, kind.unit))
        return passed

    def delta_against_phase(self) -> tuple[tuple[float, float], ...]:
        """As `delta_against_phase`."""
        trials = self.trials.reporting(self.progress, workshop.USUAL_TRADE_TRIALS)
        return workshop.find_trade(trials)
