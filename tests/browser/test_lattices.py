"""Rings in compass bearings, and a lattice's grating lobes, in the dashboard."""

import numpy as np
import pytest


def test_a_ring_on_the_ground_is_steered_by_bearing(visit):
    page = visit("example=ring")
    page.set("look", "az 30, el 10")
    assert not page.problem
    bearings, levels = page.curve("azimuth", "Through the beam")
    assert (bearings[0], bearings[-1]) == (0, 360)
    assert bearings[np.argmax(levels)] == pytest.approx(30, abs=2)


def test_rings_and_lattices_are_typed_as_a_count(visit):
    page = visit("geometry=triangular&spacing=0.8&delta=0.02&samples=10&look=-0.3,0.5")
    page.set("elements", "12x10")
    u, v = page.curve("map", "Grating lobe")
    step = 1 / (0.8 * 3**0.5)
    assert sorted(u) == pytest.approx([-0.3, -0.3 + 1 / 0.8], abs=1e-4)
    assert sorted(v) == pytest.approx([0.5 - 2 * step, 0.5 - step], abs=1e-4)
    page.set("elements", "1+6+12")
    assert not page.problem
    assert page.value("elements") == "19"
