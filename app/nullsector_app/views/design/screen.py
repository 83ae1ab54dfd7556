"""The Design screen."""

from collections.abc import Iterator

from nullsector.metrics import Metrics
from nullsector.metrics.beam import is_measured_round_the_horizon
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.along_cut import level_name
from nullsector.plots.description import Plot, to_degrees
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import number, prose
from nullsector_app.analysis.design.beam_reference import relative_to_beam
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.levels import holds_beam
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.as_typed import direction_as_typed
from nullsector_app.views.design import detail_tables, patterns
from nullsector_app.views.design.advice import design_warnings, offers
from nullsector_app.views.design.band import band_plot
from nullsector_app.views.design.correction import correction_table, sinr_figures
from nullsector_app.views.design.ignored_effects import contrast_tables
from nullsector_app.views.design.papers import paper_tables
from nullsector_app.views.design.pictures.array import array_plot, map_plot
from nullsector_app.views.design.pictures.az_el import angle_cut_plot
from nullsector_app.views.design.pictures.polar import polar_plot
from nullsector_app.views.design.pictures.surface import surface_plot
from nullsector_app.views.design.specification import (
    margin_figure,
    margins_table,
    with_main_lobe,
    with_specification,
)
from nullsector_app.views.design.targets import targets_table
from nullsector_app.views.design.verdict import sentence
from nullsector_app.views.design.weights import reflection_plot, weighted_array
from nullsector_app.views.display import Display, Figure, Table
from nullsector_app.views.guarantee import level_figure
from nullsector_app.views.hints import design_hints
from nullsector_app.views.wording import NONE, PENDING, decibels, depth


def present_design(
    result: DesignResult, view: ViewSettings, *, papers: bool = True, yield_first: bool = False
) -> Display:
    """`papers` sets any design against the papers, and `yield_first` is that of `sentence`."""
    # A lesson's words take the room above the plots.
    contrasts = tuple(contrast_tables(result))
    above, below = (contrasts, ()) if view.lesson is None else ((), contrasts)
    return Display(
        sentence=sentence(result, yield_first=yield_first),
        figures=(*_figures(result, view), *_further_figures(result)),
        offers=tuple(offers(result)),
        warnings=tuple(map(prose, design_warnings(result))),
        tables=(*above, *_answers(result)),
        plots=tuple(_plots(relative_to_beam(result) if view.reference == "beam" else result, view)),
        details=(*below, *_details(result), *paper_tables(result, for_any_design=papers)),
        hints=design_hints(result.settings, result.design),
    )


def _figures(result: DesignResult, view: ViewSettings) -> tuple[Figure, ...]:
    metrics = result.metrics
    solution = result.solution
    nulls = len(solution.null_waves)
    live = len(result.design.layout) - len(result.design.dead)
    sector_note = "mean, relative to the beam"
    if metrics is not None and metrics.band_power_db is not None:
        sector_note = f"{depth(metrics.band_power_db)} over the band"
    if result.levels.causes == ("noise",):
        sector_note = f"really about {decibels(result.levels.noise_floor_db, 0)}, from noise"
    gain_note = "of the mean beam"
    if metrics is not None and not holds_beam(metrics.band_edge_loss_db):
        gain_note = f"{depth(metrics.band_edge_loss_db)} more at the band's edge"
    return (
        Figure(level_name(result.design), depth(result.levels.sector_db), sector_note),
        Figure("Gain loss", decibels(result.levels.gain_loss_db, 2), gain_note),
        Figure(
            "Peak sidelobe", *(PENDING if metrics is None else _sidelobe(result, metrics, view))
        ),
        Figure("Beamwidth", *(PENDING if metrics is None else _beamwidth(result, metrics))),
        Figure(
            "Nulls",
            f"{nulls:,}" if nulls else NONE,
            f"{solution.rank:,} of {live:,} degrees of freedom" if nulls else "no point nulls",
        ),
    )


def _further_figures(result: DesignResult) -> Iterator[Figure]:
    yield from sinr_figures(result)
    settings = result.settings
    if settings.finds_beam:
        look = result.design.look
        where = Viewpoint(settings.facing).direction(look, planar=settings.is_planar)
        yield Figure("Beam", direction_as_typed(settings, look), f"found at {where}")
    if result.requirement is not None and limits_of(result.design):
        yield margin_figure(result)
    if result.extras.guarantee is not None:
        yield level_figure(result.design, result.extras.guarantee)


def _sidelobe(result: DesignResult, metrics: Metrics, view: ViewSettings) -> tuple[str, str]:
    if (at := metrics.peak_sidelobe_at) is None:
        return NONE, "there is none"
    where = direction_as_typed(result.settings, at)
    if (
        view.axis == "degrees"
        and not (at.v or at.behind)
        and result.settings.direction_style == "u"
    ):
        where = f"θ = {number(float(to_degrees(at.u)), 3)}°"
    kind = "a grating lobe " if metrics.grating_lobes else ""
    return decibels(metrics.peak_sidelobe_db), f"{kind}at {where}"


def _beamwidth(result: DesignResult, metrics: Metrics) -> tuple[str, str]:
    if metrics.beamwidth_deg is None:
        return NONE, "it never falls 3 dB"
    if is_measured_round_the_horizon(result.design):
        return f"{number(metrics.beamwidth_deg, 3)}°", "round the horizon, at −3 dB"
    in_u = f"{number(metrics.beamwidth, 3)} in u, " * (result.settings.direction_style == "u")
    return f"{number(metrics.beamwidth_deg, 3)}°", f"{in_u}at −3 dB"


def _answers(result: DesignResult) -> tuple[Table, ...]:
    needed = result.extras.needed
    cancellation = result.show.cancellation
    return (detail_tables.needed_table(needed, cancellation),) if needed and cancellation else ()


def _plots(result: DesignResult, view: ViewSettings) -> Iterator[Plot]:
    extras = result.extras
    if result.design.is_planar:
        yield with_main_lobe(map_plot(result, view), result)
        yield array_plot(result)
        yield from _opened(result, view)
    yield with_specification(patterns.pattern_plot(result, view), result, view)
    if extras.beams is not None:
        yield patterns.beams_plot(result, extras.beams, view)
    if result.show.ratio:
        yield patterns.ratio_plot(result)
    if extras.band_beam is not None:
        yield band_plot(result)
    yield patterns.variance_plot(result, view)
    if not result.design.is_planar:
        yield array_plot(result)
        yield from _opened(result, view)
    yield from weighted_array(result).weight_plots()
    if result.close_up is not None:
        yield patterns.close_up_plot(result, result.close_up, view)
    if extras.reflection is not None:
        yield reflection_plot(extras.reflection, result.solution.weights)


def _opened(result: DesignResult, view: ViewSettings) -> Iterator[Plot]:
    """The pictures that the buttons on the array's picture open. They stand just below it."""
    if result.surface is not None:
        yield surface_plot(result, result.surface, view)
    if result.show.polar:
        yield polar_plot(result, view)
    yield from (angle_cut_plot(result, cut, view) for cut in result.angle_cuts)


def _details(result: DesignResult) -> Iterator[Table]:
    yield from correction_table(result)
    if (targets := targets_table(result)).rows:
        yield targets
    if result.margins is not None and result.margins.lines:
        yield margins_table(result, result.margins)
    if result.metrics is not None:
        yield detail_tables.design_table(result, result.metrics)
