"""What a design that holds its coupling frozen leaves out."""

from dataclasses import dataclass, replace

from nullsector._common.arrays import Complexes
from nullsector.metrics import sector_power_db
from nullsector.model.design import Design
from nullsector.model.tolerance import Tolerance
from nullsector.studies.coupling_drift import level_with_coupling_drift_db
from nullsector.studies.tolerance.trials import Trials
from nullsector_app.analysis.levels import EXACT_DB

_LARGE_RISE_DB = 2.0


@dataclass(frozen=True)
class DriftRisk:
    """The mean sector level of one set of weights, with the coupling frozen and as it drifts.

    `can_try` says whether the design allows the setting. With `is_at_largest` the levels are not
    for the design's δ, but for the largest that meets its requirement.
    """

    frozen_db: float
    drifting_db: float
    can_try: bool
    is_at_largest: bool = False

    @property
    def is_large(self) -> bool:
        return self.drifting_db - max(self.frozen_db, -EXACT_DB) > _LARGE_RISE_DB


def drift_risk(design: Design, weights: Complexes) -> DriftRisk | None:
    """None where the drift is counted already, cannot arise, or cannot be modelled."""
    if design.coupling_drift or not design.has_coupling:
        return None
    if (level := level_with_coupling_drift_db(design, weights)) is None:
        return None
    frozen = sector_power_db(design, weights)
    assert frozen is not None
    return DriftRisk(frozen, level, can_try=not design.tolerance.has_shared_errors)


def risk_with_largest(
    risk: DriftRisk | None, trials: Trials, largest: Tolerance | None
) -> DriftRisk | None:
    """The design's own `risk` if it is large, and otherwise that at the `largest` tolerance."""
    if largest is None or not trials.design.has_coupling or (risk is not None and risk.is_large):
        return risk
    solution = trials.solution(largest)
    found = drift_risk(solution.design, solution.weights)
    return risk if found is None else replace(found, is_at_largest=True)
