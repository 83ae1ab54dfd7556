"""The library's values: pdfs, the random stream, tolerances, geometry, designs and cuts."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.spatial.distance import pdist

from nullsector._common.arrays import blocks, db, phasors
from nullsector._common.randomness import Stream, uniforms
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InfeasibleError, InputError, LimitError
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Direction, Null
from nullsector.model.layout import Layout
from nullsector.model.pdfs import PDFS
from nullsector.model.regions import Disc, ElevationBand
from nullsector.model.standard_layouts import grid, periodic_line, random_line
from nullsector.model.tolerance import Tolerance

LAWS = {
    "uniform": stats.uniform(-1, 2),
    "gaussian": stats.norm(),
    "triangular": stats.triang(0.5, -1, 2),
    "laplace": stats.laplace(),
}
LINE = periodic_line(4)


@pytest.mark.parametrize("name", PDFS)
def test_eta_is_the_pdfs_fourier_transform(name):
    x = np.array([0, 1e-9, 0.0158, 0.016, 0.0318, 0.032, 0.3, 1.1])
    y = np.linspace(0, min(LAWS[name].support()[1], 40), 40_001)
    expected = integrate.simpson(4 * np.sin(np.pi * x[:, None] * y) ** 2 * LAWS[name].pdf(y), x=y)
    assert PDFS[name].one_minus_eta(x) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", PDFS)
def test_a_pdfs_sampler_and_rms_are_its_laws(name):
    p = np.array([2**-53, 0.01, 0.3, 0.5, 0.77, 1 - 2**-53])
    assert PDFS[name].quantile(p) == pytest.approx(LAWS[name].ppf(p))
    assert PDFS[name].rms == pytest.approx(LAWS[name].std())


def test_the_random_stream_is_pinned():
    assert uniforms(0, Stream.LAYOUT, 1, 3).tolist() == [
        [0.9429375528828795, 0.3163371523854982, 0.7223425886498255]
    ]
    assert uniforms(-7, Stream.Z, 1, 2, first_row=5).tolist() == [
        [0.2965621487320039, 0.5501914400662152]
    ]


@given(st.integers(-(2**53) + 1, 2**53 - 1), st.integers(0, 9), st.integers(1, 5))
def test_the_random_stream_does_not_depend_on_chunks(seed, first, columns):
    whole = uniforms(seed, Stream.X, 10, columns)
    assert (uniforms(seed, Stream.X, 10 - first, columns, first_row=first) == whole[first:]).all()
    assert (uniforms(seed, Stream.Y, 10, columns) != whole).all()


@pytest.mark.parametrize("name", PDFS)
def test_built_elements_have_the_stated_moments(name):
    tolerance = Tolerance(
        0.1, name, delta_y=0.2, delta_z=0.05, gain_db=1.5, phase_deg=20, failure=0.1
    )
    errors = SignalWay(Design(Layout(np.zeros(200)), tolerance=tolerance))
    builds = errors.draw(200, seed=3)
    wave = np.array([0.48, -0.6, 0.64])
    factors = (builds.gains * np.exp(2j * np.pi * builds.displacements @ wave)).ravel()
    mean, variance = (each.item() for each in errors.error_moments(wave[None]))
    assert abs(factors.mean() - mean) < 4 * math.sqrt(variance / factors.size)
    assert factors.var() == pytest.approx(variance, rel=0.02)
    lengths = np.linalg.norm(builds.displacements, axis=-1)
    assert math.sqrt((lengths**2).mean()) == pytest.approx(tolerance.rms, rel=0.02)


def test_another_delta_rescales_the_same_draws():
    designs = (Design(Layout(np.zeros(5)), tolerance=Tolerance(d)) for d in (0.1, 0.3))
    small, large = (SignalWay(design).draw(4, seed=1).displacements for design in designs)
    assert large == pytest.approx(3 * small)


def test_db_of_zero_is_the_floor_and_nan_stays_nan():
    assert db([0.0, 100.0]).tolist() == [-300, 20]
    assert db(0.0, floor=-60) == pytest.approx(-60)
    assert np.isnan(db(np.nan))


def test_phasors_lose_nothing_to_whole_turns():
    assert phasors(np.array([1e12 + 0.25])) == pytest.approx([1j], abs=1e-15)


@given(st.integers(0, 50), st.integers(0, 50))
def test_blocks_cover_every_row_once(rows, width):
    assert [i for part in blocks(rows, width, 20) for i in range(rows)[part]] == list(range(rows))


@given(st.integers(2, 60), st.integers(1, 3), st.integers(0, 1000), st.booleans())
def test_the_extent_is_the_largest_distance(count, dimensions, seed, on_a_sphere):
    points = np.random.default_rng(seed).normal(size=(count, dimensions))
    if on_a_sphere:
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    assert Layout(points + 50).extent == pytest.approx(pdist(points).max(), abs=1e-11)


def test_a_layout_keeps_its_own_frozen_positions():
    given = np.zeros((2, 3))
    layout = Layout(given)
    given[0] = 1
    assert not layout.positions.any()
    assert not layout.positions.flags.writeable


def test_angles_run_from_broadside_toward_x_and_then_y():
    direction = Direction.from_degrees(30, 90)
    assert (direction.u, direction.v) == pytest.approx((0, 0.5))
    assert Direction.from_degrees(-90).u == -1


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Tolerance(-0.1), InputError, "negative"),
        (lambda: Tolerance(delta_z=np.nan), InputError, "along z"),
        (lambda: Tolerance(0.1, "cauchy"), InputError, "choose from"),
        (lambda: Tolerance(failure=1), InputError, "no element"),
        (lambda: Tolerance(1e9), LimitError, "limit"),
        (lambda: Layout([]), InputError, "at least 1"),
        (lambda: Layout([0, np.inf]), InputError, "element 2"),
        (lambda: Layout([[0, 1], [2]]), InputError, "equal length"),
        (lambda: Layout([1j]), InputError, "real"),
        (lambda: Layout([0, 3e5]), LimitError, "units"),
        (lambda: Layout([0, 5], aperture=4), InputError, "more than the aperture"),
        (lambda: Design([0, 1]), InputError, "Layout"),
        (lambda: Design(LINE, tolerance=0.2), InputError, "Tolerance"),
        (lambda: Design(LINE, look=1.2), InputError, "outside visible space"),
        (lambda: Design(LINE, look=30), InputError, "30deg"),
        (lambda: Design(LINE, look=(0.8, 0.8)), InputError, "outside visible space"),
        (lambda: Design(LINE, nulls=[np.nan]), InputError, "finite"),
        (lambda: Design(LINE, nulls=[0.0]), InfeasibleError, "on the beam"),
        (lambda: Design(LINE, nulls=[0.5] * 2001), LimitError, "limit"),
        (lambda: Design(LINE, sectors=[(0.0, 0.1)]), InfeasibleError, "on the beam"),
        (lambda: Design(LINE, sectors=[Disc(0.05, 0, 0.1)]), InfeasibleError, "on the beam"),
        (lambda: Design(LINE, sectors=[ElevationBand(80, 90)]), InfeasibleError, "on the beam"),
        (lambda: Design(LINE, sectors=[(0.4, 0.3)]), InputError, "reversed"),
        (lambda: Design(LINE, sectors=(0.3, 0.4)), InputError, "low, high"),
        (lambda: Design(LINE, bandwidth=2), InputError, "zero frequency"),
        (lambda: Design(LINE, focus=0.5), InputError, "among the elements"),
        (lambda: Design(LINE, null_spacing=0), InputError, "positive"),
        (lambda: Null(0.5, order=-1), InputError, "at least 0"),
        (lambda: checked_weights(Design(LINE), [0, 0, 0, 0]), InputError, "not all zero"),
        (lambda: Cut(0.5, 0.2, 10), InputError, "lower end first"),
        (lambda: Cut(-1, 1, 10, offset=0.5), InputError, "outside visible space"),
        (lambda: Cut(-1, 1, 1), InputError, "at least 2"),
        (lambda: Cut(-1, 1, 10**8), LimitError, "limit"),
    ],
)
def test_bad_values_are_refused_with_the_cause(make, error, words):
    with pytest.raises(error, match=words):
        make()


@pytest.mark.parametrize("aperture", [1, 100, 1000, 200_000])
def test_a_lines_cut_is_all_of_u_and_follows_the_aperture(aperture):
    cut = beam_cut(Design(random_line(5, aperture), look=0.5, sectors=[(-0.4, -0.3)]))
    assert (cut.start, cut.stop, cut.azimuth_deg, cut.offset) == (-1, 1, 0, 0)
    assert cut.step <= 1 / (4 * aperture)


@given(st.floats(-90, 90), st.floats(0, 360), st.floats(-0.7, 0.7), st.floats(-0.7, 0.7))
def test_a_planar_cut_passes_through_the_beam_and_the_null(theta, phi, u, v):
    look = Direction.from_degrees(theta, phi)
    if math.hypot(look.u - u, look.v - v) < 1e-6:
        return
    cut = beam_cut(Design(grid(9), look=look, nulls=[(u, v)]))
    for point in ((look.u, look.v), (u, v)):
        wave = cut.waves(np.array([cut.coordinate_of(*point)]))[0]
        assert wave[:2] == pytest.approx(point, abs=1e-9)
    assert np.linalg.norm(cut.waves(), axis=1) == pytest.approx(1)


@pytest.mark.parametrize("look", [(0, 1), (0, -1), Direction.from_degrees(90, 90)])
def test_a_beam_on_the_horizon_has_a_cut_of_its_own(look):
    cut = beam_cut(Design(grid(9), look=look))
    assert (cut.start, cut.stop, cut.azimuth_deg) == pytest.approx((-1, 1, 90))
