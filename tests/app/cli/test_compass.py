"""An array that faces the zenith takes and gives compass bearings."""

import runpy

import numpy as np
import pytest

from nullsector_app.analysis.model.correction import probe_direction
from nullsector_app.settings.design import DesignSettings
from tests.app.commands import refusal, run, run_json
from tests.app.displays import shown

RING = "--geometry ring --elements 12 --spacing 0.4 --facing zenith --delta 0.005 --samples 10"
AIMS = "--look az=140,el=5 --region az=260:280,el=0:10 --method least-squares"


def cosines(bearing, elevation):
    level = np.cos(np.radians(elevation))
    return level * np.sin(np.radians(bearing)), level * np.cos(np.radians(bearing))


@pytest.mark.parametrize(("bearing", "elevation"), [(30, 5), (140, 0), (270, 60), (-20, 10)])
def test_azimuth_is_a_bearing(bearing, elevation):
    look = run_json(f"run {RING} --look az={bearing},el={elevation} --null az=200,el=3")["look"]
    assert (look["u"], look["v"]) == pytest.approx(cosines(bearing, elevation))


def test_the_words_are_bearings_and_the_script_agrees(tmp_path):
    script = tmp_path / "design.py"
    _, out, _ = run(f"run {RING} {AIMS} --null theta=90,phi=60 --export python:{script}")
    out = " ".join(out.split())
    assert "bearing 140°, elevation 5°" in out
    assert "bearing 30°, elevation 0°" in out
    assert "bearing 260° to 280°, elevation 0° to 10°" in out
    assert "azimuth" not in out
    design = runpy.run_path(str(script))["design"]
    assert design.facing == "zenith"
    assert design.sectors[0].centre == pytest.approx(cosines(270, 5))


def test_a_cut_is_typed_as_a_bearing():
    assert run_json(f"run {RING} {AIMS} --cut 140")["cut"]["azimuth_deg"] == pytest.approx(-50)


def test_a_scan_runs_round_the_horizon(tmp_path):
    script = tmp_path / "scan.py"
    over = "--over look=az=0:270:90,el=5 --null az=0,el=60"
    found = run_json(f"scan {RING} {over} --samples 200 --export python:{script}")
    for case, bearing in zip(found["cases"], (0, 90, 180, 270), strict=True):
        beam = case["metrics"]["beam_at"]
        assert (beam["u"], beam["v"]) == pytest.approx(cosines(bearing, 5), abs=0.1)
    assert "0.99619" in script.read_text("utf-8")


def test_a_list_of_beams_is_named_in_bearings():
    over = "--over 'look=az=270,el=5;theta=80,phi=0' --null az=0,el=60"
    _, out, _ = run(f"scan {RING} {over} --samples 200")
    assert "az 270°, el 5°" in out
    assert "az 90°, el 10°" in out


def test_the_probe_stands_at_a_bearing():
    settings = DesignSettings(geometry="ring", facing="zenith", sector=(), null="az=250,el=5")
    for each, bearing in (
        (settings, 250),
        (DesignSettings(**settings.changes(), probe="az=30,el=5"), 30),
    ):
        at = probe_direction(each)
        assert (at.u, at.v) == pytest.approx(cosines(bearing, 5))


def test_the_example_has_a_cut_all_round_the_horizon():
    plots = {plot.key: plot for plot in shown("example=ring", {"samples": 10}).display.plots}
    cut = plots["azimuth"]
    (curve,) = (series for series in cut.series if series.label == "Through the beam")
    assert (cut.x_label, cut.x_range) == ("Bearing (degrees)", (0, 360))
    assert curve.x[curve.y.argmax()] == pytest.approx(140, abs=2)
    assert curve.y[(curve.x > 245) & (curve.x < 255)].max() < -30
    assert "Beam: bearing 140°, elevation 5°" in plots["layout"].scene.description


def test_the_map_of_the_sphere_is_in_bearings():
    link = "geometry=cylinder&elements=64&columns=16&element=cos:1&facing=zenith&delta=0.01"
    changes = {"samples": 10, "look": "az=80,el=-30", "method": "least-squares"}
    sphere = shown(link, changes).result.map
    row, column = np.unravel_index(sphere.power.argmax(), sphere.power.shape)
    assert (sphere.az_deg[column], sphere.el_deg[row]) == pytest.approx((80, -30), abs=3)


