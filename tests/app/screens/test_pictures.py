from itertools import combinations

import numpy as np
import pytest

from nullsector.synthesis import METHODS
from nullsector_app.screens import SCREENS
from nullsector_app.views.compare import METHOD_PENS
from tests.app.commands import refusal, run, run_json
from tests.app.displays import shown

LINE = "geometry=periodic&elements=16&samples=20"
PLANE = "run --geometry grid --elements 36 --delta 0 --look az=20,el=10 --null az=-25,el=35"
RADAR = (
    "--geometry periodic --elements 32 --frequency 9.4GHz --method least-squares --taper taylor:30 "
    "--look 10deg --sector=-42deg:-38deg --delta 0.1mm --gain-error 0.5 --phase-error 3 "
    "--mask=-25 --level=-30 --samples 200"
)
# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
}


def plot(source, key):
    return next(each for each in source.display.plots if each.key == key)


def mark(source, key, shape, label=""):
    marks = plot(source, key).scene.marks
    return next(each for each in marks if each.shape == shape and each.label.startswith(label))


def summed_power(result, u, v):
    """|Σ w exp(j2π r·k)|² over N², for a perfect flat array."""
    positions = np.array(result["positions"])
    weights = np.array(result["weights"]) @ [1, 1j]
    cycles = np.multiply.outer(u, positions[:, 0]) + np.multiply.outer(v, positions[:, 1])
    return abs(np.exp(2j * np.pi * cycles) @ weights) ** 2 / len(weights) ** 2


def test_the_cuts_hold_one_angle_and_pass_through_the_beam_and_the_null():
    result = run_json(f"{PLANE} --az-el-cuts --samples 2")
    for along, beam, null in ("azimuth", 10, 35), ("elevation", 20, -25):
        cut = result["az_el_cuts"][along]
        for name, held in ("power", beam), ("power_through_null", null):
            moving = np.radians(cut["angles_deg"])
            held = np.radians(held)
            az, el = np.broadcast_arrays(
                *((moving, held) if along == "azimuth" else (held, moving))
            )
            expected = summed_power(result, np.cos(el) * np.sin(az), np.sin(el))
            np.testing.assert_allclose(cut["curves"][name], expected, atol=1e-6)
        assert min(cut["curves"]["power_through_null"]) < 1e-12


def test_the_surface_is_the_pattern_and_keeps_a_beam_finer_than_its_mesh():
    result = run_json(f"{PLANE} --pattern-3d --samples 2")
    u, v, _ = np.moveaxis(result["pattern_3d"]["waves"], -1, 0)
    np.testing.assert_allclose(result["pattern_3d"]["power"], summed_power(result, u, v), atol=1e-6)
    sparse = "run --geometry grid --elements 64 --spacing 4 --delta 0 --null 0.1,0.1 --samples 2"
    surface = run_json(f"{sparse} --pattern-3d")["pattern_3d"]
    waves = np.array(surface["waves"])
    power = np.array(surface["power"])
    grating_lobe = np.hypot(waves[..., 0] - 0.75, waves[..., 1] - 0.5) < 0.03
    assert surface["holds_peaks"]
    assert power[grating_lobe].max() > 0.7


def test_pictures_are_made_only_when_opened_and_flags_that_do_nothing_are_refused():
    source = shown("geometry=grid&elements=16&samples=2")
    assert (source.result.surface, source.result.angle_cuts, source.result.ranges) == (
        None,
        (),
        None,
    )
    assert [each.key for each in source.display.plots if each.scene] == ["layout"]
    assert "planar array" in refusal("run --pattern-3d --json")
    assert "--export" in refusal("run --polar")
    assert "--export" in refusal("compare --axis degrees")


def test_the_picture_has_the_weights_and_one_build_enlarged_as_it_says():
    source = shown(f"{LINE}&delta=0.01&look=0.2&dead=3&method=least-squares&taper=chebyshev:30")
    dots = mark(source, "layout", "dots")
    weights = source.result.solution.weights
    np.testing.assert_allclose(dots.sizes**2, abs(weights) / abs(weights).max())
    np.testing.assert_allclose(dots.values, np.degrees(np.angle(weights)))
    factor = int(dots.label.rpartition("× ")[2])
    shifts = (3.75 * dots.points[:, 0] - np.arange(-7.5, 8) / 2) / factor
    assert 0.005 < abs(shifts).max() <= 0.01
    assert (mark(source, "layout", "crosses").points == dots.points[2]).all()


