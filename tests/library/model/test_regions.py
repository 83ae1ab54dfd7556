"""Sectors and regions: their point nulls and their averaging rules, against brute force."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.special import j0, roots_legendre

from nullsector._common.quadrature import interval_rule, ring_size
from nullsector.exceptions import InputError, LimitError
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, ElevationBand, Rectangle, Sector
from nullsector.model.standard_layouts import random_disc, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.targets import sector_rule
from tests.library import brute

REGIONS = [
    Rectangle(0.2, 0.6, -0.3, 0.1),
    Rectangle(0.3, 0.8, 0.3, 0.6),
    Disc(0.4, -0.3, 0.2),
    Disc(0.0, 0.7, 0.3),
    ElevationBand(0, 20),
    ElevationBand(30, 80),
]


def gauss(low, high, count=120):
    nodes, weights = roots_legendre(count)
    return low + (high - low) * (nodes + 1) / 2, weights


def dense_rule(region):
    if isinstance(region, Rectangle):
        u, u_weights = gauss(region.u_low, region.u_high)
        v, v_weights = gauss(region.v_low, region.v_high)
        return brute.unit(u[:, None], v), np.outer(u_weights, v_weights)
    azimuths = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    if isinstance(region, Disc):
        (u, v) = region.centre
        (radii, weights) = gauss(0, region.radius, 60)
    else:
        elevations, weights = gauss(*np.radians([region.low_deg, region.high_deg]), 60)
        u = 0
        v = 0
        radii = np.cos(elevations)
        weights = weights * np.sin(elevations)
    waves = brute.unit(u + np.outer(radii, np.cos(azimuths)), v + np.outer(radii, np.sin(azimuths)))
    return waves, np.outer(weights * radii, np.ones(200))


def ruled(design, weights, **options):
    waves, shares = sector_rule(design, **options)
    return shares @ brute.power(design, weights, waves)


@given(st.floats(0, 500), st.floats(0, 1))
def test_the_interval_rule_averages_a_wave(cycles, share):
    nodes, weights = interval_rule(-0.5, 0.5, cycles)
    found = weights @ np.exp(2j * np.pi * share * cycles * nodes)
    assert found == pytest.approx(np.sinc(share * cycles), abs=1e-9)


@given(st.floats(0, 300))
def test_a_ring_averages_a_wave(rate):
    azimuths = np.linspace(0, 2 * np.pi, ring_size(rate), endpoint=False)
    found = np.exp(2j * np.pi * rate * np.cos(azimuths)).mean()
    assert found == pytest.approx(j0(2 * np.pi * rate), abs=1e-9)


@given(st.floats(-1, 1), st.floats(-1, 1), st.floats(0.002, 1))
def test_a_sectors_nulls_are_even_and_include_both_ends(first, second, spacing):
    low, high = sorted((first, second))
    u = Sector(low, high).fill(spacing)[:, 0]
    assert (u[0], u[-1]) == pytest.approx((low, high))
    assert np.diff(u) == pytest.approx((high - low) / max(len(u) - 1, 1))
    assert (len(u) - 2) * spacing < high - low <= (len(u) - 1) * spacing * (1 + 1e-8) + 1e-300


@pytest.mark.parametrize("region", REGIONS, ids=str)
def test_a_regions_nulls_cover_it_and_stay_inside(region):
    nulls = region.fill(0.05)[:, :2]
    assert region.contains(*nulls.T).all()
    assert region.contains(*np.array([region.centre]).T)[0]
    inside = dense_rule(region)[0][..., :2].reshape(-1, 2)
    assert KDTree(nulls).query(inside)[0].max() <= 0.05 / math.sqrt(2) * 1.05
    for line in region.outline():
        assert region.contains(*line.T).all()


@pytest.mark.parametrize("region", REGIONS, ids=str)
def test_a_regions_size_is_its_area(region):
    axis = np.linspace(-0.999, 0.999, 1000)
    area = region.contains(axis[:, None], axis).sum() * 0.002**2
    assert region.size(10) == pytest.approx(area, rel=0.005)


@pytest.mark.parametrize("region", REGIONS, ids=str)
@pytest.mark.parametrize(("depth", "accuracy"), [(0, 1e-9), (3, 1e-4)])
def test_a_regions_rule_averages_power(region, depth, accuracy):
    heights = np.outer(np.linspace(0, depth, 6), (0, 0, 1))
    design = Design(Layout(random_disc(6, 15).positions + heights), sectors=[region])
    waves, shares = dense_rule(region)
    expected = np.average(brute.power(design, np.ones(6), waves), weights=shares)
    assert ruled(design, np.ones(6)) == pytest.approx(expected, rel=accuracy)


@pytest.mark.parametrize("ends", [(0.36, 0.38), (-1, -0.2), (0.5, 0.5), (1, 1)])
@pytest.mark.parametrize("focus", [None, 40.0])
def test_a_sectors_rule_averages_power(ends, focus):
    design = Design(random_line(8, 60), tolerance=Tolerance(0.3), sectors=[ends], focus=focus)
    u, shares = gauss(*ends, 400)
    expected = np.average(brute.power(design, np.ones(8), brute.unit(u)), weights=shares)
    assert ruled(design, np.ones(8)) == pytest.approx(expected, rel=1e-7)


def test_sectors_count_by_size_and_by_weight_if_asked():
    design = Design(random_line(4, 9), sectors=[Sector(0.1, 0.2, weight=6), Sector(-0.8, -0.5)])
    for weighted, share in ((False, 1 / 4), (True, 2 / 3)):
        waves, shares = sector_rule(design, weighted=weighted)
        assert shares[waves[:, 0] > 0].sum() == pytest.approx(share)


def test_a_band_scales_the_direction():
    design = Design(random_line(8, 60), sectors=[(0.5, 0.6)], bandwidth=0.2)
    (u, u_shares) = gauss(0.5, 0.6, 60)
    (scales, shares) = gauss(0.9, 1.1, 60)
    power = brute.power(design, np.ones(8), brute.unit(np.outer(u, scales)))
    expected = u_shares @ power @ shares / 4
    assert ruled(design, np.ones(8), over_band=True) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("make", "error"),
    [
        (lambda: Sector(0.5, 1.5), InputError),
        (lambda: Sector(0.1, 0.2, weight=0), InputError),
        (lambda: Rectangle(0.5, 0.8, 0.5, 0.8), InputError),
        (lambda: Rectangle(0.1, 0.2, 0.4, 0.3), InputError),
        (lambda: Disc(0.9, 0, 0.2), InputError),
        (lambda: ElevationBand(-5, 10), InputError),
        (lambda: Sector(0, 1).fill(1e-300), LimitError),
        (lambda: Disc(0, 0.5, 0.4).fill(0.001), LimitError),
        (lambda: ElevationBand(0, 80).rule(200_000), LimitError),
        (lambda: sector_rule(Design(random_line(3, 3))), InputError),
    ],
)
def test_bad_regions_are_refused(make, error):
    with pytest.raises(error):
        make()
