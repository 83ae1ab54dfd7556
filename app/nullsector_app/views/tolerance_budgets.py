"""The Tolerance screen's error budget, and its directions and lengths as they were typed."""

from nullsector.model.directions import Direction, Null
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import has_own_levels
from nullsector.plots.description import Colour
from nullsector.plots.wording import number
from nullsector.studies.tolerance.limit_search import rounded_down
from nullsector_app.analysis.correction import sampled_builds
from nullsector_app.analysis.levels import EXACT_DB
from nullsector_app.analysis.tolerance import ToleranceResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.as_typed import direction_as_typed, length_setting, typed_unit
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


def place(settings: DesignSettings, direction: Direction) -> str:
    if settings.direction_style != "u" or direction.behind:
        return direction_as_typed(settings, direction)
    u, v = (number(round(cosine, 4)) for cosine in (direction.u, direction.v))
    return f"u = {u}" if v == "0" else f"(u, v) = ({u}, {v})"


def as_typed(settings: DesignSettings, wavelengths: float, key: str = "delta") -> str | None:
    """A limit in the unit in which `key` was typed, if it had one. It is never rounded up."""
    if (typed := typed_unit(settings, key)) is None:
        return None
    return f"{number(rounded_down(wavelengths * typed[1] * (1 + 1e-12), 4), 4)} {typed[0]}"


def delta_changes(
    settings: DesignSettings, tolerance: Tolerance, *, in_units: bool = False
) -> dict[str, object]:
    """The settings for these δ. `in_units` keeps typed units, which rounds them down a little."""
    changes: dict[str, object] = {
        key: length_setting(settings, delta, key) if in_units else delta
        for key, delta in zip(("delta", "delta_y", "delta_z"), tolerance.deltas, strict=True)
    }
    # A blank δy follows δ by itself.
    return changes | {"delta_y": None} if settings.delta_y is None else changes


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
    where = place(result.settings, worst.direction)
    if (covered := result.covered) is not None:
        place_of_mean = "in its worst direction" if has_own_levels(design) else "in the nulls"
        name = case_name(covered.over, covered.worst)
        return f"At {name}, the worst: mean level {total} {place_of_mean}{_cause(result)}"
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
