import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import nullsector as ns
from nullsector.engine.response import Response
from nullsector.model.antennas.dipoles import mutual_impedance
from tests.library import brute
from tests.library.builds import KinkedElements, passive_matrix


def test_side_by_side_impedances():
    found = mutual_impedance(np.array([0, 0.1, 0.25, 0.5, 0.75, 1]), np.zeros(6))
    table = [73.13 + 42.54j, 67.33 + 7.54j, 40.79 - 28.35j, -12.53 - 29.93j, -22.5 + 6.63j]
    np.testing.assert_allclose(found, [*table, 4.01 + 17.74j], atol=0.008)


@pytest.mark.parametrize(
    ("across", "along"),
    [(0, 0.5), (0, 0.7), (0, -3), (0.3, 0.2), (0.5, -0.5), (0.01, 0.4), (40, 9)],
)
def test_collinear_and_echelon_impedances_are_the_induced_emf_integral(across, along):
    def emf(z):
        distances = np.hypot(across, z + along - np.array([-0.25, 0.25]))
        return 30j * (np.exp(-2j * np.pi * distances) / distances).sum() * np.cos(2 * np.pi * z)

    expected = quad(emf, -0.25, 0.25, complex_func=True, limit=200)[0]
    assert mutual_impedance(np.array([across]), np.array([along]))[0] == pytest.approx(expected)


@given(st.integers(0, 2**32), st.floats(5, 500))
def test_dipoles_radiate_the_power_that_their_ports_accept(seed, impedance):
    rng = np.random.default_rng(seed)
    layout = ns.Layout(ns.grid(6, 0.7).positions + rng.uniform(-0.09, 0.09, (6, 3)))
    design = ns.Design(layout, coupling=ns.DipoleCoupling(impedance))
    weights = rng.normal(size=6) + 1j * rng.normal(size=6)
    heights, shares = np.polynomial.legendre.leggauss(24)
    azimuths = np.arange(48) * np.pi / 24
    radii = np.sqrt(1 - heights**2)[:, None]
    waves = brute.unit(radii * np.cos(azimuths), radii * np.sin(azimuths))
    waves[..., 2] = heights[:, None]
    power = Response(design).power(weights, waves.reshape(-1, 3)).reshape(24, 48)
    accepted = abs(weights) ** 2 @ (1 - abs(ns.active_reflection(design, weights)) ** 2)
    # A current I radiates 120 I² times the mean of its pattern, and I = C w / √Z₀.
    assert 120 / impedance * (shares / 2 @ power.mean(axis=1)) == pytest.approx(accepted)


@pytest.mark.parametrize(("radiates", "sign"), [("current", -1), ("voltage", 1)])
def test_a_matrix_acts_on_the_weights_and_is_interpolated(radiates, sign):
    rng = np.random.default_rng(0)
    low, high = (passive_matrix(rng, 3) for _ in range(2))
    coupling = ns.SMatrixCoupling([low, high], ratios=[0.9, 1.3], radiates=radiates)
    design = ns.Design(ns.periodic_line(3), coupling=coupling)
    weights = np.array([1, 2j, 0])
    reflected = (0.75 * low + 0.25 * high) @ weights
    expected = ns.array_pattern(design.layout, weights + sign * reflected, u=[0.1, 0.7])
    np.testing.assert_allclose(ns.array_pattern(design, weights, u=[0.1, 0.7]), expected)
    np.testing.assert_allclose(
        ns.active_reflection(design, weights), [*reflected[:2] / weights[:2], 0]
    )


LINE = ns.periodic_line(3)
ZERO = np.zeros((3, 3))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ns.SMatrixCoupling([[0.8, 0.6], [0.6, 0.8]]), "not passive.*2.92 dB"),
        (lambda: ns.SMatrixCoupling(np.zeros((2, 3))), "square"),
        (lambda: ns.SMatrixCoupling([[np.nan]]), "finite"),
        (lambda: ns.SMatrixCoupling([ZERO, ZERO]), "as many ratios"),
        (lambda: ns.SMatrixCoupling(ZERO, radiates="power"), "current or voltage"),
        (lambda: ns.DipoleCoupling(0), "positive"),
        (lambda: ns.Design(LINE, coupling="dipoles"), r"DipoleCoupling\(\)"),
        (lambda: ns.Design(LINE, coupling=ns.SMatrixCoupling([[0]])), "1 ports, and the array 3"),
        (lambda: ns.Design(ns.grid(4, 0.4), coupling=ns.DipoleCoupling()), "1 and 3 would overlap"),
        (lambda: ns.Design(ns.periodic_line(2049), coupling=ns.DipoleCoupling()), "2,048"),
        (
            lambda: ns.Design(LINE, coupling=ns.DipoleCoupling(), element=KinkedElements(3)),
            "count it twice",
        ),
        (
            lambda: ns.Design(
                LINE, bandwidth=0.1, coupling=ns.SMatrixCoupling([ZERO, ZERO], ratios=[0.99, 1.2])
            ),
            "S-matrix only from 0.99",
        ),
        (lambda: ns.Design(LINE, polarisation="x"), "no polarisation"),
        (lambda: ns.Design(LINE, dead=[3]), "number 4"),
        (lambda: ns.Design(LINE, dead=[0, 1, 2]), "Every element"),
        (lambda: ns.active_reflection(ns.Design(LINE), [1, 1, 1]), "needs an S-matrix"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(ns.NullsectorError, match=cause):
        make()
