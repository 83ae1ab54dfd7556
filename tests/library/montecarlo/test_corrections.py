"""A production run in which each build is probed, surveyed or adaptive."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.synthesis.production.resolving import solved_again
from tests.library.builds import TiltedDipoles
from tests.library.sampled_peaks import sector_peaks_db

ERRORS = ns.Tolerance(0.02, gain_db=0.5, phase_deg=5)
SIXTEEN = ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=ERRORS)
X = SIXTEEN.layout.positions[:, 0]
CUT = ns.Cut(-1, 1, 41)


def corrected(design=SIXTEEN, **changes):
    return replace(design, tolerance=replace(design.tolerance, **changes))


def solved(design, *method, samples=4000, **options):
    solution = ns.synthesize(design, *method, samples=samples, **options)
    return solution.design, solution.weights


def probe(u):
    return ns.Probe(u, gain_db=0.05, phase_deg=0.5)


# These values were each found from 4,000 builds, by a program that shares no code with ours.
@pytest.mark.parametrize(
    ("correction", "level_db"),
    [
        ({}, -31.3),
        ({"probe": probe(0)}, -41.3),
        ({"probe": probe(0.45)}, -51.7),
        ({"survey": ns.Survey(0.001)}, -31.7),
    ],
)
def test_measured_builds_reach_the_reference_levels(correction, level_db):
    assert ns.sector_power_db(*solved(corrected(**correction))) == pytest.approx(level_db, abs=0.2)


@pytest.mark.parametrize(
    ("adaptive", "level_db", "loss_db"),
    [
        (ns.Adaptive(), -104.5, 0.04),
        (ns.Adaptive(160), -63.5, 0.47),
        (ns.Adaptive(32), -54.3, 2.67),
        (ns.Adaptive(32, loading_db=10), -56.8, 0.19),
    ],
)
def test_adaptive_builds_reach_the_reference_levels(adaptive, level_db, loss_db):
    run = solved(corrected(adaptive=adaptive))
    assert ns.sector_power_db(*run) == pytest.approx(level_db, abs=0.25)
    assert ns.estimate_sinr(*run, samples=4000).loss_db == pytest.approx(loss_db, abs=0.02)


@settings(max_examples=12, deadline=None)
@given(elements=st.integers(2, 12), spare=st.integers(0, 40), power_db=st.floats(-10, 80))
def test_the_law_of_reed_mallett_and_brennan(elements, spare, power_db):
    snapshots = elements + spare
    errors = ns.Tolerance(adaptive=ns.Adaptive(snapshots, interferer_db=power_db))
    run = solved(ns.Design(ns.periodic_line(elements), nulls=[0.6], tolerance=errors))
    ratio = 10 ** (-ns.estimate_sinr(*run, samples=2000).loss_db / 10)
    mean = (snapshots - elements + 2) / (snapshots + 1)
    # The ratio has a beta distribution, with this variance.
    variance = mean * (1 - mean) / (snapshots + 2)
    assert abs(ratio - mean) < 4.5 * np.sqrt(variance / 2000)


def noise(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def slow_builds(rng, count):
    """The responses of builds of `SIXTEEN`, toward the beam and toward the null."""
    gains = 10 ** (rng.normal(0, 0.5, (count, 16)) / 20)
    gains = gains * np.exp(1j * np.radians(rng.normal(0, 5, (count, 16))))
    return gains, gains * np.exp(2j * np.pi * 0.45 * (X + rng.uniform(-0.02, 0.02, (count, 16))))


def level_db(weights, beam, null):
    weights = weights / np.linalg.norm(weights, axis=1, keepdims=True)
    power = np.mean(abs((weights * null).sum(axis=1)) ** 2)
    return 10 * np.log10(power / abs((weights * beam).sum(axis=1).mean()) ** 2)


def test_few_snapshots_with_loading_match_snapshots_that_are_drawn_one_by_one():
    rng = np.random.default_rng(0)
    beam, null = slow_builds(rng, 4000)
    heard = np.sqrt(1000) * noise(rng, 4000, 6, 1) * null[:, None] + noise(rng, 4000, 6, 16)
    covariance = heard.conj().swapaxes(1, 2) @ heard / 6 + 10 * np.eye(16)
    weights = np.linalg.solve(covariance, np.ones((4000, 16, 1)))[..., 0]
    run = solved(corrected(adaptive=ns.Adaptive(6, loading_db=10)))
    assert ns.sector_power_db(*run) == pytest.approx(level_db(weights, beam, null), abs=0.4)


def test_after_a_probe_each_build_rounds_its_own_commands():
    rng = np.random.default_rng(1)
    beam, null = slow_builds(rng, 4000)
    commands = ns.synthesize(SIXTEEN).weights * np.exp(2j * np.pi * 0.45 * X) / null
    step = 2 * np.pi / 64
    rounded = abs(commands) * np.exp(1j * step * np.round(np.angle(commands) / step))
    run = solved(corrected(probe=ns.Probe(0.45)), quantiser=ns.Quantiser(phase_bits=6))
    assert ns.sector_power_db(*run) == pytest.approx(level_db(rounded, beam, null), abs=0.3)
    assert ns.error_budget(*run).largest.name == "quantisation"


def test_a_probe_solves_again_without_the_channels_that_have_failed():
    design = corrected(failure=0.1, probe=ns.Probe(0.45))
    assert ns.sector_power_db(*solved(design)) < -250
    assert ns.gain_loss_db(*solved(design)) == pytest.approx(-10 * np.log10(0.9), abs=0.1)


def test_a_build_with_too_few_channels_counts_as_a_failure():
    errors = ns.Tolerance(failure=0.3, probe=ns.Probe(0.45))
    run = solved(ns.Design(ns.periodic_line(3), nulls=[0.45], tolerance=errors))
    built = ns.estimate_yield(*run, ns.Requirement(-100), samples=4000)
    assert built.share == pytest.approx(0.7**3 + 3 * 0.7**2 * 0.3, abs=0.02)


PLANE = ns.Layout([(x / 2, y / 2) for x in range(4) for y in range(3)])
ANYWHERE = ns.Tolerance(0.05, delta_y=0.03, delta_z=0.02, gain_db=1, phase_deg=20)
ARRAYS = {
    "line": SIXTEEN,
    "plane": ns.Design(PLANE, nulls=[(0.5, 0.3)], look=(-0.2, 0), tolerance=ANYWHERE),
    "near": ns.Design(PLANE, nulls=[(0.5, 0.3)], focus=8, tolerance=ANYWHERE),
    "patterns": replace(SIXTEEN, element=TiltedDipoles(16), polarisation="y"),
    "coupling": replace(SIXTEEN, coupling=ns.DipoleCoupling()),
    "drift": replace(SIXTEEN, coupling=ns.DipoleCoupling(), coupling_drift=True),
    "dead": replace(SIXTEEN, dead=[3]),
    "panels": corrected(shared=ns.SharedErrors(panel_size=4, panel_phase_deg=20, bow=0.05)),
}


@pytest.mark.parametrize("name", ["line", "plane", "near", "patterns"])
def test_the_exact_moments_after_a_probe_are_those_of_probed_builds(name):
    design = corrected(ARRAYS[name], probe=ns.Probe(0.4, gain_db=0.2, phase_deg=2))
    weights = ns.synthesize(design).weights
    assert not SignalWay(design).correction.is_sampled
    exact = ns.moments(design, weights, CUT)
    sampled = ns.simulate(design, weights, CUT, samples=8000)
    assert sampled.power == pytest.approx(exact.power, rel=0.06, abs=1e-12)
    assert sampled.variance == pytest.approx(exact.variance, rel=0.06, abs=1e-12)


@pytest.mark.parametrize("name", ARRAYS)
def test_a_perfect_probe_in_the_null_brings_the_null_back(name):
    design = corrected(ARRAYS[name], probe=ns.Probe(ARRAYS[name].nulls[0]))
    run = solved(design, ns.LeastSquares(copolar=name == "patterns"), samples=20)
    if name == "patterns":
        null = ns.Cut(0.45, 0.5, 2)
        assert abs(ns.simulate(*run, null, samples=20).mean[0]) < 1e-10
    else:
        assert sector_peaks_db(*run, samples=20).max() < -200


@pytest.mark.parametrize("name", ARRAYS)
def test_a_perfect_probe_and_survey_bring_back_a_null_in_any_direction(name):
    design = corrected(ARRAYS[name], probe=ns.Probe(-0.1), survey=ns.Survey())
    run = solved(design, ns.LeastSquares(ns.Chebyshev(25)), samples=8)
    assert sector_peaks_db(*run, samples=8).max() < -200


@pytest.mark.parametrize("name", ARRAYS)
def test_adaptation_removes_the_errors_of_any_array(name):
    design = corrected(ARRAYS[name], adaptive=ns.Adaptive(interferer_db=60))
    run = solved(design, samples=50)
    assert ns.sector_power_db(*run) < -110
    assert ns.estimate_sinr(*run, samples=50).loss_db < 1.5


@pytest.mark.parametrize(
    "method",
    [ns.MinVariance(), ns.LeastSquares(ns.Chebyshev(30)), ns.MaxSinr(), ns.MinSectorPower()],
    ids=lambda method: method.name,
)
@pytest.mark.parametrize("band", [0, 0.04])
def test_builds_that_are_solved_together_get_the_weights_that_they_would_alone(method, band):
    design = replace(SIXTEEN, nulls=(), sectors=[(0.4, 0.5)], look=-0.2, bandwidth=band, dead=[2])
    run = solved(corrected(design, survey=ns.Survey(0.002)), method)[0].production
    rng = np.random.default_rng(2)
    offsets = rng.normal(0, 0.03, (3, 16, 3)) * (1, 0, 0)
    live = np.tile(np.arange(16) != 2, (3, 1))
    live[1, 7] = False
    for together, own, alive in zip(run.batched.weights(offsets, live), offsets, live, strict=True):
        alone = solved_again(run.believed, method, own, alive)
        assert 4 * together / np.linalg.norm(together) == pytest.approx(alone, abs=1e-4)


@pytest.mark.parametrize("method", [ns.PhaseOnly(), ns.Subarrays(), ns.MaxGain()], ids=str)
def test_a_survey_solves_any_method_again(method):
    design = replace(SIXTEEN, tolerance=ns.Tolerance(0.02, survey=ns.Survey()))
    assert ns.sector_power_db(*solved(design, method, samples=5)) < -100


def test_a_delay_error_fills_a_null_over_the_band_as_a_phase_error_would():
    design = replace(SIXTEEN, tolerance=ns.Tolerance(delay=0.5), bandwidth=0.02)
    weights = ns.synthesize(design).weights
    # Over a flat band the mean square of the phase 2πτ(f/f₀ − 1) is (2πτB)²/12.
    floor = (2 * np.pi * 0.5 * 0.02) ** 2 / 12 * 16 / abs(weights.sum()) ** 2
    assert ns.sector_power_db(design, weights) < -250
    over_band = ns.sector_power_db(design, weights, over_band=True)
    assert over_band == pytest.approx(10 * np.log10(floor), abs=0.1)


@pytest.mark.parametrize("coupling", [None, ns.DipoleCoupling()], ids=["alone", "coupled"])
def test_each_build_peaks_over_the_band_where_a_fine_search_finds_it(coupling):
    errors = ns.Tolerance(0.01, phase_deg=2, delay=20)
    design = ns.Design(ns.periodic_line(8), nulls=[0.45], bandwidth=0.05, tolerance=errors)
    design = replace(design, coupling=coupling)
    weights = ns.synthesize(design).weights
    way = SignalWay(design)
    builds = way.draw(5, seed=0)
    waves = np.linspace(0.975, 1.025, 501)[:, None] * (0.45, 0, np.sqrt(1 - 0.45**2))
    power = (abs(way.built_steering(builds, waves) @ weights) ** 2).sum(axis=0)
    beams = abs(way.built_steering(builds, design.look_wave)[0] @ weights) ** 2
    found = sector_peaks_db(design, weights, samples=5)
    assert found == pytest.approx(10 * np.log10((power / beams).max(axis=1)), abs=0.06)


def test_over_a_band_delays_limit_adaptation_and_gains_do_not():
    rng = np.random.default_rng(3)
    x = np.arange(7) / 2
    ratios = 1 + 0.013 * (np.arange(41) / 41 + 1 / 82 - 0.5)
    delays = rng.normal(0, 1.575, (1500, 1, 7))
    turns = [ratios[:, None] * u * x - (ratios[:, None] - 1) * delays for u in (0.5, -0.7)]
    rows = np.exp(2j * np.pi * np.concatenate(turns, axis=1))
    covariance = 1e5 / 41 * rows.conj().swapaxes(1, 2) @ rows + np.eye(7)
    weights = np.linalg.solve(covariance, np.ones((1500, 7, 1)))
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    slow_db = 10 * np.log10(np.mean(abs(rows @ weights) ** 2) / abs(weights.sum(1).mean()) ** 2)

    def over_band(**errors):
        tolerance = ns.Tolerance(adaptive=ns.Adaptive(interferer_db=50), **errors)
        design = ns.Design(ns.Layout(x), nulls=[0.5, -0.7], bandwidth=0.013, tolerance=tolerance)
        return ns.sector_power_db(*solved(design), over_band=True)

    assert over_band(delay=1.575) == pytest.approx(slow_db, abs=0.5)
    assert over_band(gain_db=0.5) < slow_db - 8


RUNS = {
    "probe": {"probe": probe(0.45), "failure": 0.05},
    "survey": {"survey": ns.Survey(0.002)},
    "adaptive": {"adaptive": ns.Adaptive(20)},
}


@pytest.mark.parametrize("name", RUNS)
def test_a_build_does_not_depend_on_the_slice_that_it_is_drawn_in(name):
    whole = SignalWay(solved(corrected(**RUNS[name]))[0]).draw(30, seed=4)
    design = pickle.loads(pickle.dumps(solved(corrected(**RUNS[name]))[0]))
    part = SignalWay(design).draw(10, seed=4, first=20)
    assert part.weights == pytest.approx(whole.weights[20:])
    assert part.gains == pytest.approx(whole.gains[20:])


@pytest.mark.parametrize("name", RUNS)
def test_the_budget_adds_up_to_the_level(name):
    run = solved(corrected(**RUNS[name]), samples=500)
    budget = ns.error_budget(*run)
    assert budget.total_db == pytest.approx(ns.sector_power_db(*run))
    leader = {"probe": "probe_phase_error", "survey": "phase", "adaptive": "snapshots"}[name]
    assert budget.largest.name == leader


@pytest.mark.parametrize("name", ["survey", "adaptive"])
def test_memory_does_not_grow_with_the_builds(name):
    def most_bytes(samples):
        run = solved(corrected(**RUNS[name], delta_y=samples * 1e-9))
        tracemalloc.start()
        try:
            ns.simulate(*run, CUT, samples=samples)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert most_bytes(36_000) < 1.1 * most_bytes(17_000)


def test_the_workshop_budget_says_how_well_to_measure():
    design = corrected(probe=ns.Probe(0.45, phase_deg=0.5))
    budget = ns.workshop_budget(design, ns.Requirement(-45, 0.9))
    limits = {limit.name: limit for limit in budget.limits}
    # The power in the null is exponential, so 90% of builds stay under ln 10 times its mean.
    allowed = np.degrees(np.sqrt(10**-4.5 * 16 / np.log(10)))
    assert limits["probe_phase_error"].limit == pytest.approx(allowed, rel=0.08)
    assert limits["phase"].unlimited


def test_after_a_probe_no_phase_error_is_traded_against_delta():
    design = corrected(probe=ns.Probe(0.0, phase_deg=0.5))
    trade = ns.delta_against_phase(design, ns.Requirement(-35, 0.9), samples=200)
    assert [delta for _, delta in trade] == pytest.approx([trade[0][1]] * len(trade), rel=0.05)


def test_the_workshop_budget_counts_the_snapshots():
    design = replace(SIXTEEN, tolerance=ns.Tolerance(adaptive=ns.Adaptive(32)))
    budget = ns.workshop_budget(design, ns.Requirement(-55, 0.9), samples=200)
    fewest = next(limit.limit for limit in budget.limits if limit.name == "snapshots")
    # The mean level is 1/((K − N) · P · N), and is exponential too.
    assert fewest == pytest.approx(16 + np.log(10) / (10**-5.5 * 1000 * 16), rel=0.2)


def test_the_largest_delta_follows_a_survey():
    requirement = ns.Requirement(-40, 0.9)
    design = replace(SIXTEEN, tolerance=ns.Tolerance(0.02))
    fixed = ns.max_delta(design, requirement, samples=200)
    surveyed = ns.max_delta(corrected(design, survey=ns.Survey(0.001)), requirement, samples=200)
    assert fixed.delta < 0.03
    assert surveyed.delta > 0.3


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: solved(corrected(adaptive=ns.Adaptive(15))), "at least 16 snapshots, or add load"),
        (lambda: corrected(adaptive=ns.Adaptive(), probe=probe(0)), "uses no probe or survey"),
        (lambda: corrected(probe=0.3), "such as Probe"),
        (lambda: ns.Probe(1.2), "outside visible space"),
        (lambda: ns.Adaptive(interferer_db=150), "interferer"),
        (lambda: ns.moments(corrected(survey=ns.Survey()), [1] * 16, CUT), "solution.design"),
        (lambda: ns.worst_case(corrected(probe=probe(0)), [1] * 16), "for fixed weights"),
        (
            lambda: solved(corrected(survey=ns.Survey()), ns.Given(ns.GivenWeights([1] * 16))),
            "no method to solve",
        ),
        (
            lambda: solved(corrected(probe=probe(0)), quantiser=ns.Quantiser(4, rounding="search")),
            "round to the nearest",
        ),
        (
            lambda: solved(replace(corrected(probe=probe(1)), element=ns.CosineElement(1))),
            "hears nothing",
        ),
        (
            lambda: solved(
                replace(corrected(probe=probe(0)), calibration=ns.Calibration([1j] * 16))
            ),
            "measured already",
        ),
    ],
)
def test_what_cannot_work_is_refused_with_its_reason(attempt, reason):
    with pytest.raises(ns.NullsectorError, match=reason):
        attempt()
