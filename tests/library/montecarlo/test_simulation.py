import math
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from nullsector._common.arrays import db
from nullsector.engine.builds import built_fields
from nullsector.engine.estimators import GuardedEstimator
from nullsector.engine.fast import support
from nullsector.engine.fast.builds.pair_estimator import PairEstimator, plan_pairs
from nullsector.engine.fast.builds.spectrum_estimator import SpectrumEstimator, plan_spectra
from nullsector.engine.plain.sample_moments import FieldEstimator
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError, LimitError
from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.simulation import Simulator, sample_patterns, simulate
from nullsector.pattern.moments import moments
from tests.library.builds import (
    KinkedElements,
    TiltedDipoles,
    any_design,
    plain_components,
    plain_fields,
    real_design,
    steered,
)
from tests.reference import X, reference_design

seeds = st.integers(0, 2**32)
SKY = Cut(-1, 1, 1601)
CUTS = [
    SKY,
    Cut(0.3, 0.45, 200),
    Cut(-0.1, 0.9, 801),
    Cut(-0.8, 0.8, 801, azimuth_deg=-50, offset=0.6),
    Cut(-1, 1, 801, azimuth_deg=90),
    Cut(-1, 1, 2),
]


def general(design, weights, cut):
    fields = partial(built_fields, SignalWay(design), weights, where=cut)
    return FieldEstimator(fields, len(design.layout))


def estimators(design, weights, cut, reach):
    """Every estimator that can serve, and not only the cheapest."""
    response = Response(design)
    yield general(design, weights, cut)
    sets = len(weights)
    if support.PAIR_ESTIMATOR.serves(response) and (plan := plan_pairs(response, sets, cut, reach)):
        yield PairEstimator(response, weights, cut, plan)
    has_spectra = support.SPECTRUM_ESTIMATOR.serves(response)
    if has_spectra and (plan := plan_spectra(response, sets, cut, reach)):
        yield SpectrumEstimator(response, weights, cut, plan)


def assert_sample_statistics(estimator, design, weights, cut, builds):
    some = np.linspace(0, cut.count - 1, 33).astype(int)
    fields = plain_components(design, weights, builds, cut.waves()[some])
    mean, variance = (part[..., some] for part in estimator.moments(len(builds)))
    beam = len(design.layout)
    assert np.abs(mean - fields.mean(axis=2)).max() < 5e-10 * beam
    assert np.abs(variance - fields.var(axis=2)).max() < 5e-10 * beam**2


@settings(max_examples=200)
@example(any_design, 559453572, 12, SKY)  # The focus lies within the displacements' reach.
@given(
    st.sampled_from([any_design, real_design]),
    seeds,
    st.sampled_from([1, 2, 12, 12]),
    st.sampled_from(CUTS),
)
def test_every_estimator_gives_the_sample_statistics_of_its_builds(kind, seed, elements, cut):
    rng = np.random.default_rng(seed)
    design = kind(rng, elements)
    weights = steered(design, rng)
    builds = SignalWay(design).draw(9, seed=seed)
    for estimator in estimators(
        design, weights, cut, np.abs(builds.displacements).max(axis=(0, 1))
    ):
        estimator.add(builds)
        assert_sample_statistics(estimator, design, weights, cut, builds)


@given(
    st.sampled_from([0.0, 3.0, 100.0, 1500.0]),
    st.floats(-0.7, 0.7) | st.just(4.0),
    st.sampled_from([(-1, 1), (0.2, 0.9)]),
    st.floats(4, 60),
)
def test_spectra_keep_the_error_bound_at_the_ends_of_array_and_cut(span, centre, ends, density):
    x = (centre + np.array([-0.5, 0.5])) * (span + 0.5)
    design = Design(Layout(x), tolerance=Tolerance(0.2))
    cut = Cut(*ends, round(density * (span + 12)))
    weights = np.eye(2) + 0j
    response = Response(design)
    builds = SignalWay(design).draw(3, seed=0)
    plan = plan_spectra(response, 2, cut, np.array([0.2, 0, 0]))
    estimator = SpectrumEstimator(response, weights, cut, plan)
    estimator.add(builds)
    built = (x + builds.displacements[..., 0]).T
    fields = np.exp(2j * np.pi * built[..., None] * cut.coordinates)
    mean, variance = estimator.moments(3)
    assert np.abs(mean[0] - fields.mean(axis=1)).max() < 2e-10
    assert np.abs(variance[0] - fields.var(axis=1)).max() < 4e-10


