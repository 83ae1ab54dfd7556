"""A calculation's status in stock panes: the figures, the sentence, the plots and the tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import panel as pn

from nullsector_app.screens.design import DESIGN
from nullsector_app.views.display import Box, Offer, Span
from nullsector_app.web.charts.chart_set import ChartSet
from nullsector_app.web.charts.plot_data import PlotData
from nullsector_app.web.embedded import markup
from nullsector_app.web.embedded.calculation import Status
from nullsector_app.web.embedded.cards import Card
from nullsector_app.web.embedded.scenes import SceneFigure
from nullsector_app.web.page.drawing import Drawing
from nullsector_app.web.page.results import with_data_warnings

_SPACED = {"gap": "8px"}
# The delay keeps a quick answer from making the plots blink.
_FADED = {"opacity": "0.4", "transition": "opacity 0.15s 0.4s"}


def wrapping_row(gap: str = "8px") -> Any:
    return pn.Row(margin=0, sizing_mode="stretch_width", styles={"flex-wrap": "wrap", "gap": gap})


def _stack(*objects: Any) -> Any:
    return pn.Column(*objects, margin=0, sizing_mode="stretch_width", styles=_SPACED)


class Results:
    def __init__(
        self,
        *,
        on_zoom: Callable[[], None],
        on_select: Callable[[str, Box], None],
        on_offer: Callable[[Offer], None],
    ) -> None:
        self._charts = ChartSet(
            on_zoom, on_select, frame=lambda figure, plot, _: Card(figure, plot)
        )
        self._scenes: dict[tuple[str, ...], SceneFigure] = {}
        self._drawing: Drawing | None = None
        self._problem = markup.html_pane(visible=False)
        self._remedies = _Offers(on_offer)
        self._summary = markup.html_pane()
        self._offers = _Offers(on_offer)
        self._remarks = markup.html_pane(visible=False)
        self._plots = wrapping_row()
        self._details = markup.html_pane()
        self._drawn = _stack(
            self._summary, self._offers.panel, self._remarks, self._plots, self._details
        )
        self.panel = _stack(self._problem, self._remedies.panel, self._drawn)

    @property
    def zooms(self) -> dict[str, Span]:
        return self._charts.zooms

    def show(self, status: Status) -> None:
        failure = None if status.is_busy else status.failure
        words = ""
        if failure is not None:
            is_old = status.drawing is not None and not status.is_current
            text = "The results below are out of date. " * is_old + str(failure)
            words = markup.paragraph(text, "problem", role="alert")
        elif status.notice is not None:
            words = markup.paragraph(status.notice, "warning", role="status")
        elif status.drawing is None:
            words = markup.paragraph("Working…", "note", role="status")
        self._problem.param.update(object=words, visible=bool(words))
        self._remedies.show(() if failure is None else DESIGN.remedies(failure))
        self._drawn.styles = _SPACED if status.is_current else _SPACED | _FADED
        if status.drawing is None:
            return
        if status.drawing is not self._drawing:
            self._drawing = status.drawing
            self._show_drawing(status.drawing)
        offers = status.drawing.display.offers
        if offers or not status.is_busy:
            self._offers.show(offers)
        # Offers come after the curves. The old ones keep their place, so the plots do not jump.
        self._offers.enable(bool(offers) and status.is_current)

    def _show_drawing(self, drawing: Drawing) -> None:
        display = with_data_warnings(drawing)
        sentence = markup.paragraph(display.sentence, "sentence")
        self._summary.object = markup.figures(display.figures) + sentence
        remarks = "".join(markup.paragraph(text, "warning") for text in display.warnings)
        remarks += markup.tables(display.tables)
        self._remarks.param.update(object=remarks, visible=bool(remarks))
        notes = dict.fromkeys((*drawing.outcome.remarks.notes, *display.notes))
        details = markup.tables(display.details)
        self._details.object = details + "".join(markup.paragraph(text, "note") for text in notes)
        cards = [self._card(data, drawing.degrees).panel for data in drawing.plots]
        if cards != self._plots.objects:
            self._plots.objects = cards

    def _card(self, data: PlotData, degrees: bool) -> Card:
        plot = data.plot
        if plot.scene is not None:
            shape = (plot.key, plot.width, plot.height)
            if shape not in self._scenes:
                self._scenes[shape] = SceneFigure(plot)
            self._scenes[shape].show(plot)
            return self._scenes[shape].card
        # Dragging a line and clicking an element need the dashboard's scripts.
        data = replace(data, plot=replace(plot, handles=(), clicks=None))
        (card,) = self._charts.show([data], degrees=degrees, keep_scales=False)
        assert isinstance(card, Card)
        return card


class _Offers:
    """Each offer's reason, and a button that takes it."""

    def __init__(self, on_offer: Callable[[Offer], None]) -> None:
        self._on_offer = on_offer
        self._offers: list[Offer] = []
        self.panel = wrapping_row()
        self._fill([])

    def show(self, offers: Sequence[Offer]) -> None:
        # A view has no other screen to go to.
        usable = [each for each in offers if "view.tab" not in each.changes]
        if usable != self._offers:
            self._offers = usable
            self._fill([part for offer in usable for part in self._parts(offer)])

    def enable(self, is_enabled: bool) -> None:
        for button in self.panel.select(pn.widgets.Button):
            button.disabled = not is_enabled

    def _fill(self, parts: list[Any]) -> None:
        # Bokeh warns of a layout with nothing in it, even of a hidden one.
        self.panel.param.update(objects=parts or [pn.Spacer()], visible=bool(parts))

    def _parts(self, offer: Offer) -> list[Any]:
        parts = []
        if offer.reason:
            reason = markup.html_pane(styles={"flex": "1 1 max(55%, 260px)"})
            reason.object = markup.paragraph(offer.reason, "warning" if offer.warns else "offer")
            parts.append(reason)
        if offer.label:
            button = pn.widgets.Button(
                label=offer.label, margin=0, align="center", sizing_mode=None
            )
            button.on_click(lambda _: self._on_offer(offer))
            parts.append(button)
        return parts
