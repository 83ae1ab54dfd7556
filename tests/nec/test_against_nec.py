"""The command line's predictions for real dipoles, judged by nec2c on displaced builds."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import nullsector as ns
from nullsector.engine.plain.signal_way import SignalWay
from tests.library.sampled_peaks import sector_peaks_db
from tests.nec import example_set, judge
from tests.nec.cases import (
    CASES,
    LATER_CASES,
    found,
    places_and_files,
    run,
    said,
    small_errors,
    weights,
)

pytestmark = pytest.mark.skipif(
    shutil.which("nec2c") is None, reason="nec2c is not installed: apt-get install nec2c"
)
RANDOM_LINE, SMALL_GRID = CASES[6:8]
FROZEN = "moving these dipoles changes their coupling, which is frozen by default"
OUT_OF_REACH = "no weights gain 10 dB on this grid: its position errors set the depth"


def every_case(cases=CASES, misses=(), reason=""):
    known = pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)
    return pytest.mark.parametrize(
        "case",
        [
            pytest.param(case, id=f"{n + 1}: {case.title}", marks=[known] * (case in misses))
            for n, case in enumerate(cases)
        ],
    )


@pytest.mark.parametrize(
    ("case", "published"),
    list(zip(CASES, [-33.5, -40.4, -39.1, -41.0, -21.7, -27.2, -25.3], strict=False)),
)
def test_the_judge_agrees_with_an_earlier_study_of_these_arrays(case, published):
    assert found(case, "ideal") == pytest.approx(published, abs=1.0)


@every_case(misses=[RANDOM_LINE, SMALL_GRID], reason=FROZEN)
def test_embedded_patterns_predict_within_4_db(case):
    assert said(case, "embedded") == pytest.approx(found(case, "embedded"), abs=4)


@every_case()
def test_the_caution_gives_the_level_of_those_weights_within_2_db(case):
    warned = run(case, "embedded")["metrics"]["sector_power_with_drift_db"]
    assert warned == pytest.approx(found(case, "embedded"), abs=2)


@every_case()
def test_with_the_drift_of_coupling_they_predict_within_2_db(case):
    assert said(case, "embedded drift") == pytest.approx(found(case, "embedded drift"), abs=2)


@every_case(LATER_CASES)
def test_the_drift_holds_on_arrays_that_its_constant_was_not_chosen_on(case):
    level = small_errors(case).level_db(weights(case, "embedded drift"))
    assert said(case, "embedded drift") == pytest.approx(level, abs=4)
    assert level < small_errors(case).least_db() + 1.5


@every_case(misses=[SMALL_GRID], reason=OUT_OF_REACH)
def test_a_null_that_was_10_db_off_gets_10_db_deeper(case):
    gain_db = found(case, "ideal") - max(found(case, "embedded"), found(case, "embedded drift"))
    # Where the ideal model is near, knowing of the coupling may cost no more than NEC's scatter.
    assert gain_db >= (10 if found(case, "ideal") - said(case, "ideal") > 10 else -1.5)


def test_no_weights_gain_10_db_on_the_small_grid_and_ours_are_near_the_best():
    nec = small_errors(SMALL_GRID)
    ideal, ours = (nec.level_db(weights(SMALL_GRID, name)) for name in ("ideal", "embedded drift"))
    assert ours == pytest.approx(found(SMALL_GRID, "embedded drift"), abs=1)
    assert ideal - 10 < nec.least_db() <= ours < nec.least_db() + 0.5


@pytest.mark.parametrize("case", [RANDOM_LINE, SMALL_GRID], ids=["line", "grid"])
def test_sampled_builds_peak_where_necs_do_with_the_same_displacements(case):
    places, embedded, *_ = places_and_files(case)
    layout = ns.Layout(places)
    ours = weights(case, "embedded")
    design = ns.Design(
        layout,
        tolerance=ns.Tolerance(case.delta, delta_y=case.deltas[1]),
        nulls=case.directions,
        element=ns.files.read_patterns(embedded).to_element(layout),
        coupling_drift=True,
    )
    directions = [(0, 0), *case.directions]
    expected = []
    for moves in SignalWay(design).draw(10, seed=0).displacements:
        fields = judge.fields_toward(embedded.parent, places + moves, [ours], directions)[0]
        power = (abs(fields) ** 2).sum(axis=1)
        expected.append(ns.db(power[1:].max() / power[0]))
    assert abs(sector_peaks_db(design, ours, samples=10) - expected).max() < 2
    frozen = sector_peaks_db(replace(design, coupling_drift=False), ours, samples=10)
    assert abs(frozen - expected).max() > 5


@every_case()
def test_every_model_predicts_uncompensated_weights_within_1_5_db(case):
    ignoring = weights(case, "ideal")
    for model in ("embedded", "matrix", "dipoles"):
        name = f"{model} uncompensated"
        assert abs(np.vdot(weights(case, name), ignoring)) == pytest.approx(len(ignoring))
        assert said(case, name) == pytest.approx(found(case, name), abs=1.5), model


@every_case()
def test_the_matrix_predicts_within_6_db_and_the_formulas_within_9(case):
    assert said(case, "matrix") == pytest.approx(found(case, "matrix"), abs=6)
    assert said(case, "dipoles") == pytest.approx(found(case, "dipoles"), abs=9)


@pytest.mark.parametrize("offset", [(0.25, 0), (0.5, 0), (1, 0), (0, 0.75), (0.5, 0.5), (0.3, 0.8)])
def test_the_formulas_give_necs_mutual_coupling(offset, tmp_path):
    """Side by side, collinear and in echelon. NEC's wires are 4% shorter, and have a thickness."""
    places = np.array([(0, 0, 0), (*offset, 0)], dtype=float)
    ours = ns.DipoleCoupling().scattering(ns.Layout(places))[0, 1]
    ratio = ours / judge.scattering(tmp_path, places)[0, 1]
    assert abs(ns.db(abs(ratio) ** 2)) < 0.5
    # The formulas' current has one phase along the wire, and a real wire's lags behind its feed.
    assert 10 < np.degrees(np.angle(ratio)) < 20


def test_the_example_set_is_what_its_script_makes(tmp_path):
    example_set.make(tmp_path)
    made, kept = (
        ns.files.read_patterns(folder / "patterns.zip") for folder in (tmp_path, example_set.FOLDER)
    )
    assert np.allclose(made.e_phi, kept.e_phi, atol=1e-3)
    assert made.names == kept.names
