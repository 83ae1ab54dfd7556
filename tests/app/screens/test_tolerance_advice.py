"""The Tolerance screen's advice has been tried, says where it holds, and is given once."""

import re

import pytest

from tests.app.displays import shown

LINE = "view.tab=tolerance&samples=200&geometry=periodic&elements=16&sector=20deg:26deg"
ALONE = f"{LINE}&tolerance.fewest=false"
NOT_ENOUGH = "changing this alone is not enough"


def rows(display, title):
    (table,) = (table for table in display.details if table.title.startswith(title))
    return {row.cells[0]: row.cells[1:] for row in table.rows}


def test_the_bits_are_said_to_hold_for_one_beam_unless_a_scan_was_tried():
    link = f"{ALONE}&delta=0.005&tolerance.level=-25"
    budget = rows(shown(link).display, "Workshop")
    assert "for this beam only" in budget["Phase-shifter bits"][-1]
    assert "Scan" in budget[""][0]
    scanned = rows(shown(link, {"scan.over": "look=-5deg:5deg:5deg"}).display, "Workshop")
    assert scanned["Phase-shifter bits"][1].startswith("at least")
    assert "beam" not in str(scanned)


@pytest.mark.parametrize(
    ("errors", "row", "remedy", "is_enough"),
    [
        ("phase_error=8", "Phase errors", "lower the phase errors", True),
        ("phase_error=8&gain_error=1", "Phase errors", "lower the phase errors", False),
        ("phase_bits=3", "Phase-shifter bits", "use more bits", True),
        ("phase_bits=2&gain_error=0.7", "Phase-shifter bits", "use more bits", False),
    ],
)
def test_a_remedy_is_advised_only_if_the_budget_finds_it_enough(errors, row, remedy, is_enough):
    display = shown(f"{ALONE}&delta=0.001&tolerance.level=-32&{errors}").display
    assert (NOT_ENOUGH not in rows(display, "Workshop")[row]) == is_enough
    lead = "To meet it, ask for less or" if is_enough else "It is not enough to"
    assert f"{lead} {remedy}" in display.warnings[0]
    assert "elements" not in display.warnings[0]


def test_all_the_errors_and_more_elements_are_advised_where_they_were_found_to_pass():
    screen = shown(f"{LINE}&delta=0.001&tolerance.level=-25&phase_error=8&gain_error=1.1")
    assert rows(screen.display, "Workshop")["All errors together"][1].startswith("at most")
    count = screen.display.figures[3].offer.changes["elements"]
    assert screen.display.warnings[0].endswith(f"all the errors together. Or use {count} elements.")


def test_a_refusal_of_every_correction_is_given_once():
    display = shown(f"{ALONE}&elements=8&delta=0.01&phase_bits=4&rounding=search").display
    choices = rows(display, "Measure each build")
    assert list(choices) == ["Fixed (in use)", "Any correction"]
    assert "round to the nearest state" in choices["Any correction"][0]


def test_the_ways_to_meet_it_give_delta_in_the_unit_that_was_typed():
    link = f"{ALONE}&frequency=10GHz&delta=0.5mm&tolerance.level=-25&tolerance.worst_case=true"
    ways = rows(shown(link).display, "Ways to meet")
    for name in ("Tolerance", "Worst case"):
        mm, wavelengths = re.search(r"([\d.]+) mm \(([\d.]+) λ\)", ways[name][0]).groups()
        assert float(mm) == pytest.approx(29.9792458 * float(wavelengths), rel=1e-3)
