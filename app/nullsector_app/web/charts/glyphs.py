"""The Bokeh glyphs that draw a series."""

from typing import Any

from bokeh.models import (
    Line,
    Scatter,
    Segment,
    VArea,
    VBar,
)
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from nullsector.plots.description import Series, Style


def renderers(series: Series, index: int, source: Any) -> list[Any]:
    """The first of them is named after the series, and tagged with its column."""
    y = f"y{index}"
    made = [GlyphRenderer(data_source=source, glyph=glyph) for glyph in _glyphs(series, index)]
    made[0].update(name=series.label, tags=[y])
    return made


def _glyphs(series: Series, index: int) -> list[Any]:
    y = f"y{index}"
    colour = series.colour
    if series.style.stroke is not None:
        stroke = series.style.stroke
        pen: dict[str, Any] = {"line_width": stroke.width, "line_alpha": stroke.alpha}
        return [Line(x="x", y=y, line_color=colour, line_dash=list(stroke.dash), **pen)]
    filled: dict[str, Any] = {"x": "x", "fill_color": colour}
    if series.style is Style.BAND:
        return [VArea(y1=y, y2=f"upper{index}", fill_alpha=0.2, **filled)]
    if series.style is Style.BARS:
        return [VBar(top=y, width="width", fill_alpha=0.6, line_color=None, **filled)]
    if series.style is Style.RINGS:
        return [Scatter(x="x", y=y, size=13, fill_color=None, line_color=colour, line_width=2)]
    dots = Scatter(y=y, size=5.5, line_color=None, **filled)
    if series.style is Style.DOTS:
        return [dots]
    return [dots, Segment(x0="x", x1="x", y0=0, y1=y, line_color=colour, line_alpha=0.6)]
