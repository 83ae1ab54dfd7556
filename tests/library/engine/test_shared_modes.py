from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.response import Response
from tests.library import brute
from tests.library.builds import TiltedDipoles, plain_elements, steered

LINE = ns.periodic_line(64)
PANELS = ns.SharedErrors(panel_size=8, panel_delta_z=0.02)
WARP = ns.SharedErrors(warp=0.02, warp_length=4)
BOW = ns.SharedErrors(bow=0.02)


def with_shared(layout, shared, **options):
    return ns.Design(layout, tolerance=ns.Tolerance(shared=shared), **options)


@pytest.mark.parametrize(
    ("shared", "u", "level_db"),
    [
        (PANELS, 0.08, -28.63),
        (WARP, 0.08, -28.97),
        (BOW, 0.08, -40.55),
        (WARP, 0.5, -55.27),
        (BOW, 0.5, -82.21),
        (PANELS, 0.5, -200),
    ],
)
def test_reference_levels(shared, u, level_db):
    weights = ns.synthesize(ns.Design(LINE, nulls=[u])).weights
    power = ns.moments(with_shared(LINE, shared), weights, ns.Cut(u, 1, 2)).power[0]
    assert ns.db(power, floor=-200) == pytest.approx(level_db, abs=0.006)


def double_sum(design, panels, weights, wave):
    """E|f|² over all pairs of elements, for a Gaussian pdf."""
    own = design.tolerance
    shared = design.tolerance.shared
    positions = design.layout.positions
    xy = positions[:, :2]
    same = panels[:, None] == panels
    offsets = xy - same @ xy / same.sum(axis=1)[:, None]
    sag = ((xy - (xy.max(axis=0) + xy.min(axis=0)) / 2) ** 2).sum(axis=1)
    heights = same * (
        shared.panel_delta_z**2 + np.radians(shared.panel_tilt_deg) ** 2 * offsets @ offsets.T
    )
    heights += shared.warp**2 * np.exp(
        -((xy[:, None] - xy) ** 2).sum(axis=2) / shared.warp_length**2
    )
    heights += shared.bow**2 * np.outer(sag, sag) * 16 / design.layout.aperture**4
    q = 2 * np.pi * wave
    alone = np.eye(len(xy))
    phases = q[2] ** 2 * heights + alone * (q[0] * own.delta) ** 2
    phases += same * (
        q[:2] @ q[:2] * shared.panel_delta**2 + np.radians(shared.panel_phase_deg) ** 2
    )
    pairs = np.exp(phases - phases.diagonal()[:, None] / 2 - phases.diagonal() / 2)
    for together, gain_db, failure in (
        (same, shared.panel_gain_db, shared.panel_failure),
        (alone, own.gain_db, own.failure),
    ):
        spread = np.exp((gain_db * np.log(10) / 20) ** 2)
        pairs *= np.where(together, (1 - failure) * spread**2, (1 - failure) ** 2 * spread)
    if design.coupling:
        weights = design.coupling.matrix(design.layout, np.linalg.norm(wave).round(4)) @ weights
    elements = plain_elements(design, wave[None] / np.linalg.norm(wave))[:, 0]
    terms = elements * np.exp(1j * positions @ q) * weights
    return np.einsum("pm,mn,pn", terms, pairs, terms.conj()).real


def any_shared(rng):
    def some(*sizes):
        return float(rng.choice([0, *sizes]))

    layout = (
        ns.grid(24, 0.6, columns=6)
        if rng.random() < 0.5
        else ns.random_line(24, 20, min_spacing=0.3)
    )
    panels = np.sort(rng.integers(4, size=24))
    coupled = rng.random() < 0.2
    shared = ns.SharedErrors(
        panels=panels,
        panel_delta=some(0.03),
        panel_delta_z=some(1e-5, 0.02, 0.2),
        panel_tilt_deg=some(0.5),
        panel_gain_db=0 if coupled else some(1),
        panel_phase_deg=0 if coupled else some(10),
        panel_failure=0 if coupled else some(0.1),
        warp=some(0.03),
        warp_length=rng.choice([0.2, 3, 50]),
        bow=some(0.05),
    )
    hardware = {} if coupled else {"gain_db": some(1), "failure": some(0.1)}
    tolerance = ns.Tolerance(some(0.02), "gaussian", shared=shared, **hardware)
    options = [{}, {"element": TiltedDipoles(24), "polarisation": "y"}][rng.integers(2)]
    if coupled:
        options = {"coupling": ns.DipoleCoupling(), "polarisation": "y"}
    return ns.Design(layout, tolerance=tolerance, bandwidth=0.2, look=0.2, **options), panels


