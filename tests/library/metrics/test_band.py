"""The beam across the band, against sums written out in full."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns

U0 = np.sqrt(0.5)


def test_phase_shifters_lose_the_beam_at_the_edges_of_a_wide_band():
    design = ns.Design(ns.periodic_line(64), look=U0, bandwidth=0.2)
    weights = ns.synthesize(design).weights
    metrics = ns.measure(design, weights)
    assert metrics.band_edge_loss_db == pytest.approx(19.69, abs=0.005)
    assert metrics.gain_loss_db == 0


def test_with_no_band_there_is_no_edge_and_at_broadside_no_loss():
    line = ns.periodic_line(8)
    assert ns.measure(ns.Design(line, look=0.1), np.ones(8)).band_edge_loss_db is None
    assert ns.band_edge_loss_db(ns.Design(line), np.ones(8)) is None
    assert ns.band_edge_loss_db(ns.Design(line, bandwidth=0.5), np.ones(8)) == 0


@given(st.integers(0, 1000), st.floats(-0.9, 0.9), st.floats(0.001, 0.1), st.floats(0, 0.2))
def test_the_loss_is_that_of_the_mean_beam_at_the_worse_edge(seed, look, band, delta):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-5, 5, 12)
    weights = rng.uniform(0.5, 1, 12) * np.exp(-2j * np.pi * x * look + 0.3j * rng.normal(size=12))
    design = ns.Design(ns.Layout(x), look=look, bandwidth=band, tolerance=ns.Tolerance(delta))

    def beam(ratio):
        eta = np.sinc(2 * delta * look * ratio)
        return abs(eta * np.exp(2j * np.pi * x * look * ratio) @ weights)

    expected = 20 * np.log10(beam(1) / min(beam(1 - band / 2), beam(1 + band / 2)))
    assert ns.band_edge_loss_db(design, weights) == pytest.approx(expected, abs=1e-6)


def test_the_beam_against_frequency_is_the_pattern_of_a_uniform_line():
    design = ns.Design(ns.periodic_line(64), look=U0, bandwidth=0.2)
    curve = ns.beam_over_band(design, ns.synthesize(design).weights)
    off = U0 * (curve.ratios - 1)
    assert curve.ratios[[0, -1]] == pytest.approx([0.8, 1.2])
    expected = (np.sinc(32 * off) / np.sinc(off / 2)) ** 2
    np.testing.assert_allclose(10 ** (curve.level_db / 10), expected, atol=1e-9)
