"""Directions and boxes in compass bearings."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns


@given(st.floats(0, 359.9), st.floats(-89, 89))
def test_a_bearing_comes_back(bearing, elevation):
    found = ns.Direction.from_bearing(bearing, elevation).bearing_el_deg
    assert found == pytest.approx((bearing, elevation), abs=2e-5)


@pytest.mark.parametrize("ends", [(240, 275, 0, 20), (-15, 10, 5, 40), (0, 360, 60, 90)])
def test_the_levels_over_a_box_are_those_of_a_fine_sum(ends):
    box = ns.BearingBox(*ends)
    design = ns.Design(ns.ring(16), look=ns.Direction.from_bearing(140, 5), sectors=[box])
    places = design.layout.positions[:, :2]
    weights = np.exp(-2j * np.pi * places @ design.look.vector[:2])
    bearing, el = np.meshgrid(*(np.radians(np.linspace(*ends[n : n + 2], 601)) for n in (0, 2)))
    waves = np.stack([np.cos(el) * np.sin(bearing), np.cos(el) * np.cos(bearing)], axis=-1)
    power = np.abs(np.exp(2j * np.pi * waves @ places.T) @ weights / 16) ** 2
    mean = np.average(power, weights=np.sin(2 * el))
    found = ns.measure(design, weights)
    assert found.sector_power_db == pytest.approx(10 * np.log10(mean), abs=0.03)
    assert found.sector_peak_db == pytest.approx(10 * np.log10(power.max()), abs=0.01)
    assert box.contains(*box.fill(0.05)[:, :2].T).all()
    assert not box.contains(design.look.u, design.look.v)


@pytest.mark.parametrize("ends", [(350, 10, 0, 5), (0, 400, 0, 5), (0, 10, 5, 0), (0, 10, -5, 5)])
def test_a_box_that_is_reversed_or_under_the_horizon_is_refused(ends):
    with pytest.raises(ns.InputError):
        ns.BearingBox(*ends)
