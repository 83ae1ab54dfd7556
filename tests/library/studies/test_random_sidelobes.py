import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.standard_layouts import random_line
from nullsector.papers import level_crossings
from nullsector.papers.level_crossings import RandomArray
from nullsector.papers.random_arrays import best_layout
from nullsector.papers.random_sidelobes import (
    elements_for_sidelobe,
    levels_against_aperture,
    sidelobe_study,
)

# N, L, eq. 8, eq. 9 and a simulation of 20,000 arrays, all computed apart from this code.
TABLE = [
    (20, 200, -3.61, -3.57, -3.97),
    (50, 100, -7.98, -7.61, -7.78),
    (100, 100, -10.99, -9.70, -9.80),
    (100, 50, -11.42, -9.73, -9.82),
    (200, 100, -14.00, -10.79, -10.86),
]


@pytest.mark.parametrize(("n", "length", "eq8", "eq9", "simulated"), TABLE)
def test_the_reference_levels(n, length, eq8, eq9, simulated):
    study = sidelobe_study(RandomArray(n, length), samples=5000)
    levels = study.levels
    assert (levels.stationary_db, levels.nonstationary_db) == pytest.approx((eq8, eq9), abs=0.01)
    # Three standard errors of the difference between the two simulations.
    margin = 3 * np.sqrt(0.09 / 5000 + 0.09 / 20_000)
    assert np.mean(study.peaks_db > simulated) == pytest.approx(0.1, abs=margin)
    assert levels.simulated_interval_db[0] < levels.simulated_db < levels.simulated_interval_db[1]
    assert any("Eq. 8 is no bound" in text for text in levels.warnings) == (eq8 < simulated)
    assert (levels.steinberg_db > simulated) == (eq8 > simulated)


@pytest.mark.parametrize(
    ("array", "level"),
    [
        (RandomArray(60, 150.3), -8),
        (RandomArray(3000, 6), -12.7),
        (RandomArray(4000, 90, look=-0.3, start=0.21), -26),
    ],
)
def test_eq_9_matches_a_plain_double_integral(array, level):
    n = array.elements
    length = array.aperture
    u = np.linspace(*array.region, 6001)[:, None]
    theta = (np.arange(300) + 0.5) * np.pi / 300
    z = n * 10 ** (level / 20)
    sd = np.sqrt(n / 2)
    speed_sd = np.sqrt(n / 6) * np.pi * length
    slope = n * (np.sinc(length * (u + 1e-7)) - np.sinc(length * (u - 1e-7))) / 2e-7
    drift = slope * np.cos(theta) / speed_sd
    density = norm.pdf(z * np.cos(theta), n * np.sinc(length * u), sd)
    density *= z * norm.pdf(z * np.sin(theta), 0, sd)
    rate = (
        2 * np.pi * (density * speed_sd * (norm.pdf(drift) + drift * norm.cdf(drift))).mean(axis=1)
    )
    expected = np.trapezoid(rate, u[:, 0])
    assert level_crossings.nonstationary_upcrossings(array, level) == pytest.approx(
        expected, rel=0.01
    )


def test_the_two_equations_meet_for_a_sparse_array():
    array = RandomArray(30, 200_000)
    assert level_crossings.nonstationary_level_db(array, 0.1) == pytest.approx(
        level_crossings.stationary_level_db(array, 0.1), abs=0.002
    )


@given(st.integers(40, 2000), st.floats(10, 1e5), st.floats(1e-6, 0.5), st.floats(-1, 1))
def test_each_level_gives_its_probability_back(n, length, probability, look):
    array = RandomArray(n, length, look=look)
    for level_of, chance_of in [
        (level_crossings.stationary_level_db, level_crossings.stationary_upcrossings),
        (level_crossings.nonstationary_level_db, level_crossings.nonstationary_upcrossings),
        (level_crossings.steinberg_level_db, level_crossings.steinberg_exceedance),
    ]:
        assert chance_of(array, level_of(array, probability)) == pytest.approx(
            probability, rel=1e-3
        )


def test_eq_9_bounds_a_steered_beam_with_a_later_start():
    study = sidelobe_study(RandomArray(200, 60, look=-0.7, start=3 / 60), samples=3000)
    assert 0 < study.levels.nonstationary_db - study.levels.simulated_db < 0.3
    spread = study.distribution
    assert (spread.simulated <= spread.nonstationary + 0.015).all()
    assert (spread.simulated[0], spread.simulated[-1]) == (1, 0)


@pytest.mark.parametrize("array", [RandomArray(20, 30), RandomArray(9, 8, look=-0.4, start=0.05)])
def test_the_best_layout_is_the_lowest_by_a_plain_sum_and_its_seed_makes_it(array):
    best = best_layout(array, layouts=25, min_spacing=0.5, seed=7)
    u = np.linspace(-1, 1, 8001) - array.look
    u = np.append(u[np.abs(u) >= array.region[0]], array.region[0])
    xs = [
        random_line(array.elements, array.aperture, seed=seed, min_spacing=0.5).positions[:, 0]
        for seed in range(7, 32)
    ]
    peaks = [20 * np.log10(np.abs(np.exp(2j * np.pi * np.outer(u, x)).mean(1)).max()) for x in xs]
    assert best.peaks_db == pytest.approx(peaks, abs=0.005)
    assert best.seed == 7 + np.argmin(peaks)
    assert (best.layout.positions[:, 0] == xs[best.seed - 7]).all()


def test_elements_for_a_level():
    assert elements_for_sidelobe(100, -9.69).elements == 100
    assert elements_for_sidelobe(100, -10.99).stationary_elements == 100
    none = elements_for_sidelobe(100, -14)
    assert none.elements is None
    assert "-13.26 dB" in none.statement
    assert "too short" in elements_for_sidelobe(1.01, -10).statement
    assert "up to 20,000" in elements_for_sidelobe(100, -13.2).statement
    assert 200 < elements_for_sidelobe(100, -14, start=0.05).elements < 250


def test_curves_against_the_aperture():
    curves = levels_against_aperture([50, 100], [50, 100], samples=100)
    assert curves[0][1].stationary_db == pytest.approx(-7.98, abs=0.01)
    assert curves[1][0].simulated_db == pytest.approx(-9.82, abs=0.7)
    assert levels_against_aperture([50], [50])[0][0].simulated_db is None


@pytest.mark.parametrize(
    ("array", "caution"),
    [
        (RandomArray(2, 50), "so few elements"),
        (RandomArray(20, 1.01), "so short"),
        (RandomArray(500, 50, start=1.6 / 50), "where the sidelobe region starts"),
    ],
)
def test_cautions_where_the_theory_fails(array, caution):
    assert caution in " ".join(sidelobe_study(array, samples=100).levels.warnings)


def test_refusals():
    with pytest.raises(InputError, match="strictly between 0 and 1"):
        sidelobe_study(RandomArray(20, 100), probability=0)
    with pytest.raises(InputError, match="at least 10,000 samples"):
        sidelobe_study(RandomArray(20, 100), probability=0.001)
    with pytest.raises(InputError, match="longer aperture"):
        RandomArray(20, 0.9)
    with pytest.raises(InfeasibleError):
        best_layout(RandomArray(20, 5), min_spacing=0.5)
