"""Warnings about tapers, gain and superdirective weights, checked on plainly summed patterns."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import argrelmin

import nullsector as ns
from tests.library.synthesis.support import level_db

LINE = ns.Design(ns.periodic_line(64))


def sidelobe_db(design, weights):
    u = np.linspace(-1, 1, 20_001)
    levels = level_db(design, weights, u)
    minima = u[argrelmin(levels)]
    low = minima[minima < design.look.u].max()
    high = minima[minima > design.look.u].min()
    return levels[(u < low) | (u > high)].max()


def only(solution, words):
    (warning,) = (text for text in solution.warnings if words in text)
    return warning


def tapered(design, taper):
    return ns.synthesize(design, ns.LeastSquares(taper))


@pytest.mark.parametrize(("size", "level"), [(64, 60), (64, 45), (32, 50), (200, 80)])
def test_a_taylor_taper_names_an_nbar_that_reaches_its_level(size, level):
    design = ns.Design(ns.periodic_line(size), look=0.1)
    solution = tapered(design, ns.Taylor(level))
    warning = only(solution, "misses its level")
    reached = float(re.search(r"sidelobes of (-\d+) dB", warning)[1])
    assert reached == pytest.approx(sidelobe_db(design, solution.weights), abs=0.7)
    better = tapered(design, ns.Taylor(level, int(re.search(r"n̄ = (\d+)", warning)[1])))
    assert better.warnings == ()
    assert sidelobe_db(design, better.weights) < 1 - level


@pytest.mark.parametrize("taper", [ns.Taylor(30), ns.Taylor(60, 12), ns.Chebyshev(80)])
@pytest.mark.parametrize("layout", [ns.periodic_line(64), ns.grid(1600)])
def test_a_taper_that_holds_its_level_is_silent(layout, taper):
    assert not any("misses" in w for w in tapered(ns.Design(layout), taper).warnings)


@pytest.mark.parametrize(
    ("design", "taper", "words"),
    [
        (ns.Design(ns.random_line(64, 32)), ns.Taylor(30), "No n̄ reaches it. A taper needs"),
        (ns.Design(ns.random_line(64, 32)), ns.Chebyshev(30), "evenly spaced"),
        (ns.Design(ns.periodic_line(32, 0.8), look=0.4), ns.Chebyshev(30), "too far apart"),
        (ns.Design(ns.grid(144, 1.1)), ns.Taylor(30), "too far apart"),
        (ns.Design(ns.random_disc(200, 9)), ns.Taylor(35), "circular taper"),
        (replace(LINE, dead=[20, 31]), ns.Chebyshev(40), "due to the dead elements"),
        (ns.Design(ns.grid(256)), ns.Taylor(40), "n̄ = 6 reaches it"),
        (ns.Design(ns.periodic_line(16)), ns.Taylor(60), "No n̄ reaches it, but a Chebyshev"),
    ],
)
def test_a_missed_level_names_its_cause(design, taper, words):
    assert words in only(tapered(design, taper), "misses its level")


def test_a_kept_verdict_is_not_given_to_another_design():
    wide = ns.Design(ns.periodic_line(32, 0.98))
    assert "misses" in only(tapered(wide, ns.Chebyshev(30)), "taper")
    assert tapered(replace(wide, element=ns.CosineElement(8)), ns.Chebyshev(30)).warnings == ()


def test_nulls_that_raise_the_sidelobes_say_how_far():
    design = ns.Design(ns.periodic_line(41), sectors=[(0.2, 0.4)])
    solution = tapered(design, ns.Chebyshev(30))
    after = sidelobe_db(design, solution.weights)
    assert f"taper's -30 dB to {after:.0f} dB" in only(solution, "raise the sidelobes")
    assert tapered(replace(design, sectors=[(0.22, 0.28)]), ns.Chebyshev(30)).warnings == ()


def test_elements_that_are_switched_on_are_named():
    design = ns.Design(ns.periodic_line(6), nulls=[0.6])
    given = ns.GivenWeights([1, 1, 0, 1, 1, 1])
    assert only(tapered(design, given), "switches").startswith("Element 3 is switched off")
    for solution in (
        tapered(replace(design, dead=[2]), given),
        ns.synthesize(design, ns.LeastSquares(given, element_costs="inverse")),
    ):
        assert abs(solution.weights[2]) < 1e-12
        assert not any("switch" in warning for warning in solution.warnings)


@pytest.mark.parametrize("method", [ns.MinVariance(), ns.MinSectorPower()])
def test_leaning_on_quiet_elements_in_the_near_field_warns(method):
    errors = ns.Tolerance(0.012, delta_y=0.012)
    design = ns.Design(ns.grid(64, 1.0), tolerance=errors, focus=5.8, nulls=[0.5])
    solution = ns.synthesize(design, method)
    loss, least = (
        ns.measure(design, s.weights).gain_loss_db
        for s in (solution, tapered(design, ns.Uniform()))
    )
    assert loss > least + 3
    assert f"loses {loss:.1f} dB of gain here, where least squares loses {least:.1f} dB" in only(
        solution, "gain"
    )


@pytest.mark.parametrize(
    ("changes", "method", "words"),
    [
        ({"tolerance": ns.Tolerance(0.0, phase_deg=80)}, ns.MinVariance(), "The errors cost"),
        ({"dead": range(50)}, ns.MinVariance(), "The dead elements cost"),
        ({}, ns.LeastSquares(ns.GivenWeights([1] * 8 + [0] * 56)), "The taper costs"),
        ({"sectors": [(0.04, 0.5)]}, ns.MinSectorPower(), "The nulls cost"),
    ],
)
def test_a_heavy_loss_names_its_cause_and_its_size(changes, method, words):
    design = replace(LINE, **changes)
    solution = ns.synthesize(design, method)
    loss = ns.measure(design, solution.weights).gain_loss_db
    assert f"{loss:.1f} dB" in only(solution, words)


def test_any_method_warns_of_superdirective_weights():
    design = ns.Design(ns.periodic_line(12, 0.15), sectors=[(-1, -0.5), (0.5, 1)])
    solution = ns.synthesize(design, ns.MinSectorPower())
    visible = 10 ** (level_db(design, solution.weights, np.linspace(-1, 1, 4001)) / 10)
    excess = 10 * np.log10(12 / (visible.mean() * abs(solution.weights.sum()) ** 2))
    assert f"they are {excess:.0f} dB larger" in only(solution, "superdirective")


def test_a_wide_grid_is_not_called_superdirective():
    assert ns.synthesize(ns.Design(ns.grid(256, 0.9)), ns.MaxGain()).warnings == ()