def test_every_estimator_follows_a_drifting_coupling():
    design = Design(
        periodic_line(6), coupling=DipoleCoupling(), coupling_drift=True, tolerance=Tolerance(0.05)
    )
    weights = np.ones((1, 6)) + 0j
    builds = SignalWay(design).draw(5, seed=0)
    plain, *quick = estimators(design, weights, SKY, np.array([0.05, 0, 0]))
    plain.add(builds)
    assert quick
    for estimator in quick:
        estimator.add(builds)
        for found, expected in zip(estimator.moments(5), plain.moments(5), strict=True):
            np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("reach", [0.01, 0.9])
def test_builds_past_the_reach_are_counted_exactly(reach):
    design = reference_design(0.3, "laplace")
    weights = np.ones((1, 20)) + 0j
    reach = [reach, 0, 0]
    builds = SignalWay(design).draw(30, seed=0)
    reach = np.array(reach)
    for usual in estimators(design, weights, SKY, reach):
        estimator = GuardedEstimator(usual, reach, partial(general, design, weights, SKY))
        estimator.add(builds)
        assert_sample_statistics(estimator, design, weights, SKY, builds)


@pytest.mark.parametrize(
    "changes",
    [
        {"tolerance": Tolerance(1e-6)},
        {"tolerance": Tolerance(delta_z=1e-6)},
        {"tolerance": Tolerance(1e-6, delta_z=1e-6), "focus": 200.0},
        {"tolerance": Tolerance(phase_deg=1e-4)},
    ],
)
def test_a_tiny_variance_survives_under_the_beam(changes):
    design = reference_design(**changes)
    weights = np.ones((1, 20)) + 0j
    builds = SignalWay(design).draw(20, seed=1)
    some = [1, 400, 799, 801, 802, 1096]
    expected = plain_fields(design, weights, builds, SKY.waves()[some]).var(axis=1)
    for estimator in estimators(design, weights, SKY, np.array(design.tolerance.deltas)):
        estimator.add(builds)
        np.testing.assert_allclose(estimator.moments(20)[1][0][:, some], expected, rtol=1e-3)


@pytest.mark.parametrize("cut", [SKY, Cut(-0.25, 1, 1001)])
def test_errors_along_the_line_leave_no_variance_at_broadside(cut):
    design = reference_design()
    weights = np.ones((1, 20)) + 0j
    broadside = np.abs(cut.coordinates).argmin()
    for estimator in estimators(design, weights, cut, np.array([0.2, 0, 0])):
        estimator.add(SignalWay(design).draw(50, seed=0))
        assert db(abs(estimator.moments(50)[1][0, 0, broadside]) / 20**2) < -165


@given(seeds, st.sampled_from([10, 300]))
@settings(max_examples=16)
def test_a_simulation_is_the_statistics_of_the_seeds_builds_however_it_is_sliced(seed, elements):
    rng = np.random.default_rng(seed)
    design = any_design(rng, elements)
    cut = Cut(-1, 1, 321)
    weights = steered(design, rng)
    whole, sliced = (Simulator(design, list(weights), cut, seed=seed) for _ in range(2))
    whole.advance(12)
    for count in (1, 0, 4, 7):
        sliced.advance(count)
        sliced.result()
    builds = SignalWay(design).draw(12, seed=seed)
    waves = np.concatenate([cut.waves()[::10], design.look_wave])
    expected = plain_fields(design, weights, builds, waves) / elements
    for one, other, fields in zip(whole.result(), sliced.result(), expected, strict=True):
        beam = abs(fields[:, -1].mean()) ** 2
        assert one.beam == pytest.approx(beam, rel=1e-9)
        np.testing.assert_allclose(one.mean[::10], fields[:, :-1].mean(axis=0), atol=5e-10)
        np.testing.assert_allclose(one.power[::10], np.mean(abs(fields[:, :-1]) ** 2, 0), atol=1e-9)
        np.testing.assert_allclose(one.variance[::10] * beam, fields[:, :-1].var(0), atol=1e-9)
        np.testing.assert_allclose(other.mean, one.mean, rtol=0, atol=1e-12)
        np.testing.assert_allclose(other.power, one.power, rtol=0, atol=1e-12)


DISC = Layout(np.random.default_rng(0).normal(size=(80, 3)) * (4, 4, 0.2))


