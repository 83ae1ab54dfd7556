"""The table that a workshop builds to: the sure value of each error first, and then its limit."""

from collections.abc import Iterator

from nullsector.plots.wording import number, prose
from nullsector.studies.tolerance.limit_search import rounded_down
from nullsector.studies.tolerance.workshop import Limit
from nullsector.units import format_metres, parse_frequency
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.as_typed import bound_as_typed
from nullsector_app.views.display import Row, Table
from nullsector_app.views.wording import NONE, percent

_TITLE = "Workshop budget: one error changes at a time"
_HEADER = ("Error", "Now", "Build to", "Only just passes", "")
_UNITS = {
    "wavelengths": " λ",
    "dB": " dB",
    "degrees": "°",
    "periods": " periods",
    "bits": "",
    "snapshots": "",
}
_COUNTS = ("bits", "snapshots")
_BITS_ELSEWHERE = (
    "Another beam may need more bits. If the beam is steered, take them from "
    "“Tolerance for every beam” on the Scan screen."
)


def workshop_table(result: ToleranceResult) -> Iterator[Table]:
    if not result.seeks_workshop:
        return
    budget = result.workshop
    rows = [Row(("On its way…",))]
    if budget is not None:
        limits = (*budget.limits, *filter(None, [budget.common_factor]))
        rows = [_row(limit, result) for limit in limits]
        if any(_is_for_one_beam(limit, result) for limit in limits):
            rows.append(Row(("", _BITS_ELSEWHERE)))
    yield Table(_TITLE, _HEADER, tuple(rows))


def _is_for_one_beam(limit: Limit, result: ToleranceResult) -> bool:
    """Whether it is a count of bits that no other beam was tried with.

    Rounding depends on the beam. At broadside the phases are all near zero, so one bit may pass.
    """
    is_steered = result.covered is not None and result.covered.over.steers
    return limit.unit == "bits" and limit.limit is not None and not is_steered


def _row(limit: Limit, result: ToleranceResult) -> Row:
    def size(value: float) -> str:
        return _size(limit, value, result.settings)

    unlimited = "unlimited" if limit.unit == "snapshots" else "exact"
    now = unlimited if limit.present is None else size(limit.present)
    if limit.limit is None:
        reason = "changing this alone is not enough"
        if limit.refusal:
            reason = f"Not simulated. {prose(limit.refusal)}"
        return Row((limit.label, now, NONE, reason))
    if limit.unlimited and limit.certain is not None and limit.certain >= rounded_down(limit.limit):
        return Row((limit.label, now, "No limit", f"tried up to {size(limit.limit)}"))
    side = "at least" if limit.unit in _COUNTS else "at most"
    build_to = NONE if limit.certain is None else f"{side} {size(limit.certain)}"
    notes = "; ".join(_notes(limit, result))
    return Row((limit.label, now, build_to, size(limit.limit), notes))


def _notes(limit: Limit, result: ToleranceResult) -> Iterator[str]:
    is_count = limit.unit in _COUNTS
    if _is_for_one_beam(limit, result):
        yield "for this beam only"
    if limit.certain is None:
        yield "no value passes with confidence: add samples, or lower another error"
    if not limit.steady:
        yield f"some {'larger' if is_count else 'smaller'} values fail"
    if limit.refusal or limit.unlimited:
        yield f"{'fewer' if is_count else 'larger'} were not simulated"
    for name, bound, unit in result.passed_bounds.get(limit.name, ()):
        words = f"taken as Gaussian above its bound of {number(bound)}{_UNITS[unit]}"
        yield words if name == limit.name else f"the {name} error is {words}"


def _size(limit: Limit, value: float, settings: DesignSettings) -> str:
    if limit.name == "common_factor":
        return f"× {number(value, 15)}"
    if not limit.unit:
        return percent(value, 12)
    text = number(value, 12) + _UNITS[limit.unit]
    if limit.unit == "periods" and settings.frequency is not None:
        nanoseconds = rounded_down(1e9 * value / parse_frequency(settings.frequency), 3)
        return f"{number(nanoseconds, 3)} ns ({text})"
    if limit.unit != "wavelengths" or not settings.wavelength or not value:
        return text
    if typed := bound_as_typed(
        settings, value, "delta" if limit.name == "position" else limit.name
    ):
        return f"{typed} ({number(value, 3)} λ)"
    return f"{text} ({format_metres(rounded_down(value * settings.wavelength, 4))})"
