"""Each accelerator gives the plain engine's result, under any mix of the effects that it names."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.fast import support
from nullsector.engine.fast.builds import cut_sums, interpolated_fields
from nullsector.engine.fast.builds.change_bound import largest_change
from nullsector.engine.fast.builds.coarse_by_keys import FieldsByKeys, Keys
from nullsector.engine.fast.builds.coarse_by_transform import FieldsByTransform, transform_plan
from nullsector.engine.fast.builds.pair_estimator import PairEstimator, plan_pairs
from nullsector.engine.fast.builds.spectrum_estimator import SpectrumEstimator, plan_spectra
from nullsector.engine.fast.moments import array_factor, ring_sums
from nullsector.engine.fast.moments.panel_power import PanelPower
from nullsector.engine.fast.sky import coarse_search, cones, pair_sums
from nullsector.engine.fast.sky.near_tiles import NearSky
from nullsector.engine.fast.sky.sky_tiles import ArrayFactorSky, SharedErrorSky
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.moments import moments
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import Sky
from nullsector.engine.plain.stages.stage import Builds, Effect
from nullsector.engine.sphere import radiated_power
from nullsector.pattern.search.region_grids import WHOLE_SKY, area_grids
from nullsector.pattern.targets import sector_rule
from tests.library.brute import unit
from tests.library.builds import steered
from tests.library.engine.designs import design_with

CUT = ns.Cut(-0.8, 0.8, 401, azimuth_deg=-50, offset=0.3)


def assert_close(found, plain, share):
    assert np.abs(found - plain).max() <= share * np.abs(plain).max()


def some_waves(design, rng, count):
    """Directions all over the sky, at three frequencies of the design's band."""
    ratios = 1 + design.bandwidth * rng.choice([-0.5, 0, 0.5], (count, 1))
    return unit(*rng.uniform(-0.7, 0.7, (2, count))) * ratios


def built(design, rng, count, sets=2):
    way = SignalWay(design)
    return BuiltArrays(way, steered(design, rng, sets), way.draw(count, seed=1))


def check_array_factor(effects, rng):
    design = design_with(effects, rng)
    way = SignalWay(design)
    weights = steered(design, rng)
    waves = some_waves(design, rng, 50)
    for where, toward in ((CUT, CUT.waves()), (waves, waves)):
        mean, variance = array_factor.moments(way, weights, where)
        plain_mean, plain_variance = moments(way, weights, toward)
        assert_close(mean, plain_mean, 1e-9)
        assert_close(variance, plain_variance, 1e-8)


def check_cut_sums(effects, rng):
    arrays = built(design_with(effects, rng), rng, 3)
    assert_close(cut_sums.fields_on_cut(arrays, CUT), arrays.fields(CUT.waves()), 1e-9)


def check_interpolated_fields(effects, rng):
    arrays = built(design_with(effects, rng, rng.choice([12, 40])), rng, 24)
    plain = arrays.fields(CUT.waves())
    by_plain_sum = []
    radiated = arrays.radiated
    arrays.radiated = lambda *given: by_plain_sum.append(1) or radiated(*given)
    found = interpolated_fields.radiated(arrays, arrays.sources(), CUT.waves())
    assume(not by_plain_sum)
    assert_close(found, plain, 1e-9)


def _check_estimator(kind, planner, effects, rng):
    design = design_with(effects, rng)
    arrays = built(design, rng, 7)
    way = SignalWay(design)
    reach = np.abs(arrays.builds.displacements).max(axis=(0, 1))
    assume(plan := planner(way, 2, CUT, reach))
    estimator = kind(way, arrays.weights, CUT, plan)
    estimator.add(arrays.builds)
    mean, variance = estimator.moments(7)
    fields = arrays.fields(CUT.waves())
    assert_close(mean, fields.mean(axis=2), 1e-9)
    assert np.abs(variance - fields.var(axis=2)).max() < 1e-9 * np.abs(fields).max() ** 2


def check_pair_estimator(effects, rng):
    _check_estimator(PairEstimator, plan_pairs, effects, rng)


def check_spectrum_estimator(effects, rng):
    _check_estimator(SpectrumEstimator, plan_spectra, effects, rng)


