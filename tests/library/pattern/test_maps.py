"""The u-v map and its kernel, against the direct sum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector._kernel.plane import PlaneSum
from nullsector._kernel.plane_tiles import TileSum
from nullsector.exceptions import InputError, LimitError
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import random_disc, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.maps import power_map
from tests.library import brute


def hilly(elements, aperture, depth):
    heights = np.random.default_rng(1).uniform(0, depth, (elements, 1))
    return Layout(random_disc(elements, aperture).positions + heights * (0, 0, 1) + (40, -3, 2))


def centres(picture):
    return brute.unit(picture.u, picture.v[:, None])


@given(
    st.sampled_from([1, 30, 200]),
    st.integers(1, 40),
    st.integers(1, 40),
    st.sampled_from([1e-9, 0.003, 0.02, 0.7]),
    st.integers(0, 1000),
)
def test_the_plane_kernel_is_the_direct_sum(elements, columns, rows, step, seed):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(-9, 11, (elements, 2))
    weights = rng.normal(size=(elements, 2)) @ (1, 1j)
    u = step * (np.arange(columns) - columns // 2)
    v = 2 * step * (np.arange(rows) - rows // 2)
    expected = np.exp(2j * np.pi * (u[:, None] * xy[:, 0] + v[:, None, None] * xy[:, 1])) @ weights
    found = PlaneSum(xy, (step, 2 * step), (columns, rows))(weights)
    assert abs(found - expected).max() < 3e-6 * abs(weights).sum()


@pytest.mark.parametrize("depth", [1e-7, 0.05, 3, 40])
def test_a_tile_with_heights_is_the_direct_sum_out_to_the_horizon(depth):
    positions = hilly(400, 10, depth).positions
    weights = np.exp(1j * np.arange(400) ** 2)
    u = 0.1 + 0.01 * np.arange(91)
    v = -0.5 + 0.0125 * np.arange(80)
    wanted = np.hypot(u, v[:, None]) <= 1
    found = TileSum(positions, weights, (0.01, 0.0125), 1e-5).power(u, v, wanted)[wanted]
    expected = np.exp(2j * np.pi * brute.unit(u, v[:, None])[wanted] @ positions.T) @ weights
    assert abs(np.sqrt(found) - abs(expected)).max() < 1e-5 * 400


@pytest.mark.parametrize(
    ("layout", "changes"),
    [
        (random_disc(20, 8), {}),
        (random_disc(200, 8), {"tolerance": Tolerance(0.2, delta_y=0.1, failure=0.1)}),
        (random_disc(100, 8), {"tolerance": Tolerance(0.1, delta_z=0.2)}),
        (hilly(100, 8, 0.3), {"element": CosineElement(1.5)}),
        (hilly(10, 8, 2), {}),
        (hilly(160, 4, 6), {}),
        (random_disc(10, 8), {"focus": 12.0, "tolerance": Tolerance(0.2, delta_z=0.1)}),
        (random_disc(10, 8), {"element": brute.TiltedElements(10)}),
    ],
)
def test_a_map_is_the_expected_power_at_its_pixels(layout, changes):
    design = Design(layout, look=(0.3, -0.2), **changes)
    weights = 3 * brute.steered(design)
    picture = power_map(design, weights, pixels=(130, 110))
    assert picture.samples_per_pixel == (1, 1)
    assert picture.power.shape == (110, 130)
    expected = brute.power(design, weights, centres(picture)) / len(layout) ** 2
    radius = np.hypot(picture.u, picture.v[:, None])
    assert picture.visible[radius <= 1].all()
    assert not picture.visible[radius > 1.02].any()
    assert not picture.power[~picture.visible].any()
    error = (np.sqrt(picture.power) - np.sqrt(expected)) / 3
    assert error[radius <= 1].min() > -2e-5
    # Near the horizon, heights bring samples between the centres.
    assert error[radius <= (0.8 if np.ptp(layout.positions[:, 2]) else 1)].max() < 2e-5


def test_an_l_shaped_layout_is_not_mirrored():
    arms = [(0.5 * n, 0) for n in range(12)] + [(0, 0.5 * n) for n in range(1, 6)]
    weights = np.exp(-2j * np.pi * (np.array(arms) @ (0.5, -0.2)))
    picture = power_map(Design(Layout(arms)), weights, pixels=201)
    row, column = np.unravel_index(picture.power.argmax(), picture.power.shape)
    assert (picture.u[column], picture.v[row]) == pytest.approx((0.5, -0.2), abs=0.006)
    # The long arm lies along x, so its fan runs along v.
    assert picture.power[row + 60, column] > 2 * picture.power[row, column - 60]


def test_a_lines_map_is_its_cut_in_every_row():
    design = Design(random_line(20, 15), tolerance=Tolerance(0.2))
    picture = power_map(design, np.ones(20))
    cut = brute.power(design, np.ones(20), brute.unit(picture.u)) / 400
    assert picture.power == pytest.approx(cut * picture.visible, abs=1e-5)


def test_turning_the_layout_turns_the_map():
    x, y, z = hilly(90, 20, 0).positions.T
    weights = np.exp(1j * np.arange(90) ** 2)
    first = power_map(Design(Layout(np.column_stack([x, y, z]))), weights, pixels=150)
    second = power_map(Design(Layout(np.column_stack([-y, x, z]))), weights, pixels=150)
    assert second.power == pytest.approx(np.rot90(first.power, -1), abs=1e-6)


@pytest.mark.parametrize(
    ("layout", "beam", "pixels"),
    [
        (random_disc(100, 200), (0.3217, -0.1234), 64),
        (random_disc(100, 200), (0.3217, -0.1234), 2),
        (hilly(20, 170, 2), (0.81, -0.4321), 50),
        (hilly(100, 100, 2), (-0.61, 0.4321), 50),
        (hilly(30, 12, 25), (0.62, 0.7836), 50),
        (random_line(30, 20_000), (0.123456, 0.01), (100, 3)),
    ],
)
def test_a_beam_far_narrower_than_a_pixel_is_kept(layout, beam, pixels):
    # The design looks elsewhere, so only the sampling can find this beam.
    picture = power_map(Design(layout), brute.steered(Design(layout, look=beam)), pixels=pixels)
    row = abs(picture.v - beam[1]).argmin()
    column = abs(picture.u - beam[0]).argmin()
    assert picture.visible[row, column]
    assert 0.8 < picture.power[row, column] < 1.01


def test_zooming_in_refines():
    design = Design(hilly(100, 1500, 5), look=(0.9, 0.3))
    weights = brute.steered(design)
    picture = power_map(design, weights, u_range=(0.895, 0.905), v_range=(0.297, 0.304), pixels=90)
    expected = brute.power(design, weights, centres(picture)) / 100**2
    assert np.sqrt(picture.power) == pytest.approx(np.sqrt(expected), abs=2e-5)


def test_a_sky_past_the_limit_is_refused_with_a_window_that_is_not():
    design = Design(random_disc(50, 20_000))
    with pytest.raises(LimitError, match="zoom in") as refusal:
        power_map(design, np.ones(50))
    half = float(str(refusal.value).split("about ")[1].split()[0]) / 2

    def stop(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        power_map(design, np.ones(50), u_range=(-half, half), v_range=(-half, half), progress=stop)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"u_range": (0.5, 0.2)}, "lower end first"),
        ({"v_range": (0, np.nan)}, "finite"),
        ({"v_range": 3}, "low, high"),
        ({"u_range": (0.8, 0.9), "v_range": (0.8, 0.9)}, "outside visible space"),
        ({"pixels": 0}, "at least 1"),
        ({"pixels": 2.5}, "whole"),
        ({"pixels": 10**6}, "limit"),
    ],
)
def test_bad_windows_are_refused(options, words):
    with pytest.raises((InputError, LimitError), match=words):
        power_map(Design(random_disc(5, 5)), np.ones(5), **options)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_weights_that_cannot_be_squared_are_refused(size):
    with pytest.raises(InputError, match="scale them"):
        power_map(Design(random_disc(5, 5)), np.full(5, size))
