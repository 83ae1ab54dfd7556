"""The tables that set a design's exact figures against the papers' estimates."""

from collections.abc import Iterator

from nullsector.papers.steyskal import NullCost
from nullsector.plots.wording import number
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.design.detail_tables import filled_table
from nullsector_app.views.display import Table
from nullsector_app.views.wording import NONE, decibels

_BESIDE_PAPER = ("", "Exact", "Paper's estimate")
# The settings that each paper varies. A change to any other makes the design the user's own.
_VARIED_BY_BOTH = {
    *("elements", "delta", "sector", "null", "null_spacing", "seed", "samples", "sample_seed")
}
_VARIED_BY_BAR_NESS = _VARIED_BY_BOTH | {"pdf", "focus", "spreading", "fresnel"}
_VARIED_BY_STEYSKAL = _VARIED_BY_BOTH | {
    *("geometry", "method", "taper", "null_order", "bandwidth", "element_costs", "metric"),
    *("angular_weighting", "interferer", "linearised", "controlled", "subarrays"),
}
# The lines in the papers' figures.
_BAR_NESS_ELEMENTS = (20, 100)
_STEYSKAL_ELEMENTS = (20, 41)


def paper_tables(result: DesignResult, *, for_any_design: bool) -> Iterator[Table]:
    """Each paper's table, if the design is that paper's own or `for_any_design` is set."""
    if for_any_design or _is_bar_ness_design(result.settings):
        yield _bar_ness_table(result)
    if result.extras.cost is not None and (for_any_design or _is_steyskal_design(result.settings)):
        yield _steyskal_table(result.extras.cost)


def _is_bar_ness_design(settings: DesignSettings) -> bool:
    """Minimum variance on a random line, with position errors only. That is the default design."""
    is_varied = settings.changes().keys() <= _VARIED_BY_BAR_NESS
    return is_varied and settings.elements in _BAR_NESS_ELEMENTS


def _is_steyskal_design(settings: DesignSettings) -> bool:
    """One of the paper's lines of ideal elements, half a wavelength apart and with no errors."""
    return (
        settings.geometry == "periodic"
        and settings.elements in _STEYSKAL_ELEMENTS
        and settings.delta == 0
        and settings.changes().keys() <= _VARIED_BY_STEYSKAL
    )


def _bar_ness_table(result: DesignResult) -> Table:
    paper = result.estimates
    error = NONE if paper.norm_error is None else f"{100 * paper.norm_error:.1f}%"
    bounds = (paper.pattern_change_bound, paper.pattern_change_bound_estimate)
    rows = [
        ("Beam α² (eq. 14)", number(paper.beam), number(paper.beam_estimate)),
        ("Error of its ‖w‖² (eq. 13, 47)", "", error),
        ("Pattern change (eq. 21)", number(round(paper.pattern_change, 15)), ""),
        ("Its bound, 4(1 − α) (eq. 26)", *(number(b and round(b, 15)) for b in bounds)),
    ]
    notes = [("Note", warning) for warning in paper.warnings]
    return filled_table("Against Bar-Ness and Haimovich", _BESIDE_PAPER, [*rows, *notes])


def _steyskal_table(cost: NullCost) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            "Pattern change (eq. 38, 41)",
            *map(number, (cost.pattern_change, cost.pattern_change_estimate)),
        ),
        ("Gain cost (eq. 42, 43)", number(cost.gain_cost), number(cost.gain_cost_estimate)),
        ("Directivity lost", decibels(cost.gain_cost_db, 2), ""),
    ]
    rows += [("Note", warning) for warning in cost.warnings]
    return filled_table("Against Steyskal, as fractions", _BESIDE_PAPER, rows)
