from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.layout import Layout
from nullsector.model.requirement import Requirement
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import estimate_yield
from nullsector.pattern.moments import sector_power
from nullsector.studies.tolerance.budget import error_budget
from nullsector.studies.tolerance.delta_search import level_against_delta, max_delta, with_delta
from nullsector.studies.tolerance.element_search import fewest_elements
from nullsector.studies.tolerance.trials import Trials
from nullsector.synthesis import MinSectorPower, MinVariance, Quantiser, synthesize
from tests.library.builds import passive_matrix, plain_components, real_design, steered
from tests.reference import X, reference_design

WEIGHTS = synthesize(reference_design()).weights


def plain_yield(weights, tolerance, level_db, samples=6000):
    """The reference array's yield, with other random numbers and none of the library's code."""
    rng = np.random.default_rng(11)
    u = np.array([0, *np.linspace(0.36, 0.38, 61)])
    passed = 0
    for _ in range(samples):
        x = X + rng.uniform(-1, 1, 20) * tolerance.delta
        z = rng.uniform(-1, 1, 20) * tolerance.delta_z
        driven = weights * np.exp(1j * np.radians(rng.normal(0, tolerance.phase_deg, 20)))
        paths = np.outer(u, x) + np.outer(np.sqrt(1 - u**2), z)
        power = np.abs(np.exp(2j * np.pi * paths) @ driven) ** 2
        passed += power[1:].max() <= power[0] * 10 ** (level_db / 10)
    return passed / samples


@pytest.mark.parametrize(
    ("tolerance", "method", "probability"),
    [
        (Tolerance(0.2), MinVariance(), 0.95),
        (Tolerance(0.2, delta_z=0.05, phase_deg=4), MinVariance(), 0.7),
        (Tolerance(0.01), MinSectorPower(), 0.9),
    ],
)
def test_a_plain_simulation_at_max_delta_gives_the_yield(tolerance, method, probability):
    design = reference_design(tolerance=tolerance)
    found = max_delta(design, Requirement(-20, probability), method, samples=6000)
    weights = synthesize(reference_design(tolerance=found.tolerance), method).weights
    error = np.sqrt(2 * probability * (1 - probability) / 6000)
    assert plain_yield(weights, found.tolerance, -20) == pytest.approx(probability, abs=3 * error)
    assert found.tolerance.delta_z / found.delta == pytest.approx(
        tolerance.delta_z / tolerance.delta
    )


@pytest.mark.parametrize("level", [-45, -20, -6])
def test_max_delta_passes_and_a_little_more_fails(level):
    design = reference_design()
    requirement = Requirement(level)
    delta = max_delta(design, requirement).delta
    at, past = level_against_delta(design, requirement, [delta, delta * 1.003])
    assert at.share >= 0.95 > past.share


@pytest.mark.parametrize("level", [-40, -200])
def test_at_one_null_max_delta_follows_the_exponential_law(level):
    # |f|²/N² is exponential with mean (2πuδ)²/(3N).
    design = Design(periodic_line(200), nulls=[0.31])
    expected = np.sqrt(600 * 10 ** (level / 10) / np.log(10)) / (2 * np.pi * 0.31)
    found = max_delta(design, Requirement(level, 0.9), samples=2000)
    assert found.delta == pytest.approx(expected, rel=0.05)


def test_when_no_delta_passes_and_when_all_do():
    none = max_delta(reference_design(tolerance=Tolerance(0.1, phase_deg=20)), Requirement(-30))
    assert (none.delta, none.tolerance, none.every_delta_passes) == (None, None, False)
    assert "No δ meets -30 dB in 95% of builds" in none.statement
    assert "phase errors" in none.statement
    every = max_delta(reference_design(), Requirement(-1))
    assert (every.delta, every.every_delta_passes) == (25, True)
    assert "Every δ" in every.statement


