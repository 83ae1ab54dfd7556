"""The Peak sidelobe screen."""

import math
from collections.abc import Iterator

from nullsector.plots.wording import number, prose
from nullsector_app.analysis.sidelobes import SidelobeResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Display, Figure, Offer, Row, Table
from nullsector_app.views.random_arrays import sidelobe_plots
from nullsector_app.views.random_arrays.open_in_design import open_in_design
from nullsector_app.views.wording import PENDING, counted, decibels, percent

_MASK_STEP_DB = 0.5
_SCOPE = (
    "Only equal, isotropic elements drawn at random on a line. It says nothing of a planar, "
    "periodic or weighted array."
)
_DENSE = (
    "It leaves out the mean pattern, so it is no bound for a dense array. Eq. 9 keeps the mean "
    "pattern. Both are DonVito and Kassam's (1978)."
)


def present_sidelobes(result: SidelobeResult, _: ViewSettings) -> Display:
    levels = result.study.levels
    near, far = levels.array.region
    return Display(
        sentence=_sentence(result),
        figures=_figures(result),
        warnings=tuple(map(prose, (*levels.warnings, *theory_cautions(result)))),
        plots=(
            sidelobe_plots.distribution_plot(result.study),
            sidelobe_plots.upcrossings_plot(result.study),
            sidelobe_plots.aperture_plot(result),
        ),
        offers=_offers(result),
        details=(Table("Notes", ("", "", ""), tuple(_notes(result))),),
        hints={"sidelobes.start": f"Sidelobes count from {number(near)} to {number(far)} in u."},
    )


def theory_cautions(result: SidelobeResult) -> Iterator[str]:
    """Where eq. 9 finds no count for the wanted level, or the simulation says otherwise."""
    needed = result.needed
    levels = result.study.levels
    wanted = result.settings.level
    if needed is None:
        return
    count = levels.array.elements
    simulated = levels.simulated_db
    by_theory = needed.elements is not None and count >= needed.elements
    if simulated is not None and (simulated <= wanted) != by_theory:
        yield (
            f"By eq. 9, {count:,} elements {'reach' if by_theory else 'miss'} {wanted:g} dB, yet "
            f"the simulated ones {'do not' if by_theory else 'reach it'}. Eq. 9 is an approximate "
            "bound: go by the simulation, with more samples if it is close."
        )
    elif needed.elements is None:
        yield needed.statement


def _sentence(result: SidelobeResult) -> str:
    levels = result.study.levels
    arrays = (
        f"random lines of {counted(levels.array.elements, 'element')} over "
        f"{number(levels.array.aperture, 6)} λ"
    )
    share = percent(result.study.probability, 6)
    if levels.simulated_db is not None:
        above = f"above {decibels(levels.simulated_db)}"
    elif levels.nonstationary_db is not None:
        above = f"above about {decibels(levels.nonstationary_db)}"
    else:
        return f"Simulating {arrays}…"
    return f"{share} of {arrays} have a sidelobe {above}. This theory holds for a random line only."


def _figures(result: SidelobeResult) -> tuple[Figure, ...]:
    levels = result.study.levels
    simulated = PENDING
    if levels.simulated_interval_db is not None:
        low, high = (decibels(end, 2) for end in levels.simulated_interval_db)
        simulated = decibels(levels.simulated_db, 2), f"{low.removesuffix(' dB')} to {high}"
    return (
        Figure("Simulated", *simulated),
        Figure("Eq. 9", decibels(levels.nonstationary_db, 2), "with the mean pattern"),
        Figure("Eq. 8", decibels(levels.stationary_db, 2), "without the mean pattern"),
        Figure("Steinberg", decibels(levels.steinberg_db, 2), "his estimate"),
        _needed(result),
    )


def _needed(result: SidelobeResult) -> Figure:
    label = f"Elements for {number(result.settings.level)} dB"
    needed = result.needed
    if needed is None:
        return Figure(label, *PENDING)
    if needed.elements is None:
        return Figure(label, "None", "by eq. 9")
    note = "by eq. 9"
    if needed.stationary_elements is not None:
        note += f"; eq. 8 says {needed.stationary_elements:,}"
    offered = result.confirmed or needed.elements
    if offered != needed.elements:
        note += f"; simulation needs {offered:,}"
    offer = Offer("Use this N", {"sidelobes.elements": offered})
    return Figure(label, f"{needed.elements:,}", note, offer)


def _offers(result: SidelobeResult) -> tuple[Offer, ...]:
    settings = result.settings
    best = result.best
    heading = f"Best of {counted(settings.layouts, 'layout')}"
    if best is None:
        return (Offer("", {"view.lesson": None}, f"{heading}: searching…"),)
    layout = {
        "geometry": "random",
        "elements": settings.elements,
        "aperture": settings.aperture,
        "min_spacing": best.min_spacing,
        "seed": best.seed,
    }
    reason = (
        f"{heading}: seed {best.seed}, at {decibels(best.peak_db, 2)} "
        f"(median {decibels(best.median_db)})."
    )
    if settings.start is None:
        return open_in_design(layout, reason, look=settings.look)
    # Design counts every sidelobe, so a mask carries this screen's region over to it.
    start = f"{settings.start:.12g}"
    reason += f" A new design gets a mask from {start} off the beam, where these sidelobes start."
    mask = min(math.ceil(best.peak_db / _MASK_STEP_DB), -1) * _MASK_STEP_DB
    return open_in_design(layout, reason, look=settings.look, mask=mask, main_lobe=start)


def _notes(result: SidelobeResult) -> Iterator[Row]:
    if (needed := result.needed) is not None and needed.elements is not None:
        yield Row(("Elements needed", prose(needed.statement)))
    yield Row(("Eq. 8", _DENSE))
    yield Row(("It holds for", _SCOPE))
