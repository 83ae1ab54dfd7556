"""An empty Bokeh figure with its axes, grid and tools."""

from typing import Any

from bokeh import models

from nullsector.plots.description import Plot

# Room for the widest tick labels: a frame that keeps its size is painted once, not twice.
# The style sheet counts on these to make a square plot square.
_BORDERS: dict[str, Any] = {
    "min_border_left": 62,
    "min_border_right": 32,
    "min_border_top": 8,
    "min_border_bottom": 44,
}
# Bokeh's own ticks turn linear on a range of under two decades, and leave its low end bare.
_LOG_TICKS = """
const {start, end} = cb_data
const decades = Math.log10(end / start)
if (!(decades > 0 && decades < 600)) return []
if (decades < 0.5) {
  const step = 10 ** Math.floor(Math.log10((end - start) / 2)) * 2
  const first = Math.ceil(start / step)
  return Array.from({length: Math.floor(end / step) - first + 1}, (_, i) => (first + i) * step)
}
const steps = decades < 2.5 ? [1, 2, 5] : decades < 3.5 ? [1, 3] : [1]
const ticks = []
for (let power = Math.floor(Math.log10(start)); 10 ** power <= end; power += Math.ceil(decades / 7))
  ticks.push(...steps.map((step) => step * 10 ** power))
return ticks.filter((tick) => tick >= start && tick <= end)
"""
_PLAIN_TICK = "return String(Number(tick.toPrecision(6)))"
# As many digits as tell a tick from its neighbour, at any zoom, with a true minus sign.
_LINEAR_TICK = """
const step = Math.abs(ticks[1] - ticks[0]) || Math.abs(tick) || 1
const largest = Math.max(...ticks.map(Math.abs))
const decimals = Math.min(15, Math.max(0, Math.ceil(-Math.log10(step) - 1e-3)))
const text = Math.abs(tick) < 1e-6 * step ? "0"
  : largest < 1e-3 || largest >= 1e7 ? Number(tick.toPrecision(10)).toExponential()
  : ticks.length < 2 ? String(Number(tick.toPrecision(10))) : tick.toFixed(decimals)
return text.replaceAll("-", "−")
"""


def make_figure(plot: Plot, x_range: Any, y_range: Any, inspectors: list[Any]) -> Any:
    # Colours of axes and grids come from the page's style sheet, so they follow its theme.
    figure: Any = models.Plot(
        name=plot.key,
        x_range=x_range,
        y_range=y_range,
        x_scale=models.LogScale() if plot.x_log else models.LinearScale(),
        y_scale=models.LogScale() if plot.y_log else models.LinearScale(),
        sizing_mode="stretch_both",
        background_fill_color=None,
        border_fill_color=None,
        title=None,
        toolbar_location="right",
        **_BORDERS,
    )
    look: dict[str, Any] = {
        "axis_label_text_font_style": "normal",
        "axis_label_text_font_size": "12px",
        "major_label_text_font_size": "12px",
        "minor_tick_line_color": None,
        "major_tick_in": 0,
    }
    for dimension, (log, side) in enumerate([(plot.x_log, "below"), (plot.y_log, "left")]):
        axis: Any = (models.LogAxis if log else models.LinearAxis)(**look)
        if log:
            axis.ticker = models.CustomJSTicker(major_code=_LOG_TICKS)
            axis.formatter = models.CustomJSTickFormatter(code=_PLAIN_TICK)
        else:
            axis.formatter = models.CustomJSTickFormatter(code=_LINEAR_TICK)
        # A small plot, or a deep zoom, has no room for every label.
        axis.major_label_policy = models.NoOverlap(min_distance=6 if side == "below" else 0)
        figure.add_layout(axis, side)
        figure.add_layout(models.Grid(dimension=1 if dimension else 0, axis=axis))
    _add_tools(figure, plot, inspectors)
    return figure


def label_axes(figure: Any, plot: Plot) -> None:
    for axis, label in (figure.below[0], plot.x_label), (figure.left[0], plot.y_label):
        is_angle, was_angle = ("(degrees)" in (text or "") for text in (label, axis.axis_label))
        axis.axis_label = label
        if is_angle != was_angle and not isinstance(axis, models.LogAxis):
            axis.ticker = _angle_ticker() if is_angle else models.BasicTicker()


def _angle_ticker() -> Any:
    """Decimal steps up to 10°, and then 15°, 30°, 90° and so on."""
    fine = models.AdaptiveTicker(mantissas=[1, 2, 5], max_interval=10)
    coarse = [models.SingleIntervalTicker(interval=step) for step in (15, 30, 90, 180)]
    beyond = models.AdaptiveTicker(mantissas=[1, 2, 5], min_interval=500)
    return models.CompositeTicker(tickers=[fine, *coarse, beyond])


def _add_tools(figure: Any, plot: Plot, inspectors: list[Any]) -> None:
    square = plot.height == "square"
    along: dict[str, Any] = {"dimensions": "both" if square else "width"}
    # The wheel zooms only with Ctrl, so that it still scrolls the page.
    wheel = models.WheelZoomTool(modifiers="ctrl", visible=False, **along)
    box = models.BoxZoomTool(match_aspect=square, dimensions="both" if square else "auto")
    tools: list[Any] = [box, models.PanTool(), wheel, models.ResetTool()]
    if plot.selects is not None:
        drag = f"Drag to set the null {plot.selects}"
        tools.insert(0, models.BoxSelectTool(renderers=[], description=drag, **along))
    figure.toolbar.update(
        tools=tools + inspectors, active_drag=tools[0], active_scroll=wheel, logo=None
    )