@pytest.mark.parametrize(
    "design",
    [
        *(
            reference_design(pdf=pdf, look=look)
            for pdf in ("uniform", "gaussian", "triangular", "laplace")
            for look in (0.0, 0.2)
        ),
        *(
            reference_design(tolerance=tolerance)
            for tolerance in (
                Tolerance(gain_db=1.5),
                Tolerance(phase_deg=20),
                Tolerance(failure=0.1),
                Tolerance(0.1, gain_db=1, phase_deg=10, failure=0.05),
                Tolerance(0.2, delta_y=0.1, delta_z=0.15),
            )
        ),
        reference_design(tolerance=Tolerance(0.2, delta_z=0.05), focus=500.0),
        reference_design(element=KinkedElements(20)),
        Design(periodic_line(12), coupling=DipoleCoupling(), tolerance=Tolerance(0.1, gain_db=2)),
        Design(periodic_line(9), element=TiltedDipoles(9), tolerance=Tolerance(0.1, failure=0.1)),
        Design(random_line(300, 100), tolerance=Tolerance(0.2), look=-0.4),
        Design(
            DISC, tolerance=Tolerance(0.1, "gaussian", delta_y=0.2, delta_z=0.1), look=(0.2, 0.3)
        ),
    ],
)
def test_simulated_and_exact_moments_agree_within_sampling_error(design):
    samples = 3000
    cut = beam_cut(design)
    weights = steered(design, np.random.default_rng(0))[0]
    exact = moments(design, weights, cut)
    simulated = simulate(design, weights, cut, samples=samples)
    spread = exact.variance * exact.beam
    sampled = simulated.variance * simulated.beam
    assert (abs(simulated.mean - exact.mean) <= 5 * np.sqrt(spread / samples) + 1e-9).all()
    assert (abs(sampled - spread) <= 5 * math.sqrt(2 / samples) * spread + 1e-15).all()
    assert sampled.mean() == pytest.approx(spread.mean(), rel=0.025)
    assert simulated.beam == pytest.approx(exact.beam, rel=0.02)


@pytest.mark.parametrize("focus", [None, 500.0])
def test_no_errors_give_the_nominal_pattern_and_no_variance(focus):
    design = reference_design(0.0, focus=focus)
    weights = np.exp(1j * np.arange(20) ** 2 / 300)
    result = simulate(design, weights, SKY, samples=50)
    assert not result.variance.any()
    np.testing.assert_allclose(result.mean, moments(design, weights, SKY).mean, rtol=0, atol=1e-15)


def test_sample_patterns_are_the_simulations_first_builds():
    design = reference_design(tolerance=Tolerance(0.2, failure=0.1))
    patterns = sample_patterns(design, np.ones(20), SKY, count=400, seed=5)
    result = simulate(design, np.ones(20), SKY, samples=400, seed=5)
    np.testing.assert_allclose(patterns.mean(axis=0), result.power, atol=1e-10)
    assert not np.allclose(patterns[:3], sample_patterns(design, np.ones(20), SKY, count=3, seed=6))


def test_memory_does_not_grow_with_the_samples():
    def peak(samples):
        simulator = Simulator(reference_design(), [np.ones(20)], SKY)
        tracemalloc.start()
        simulator.advance(samples)
        largest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return largest

    assert peak(70_000) < 1.1 * peak(7_000)


def test_progress_rises_to_one_and_can_cancel():
    told = []
    run = partial(simulate, reference_design(), np.ones(20), SKY)
    run(samples=20_000, progress=told.append)
    assert len(told) > 1
    assert told == sorted(told)
    assert told[-1] == 1
    with pytest.raises(ZeroDivisionError):
        run(samples=1_000_000, progress=lambda fraction: fraction / 0)


def test_refusals():
    design = reference_design()
    ones = np.ones(20)
    with pytest.raises(LimitError, match="fewer samples"):
        simulate(design, ones, SKY, samples=1_000_001)
    with pytest.raises(LimitError, match="fewer samples"):
        Simulator(design, [ones], SKY).advance(1_000_001)
    with pytest.raises(LimitError, match="fewer patterns"):
        sample_patterns(design, ones, SKY, count=1_000_000)
    with pytest.raises(InputError, match="no samples yet"):
        Simulator(design, [ones], SKY).result()
    with pytest.raises(InputError, match="at least one set"):
        Simulator(design, [], SKY)
    with pytest.raises(InputError, match="give one each"):
        simulate(design, ones[:5], SKY)
    with pytest.raises(InputError, match="seed"):
        Simulator(design, [ones], SKY, seed=0.5)
    with pytest.raises(InfeasibleError, match="no mean beam"):
        simulate(Design(Layout(X), tolerance=Tolerance(1.0), look=0.5), ones, SKY)
    with pytest.raises(InfeasibleError, match="lower failure"):
        simulate(replace(design, tolerance=Tolerance(failure=1 - 1e-6)), ones, SKY, samples=2)