def test_what_delta_stands_for():
    plane = Layout([[0, 0], [1, 0], [0, 1]])
    assert with_delta(reference_design(0), 0.1).tolerance.deltas == (0.1, 0, 0)
    assert with_delta(Design(plane), 0.1).tolerance.deltas == (0.1, 0.1, 0)
    sagging = Design(plane, tolerance=Tolerance(delta_y=0.1, delta_z=0.4, gain_db=1))
    assert with_delta(sagging, 1).tolerance == Tolerance(delta_y=0.25, delta_z=1, gain_db=1)


def test_the_curve_has_the_reference_level_and_a_gap_where_the_beam_is_lost():
    (point,) = level_against_delta(reference_design(), Requirement(-20), [0.2])
    assert point.expected_db == pytest.approx(-22.722, abs=1e-3)
    (lost,) = level_against_delta(reference_design(look=-0.5), Requirement(-20), [1.0])
    assert (lost.expected_db, lost.share) == (None, 0)
    assert "no mean beam" in lost.refusal


def test_yield_interval_and_histogram():
    result = estimate_yield(reference_design(), WEIGHTS, Requirement(-19))
    exact = binomtest(round(1000 * result.share), 1000).proportion_ci()
    assert result.interval == pytest.approx((exact.low, exact.high))
    assert result.interval[0] < plain_yield(WEIGHTS, Tolerance(0.2), -19) < result.interval[1]
    assert result.bin_shares * 1000 == pytest.approx(
        np.histogram(result.peaks_db, result.bin_edges_db)[0]
    )
    assert result.bin_shares[result.bin_edges_db[1:] <= -19].sum() == pytest.approx(result.share)
    assert not result.met
    assert not result.warnings
    close = estimate_yield(reference_design(), WEIGHTS, Requirement(result.percentile_db))
    assert close.met
    assert "use more samples" in close.warnings[0]


@pytest.mark.parametrize(
    ("level", "probability", "samples", "message"),
    [
        (-20, 95, 1000, r"For 95%, use 0\.95"),
        (-20, 1, 1000, "strictly between 0 and 1"),
        (20, 0.9, 1000, "such as -20"),
        (-20, 0.999, 1000, "at least 10,000 samples"),
        (-20, 1 - 1e-7, 1000, "no count up to the limit"),
    ],
)
def test_refusals(level, probability, samples, message):
    with pytest.raises(InputError, match=message):
        max_delta(reference_design(), Requirement(level, probability), samples=samples)


def line_of(elements, min_spacing=0):
    layout = random_line(elements, 100, min_spacing=min_spacing)
    return Design(layout, tolerance=Tolerance(0.2), sectors=[(0.36, 0.38)])


@pytest.mark.parametrize(("level", "min_spacing"), [(-20, 0), (-22.5, 0.9)])
def test_fewest_elements_pass_and_the_four_counts_below_fail(level, min_spacing):
    requirement = Requirement(level)
    found = fewest_elements(lambda n: line_of(n, min_spacing), requirement)
    designs = [line_of(found.elements - fewer, min_spacing) for fewer in range(5)]
    met = [estimate_yield(d, synthesize(d).weights, requirement).met for d in designs]
    assert met == [True, False, False, False, False]
    assert len(found.design.layout) == found.elements


def test_when_no_count_passes():
    found = fewest_elements(line_of, Requirement(-60), most=100)
    assert found.elements is None
    assert list(found.refused) == [2, 4]
    assert "from 8 to 100" in found.statement
    assert "nulls need" in fewest_elements(line_of, Requirement(-9), most=4).statement


@given(
    st.lists(st.sampled_from([0, 0.01, 0.2]), min_size=6, max_size=6),
    st.sampled_from([{}, {"focus": 400}, {"bandwidth": 0.01}]),
    st.integers(3, 8),
)
def test_the_budget_adds_up(sizes, options, bits):
    x, y, z, gain, phase, failure = sizes
    tolerance = Tolerance(
        x, delta_y=y, delta_z=z, gain_db=5 * gain, phase_deg=50 * phase, failure=failure
    )
    design = reference_design(tolerance=tolerance, **options)
    ideal = synthesize(design).weights
    rounded = Quantiser(bits).apply(ideal)
    budget = error_budget(design, rounded, unquantised=ideal)
    total = sector_power(design, rounded, over_band=True)
    assert sum(cause.power for cause in budget.causes) == pytest.approx(total, rel=1e-9)
    assert min(cause.power for cause in budget.causes) >= 0
    assert len(budget.causes) == 2 + np.count_nonzero(sizes)