def _check_coarse(prepare, effects, rng):
    """Coarse fields err by a small share of what the errors change, and of the peak."""
    design = design_with(effects, rng, 30)
    arrays = built(design, rng, 4, sets=1)
    drawn = BuiltArrays(arrays.way, arrays.weights, Builds.perfect(1, 30))
    ratio = 1 + design.bandwidth / 2
    waves = ratio * unit(*rng.uniform(-0.7, 0.7, (2, 400)))
    method = prepare(arrays.way, drawn.sources(ratio)[0, 0], ratio, waves)
    plain = arrays.fields(waves)[:, 0]
    change = np.linalg.norm(plain - drawn.fields(waves)[:, 0])
    error = np.linalg.norm(method(arrays, np.arange(4)) - plain)
    assert error < 0.02 * change + 1e-3 * np.linalg.norm(plain)


def check_coarse_by_keys(effects, rng):
    def prepare(way, sources, ratio, waves):
        assume((keys := Keys(way, waves)).suffice)
        return FieldsByKeys(way, sources, ratio, waves, keys)

    _check_coarse(prepare, effects, rng)


def check_coarse_by_transform(effects, rng):
    def prepare(way, sources, ratio, waves):
        return FieldsByTransform(way, sources, ratio, transform_plan(way, waves))

    _check_coarse(prepare, effects, rng)


def check_change_bound(effects, rng):
    design = design_with(effects, rng)
    errors = design.tolerance
    grown = replace(errors, delta=1.02 * errors.delta, phase_deg=1.02 * errors.phase_deg)
    old = built(design, rng, 4, sets=1)
    weights = old.weights * (1 + rng.choice([0, 0.01]) * rng.normal(size=12))
    way = SignalWay(replace(design, tolerance=grown))
    new = BuiltArrays(way, 2j * weights, way.draw(4, seed=1))
    waves = some_waves(design, rng, 300)
    scale = np.linalg.lstsq(old.weights.T, new.weights[0])[0]
    change = np.linalg.norm(new.fields(waves) - scale * old.fields(waves), axis=(0, 1))
    element = np.linalg.norm(way.element_fields(waves), axis=0).max(axis=1)
    assert (change <= np.outer(largest_change(old, new), element) + 1e-12).all()


def _check_tiles(kind, design, rng, step):
    way = SignalWay(design)
    weights = steered(design, rng)[0]
    u = rng.uniform(-0.5, 0) + step * np.arange(45)
    v = rng.uniform(-0.5, 0) + step * np.arange(40)
    wanted = np.ones((40, 45), dtype=bool)
    found, plain = (
        each(way, weights).tile(u, v, (step, step), wanted) ** 0.5 for each in (kind, Sky)
    )
    assert np.abs(found - plain).max() < 3e-5 * np.abs(way.sources(weights)).sum()


def check_sky_tiles(effects, rng):
    design = design_with(effects, rng)
    kind = SharedErrorSky if design.tolerance.has_shared_errors else ArrayFactorSky
    _check_tiles(kind, design, rng, 0.015)


def check_near_tiles(effects, rng):
    _check_tiles(NearSky, design_with(effects | {Effect.NEAR_FIELD}, rng, 40), rng, 0.003)


def check_coarse_search(effects, rng):
    design = design_with(effects, rng, 200, sides=(30, 30, 0))
    way = SignalWay(design)
    lobe = unit(*rng.uniform(0.3, 0.6, 2) * rng.choice([-1, 1], 2))[None]
    sources = 1 + 0.9 * np.exp(-2j * np.pi * design.surveyed.positions @ lobe[0])
    sources /= way.with_channel_gains(np.ones(200))
    weights = sources if way.feed() is None else np.linalg.solve(way.feed(), sources)
    sky = Sky(way, weights)
    assume(may_be_high := coarse_search.may_reach(sky, sky.at(lobe)[0], None))
    lattice = area_grids(design, WHOLE_SKY, density=3)[-1]
    for piece in lattice.pieces():
        ranges = [(axis.low, axis.low + axis.step * axis.steps) for axis in piece.free_axes]
        if all(low <= x <= high for x, (low, high) in zip(lobe[0, :2], ranges, strict=True)):
            assert may_be_high(piece)


