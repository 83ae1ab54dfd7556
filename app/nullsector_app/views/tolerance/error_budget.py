"""The Tolerance screen's error budget: how much each kind of error adds to the level."""

from nullsector.model.directions import Null
from nullsector.montecarlo.yields import has_own_levels
from nullsector.plots.description import Colour
from nullsector_app.analysis.levels import EXACT_DB
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.views.as_typed import (
    precise_direction,
)
from nullsector_app.views.display import Bar, Share
from nullsector_app.views.scan.names import case_name
from nullsector_app.views.wording import depth

_HALF_DB = 3.0
_PINK, _GREEN, _RED, _SKY, _VIOLET, _OLIVE, _ = Colour.OTHERS
_CAUSE_COLOURS = {
    "nominal": Colour.NEUTRAL,
    "position_x": Colour.CONSTRAINED,
    "position_y": _SKY,
    "position_z": _VIOLET,
    "gain": _OLIVE,
    "phase": _PINK,
    "failures": _RED,
    "panel_delta": "#2f5d8a",
    "panel_delta_z": "#5b3fa8",
    "panel_tilt": "#5f7f8f",
    "panel_gain_error": "#6f6a1c",
    "panel_phase_error": "#9c4474",
    "panel_failure": "#96371a",
    "warp": "#a2714f",
    "bow": "#2fb5b5",
    "delay_error": "#3d8f6b",
    "probe_gain_error": "#b5a642",
    "probe_phase_error": "#d98cb3",
    "survey_error": "#6fa8dc",
    "snapshots": "#8a63c9",
    "adaptation": Colour.NEUTRAL,
    "quantisation": _GREEN,
    "uncompensated": Colour.UNCONSTRAINED,
}


def budget_bar(result: ToleranceResult) -> Bar:
    shares = tuple(
        Share(cause.label, cause.share, depth(cause.level_db), _CAUSE_COLOURS[cause.name])
        for cause in result.budget.causes
    )
    return Bar("What sets the floor", budget_sentence(result), shares)


def budget_sentence(result: ToleranceResult) -> str:
    design = result.design
    worst = result.achieved.worst
    total = depth(result.budget.total_db)
    if (builds := sampled_builds(result.solution.design)) is not None:
        total += f" in {builds:,} sampled builds"
    where = precise_direction(result.settings, worst.direction)
    if (covered := result.covered) is not None:
        place_of_mean = "in its worst direction" if has_own_levels(design) else "in the nulls"
        name = case_name(covered.over, covered.worst)
        return f"Worst case, {name}: mean level {total} {place_of_mean}{_cause(result)}"
    if has_own_levels(design):
        return f"Mean level {total} at {where}, the worst direction{_cause(result)}"
    if not design.sectors:
        return f"Mean null level {total}{_cause(result)}"
    sentence = f"Mean sector level {total}{_cause(result)}"
    if isinstance(worst.line, Null) and worst.share < 1:
        sentence += f". The null at {where} fails most, and is not in this mean"
    return sentence


def _cause(result: ToleranceResult) -> str:
    budget = result.budget
    if budget.total_db < -EXACT_DB:
        return ": nothing fills the nulls"
    # Some methods give up nominal depth to be less sensitive, so the errors are the true cause.
    deeper = 0.0 if result.error_free_db is None else budget.total_db - result.error_free_db
    if deeper > _HALF_DB:
        by = f"{deeper:.0f} dB" if deeper < EXACT_DB / 2 else "far"
        return f"; the errors set it: without them, other weights go {by} deeper"
    return f"; its largest cause: {budget.largest.label.lower()}"
