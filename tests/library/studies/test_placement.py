"""The search for a layout, judged by plain sums on dense grids."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import nullsector as ns
from nullsector.studies.placement.feasible_set import feasible_set
from nullsector.studies.placement.goal import Goal
from nullsector.studies.placement.surrogate import Surrogate

QUICK = {"effort": 0.05}


def line_peak_db(x, main_lobe, reach=1.0):
    u = np.linspace(main_lobe, reach, 20_001)
    return 20 * math.log10(np.abs(np.exp(2j * np.pi * np.outer(u, x)).mean(axis=1)).max())


def plane_peak_db(positions, main_lobe):
    u = np.linspace(-1, 1, 1201)
    across, up = (np.exp(2j * np.pi * np.outer(u, positions[:, axis])) for axis in (0, 1))
    radii = np.hypot(u[:, None], u)
    fields = np.abs(across @ up.T)[(radii >= main_lobe) & (radii <= 1)]
    return 20 * math.log10(fields.max() / len(positions))


def example():
    layout = ns.random_line(20, 100, seed=49)
    return ns.Design(layout, tolerance=ns.Tolerance(0.2), sectors=[(0.36, 0.38)])


# Tables 6 and 7 of Wireless Communications and Mobile Computing, 2021, article 9915420.
@pytest.mark.parametrize(
    ("count", "length", "spacing", "main_lobe", "published_db"),
    [(16, 7.5, 0.27, 0.1379, -22.68), (24, 11.5, 0.24, 0.09615, -24.02)],
)
def test_it_reaches_the_published_lines(count, length, spacing, main_lobe, published_db):
    design = ns.Design(ns.random_line(count, length, min_spacing=spacing))
    found = ns.place(design, ns.Freedom(min_spacing=spacing), main_lobe=main_lobe)
    x = found.layout.positions[:, 0]
    assert line_peak_db(x, main_lobe) < published_db + 0.02
    assert found.sidelobe_db == pytest.approx(line_peak_db(x, main_lobe), abs=0.01)
    assert np.diff(x).min() > spacing - 1e-9
    assert (x[0], x[-1]) == pytest.approx((-length / 2, length / 2))


def test_a_disc_keeps_its_rim_and_its_spacing():
    design = ns.Design(ns.random_disc(64, 12, min_spacing=0.5))
    found = ns.place(design, ns.Freedom(min_spacing=0.5, aperture=12), main_lobe=0.13, effort=0.15)
    positions = found.layout.positions
    assert found.sidelobe_db == pytest.approx(plane_peak_db(positions, 0.13), abs=0.1)
    assert found.sidelobe_db < -19.62
    assert pdist(positions).min() > 0.5 - 1e-9
    assert np.linalg.norm(positions, axis=1).max() < 6 + 1e-9


@pytest.mark.parametrize("symmetric", [False, True])
def test_thinning_finds_the_best_of_all_choices(symmetric):
    sites = ns.periodic_line(14)
    x = sites.positions[:, 0]
    choices = [(0, *inner, 13) for inner in itertools.combinations(range(1, 13), 8)]
    if symmetric:
        choices = [each for each in choices if set(each) == {13 - site for site in each}]
    levels = np.abs(
        np.exp(2j * np.pi * np.linspace(0.17, 1, 400)[:, None, None] * x[np.array(choices)]).sum(2)
    )
    best_db = 20 * math.log10(levels.max(axis=0).min() / 10)
    freedom = ns.Freedom(keep=10, symmetric=symmetric)
    found = ns.place(ns.Design(sites), freedom, main_lobe=0.17, effort=0.5)
    assert found.sites in choices
    assert found.layout.positions[:, 0].tolist() == x[list(found.sites)].tolist()
    assert found.sidelobe_db == pytest.approx(best_db, abs=0.05)


def test_thinning_keeps_names_fixed_sites_and_the_spacing_and_skips_the_dead():
    names = [f"s{index}" for index in range(100)]
    design = ns.Design(
        ns.Layout(ns.grid(100).positions, names=names), dead=[44], nulls=[(0.5, 0.2)]
    )
    found = ns.place(design, ns.Freedom(keep=25, fixed=[0], min_spacing=0.6), **QUICK)
    assert len(found.sites) == 25
    assert 0 in found.sites
    assert 44 not in found.sites
    assert found.layout.names == tuple(names[site] for site in found.sites)
    assert pdist(found.layout.positions).min() > 0.6
    assert found.design.dead == ()


def test_sites_on_uneven_ground_can_be_thinned_but_not_moved():
    positions = ns.random_disc(40, 6).positions + np.outer(np.sin(np.arange(40)), [0, 0, 0.3])
    design = ns.Design(ns.Layout(positions))
    steps = list(ns.placements(design, ns.Freedom(keep=25), effort=0.2))
    assert steps[-1].sidelobe_db < steps[0].sidelobe_db - 1
    with pytest.raises(ns.InputError, match="different heights"):
        ns.place(design)


def test_the_example_gains_in_sidelobes_sector_and_gain():
    found = ns.place(example(), effort=0.3)
    old = ns.measure(example(), ns.synthesize(example()))
    new = ns.measure(found.design, ns.synthesize(found.design))
    assert new.peak_sidelobe_db < -8.2
    assert new.sector_power_db < old.sector_power_db - 1.5
    assert new.gain_loss_db < 0.4
    assert new.beamwidth < 1.07 * old.beamwidth
    assert found.sector_db == pytest.approx(new.sector_power_db)
    assert found.before.sector_db == pytest.approx(old.sector_power_db)


def test_a_specification_is_the_goal_and_its_main_lobe_is_held():
    design = ns.Design(
        ns.random_line(24, 16, seed=1),
        tolerance=ns.Tolerance(0.01),
        sectors=[(0.5, 0.6)],
        mask=ns.Mask(-16),
        element=ns.CosineElement(1),
    )
    requirement = ns.Requirement(-30)
    found = ns.place(design, requirement=requirement, effort=0.3)
    margins = ns.margins(found.design, ns.synthesize(found.design), requirement)
    assert margins.main_lobe == found.main_lobe == ns.main_lobe_half_width(design)
    assert found.margin_db == pytest.approx(margins.worst.margin_db)
    assert found.before.margin_db < 0 < found.margin_db


def test_a_sectors_level_is_not_bought_with_sidelobes():
    found = ns.place(example(), requirement=ns.Requirement(-22), effort=0.1)
    assert found.margin_db > found.before.margin_db + 1
    assert found.sidelobe_db < found.before.sidelobe_db + 0.1


def test_a_scan_holds_the_lobes_beyond_the_horizon():
    design = ns.Design(ns.periodic_line(16, 0.7))
    scanned = ns.place(design, main_lobe=0.11, over=[-0.8, 0, 0.8], effort=0.3)
    broadside = ns.place(design, main_lobe=0.11, effort=0.3)
    level_db = line_peak_db(scanned.layout.positions[:, 0], 0.11, reach=1.8)
    assert scanned.sidelobe_db == pytest.approx(level_db, abs=0.01)
    assert level_db < line_peak_db(broadside.layout.positions[:, 0], 0.11, reach=1.8) - 2


def test_a_blind_beam_is_left_out_with_a_warning():
    found = ns.place(example(), over=[0, 0.37], **QUICK)
    assert "leave out 1 of the 2 beams" in found.warnings[0]


@pytest.mark.parametrize(
    "layout", [ns.periodic_line(13, 0.8), ns.grid(15, 0.9)], ids=["line", "plane"]
)
def test_fixed_elements_the_largest_move_and_symmetry_hold_together(layout):
    freedom = ns.Freedom(min_spacing=0.6, fixed=[3], max_move=0.3, symmetric=True)
    found = ns.place(ns.Design(layout), freedom, effort=0.2)
    new = found.layout.positions
    assert found.sidelobe_db < found.before.sidelobe_db
    assert new[3].tolist() == layout.positions[3].tolist()
    assert np.linalg.norm(new - layout.positions, axis=1).max() < 0.3 + 1e-9
    assert pdist(new).min() > 0.6 - 1e-9
    assert np.linalg.norm(new[:, None] + new, axis=2).min(axis=1).max() < 1e-8


def test_a_seed_gives_one_layout_and_each_step_is_better():
    steps = list(ns.placements(example(), seed=3, **QUICK))
    again = ns.place(example(), seed=3, **QUICK)
    assert np.array_equal(again.layout.positions, steps[-1].layout.positions)
    levels = [step.sidelobe_db for step in steps]
    assert levels[0] == again.before.sidelobe_db
    assert all(later < earlier for earlier, later in itertools.pairwise(levels))


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({}, ns.LeastSquares(ns.Taylor(25))),
        ({}, ns.MinSectorPower()),
        ({}, ns.PhaseOnly()),
        ({"bandwidth": 0.1, "look": 0.2}, ns.MinVariance()),
        ({"focus": 200.0, "dead": [2]}, ns.MinVariance()),
        ({"coupling": ns.DipoleCoupling()}, ns.MinVariance()),
        ({"mask": ns.Mask(corners=[(7, -10), (60, -20)])}, ns.MinVariance()),
    ],
)
def test_other_designs_are_improved(options, method):
    layout = ns.random_line(16, 12, min_spacing=0.4)
    design = ns.Design(layout, tolerance=ns.Tolerance(0.02), nulls=[0.6], **options)
    found = ns.place(design, ns.Freedom(min_spacing=0.4), method=method, effort=0.2)
    assert found.sidelobe_db < found.before.sidelobe_db - 1
    assert found.margin_db is not None or found.sector_db < found.before.sector_db + 0.1


@settings(max_examples=10, deadline=None)
@given(st.integers(0, 1000), st.booleans())
def test_the_surrogates_gradient_is_that_of_its_cost(seed, is_planar):
    layout = ns.random_disc(14, 4, seed=seed) if is_planar else ns.random_line(14, 9, seed=seed)
    tolerance = ns.Tolerance(0.05, delta_y=0.05)
    design = ns.Design(layout, tolerance=tolerance, look=0.1, nulls=[0.6, -0.5])
    goal = Goal(design, ns.MinVariance(), None, None, 0.3, None)
    surrogate = Surrogate(goal, [design.look], np.full(1 + is_planar, layout.aperture), 4)
    surrogate.hold(layout.positions, surrogate.is_live)
    rays = np.random.default_rng(seed).normal(size=(2, 14, 3)) * (1, is_planar, 0)

    def cost(step):
        surrogate.move(layout.positions + 0.1 * rays[0] + step * rays[1])
        return surrogate.cost(surrogate.is_live, 4)

    slope = (cost(5e-4).value - cost(-5e-4).value) / 1e-3
    assert np.vdot(cost(0).by_position, rays[1]) == pytest.approx(slope, rel=0.01, abs=0.01)


@given(st.integers(0, 1000), st.floats(0, 1))
def test_any_line_can_be_repaired_up_to_the_tightest_spacing(seed, spacing):
    feasible = feasible_set(
        ns.Design(ns.random_line(11, 10, seed=seed)), ns.Freedom(min_spacing=spacing)
    )
    x = np.sort(feasible.repaired(feasible.home)[:, 0])
    assert np.diff(x).min() > spacing - 1e-8
    assert (x[0], x[-1]) == pytest.approx((-5, 5))


LINE = ns.periodic_line(8)


@pytest.mark.parametrize(
    ("design", "freedom", "words"),
    [
        (ns.Design(LINE), {"min_spacing": 0.6}, "at most 6 would"),
        (ns.Design(ns.grid(16)), {"min_spacing": 1.5}, "at most 4 would"),
        (ns.Design(LINE), {"keep": 6, "min_spacing": 0.6}, "where 4 would"),
        (ns.Design(LINE), {"keep": 8}, "At most 7"),
        (ns.Design(LINE), {"keep": 5, "symmetric": True}, "even number"),
        (ns.Design(LINE), {"keep": 3, "fixed": [2, 3]}, "4 sites must stay"),
        (ns.Design(LINE), {"keep": 4, "max_move": 1}, "moves nothing"),
        (ns.Design(LINE), {"fixed": [8]}, "number 9"),
        (ns.Design(LINE), {"fixed": range(1, 7)}, "No element is free"),
        (ns.Design(ns.random_line(8, 9)), {"keep": 4, "symmetric": True}, "no site opposite"),
        (ns.Design(LINE, calibration=ns.Calibration(np.ones(8))), {}, "A calibration belongs"),
        (ns.Design(LINE, coupling=ns.SMatrixCoupling(np.zeros((8, 8)))), {}, "An S-matrix"),
        (ns.Design(ns.periodic_line(2000)), {}, "1,024"),
        (ns.Design(ns.random_disc(20, 900)), {}, "smaller aperture"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_reason(design, freedom, words):
    with pytest.raises(ns.NullsectorError, match=words):
        ns.place(design, ns.Freedom(**freedom))
