"""The mask, dead elements, shared errors and the worst case on the Design and Compare screens."""

import numpy as np
import pytest

from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.screens.design import DESIGN
from tests.app.commands import run, run_json
from tests.app.displays import shown

LINE = "geometry=periodic&elements=16&delta=0&samples=2"
MASKED = f"{LINE}&mask=-15&main_lobe=0.125"


def plot(source, key):
    return next(each for each in source.display.plots if each.key == key)


def select(source, handler, x, y):
    return DESIGN.selections[handler](source.study, source.result, ((x, x), (y, y)))


def test_the_miss_and_its_place_are_those_of_the_first_sidelobe():
    u = np.linspace(0.125, 1, 20001)
    power_db = 20 * np.log10(np.abs(np.sinc(8 * u) / np.sinc(u / 2)) + 1e-20)
    line = "run --geometry periodic --elements 16 --delta 0 --mask -15 --main-lobe 0.125"
    found = run_json(line)["specification"]
    assert found["margin_db"] == pytest.approx(-15 - power_db.max(), abs=1e-3)
    assert abs(found["at"]["u"]) == pytest.approx(u[power_db.argmax()], abs=1e-3)
    assert (found["met"], found["main_lobe"]) == (False, 0.125)
    assert "misses the specification by 1.85 dB" in run(line)[1]


def test_a_required_level_alone_is_judged_only_when_it_is_given():
    assert run_json("run --samples 2")["specification"] is None
    result = run_json("run --samples 2 --level -30")
    expected = -30 - result["metrics"]["sector_peak_db"]
    assert result["specification"]["margin_db"] == pytest.approx(expected, abs=1e-3)


def test_the_mask_is_drawn_from_the_beam_and_stays_where_it_is_dropped():
    source = shown(f"{MASKED}&method=least-squares&taper=chebyshev:40&sector=0.6:0.7@level=-50")
    pattern = plot(source, "pattern")
    beam = next(s.y for s in pattern.series if s.label == "Constrained, exact").max()
    heights = {handle.selects: handle.y[0] for handle in pattern.handles}
    assert heights["mask"] == pytest.approx(beam - 15, abs=0.01)
    assert select(source, "mask", 0.5, heights["mask"] - 4) == {"mask": -19}
    assert select(source, "level", 0.66, heights["level"] + 5) == {"sector": ("0.6:0.7@level=-45",)}
    assert select(source, "main_lobe", -0.2, -10) == {"main_lobe": "0.2"}
    moved = DESIGN.selections["sector"](source.study, source.result, ((0.3, 0.4), (0, 0)))
    assert moved == {"sector": ("0.3:0.4@level=-50",)}


def test_the_main_lobe_is_a_circle_round_the_beam_on_the_map():
    source = shown(
        "geometry=grid&elements=36&mask=-10&main_lobe=0.4&look=0.1,0.2&sector=&samples=2"
    )
    [handle] = plot(source, "map").handles
    assert np.hypot(np.array(handle.x) - 0.1, np.array(handle.y) - 0.2) == pytest.approx(0.4)
    assert select(source, handle.selects, 0.4, 0.6) == {"main_lobe": "0.5"}


def test_a_missed_mask_offers_the_mask_method_with_the_margin_that_it_gives():
    link = f"{MASKED}&sector="
    [offer] = shown(link).display.offers
    taken = shown(link, offer.changes)
    [margin] = [figure.value for figure in taken.display.figures if figure.label == "Margin"]
    assert f"The mask method would raise the margin to {margin} (now −1.85 dB)" in offer.reason
    sentence = shown(f"{link}&view.tab=compare").display.sentence
    assert sentence.startswith(f"The mask method has the best margin on average: {margin}")


def test_the_mask_methods_first_weights_come_before_its_tuning():
    study = shown(f"{MASKED}&method=mask&kappa=1&delta=0.01").study
    study.set("kappa", None)
    first, *_, last = analyse_design(study.in_force(*DESIGN.sections), lambda _: None)
    assert (first.is_draft, last.is_draft) == (True, False)
    assert first.margins is not None


def test_a_click_kills_an_element_and_another_revives_it():
    source = shown(f"{LINE}&dead=3")
    x = source.result.design.layout.positions[:, 0]
    magnitudes = plot(source, "magnitude")
    assert [series.x.tolist() for series in magnitudes.series if series.label == "Dead"] == [[x[2]]]
    assert select(source, magnitudes.clicks, x[9], 1) == {"dead": "3,10"}
    assert select(source, magnitudes.clicks, x[2], 0) == {"dead": None}


