"""Gain and phase errors keep both their rms and their bound."""

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from nullsector.model.hardware_pdfs import HardwareFactor, HardwarePdf
from nullsector.model.tolerance import Tolerance

SHARES = (np.arange(200_000) + 0.5) / 200_000


@given(st.floats(1, 12))
def test_draws_have_the_rms_and_stay_within_the_bound(bound):
    errors = HardwarePdf(1.0, bound).quantile(SHARES)
    assert np.abs(errors).max() <= bound
    assert errors.std() == pytest.approx(1, rel=1e-3)


def test_a_bound_of_root_three_times_the_rms_gives_a_uniform_error():
    pdf = HardwarePdf(1.0, np.sqrt(3))
    assert np.abs(pdf.quantile(SHARES) - np.sqrt(3) * (2 * SHARES - 1)).max() < 1e-6
    assert 1 + pdf.mean_expm1(2j) == pytest.approx(np.sin(2 * np.sqrt(3)) / (2 * np.sqrt(3)))


@pytest.mark.parametrize("bound", [None, 0.5, 100])
def test_with_no_bound_that_can_act_the_error_is_gaussian(bound):
    assert np.array_equal(HardwarePdf(1.0, bound).quantile(SHARES), scipy.special.ndtri(SHARES))


@pytest.mark.parametrize(
    ("gain", "gain_bound", "phase", "phase_bound"),
    [(1, 2, 20, 50), (0.5, 0.9, 100, 180), (8, 20, 2, 9)],
)
def test_the_moments_are_those_of_the_beta_distribution(gain, gain_bound, phase, phase_bound):
    def mean_of(function, rms, bound):
        shape = (bound**2 / rms**2 - 1) / 2
        pdf = scipy.stats.beta(shape, shape, loc=-bound, scale=2 * bound)
        assert pdf.std() == pytest.approx(rms)
        return pdf.expect(function)

    def gains(power):
        return mean_of(lambda db: 10 ** (power * db / 20), gain, gain_bound)

    def turns(power):
        return mean_of(lambda degrees: np.cos(power * np.radians(degrees)), phase, phase_bound)

    bounds = {"gain_bound_db": gain_bound, "phase_bound_deg": phase_bound}
    factor = HardwareFactor(Tolerance(gain_db=gain, phase_deg=phase, failure=0.1, **bounds))
    mean = 0.9 * gains(1) * turns(1)
    assert factor.mean == pytest.approx(mean)
    assert factor.variance == pytest.approx(0.9 * gains(2) - mean**2)
    assert factor.pseudo_variance == pytest.approx(0.9 * gains(2) * turns(2) - mean**2)
    assert factor.power_gain == pytest.approx(gains(2))


@pytest.mark.parametrize("bound", [None, 2e-9])
def test_a_tiny_error_keeps_its_variance(bound):
    factor = HardwareFactor(Tolerance(phase_deg=1e-9, phase_bound_deg=bound))
    assert factor.variance / np.radians(1e-9) ** 2 == pytest.approx(1)
