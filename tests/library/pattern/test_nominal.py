import numpy as np
import pytest

import nullsector as ns

LAYOUT = ns.Layout([(0, 0, 0), (0.7, 0.1, 0), (0.2, 1.3, 0.4)])
WEIGHTS = np.array([1, 2j, -0.5])


def test_the_pattern_is_the_plain_sum_in_the_shape_of_the_directions():
    theta = np.array([[-35.0], [20.0]])
    phi = np.array([0.0, 50.0, 200.0])
    sine = np.sin(np.radians(theta))
    u = sine * np.cos(np.radians(phi))
    v = sine * np.sin(np.radians(phi))
    paths = np.stack([u, v, np.sqrt(1 - u * u - v * v)], axis=-1) @ LAYOUT.positions.T
    expected = np.exp(2j * np.pi * paths) @ WEIGHTS
    with_errors = ns.Design(LAYOUT, tolerance=ns.Tolerance(0.3))
    np.testing.assert_allclose(ns.array_pattern(with_errors, WEIGHTS, u, v), expected)
    found = ns.array_pattern(LAYOUT, WEIGHTS, theta_deg=theta, phi_deg=phi)
    np.testing.assert_allclose(found, expected)
    assert ns.array_pattern(LAYOUT, WEIGHTS, u=[]).shape == (0,)


@pytest.mark.parametrize(
    ("directions", "cause"),
    [
        ({}, "Give the directions"),
        ({"u": 0, "theta_deg": 0}, "Give the directions"),
        ({"u": [0, 30]}, "outside visible space"),
        ({"u": 0.8, "v": 0.8}, "outside visible space"),
        ({"theta_deg": 120}, "between -90° and 90°"),
        ({"u": np.nan}, "finite"),
        ({"u": 1j}, "real numbers"),
        ({"u": [0, 0.1], "v": [0, 0.1, 0.2]}, "broadcast"),
        ({"u": 0, "cross_polar": True}, "no polarisation"),
    ],
)
def test_refusals(directions, cause):
    with pytest.raises(ns.InputError, match=cause):
        ns.array_pattern(LAYOUT, WEIGHTS, **directions)
