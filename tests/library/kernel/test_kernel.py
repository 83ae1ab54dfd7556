import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector._kernel import chebyshev, direct_sum, grid_sum
from nullsector._kernel.phasors import bulk_phasors, phasor_ramp
from nullsector._kernel.resampling import Resampler, doubled
from nullsector.engine.fast.builds.cut_sums import cut_sum
from nullsector.model.cuts import Cut

ERROR = 2e-10
seeds = st.integers(0, 2**32)


def complexes(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def plain_sum(x, weights, u):
    return np.einsum("ksn,snm->ksm", weights, np.exp(2j * np.pi * x[..., None] * u))


def test_bulk_phasors_are_right_to_rounding():
    cycles = np.random.default_rng(0).integers(-(2**30), 2**30, 20_000) / 2**31
    exact = np.exp(2j * np.pi * cycles)
    assert np.abs(bulk_phasors(cycles) - exact).max() < 1e-15
    assert np.abs(bulk_phasors(cycles - 1e6) - exact).max() < 1e-15


def test_direct_sum_has_no_conjugate_and_spans_blocks():
    rng = np.random.default_rng(1)
    positions = rng.normal(size=(300, 3))
    waves = rng.normal(size=(400, 3))
    weights = complexes(rng, 2, 300)
    expected = weights @ np.exp(2j * np.pi * positions @ waves.T)
    np.testing.assert_allclose(direct_sum(positions, weights, waves), expected, atol=1e-11)


@given(
    seeds,
    st.sampled_from([1, 2, 30, 200]),
    st.integers(1, 700),
    st.sampled_from([0.0, 1.0, 100.0, 5000.0]),
    st.sampled_from([0.0, -3e3]),
    st.floats(-1, 1),
    st.sampled_from([1e-9, 1e-4, 3e-3, -3e-3]),
)
def test_grid_sum_is_the_plain_sum(seed, elements, count, length, centre, start, step):
    rng = np.random.default_rng(seed)
    x = centre + length * rng.random((3, elements))
    weights = complexes(rng, 2, 3, elements)
    expected = plain_sum(x, weights, start + step * np.arange(count))
    bound = ERROR * np.abs(weights).sum(axis=-1).max()
    assert np.abs(grid_sum(x, weights, start, step, count) - expected).max() < bound


def test_the_stated_error_holds_when_every_element_errs_alike():
    x = np.linspace(0, 1 / 3, 41)[:, None]
    fields = grid_sum(x.repeat(50, axis=1), np.full(50, 1 / 50), -1, 2 / 640, 640)[0]
    assert np.abs(fields - np.exp(2j * np.pi * x * (np.arange(640) / 320 - 1))).max() < ERROR


def test_many_arrays_share_real_weights():
    x = np.random.default_rng(2).uniform(-50, 50, (300, 40))
    expected = plain_sum(x, np.ones((1, 300, 40)), 0.01 + 0.004 * np.arange(200))
    np.testing.assert_allclose(grid_sum(x, np.ones(40), 0.01, 0.004, 200), expected, atol=1e-8)


def test_a_long_grid_joins_its_pieces():
    rng = np.random.default_rng(3)
    x = rng.uniform(-4000, 4000, (1, 12))
    weights = complexes(rng, 1, 1, 12)
    count = 2**17 + 1
    expected = plain_sum(x, weights, np.linspace(-1, 1, count))
    assert np.abs(grid_sum(x, weights, -1, 2**-16, count) - expected).max() < 12 * ERROR


@pytest.mark.parametrize("count", [1, 2, 16, 17, 5000])
def test_a_ramp_is_its_phasors(count):
    expected = np.exp(2j * np.pi * (0.3 - 0.0071 * np.arange(count)))
    np.testing.assert_allclose(phasor_ramp(0.3, -0.0071, count), expected, rtol=0, atol=1e-13)


@given(st.floats(-0.25, 0.25), st.integers(1, 16), st.integers(8, 70), st.integers(1, 3000))
def test_resampling_keeps_any_tone_of_its_band(frequency, coarse, fine, count):
    resample = Resampler(coarse, fine, count)

    def tone(points, step):
        return np.exp(2j * np.pi * frequency * step * (np.arange(points) - points // 2))

    samples = tone(resample.samples, 1)
    expected = tone(count, coarse / fine)
    found = resample(np.array([samples, 1j * samples]))
    assert np.abs(found - [expected, 1j * expected]).max() < 2e-12
    assert np.abs(resample(samples.real[None].copy()) - expected.real).max() < 2e-12


@given(seeds, st.integers(1, 40))
def test_doubling_gives_a_power_spectrum_between_its_samples(seed, length):
    power = abs(np.fft.fft(complexes(np.random.default_rng(seed), length), 4 * length)) ** 2
    np.testing.assert_allclose(doubled(np.array([[power[::4], power[2::4]]]))[0], power, atol=1e-11)


@given(
    seeds, st.sampled_from([0.0, 1e-7, 0.3, 4.0, 500.0]), st.floats(-180, 180), st.floats(-0.7, 0.7)
)
def test_cut_sum_is_the_plain_sum(seed, height, azimuth, offset):
    rng = np.random.default_rng(seed)
    positions = rng.normal(size=(2, 150, 3)) * (20, 20, height / 4) + (5, -3, 2)
    weights = complexes(rng, 2, 2, 150)
    cut = Cut(-0.7, 0.6, int(rng.choice([5, 400, 2049])), azimuth_deg=azimuth, offset=offset)
    some = slice(None, None, 4)
    expected = np.einsum(
        "ksn,snm->ksm", weights, np.exp(2j * np.pi * positions @ cut.waves()[some].T)
    )
    assert np.abs(cut_sum(positions, weights, cut)[..., some] - expected).max() < 150 * ERROR


@given(st.floats(0, 120))
def test_the_nodes_for_a_swing_hold_it(radians):
    points = chebyshev.nodes(-1, 1, chebyshev.nodes_for_swing(radians))
    at = np.linspace(-1, 1, 333)
    matrix = chebyshev.interpolation(points, at)
    assert np.abs(matrix @ np.exp(1j * radians * points) - np.exp(1j * radians * at)).max() < 2e-12
    np.testing.assert_allclose(list(chebyshev.shares(points, at)), matrix.T, atol=1e-14)


def test_nodes_needed_finds_a_degree_and_refuses_a_kink():
    points = chebyshev.nodes(-1, 1, 33)
    assert chebyshev.nodes_needed(1e-20j * points**7) == 8
    assert chebyshev.nodes_needed(np.abs(points) + 0j) is None
