"""A pinned design's curves, as faint "ghosts" on the present design's plots."""

from collections.abc import Iterator
from dataclasses import replace

from nullsector.plots.description import Plot, Series, Style
from nullsector_app.analysis.design.beam_reference import relative_to_beam
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design import patterns
from nullsector_app.views.design.band import band_plot
from nullsector_app.views.design.pictures.az_el import angle_cut_plot
from nullsector_app.views.display import Display


def with_ghosts(
    display: Display, pinned: DesignResult, view: ViewSettings, *, name: str, colour: str
) -> Display:
    """The ghosts are drawn first, so they lie under the other curves."""
    scaled = relative_to_beam(pinned) if view.reference == "beam" else pinned
    ghosts = {plot.key: _ghosts(plot, name, colour) for plot in _plots(scaled, view)}
    plots = (replace(plot, series=ghosts.get(plot.key, ()) + plot.series) for plot in display.plots)
    return replace(display, plots=tuple(plots))


def _plots(pinned: DesignResult, view: ViewSettings) -> Iterator[Plot]:
    yield patterns.pattern_plot(pinned, view)
    yield patterns.variance_plot(pinned, view)
    if pinned.close_up is not None:
        yield patterns.close_up_plot(pinned, pinned.close_up, view)
    if "ratio_db" in pinned.trace.curves:
        yield patterns.ratio_plot(pinned)
    if pinned.extras.beams is not None:
        yield patterns.beams_plot(pinned, pinned.extras.beams, view)
    if pinned.extras.band_beam is not None:
        yield band_plot(pinned)
    for cut in pinned.angle_cuts:
        yield angle_cut_plot(pinned, cut, view)


def _ghosts(plot: Plot, name: str, colour: str) -> tuple[Series, ...]:
    label = plot.pinned_label.replace("Pinned", name, 1)
    return tuple(
        Series(label, series.x, series.y, colour, Style.PINNED)
        for series in plot.series
        if series.pin
    )
