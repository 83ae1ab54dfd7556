"""The Tolerance screen."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from nullsector import LineYield
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.model.requirement import Mask
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.search.specification import Limit, main_lobe_half_width
from nullsector.plots.along_cut import AlongCut
from nullsector.plots.description import Colour
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import number, prose
from nullsector.studies.tolerance.delta_search import leading_delta
from nullsector.studies.tolerance.limit_search import rounded_down
from nullsector.studies.tolerance.worst_case import GuaranteedDelta
from nullsector.units import format_metres
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.as_typed import (
    bound_as_typed,
    length_as_typed,
    length_setting,
    precise_direction,
    row_name,
    typed_unit,
)
from nullsector_app.views.cautions import (
    band_loss_sentence,
    delay_offers,
    drift_offers,
    yield_doubts,
    yield_offers,
)
from nullsector_app.views.display import Display, Figure, Offer, Row, Table
from nullsector_app.views.guarantee import level_figure
from nullsector_app.views.hints import design_hints
from nullsector_app.views.masks import against_mask, back_off_sentence, is_sloped, mask_levels
from nullsector_app.views.tolerance.corrections_table import correction_choices_table
from nullsector_app.views.tolerance.error_budget import budget_bar
from nullsector_app.views.tolerance.over_scan import blind_zones, scope, worst_case_figure
from nullsector_app.views.tolerance.plots import has_one_level, plots
from nullsector_app.views.tolerance.workshop_table import workshop_table
from nullsector_app.views.wording import (
    NONE,
    PENDING,
    capitalised,
    decibels,
    depth,
    digits_apart,
    percent,
    share_beside,
)

_MOST_LINES = 8


def present_tolerance(
    result: ToleranceResult, _: ViewSettings, *, wavelengths_first: bool = False
) -> Display:
    """The largest δ leads in the unit that δ was typed in, unless `wavelengths_first`."""
    return Display(
        sentence=_sentence(result),
        figures=(
            *_verdict(result),
            *worst_case_figure(result.covered, result.achieved.requirement.probability),
            _largest_delta(result, wavelengths_first),
            _fewest_elements(result),
            *_guarantee(result),
        ),
        warnings=tuple(map(prose, (*_out_of_reach(result), *result.warnings))),
        offers=(
            *delay_offers(result.better_delay),
            *yield_offers(result.levels),
            *drift_offers(result.drift_risk),
        ),
        bars=(budget_bar(result),),
        tables=tuple(_lines(result)),
        plots=plots(result),
        details=(*workshop_table(result), *correction_choices_table(result), *_answers(result)),
        hints=design_hints(result.settings, result.design),
    )


def _level(level_db: float, required_db: float) -> str:
    digits = digits_apart(level_db, required_db, lambda n: round(level_db, n), 1)
    return depth(level_db) if digits == 1 else decibels(level_db, digits)


def _sentence(result: ToleranceResult) -> str:
    achieved = result.achieved
    wanted = achieved.requirement.probability
    worst = achieved.worst
    goal = f"keep their peak below {number(achieved.level_db, 8)} dB"
    sentence = (
        f"{share_beside(achieved.share, wanted)} of built arrays "
        f"{goal if has_one_level(achieved) else 'meet the whole specification'}"
        f"{scope(result.covered)}: "
        f"{'enough for' if achieved.met else 'short of'} the {percent(wanted, 6)} required."
    )
    if (seen := len(achieved.peaks_db)) < result.settings.samples:
        sentence = f"So far, in {seen:,} of {result.settings.samples:,} builds, {sentence}"
    if worst.share < 1 and (len(achieved.lines) > 1 or isinstance(worst.line, Mask)):
        sentence += (
            f" Failures are most common at {precise_direction(result.settings, worst.direction)}."
        )
    sentence = " ".join(
        [sentence, *back_off_sentence(result.settings, achieved.back_off_db, wanted)]
    )
    doubts = yield_doubts(result.levels, has_errors=not result.design.tolerance.is_perfect)
    squint = band_loss_sentence(result.band_edge_loss_db)
    return " ".join(filter(None, [*blind_zones(result.covered), sentence, squint, *doubts]))


def _verdict(result: ToleranceResult) -> tuple[Figure, Figure]:
    achieved = result.achieved
    has_blind_zones = result.covered is not None and any(result.covered.is_blind)
    label = "Yield where not blind" if has_blind_zones else "Yield"
    wanted = achieved.requirement.probability
    level = achieved.level_db
    share, low, high = (share_beside(s, wanted) for s in (achieved.share, *achieved.interval))
    alike = not np.ptp(achieved.peaks_db)
    name, zero = ("Peak", 0.0) if has_one_level(achieved) else ("Excess", level)
    top, median = (
        _level(x - zero, level - zero) for x in (achieved.percentile_db, achieved.median_db)
    )
    if name == "Excess":
        top, median = (f"+{text}" if text[0].isdigit() else text for text in (top, median))
    return (
        Figure(label, share, "every build is alike" if alike else f"{low} to {high}, 95% sure"),
        Figure(f"{name} in {percent(wanted, 6)} of builds", top, f"or lower; median {median}"),
    )


def _lines(result: ToleranceResult) -> Iterator[Table]:
    achieved = result.achieved
    if len(achieved.lines) == 1 and result.design.mask is None:
        return
    wanted = achieved.requirement.probability
    lowest = sorted(achieved.lines, key=lambda line: line.share)[:_MOST_LINES]
    worst = result.guarantee.level if result.guarantee else None
    guaranteed_db = worst.levels_db if worst else ()
    rows = tuple(
        Row(
            (
                _row_name(result, line.line),
                mask_levels(line.line)
                if is_sloped(line.line)
                else f"{number(line.level_db, 8)} dB",
                share_beside(line.share, wanted),
                _peak(line, line.percentile_db),
                *([_peak(line, guaranteed_db[index])] if guaranteed_db else []),
                precise_direction(result.settings, line.direction),
            ),
            Colour.CONSTRAINED if line.share >= wanted else Colour.ALERT,
        )
        for index, line in enumerate(achieved.lines)
        if line in lowest
    )
    title = "Each limit alone" if len(rows) == len(achieved.lines) else "The limits that fail most"
    peaks = [f"Peak in {percent(wanted, 6)}", *(["Guaranteed"] if guaranteed_db else [])]
    yield Table(title, ("Limit", "Level", "Yield", *peaks, "Worst at"), rows)


def _peak(line: LineYield, peak_db: float) -> str:
    if is_sloped(line.line):
        return against_mask(line.line, peak_db)
    return _level(peak_db, line.level_db)


def line_name(design: Design, line: Limit) -> str:
    if is_sloped(line):
        return f"Mask, from {number(line.corners[0][0])}° off the beam"
    if isinstance(line, Mask):
        return f"Mask, from {number(main_lobe_half_width(design))} off the beam"
    return prose(capitalised(Viewpoint(design.facing).name(line)))


def _row_name(result: ToleranceResult, line: Limit) -> str:
    if not isinstance(line, Mask):
        return row_name(result.settings, line)
    design = result.design
    if is_sloped(line) or result.settings.direction_style == "u" or result.covered is not None:
        # In a scan, only the half-width in u is the same at every beam.
        return line_name(design, line)
    return AlongCut(design, beam_cut(design)).mask_name(degrees=True)


def _guarantee(result: ToleranceResult) -> Iterator[Figure]:
    guarantee = result.guarantee
    if guarantee is None:
        return
    required_db = result.achieved.level_db
    yield level_figure(result.design, guarantee, partial(_level, required_db=required_db))
    if guarantee.level is not None:
        yield _guaranteed_delta(result, guarantee.delta)


def _guaranteed_delta(result: ToleranceResult, found: GuaranteedDelta | None) -> Figure:
    label = "Guaranteed δ"
    if found is None:
        return Figure(label, NONE, "not known for this design")
    if found.delta is None or found.tolerance is None:
        return Figure(label, "None", "not even δ = 0 is guaranteed")
    notes = [bound_as_typed(result.settings, found.delta), "with it, every build passes"]
    if not found.met:
        notes.append("the present δ is not guaranteed")
    elif not found.steady:
        notes.append("some smaller δ are not guaranteed")
    offer = Offer("Use it", _delta_changes(result.settings, found.tolerance))
    return Figure(label, f"{number(found.delta, 15)} λ", "; ".join(filter(None, notes)), offer)


def _largest_delta(result: ToleranceResult, wavelengths_first: bool) -> Figure:
    label = "Largest δ"
    largest = result.largest
    settings = result.settings
    if largest is None:
        return Figure(label, *PENDING)
    if largest.rounded is None:
        return Figure(label, "None", "no δ meets it, not even 0")
    delta = leading_delta(largest.rounded)
    if largest.every_delta_passes:
        return Figure(label, "No limit", f"tried up to {length_as_typed(settings, delta)}")
    value = f"{number(delta, 15)} λ"
    notes = []
    if not wavelengths_first and (typed := bound_as_typed(settings, delta)):
        value, notes = typed, [value]
    elif (wavelength := settings.wavelength) is not None:
        # Its four figures must not round up past the limit.
        metres = min(delta * wavelength, rounded_down((largest.delta or 0.0) * wavelength, 4))
        notes.append(format_metres(metres))
        unit, scale = typed_unit(settings) or ("", 0.0)
        if unit and not notes[0].endswith(f" {unit}"):
            notes[0] += f" ({number(metres / wavelength * scale, 4)} {unit})"
    if largest.failing_below:
        notes.append("some smaller δ fail")
    if largest.refusal:
        notes.append("a larger δ could not be simulated")
    offered = largest.certain or largest.rounded
    if offered != largest.rounded:
        sure = leading_delta(offered)
        notes.append(f"to be sure, use {bound_as_typed(settings, sure) or f'{number(sure, 3)} λ'}")
    offer = Offer("Use this δ", _delta_changes(settings, offered, in_units=bool(largest.certain)))
    note = "; ".join(notes) or "that meets the requirement"
    return Figure(label, value, note, offer)


def _fewest_elements(result: ToleranceResult) -> Figure:
    label = "Fewest elements"
    fewest = result.fewest
    if result.no_fewest is not None:
        return Figure(label, NONE, result.no_fewest)
    if fewest is None:
        return Figure(label, *PENDING)
    if fewest.elements is None:
        if not fewest.tried:
            return Figure(label, NONE, "no N could be simulated")
        return Figure(label, "None", "no N that was simulated meets it")
    offered = fewest.certain_elements or fewest.elements
    notes = []
    if fewest.widens_beam:
        notes.append(
            f"the beam widens from {fewest.present_beamwidth_deg:.3g}° "
            f"to {fewest.beamwidth_deg:.3g}°"
        )
    if fewest.elements - 1 in fewest.refused:
        notes.append(f"{fewest.elements - 1:,} could not be simulated")
    if any(count > fewest.elements and not met for count, met in fewest.tried.items()):
        notes.append("some larger N fail")
    if offered != fewest.elements:
        notes.append(f"to be sure, use {offered:,}")
    note = "; ".join(notes) or "at the present errors"
    return Figure(label, f"{fewest.elements:,}", note, Offer("Use this N", {"elements": offered}))


def _out_of_reach(result: ToleranceResult) -> Iterator[str]:
    if result.largest is not None and result.largest.delta is None:
        elements = result.fewest and (result.fewest.certain_elements or result.fewest.elements)
        yield result.largest.statement + (f" Or use {elements:,} elements." if elements else "")
    if result.fewest is not None and result.fewest.elements is None:
        yield result.fewest.statement


def _answers(result: ToleranceResult) -> Iterator[Table]:
    settings = result.settings
    rows = []
    if result.largest is not None and result.largest.delta is not None:
        rows.append(Row(("Tolerance", _in_typed_unit(settings, result.largest.statement))))
    if result.fewest is not None and result.fewest.elements is not None:
        rows.append(Row(("Elements", prose(result.fewest.statement))))
    if result.guarantee is not None and result.guarantee.delta is not None:
        rows.append(Row(("Worst case", _in_typed_unit(settings, result.guarantee.delta.statement))))
    if refused := next((point for point in result.curve or () if point.refusal), None):
        delta = bound_as_typed(settings, refused.delta) or number(refused.delta, 3)
        rows.append(Row((f"No weights at δ = {delta}", str(refused.refusal))))
    if rows:
        yield Table("Ways to meet the requirement", ("", "", ""), tuple(rows))


def _in_typed_unit(settings: DesignSettings, statement: str) -> str:
    """A sentence of the library's, whose lengths lead in the unit that δ was typed in."""

    def length(found: re.Match[str]) -> str:
        typed = bound_as_typed(settings, float(found[1]))
        return f"{typed} ({found[1]} λ)" if typed else found[0]

    return prose(re.sub(r"(\d+(?:\.\d+)?(?:e[+-]\d+)?) wavelengths", length, statement))


def _delta_changes(
    settings: DesignSettings, tolerance: Tolerance, *, in_units: bool = False
) -> dict[str, object]:
    """The settings for these δ. `in_units` keeps typed units, which rounds them down a little."""
    changes: dict[str, object] = {
        key: length_setting(settings, delta, key) if in_units else delta
        for key, delta in zip(("delta", "delta_y", "delta_z"), tolerance.deltas, strict=True)
    }
    # A blank δy follows δ by itself.
    return changes | {"delta_y": None} if settings.delta_y is None else changes