def test_relative_to_the_beam_the_plot_agrees_with_the_cards():
    link = "samples=20&show.polar=true"
    for reference, offset_db in ("beam", 0), ("ideal", -2.02):
        source = shown(f"{link}&view.reference={reference}")
        curves = {series.label: series for series in plot(source, "pattern").series}
        exact = curves["Constrained, exact"]
        card = source.result.levels.sector_db
        assert exact.y[abs(exact.x).argmin()] == pytest.approx(offset_db, abs=0.05)
        assert curves["Sector level"].y == pytest.approx(card + offset_db, abs=0.01)
        inside = exact.y[abs(exact.x - 0.37) < 0.0101]
        assert 10 * np.log10(np.mean(10 ** (inside / 10))) == pytest.approx(
            card + offset_db, abs=0.1
        )
    source = shown(f"{link}&mask=-5&view.reference=beam")
    drag = SCREENS["design"].selections["mask"]
    assert drag(source.study, source.result, ((0.5, 0.5), (-12, -12))) == {"mask": -12}


def test_each_null_has_its_level_and_the_range_of_a_rayleigh_field():
    line = "run --geometry periodic --elements 64 --delta 0 --phase-error 2 --null 0.3 --null 0.61"
    result = run_json(f"{line} --sector 0.8:0.81 --ranges --samples 2000")
    floor_db = 10 * np.log10(np.radians(2) ** 2 / 64)
    assert [each["line"] for each in result["targets"]][1] == "the null at u = 0.3"
    for target in result["targets"][1:]:
        assert target["level_db"] == pytest.approx(floor_db, abs=0.1)
        found = [target["builds"][key] for key in ("p5_db", "median_db", "p95_db")]
        expected = floor_db + 10 * np.log10(-np.log([0.95, 0.5, 0.05]))
        assert found == pytest.approx(expected, abs=1.0)


def test_the_sentence_gives_the_yield_that_the_tolerance_screen_finds_in_the_typed_units():
    result = run_json(f"run {RADAR}")
    link = "&".join(
        word.replace(" ", "=").replace("-error", "_error").replace("level", "tolerance.level")
        for word in RADAR.removeprefix("--").split(" --")
    )
    source = shown(f"{link}&samples=2", {"tolerance.level": -20})
    assert plot(source, "magnitude").x_label == "Position x (mm)"
    drag = SCREENS["design"].selections["sector"]
    assert drag(source.study, source.result, ((0.5, 0.6), (0, 0))) == {"sector": ("30°:36.9°",)}
    study = shown(link).study
    study.set("view.tab", "tolerance")
    first = next(
        SCREENS["tolerance"].analyse(study.in_force("design", "tolerance"), lambda _: None)
    )
    assert 0 < result["yield"] == first.achieved.share < 1
    assert "hold the sector −42° to −38° at −30 dB" in result["verdict"]["sentence"]


def test_every_picture_reaches_the_exports(tmp_path):
    flags = "--polar --pattern-3d --az-el-cuts --reference beam --axis degrees --samples 2"
    assert run(f"{PLANE} {flags} --export svg:{tmp_path}/a.svg")[0] == 0
    svg = (tmp_path / "a.svg").read_text("utf-8")
    for words in ("Polar cut", "in 3-D", "Elevation cut", "Null: azimuth −25°, elevation 35°"):
        assert words in svg


@pytest.mark.parametrize("vision", VISIONS)
def test_compares_colours_stay_apart_for_the_colour_blind(vision):
    def lab(colour):
        rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
        linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
        to_xyz = np.array([[0.412, 0.358, 0.180], [0.213, 0.715, 0.072], [0.019, 0.119, 0.950]])
        x, y, z = np.cbrt(to_xyz @ np.clip(VISIONS[vision] @ linear, 0, 1) / to_xyz.sum(axis=1))
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    assert len(METHOD_PENS) >= len(METHODS)
    for (one, style), (other, other_style) in combinations(METHOD_PENS, 2):
        apart = np.linalg.norm(lab(one) - lab(other))
        assert apart > (24 if style is other_style else 20), (one, other)
