"""Every method on the present design."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InputError, NullsectorError
from nullsector.metrics import Metrics, margins, measure, peak_sidelobe_db
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.montecarlo.ranges import Ranges
from nullsector.pattern.moments import moments
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.along_cut import AlongCut
from nullsector.studies.diagnosis import Diagnosis, diagnose
from nullsector.synthesis import (
    METHODS,
    Given,
    Method,
    Solution,
    TaperedMethod,
    UnderMask,
)
from nullsector_app.analysis.design import curves
from nullsector_app.analysis.design.advice import kept_look
from nullsector_app.analysis.design.method_costs import dropped_taper, follows_taper, if_raised
from nullsector_app.analysis.design.specification import is_specified
from nullsector_app.analysis.levels import worst_margin_db
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.analysis.model.correction import sampled_builds, solved
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.correction import NO_CORRECTION
from nullsector_app.settings.study import Study

# Where each build is solved afresh, every method has to be run this many times.
_MOST_BUILDS = 100


@dataclass(frozen=True, eq=False)
class Entry:
    """A method's metrics, and its expected power over its own beam: whole, and round the sector.

    `drops` is the taper that it does not use, in words. `sidelobe_before_db` is the peak sidelobe
    with no nulls, under that taper if there is one, where the method raises it clearly.
    `yield_` is the share of builds that meet the specification, where they are quick to sample.
    """

    method: Method
    metrics: Metrics
    levels: Diagnosis
    margin_db: float | None
    power: Floats
    close_up: Floats | None
    warnings: tuple[str, ...]
    drops: str | None
    sidelobe_before_db: float | None
    yield_: float | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """`methods` are all that could be made from the settings, whether or not they were refused.

    `idle` are those that have nothing to work on: no mask, or no weights of the user's.
    `yield_builds` is how many builds are sampled for the yields, where there are to be any.
    """

    design: Design
    chosen: Method
    methods: tuple[Method, ...]
    is_rounded: bool
    kept_look: Mapping[str, object]
    cut: Cut
    close_up_u: Floats | None
    along: AlongCut
    entries: tuple[Entry, ...]
    refusals: tuple[tuple[type[Method], str], ...]
    idle: tuple[type[Method], ...]
    sampled_builds: int | None = None
    yield_builds: int | None = None


def analyse_comparison(
    study: Study, progress: Progress, *, judged: bool = False
) -> Iterator[Comparison]:
    """With `judged`, margins are found even where there is only the required level."""
    settings = study.design
    requirement = make_requirement(study.tolerance)
    design = make_design(settings)
    chosen = make_method(settings, requirement)
    if not limits_of(design):
        raise InputError(
            "There is nothing for the methods to suppress: add a sector, a null or a mask."
        )
    if design.tolerance.adaptive is not None:
        raise InputError(
            "An adaptive array finds its own weights, so there are no methods to compare: choose "
            "another correction.",
            arguments=["correction"],
            suggestion={"correction": NO_CORRECTION},
        )
    judged = judged or is_specified(settings)
    cut = beam_cut(design, azimuth_deg=settings.cut_deg)
    along = AlongCut(design, cut)
    near = curves.close_up_cut(design, cut, along.spans, along.marks)
    is_corrected = design.tolerance.is_corrected
    # A corrected array solves every build afresh, which is too slow to do for every method.
    has_yields = judged and not (is_corrected or design.tolerance.is_perfect)
    exact_share = 0.5 if has_yields else 1.0
    solving = stage(progress, 0, exact_share / 2)
    measuring = stage(progress, exact_share / 2, exact_share)
    methods, solutions, refusals = _solved(settings, requirement, design, solving)
    tapered = next((s for s in solutions if isinstance(s.method, TaperedMethod)), None)

    @cache
    def sidelobe_db(weights: bytes) -> float | None:
        return peak_sidelobe_db(
            solutions[0].design if is_corrected else design, np.frombuffer(weights, np.complex128)
        )

    entries = []
    for index, solution in enumerate(solutions):
        step = stage(measuring, index / len(solutions), (index + 1) / len(solutions))
        method = solution.method
        weights = solution.weights
        own = solution.design
        exact = moments(own, weights, cut)
        metrics = measure(
            own,
            weights,
            cut=cut,
            power=exact.power if own.look == design.look else None,
            progress=step,
        )
        drops = dropped_taper(settings.changed(method=method.name))
        plain = (tapered if drops and tapered else solution).unconstrained
        before = (
            None
            if follows_taper(method) or isinstance(method, Given)
            else sidelobe_db(plain.tobytes())
        )
        entry = Entry(
            method,
            metrics,
            diagnose(own, solution, solve_again=False),
            worst_margin_db(margins(own, weights, requirement)) if judged else None,
            exact.power / exact.beam,
            None if near is None else moments(own, weights, near).power / exact.beam,
            solution.warnings,
            drops,
            if_raised(before, metrics.peak_sidelobe_db),
        )
        entries.append(entry)
    comparison = Comparison(
        design=design,
        chosen=chosen,
        methods=tuple(methods),
        is_rounded=make_quantiser(settings) is not None,
        kept_look=kept_look(settings, design),
        cut=cut,
        close_up_u=None if near is None else near.coordinates,
        along=along,
        entries=tuple(entries),
        refusals=tuple(refusals),
        idle=tuple(_idle(settings)),
        sampled_builds=sampled_builds(solutions[0].design) if solutions else None,
        yield_builds=settings.samples if has_yields else None,
    )
    yield comparison
    if has_yields:
        yields = _yields(settings, requirement, solutions, stage(progress, exact_share, 1))
        entries = [replace(each, yield_=share) for each, share in zip(entries, yields, strict=True)]
        yield replace(comparison, entries=tuple(entries))


def _yields(
    settings: DesignSettings,
    requirement: Requirement,
    solutions: list[Solution],
    progress: Progress | None,
) -> Iterator[float | None]:
    """Every method is judged on the same builds, which are the Design screen's too."""
    for index, solution in enumerate(solutions):
        ranges = Ranges.sampled(
            solution.design,
            solution.weights,
            requirement,
            samples=settings.samples,
            seed=settings.errors_seed,
            asked=False,
            progress=stage(progress, index / len(solutions), (index + 1) / len(solutions)),
        )
        yield None if ranges is None else ranges.yield_


def _idle(settings: DesignSettings) -> Iterator[type[Method]]:
    if settings.mask is None and settings.method != UnderMask.name:
        yield UnderMask
    if settings.layout is None or settings.layout.weights is None:
        yield Given


def _design_for(method: Method, settings: DesignSettings, design: Design) -> Design:
    """Given weights are judged on their own beam, as they would be once chosen."""
    is_other = isinstance(method, Given) and settings.method != method.name
    return make_design(settings.changed(method=method.name)) if is_other else design


def _solved(
    settings: DesignSettings, requirement: Requirement, design: Design, progress: Progress | None
) -> tuple[list[Method], list[Solution], list[tuple[type[Method], str]]]:
    """Each method takes the options that choosing it would bring into force."""
    methods = []
    solutions = []
    refusals = []
    quantiser = make_quantiser(settings)
    few = settings.changed(samples=min(settings.samples, _MOST_BUILDS))
    for index, (name, kind) in enumerate(METHODS.items()):
        step = stage(progress, index / len(METHODS), (index + 1) / len(METHODS))
        try:
            methods.append(make_method(settings.changed(method=name), requirement))
            own = _design_for(methods[-1], settings, design)
            solutions.append(solved(few, own, methods[-1], quantiser, step))
        except NullsectorError as refusal:
            refusals.append((kind, str(refusal)))
    return methods, solutions, refusals
