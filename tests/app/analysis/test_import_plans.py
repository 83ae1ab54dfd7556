"""An import's preview tries the design that would result, and lists what it replaces."""

import itertools
from pathlib import Path

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.screens.remedies import suggested_settings
from nullsector_app.settings.design_file import write_design
from nullsector_app.settings.study import Study

ASSETS = Path(__file__).parents[3] / "assets"
X = np.arange(8) / 2
WEIGHTS = np.hamming(8) * np.exp(-2j * np.pi * X * 0.3)
_PARTS = [f"{w.real},{w.imag}" for w in WEIGHTS]
WEIGHTS_ALONE = {"w.csv": "\n".join(["real,imag", *_PARTS]).encode()}
_ROWS = [f"{x},{parts}" for x, parts in zip(X, _PARTS, strict=True)]
MINE = {"mine.csv": "\n".join(["x (wavelengths),real,imag", *_ROWS]).encode()}
BARE = {"bare.csv": b"x (wavelengths)\n0\n0.6\n1.1\n1.9\n2.4\n"}


def asset(*paths):
    return {Path(path).name: (ASSETS / path).read_bytes() for path in paths}


STATION = asset("layouts/field_station.txt")
PATTERNS = asset("dipoles/patterns.zip")
NETWORK = asset("dipoles/array.s8p")


def solved(settings):
    study = Study(design=settings.changed(samples=10))
    return next(analyse_design(study, lambda _: None, with_map=False))


def rows(shown):
    """Every row of the dialog's lists, by the name of its setting."""
    return {row[0]: row[1:] for each in shown["changes"] for row in each["rows"]}


def example(name):
    return EXAMPLES[name].study().design.changes()


def test_a_layout_of_another_size_gives_up_the_patterns_and_says_so(look):
    design = look(PATTERNS)[0].plan.after.changes()
    found, shown = look(STATION, design, choices={"frequency": "150MHz"})
    before, after, reason = rows(shown)["Element pattern"]
    assert before.startswith("patterns.zip")
    assert after == "isotropic"
    assert "8 patterns" in reason
    assert solved(found.plan.after).design.element is None


def test_a_layout_with_no_weights_ends_the_method_given(look):
    design = look(MINE)[0].as_they_are.after.changes() | {"dead": "zeros"}
    found, shown = look(BARE, design)
    assert rows(shown)["Imported weights"][:2] == ["those of mine.csv", "none"]
    assert "no weights" in rows(shown)["Method"][2]
    assert len(solved(found.plan.after).solution.weights) == 5


def test_an_s_matrix_takes_the_place_of_embedded_patterns_and_keeps_their_layout(look):
    before = look(PATTERNS)[0].plan.after
    found, shown = look(NETWORK, before.changes())
    assert "counted twice" in rows(shown)["Element pattern"][2]
    assert found.plan.after.layout == before.layout
    assert solved(found.plan.after).design.coupling is not None


def test_patterns_announce_that_they_replace_a_layout_and_can_leave_it(look):
    design = look(MINE)[0].as_they_are.after.changes()
    listed = rows(look(PATTERNS, design)[1])
    assert [text.partition(":")[0] for text in listed["Array"][:2]] == ["mine.csv", "patterns.zip"]
    assert listed["Imported weights"][1] == "none"
    found, shown = look(PATTERNS, design, choices={"array": "present"})
    assert not rows(shown).keys() & {"Array", "Imported weights", "Method"}
    assert found.plan.after.layout.weights == pytest.approx(WEIGHTS)


def test_a_stated_frequency_wins_over_an_old_one_and_not_over_a_typed_one(look):
    files = {"a.csv": b"# design frequency: 300MHz\nx (m)\n0\n0.5\n1\n15\n"}
    found, shown = look(files, {"frequency": "10GHz"})
    assert found.layout.extent == pytest.approx(15 * 300e6 / 299_792_458)
    assert rows(shown)["Frequency"][:2] == ["10GHz", "300MHz"]
    found, shown = look(files, {"frequency": "10GHz"}, choices={"frequency": "600MHz"})
    assert found.layout.extent == pytest.approx(15 * 600e6 / 299_792_458)
    assert "made for 300MHz" in str(shown["warnings"])
    assert "the present 200MHz" in str(look(STATION, {"frequency": "200MHz"})[1]["warnings"])


def test_weights_as_they_are_lose_nothing_to_an_example(look):
    found, shown = look(MINE, example("radar") | {"delta": "0.2mm"})
    result = solved(found.as_they_are.after)
    ratios = result.solution.weights / WEIGHTS
    assert ratios == pytest.approx(np.full(8, ratios[0]))
    assert result.design.look.u == pytest.approx(0.3, abs=1e-3)
    assert result.design.mask is None
    assert {"Look direction", "Sidelobe mask, dB", "Phase-shifter bits"} <= rows(shown).keys()
    assert "Kept from the example: " in shown["changes"][-1]["remark"]


