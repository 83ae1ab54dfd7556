"""Turns a screen's result into what its charts show. It runs off the event loop."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.screens.screen import Screen
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Display, Span, span_in_degrees
from nullsector_app.web.charts.chart_set import axis_key
from nullsector_app.web.charts.plot_data import PlotData, plot_data
from nullsector_app.web.page.pin_solver import Ghost
from nullsector_app.web.work.keeper import Outcome


@dataclass(frozen=True, eq=False)
class Drawing:
    """`display` is the screen as it is drawn: with pinned curves, and perhaps in degrees."""

    outcome: Outcome
    display: Display
    plots: tuple[PlotData, ...]
    degrees: bool


def draw(
    screen: Screen[Any],
    outcome: Outcome,
    view: ViewSettings,
    zooms: Mapping[str, Span],
    ghosts: Sequence[Ghost],
    progress: Progress,
) -> Iterator[Drawing]:
    display = screen.present(screen.refine(outcome.result, zooms, progress), view)
    for ghost in reversed(ghosts):
        try:
            display = ghost.drawn_on(display, outcome.result, view, zooms)
        except NullsectorError as error:
            warning = f"{ghost.name} cannot be drawn on these plots. {error}"
            display = replace(display, warnings=(warning, *display.warnings))
    degrees = view.axis == "degrees"
    plots = []
    for plot in display.plots:
        window = zooms.get(axis_key(plot))
        if degrees and plot.directions:
            plots.append(plot_data(plot.in_degrees(), window and span_in_degrees(window)))
        else:
            plots.append(plot_data(plot, window))
    display = replace(display, plots=tuple(each.plot for each in plots))
    yield Drawing(outcome, display, tuple(plots), degrees)
