"""The search over the states of phase shifters and attenuators."""

import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.synthesis.rounding.tabu import walk
from tests.library.synthesis.support import level_db, line_designs

TWO_NULLS = ns.Design(ns.periodic_line(32), look=0.17, nulls=[0.41, -0.23])
ERRORS = ns.Tolerance(0.01, gain_db=0.3, phase_deg=2)
MASKED = ns.Design(
    ns.periodic_line(24),
    look=0.113,
    tolerance=ERRORS,
    sectors=[ns.Sector(0.6, 0.7, level_db=-30)],
    mask=ns.Mask(-21),
    dead=[5],
)


def both(design, method=None, **bits):
    """The weights of plain rounding, and of the search."""
    quantisers = ns.Quantiser(**bits), ns.Quantiser(**bits, rounding="search")
    method = method or ns.MinVariance()
    return [ns.synthesize(design, method, quantiser=each).weights for each in quantisers]


def assert_on_states(weights, phase_bits, attenuator_bits=None, step_db=0.5):
    on = weights[weights != 0]
    turns = np.angle(on) / (2 * np.pi) * 2**phase_bits
    np.testing.assert_allclose(turns, turns.round(), atol=1e-9)
    if attenuator_bits is not None:
        steps = 20 * np.log10(abs(on).max() / abs(on)) / step_db
        np.testing.assert_allclose(steps, steps.round(), atol=1e-9)
        assert steps.round().max() < 2**attenuator_bits


@pytest.mark.parametrize(("look", "nulls"), [(0.17, [0.41, -0.23]), (0, [0.3, -0.55])])
def test_four_bits_reach_fifty_decibels_and_keep_the_gain(look, nulls):
    design = replace(TWO_NULLS, look=look, nulls=nulls)
    plain, found = both(design, phase_bits=4)
    assert level_db(design, plain, nulls).max() > -40
    assert level_db(design, found, nulls).max() < -50
    assert ns.gain_loss_db(design, found) < ns.gain_loss_db(design, plain) + 0.5
    np.testing.assert_allclose(abs(found), abs(plain))
    assert_on_states(found, 4)


def test_it_repeats():
    np.testing.assert_array_equal(*(both(TWO_NULLS, phase_bits=3)[1] for _ in range(2)))


def test_with_errors_it_comes_down_to_their_floor():
    design = replace(TWO_NULLS, tolerance=ns.Tolerance(phase_deg=2))
    floor_db = 10 * np.log10(np.radians(2) ** 2 / 32)
    assert ns.sector_power_db(design, both(design, phase_bits=4)[1]) < floor_db + 0.5


def test_it_finds_the_best_of_every_state_of_a_small_array():
    design = ns.Design(ns.periodic_line(6), look=0.1, nulls=[0.62])
    plain, found = both(design, phase_bits=3)
    every = plain * np.exp(0.25j * np.pi * np.array([*itertools.product((-1, 0, 1), repeat=6)]))
    x = design.layout.positions[:, 0]
    beam, null = (abs(every @ np.exp(2j * np.pi * x * u)) for u in (0.1, 0.62))
    kept = 20 * np.log10(beam / abs(plain @ np.exp(0.2j * np.pi * x))) > -0.3
    best_db = 20 * np.log10((null / beam)[kept].min())
    assert level_db(design, found, 0.62) <= best_db + 0.01 < level_db(design, plain, 0.62) - 3


@settings(max_examples=4, deadline=None)
@given(line_designs(), st.integers(2, 6), st.sampled_from([None, 3]))
def test_it_is_never_worse_than_plain_rounding(design, phase_bits, attenuator_bits):
    design = replace(design, dead=[3])
    bits = {"phase_bits": phase_bits, "attenuator_bits": attenuator_bits}
    plain, found = both(design, ns.MinSectorPower(), **bits)
    assert ns.sector_power_db(design, found) <= ns.sector_power_db(design, plain) + 1e-9
    assert ns.gain_loss_db(design, found) <= ns.gain_loss_db(design, plain) + 0.5 + 1e-9
    assert found[3] == 0
    assert_on_states(found, **bits)


def test_with_a_mask_it_wins_margin_and_yield():
    bits = {"phase_bits": 4, "attenuator_bits": 4}
    plain, found = both(MASKED, ns.UnderMask(kappa=1.5), attenuator_step_db=1, **bits)
    margins = [ns.margins(MASKED, each).worst.margin_db for each in (plain, found)]
    excess = [ns.estimate_yield(MASKED, w, ns.Requirement(-20)).excess_db for w in (plain, found)]
    assert margins[1] > margins[0] + 1
    assert excess[1] < excess[0] - 1
    assert_on_states(found, step_db=1, **bits)


def test_a_null_with_no_level_is_not_given_up_for_the_mask():
    design = replace(TWO_NULLS, mask=ns.Mask(-20))
    plain, found = both(design, phase_bits=4)
    nulls = [0.41, -0.23]
    assert (level_db(design, found, nulls) <= level_db(design, plain, nulls) + 0.01).all()


def test_it_moves_only_what_the_method_controls():
    plain, found = both(TWO_NULLS, ns.PhaseOnly(), phase_bits=4, attenuator_bits=4)
    np.testing.assert_allclose(abs(found), abs(plain))
    method = ns.SelectedElements(controlled=range(0, 32, 4))
    plain, found = both(TWO_NULLS, method, phase_bits=4)
    moved = np.flatnonzero(~np.isclose(plain, found))
    assert set() < set(moved) <= set(ns.synthesize(TWO_NULLS, method).controlled)


def test_it_deepens_the_sector_of_a_large_array():
    design = ns.Design(ns.periodic_line(600), look=0.173, sectors=[(0.4, 0.42)])
    plain, found = (ns.sector_power_db(design, each) for each in both(design, phase_bits=4))
    assert found < plain - 15


@given(st.integers(0, 999), st.integers(1, 12), st.floats(0, 3))
@settings(max_examples=25)
def test_a_walk_keeps_true_costs_and_its_budget(seed, count, budget):
    rng = np.random.default_rng(seed)
    singles = rng.normal(size=count)
    prices = rng.random(count)
    pairs = rng.normal(size=(count, count))
    pairs = np.triu(pairs, 1) + np.triu(pairs, 1).T
    on, costs = walk(singles, pairs, prices, budget, 10)
    np.testing.assert_allclose(costs, on @ singles + np.vecdot(on @ pairs, on) / 2, atol=1e-9)
    assert (on @ prices <= budget + 1e-9).all()


def test_too_many_directions_are_refused_before_they_are_laid_out():
    wide = ns.Layout(np.random.default_rng(0).uniform(-750, 750, (64, 2)))
    design = ns.Design(wide, mask=ns.Mask(-5), tolerance=ns.Tolerance(0.01))
    tracemalloc.start()
    try:
        with pytest.raises(ns.LimitError, match="directions times elements to search"):
            ns.synthesize(design, quantiser=ns.Quantiser(4, rounding="search"))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_too_large_a_search_is_refused_before_the_method_runs(monkeypatch):
    monkeypatch.setattr(ns.MinSectorPower, "solve", lambda *_: pytest.fail("The method ran."))
    design = ns.Design(ns.periodic_line(4000), sectors=[(0.1, 1), (-1, -0.1)])
    with pytest.raises(ns.LimitError, match="directions times elements to search"):
        ns.synthesize(design, ns.MinSectorPower(), quantiser=ns.Quantiser(4, rounding="search"))
