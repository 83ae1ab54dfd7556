"""The Panel apps that the dashboard is measured against. None computes anything while in use.

`arrays` pushes ready-made columns to lasting copies of the Design screen's plots, `rebuild` makes
those plots anew at each move, and `widgets` is a page of 25 widgets and four plots.
"""

import argparse
import json
from functools import partial

import numpy as np
import panel as pn
import panel_material_ui as pmui
import param
from bokeh.models import ColumnDataSource, Range1d
from bokeh.plotting import figure

from nullsector_app.screens import SCREENS
from nullsector_app.settings.study import Study
from nullsector_app.web.charts import glyphs
from nullsector_app.web.charts.background import Background
from nullsector_app.web.charts.columns import send_changes
from nullsector_app.web.charts.figure import make_figure
from nullsector_app.web.charts.plot_data import plot_data


def _frames(delta, keys):
    screen = SCREENS["design"]
    study = Study.of({"delta": delta})
    *_, result = screen.analyse(study.in_force(*screen.sections), lambda _: None)
    plots = screen.present(result, study.view).plots
    return [plot_data(plot, None) for plot in plots if plot.key in keys]


def _plot(shown, sizes):
    plot = shown.plot
    background = Background(shown.plot)
    made = make_figure(plot, Range1d(*plot.x_range), Range1d(*plot.y_range), [])
    made.update(sizing_mode="fixed", width=sizes[plot.key][0], height=sizes[plot.key][1])
    made.below[0].axis_label = plot.x_label
    made.left[0].axis_label = plot.y_label
    background.show(shown)
    sources = [ColumnDataSource(dict(group.columns)) for group in shown.groups]
    made.renderers = background.renderers + [
        renderer
        for source, group in zip(sources, shown.groups, strict=True)
        for index, series in enumerate(group.series)
        if series.y is not None
        for renderer in glyphs.renderers(series, index, source)
    ]
    return made, sources


def _slider(states):
    slider = pmui.IntSlider(label="δ", start=0, end=len(states) - 1)
    # Panel would otherwise wait 50 ms before it heeds a move.
    slider._debounce = 0
    return slider


def _arrays(states, sizes):
    slider = _slider(states)
    plots = [_plot(each, sizes) for each in states[0]]

    def push(event):
        with pn.io.hold():
            for (_, sources), shown in zip(plots, states[event.new], strict=True):
                for source, group in zip(sources, shown.groups, strict=True):
                    send_changes(source, group.columns)

    slider.param.watch(push, "value")
    return pn.Column(slider, pn.FlexBox(*(made for made, _ in plots)))


def _rebuild(states, sizes):
    slider = _slider(states)

    def plots(index):
        return pn.FlexBox(*(_plot(each, sizes)[0] for each in states[index]))

    return pn.Column(slider, pn.bind(plots, slider))


def _widgets(x, y):
    kinds = [
        partial(pmui.FloatSlider, start=0, end=1),
        partial(pmui.IntSlider, start=0, end=100),
        partial(pmui.Select, options=["a", "b", "c"]),
        pmui.TextInput,
        pmui.Checkbox,
    ]
    plots = [figure(height=250, sizing_mode="stretch_width") for _ in range(4)]
    for plot in plots:
        plot.line(x, y)
    widgets = [kinds[number % 5](label=f"Setting {number}") for number in range(25)]
    page = pmui.Page(sidebar=widgets, main=plots)
    # It would otherwise follow a flag that all pages share, and each opening would update them all.
    with param.edit_constant(page), pn.util.edit_readonly(page):
        page.busy = False
    return page


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("app", choices=["arrays", "rebuild", "widgets"])
    parser.add_argument("--port", type=int)
    parser.add_argument("--no-browser", action="store_true")
    parser.add_argument("--deltas", type=json.loads)
    parser.add_argument("--sizes", type=json.loads)
    given = parser.parse_args()
    if given.app == "widgets":
        u = np.linspace(-1, 1, 4000, dtype=np.float32)
        app = partial(_widgets, u, np.sinc(20 * u))
    else:
        build = _arrays if given.app == "arrays" else _rebuild
        app = partial(build, [_frames(delta, given.sizes) for delta in given.deltas], given.sizes)
    pn.serve(
        lambda: app(),
        port=given.port,
        address="127.0.0.1",
        websocket_origin=f"127.0.0.1:{given.port}",
        show=False,
        liveness=True,
        location=False,
    )
