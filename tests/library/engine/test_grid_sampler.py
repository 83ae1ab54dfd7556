"""Rough patterns follow the plain sum to about 1% of what the errors change."""

import numpy as np
import pytest

import nullsector as ns
from nullsector.engine.built_patterns import BuiltPatterns, GridSampler
from nullsector.engine.plain.stages.stage import Builds
from nullsector.engine.response import Response
from nullsector.pattern.search.region_grids import WHOLE_SKY, area_grids, grids_over
from tests.library.builds import plain_components
from tests.library.sampled_peaks import sector_peaks_db

MOVES = ns.Tolerance(0.03, delta_y=0.03, delta_z=0.02)
BOTH = ns.Tolerance(0.03, gain_db=0.5, phase_deg=3)
TURN = np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])


def scattered(count, *sides):
    return np.random.default_rng(count).random((count, 3)) * sides


@pytest.mark.parametrize(
    ("positions", "region", "tolerance", "element"),
    [
        (scattered(600, 700, 0, 0), ns.Sector(0.3, 0.45), MOVES, None),
        (scattered(900, 700, 0, 0), ns.Sector(0.3, 0.45), BOTH, ns.CosineElement()),
        (scattered(420, 11, 9, 0) + np.array([0, 0, 0.3]), None, MOVES, ns.CosineElement()),
        (scattered(420, 30, 2, 0) @ TURN, None, BOTH, None),
        (scattered(60, 9, 9, 1), ns.ElevationBand(0, 10), MOVES, None),
        # Blends fitted to a few of these curved lines would not suit the others.
        (scattered(3, 40, 40, 0), ns.Disc(0.3, 0.2, 0.5), BOTH, None),
    ],
    ids=["cut", "cut with gains", "lattice", "turned lattice", "rings", "few elements"],
)
def test_a_coarse_grid_follows_the_plain_sum(positions, region, tolerance, element):
    design = ns.Design(ns.Layout(positions), tolerance=tolerance, element=element)
    patches = grids_over(design, region) if region else area_grids(design, WHOLE_SKY)
    patch = max(patches, key=lambda each: each.size)
    response = Response(design)
    weights = np.exp(2j * np.pi * np.random.default_rng(0).random((1, len(positions))))
    builds = response.draw(3, seed=1)
    some = np.flatnonzero(patch.holds(patch.indices))[::7]
    waves = patch.waves(patch.indices).reshape(-1, 3)[some]
    built, drawn = (
        plain_components(design, weights, each, waves)[0, 0]
        for each in (builds, Builds(np.zeros((1, *positions.shape)), None))
    )
    sampled = BuiltPatterns(GridSampler(response, weights[0]), builds)
    rough = sampled.on_grid(np.arange(3), patch).reshape(3, -1)[:, some]
    assert np.linalg.norm(np.sqrt(rough) - abs(built)) < 0.015 * np.linalg.norm(built - drawn)


def test_errors_that_move_nothing_leave_the_nominal_peak():
    # One panel holds every element, and moving the whole array changes no power.
    shared = ns.Tolerance(shared=ns.SharedErrors(panel_size=16, panel_delta=0.02))
    design = ns.Design(ns.periodic_line(16), sectors=[(0.13, 0.9)], tolerance=shared)
    u = np.linspace(0.13, 0.9, 20_001)
    peak_db = 20 * np.log10(np.abs(np.sinc(8 * u) / np.sinc(u / 2)).max())
    assert sector_peaks_db(design, np.ones(16), samples=3) == pytest.approx(peak_db, abs=0.05)
