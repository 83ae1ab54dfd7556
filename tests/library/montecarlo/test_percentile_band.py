import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.stats import ncx2

from nullsector.exceptions import InputError
from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.percentile_band import band_warnings, percentile_band
from nullsector.montecarlo.simulation import sample_patterns
from nullsector.synthesis import synthesize
from tests.reference import reference_design

LINE = random_line(60, 30, seed=2)
PLANE = np.random.default_rng(1).uniform(-4, 4, (60, 3))
CUT = Cut(-0.89, 0.9, 41)
CASES = {
    "uniform": (Design(LINE, tolerance=Tolerance(0.2)), CUT),
    "laplace in z": (Design(LINE, tolerance=Tolerance(0, "laplace", delta_z=0.03)), CUT),
    "gain": (Design(LINE, tolerance=Tolerance(gain_db=1)), CUT),
    "phase": (Design(LINE, tolerance=Tolerance(phase_deg=15)), CUT),
    "failures": (Design(LINE, tolerance=Tolerance(failure=0.3)), CUT),
    "everything": (
        Design(LINE, tolerance=Tolerance(0.1, "gaussian", gain_db=1, phase_deg=9, failure=0.05)),
        CUT,
    ),
    "grating lobes": (Design(periodic_line(60, 2), tolerance=Tolerance(0.1)), Cut(0.25, 1, 31)),
    "near field": (Design(LINE, tolerance=Tolerance(0.1, delta_z=0.05), focus=60), CUT),
    "heights": (Design(Layout(PLANE), tolerance=Tolerance(0.1, delta_y=0.1)), CUT),
    "dipoles": (
        Design(periodic_line(60), tolerance=Tolerance(0.1, gain_db=1), coupling=DipoleCoupling()),
        CUT,
    ),
    "slanted cut": (
        Design(
            Layout(PLANE[:, :2]), tolerance=Tolerance(0.1, delta_y=0.2), element=CosineElement()
        ),
        Cut(-0.8, 0.8, 41, azimuth_deg=40, offset=0.2),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_twentieth_of_builds_lie_on_each_side(name):
    design, cut = CASES[name]
    weights = np.linspace(0.7, 1.3, 60)
    low, high = percentile_band(design, weights, cut)
    built = sample_patterns(design, weights, cut, count=3000, seed=1)
    for outside in ((built < low).mean(axis=0), (built > high).mean(axis=0)):
        assert outside.mean() == pytest.approx(0.05, abs=0.006)
        assert np.abs(outside - 0.05).max() < 0.035


@pytest.mark.parametrize("coverage", [0.01, 0.25, 0.9, 0.999])
def test_a_circular_field_follows_rice(coverage):
    # Twin elements driven in quadrature have Σw² = 0, and so no pseudo-variance.
    x = np.repeat(LINE.positions[:, 0], 2)
    weights = np.tile([1, 1j], 60)
    design = Design(Layout(x), tolerance=Tolerance(0.3))
    cut = Cut(0.01, 1, 100)
    eta = np.sinc(0.6 * cut.coordinates)
    mean = np.abs(eta * (np.exp(2j * np.pi * np.outer(cut.coordinates, x)) @ weights) / 120) ** 2
    half = (1 - eta**2) / 240
    band = percentile_band(design, weights, cut, coverage=coverage)
    for edge, share in zip(band, [(1 - coverage) / 2, (1 + coverage) / 2], strict=True):
        assert np.abs(10 * np.log10(edge / half / ncx2.ppf(share, 2, mean / half))).max() < 0.3


def test_phase_errors_barely_move_the_beam_though_rice_says_they_do():
    design = Design(LINE, tolerance=Tolerance(phase_deg=10))
    cut = Cut(0, 0.5, 2)
    low, high = percentile_band(design, np.ones(60), cut)
    built = np.quantile(sample_patterns(design, np.ones(60), cut, count=4000)[:, 0], [0.05, 0.95])
    rice_width = 2 * 1.645 * 2 * np.sqrt(np.radians(10) ** 2 / 120)
    assert high[0] - low[0] == pytest.approx(built[1] - built[0], rel=0.1)
    assert high[0] - low[0] < rice_width / 4


def test_rare_failures_leave_most_nulls_as_deep_as_they_were():
    design = reference_design(tolerance=Tolerance(0.02, failure=0.02))
    weights = synthesize(design).weights
    cut = Cut(0.36, 0.38, 9)
    built = np.quantile(sample_patterns(design, weights, cut, count=60_000), [0.05, 0.95], axis=0)
    low, high = np.abs(10 * np.log10(percentile_band(design, weights, cut) / built))
    assert low.max() < 0.6
    assert high.max() < 1


def test_a_perfect_array_has_no_band():
    low, high = percentile_band(Design(periodic_line(4)), np.ones(4), Cut(0, 0.5, 2))
    assert low.tolist() == high.tolist() == pytest.approx([1, 0])


@example(2, 0, 0, 0.01, 0.5)  # Builds with no failure have exact nulls.
@example(30, 0, 0, 0.01, 1e-6)
@given(
    st.integers(1, 30),
    st.sampled_from([0, 1e-12, 1e-6, 0.01, 0.5, 100]),
    st.sampled_from([0, 1e-9, 1, 180]),
    st.sampled_from([0, 1e-9, 0.01, 0.5]),
    st.floats(1e-6, 0.99),
)
def test_more_coverage_holds_less(elements, delta, phase, failure, coverage):
    tolerance = Tolerance(delta, phase_deg=phase, failure=failure)
    design = Design(periodic_line(elements), tolerance=tolerance)
    cut = Cut(-1, 1, 81)
    low, high = percentile_band(design, np.ones(elements), cut, coverage=coverage)
    lower, higher = percentile_band(design, np.ones(elements), cut, coverage=1 - 1e-9)
    assert (np.diff([0 * low, lower, low, high, higher], axis=0) >= -1e-3 * high).all()


def test_cautions_and_refusals():
    assert "0.6 elements" in band_warnings(Design(LINE, tolerance=Tolerance(failure=0.01)))[0]
    assert not band_warnings(CASES["uniform"][0])
    with pytest.raises(InputError, match=r"For 90%, use 0\.9"):
        percentile_band(Design(LINE), np.ones(60), CUT, coverage=90)
