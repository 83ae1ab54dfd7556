"""Arrays that are not flat, against a dense sum over the sphere that is written out here."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

import nullsector as ns
from nullsector.engine.plain.signal_way import SignalWay
from tests.library.sampled_peaks import sector_peaks_db

CYLINDER = ns.cylinder(64, columns=16)
COSINE = ns.CosineElement(1)
LOOK = ns.Direction.from_degrees(100, 30)
NULL = ns.Direction.from_degrees(140, -10)


def unit(theta_deg, phi_deg):
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def fibonacci(count):
    """Points of equal area."""
    steps = np.arange(count)
    return unit(np.degrees(np.arccos(1 - (2 * steps + 1) / count)), 137.50776405003785 * steps)


SPHERE = fibonacci(60_000)


def power(design, weights, toward, moves=0.0):
    fields = np.exp(2j * np.pi * toward @ (design.layout.positions + moves).T)
    if design.element is not None:
        fields *= np.maximum(toward @ design.layout.normals.T, 0)
    return np.abs(fields @ weights) ** 2


def db(ratio):
    return 10 * np.log10(ratio)


def angles_deg(toward, other):
    return np.degrees(np.arccos(np.clip(toward @ other, -1, 1)))


def ring(look, angle_deg):
    across = scipy.linalg.null_space(look[None]).T
    return unit(angle_deg, np.arange(0, 360, 0.5)) @ np.vstack([across, look])


@pytest.mark.parametrize("element", [COSINE, None])
@pytest.mark.parametrize("theta_phi", [(0, 0), (90, 0), (100, 30), (180, 0)])
def test_peak_sidelobe_and_directivity(element, theta_phi):
    design = ns.Design(CYLINDER, element=element, look=ns.Direction.from_degrees(*theta_phi))
    weights = ns.synthesize(design).weights
    found = ns.measure(design, weights)
    levels = power(design, weights, SPHERE) / power(design, weights, unit(*theta_phi))
    neighbours = scipy.spatial.KDTree(SPHERE).query(SPHERE, 13)[1]
    is_top = levels >= levels[neighbours].max(axis=1)
    sidelobes = np.flatnonzero(is_top & (angles_deg(SPHERE, unit(*theta_phi)) > 8))
    assert found.peak_sidelobe_db == pytest.approx(db(levels[sidelobes].max()), abs=0.03)
    there = power(design, weights, found.peak_sidelobe_at.vector)
    assert db(there / power(design, weights, unit(*theta_phi))) == pytest.approx(
        found.peak_sidelobe_db, abs=1e-4
    )
    assert found.directivity_db == pytest.approx(-db(levels.mean()), abs=0.01)
    assert angles_deg(found.beam_at.vector, unit(*theta_phi)) < 3


@pytest.mark.parametrize("theta", [90, 87, 93, 180])
def test_a_ring_has_one_beamwidth_whichever_way_it_looks(theta):
    design = ns.Design(ns.cylinder(120, 0.125), element=COSINE)
    turned = replace(design, look=ns.Direction.from_degrees(theta))
    weights = ns.synthesize(design).weights
    angles = np.linspace(0, 30, 30_001)
    half = angles[
        (power(design, weights, unit(angles, 0)) < power(design, weights, unit(0, 0)) / 2).argmax()
    ]
    found = ns.measure(turned, ns.synthesize(turned).weights)
    assert found.beamwidth_deg == pytest.approx(2 * half, abs=0.01)


@pytest.mark.parametrize("element", [COSINE, None])
@pytest.mark.parametrize(
    "method",
    [
        ns.MinVariance(),
        ns.LeastSquares(ns.Taylor(25)),
        ns.LeastSquares(metric="pattern"),
        ns.MinSectorPower(max_gain_loss_db=1),
        ns.MaxGain(),
        ns.MaxSinr(),
        ns.PhaseOnly(),
        ns.SelectedElements(),
        ns.Subarrays(count=16),
    ],
    ids=lambda method: method.name,
)
def test_every_method_nulls_behind_and_not_its_mirror_image(method, element):
    design = ns.Design(CYLINDER, element=element, look=LOOK, nulls=[NULL])
    weights = ns.synthesize(design, method).weights
    beam, null, mirror = power(design, weights, unit([100, 140, 40], [30, -10, -10]))
    assert null < 1e-7 * beam
    assert mirror > 100 * null
    assert beam > 0.3 * power(design, weights, SPHERE[::10]).max()


@pytest.mark.parametrize("element", [COSINE, None])
def test_a_sector_behind(element):
    sector = ns.Sector(np.sin(np.radians(30)), np.sin(np.radians(40)), behind=True)
    design = ns.Design(CYLINDER, element=element, look=0.55, sectors=[sector])
    weights = ns.synthesize(design, ns.MinSectorPower(max_gain_loss_db=0.5)).weights
    toward = unit(180 - np.degrees(np.arcsin(np.linspace(sector.low, sector.high, 2001))), 0)
    levels = power(design, weights, toward) / power(design, weights, design.look.vector)
    assert levels.max() < 1e-4
    mean = np.trapezoid(levels) / 2000
    assert ns.sector_power_db(design, weights) == pytest.approx(db(mean), abs=0.03)
    assert ns.sector_peak_db(design, weights) == pytest.approx(db(levels.max()), abs=0.01)


@pytest.mark.parametrize("element", [COSINE, None])
@pytest.mark.parametrize("corners", [[(35, -15)], [(30, -10), (100, -30)]])
def test_a_mask_and_its_yield_cover_the_sphere(element, corners):
    errors = ns.Tolerance(0.04, delta_z=0.03, phase_deg=5)
    design = ns.Design(CYLINDER, element=element, look=LOOK, mask=ns.Mask(corners=corners))
    weights = ns.synthesize(design).weights
    look = unit(100, 30)
    toward = np.vstack([SPHERE, *(ring(look, angle + 1e-6) for angle, _ in corners)])
    toward = toward[angles_deg(toward, look) >= corners[0][0]]
    starts, levels = np.transpose(corners)
    allowed = np.interp(np.log(angles_deg(toward, look)), np.log(starts), levels)

    def excess_db(weights, moves, beam):
        return (db(power(design, weights, toward, moves) / beam + 1e-30) - allowed).max()

    margin = ns.margins(design, weights).worst.margin_db
    assert -margin == pytest.approx(excess_db(weights, 0, power(design, weights, look)), abs=0.03)

    rough = replace(design, tolerance=errors)
    way = SignalWay(rough)
    builds = way.draw(3, seed=0)
    expected = [
        excess_db(weights * gains, moves, way.beam_power(weights))
        for gains, moves in zip(builds.gains, builds.displacements, strict=True)
    ]
    found = ns.estimate_yield(rough, weights, ns.Requirement(corners[0][1]), samples=200, seed=0)
    np.testing.assert_allclose(found.peaks_db[:3] - corners[0][1], expected, atol=0.04)


def test_the_mask_method_holds_the_back_too():
    layout = ns.cylinder(36, columns=12)
    design = ns.Design(layout, element=COSINE, look=LOOK, mask=ns.Mask(-18, main_lobe=0.8))
    weights = ns.synthesize(design, ns.UnderMask()).weights
    outside = SPHERE[angles_deg(SPHERE, LOOK.vector) >= np.degrees(np.arcsin(0.8))]
    plain = ns.synthesize(design).weights
    assert db(power(design, plain, outside).max() / power(design, plain, LOOK.vector)) > -16
    assert db(power(design, weights, outside).max() / power(design, weights, LOOK.vector)) < -17.9


@pytest.mark.parametrize("element", [COSINE, None])
@pytest.mark.parametrize("focus", [None, 20.0])
def test_a_mirrored_problem_has_the_same_figures_with_and_without_accelerators(
    element, focus, monkeypatch
):
    errors = ns.Tolerance(0.03, delta_z=0.02, gain_db=0.3)

    def figures(behind):
        layout = ns.cylinder(160, columns=20, arc_deg=200)
        flip = (1, 1, -1 if behind else 1)
        design = ns.Design(
            ns.Layout(layout.positions * flip, normals=layout.normals * flip),
            element=element,
            focus=focus,
            tolerance=errors,
            look=ns.Direction(0.2, 0.1, behind=behind),
            sectors=[ns.Disc(0.6, 0, 0.05, behind=behind)],
        )
        weights = ns.synthesize(design).weights
        found = ns.measure(design, weights)
        cut = ns.beam_cut(design)
        exact = [found.sector_power_db, found.sector_peak_db, found.peak_sidelobe_db]
        exact += [found.beamwidth_deg, found.directivity_db]
        exact += [*db(ns.moments(design, weights, cut).power[::100] + 1e-9)]
        sampled = [*db(ns.simulate(design, weights, cut, samples=20).power[::100] + 1e-9)]
        return exact, [*sampled, *sector_peaks_db(design, weights, samples=20)]

    in_front, _ = figures(behind=False)
    exact, sampled = figures(behind=True)
    np.testing.assert_allclose(exact, in_front, atol=1e-3)
    monkeypatch.setenv("NULLSECTOR_PLAIN", "1")
    plain_exact, plain_sampled = figures(behind=True)
    np.testing.assert_allclose(exact, plain_exact, atol=1e-3)
    np.testing.assert_allclose(sampled, plain_sampled, atol=1e-2)


@pytest.mark.parametrize("element", [COSINE, None])
def test_the_map_the_pattern_and_the_found_beam(element):
    design = ns.Design(CYLINDER, element=element, look=LOOK)
    weights = ns.synthesize(design).weights
    found = ns.az_el_map(design, weights)
    az, el = np.meshgrid(np.radians(found.az_deg), np.radians(found.el_deg))
    toward = np.stack([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)], axis=-1)
    np.testing.assert_allclose(found.power, power(design, weights, toward) / 64**2, atol=1e-5)
    theta = np.arange(-180, 181, 15)
    fields = ns.array_pattern(design, weights, theta_deg=theta, phi_deg=20)
    np.testing.assert_allclose(abs(fields) ** 2, power(design, weights, unit(theta, 20)), atol=1e-8)
    assert angles_deg(ns.beam_direction(design, weights).vector, LOOK.vector) < 3


def test_builds_of_a_pattern_with_many_equal_lobes_have_their_true_peaks():
    corners = [(30, -12), (120, -20)]
    design = ns.Design(CYLINDER, element=COSINE, look=LOOK, mask=ns.Mask(corners=corners))
    weights = ns.synthesize(design, ns.UnderMask()).weights
    rough = replace(design, tolerance=ns.Tolerance(0.005, delta_y=0.005))
    toward = np.vstack([SPHERE, ring(LOOK.vector, 30.000001), ring(LOOK.vector, 120)])
    toward = toward[angles_deg(toward, LOOK.vector) >= 30]
    allowed = np.interp(np.log(angles_deg(toward, LOOK.vector)), np.log([30, 120]), [0, -8])
    way = SignalWay(rough)
    expected = [
        (
            db(power(design, weights, toward, moves) / way.beam_power(weights) + 1e-30) - allowed
        ).max()
        for moves in way.draw(6, seed=0).displacements
    ]
    found = ns.estimate_yield(rough, weights, ns.Requirement(-12), samples=200, seed=0)
    np.testing.assert_allclose(found.peaks_db[:6], expected, atol=0.05)


def test_a_calibration_and_a_probe_behind_restore_the_null():
    random = np.random.default_rng(0)
    response = np.exp(0.3j * random.normal(size=64))
    offsets = 0.03 * random.normal(size=(64, 3))
    unit_built = ns.Calibration(response, offsets=offsets)
    design = ns.Design(CYLINDER, element=COSINE, look=LOOK, nulls=[NULL], calibration=unit_built)
    weights = ns.synthesize(design).weights * response
    beam, null = power(design, weights, unit([100, 140], [30, -10]), offsets)
    assert null < 1e-20 * beam
    probed = ns.Tolerance(0.05, delta_z=0.05, probe=ns.Probe(NULL))
    design = replace(design, element=None, calibration=None, tolerance=probed)
    assert ns.sector_power_db(design, ns.synthesize(design).weights) < -200


def test_which_arrays_cover_the_sphere():
    rough = ns.grid(64).positions + [0, 0, 0.1] * np.random.default_rng(0).normal(size=(64, 1))
    level_ring = ns.facing_outward(ns.Layout(ns.cylinder(8).positions[:, [0, 2, 1]]))
    tilted = ns.grid(16).positions[:, [0, 1, 1]]
    for flat in (ns.grid(16), ns.Layout(rough), level_ring, ns.Layout(tilted)):
        assert not ns.Design(flat).covers_sphere
    bare = ns.Layout(CYLINDER.positions)
    assert ns.Design(bare).covers_sphere
    assert not ns.Design(bare, element=COSINE).covers_sphere
    assert ns.Design(ns.Layout(rough), nulls=[NULL]).covers_sphere


def test_directions_behind_are_refused_where_they_mean_nothing():
    with pytest.raises(ns.InputError, match="For a flat array"):
        ns.Design(ns.grid(16), look=LOOK)
    with pytest.raises(ns.InputError, match="No element sees"):
        ns.Design(ns.Layout(CYLINDER.positions), element=COSINE, look=LOOK)
    shallow = ns.Design(ns.cylinder(8, arc_deg=40), element=COSINE, look=ns.Direction(behind=True))
    with pytest.raises(ns.InfeasibleError, match="no element sees"):
        ns.synthesize(shallow)
    with pytest.raises(ns.InputError, match="whole sphere"):
        ns.place(ns.Design(CYLINDER))
    with pytest.raises(ns.InfeasibleError, match="on the beam"):
        ns.Design(CYLINDER, look=LOOK, nulls=[LOOK])
    assert ns.Design(CYLINDER, look=LOOK, nulls=[(LOOK.u, LOOK.v)]).covers_sphere


def test_the_map_of_a_flat_array_has_a_mirror_image_or_nothing_behind():
    weights = np.exp(1j * np.arange(16))
    bare = ns.az_el_map(ns.Design(ns.grid(16)), weights)
    is_behind = np.abs(bare.az_deg) > 90
    assert bare.power[:, is_behind].sum() == pytest.approx(bare.power.sum() / 2, rel=1e-5)
    backed = ns.az_el_map(ns.Design(ns.grid(16), element=COSINE), weights)
    assert backed.power.any()
    assert not backed.power[:, np.abs(backed.az_deg) > 90].any()
