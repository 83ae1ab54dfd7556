from dataclasses import replace

import pytest

import nullsector as ns
from nullsector.metrics import sector_power_db
from nullsector.studies.dipole_check import level_on_dipoles_db


@pytest.mark.parametrize(
    ("layout", "within_db"),
    [
        (ns.periodic_line(16), 1e-9),
        (ns.periodic_line(200), 0.01),
        (ns.periodic_line(700), 1),
        (ns.grid(729, 0.6), 1.5),
    ],
    ids=["small", "all pairs", "long line", "large grid"],
)
def test_the_level_is_near_that_of_the_whole_coupling_matrix(layout, within_db):
    design = ns.Design(layout, nulls=[0.41], tolerance=ns.Tolerance(0.0002))
    weights = ns.synthesize(design).weights
    whole = sector_power_db(replace(design, coupling=ns.DipoleCoupling()), weights)
    assert whole > sector_power_db(design, weights) + 10
    assert level_on_dipoles_db(design, weights) == pytest.approx(whole, abs=within_db)


@pytest.mark.parametrize("hardware", [{}, {"gain_db": 0.3, "phase_deg": 2, "failure": 0.01}])
@pytest.mark.parametrize(
    "more",
    [
        {"sectors": [ns.Disc(0.1, 0.7, 0.1)], "look": (0.2, -0.3)},
        {"sectors": [ns.ElevationBand(0, 10)]},
        {"nulls": [(0.3, 0.5)], "dead": [2]},
        {"nulls": [(0.3, 0.5)], "focus": 3000},
        {"nulls": [(0.3, 0.5)], "element": ns.CosineElement(2)},
    ],
    ids=["disc", "horizon", "dead", "focus", "element"],
)
@pytest.mark.parametrize("spacing", [0.6, 90.37])
def test_a_small_plane_has_the_level_of_polarised_coupled_dipoles(spacing, more, hardware):
    design = ns.Design(ns.grid(9, spacing), tolerance=ns.Tolerance(0.01, **hardware), **more)
    weights = ns.synthesize(design, ns.MinSectorPower()).weights
    whole = sector_power_db(replace(design, coupling=ns.DipoleCoupling()), weights)
    assert level_on_dipoles_db(design, weights) == pytest.approx(whole, abs=1e-6)


def test_overlapping_dipoles_and_a_coupled_design_are_refused():
    with pytest.raises(ns.InfeasibleError, match="overlap"):
        level_on_dipoles_db(ns.Design(ns.grid(144, 0.3), nulls=[0.5]), [1] * 144)
    coupled = ns.Design(ns.periodic_line(4), nulls=[0.5], coupling=ns.DipoleCoupling())
    with pytest.raises(ns.InputError, match="own coupling"):
        level_on_dipoles_db(coupled, [1] * 4)


@pytest.mark.parametrize("hardware", [{}, {"phase_deg": 1}])
@pytest.mark.parametrize("theta", [70, 130])
@pytest.mark.parametrize("rows", [1, 2])
def test_dipoles_on_a_cylinder_radiate_inward_too(rows, theta, hardware):
    design = ns.Design(
        ns.cylinder(12 * rows, 0.6, columns=12),
        nulls=[ns.Direction.from_degrees(theta, 10)],
        tolerance=ns.Tolerance(0.001, **hardware),
    )
    weights = ns.synthesize(design).weights
    whole = sector_power_db(replace(design, coupling=ns.DipoleCoupling()), weights)
    assert level_on_dipoles_db(design, weights) == pytest.approx(whole, abs=1e-6)
