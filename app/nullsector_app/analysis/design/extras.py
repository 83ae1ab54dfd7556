"""Answers that the Design screen gives only when they are asked for, or apply."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, db
from nullsector._common.progress import Progress, report, stage
from nullsector.engine.response import Response
from nullsector.exceptions import LimitError, NullsectorError
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.percentile_band import band_warnings
from nullsector.papers.steyskal import NullCost, null_cost
from nullsector.pattern.nominal import active_reflection
from nullsector.studies.bandwidth import (
    BandDepth,
    NullsNeeded,
    beam_over_band,
    depth_over_band,
    nulls_needed,
)
from nullsector.studies.tolerance.guarantee import Guarantee
from nullsector.synthesis import MaxGain, Method, Solution, TaperedMethod
from nullsector.synthesis.cancellation import cancellation_beams
from nullsector_app.settings.view import ShowSettings

_MOST_BEAMS = 12
_ELEMENT_POINTS = 61
_WEAK_DB = 15.0


@dataclass(frozen=True, eq=False)
class Beams:
    """Nominal powers over N² along the cut: each cancellation beam, their sum, and the pattern."""

    each: tuple[Floats, ...]
    total: Floats
    quiescent: Floats


@dataclass(frozen=True, eq=False)
class Extras:
    band: BandDepth | None = None
    band_beam: BandDepth | None = None
    beams: Beams | None = None
    needed: NullsNeeded | None = None
    cost: NullCost | None = None
    reflection: Complexes | None = None
    guarantee: Guarantee | None = None
    warnings: tuple[str, ...] = ()


def extras(
    design: Design,
    method: Method,
    solution: Solution,
    cut: Cut,
    show: ShowSettings,
    progress: Progress | None,
) -> Extras:
    found = Extras()
    warnings = list(_weak_elements(design, cut))
    has_targets = bool(design.sectors or design.nulls)
    if show.percentile_band is not None:
        warnings += band_warnings(design)
    if design.coupling is not None:
        found = replace(found, reflection=active_reflection(design, solution.weights))
    if show.worst_case:
        guarantee = Guarantee.of_targets(design, solution.weights, stage(progress, 0, 0))
        found = replace(found, guarantee=guarantee)
        warnings += () if guarantee is None else guarantee.warnings
    if design.bandwidth:
        beam = beam_over_band(design, solution.weights, progress=stage(progress, 0, 0.1))
        found = replace(found, band_beam=beam)
    if design.bandwidth and has_targets:
        band = depth_over_band(design, solution.weights, progress=stage(progress, 0.1, 0.3))
        found = replace(found, band=band)
    if isinstance(method, TaperedMethod | MaxGain) and has_targets:
        try:
            cost = null_cost(design, solution, progress=stage(progress, 0.3, 0.5))
            found = replace(found, cost=cost)
        except LimitError as error:
            warnings.append(f"Steyskal's pattern change and gain cost are left out. {error}")
    if show.beams:
        beams, remarks = beams_along(design, method, solution, cut, stage(progress, 0.5, 0.7))
        found = replace(found, beams=beams)
        warnings += remarks
    if show.cancellation is not None:
        try:
            step = stage(progress, 0.7, 1)
            needed = nulls_needed(design, show.cancellation, method, progress=step)
        except NullsectorError as error:
            needed = NullsNeeded(None, str(error), ())
        found = replace(found, needed=needed)
    return replace(found, warnings=tuple(warnings))


def _weak_elements(design: Design, cut: Cut) -> Iterator[str]:
    """Warns if the elements radiate little toward the beam, which the gain loss does not show."""
    if design.radiator is None:
        return
    waves = np.concatenate([design.look_wave, replace(cut, count=_ELEMENT_POINTS).waves()])
    levels = db(Response(design).element_power(waves).mean(axis=1))
    if (below := levels.max() - levels[0]) > _WEAK_DB:
        yield (
            f"The elements radiate {below:.0f} dB less toward the look direction than elsewhere on "
            "this cut: look elsewhere, or check the frame of their pattern."
        )


def beams_along(
    design: Design, method: Method, solution: Solution, cut: Cut, progress: Progress | None
) -> tuple[Beams | None, list[str]]:
    beams = cancellation_beams(design, method, progress=progress)
    if beams is None or not len(beams.weights):
        return None, [
            f"{method.label} has no cancellation beams for this design: they belong to point "
            "nulls, as in least squares."
        ]
    nominal = Response(replace(design, tolerance=Tolerance()))

    def power(weights: Complexes) -> Floats:
        report(progress, 1.0)
        return nominal.power(weights, cut) / len(weights) ** 2

    count = len(beams.weights)
    chosen = np.linspace(0, count - 1, min(count, _MOST_BEAMS)).round().astype(int)
    remarks = [f"{_MOST_BEAMS} of the {count} cancellation beams are drawn."] * (
        count > _MOST_BEAMS
    )
    each = tuple(power(beams.weights[index]) for index in chosen)
    return Beams(each, power(beams.weights.sum(axis=0)), power(solution.unconstrained)), remarks
