"""A sector's peak from a Chebyshev series, against closed forms and dense sampling."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns
from nullsector.pattern.search.series_peak import series_degree, series_peak
from tests.library import brute


@given(st.floats(0.01, 40), st.floats(0, 1))
def test_a_wave_peaks_on_a_crest_or_else_at_an_end(cycles, phase):
    def power(x):
        return 1.5 + np.cos(2 * np.pi * (cycles * x + phase))

    has_crest = np.floor(cycles + phase) >= np.ceil(phase)
    expected = 2.5 if has_crest else power(np.array([0.0, 1.0])).max()
    assert series_peak(power, 0, 1, series_degree(cycles)) == pytest.approx(expected, rel=2e-7)


@pytest.mark.parametrize("top", [0.0, 0.13, 0.5, 0.88, 1.0])
def test_of_nearly_equal_lobes_the_highest_wins(top):
    def power(x):
        return (1 + np.cos(2 * np.pi * 9 * (x - top))) * (1 - 1e-3 * (x - top) ** 2)

    assert series_peak(power, 0, 1, series_degree(9)) == pytest.approx(2, rel=2e-7)


@pytest.mark.parametrize(
    "power", [lambda x: 1 - abs(x - 0.3), lambda x: 1 + np.cos(300 * x), lambda x: 0 * x]
)
def test_a_kink_too_fine_a_ripple_and_nothing_at_all_are_declined(power):
    assert series_peak(power, 0, 1, 32) is None


@given(
    st.integers(0, 1000),
    st.floats(0.05, 1),
    st.sampled_from([1e-9, 0.01, 0.1, 0.6]),
    st.sampled_from([0.0, 1e-4, 0.2]),
    st.sampled_from([None, 300.0]),
)
def test_a_sectors_peak_is_that_of_dense_sampling(seed, high, width, delta, focus):
    low = max(high - width, 0.04)
    design = ns.Design(
        ns.random_line(12, 20, seed=seed),
        tolerance=ns.Tolerance(delta),
        sectors=[(low, high)],
        focus=focus,
    )
    weights = ns.synthesize(design, ns.MinSectorPower(max_gain_loss_db=6)).weights
    theta = np.linspace(np.arcsin(low), np.arcsin(high), 8001)
    dense = brute.level_db(design, weights, brute.unit(np.sin(theta))).max()
    assert ns.sector_peak_db(design, weights) == pytest.approx(dense, abs=1e-3)
