"""The Compare screen."""

from dataclasses import replace

from nullsector._common.arrays import Floats
from nullsector.plots.along_cut import level_name
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.wording import prose
from nullsector.synthesis import METHODS, Method
from nullsector_app.analysis.compare import Comparison, Entry
from nullsector_app.analysis.levels import CLEARLY_DB, band_level_db
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design import patterns
from nullsector_app.views.design.advice import method_in_words, raises_sidelobe
from nullsector_app.views.design.ignored_effects import trust
from nullsector_app.views.design.specification import is_met
from nullsector_app.views.design.verdict import only_on_paper
from nullsector_app.views.display import Display, Offer, Row, Table
from nullsector_app.views.wording import capitalised, decibels, depth, percent

# Found by a search for the ten that lie farthest apart with deuteranopia and protanopia too, and
# that show on white and on black. The nearest pairs also differ in their line.
METHOD_PENS = (
    (Colour.CONSTRAINED, Style.EXACT),
    ("#f09f10", Style.EXACT),
    ("#c63303", Style.DASHED),
    ("#29bfe1", Style.DASHED),
    ("#7e3e89", Style.DASHED),
    ("#31ca66", Style.DOTTED),
    ("#cb9fa6", Style.EXACT),
    ("#536e67", Style.DOTTED),
    ("#1150d0", Style.DOTTED),
    ("#8d432f", Style.EXACT),
)
_COSTS = ("Gain loss", "Peak sidelobe", "Weight dynamic range")
_MARGIN_IS_NO_YIELD = (
    "Margins are of the averaged pattern. A method with a better one may still lower the yield of "
    "a null or of the mask: choose the method to see its yields."
)


def present_comparison(result: Comparison, view: ViewSettings) -> Display:
    has_margins = any(entry.margin_db is not None for entry in result.entries)
    header = ("Method", level_name(result.design), *_COSTS) + ("Margin",) * has_margins
    has_yields = any(entry.yield_ is not None for entry in result.entries)
    header += ("Yield",) * has_yields
    rows = [_row(entry, result, has_yields=has_yields) for entry in result.entries]
    rows += [
        Row((method.label, reason))
        for method, reason in result.refusals
        if method not in result.idle
    ]
    title = "Levels are over the band" if result.design.bandwidth else "Methods on this design"
    common = _common_warnings(result)
    said = [
        (entry.method.label, prose(" ".join(w for w in entry_warnings(entry) if w not in common)))
        for entry in result.entries
    ]
    remarks = [Row(cells) for cells in said if cells[1]]
    if has_yields:
        share = f"The share of {result.yield_builds:,} builds that meet the whole specification."
        rows.append(Row(("Yield", f"{share} Margins are of the averaged pattern.")))
    elif has_margins and not result.design.tolerance.is_perfect:
        rows.append(Row(("Yield", _MARGIN_IS_NO_YIELD)))
    if result.sampled_builds is not None:
        sampled = (
            f"Each method's figures are sampled from {result.sampled_builds:,} corrected builds."
        )
        rows.append(Row(("Correction", sampled)))
    if (note := trust(result.design)) is not None:
        rows.append(Row(("How far to trust it", note)))
    return Display(
        sentence=_sentence(result),
        warnings=tuple(map(prose, common)),
        tables=(Table(title, header, tuple(rows)),),
        plots=_plots(result, view) if result.entries else (),
        details=(Table("Warnings", ("", "", ""), tuple(remarks)),) if remarks else (),
    )


def _common_warnings(result: Comparison) -> list[str]:
    """Those that every method gives. They are about the design, so they are said once."""
    if len(result.entries) < 2:
        return []
    first, *others = result.entries
    return [text for text in first.warnings if all(text in each.warnings for each in others)]


def _pen(method: Method) -> tuple[str, Style]:
    return METHOD_PENS[list(METHODS).index(method.name) % len(METHOD_PENS)]


def _level(entry: Entry) -> float | None:
    return band_level_db(entry.metrics)


def _standing(entry: Entry) -> float:
    """Lower is better: by the margin where there is a specification, and else by the level."""
    if entry.margin_db is not None:
        return round(-entry.margin_db, 3)
    return round((entry.levels.noise_floor_db if _fits_noise(entry) else _level(entry)) or 0.0, 3)


def _fits_noise(entry: Entry) -> bool:
    return entry.levels.causes == ("noise",)


