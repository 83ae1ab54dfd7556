import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import nullsector as ns

THETA = np.arange(0, 181, 5.0)
PHI = np.arange(0, 361, 5.0)
ONE = ns.periodic_line(1)
DIRECTIONS = np.random.default_rng(0).normal(size=(200, 3))
DIRECTIONS = np.vstack([DIRECTIONS, [(0, 0, 1), (-1e-9, 0, 1), (1, -1e-12, 0), (0, 0, -1)]])
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)


def tabulated(moment, theta=THETA, phi=PHI):
    """Eθ and Eφ of a short dipole with this complex moment."""
    t, p = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
    x, y, z = moment
    return (x * np.cos(p) + y * np.sin(p)) * np.cos(t) - z * np.sin(t), y * np.cos(p) - x * np.sin(
        p
    )


def element(moment, theta=THETA, phi=PHI, **options):
    return ns.FarFieldElement(
        *tabulated(moment, theta, phi), theta_deg=theta, phi_deg=phi, **options
    )


def exact(moment):
    return moment - (DIRECTIONS @ moment)[:, None] * DIRECTIONS


@pytest.mark.parametrize("phi", [PHI, PHI - 180, PHI[-2::-1] + 2.5])
def test_the_field_holds_across_the_pole_and_the_seam(phi):
    moment = np.array([0.6, 0.8j, 0])
    np.testing.assert_allclose(
        element(moment, phi=phi).field(DIRECTIONS)[:, 0], exact(moment), atol=3e-5
    )


def test_a_turned_layout_takes_its_patterns_with_it():
    turn = Rotation.from_rotvec([0.4, -1, 2]).as_matrix()
    found = element((1, 0, 0), rotation=turn).field(DIRECTIONS)[:, 0]
    np.testing.assert_allclose(found, exact(turn[:, 0]), atol=3e-5)


def test_elements_and_frequencies_keep_their_places():
    moments = np.array([[(1, 0, 0), (0, 1, 0)], [(3, 0, 0), (0, 1j, 0)]])
    e_theta, e_phi = np.moveaxis([[tabulated(m) for m in row] for row in moments], 2, 0)
    both = ns.FarFieldElement(e_theta, e_phi, theta_deg=THETA, phi_deg=PHI, ratios=[1, 1.2])
    found = both.field_over_band(1.05 * DIRECTIONS)
    for index, moment in enumerate(0.75 * moments[0] + 0.25 * moments[1]):
        np.testing.assert_allclose(found[:, index], exact(moment), atol=1e-4)


@pytest.mark.parametrize(("second", "shared"), [((0, 2j, 0), True), ((0.01, 1, 0), False)])
def test_parallel_dipoles_share_their_polarisation(second, shared):
    fields = np.swapaxes([tabulated((0, 1, 0)), tabulated(second)], 0, 1)
    assert ns.FarFieldElement(*fields, theta_deg=THETA, phi_deg=PHI).shares_polarisation == shared


def test_a_half_sphere_radiates_nothing_behind():
    half = element((1, 0, 0), theta=THETA[:19])
    assert not half.radiates_behind
    assert not half.field(np.array([[0.6, 0, -0.8]])).any()


@pytest.mark.parametrize(
    ("moment", "polarisation", "theta", "phi", "co", "cross"),
    [
        ((1, 0, 0), "x", 60, 0, 0.5, 0),
        ((1, 0, 0), "x", 60, 45, 0.75, 0.25),
        ((0, 1, 0), "y", 60, 0, 1, 0),
        ((1, 1, 0), "theta", 60, 45, 0.5, 0),
        ((1, 1, 0), "phi", 60, -45, 1, 0),
        # Turning from x toward y while it travels along +z: right-handed.
        ((1, -1j, 0), "rhcp", 60, 10, 0.75, 0.25),
        ((1, 1j, 0), "lhcp", 0, 0, 1, 0),
        ((0.3, 0.5 + 0.2j, 0), None, 0, 0, 1, 0),
    ],
)
def test_co_and_cross_polar_parts(moment, polarisation, theta, phi, co, cross):
    design = ns.Design(ONE, element=element(moment), polarisation=polarisation)
    found = [
        abs(ns.array_pattern(design, [1], theta_deg=theta, phi_deg=phi, cross_polar=part))
        for part in (False, True)
    ]
    assert found == pytest.approx([co, cross], abs=1e-4)


@pytest.mark.parametrize("width_deg", [1, 5, 20])
def test_detail_follows_the_beamwidth(width_deg):
    angles = np.linspace(-90, 90, 1801)
    table = ns.TabulatedElement(2 ** (-2 * ((angles - 20) / width_deg) ** 2), angles_deg=angles)
    # The power's spectrum is a Gaussian, which has fallen to 1e-4 at this many cycles a radian.
    needed = 1.61 / np.radians(width_deg)
    assert needed < table.detail < 1.6 * needed


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: element((1, 0, 0), theta=THETA[:13]), "0° to 60°"),
        (lambda: element((1, 0, 0), phi=PHI[:37]), "gap of 180°"),
        (lambda: element((0, 0, 0)), "not all zero"),
        (lambda: element((1, 0, 0), rotation=-np.eye(3)), "rotation matrix"),
        (lambda: element((1, 0, 0), THETA[:19], rotation=np.eye(3)[[1, 2, 0]]), "whole sphere"),
        (lambda: ns.FarFieldElement([[1]], [[1]], theta_deg=THETA, phi_deg=PHI), "a row for each"),
        (
            lambda: ns.array_pattern(
                ns.Design(ONE, element=element((1, 0, 0)), polarisation="y"), [1], 0
            ),
            "next to nothing in the polarisation y",
        ),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(ns.NullsectorError, match=cause):
        make()