def test_the_map_of_the_sphere_runs_from_north_to_north():
    link = "geometry=ring&elements=12&outward=true&element=cardioid&facing=zenith&delta=0.01"
    changes = {"samples": 10, "look": "az=300,el=10", "null": "az=200,el=-20", "sector": ()}
    source = shown(link, changes)
    sphere = source.result.map
    assert sphere.az_deg[sphere.power.max(axis=0).argmax()] == pytest.approx(300, abs=3)
    plot = source.display.plots[0]
    (null,) = (series for series in plot.series if series.label == "Null")
    assert plot.x_range == plot.image.x_range == (0, 360)
    assert (null.x[0], null.y[0]) == pytest.approx((200, -20))


def test_a_range_across_north_may_be_typed_as_on_a_compass():
    line = f"run {RING} --look az=140,el=5 --region"
    found = [run_json(line, f"az={start}:10,el=0:5")["weights"] for start in (350, -10)]
    assert found[0] == found[1]


def test_a_cone_of_beams_is_the_same_in_bearings():
    scan = "scan --elements 4x4 --delta 0.01 --samples 200 --over look=cone:30deg:45deg"
    looks = [
        [(case["look"]["u"], case["look"]["v"]) for case in run_json(line)["cases"]]
        for line in (scan, f"{scan} --facing zenith")
    ]
    np.testing.assert_allclose(*looks, atol=1e-12)
    assert "az 270°, el 60°" in run(f"{scan} --facing zenith")[1]


@pytest.mark.parametrize(
    ("look", "theta_deg", "label"),
    [("theta=80,phi=200", 80, "Through the beam"), ("0", 90, "At the horizon")],
)
def test_a_ring_that_faces_forward_has_a_cut_round_the_horizon(look, theta_deg, label):
    link = "geometry=ring&elements=8&delta=0&show.az_el_cuts=true"
    source = shown(link, {"samples": 10, "look": look})
    (plot,) = (each for each in source.display.plots if each.key == "phi")
    (curve,) = (series for series in plot.series if series.label == label)
    assert plot.x_range == (0, 360)
    assert f"θ = {theta_deg}°" in plot.title
    x, y, _ = source.result.design.layout.positions.T
    phi = np.radians(curve.x)[:, None]
    paths = np.sin(np.radians(theta_deg)) * (x * np.cos(phi) + y * np.sin(phi))
    field = np.exp(2j * np.pi * paths) @ source.result.solution.weights / 8
    np.testing.assert_allclose(10 ** (curve.y / 10), np.abs(field) ** 2, atol=1e-6)


@pytest.mark.parametrize(
    ("flags", "region", "halves"),
    [
        (
            "--geometry cylinder --elements 12x2",
            "az=80:100,el=0:5",
            "az=80:90,el=0:5;az=90:100,el=0:5",
        ),
        (
            f"{RING} --outward --look az=0,el=0",
            "az=90:99,el=-5:5",
            "az=90:99,el=-5:0;az=90:99,el=0:5",
        ),
        ("--geometry cylinder --elements 12x2", "elevation:-5:5", "elevation:-5:0;elevation:0:5"),
    ],
)
def test_a_box_may_run_from_the_front_to_the_back(flags, region, halves):
    line = f"run {flags} --element cardioid --method min-sector-power --region"
    assert run_json(line, region)["weights"] == run_json(line, halves)["weights"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (f"{RING} --look 140deg", "write az=140,el=0"),
        (f"{RING} --sector 20deg:30deg", "az=20:30,el=0:10"),
        (f"{RING} --look az=10,el=-5", "flat array"),
        (f"{RING} --region az=10:20,el=-5:5", "keep above the horizon"),
        (f"{RING} --region disc:az=90,el=2,r=5deg", "give a box there"),
        ("--facing zenith", "--facing applies only"),
        ("--elements 8x8 --region az=80:100,el=0:10", "Only a curved array"),
    ],
)
def test_refusals(flags, cause):
    assert cause in refusal(f"run {flags}")
