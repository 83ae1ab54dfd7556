"""The Layout screen: the figures before and after, the elements, and the sidelobes as they fall."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import nullsector as ns
from nullsector.plots.along_cut import level_name
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.wording import number, padded, prose
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.analysis.place import LayoutResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_range
from nullsector_app.views.design.weights import position_unit
from nullsector_app.views.display import Display, Figure, Offer, Row, Table
from nullsector_app.views.masks import is_sloped
from nullsector_app.views.wording import PENDING, counted, decibels, depth, percent

_RANDOM = "Random line, by DonVito and Kassam"
# A longer list is of use only as a file.
_MOST_LISTED = 64


def present_layout(result: LayoutResult, view: ViewSettings) -> Display:
    use = Offer("Use this layout", {**result.changes, "view.tab": "design", "view.lesson": None})
    held = f"Now {number(result.placement.main_lobe, 3)}. Sidelobes count from here."
    first, *others = _figures(result)
    return Display(
        sentence=sentence(result),
        # Stop clears a display's offers, but not one that is on a figure.
        figures=(replace(first, offer=use if result.changes else None), *others),
        warnings=tuple(map(prose, layout_warnings(result))),
        notes=tuple(_sampling_note(result)),
        plots=(_pattern_plot(result, view), _elements_plot(result), _history_plot(result)),
        hints={
            "place.main_lobe": held,
            "scan.over": "Beams that the layout must serve, as look=-45:45:15deg.",
        },
    )


def layout_warnings(result: LayoutResult) -> tuple[str, ...]:
    return (*result.placement.warnings, *result.solution.warnings)


def _sampling_note(result: LayoutResult) -> Iterator[str]:
    if (builds := sampled_builds(result.solution.design)) is not None:
        yield (
            f"With this correction the levels are sampled, from {counted(builds, 'build')} of the "
            "search's own. Design samples its builds afresh, so its levels differ a little."
        )


def sentence(result: LayoutResult) -> str:
    old = result.before
    new = result.placement
    subject = "The new layout" if result.is_finished else "The best layout so far"
    if new.sites is not None:
        subject += f", with {len(new.sites):,} of the {len(old.layout):,} sites,"
    name = "peak sidelobe"
    levels = (old.sidelobe_db, new.sidelobe_db)
    if old.margin_db is not None and new.margin_db is not None:
        name = "margin"
        levels = (old.margin_db, new.margin_db)
    beams = f" over {counted(result.beams, 'beam')}" * (result.beams > 1)
    words = f"{subject} takes the {name}{beams} from {depth(levels[0])} to {depth(levels[1])}."
    if not result.changes:
        found = "was found" if result.is_finished else "has been found so far"
        words = f"No better layout {found}: the {name}{beams} stays at {depth(levels[0])}."
    elif _is_yield_wanted(result) and result.shares[0] is not None and result.shares[1] is not None:
        words += f" The yield goes from {percent(result.shares[0])} to {percent(result.shares[1])}."
    return words if result.is_finished else f"{words} Searching…"


def _is_yield_wanted(result: LayoutResult) -> bool:
    """A yield against a level that nobody asked for says nothing of the layout."""
    return result.before.margin_db is not None or result.is_level_chosen


def _figures(result: LayoutResult) -> Iterator[Figure]:
    old = result.before
    new = result.placement
    mask = result.design.mask
    if old.margin_db is not None:
        yield Figure("Margin", depth(new.margin_db), f"was {depth(old.margin_db)}")
    if not is_sloped(mask):
        note = f"was {decibels(old.sidelobe_db)}"
        yield Figure("Peak sidelobe", decibels(new.sidelobe_db), note)
    if result.random_db is not None:
        note = "median, by DonVito and Kassam"
        yield Figure("A random line", decibels(result.random_db), note)
    if old.sector_db is not None:
        yield Figure(level_name(result.design), depth(new.sector_db), f"was {depth(old.sector_db)}")
    losses = [decibels(ns.gain_loss_db(x.solution.design, x.solution), 2) for x in (old, new)]
    yield Figure("Gain loss", losses[1], f"was {losses[0]}")
    if not _is_yield_wanted(result):
        return
    before, after = result.shares
    if before is not None and after is not None:
        level = "" if old.margin_db is not None else f", for {result.requirement.level_db:g} dB"
        yield Figure("Yield", percent(after), prose(f"was {percent(before)}{level}"))
    elif not result.is_finished and (old.sector_db is not None or mask is not None):
        yield Figure("Yield", *PENDING)


def _rule(label: str, ends: tuple[float, float], level_db: float, colour: str) -> Series:
    return Series(label, np.array(ends), np.full(2, level_db), colour, Style.REFERENCE)


def _pattern_plot(result: LayoutResult, view: ViewSettings) -> Plot:
    old, new = result.profiles
    design = result.design
    ends = (0.0, float(new.x[-1])) if new.is_radial else (float(new.x[0]), float(new.x[-1]))
    series = [
        Series(
            "Before",
            old.x,
            ns.db(old.power, floor=PowerAxis.LOWEST_DB),
            Colour.UNCONSTRAINED,
            Style.FAINT,
        ),
        Series("After", new.x, ns.db(new.power, floor=PowerAxis.LOWEST_DB), Colour.CONSTRAINED),
    ]
    if design.mask is not None and not is_sloped(design.mask):
        series.append(_rule("Mask", ends, design.mask.level_db, Colour.TARGET))
    if result.random_db is not None:
        series.append(_rule(_RANDOM, ends, result.random_db, Colour.NEUTRAL))
    sectors = [each for each in design.sectors if isinstance(each, ns.Sector)]
    is_along_u = design.layout.is_line and not design.is_planar
    title = "Highest averaged level round the beam" if new.is_radial else "Averaged pattern"
    along = "u = sin θ" if is_along_u else "Direction cosine along the cut"
    return Plot(
        key="pattern",
        title=title + " of the design's own beam" * (result.beams > 1 and not new.is_radial),
        x_label="Distance from the beam in (u, v)" if new.is_radial else along,
        y_label="Power over the beam (dB)",
        x_range=ends,
        y_range=power_range(view, result.before.sidelobe_db - 10),
        series=tuple(series),
        shades=tuple((each.low, each.high) for each in sectors) if is_along_u else (),
        marks=(result.placement.main_lobe,) if new.is_radial else (),
        directions=not new.is_radial,
        height="tall",
    )


def _elements_plot(result: LayoutResult) -> Plot:
    unit, per_wavelength = position_unit(result.settings)
    old, new = (per_wavelength * x.layout.positions.T for x in (result.before, result.placement))
    both = np.concatenate([old, new], axis=1)
    middle = (both.min(axis=1) + both.max(axis=1)) / 2
    half = 0.55 * float(np.ptp(both[:2], axis=1).max())
    is_line = result.design.layout.is_line
    old_y = old[0].argsort().argsort() + 1.0 if is_line else old[1]
    new_y = new[0].argsort().argsort() + 1.0 if is_line else new[1]
    return Plot(
        key="elements",
        title="The elements",
        x_label=f"x ({unit})",
        y_label="Element, from the left" if is_line else f"y ({unit})",
        x_range=(middle[0] - half, middle[0] + half),
        y_range=padded(0, old.shape[1] + 1) if is_line else (middle[1] - half, middle[1] + half),
        series=(
            Series("Before", old[0], old_y, Colour.UNCONSTRAINED, Style.RINGS),
            Series("After", new[0], new_y, Colour.CONSTRAINED, Style.DOTS),
        ),
        width="half",
        height="short" if is_line else "square",
    )


def _history_plot(result: LayoutResult) -> Plot:
    levels = np.array(result.history)
    steps = np.arange(float(len(levels)))
    ends = padded(0, max(len(levels) - 1, 10))
    series = [
        Series("Best so far", steps, levels, Colour.CONSTRAINED, Style.DOTS),
        _rule("Before", ends, result.before.sidelobe_db, Colour.UNCONSTRAINED),
    ]
    if result.random_db is not None:
        series.append(_rule(_RANDOM, ends, result.random_db, Colour.NEUTRAL))
    shown = np.concatenate([each.y for each in series if each.y is not None])
    has_corners = is_sloped(result.design.mask)
    return Plot(
        key="history",
        title="The level where the mask is tightest" if has_corners else "The peak sidelobe",
        x_label="Improvement",
        y_label="Level (dB)",
        x_range=ends,
        y_range=(2 * math.floor(shown.min() / 2 - 0.25), 2 * math.ceil(shown.max() / 2 + 0.25)),
        series=tuple(series),
        width="half",
        height="short" if result.design.layout.is_line else "square",
    )


def layout_table(result: LayoutResult) -> Iterator[Table]:
    """The sites that thinning keeps, or else the new positions. Nothing for a large array."""
    found = result.placement
    if not result.changes or len(found.layout) > _MOST_LISTED:
        return
    if found.sites is not None:
        kept = Row(("Sites kept", ", ".join(str(site + 1) for site in found.sites)))
        yield Table("The new layout, with sites counted from 1", ("", "", ""), (kept,))
        return
    unit, per_wavelength = position_unit(result.settings)
    positions = per_wavelength * found.layout.positions
    axes = [index for index in range(3) if positions[:, index].any()]
    rows = (
        Row((str(number), *(prose(f"{position[index]:.4f}") for index in axes)))
        for number, position in enumerate(positions, start=1)
    )
    header = ("Element", *("xyz"[index] for index in axes))
    yield Table(f"The new layout, in {unit.replace('λ', 'wavelengths')}", header, tuple(rows))
