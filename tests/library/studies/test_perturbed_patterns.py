import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.exceptions import InputError, LimitError
from nullsector.papers.perturbed_array import PerturbedArray, exact_moments, sample_layout
from nullsector.papers.perturbed_patterns import (
    figures_against_elements,
    figures_against_spread,
    perturbed_study,
)

# N; |E F|² with free ends; |E F|² and E|F|² with pinned ends. Computed apart from this code.
TABLE = [(12, -30.3, -14.2, -9.8), (100, -30.4, -28.0, -19.5), (1000, -30.4, -31.0, -27.5)]


@pytest.mark.parametrize(("n", "free", "pinned", "mean_power"), TABLE)
def test_the_reference_sidelobes(n, free, pinned, mean_power):
    samples = 4000 if n < 1000 else 400
    loose, held = (
        figures_against_elements([n], ends=ends, samples=samples)[0] for ends in ("free", "pinned")
    )
    exact = (loose.coherent.psl_db, held.coherent.psl_db, held.mean_power.psl_db)
    assert exact == pytest.approx((free, pinned, mean_power), abs=0.06)
    for figures in (loose, held):
        simulated = 10 ** (figures.coherent_simulated.psl_db / 20)
        expected = 10 ** (figures.coherent.psl_db / 20)
        assert simulated == pytest.approx(expected, abs=3 / np.sqrt(n * samples))
    error_db = 4.34 / np.sqrt(samples)
    assert held.mean_power_simulated.psl_db == pytest.approx(mean_power, abs=0.05 + 3 * error_db)
    assert held.single_array_range_db[0] > mean_power


@pytest.mark.parametrize("pdf", ["uniform", "gaussian"])
@pytest.mark.parametrize("ends", ["pinned", "free"])
def test_sampled_curves_agree_with_the_exact_ones(pdf, ends):
    study = perturbed_study(PerturbedArray(9, pdf, ends=ends, spread=0.7), samples=4000)
    error = 4 / np.sqrt(9 * 4000)
    assert np.sqrt(study.coherent_simulated) == pytest.approx(np.sqrt(study.coherent), abs=error)
    assert study.mean_power_simulated == pytest.approx(study.mean_power, rel=0.07)
    assert not np.array_equal(study.mean_power_simulated, study.mean_power)


@pytest.mark.parametrize("pdf", ["uniform", "gaussian"])
def test_single_arrays_match_a_plain_sum(pdf):
    array = PerturbedArray(40, pdf)
    u = np.linspace(0, 1, 8001)
    study = perturbed_study(array, samples=15, seed=4)
    peaks = []
    widths = []
    for index in range(15):
        x = sample_layout(array, seed=4, index=index).positions[:, 0]
        power = np.abs(np.exp(2j * np.pi * np.outer(u, x)).mean(axis=1)) ** 2
        end = np.argmax(np.diff(power) > 0)
        peaks.append(10 * np.log10(power[end:].max()))
        widths.append(2 * np.interp(-0.5, -power[:end], u[:end]))
    assert study.single_array_psls_db == pytest.approx(peaks, abs=0.01)
    assert study.figures.single_array.psl_db == pytest.approx(np.median(peaks), abs=0.01)
    assert study.figures.single_array.beamwidth == pytest.approx(np.median(widths), rel=1e-3)
    shown = np.exp(2j * np.pi * np.outer(study.u, study.layout.positions[:, 0])).mean(axis=1)
    assert study.single_array == pytest.approx(np.abs(shown) ** 2, abs=1e-8)


def test_the_papers_gaussian_sidelobes_are_sampling_noise():
    array = PerturbedArray(12, "gaussian", ends="free")
    few, many = (perturbed_study(array, samples=count).figures for count in (100, 10_000))
    assert many.coherent_simulated.psl_db == pytest.approx(-47, abs=3)
    assert few.coherent_simulated.psl_db - many.coherent_simulated.psl_db == pytest.approx(
        20, abs=5
    )
    assert many.coherent.psl_db < -60
    assert "sampling noise" in many.warnings[0]
    wide = perturbed_study(PerturbedArray(12, "gaussian", ends="free", spread=40), samples=50)
    assert wide.figures.coherent.psl_db is None
    assert wide.figures.mean_power.psl_db == pytest.approx(10 * np.log10(1 / 12), abs=0.01)


def test_the_sweep_starts_periodic_and_is_lowest_near_the_papers_spread():
    sweep = figures_against_spread(PerturbedArray(100, ends="free"), samples=2)
    still = sweep[0]
    for figures in (still.periodic, still.coherent, still.mean_power, still.single_array):
        assert figures.psl_db == pytest.approx(-13.26, abs=0.01)
        assert figures.beamwidth == pytest.approx(0.8859 / 50, rel=1e-3)
    assert still.noise_db is None
    assert sweep[8].array.scale == pytest.approx(200 / 3)
    assert sweep[8].coherent.psl_db < min(sweep[i].coherent.psl_db for i in (6, 7, 9, 10))


def test_two_pinned_elements_have_no_sidelobe():
    figures = perturbed_study(PerturbedArray(2), samples=5).figures
    assert figures.coherent.psl_db is figures.single_array.psl_db is None
    assert figures.single_array.beamwidth_deg == pytest.approx(60)


@given(st.integers(2, 300), st.sampled_from(["uniform", "gaussian"]), st.floats(0, 500))
def test_mean_power_lies_between_the_coherent_average_and_the_beam(n, pdf, spread):
    mean, power = exact_moments(PerturbedArray(n, pdf, spread=spread), np.linspace(0, 1, 50))
    assert (mean[0], power[0]) == pytest.approx((1, 1))
    assert (mean**2 <= power).all()
    assert (power <= 1 + 1e-12).all()


def test_pinned_ends_stay():
    x = sample_layout(PerturbedArray(12), seed=1).positions[:, 0]
    assert {-2.75, 2.75} <= set(x)


def test_refusals():
    with pytest.raises(InputError, match="uniform or gaussian"):
        PerturbedArray(12, "laplace")
    with pytest.raises(InputError, match="pinned or free"):
        PerturbedArray(12, ends="loose")
    with pytest.raises(LimitError, match="lower a or σ"):
        PerturbedArray(12, spread=1e9)
