"""The Design screen's analysis: exact results first, then the simulation as it grows."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from nullsector import AzElMap, PowerMap, az_el_map
from nullsector._common.progress import Progress, report, stage
from nullsector.engine.response import Response
from nullsector.metrics import margins, measure, sector_peak_db
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.montecarlo.ranges import Ranges
from nullsector.montecarlo.simulation import Simulator
from nullsector.papers.bar_ness import paper_estimates
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.along_cut import AlongCut
from nullsector.studies.adaptation import Adaptation
from nullsector.studies.angle_cuts import AngleCut
from nullsector.studies.diagnosis import diagnose
from nullsector.studies.surface import Surface
from nullsector.studies.tolerance.budget import error_budget
from nullsector.synthesis import Method
from nullsector_app.analysis.coupling_drift import drift_risk
from nullsector_app.analysis.design import curves, ignored_effects
from nullsector_app.analysis.design.advice import CurrentDesign, advise
from nullsector_app.analysis.design.coupling_risk import coupling_risk
from nullsector_app.analysis.design.curves import Plotted, Span, Trace
from nullsector_app.analysis.design.extras import extras
from nullsector_app.analysis.design.method_costs import sidelobe_before_db
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.design.sky import WHOLE_SKY, Sky
from nullsector_app.analysis.design.specification import is_specified
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.analysis.model.correction import sampled_builds, solved
from nullsector_app.settings.study import Study

# Elements times directions. Up to this, the first samples and the check on dipoles come with the
# exact curves.
_INSTANT_SIZE = 200_000
# Elements times beamwidths in the sky. Past this, the curves do not wait for the map and metrics.
_SLOW_SIZE = 5_000_000
_CORRECTING_SHARE = 0.7
_REFRESH_SECONDS = 0.6
# The curves hardly move until the samples have grown by this factor.
_WORTH_A_REFRESH = 1.5


def analyse_design(
    study: Study,
    progress: Progress | None,
    *,
    with_map: bool = True,
    with_draft: bool = True,
    with_ranges: bool = False,
    judged: bool = False,
) -> Iterator[DesignResult]:
    """With `judged`, margins are found even where there is only the required level.

    With `with_ranges`, a lone sector's range over builds is found too. The first screen's slider
    would pay for that, so the page offers it as a button.
    """
    design = make_design(study.design)
    method = make_method(study.design, make_requirement(study.tolerance))
    has_draft = with_draft and not (design.tolerance.is_perfect or design.tolerance.is_corrected)
    if has_draft and (draft := method.draft()) is not None:
        result = _solved(study, design, draft, stage(progress, 0, 0.02), judged=judged)
        yield replace(_measured(result, stage(progress, 0.02, 0.03)), is_draft=True)
    solving = stage(progress, 0.03, 0.1)
    if design.tolerance.is_corrected:
        # Solving each build is most of the work.
        solving = stage(progress, 0, _CORRECTING_SHARE)
        progress = stage(progress, _CORRECTING_SHARE, 1)
    result = _solved(study, design, method, solving, judged=judged)
    design = result.design
    elements = len(design.layout)
    # With a pattern for each element there is no fast transform, whatever the size.
    slow = _is_large(design) or (design.element is not None and design.element.count > 1)
    slow = slow or (design.is_planar and sampled_builds(design) is not None)
    if slow:
        yield result
    if design.covers_sphere and with_map:
        found = az_el_map(design, result.solution.weights, progress=stage(progress, 0.1, 0.2))
        result = replace(result, map=found)
    elif design.is_planar and with_map:
        sky = Sky(design, result.solution.weights)
        result = replace(result, sky=sky, map=sky.map(WHOLE_SKY, stage(progress, 0.1, 0.2)))
        if slow:
            yield result
    if design.is_planar:
        result = _pictured(result, stage(progress, 0.2, 0.25))
    result = _measured(result, stage(progress, 0.25, 0.35))
    simulation = _Simulation(result)
    is_instant = elements * result.cut.count <= _INSTANT_SIZE
    if is_instant:
        simulation.advance()
        result = replace(simulation.added_to(result), **_on_dipoles(result, None))
    yield result
    # What takes other solves comes after the first result, so that a slider never waits for it.
    remarks = _ranges(result, stage(progress, 0.35, 0.39), wanted=with_ranges)
    remarks |= _remarks(replace(result, **remarks), stage(progress, 0.39, 0.48))
    remarks |= {} if is_instant else _on_dipoles(result, stage(progress, 0.48, 0.5))
    if remarks:
        yield (result := replace(result, **remarks))
    yield from simulation.refine(result, stage(progress, 0.5, 1))


def _is_large(design: Design) -> bool:
    beams = design.span ** (2 if design.is_planar else 1) * (1 if design.focus is None else 100)
    return len(design.layout) * beams > _SLOW_SIZE


def _solved(
    study: Study, design: Design, method: Method, progress: Progress | None, *, judged: bool
) -> DesignResult:
    settings = study.design
    requirement = make_requirement(study.tolerance)
    quantiser = make_quantiser(settings)
    cut = beam_cut(design, azimuth_deg=settings.cut_deg)
    step = progress if design.tolerance.is_corrected else stage(progress, 0, 0.5)
    solution = solved(settings, design, method, quantiser, step)
    design = solution.design
    rivals = tuple(ignored_effects.rivals(design, solution, quantiser, stage(progress, 0.5, 1)))
    plotted = Plotted(design, solution, ignored_effects.curve_weights(design, rivals))
    along = AlongCut(design, cut)
    close_up = None
    if (near := curves.close_up_cut(design, cut, along.spans, along.marks)) is not None:
        close_up = Trace(near.coordinates, curves.exact_curves(plotted, near))
    return DesignResult(
        settings=settings,
        show=study.show,
        design=design,
        method=method,
        requirement=requirement if judged or is_specified(settings) else None,
        quantiser=quantiser,
        solution=solution,
        rivals=rivals,
        plotted=plotted,
        cut=cut,
        trace=curves.exact_trace(plotted, cut, study.show, settings.errors_seed),
        close_up=close_up,
        along=along,
        levels=diagnose(design, solution, quantiser=quantiser, solve_again=False),
        estimates=paper_estimates(design, solution),
        build=Response(design).draw(1, seed=settings.errors_seed),
    )


def _pictured(result: DesignResult, progress: Progress | None) -> DesignResult:
    """With the pictures of a plane that are open."""
    design = result.design
    solution = result.solution
    if result.show.az_el_cuts:
        cuts = AngleCut.all_of(design, solution, stage(progress, 0, 0.5))
        result = replace(result, angle_cuts=cuts)
    if result.show.pattern_3d:
        peaks: PowerMap | AzElMap | None = None
        if Surface.misses_lobes(design) and design.covers_sphere:
            step = stage(progress, 0.5, 0.8)
            peaks = result.map or az_el_map(design, solution.weights, progress=step)
        elif Surface.misses_lobes(design):
            sky = result.sky or Sky(design, solution.weights)
            peaks = sky.map(WHOLE_SKY, stage(progress, 0.5, 0.8))
        found = Surface.of(design, solution.weights, peaks, stage(progress, 0.8, 1))
        result = replace(result, surface=found)
    return result


def _ranges(result: DesignResult, progress: Progress | None, *, wanted: bool) -> dict[str, Any]:
    design = result.design
    settings = result.settings
    wanted = wanted or result.show.ranges or bool(result.requirement) or len(limits_of(design)) > 1
    if not (wanted and result.has_scatter):
        return {}
    ranges = Ranges.sampled(
        design,
        result.solution.weights,
        result.requirement,
        samples=settings.samples,
        seed=settings.errors_seed,
        asked=result.show.ranges,
        progress=progress,
    )
    return {} if ranges is None else {"ranges": ranges}


def _measured(result: DesignResult, progress: Progress | None) -> DesignResult:
    design = result.design
    method = result.method
    solution = result.solution
    cut = result.cut
    power = result.trace.curves["power"]
    metrics = measure(
        design, solution.weights, cut=cut, power=power, progress=stage(progress, 0, 0.6)
    )
    found = extras(design, method, solution, cut, result.show, stage(progress, 0.6, 0.8))
    if result.requirement is not None:
        step = stage(progress, 0.8, 0.9)
        judged = margins(design, solution.weights, result.requirement, progress=step)
        result = replace(result, margins=judged)
    step = stage(progress, 0.9, 1)
    search = not _is_large(design)
    compared: dict[str, ignored_effects.Contrast] = {
        rival.subject: ignored_effects.contrast(
            design, solution, metrics, rival, step, search=search
        )
        for rival in result.rivals
    }
    return replace(
        result,
        unconstrained_peak_db=sector_peak_db(design, solution.unconstrained),
        metrics=metrics,
        adaptation=Adaptation.of(solution, metrics, stage(progress, 1, 1)),
        extras=found,
        contrasts=compared,
    )


def _remarks(result: DesignResult, progress: Progress | None) -> dict[str, Any]:
    """The fields that other solves fill in. Most designs have none."""
    design = result.design
    solution = result.solution
    metrics = result.metrics
    assert metrics is not None
    report(progress, 0)
    levels = result.levels
    if levels.causes is None:
        step = stage(progress, 0, 0.3)
        levels = diagnose(design, solution, quantiser=result.quantiser, progress=step)
    present = CurrentDesign(
        result.settings, result.requirement, design, levels, metrics, result.margins, result.ranges
    )
    # Each piece of advice would have to solve all the builds again.
    advice = () if sampled_builds(design) else advise(present, stage(progress, 0.3, 0.7))
    found: dict[str, Any] = {
        "levels": None if levels is result.levels else levels,
        "advice": advice or None,
        "sidelobe_before_db": sidelobe_before_db(
            design, solution, metrics, result.trace, stage(progress, 0.7, 1)
        ),
    }
    if design.tolerance.delay and metrics.band_power_db is not None:
        report(progress, 1)
        largest = error_budget(design, solution.weights).largest
        found["delays_limit_band"] = largest.name == "delay_error"
    if design.has_coupling and metrics.sector_power_db is not None:
        report(progress, 1)
        found["drift_risk"] = drift_risk(design, solution.weights)
    return {name: value for name, value in found.items() if value is not None}


def _on_dipoles(result: DesignResult, progress: Progress | None) -> dict[str, Any]:
    assert result.metrics is not None
    weights = result.solution.weights
    level_db = result.metrics.sector_power_db
    risk = coupling_risk(result.settings, result.design, weights, level_db, progress)
    return {} if risk is None else {"coupling_risk": risk}


class _Simulation:
    """Built arrays for the weights with and without nulls, a slice at a time."""

    def __init__(self, result: DesignResult) -> None:
        self._result = result
        self._samples = result.settings.samples

    @cached_property
    def _simulator(self) -> Simulator:
        result = self._result
        weight_sets = [result.solution.weights, result.solution.unconstrained]
        return Simulator(result.design, weight_sets, result.cut, seed=result.settings.errors_seed)

    def advance(self) -> None:
        simulator = self._simulator
        simulator.advance(min(simulator.slice_size, self._samples - simulator.done))

    def added_to(self, result: DesignResult) -> DesignResult:
        constrained, unconstrained = self._simulator.result()
        simulated = curves.named(constrained, unconstrained, "_simulated")
        trace = Trace(result.trace.u, result.trace.curves | simulated)
        return replace(result, trace=trace, samples=self._simulator.done)

    def refine(self, result: DesignResult, progress: Progress | None) -> Iterator[DesignResult]:
        simulator = self._simulator
        due = time.monotonic() + _REFRESH_SECONDS
        while simulator.done < self._samples:
            report(progress, simulator.done / self._samples)
            self.advance()
            has_grown = simulator.done >= _WORTH_A_REFRESH * result.samples
            if simulator.done == self._samples or (has_grown and time.monotonic() >= due):
                started = time.monotonic()
                result = self.added_to(result)
                # Refreshes must stay a small part of the work, however long the curves are.
                due = time.monotonic() + max(_REFRESH_SECONDS, 10 * (time.monotonic() - started))
                yield result


def refine_design(
    result: DesignResult, zooms: Mapping[str, Span], progress: Progress
) -> DesignResult:
    """Adds exact curves finer than the grid, and a finer map, where the user has zoomed."""
    if "u" in zooms and (near := curves.window_cut(result.cut, zooms["u"])) is not None:
        seed = result.settings.errors_seed
        detail = curves.exact_trace(result.plotted, near, result.show, seed)
        result = replace(result, zoomed=curves.spliced(result.trace, detail))
    if result.sky is not None:
        window = (zooms.get("map", WHOLE_SKY[0]), zooms.get("map.y", WHOLE_SKY[1]))
        result = replace(result, map=result.sky.map(window, progress))
    return result