def _plain_radiated(design, weights):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NULLSECTOR_PLAIN", "1")
        return radiated_power(design, weights, None, None)


def check_cones(effects, rng):
    design = design_with(effects, rng, sides=(4, 0, 0))
    weights = steered(design, rng)[0]
    found = cones.mean_by_cones(SignalWay(design), weights, ns.Cut(-1, 1, 2001), None)
    assert found == pytest.approx(_plain_radiated(design, weights), rel=1e-4)


def check_pair_sums(effects, rng):
    design = design_with(effects, rng)
    way = SignalWay(design)
    weights = steered(design, rng)[0]
    sources = way.with_channel_gains(way.sources(weights))
    found = pair_sums.pair_sum(way).mean(design.surveyed.positions, sources, None)
    assert found == pytest.approx(_plain_radiated(design, weights), rel=1e-4)


def _plain_mean_power(way, weights, waves, shares):
    mean, variance = moments(way, weights[None], waves)
    return (abs(mean) ** 2 + variance).sum(axis=(0, 1)) @ shares


def check_ring_sums(effects, rng):
    design = design_with(effects, rng, 6, (300, 300, 1), sectors=[ns.ElevationBand(0, 3)])
    way = SignalWay(design)
    weights = steered(design, rng)[0]
    waves, shares = sector_rule(design)
    assume(form := ring_sums.ring_form(way, waves, shares, None))
    found = np.vdot(weights, form[0] @ weights + form[1] * weights).real
    assert found == pytest.approx(_plain_mean_power(way, weights, waves, shares), rel=1e-8)


def check_panel_power(effects, rng):
    design = design_with(effects | {Effect.PANEL_ERRORS}, rng)
    alone = SignalWay(design_without_shared_errors(design))
    weights = steered(design, rng)[0]
    waves = some_waves(design, rng, 30)
    panels = PanelPower(SignalWay(design))
    found = (abs(panels.add(alone.mean_steering(waves), waves) @ weights) ** 2).sum()
    found += panels.power * moments(alone, weights[None], waves)[1].sum()
    for members, matrices in panels.blocks:
        own = weights[members]
        found += np.einsum("gm,gmn,gn->", own.conj(), matrices, own).real
    plain = _plain_mean_power(SignalWay(design), weights, waves, np.ones(30))
    assert found == pytest.approx(plain, rel=1e-6)


def design_without_shared_errors(design):
    return replace(design, tolerance=replace(design.tolerance, shared=None))


@pytest.mark.parametrize("accelerator", support.ACCELERATORS, ids=lambda each: each.name)
@settings(max_examples=40, deadline=None)
@given(data=st.data(), seed=st.integers(0, 2**32))
def test_an_accelerator_gives_the_plain_result(accelerator, data, seed):
    effects = {effect for effect in sorted(accelerator.supports) if data.draw(st.booleans())}
    globals()[f"check_{accelerator.name}"](effects, np.random.default_rng(seed))


@pytest.mark.parametrize("behind", [False, True])
@pytest.mark.parametrize("focus", [11, 200])
@pytest.mark.parametrize("sides", [(20, 0, 0), (12, 12, 2)])
def test_a_near_field_that_is_summed_at_fewer_places_is_the_plain_one(sides, focus, behind):
    rng = np.random.default_rng(0)
    layout = ns.Layout((rng.random((40, 3)) - 0.5) * sides)
    design = ns.Design(layout, tolerance=ns.Tolerance(0.02, phase_deg=3), focus=focus)
    arrays = built(design, rng, 8)
    waves = ns.Cut(-1, 1, 1201, behind=behind).waves()
    found = interpolated_fields.radiated(arrays, arrays.sources(), waves)
    assert_close(found, arrays.fields(waves), 1e-11)


@pytest.mark.parametrize(
    ("setting", "left_on"),
    [("", {"cut_sums", "cones"}), ("1", set()), ("cones,ring_sums", {"cut_sums"})],
)
def test_the_environment_turns_accelerators_off(monkeypatch, setting, left_on):
    monkeypatch.setenv("NULLSECTOR_PLAIN", setting)
    way = SignalWay(ns.Design(ns.periodic_line(4)))
    assert {each.name for each in (support.CUT_SUMS, support.CONES) if each.serves(way)} == left_on
