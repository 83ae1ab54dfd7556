"""`nullsector_app.view` in a script, where it is up to date as soon as a setting has changed."""

import html
import multiprocessing
import subprocess
import sys

import numpy as np
import panel as pn
import pytest
from bokeh.document import Document
from bokeh.models import Plot

import nullsector as ns
import nullsector_app as app
from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.screens.design import DESIGN
from nullsector_app.scripting import study_of
from nullsector_app.settings.given import Data
from nullsector_app.settings.study import Study


def words(view):
    return html.unescape(" ".join(pane.object for pane in view.select(pn.pane.HTML)))


def widgets(view):
    return {each.label: each for each in view.select(pn.widgets.Widget) if each.label}


def figures(view):
    return {pane.object.name: pane.object for pane in view.select(pn.pane.Bokeh)}


def curve(figure, label):
    (renderer,) = figure.select(name=label)
    data = renderer.data_source.data
    return data["x"], data[renderer.tags[0]]


def test_it_is_made_of_stock_widgets_and_panes():
    view = app.view()
    assert isinstance(view, pn.Column)
    boxes = view.select(pn.widgets.TextInput)
    assert [box.label for box in boxes] == [
        "Elements N",
        "Aperture L",
        "Tolerance δ",
        "Null sector",
    ]
    assert isinstance(widgets(view)["Error pdf"], pn.widgets.Select)
    assert all(type(part).__module__.startswith("panel.") for part in view.select()[1:])
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("example", EXAMPLES)
def test_it_shows_the_display_of_the_dashboard(example):
    settings = app.Settings.load(f"#example={example}&samples=20&show.polar=true")
    study = study_of(settings)
    *_, result = DESIGN.analyse(study.in_force(*DESIGN.sections), lambda _: None)
    display = DESIGN.present(result, study.view)
    view = app.view(settings)
    assert list(figures(view)) == [plot.key for plot in display.plots]
    cells = [cell for table in display.details for row in table.rows for cell in row.cells]
    for text in (display.sentence, *(each.value for each in display.figures), *cells):
        assert text in words(view)
    view.server_doc(Document()).to_json()


def test_the_plot_follows_the_settings():
    settings = app.Settings(elements=16, geometry="periodic", sector="none")
    view = app.view(settings)
    settings.delta = 0.05
    u, variance = curve(figures(view)["variance"], "Constrained, exact")
    assert variance == pytest.approx((1 - np.sinc(2 * 0.05 * u) ** 2) / 16, abs=1e-8)
    assert widgets(view)["Tolerance δ"].value == "0.05"
    assert "Spacing" in widgets(view)
    assert "Aperture L" not in widgets(view)


def test_a_slider_keeps_the_unit_that_was_typed():
    settings = app.Settings(delta="0.1mm", frequency="9.4GHz")
    (slider,) = app.view(settings, ["delta"]).select(pn.widgets.DiscreteSlider)
    assert settings.delta == "0.1mm"
    slider.value = "2mm"
    assert settings.delta == "2mm"


def test_refused_text_is_explained_as_text_and_changes_nothing():
    settings = app.Settings()
    view = app.view(settings, "elements")
    widgets(view)["Elements N"].value = "<img src=x>"
    assert settings.changes() == {}
    assert "It is still 20." in words(view)
    assert not any("<img" in pane.object for pane in view.select(pn.pane.HTML))
    widgets(view)["Elements N"].value = "4x4"
    assert (settings.geometry, widgets(view)["Elements N"].value) == ("grid", "16")
    assert "It is still" not in words(view)


def test_an_impossible_design_says_why_and_offers_a_way_out():
    settings = app.Settings()
    view = app.view(settings)
    settings.sector = "0.36:0.6"
    assert "The results below are out of date." in words(view)
    widgets(view)["Use least sector power"].clicks += 1
    assert settings.method == "min-sector-power"
    assert "out of date" not in words(view)
    assert "needs a frequency" in words(app.view(app.Settings(delta="1mm")))


def test_every_setting_that_can_be_typed_can_have_a_widget():
    study = Study()
    keys = [key for key in study.keys() if not isinstance(study.declaration(key).kind, Data)]  # noqa: SIM118
    settings = app.Settings()
    view = app.view(settings, keys)
    view.get_root()
    assert study_of(settings).changes() == {}
    assert widgets(view)["Spacing"].disabled


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((None, ["detla"]), "Did you mean 'delta'"),
        ((None, ["layout"]), "imported data"),
        ((ns.Design(ns.periodic_line(4)),), "nullsector.plots"),
    ],
)
def test_wrong_arguments_are_named(arguments, said):
    with pytest.raises(ns.InputError, match=said):
        app.view(*arguments)


def test_a_view_that_is_shown_twice_follows_the_settings_in_both_places():
    settings = app.Settings(elements=8, sector="none")
    view = app.view(settings)
    documents = [view.server_doc(Document()) for _ in range(2)]
    settings.elements = 12
    for document in documents:
        figure = document.select_one({"type": Plot, "name": "magnitude"})
        assert len(curve(figure, "|w|")[0]) == 12


def test_a_view_that_was_taken_off_its_page_rests_until_it_is_back():
    settings = app.Settings(elements=8, sector="none")
    view = app.view(settings)
    page = pn.Column(view)
    page.server_doc(Document())
    page.clear()
    settings.elements = 12
    assert len(curve(figures(view)["magnitude"], "|w|")[0]) == 8
    page.append(view)
    assert len(curve(figures(view)["magnitude"], "|w|")[0]) == 12


_UNPATCHED = """
import inspect, sys, bokeh.models, panel.widgets, panel.io.server

def functions():
    modules = [m for name, m in list(sys.modules.items()) if name.startswith(("bokeh", "panel"))]
    owners = modules + [c for m in modules for c in vars(m).values() if inspect.isclass(c)]
    return {(o, k): v for o in owners for k, v in vars(o).items() if inspect.isfunction(v)}

before = functions()
import nullsector_app as app
app.view().get_root()
after = functions()
print([key for key in before if after.get(key) is not before[key]])
"""


def test_it_replaces_no_function_of_bokeh_or_panel():
    done = subprocess.run([sys.executable, "-c", _UNPATCHED], capture_output=True, check=False)
    assert (done.stdout.strip(), done.stderr) == (b"[]", b"")
