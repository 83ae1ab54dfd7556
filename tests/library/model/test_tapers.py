import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import windows

from nullsector.exceptions import InputError
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import grid, periodic_line, random_line
from nullsector.model.tapers import Chebyshev, GivenWeights, Taylor, Uniform


def chebwin(count, level):
    with warnings.catch_warnings(action="ignore"):
        return windows.chebwin(count, level)


@given(st.integers(1, 200), st.floats(10, 100), st.integers(1, 10), st.floats(0.1, 3))
def test_an_even_line_has_the_textbook_weights(count, level, nbar, spacing):
    layout = periodic_line(count, spacing)
    np.testing.assert_allclose(Chebyshev(level).values(layout), chebwin(count, level), atol=1e-9)
    taylor = windows.taylor(count, nbar, level, norm=False)
    found = Taylor(level, nbar).values(layout)
    np.testing.assert_allclose(found, taylor / abs(taylor).max(), atol=1e-9)


@pytest.mark.parametrize("taper", [Uniform(), Chebyshev(40), Taylor(30)])
def test_a_taper_follows_position_not_numbering(taper):
    x = random_line(30, 20).positions[:, 0]
    order = np.random.default_rng(0).permutation(30)
    np.testing.assert_allclose(taper.values(Layout(x[order] + 7)), taper.values(Layout(x))[order])


def test_an_uneven_line_samples_the_same_curve():
    even = periodic_line(21).positions[:, 0]
    uneven = np.where(np.arange(21) == 3, even[15], even)
    expected = windows.taylor(21, 4, 30)
    expected[3] = expected[15]
    np.testing.assert_allclose(Taylor(30).values(Layout(uneven)), expected, atol=1e-12)


@pytest.mark.parametrize("angle", [0, 0.6])
@pytest.mark.parametrize(("columns", "rows"), [(8, 8), (12, 5)])
def test_a_grid_has_the_product_of_two_tapers(angle, columns, rows):
    z = grid(columns * rows, columns=columns).positions[:, :2] @ [1, 1j] * np.exp(1j * angle)
    found = Chebyshev(30).values(Layout(np.column_stack([z.real, z.imag])))
    expected = np.outer(chebwin(rows, 30), chebwin(columns, 30)).ravel()
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("taper", [Taylor(30, 5), Chebyshev(30)])
def test_a_filled_disc_reaches_the_sidelobe_level(taper):
    points = grid(61**2).positions
    points = points[np.linalg.norm(points, axis=1) <= 15]
    weights = taper.values(Layout(points))
    reach = np.linspace(0.06, 0.6, 300)
    along = points[:, :2] @ [np.cos(0.3), np.sin(0.3)]
    peak = abs(np.exp(2j * np.pi * np.outer(reach, along)) @ weights).max() / weights.sum()
    assert 20 * np.log10(peak) == pytest.approx(-30, abs=1)


def test_given_weights_are_copied_and_scaled():
    given = np.array([1.0, 4.0, -2.0])
    taper = GivenWeights(given)
    given[0] = 9
    assert taper.values(periodic_line(3)).tolist() == [0.25, 1, -0.5]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Chebyshev(-20),
        lambda: Chebyshev(float("nan")),
        lambda: Taylor(1000),
        lambda: Taylor(30, 0),
        lambda: Taylor(30, 10**6),
        lambda: GivenWeights([0, 0]),
        lambda: GivenWeights([1, float("inf")]),
        lambda: GivenWeights([[1, 2]]),
        lambda: GivenWeights(["a"]),
    ],
)
def test_bad_tapers_are_refused(make):
    with pytest.raises(InputError):
        make()
