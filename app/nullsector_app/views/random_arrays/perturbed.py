"""The Perturbed arrays screen."""

from nullsector.papers.perturbed_patterns import Figures, PerturbedFigures, PerturbedStudy
from nullsector.plots.description import Colour
from nullsector.plots.wording import number, prose
from nullsector_app.analysis.perturbed import PerturbedResult
from nullsector_app.settings.given import GivenLayout
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Display, Figure, Offer, Row, Table
from nullsector_app.views.random_arrays import perturbed_plots, perturbed_sweeps
from nullsector_app.views.random_arrays.open_in_design import open_in_design
from nullsector_app.views.random_arrays.perturbed_plots import (
    COHERENT,
    MEAN_POWER,
    SINGLE,
    spread_symbol,
)
from nullsector_app.views.wording import NONE, counted, decibels, length

_CANCEL = "Random sidelobes cancel in the paper's coherent average"
_SAME_DB = 0.1


def present_perturbed(result: PerturbedResult, view: ViewSettings) -> Display:
    figures = result.studies[0].figures
    array = figures.array
    spread = f"{spread_symbol(array)} = {number(array.scale)} half wavelengths"
    return Display(
        sentence=_sentence(figures),
        figures=_figures(figures),
        offers=_offers(result.studies[0], result.settings.seed),
        warnings=tuple(
            f"{study.figures.array.pdf.capitalize()} pdf: {prose(warning)}"
            for study in result.studies
            for warning in study.figures.warnings
        ),
        plots=(
            perturbed_plots.pattern_plot(result.studies, view),
            perturbed_plots.positions_plot(result.studies),
            perturbed_plots.main_lobe_plot(result.studies, view),
            *perturbed_sweeps.sweep_plots(result),
        ),
        details=tuple(_table(study.figures) for study in result.studies),
        hints={"perturbed.spread": f"{spread}, or {length(array.scale / 2, None)}."},
    )


def _sentence(figures: PerturbedFigures) -> str:
    single = figures.single_array.psl_db
    mean = figures.mean_power.psl_db
    if figures.noise_db is None:
        return "No element moves, so every array has the periodic array's pattern."
    if single is None or mean is None or single < mean + _SAME_DB:
        return (
            f"{_CANCEL}, and add up in the mean power. With so few elements or so small a spread, "
            "a typical single array peaks no higher than that mean."
        )
    return f"{_CANCEL}, add up in the mean power, and peak above that mean in most single arrays."


def _level(figures: Figures) -> str:
    return "None" if figures.psl_db is None else decibels(figures.psl_db)


def _figures(figures: PerturbedFigures) -> tuple[Figure, ...]:
    single = "median peak sidelobe"
    if figures.single_array_range_db is not None:
        low, high = map(decibels, figures.single_array_range_db)
        single = f"median; 80% in {low.removesuffix(' dB')} to {high}"
    coherent = "the paper's |E F|²" + (
        "" if figures.noise_db is None else ": no single array has it"
    )
    return (
        Figure("Single arrays", _level(figures.single_array), single),
        Figure("Mean power", _level(figures.mean_power), "peak sidelobe of E|F|²"),
        Figure("Coherent average", _level(figures.coherent), coherent),
        Figure("Periodic array", _level(figures.periodic), "before the perturbation"),
    )


def _offers(study: PerturbedStudy, seed: int) -> tuple[Offer, ...]:
    source = f"{study.figures.array.pdf} perturbation, seed {seed}"
    layout = GivenLayout.from_positions(study.layout.positions, source)
    reason = "This study holds for a line only. Its single array can go to the Design screen."
    return open_in_design({"geometry": "given", "layout": layout}, reason, look="0")


def _table(figures: PerturbedFigures) -> Table:
    def row(name: str, each: Figures, colour: str) -> Row:
        degrees = NONE if each.beamwidth_deg is None else f"{number(each.beamwidth_deg, 3)}°"
        return Row((name, decibels(each.psl_db), degrees, number(each.beamwidth, 3)), colour)

    array = figures.array
    return Table(
        f"{array.pdf.capitalize()}, {spread_symbol(array)} = {number(array.scale)}, ends "
        f"{array.ends}: {counted(figures.samples, 'sampled array')}",
        ("Pattern", "Peak sidelobe", "3 dB width", "in u"),
        (
            row("Single arrays, median", figures.single_array, SINGLE),
            row("Mean power, exact", figures.mean_power, MEAN_POWER),
            row("Mean power, simulated", figures.mean_power_simulated, MEAN_POWER),
            row("Coherent average, exact", figures.coherent, COHERENT),
            row("Coherent average, simulated", figures.coherent_simulated, COHERENT),
            row("Periodic array", figures.periodic, Colour.NEUTRAL),
        ),
    )
