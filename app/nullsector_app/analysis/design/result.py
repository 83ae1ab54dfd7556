"""What the Design screen's analysis has found so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from nullsector import AzElMap
from nullsector.engine.plain.stages.stage import Builds
from nullsector.metrics import Margins, Metrics
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.montecarlo.ranges import Ranges
from nullsector.papers.bar_ness import PaperEstimates
from nullsector.pattern.maps import PowerMap
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.along_cut import AlongCut
from nullsector.studies.adaptation import Adaptation
from nullsector.studies.angle_cuts import AngleCut
from nullsector.studies.diagnosis import Diagnosis
from nullsector.studies.surface import Surface
from nullsector.synthesis import Method, Quantiser, Solution
from nullsector_app.analysis.coupling_drift import DriftRisk
from nullsector_app.analysis.design.advice import Advice
from nullsector_app.analysis.design.coupling_risk import CouplingRisk
from nullsector_app.analysis.design.curves import Plotted, Trace
from nullsector_app.analysis.design.extras import Extras
from nullsector_app.analysis.design.ignored_effects import Contrast, Rival
from nullsector_app.analysis.design.sky import Sky
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.view import ShowSettings


@dataclass(frozen=True, eq=False)
class DesignResult:
    """The fields with defaults are filled in as the work goes on.

    `samples` of `settings.samples` are simulated so far. `zoomed` is `trace` with more detail
    where the user looks closely. `levels.causes` is None until it is known. `sidelobe_before_db`
    is the unconstrained peak sidelobe, where the nulls raise it clearly. `requirement` is None
    where there is no specification. `build` is the first of the sampled builds.
    With `is_draft` the weights are a quick stand-in for those that the method is still tuning.
    """

    settings: DesignSettings
    show: ShowSettings
    design: Design
    method: Method
    requirement: Requirement | None
    quantiser: Quantiser | None
    solution: Solution
    rivals: tuple[Rival, ...]
    plotted: Plotted
    cut: Cut
    trace: Trace
    close_up: Trace | None
    along: AlongCut
    levels: Diagnosis
    estimates: PaperEstimates
    build: Builds
    sky: Sky | None = None
    map: PowerMap | AzElMap | None = None
    angle_cuts: tuple[AngleCut, ...] = ()
    surface: Surface | None = None
    metrics: Metrics | None = None
    adaptation: Adaptation | None = None
    unconstrained_peak_db: float | None = None
    ranges: Ranges | None = None
    margins: Margins | None = None
    extras: Extras = field(default_factory=Extras)
    contrasts: Mapping[str, Contrast] = field(default_factory=dict)
    coupling_risk: CouplingRisk | None = None
    drift_risk: DriftRisk | None = None
    advice: tuple[Advice, ...] = ()
    sidelobe_before_db: float | None = None
    delays_limit_band: bool = False
    is_draft: bool = False
    samples: int = 0
    zoomed: Trace | None = None

    @property
    def has_scatter(self) -> bool:
        """Whether there is a level that differs from build to build."""
        return not self.design.tolerance.is_perfect and bool(limits_of(self.design))

    @property
    def with_drift_db(self) -> float | None:
        """The sector level if moving the elements also changes their coupling."""
        if self.design.coupling_drift and self.metrics is not None:
            return self.metrics.sector_power_db
        return None if self.drift_risk is None else self.drift_risk.drifting_db

    @property
    def cancellation_db(self) -> float | None:
        """How far the nulls lower the highest level in the sectors."""
        before = self.unconstrained_peak_db
        after = None if self.metrics is None else self.metrics.sector_peak_db
        return None if before is None or after is None else before - after