def test_a_mask_of_the_users_own_still_judges_their_weights(look):
    assert look(MINE, example("radar") | {"mask": -15})[0].as_they_are.after.mask == -15


def test_the_dialog_asks_for_delta_until_it_is_the_users(look):
    assert "δ is the example's" in str(look(MINE)[1]["warnings"])
    assert "δ" not in str(look(MINE, {"delta": 0.01})[1]["warnings"])
    found, shown = look(MINE, choices={"delta": "0.02"})
    assert (found.plan.after.delta, found.as_they_are.after.delta) == (0.02, 0.02)
    assert "δ" not in str(shown["warnings"])
    assert look(MINE, choices={"delta": "-1"})[1]["wanted"] == ["delta"]
    assert look(MINE, choices={"delta": "1mm"})[1]["wanted"] == ["frequency"]


def test_one_far_field_and_an_s_matrix_are_imported_together(look):
    files = asset("dipoles/alone.ffd", "dipoles/array.s8p")
    choices = look(files)[1]["suggestion"]["choices"]
    found, shown = look(files, choices=choices)
    design = solved(found.plan.after).design
    assert design.element is not None
    assert design.coupling is not None
    assert "Not used" not in str(shown["notes"])
    assert "Left out: array.s8p" in str(look(PATTERNS | NETWORK)[1]["warnings"])


def test_weights_alone_apply_to_the_present_array(look):
    line = {"geometry": "periodic", "elements": 8, "spacing": "5cm", "frequency": "3GHz"}
    settings = look(WEIGHTS_ALONE, line)[0].as_they_are.after
    assert settings.layout.weights == pytest.approx(WEIGHTS)
    assert np.diff(settings.layout.coordinates[:, 0]) == pytest.approx(0.05)
    shown = look(WEIGHTS_ALONE)[1]
    assert "8 weights, and the array has 20" in shown["question"]
    assert look(WEIGHTS_ALONE, choices=shown["suggestion"]["choices"])[1]["ready"]


def test_only_the_settings_that_break_the_design_give_way(look):
    wide = {"sector": "0.3:0.9", "null_spacing": 0.02, "gain_error": 0.5, "panel_size": "4"}
    found, shown = look(BARE, wide)
    assert rows(shown).keys() == {"Array", "Null spacing"}
    assert found.plan.after.sector == ("0.3:0.9",)


def test_the_numbers_of_dead_elements_do_not_pass_to_an_array_of_another_size(look):
    found, shown = look(BARE, {"dead": "2"})
    assert found.plan.after.dead is None
    assert rows(shown)["Dead elements"][:2] == ["2", "none"]


def test_a_design_file_lists_what_it_replaces_and_warns_if_it_cannot_be_solved(look):
    study = Study()
    study.update({"sector": "-0.1:0.1"})
    shown = look({"d.json": write_design(study)}, {"mask": -20})[1]
    assert shown["ready"]
    assert "cannot be solved" in shown["warnings"][0]
    assert rows(shown).keys() == {"Sidelobe mask, dB"}


@pytest.mark.parametrize("start", EXAMPLES)
def test_whatever_is_called_ready_can_be_solved(look, start):
    """Each file is imported over the example, and over the file before it."""
    steps = [(PATTERNS, {}), (NETWORK, {"array": "line"}), (MINE, {}), (BARE, {})]
    design = example(start)
    for (files, choices), is_chained in itertools.product(steps, (False, True)):
        found, shown = look(files, design if is_chained else example(start), choices=choices)
        assert shown["ready"], (files.keys(), found.error)
        for plan in filter(None, (found.plan, found.as_they_are)):
            assert np.isfinite(solved(plan.after).solution.weights).all()
        if is_chained:
            design = (found.as_they_are or found.plan).after.changes()


@pytest.mark.parametrize("files", [PATTERNS, NETWORK], ids=["patterns", "network"])
@pytest.mark.parametrize("geometry", ["given", "periodic"])
def test_the_button_under_a_wrong_count_of_ports_works(look, files, geometry):
    design = look(files, choices={"array": "line"})[0].plan.after
    layout = look(BARE)[0].given
    broken = design.changed(geometry=geometry, layout=layout, elements=5, sector="0.5:0.52")
    with pytest.raises(InputError) as refusal:
        solved(broken)
    [offer] = suggested_settings(refusal.value)
    solved(broken.changed(**offer.changes))