def test_small_errors_each_add_their_own_variance_over_n():
    tolerance = Tolerance(0.01, "gaussian", delta_z=0.002, gain_db=0.1, phase_deg=1, failure=1e-3)
    budget = error_budget(Design(periodic_line(10), nulls=[0.6], tolerance=tolerance), np.ones(10))
    expected = {
        "nominal": 0,
        "position_x": (2 * np.pi * 0.01 * 0.6) ** 2,
        "position_z": (2 * np.pi * 0.002 * 0.8) ** 2,
        "gain": (10 ** (0.1 / 20) - 1) ** 2,
        "phase": np.radians(1) ** 2,
        "failures": 1e-3,
    }
    assert {c.name: 10 * c.power for c in budget.causes} == pytest.approx(expected, rel=0.02)
    assert budget.largest.name == "position_x"


def test_the_budget_blames_coarse_phase_shifters():
    design = reference_design(0.01)
    rounded, exact = (synthesize(design, quantiser=each).weights for each in (Quantiser(3), None))
    assert error_budget(design, rounded, unquantised=exact).largest.name == "quantisation"


def test_a_design_with_no_weights_is_refused():
    with pytest.raises(InfeasibleError, match="nulls need"):
        max_delta(line_of(3), Requirement(-20))


@pytest.mark.parametrize("seed", range(6))
def test_each_cause_is_its_own_simulated_variance_on_real_elements(seed):
    rng = np.random.default_rng(seed)
    sizes = {"delta": 0.004, "gain_db": 0.1, "phase_deg": 1.0}
    design = replace(real_design(rng, 6), nulls=[0.7], tolerance=Tolerance(**sizes))
    weights = steered(design, rng)[0]
    waves = np.vstack([wave_vectors([0.7], [0]), design.look_wave])
    causes = error_budget(design, weights).causes[1:]
    for cause, (name, size) in zip(causes, sizes.items(), strict=True):
        builds = SignalWay(replace(design, tolerance=Tolerance(**{name: size}))).draw(4000, seed=1)
        fields = plain_components(design, weights, builds, waves)[:, 0]
        expected = fields[..., 0].var(axis=1).sum() / abs(fields[0, :, 1].mean()) ** 2
        assert cause.power == pytest.approx(expected, rel=0.08)


def test_the_budget_blames_weights_that_ignore_the_coupling():
    coupling = SMatrixCoupling(passive_matrix(np.random.default_rng(0), 8))
    design = Design(periodic_line(8), nulls=[0.4], tolerance=Tolerance(0.001), coupling=coupling)
    trials = Trials(design, Requirement(-40), MinVariance(uncompensated=True), None, 200, 0)
    assert trials.budget(design.tolerance).largest.name == "uncompensated"


def test_each_shared_error_has_its_own_line_at_its_reference_level():
    shared = SharedErrors(panel_size=8, panel_delta_z=0.02, warp=0.02, warp_length=4, bow=0.02)
    design = Design(periodic_line(64), nulls=[0.08])
    weights = synthesize(design).weights
    design = replace(design, tolerance=Tolerance(0, "gaussian", delta_z=0.02, shared=shared))
    beam_db = 20 * np.log10(abs(weights.mean()))
    found = {c.name: c.level_db + beam_db for c in error_budget(design, weights).causes[1:]}
    expected = {"position_z": -36.14, "panel_delta_z": -28.63, "warp": -28.97, "bow": -40.55}
    # Each reference has that error alone. Together they lower the mean beam by 0.2 dB.
    assert found == pytest.approx(expected, abs=0.25)
