"""What limits a level, against closed forms and against the level without the named cause."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns

LINE = ns.periodic_line(16)


def diagnosed(design, method=None, **options):
    solution = ns.synthesize(design, method or ns.MinVariance(), quantiser=options.get("quantiser"))
    return ns.diagnose(design, solution, **options)


@settings(max_examples=20, deadline=None)
@given(st.floats(0.5, 20), st.integers(8, 40))
def test_phase_errors_fill_a_natural_null_to_ruzes_level(phase_deg, count):
    errors = ns.Tolerance(phase_deg=phase_deg)
    found = diagnosed(ns.Design(ns.periodic_line(count), nulls=[4 / count], tolerance=errors))
    ruze_db = 10 * math.log10(math.expm1(math.radians(phase_deg) ** 2) / count)
    assert found.causes == ("phase",)
    assert [found.sector_db, found.floor_db] == pytest.approx([ruze_db] * 2, abs=1e-6)
    assert found.lowest_possible_db <= found.sector_db


def test_each_target_has_the_level_that_it_has_alone():
    errors = ns.Tolerance(0.01)
    design = ns.Design(LINE, sectors=[(0.3, 0.34), (0.6, 0.7)], nulls=[-0.5], tolerance=errors)
    solution = ns.synthesize(design)
    alone = [replace(design, sectors=[each], nulls=[]) for each in design.sectors]
    alone.append(replace(design, sectors=[]))
    levels = [ns.sector_power_db(each, solution.weights) for each in alone]
    assert ns.diagnose(design, solution).target_levels_db == pytest.approx(levels)


def test_a_cause_that_takes_another_solve_is_found_only_if_that_is_allowed():
    design = ns.Design(LINE, sectors=[(0.1, 0.3)], tolerance=ns.Tolerance(0.001))
    capped = ns.MinSectorPower(max_gain_loss_db=0.3)
    assert diagnosed(design, capped, solve_again=False).causes is None
    found = diagnosed(design, capped)
    free = ns.synthesize(design, ns.MinSectorPower()).weights
    assert found.causes == ("cap",)
    assert found.without_db == pytest.approx(ns.sector_power_db(design, free))


def test_rounding_is_named_where_the_quantiser_is_given():
    found = diagnosed(ns.Design(LINE, look=0.07, nulls=[0.45]), quantiser=ns.Quantiser(3))
    assert found.causes == ("phase_rounding",)


def test_a_level_with_no_errors_comes_with_the_level_on_good_hardware():
    variance = math.radians(1) ** 2 + (0.1 * math.log(10) / 20) ** 2
    found = diagnosed(ns.Design(LINE, nulls=[0.5]))
    assert found.on_hardware_db == pytest.approx(10 * math.log10(variance / 16), abs=0.01)
    real = ns.Design(LINE, nulls=[0.5], tolerance=ns.Tolerance(0.005))
    assert diagnosed(real).on_hardware_db is None


def test_a_design_with_nothing_to_suppress_has_no_level():
    found = diagnosed(ns.Design(LINE))
    assert (found.sector_db, found.causes, found.gain_loss_db) == (None, (), 0)
