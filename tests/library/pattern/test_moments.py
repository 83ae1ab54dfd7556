import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nullsector._common.arrays import db
from nullsector.engine.builds import built_fields
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.moments import moments, sector_power
from tests.library.builds import any_design, plain_components, real_design, steered
from tests.reference import X, reference_design

seeds = st.integers(0, 2**32)
kinds = st.sampled_from([any_design, real_design])


def nulled(x, nulls, look=0.0):
    """The smallest weights with a beam at `look` and the given nulls, scaled to ‖w‖² = N."""
    rows = np.exp(2j * np.pi * np.outer([look, *nulls], x))
    weights = np.linalg.lstsq(rows, np.eye(len(rows))[0], rcond=None)[0]
    return weights * np.sqrt(len(x)) / np.linalg.norm(weights)


@pytest.mark.parametrize(
    ("pdf", "in_sector", "at_horizon"),
    [
        ("uniform", 0.00533856, 0.03257405),
        ("gaussian", 0.01482354, 0.06052905),
        ("triangular", 0.00270314, 0.01785186),
        ("laplace", 0.02469776, 0.06478528),
    ],
)
def test_reference_variances(pdf, in_sector, at_horizon):
    design = reference_design(pdf=pdf)
    result = moments(design, nulled(X, np.linspace(0.36, 0.38, 5)), beam_cut(design))
    assert result.variance[[1096, 1600]] == pytest.approx([in_sector, at_horizon], abs=6e-9)
    assert result.beam == pytest.approx(0.6557570348, abs=1e-10)


def test_reference_variance_off_broadside():
    design = reference_design(look=0.2)
    result = moments(design, nulled(X, np.linspace(0.36, 0.38, 5), 0.2), beam_cut(design))
    assert result.variance[1096] == pytest.approx(0.00445783, abs=6e-9)
    assert result.beam == pytest.approx(0.78531301, abs=6e-9)


def test_reference_sector_power():
    assert db(sector_power(reference_design(), np.ones(20) + 0j)) == pytest.approx(-9.84, abs=6e-4)


@pytest.mark.parametrize("layout", [Layout(X), periodic_line(64), random_line(500, 100)])
def test_deep_nulls_stay_deep(layout):
    weights = nulled(layout.positions[:, 0], [0.36, 0.37, 0.995, -1.0])
    result = moments(Design(layout), weights, Cut(-1, 1, 1601))
    assert db(result.power[[1088, 1096, 1596, 0]]).max() < -190


def test_no_mean_beam_is_refused():
    design = Design(Layout(X), tolerance=Tolerance(1.0), look=0.5)
    with pytest.raises(InfeasibleError, match="no mean beam"):
        moments(design, np.ones(20), beam_cut(design))


@given(kinds, seeds)
def test_moments_on_a_cut_are_those_of_the_steering_matrix_and_the_form(kind, seed):
    rng = np.random.default_rng(seed)
    response = Response(design := kind(rng, 40))
    weights = steered(design, rng)[0]
    cut = beam_cut(design, azimuth_deg=rng.choice([0, 37.0]))
    waves = cut.waves() * rng.choice([0.95, 1, 1.1], (cut.count, 1))
    shares = rng.random(cut.count)
    for where, toward in ((cut, cut.waves()), (waves, waves)):
        mean, variance = response.moments(weights, where)
        diagonal, rows = response.variance_form(toward, shares)
        form = (diagonal * abs(weights) ** 2).sum() + (abs(rows @ weights) ** 2).sum()
        np.testing.assert_allclose(mean, response.mean_steering(toward) @ weights, atol=1e-8)
        assert variance.sum(axis=0) @ shares == pytest.approx(form)


@given(kinds, seeds)
def test_moments_are_the_sum_over_every_build_of_two_elements(kind, seed):
    rng = np.random.default_rng(seed)
    tolerance = Tolerance(0.15, failure=rng.choice([0, 0.3]))
    design = replace(kind(rng, 2), tolerance=tolerance, focus=None)
    weights = steered(design, rng)
    waves = wave_vectors(*rng.uniform(-0.7, 0.7, (2, 5)))
    waves[1] *= 1.1
    nodes, shares = np.polynomial.legendre.leggauss(8)
    states = [
        (0.15 * node, gain, share / 2 * chance)
        for node, share in zip(nodes, shares, strict=True)
        for gain, chance in ((0, tolerance.failure), (1, 1 - tolerance.failure))
    ]
    x, gains, chances = np.moveaxis(list(itertools.product(states, repeat=2)), -1, 0)
    fields = plain_components(design, weights, Builds(x[..., None] * (1, 0, 0), gains), waves)
    mean, power = (chances.prod(axis=1) @ part for part in (fields, abs(fields) ** 2))
    found = Response(design).moments(weights, waves)
    np.testing.assert_allclose(found, [mean, power - abs(mean) ** 2], atol=1e-10)


def test_gain_errors_cost_gain():
    # With a Gaussian error of s nepers, (E g)² / E g² = exp(−s²).
    design = Design(periodic_line(8), tolerance=Tolerance(gain_db=3))
    assert Response(design).gain_loss_db(np.ones(8)) == pytest.approx(0.5181, abs=1e-4)


def test_the_largest_array():
    design = Design(random_line(20_000, 200_000), tolerance=Tolerance(0.2))
    cut = beam_cut(design)
    some = np.linspace(0, cut.count - 1, 21).astype(int)
    u = cut.coordinates[some]
    x = design.layout.positions[:, 0]
    expected = np.sinc(0.4 * u) * np.exp(2j * np.pi * np.outer(u, x)).mean(axis=1)
    np.testing.assert_allclose(
        moments(design, np.ones(20_000), cut).mean[some], expected, atol=1e-10
    )


def any_waves(rng, design):
    sector = wave_vectors(np.linspace(0.36, 0.4, 150))
    return [
        np.concatenate([sector, design.look_wave]),
        rng.permutation(np.concatenate([sector, wave_vectors(np.linspace(-1, -0.9, 100))])),
        np.concatenate([0.95 * sector, 1.05 * sector]),
        wave_vectors(*rng.uniform(0.2, 0.3, (2, 150))),
        np.repeat(sector[:1], 150, axis=0),
        Cut(-1, 1, 900),
        Cut(-0.8, 0.8, 700, azimuth_deg=-50, offset=0.6),
    ][rng.integers(7)]


@settings(max_examples=120)
@given(kinds, seeds)
def test_built_fields_are_the_plain_sum(kind, seed):
    rng = np.random.default_rng(seed)
    design = kind(rng, 48)
    weights = steered(design, rng)
    where = any_waves(rng, design)
    builds = SignalWay(design).draw(16, seed=seed)
    waves = where.waves() if isinstance(where, Cut) else where
    some = np.linspace(0, len(waves) - 1, 38).astype(int)
    expected = plain_components(design, weights, builds, waves[some])
    fields = built_fields(Response(design), weights, builds, where)
    assert fields.shape[1:] == (2, 16, len(waves))
    assert np.abs(fields[..., some] - expected).max() < 2e-8
    arrays = BuiltArrays(SignalWay(design), weights, builds)
    own = arrays.own_fields(np.arange(16), waves[some[:16], None])[:, 0, :, 0]
    assert np.abs(own - np.diagonal(expected[:, 0], axis1=1, axis2=2)).max() < 2e-8
