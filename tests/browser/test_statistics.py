"""The Tolerance, Peak sidelobe and Perturbed arrays screens, in Chromium."""

import re

import numpy as np
import pytest


def number(text):
    return float(re.search(r"-?[\d.]+", text.replace("−", "-").replace(",", ""))[0])


def open_tab(page):
    return page.text("nav [aria-current=page]")


def test_tolerance_finds_a_delta_and_a_count_that_meet_the_requirement(visit):
    page = visit("view.tab=tolerance&frequency=1.4GHz")
    assert "short of the 95% required" in page.text(".sentence")
    x, passed = page.curve("histogram", "Pass")
    assert passed.sum() == pytest.approx(number(page.figure("Yield")), abs=0.06)
    assert x[passed > 0].max() < -20
    largest = number(page.figure("Largest δ"))
    deltas, levels = page.curve("delta", "Peak in 95% of builds")
    assert np.interp(np.log(largest), np.log(deltas), levels) == pytest.approx(-20, abs=0.2)
    assert " mm" in page.text(".figures")

    page.press("Use this δ")
    assert 0.9 * largest < float(page.value("delta")) < largest
    assert f"use {page.value('delta')} λ" in page.text(".figures")
    assert "enough for" in page.text(".sentence")
    assert "more samples" not in page.text("body")
    page.set("phase_error", 15)
    assert "largest cause: phase errors" in page.text(".budget")
    assert page.figure("Largest δ") == "None"
    assert "No δ meets −20 dB" in page.text(".warnings")
    page.press("Use this N")
    assert int(page.value("elements")) > 20
    assert "enough for" in page.text(".sentence")

    page.set("tolerance.fewest", False)
    page.set("tolerance.yield", 95)
    assert "For 95%, use 0.95" in page.problem
    page.set("tolerance.yield", 0.995)
    page.press("Use 2,000 samples")
    assert (page.problem, page.value("samples")) == ("", "2000")


def test_tolerance_offers_least_sector_power_for_a_large_planar_region(visit):
    page = visit(
        "view.tab=tolerance&geometry=disc&elements=32&aperture=6&sector=&region=horizon"
        "&samples=200&tolerance.level=-8&tolerance.fewest=false"
    )
    assert "least sector power" in page.problem
    page.press("Use least sector power")
    assert page.problem == ""
    assert "Position along y" in page.text(".budget")
    assert number(page.figure("Largest δ")) > 0


def test_peak_sidelobe_shows_theory_and_simulation_and_hands_over_the_best_layout(visit):
    page = visit("view.tab=sidelobes&sidelobes.samples=2000&sidelobes.curves=20&sector=0.3:0.9")
    page.set("sidelobes.elements", 100)
    assert (page.figure("without the mean"), page.figure("with the mean")) == (
        "−10.99 dB",
        "−9.70 dB",
    )
    assert "no bound" in page.text(".warnings")
    assert "random line only" in page.text(".sentence")
    levels, chance = page.curve("distribution", "Simulated")
    assert np.interp(-9.80, levels, chance) == pytest.approx(0.1, abs=0.025)
    levels, count = page.curve("upcrossings", "Eq. 8")
    assert np.interp(-10.99, levels, count) == pytest.approx(0.1, rel=0.03)
    assert np.interp(200, *page.curve("aperture", "N = 20, eq. 9")) == pytest.approx(
        -3.57, abs=0.03
    )

    page.press("Use this N")
    assert -10.05 < number(page.figure("with the mean")) <= -10
    page.set("sidelobes.elements", 30)
    page.set("sidelobes.min_spacing", 0.7)
    page.set("sidelobes.look", "20deg")
    seed, peak = re.search(r"seed (\d+), at (\S+) dB", page.text(".offers")).groups()
    page.press("Start a new design with it")
    assert (open_tab(page), page.problem, page.value("seed")) == ("Design", "", seed)
    assert number(page.figure("Peak sidelobe")) == pytest.approx(number(peak), abs=0.07)


def test_perturbed_arrays_sets_three_patterns_apart_and_hands_over_the_sample(visit):
    page = visit("view.tab=perturbed&perturbed.samples=1000&perturbed.sweep_samples=20")
    assert (page.figure("Coherent average"), page.figure("Mean power")) == ("−14.2 dB", "−9.8 dB")
    assert number(page.figure("Single arrays")) > -7
    page.set("perturbed.ends", "free")
    page.set("perturbed.both_pdfs", True)
    assert page.figure("Coherent average") == "−30.3 dB"
    counts, levels = page.curve("elements", "Coherent average")
    assert (counts[-1], levels[-1]) == pytest.approx((1000, -30.4), abs=0.1)
    assert np.interp(8, *page.curve("spread", "Coherent average")) == pytest.approx(-30.3, abs=0.1)
    assert page.curve("beamwidth", "Periodic")[1][-1] == pytest.approx(0.1015, abs=0.001)
    assert page.curve("patterns", "Gaussian coherent")[1].max() == pytest.approx(0, abs=0.01)

    x, _ = page.curve("positions", "Uniform, one array")
    page.press("Start a new design with it")
    assert (open_tab(page), page.problem) == ("Design", "")
    u, shown = page.curve("pattern", "Constrained, exact")
    expected = np.abs(np.exp(2j * np.pi * np.outer(u, x)).mean(axis=1)) ** 2
    assert 10 ** (shown / 10) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("link", "key", "long", "short"),
    [
        ("view.tab=tolerance&tolerance.fewest=false", "samples", 1_000_000, 300),
        ("view.tab=sidelobes&sidelobes.samples=100", "sidelobes.samples", 1_000_000, 200),
        ("view.tab=perturbed&perturbed.sweep_samples=2", "perturbed.sweep_samples", 1_000_000, 3),
    ],
    ids=["tolerance", "sidelobes", "perturbed"],
)
def test_stop_ends_long_work_and_the_next_change_goes_on(visit, link, key, long, short):
    page = visit(link)
    page.set(key, long, settle=False)
    page.press("Stop")
    assert "You stopped" in page.problem
    page.set(key, short)
    assert (page.problem, page.stale) == ("", False)
    assert "…" not in page.text(".figures")