def test_before_the_repair_the_old_weights_drive_the_elements_that_are_left():
    line = "run --geometry periodic --elements 16 --delta 0 --null 0.45 --samples 2"
    intact = run_json(line)
    repaired = run_json(f"{line} --dead 4")
    old = np.array(intact["weights"]) @ [1, 1j]
    x = np.array(intact["positions"])[:, 0]
    old[3] = 0
    at_null = abs(old @ np.exp(2j * np.pi * 0.45 * x) / old.sum())
    repair = repaired["repair"]
    assert repair["ignoring"]["sector_power_db"] == pytest.approx(20 * np.log10(at_null))
    assert repair["knowing"]["sector_power_db"] < -200
    pattern = abs(np.exp(2j * np.pi * np.outer(repaired["u"], x)) @ old) ** 2
    expected = pattern / (16 * np.vdot(old, old).real)
    np.testing.assert_allclose(repaired["curves"]["power_before_repair"], expected, atol=1e-9)


def test_designing_against_shared_errors_buys_depth_and_costs_gain():
    line = "run --geometry periodic --elements 64 --delta 0.001 --null 0.08 --samples 2"
    line += " --panel-size 8 --panel-delta-z 0.02"
    found = run_json(f"{line} --method min-sector-power")["shared_errors"]
    assert found["knowing"]["sector_power_db"] < found["ignoring"]["sector_power_db"] - 10
    assert found["knowing"]["gain_loss_db"] > found["ignoring"]["gain_loss_db"]
    text = " ".join(run(line)[1].split())
    assert text.startswith("The panels' heights hold this null")
    assert "This method gives the same weights" in text


def test_the_picture_is_of_a_build_whose_panels_are_level():
    scene = plot(shown(f"{LINE}&panel_size=4&panel_delta_z=0.02"), "layout").scene
    [built] = [mark for mark in scene.marks if mark.shape == "dots"]
    heights = built.points[:, 2].reshape(4, 4)
    assert np.ptp(heights, axis=1).max() < 1e-12 < 1e-3 < np.ptp(heights)


def test_the_worst_case_is_a_curve_and_a_level_and_needs_bounds():
    line = "run --geometry periodic --elements 16 --null 0.45 --delta 0.02 --worst-case"
    result = run_json(f"{line} --builds 5")
    assert result["worst_case"]["power_db"] == pytest.approx(-28.61, abs=0.01)
    curves = {name: np.array(curve) for name, curve in result["curves"].items()}
    assert (curves["power_build_5"] <= curves["power_worst_case"] * (1 + 1e-9)).all()
    assert "Guaranteed level" in run(line)[1]
    unbounded = run_json(f"{line} --pdf gaussian")
    assert unbounded["worst_case"] is None
    assert "power_worst_case" not in unbounded["curves"]
    assert "Gaussian δ" in unbounded["worst_case_left_out"]
    assert unbounded["metrics"] == run_json(f"{line} --pdf gaussian --no-worst-case")["metrics"]


def test_no_other_curve_is_above_the_worst_case():
    result = run_json(
        "run --geometry periodic --elements 8 --null 0.45 --delta 0 --phase-error 2 "
        "--phase-bound 2 --worst-case --percentile-band 99.9 --builds 20"
    )
    worst = np.array(result["curves"]["power_worst_case"]) * (1 + 1e-9)
    for name in ("power", "power_band_high", *(f"power_build_{n}" for n in range(1, 21))):
        assert (result["curves"][name] <= worst).all(), name


def test_given_weights_keep_their_beam_in_an_offer_and_in_compare(tmp_path):
    x = np.arange(16) / 2
    rows = [f"{place},1,{-360 * 0.3 * place}" for place in x]
    (tmp_path / "steered.csv").write_text("\n".join(["x,amplitude,phase (deg)", *rows]))
    flags = ("--units wavelengths --delta 0.01 --sector 0.7:0.8 --layout", tmp_path / "steered.csv")
    given = run_json(f"run --method given {flags[0]}", flags[1])
    assert "plain steering" not in given["verdict"]["sentence"]
    offer = given["least_sector_power"]
    assert float(offer["changes"]["look"]) == pytest.approx(0.3, abs=1e-3)
    assert offer["gives_up"] == ["the given weights"]
    compared = run_json(f"compare {flags[0]}", flags[1])["methods"]["given"]
    assert compared["peak_sidelobe_db"] == pytest.approx(-13.15, abs=0.05)