def _doubt(entry: Entry) -> str:
    if _fits_noise(entry):
        floor = decibels(entry.levels.noise_floor_db, 0)
        return f"Its level is under the data's noise: on the real array, expect about {floor}."
    if entry.levels.on_hardware_db is not None:
        return f"Its level {only_on_paper(entry.levels.on_hardware_db)}"
    return ""


def _result(entry: Entry) -> str:
    return depth(_level(entry)) if entry.margin_db is None else depth(entry.margin_db, 2)


def entry_warnings(entry: Entry) -> tuple[str, ...]:
    return (*entry.warnings, *filter(None, [_sacrifice(entry)]))


def _sacrifice(entry: Entry) -> str:
    costs = [] if entry.drops is None else [f"does not use {entry.drops}"]
    if entry.sidelobe_before_db is not None:
        costs.append(raises_sidelobe(entry.sidelobe_before_db, entry.metrics.peak_sidelobe_db))
    return f"It {', and '.join(costs)}." if costs else ""


def _subject(entry: Entry) -> str:
    return capitalised(method_in_words(entry.method.name))


def _sentence(result: Comparison) -> str:
    if not result.entries:
        return "No method can make these nulls. The table says why."
    best = min(result.entries, key=_standing)
    rounded = " once the weights are rounded" if result.is_rounded else ""
    wins = "gives the lowest level" if best.margin_db is None else "has the best margin on average"
    all_miss = best.margin_db is not None and not is_met(best.margin_db)
    parts = [
        "No method meets the specification." if all_miss else "",
        f"{_subject(best)} {wins}{rounded}: {_result(best)}, for a gain loss of "
        f"{decibels(best.metrics.gain_loss_db, 2)}.",
        _doubt(best),
        _sacrifice(best),
    ]
    least_loss = min(result.entries, key=lambda entry: round(entry.metrics.gain_loss_db, 2))
    if best.metrics.gain_loss_db - least_loss.metrics.gain_loss_db >= CLEARLY_DB:
        parts.append(
            f"{_subject(least_loss)} loses least gain: "
            f"{decibels(least_loss.metrics.gain_loss_db, 2)}, at {_result(least_loss)}."
        )
    return " ".join(filter(None, parts))


def _row(entry: Entry, result: Comparison, *, has_yields: bool) -> Row:
    metrics = entry.metrics
    method = entry.method
    tags = ["in use"] * (method.name == result.chosen.name) + ["no taper"] * bool(entry.drops)
    noise = f" (noise: {decibels(entry.levels.noise_floor_db, 0)})"
    cells = (
        method.label + (f" ({', '.join(tags)})" if tags else ""),
        depth(_level(entry)) + (noise if _fits_noise(entry) else ""),
        decibels(metrics.gain_loss_db, 2),
        decibels(metrics.peak_sidelobe_db),
        decibels(metrics.dynamic_range_db),
        *([] if entry.margin_db is None else [depth(entry.margin_db, 2)]),
        *(["—" if entry.yield_ is None else percent(entry.yield_)] * has_yields),
    )
    look = {} if method.name == result.chosen.name else result.kept_look
    use = Offer("Use", {"method": method.name, **look, "view.tab": "design"})
    return Row(cells, _pen(method)[0], use)


def _plots(result: Comparison, view: ViewSettings) -> tuple[Plot, ...]:
    def curve(entry: Entry, u: Floats, power: Floats) -> Series:
        return Series(entry.method.label, u, PowerAxis.level(power), *_pen(entry.method))

    frame = result.along.frame()
    u = result.cut.coordinates
    frame = replace(frame, y_label=patterns.BEAM_LABEL)
    # A mask in dBi lies at another height under each beam. It is drawn for the chosen method's.
    chosen = max(result.entries, key=lambda entry: entry.method.name == result.chosen.name)
    beam_dbi = chosen.levels.beam_dbi or 0.0
    mask = result.along.mask_series(0.0, beam_on_mask_db=beam_dbi)
    highest = max(float(entry.power.max()) for entry in result.entries)
    whole = replace(
        frame,
        y_range=patterns.power_range(
            view, min(filter(None, map(_level, result.entries)), default=None), highest
        ),
        series=(*(curve(entry, u, entry.power) for entry in result.entries), *mask),
        height="tall",
    )
    if result.close_up_u is None:
        return (whole,)
    near = [(entry, entry.close_up) for entry in result.entries if entry.close_up is not None]
    lowest = min(float(power.min()) for _, power in near)
    close_up = replace(
        patterns.close_up_frame(frame, result.close_up_u, lowest, view),
        series=tuple(curve(entry, result.close_up_u, power) for entry, power in near),
        height="tall",
    )
    return close_up, whole