@given(st.integers(0, 2**32))
def test_power_and_form_are_the_double_sum(seed):
    rng = np.random.default_rng(seed)
    design, panels = any_shared(rng)
    weights = steered(design, rng)[0]
    response = Response(design)
    waves = brute.unit(*rng.uniform(-0.7, 0.7, (2, 6))) * rng.choice([0.9, 1, 1.1], (6, 1))
    expected = [double_sum(design, panels, weights, wave) for wave in waves]
    shares = rng.random(6)
    np.testing.assert_allclose(response.power(weights, waves), expected, rtol=1e-5, atol=1e-5)
    diagonal, rows = response.variance_form(waves, shares)
    coherent = (abs(response.mean_steering(waves) @ weights) ** 2).sum(axis=0) @ shares
    form = (diagonal * abs(weights) ** 2).sum() + (abs(rows @ weights) ** 2).sum()
    assert coherent + form == pytest.approx(shares @ expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_sampled_shapes_have_the_exact_moments(seed):
    rng = np.random.default_rng(seed)
    design = any_shared(rng)[0]
    cut = ns.Cut(-0.9, 0.9, 61, azimuth_deg=20)
    weights = steered(design, rng)[0]
    samples = 4000
    exact = ns.moments(design, weights, cut)
    sampled = ns.simulate(design, weights, cut, samples=samples)
    spread = exact.variance * exact.beam
    assert (abs(sampled.mean - exact.mean) <= 5 * np.sqrt(spread / samples) + 1e-9).all()
    np.testing.assert_allclose(sampled.variance * sampled.beam, spread, rtol=0.2)
    assert np.mean(sampled.variance * sampled.beam / spread) == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize(
    "shared",
    [
        ns.SharedErrors(panel_size=64, panel_delta=0.3, panel_delta_z=0.3, panel_phase_deg=60),
        ns.SharedErrors(warp=0.3, warp_length=1e9),
    ],
)
def test_what_the_whole_array_shares_changes_nothing(shared):
    design = with_shared(LINE, shared)
    cut = ns.Cut(-1, 1, 41)
    for found in (ns.moments(design, np.ones(64), cut), ns.simulate(design, np.ones(64), cut)):
        assert found.beam == pytest.approx(1)
        assert found.variance.max() < 1e-12


def test_the_elements_own_draws_stay_as_they_were():
    own = ns.Tolerance(0.1, phase_deg=5)
    before, after = (
        Response(ns.Design(LINE, tolerance=tolerance)).draw(3, seed=4)
        for tolerance in (own, replace(own, shared=WARP))
    )
    assert (before.displacements[..., 0] == after.displacements[..., 0]).all()
    assert (before.gains == after.gains).all()
    later = Response(with_shared(LINE, WARP)).draw(1, seed=4, first=2)
    np.testing.assert_allclose(later.displacements[0, :, 2], after.displacements[2, :, 2])


def test_panels_are_runs_along_a_line_and_blocks_of_a_grid():
    runs = ns.SharedErrors(panel_size=2).panel_numbers(ns.Layout([3, 0, 2, 1, 4]))
    assert runs.tolist() == [1, 0, 1, 0, 2]
    blocks = ns.SharedErrors(panel_size=(2, 3)).panel_numbers(ns.grid(16))
    assert blocks.reshape(4, 4).tolist() == [[0, 0, 1, 1]] * 3 + [[2, 2, 3, 3]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ns.SharedErrors(panel_delta_z=0.1), "need panels"),
        (lambda: ns.SharedErrors(warp=0.1), "needs the length"),
        (lambda: ns.SharedErrors(bow=-1), "between 0 and 1"),
        (lambda: ns.SharedErrors(panel_size=2.5), "whole number"),
        (lambda: with_shared(ns.grid(16), PANELS), "such as 8x8"),
        (lambda: with_shared(ns.random_disc(40, 9), ns.SharedErrors(panel_size=(2, 2))), "a grid"),
        (lambda: with_shared(LINE, ns.SharedErrors(panels=["a", "b"])), "2 panel names"),
        (lambda: with_shared(ns.periodic_line(17_000), PANELS), "2,125 panels"),
        (lambda: with_shared(LINE, BOW, focus=100), "far field"),
        (
            lambda: with_shared(
                LINE, replace(PANELS, panel_gain_db=1), coupling=ns.DipoleCoupling()
            ),
            "coupling model",
        ),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(ns.NullsectorError, match=cause):
        make()
