"""A Bokeh figure in a card with its title and legend, made of stock panes."""

from collections.abc import Mapping
from typing import Any

import panel as pn

from nullsector.plots.description import Plot
from nullsector_app.web.embedded import markup

_HEIGHTS = {"tall": 290, "short": 210, "square": 370}
_LEAST_SCENE_HEIGHT = 250
_BASES = {"full": "100%", "half": "max(40%, 330px)", "third": "max(30%, 280px)"}
# A chart's borders are this much wider than they are tall.
_BORDER_EXCESS = 42
_SOFT = "#7d8592"
_RULE = "#868e9955"
# Bokeh reads the --bk-* values when it paints. These greys suit a light page and a dark one.
_LOOK = {
    "border": f"1px solid {_RULE}",
    "border-radius": "8px",
    "padding": "5px 4px 2px",
    "min-width": "0",
    "height": "auto",
    "justify-content": "space-between",
    "--bk-axis-label-text-color": f"var(--jp-ui-font-color2, {_SOFT})",
    "--bk-major-label-text-color": f"var(--jp-ui-font-color2, {_SOFT})",
    "--bk-axis-line-color": "#868e99aa",
    "--bk-major-tick-line-color": "#868e99aa",
    "--bk-grid-line-color": "#868e9926",
    "--bk-outline-line-color": _RULE,
}


class Card:
    def __init__(self, figure: Any, plot: Plot) -> None:
        height = _HEIGHTS[plot.height]
        figure.update(sizing_mode="stretch_width", height=height)
        if plot.scene is not None:
            outline = {"--bk-outline-line-color": "transparent"}
            figure.update(height=max(height, _LEAST_SCENE_HEIGHT), styles=outline)
        elif plot.height == "square":
            width = height + _BORDER_EXCESS
            styles = {"max-width": f"{width}px", "aspect-ratio": f"{width} / {height}"}
            figure.update(height=None, align="center", styles=styles | {"height": "auto"})
        self._caption = markup.html_pane()
        self.panel = pn.Column(
            self._caption,
            pn.pane.Bokeh(figure, margin=0),
            margin=0,
            sizing_mode="stretch_width",
            stylesheets=[":host { align-self: stretch !important; }"],
            styles=_LOOK | {"flex": f"1 1 {_BASES[plot.width]}"},
        )

    def put(self, content: Mapping[str, Any]) -> None:
        self._caption.object = markup.caption(content)
