"""What the Import dialog makes of a calibration and of tables of states."""

import numpy as np
import pytest

from nullsector_app.analysis.model import make_design, make_quantiser

ROWS = "-21.2,0,10\n-7,3,-20\n7.1,-1,30\n21,0.5,0\n"
BOARD = {"board.csv": f"x (mm),gain (dB),phase (deg)\n{ROWS}".encode()}
LINE = {"geometry": "periodic", "elements": 4, "spacing": "14mm", "frequency": "10GHz"}
SHIFTER = b"code,gain (dB),phase (deg)\n0,0,0\n1,-1,92\n2,0,178\n3,0.5,-90\n"
ATTENUATOR = b"code,attenuation (dB),phase (deg)\n0,0,0\n1,4,3\n2,8,7\n"


@pytest.mark.parametrize("header", ["x (mm),gain (dB),phase (deg)", "gain (dB),phase (deg)"])
def test_gains_and_phases_may_be_weights_or_a_calibration(look, header):
    rows = ROWS if "x" in header else "0,10\n3,-20\n-1,30\n0.5,0\n"
    files = {"board.csv": f"{header}\n{rows}".encode()}
    found, shown = look(files, LINE)
    assert (shown["wanted"], shown["ready"]) == (["purpose"], False)

    choices = {"purpose": "calibration"}
    measured, shown = look(files, LINE, kind=found.kind, choices=choices)
    assert (measured.kind, shown["wanted"]) == ("calibration", ["holds"])
    measured, shown = look(files, LINE, kind="calibration", choices=choices | {"holds": "response"})
    assert shown["ready"]
    response = make_design(measured.plan.after).calibration.response
    assert np.angle(response, deg=True) == pytest.approx([10, -20, 30, 0])

    weights, shown = look(files, LINE, kind="calibration", choices={"purpose": "weights"})
    assert (weights.kind, shown["ready"]) == (found.kind, True)
    assert weights.plan.after.calibration is None


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("calibration", f"x (mm),measured gain (dB),measured phase (deg)\n{ROWS}".encode()),
        ("calibration", b"element,dx (mm)\n1,0.1\n2,0\n3,-0.2\n4,0\n"),
        ("phase_states", SHIFTER),
        ("gain_states", ATTENUATOR),
        ("layout", f"x (mm),magnitude (dB),phase (deg)\n{ROWS}".encode()),
        ("pattern", b"theta (deg),measured gain (dB)\n-90,-20\n0,0\n90,-20\n"),
    ],
)
def test_a_header_that_tells_needs_no_question(look, kind, data):
    found, shown = look({"table.csv": data}, LINE)
    assert (found.kind, shown["ready"]) == (kind, True)


def test_a_calibration_of_another_array_offers_its_own_positions(look):
    choices = {"holds": "response", "frequency": "10GHz"}
    _, shown = look(BOARD, likely="calibration", choices=choices)
    assert "rows for 4 elements, and the array has 20" in shown["question"]
    found, shown = look(BOARD, kind="calibration", choices=choices | shown["suggestion"]["choices"])
    assert shown["ready"]
    surveyed = make_design(found.plan.after).surveyed.positions[:, 0]
    assert 29.9792458 * surveyed == pytest.approx([-21.2, -7, 7.1, 21])


def test_a_survey_far_from_the_present_array_asks_for_another(look):
    design = {"elements": 4, "frequency": "10GHz"}
    _, shown = look(BOARD, design, kind="calibration", choices={"holds": "response"})
    assert shown["wanted"] == ["array"]
    assert "from where it is drawn" in shown["question"]


def test_a_dead_channel_is_listed_among_the_changes(look):
    files = {"unit.csv": b"measured gain (dB)\n0\n-60\n1\n0\n"}
    found, shown = look(files, choices={"array": "line"})
    assert found.plan.after.dead == "2"
    assert "shows no signal" in str(shown["changes"])


@pytest.mark.parametrize("reading", ["-60,170", ",", "dead,dead"])
def test_a_dead_channel_is_no_part_of_the_spread(look, reading):
    text = f"Channel,S21 (dB),S21 (deg)\n1,0,10\n2,{reading}\n3,1,-20\n4,-0.5,0\n"
    found, shown = look({"unit.csv": text.encode()}, LINE)
    facts = dict(shown["facts"])
    assert found.plan.after.dead == "2"
    assert (facts["Gains differ by"], facts["Phases differ by"]) == ("1.5 dB", "30°")


def test_states_take_the_place_of_the_bits(look):
    found, shown = look({"shifter.csv": SHIFTER}, {"phase_bits": 6})
    quantiser = make_quantiser(found.plan.after)
    assert (quantiser.phase_bits, quantiser.phase_states.codes.tolist()) == (None, [0, 1, 2, 3])
    assert ["Phase-shifter bits", "6", "not used", ""] in shown["changes"][0]["rows"]


def test_another_layout_gives_up_a_calibration_that_no_longer_fits(look):
    measured, _ = look(BOARD, LINE, kind="calibration", choices={"holds": "response"})
    positions = "x (mm)\n" + "\n".join(str(15 * n) for n in range(8))
    found, shown = look({"line.csv": positions.encode()}, measured.plan.after.changes())
    assert found.plan.after.calibration is None
    assert "rows for 4 elements" in str(shown["changes"])
