import numpy as np
import pytest

import nullsector as ns
from nullsector.model.regions.az_el import AzElBox

BOXES = [AzElBox(-40, -20, 10, 35), AzElBox(30, 90, -90, -20), AzElBox(-90, 90, 30, 40)]


def lattice(box, steps=700):
    """The points of an even lattice in (u, v) whose angles are in the box."""
    axis = (np.arange(steps) + 0.5) * 2 / steps - 1
    u, v = (each.ravel() for each in np.meshgrid(axis, axis))
    u, v = u[np.hypot(u, v) < 1], v[np.hypot(u, v) < 1]
    az, el = np.degrees([np.arctan2(u, np.sqrt(1 - u * u - v * v)), np.arcsin(v)])
    inside = (az >= box.az_low_deg) & (az <= box.az_high_deg)
    inside &= (el >= box.el_low_deg) & (el <= box.el_high_deg)
    assert np.array_equal(box.contains(u, v), inside)
    return u[inside], v[inside], (2 / steps) ** 2


@pytest.mark.parametrize("box", BOXES)
def test_its_area_average_and_nulls_agree_with_a_lattice(box):
    u, v, cell = lattice(box)
    assert box.size(4) == pytest.approx(len(u) * cell, rel=0.02)
    waves, weights = box.rule(2)
    assert weights @ np.exp(waves[:, 0] + 3 * waves[:, 1]) == pytest.approx(
        np.exp(u + 3 * v).mean(), rel=0.01
    )
    nulls = box.fill(0.1)
    assert box.contains(*nulls.T[:2]).all()
    assert np.hypot(u[:, None] - nulls[:, 0], v[:, None] - nulls[:, 1]).min(axis=1).max() < 0.1


@pytest.mark.parametrize("box", [*BOXES, AzElBox(20, 40, 25, 25)])
def test_the_peak_over_it_is_that_of_a_dense_search(box):
    layout = ns.grid(36, 0.5)
    design = ns.Design(layout, tolerance=ns.Tolerance(0), sectors=[box])
    az = np.radians(np.linspace(box.az_low_deg, box.az_high_deg, 200))[:, None]
    el = np.radians(np.linspace(box.el_low_deg, box.el_high_deg, 200))
    x, y, _ = layout.positions.T[:, :, None, None]
    field = np.exp(2j * np.pi * (x * np.cos(el) * np.sin(az) + y * np.sin(el))).mean(axis=0)
    peak_db = 20 * np.log10(np.abs(field).max())
    assert ns.sector_peak_db(design, np.ones(36)) == pytest.approx(peak_db, abs=0.02)


def test_it_refuses_reversed_ends_and_angles_behind_the_array():
    with pytest.raises(ns.InputError, match="reversed"):
        AzElBox(10, 5, 0, 1)
    with pytest.raises(ns.InputError, match="azimuth"):
        AzElBox(10, 95, 0, 1)
