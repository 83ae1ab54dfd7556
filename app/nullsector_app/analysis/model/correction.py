"""From the settings of a correction to the library's, and the solution that is judged with it."""

from typing import Any

from nullsector._common.progress import Progress, stage
from nullsector.engine.response import Response
from nullsector.model.correction import Adaptive, Probe, Survey
from nullsector.model.design import Design
from nullsector.model.directions import Direction
from nullsector.synthesis import Method, Quantiser, Solution, synthesize
from nullsector.synthesis.production.run import solve_sample
from nullsector_app.settings import syntax
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.correction import ADAPTIVE, PROBED, SURVEYED


def correction_fields(settings: DesignSettings) -> dict[str, Any]:
    """The fields of a `Tolerance` that say how each build is corrected."""
    fields: dict[str, Any] = dict.fromkeys(("probe", "survey", "adaptive"))
    if PROBED.holds(settings):
        fields["probe"] = Probe(
            probe_direction(settings),
            gain_db=settings.probe_gain_error,
            phase_deg=settings.probe_phase_error,
        )
    if SURVEYED.holds(settings):
        fields["survey"] = Survey(settings.in_wavelengths(settings.survey_error))
    if ADAPTIVE.holds(settings):
        fields["adaptive"] = Adaptive(
            settings.snapshots, loading_db=settings.loading, interferer_db=settings.interferer
        )
    return fields


def probe_direction(settings: DesignSettings) -> Direction:
    """Unless it is given, the probe stands where it does most good: in what must be suppressed."""
    facing = settings.facing_in_force
    if settings.probe is not None:
        return syntax.parse_direction(settings.probe, "The probe", facing=facing)
    regions = [
        *(syntax.parse_regions(text, facing=facing)[0] for text in settings.region),
        *map(syntax.parse_sector, settings.sector),
    ]
    if regions:
        centre = (round(cosine, 12) for cosine in regions[0].centre)
        return Direction(*centre, behind=regions[0].behind)
    if settings.null:
        null = syntax.parse_null(settings.null[0], facing=facing)
        return Direction(null.u, null.v, behind=null.behind)
    return syntax.parse_direction(settings.look, facing=facing)


def sampled_builds(design: Design) -> int | None:
    """How many builds a solution's design takes its curves and levels from. None if it is exact."""
    if not design.tolerance.is_corrected:
        return None
    correction = Response(design).correction
    return correction.samples if correction.is_sampled else None


def solved(
    settings: DesignSettings,
    design: Design,
    method: Method,
    quantiser: Quantiser | None,
    progress: Progress | None,
) -> Solution:
    """The solution. Any figures of its design that are sampled use the settings' builds."""
    if not design.tolerance.is_corrected:
        return synthesize(design, method, quantiser=quantiser, progress=progress)
    solution = synthesize(
        design,
        method,
        quantiser=quantiser,
        samples=settings.samples,
        seed=settings.errors_seed,
        progress=stage(progress, 0, 0.02),
    )
    solve_sample(solution.design, stage(progress, 0.02, 1))
    return solution
