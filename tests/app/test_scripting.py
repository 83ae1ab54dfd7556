"""`nullsector_app.Settings` reads, writes and designs as the command line does."""

import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import panel as pn
import param
import pytest

import nullsector as ns
import nullsector_app as app
from nullsector_app.settings.study import Study
from tests.app.commands import run

FIXTURES = Path(__file__).parent / "fixtures"


def test_keywords_with_units_give_a_design_in_wavelengths():
    settings = app.Settings(elements=32, delta="0.1mm", frequency="9.4GHz")
    design = settings.design()
    assert isinstance(settings, param.Parameterized)
    assert isinstance(design, ns.Design)
    assert len(design.layout) == 32
    assert design.tolerance.delta == pytest.approx(1e-4 * 9.4e9 / 299_792_458)


def test_every_setting_of_a_design_file_is_a_parameter():
    settings = app.Settings()
    for name, section in Study().sections().items():
        owner = settings if name == "design" else getattr(settings, name)
        assert set(section.declarations()) < set(owner.param)


@pytest.mark.parametrize(
    "values",
    [
        {"elements": "12x8", "null": "az=20,el=10"},
        {"elements": "32 at λ/2", "mask": -25},
        {"delta": "0.01 rms", "pdf": "triangular", "null": "30deg", "sector": "0.6:0.62"},
        {"method": "least-squares", "taper": "chebyshev:30", "phase_bits": 5},
    ],
)
def test_keywords_mean_what_the_flags_mean(values, tmp_path):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
    exports = ["--save", tmp_path / "flags.json", "--export", f"csv:{tmp_path / 'weights.csv'}"]
    code, _, err = run("run", *flags, *map(str, exports))
    assert code == 0, err
    settings = app.Settings(**values)
    settings.save(tmp_path / "keywords.json")
    assert (tmp_path / "keywords.json").read_bytes() == (tmp_path / "flags.json").read_bytes()
    exported = ns.files.read_layout(tmp_path / "weights.csv").weights
    np.testing.assert_allclose(settings.synthesize().weights, exported, atol=1e-9)


def test_keywords_that_contradict_each_other_are_refused():
    with pytest.raises(ns.InputError, match="leave geometry out"):
        app.Settings(elements="4x4", geometry="disc")


@pytest.mark.parametrize(
    ("name", "value"),
    [("elements", 0), ("elements", "4x4 at -1"), ("delta", "soon"), ("pdf", "cauchy")],
)
def test_a_bad_value_leaves_the_old_one(name, value):
    settings = app.Settings(elements=32)
    with pytest.raises(ns.InputError):
        setattr(settings, name, value)
    assert settings.changes() == {"elements": 32}


def test_a_misspelt_name_is_refused_with_the_right_one():
    with pytest.raises(ns.InputError, match="Did you mean 'elements'"):
        app.Settings(elemnts=32)
    settings = app.Settings()
    with pytest.raises(ns.InputError, match="Did you mean 'elements'"):
        settings.elemnts = 32
    with pytest.raises(ns.InputError, match="no setting called 'tolerance'"):
        settings.tolerance = 0.1


def test_a_watcher_sees_a_grid_whole():
    settings = app.Settings()
    seen = []
    settings.param.watch(lambda *_: seen.append(settings.changes()), ["elements", "geometry"])
    settings.elements = "12x8"
    assert seen == [{"elements": 96, "geometry": "grid", "columns": 12}]


def test_panel_binds_to_it_and_makes_widgets_for_it():
    settings = app.Settings(delta="0.1mm", frequency="9.4GHz")
    count = pn.bind(lambda _: len(settings.design().layout), settings.param.elements)
    form = pn.Param(settings)
    form.get_root()
    form.layout.select(pn.widgets.IntSlider)[0].value = 24
    assert (count(), settings.delta) == (24, "0.1mm")


def test_a_subclass_may_add_parameters_and_attributes():
    class Station(app.Settings):
        site = param.String()

    station = Station(site="north", elements=8)
    station.note = "spare"
    assert (station.site, len(station.design().layout)) == ("north", 8)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_stored_design_is_saved_again_whole(version, tmp_path):
    stored = FIXTURES / f"design-{version}.json"
    settings = app.Settings.load(stored)
    settings.save(tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_bytes())
    for section, values in json.loads(stored.read_bytes()).items():
        if isinstance(values, dict):
            assert {name: again[section][name] for name in values} == values
    assert len(settings.design().layout) > 0


def test_links_and_copies_keep_every_section_and_share_none():
    settings = app.Settings(elements=32)
    settings.null = "0.5"
    settings.tolerance.level = -33
    link = settings.link("https://example.org/arrays/")
    others = [app.Settings.load(each) for each in (link, link.partition("#")[2], f" {link}\n")]
    others += [copy.copy(settings), copy.deepcopy(settings), pickle.loads(pickle.dumps(settings))]
    for other in others:
        assert (other.changes(), other.tolerance.level) == (settings.changes(), -33)
        assert other.tolerance is not settings.tolerance
    assert app.Settings.load(app.Settings().link()).changes() == {}
    assert app.Settings.load("#example=radar").elements == 48


def test_a_file_with_a_name_like_a_link_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app.Settings(elements=9).save("elements=8.json")
    assert app.Settings.load("elements=8.json").elements == 9


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("missing.json", "Cannot open missing.json"),
        ("http://localhost:5006/#elements=many", "'elements'"),
        ("https://example.org/station.json", "downloaded first"),
        (None, "a path or a link"),
    ],
)
def test_what_cannot_be_loaded_whole_is_refused(source, words):
    with pytest.raises(ns.InputError, match=words):
        app.Settings.load(source)


def test_settings_need_no_panel():
    script = "import sys, nullsector_app as a; a.Settings(); sys.exit('panel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
