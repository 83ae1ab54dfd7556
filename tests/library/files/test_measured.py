"""Tables of a calibration and of states coming in, and codes going out."""

import csv
import io

import numpy as np
import pytest

import nullsector as ns
from nullsector.files import export_codes, read_calibration, read_layout, read_states

LINE = ns.periodic_line(3)
NAMED = ns.Layout(LINE.positions, names=["A", "B", "C"])
# Gains of 0, 6 and −6 dB, and phases of 0°, 90° and −45°.
RESPONSE = 10 ** (np.array([0, 6, -6]) / 20) * np.exp(1j * np.radians([0, 90, -45]))
ROWS = "0,0\n6,90\n-6,-45\n"
# At this frequency a wavelength is 100 mm.
FREQUENCY = 2.99792458e9


def read(text, layout=LINE, **options):
    return read_calibration(text.encode(), layout, **options)


@pytest.mark.parametrize(
    ("header", "holds", "is_inverse"),
    [
        ("gain (dB),phase (deg)", "response", False),
        ("gain (dB),phase (deg)", "correction", True),
        ("gain,phase", "response", False),
        ("measured_gain_db,measured_phase_deg", None, False),
        ("Gain error [dB],Phase error [°]", None, False),
        ("S21 (dB),S21 (deg)", None, False),
        ("response_db,response_phase_deg", "response", False),
        ("gainCorrection (dB),phaseCorrection (deg)", None, True),
        ("correction_gain_db,correction_phase_deg", None, True),
        ("gain offset (dB),phase offset (deg)", "correction", True),
    ],
)
def test_the_header_or_the_user_tells_a_response_from_a_correction(header, holds, is_inverse):
    found = read(f"{header}\n{ROWS}", holds=holds).response
    assert found == pytest.approx(1 / RESPONSE if is_inverse else RESPONSE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("phase (rad)\n0\n1.5707963268\n0\n", [1, 1j, 1]),
        ("element,gain (dB),phase (deg)\n1,0,\n2,20,\n3,-20,\n", [1, 10, 0.1]),
        ("gain (linear)\n1\n2\n0.5\n", [1, 2, 0.5]),
        ("power gain (linear)\n1\n4\n0.25\n", [1, 2, 0.5]),
        ("insertion loss (dB)\n30\n10\n50\n", [1, 10, 0.1]),
        ("real,imag\n1,0\n0,2\n0.5,0\n", [1, 2j, 0.5]),
        ("amplitude;phase (deg)\n1;0\n2;90\n0,5;0\n", [1, 2j, 0.5]),
    ],
)
def test_a_response_in_any_form(text, expected):
    assert read(text, holds="response").response == pytest.approx(expected)


@pytest.mark.parametrize(
    ("title", "labels", "layout"),
    [
        ("name", "CAB", NAMED),
        ("element", "cab", NAMED),
        ("element", "312", NAMED),
        ("element", "312", LINE),
        ("index", "201", LINE),
        ("channel", ["CH3", "CH1", "CH2"], LINE),
    ],
)
def test_rows_are_matched_by_name_or_by_number(title, labels, layout):
    rows = zip(labels, ["-6,-45", "0,0", "6,90"], strict=True)
    text = "\n".join([f"{title},gain (dB),phase (deg)", *map(",".join, rows)])
    assert read(text, layout, holds="response").response == pytest.approx(RESPONSE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x (mm)\n-49\n2\n50\n", [[0.01, 0, 0], [0.02, 0, 0], [0, 0, 0]]),
        ("x (mm)\n1\n50\n99\n", [[0.01, 0, 0], [0, 0, 0], [-0.01, 0, 0]]),
        ("z (mm)\n1\n2\n3\n", [[0, 0, 0.01], [0, 0, 0.02], [0, 0, 0.03]]),
        ("dx_mm,dz_mm\n1,0\n0,2\n0,0\n", [[0.01, 0, 0], [0, 0, 0.02], [0, 0, 0]]),
        ("Δy (cm)\n1\n0\n0\n", [[0, 0.1, 0], [0, 0, 0], [0, 0, 0]]),
        ("x error (wavelengths)\n0.1\n0\n0\n", [[0.1, 0, 0], [0, 0, 0], [0, 0, 0]]),
    ],
)
def test_a_survey_gives_positions_or_offsets_along_any_axes(text, expected):
    found = read(text, frequency=FREQUENCY)
    assert found.response is None
    assert found.offsets == pytest.approx(np.array(expected))


def test_a_survey_is_in_the_frame_of_the_layouts_file():
    imported = read_layout(b"x (m),y (m)\n5,0\n5,0.05\n5,0.1\n")
    layout = imported.to_layout(frequency=FREQUENCY)
    survey = "x (mm),y (mm)\n5000,1\n5000,50\n5002,100\n"
    offsets = read(survey, layout, frequency=FREQUENCY, imported=imported).offsets
    in_file = imported.frame.to_file((layout.positions + offsets) / 10)
    assert in_file == pytest.approx(np.array([[5, 0.001, 0], [5, 0.05, 0], [5.002, 0.1, 0]]))


BAND = "freq (GHz),phase (deg)\n11,0\n11,30\n11,60\n9,0\n9,10\n9,20\n"


@pytest.mark.parametrize(
    "text", [BAND, "frequency,phase (deg)\n9 GHz,0\n11GHz,0\n9e9,10\n11e9,30\n9e9,20\n11e9,60\n"]
)
def test_a_column_of_frequencies_serves_a_band(text):
    text = text.replace("e9", "000 MHz")
    found = read(text, holds="response", frequency="10GHz")
    assert found.ratios == pytest.approx([0.9, 1.1])
    at_centre = ns.array_pattern(ns.Design(LINE, calibration=found), [0, 0, 1], u=0)
    assert np.angle(at_centre, deg=True) == pytest.approx(40)


def test_a_correction_of_zero_is_a_dead_channel():
    found = read("correction (linear) amplitude\n1\n0\n1\n")
    with pytest.raises(ns.InputError, match="dead channel at element 2"):
        ns.Design(LINE, calibration=found)


@pytest.mark.parametrize("reading", [",", "dead,dead", "Dead,", "-inf,NaN", "#N/A,#N/A", "-,-"])
@pytest.mark.parametrize("holds", ["response", "correction"])
def test_a_channel_with_no_reading_is_dead(reading, holds):
    found = read(f"channel,gain (dB),phase (deg)\n3,0,180\n1,0,0\n2,{reading}\n", holds=holds)
    assert found.response == pytest.approx([1, 0, -1])
    with pytest.raises(ns.InputError, match="dead channel at element 2"):
        ns.Design(LINE, calibration=found)


def test_nan_in_the_first_row_is_no_part_of_the_header():
    found = read("channel,S21 (dB),S21 (deg)\nCH1,NaN,NaN\nCH2,0,0\nCH3,0,0\n")
    assert found.response.tolist() == [0, 1, 1]


def test_a_dead_channel_has_no_reading_at_any_frequency():
    text = "frequency (GHz),element,S21 (dB)\n9,1,0\n9,2,\n9,3,0\n11,1,0\n11,2,{}\n11,3,0\n"
    assert read(text.format(""), frequency="10GHz").response.tolist() == [[1, 0, 1]] * 2
    with pytest.raises(ns.InputError, match=r"Line 3.* is empty"):
        read(text.format("0"), frequency="10GHz")


MEASURED = "measured phase (deg)"


@pytest.mark.parametrize(
    ("text", "options", "words", "arguments"),
    [
        (f"gain (dB),phase (deg)\n{ROWS}", {}, "doubles every error", ("holds",)),
        (f"{MEASURED}\n1\n2\n3\n", {"holds": "correction"}, "header says", ("holds",)),
        (f"{MEASURED}\n1\n2\n3\n", {"holds": "weights"}, "not “weights”", ("holds",)),
        (f"{MEASURED}\n1\n2\n", {}, "rows for 2 elements, and the array has 3", ()),
        (f"name,{MEASURED}\nA,1\nC,2\n", {}, "Nothing is given for element B", ()),
        (f"element,{MEASURED}\n1,1\n2,2\n3,3\n4,4\n", {}, "rows for 4 elements", ()),
        (f"name,{MEASURED}\nA,1\nB,2\nQ,3\n", {}, "no element “Q”", ()),
        (f"name,{MEASURED}\nP,1\nQ,2\nR,3\n", {}, "no element “P”", ()),
        (f"element,{MEASURED}\n1,1\n2,2\n9,3\n", {}, "no element “9”", ()),
        (f"name,{MEASURED}\nA,1\nB,2\nA,3\n", {}, "element “A”, on line 2 and line 4", ()),
        (f"name,{MEASURED}\nA,1\na,2\nB,3\n", {}, "the same element", ()),
        (f"name,{MEASURED}\nA,1\nC,2\n", {}, "For a dead channel, keep its row", ()),
        (f"name,gain (dB),{MEASURED}\nA,0,1\nB,0,nan\nC,0,3\n", {}, "Line 3", ()),
        (f"name,gain (dB),{MEASURED}\nA,0,2\nB,,\nC,,3\n", {}, "Line 4", ()),
        (f"element,{MEASURED}\n1,nan\n2,nan\n3,nan\n", {}, "Line 2", ()),
        (f"{MEASURED},tilt\n1,5\n2,6\n3,8\n", {}, "what to do with column 2", ("columns",)),
        ("measured gain\n1\n2\n3\n", {}, "linear or in dB", ("magnitude_units",)),
        ("gain error (%)\n1\n2\n3\n", {}, "only in dB", ("magnitude_units",)),
        ("dx\n1\n2\n3\n", {}, "no unit", ("units",)),
        ("dx (mm)\n1\n2\n3\n", {}, "needs a frequency", ("frequency",)),
        ("x (mm),dx (mm)\n1,0\n2,0\n3,0\n", {}, "both positions and offsets", ("columns",)),
        ("element\n1\n2\n3\n", {}, "No column holds a gain", ("columns",)),
        (ROWS, {}, "no header", ("columns",)),
        (BAND, {"holds": "response"}, "give the design's frequency", ("frequency",)),
        (BAND, {"holds": "response", "frequency": "12GHz"}, "not cover 12 GHz", ("frequency",)),
        (BAND[:-5], {"holds": "response"}, "no row for element “3” at 9 GHz", ()),
        (BAND.replace(" (GHz)", ""), {}, "have no unit", ("frequency_units",)),
    ],
)
def test_a_faulty_calibration_is_refused_by_its_cause(text, options, words, arguments):
    with pytest.raises(ns.InputError, match=f"^unit.csv: .*{words}") as caught:
        read(text, NAMED, name="unit.csv", **options)
    assert caught.value.arguments == arguments


@pytest.mark.parametrize(
    "codes", ["0 1 2 3", "0x0 0x1 0x2 0x3", "00 01 10 11", "0b0 0b1 0b10 0b11", "0.0 1.0 2.0 3.0"]
)
def test_states_for_all_channels(codes):
    rows = zip(codes.split(), ["0,0", "-6,90", "0,180", "0,270"], strict=True)
    text = "\n".join(["code,gain (dB),phase (deg)", *map(",".join, rows)])
    states = read_states(text.encode(), LINE)
    assert states.codes.tolist() == [0, 1, 2, 3]
    assert states.values == pytest.approx([1, 10**-0.3 * 1j, -1, -1j])


EACH = "element,state,attenuation (dB)\nC,7,0\nC,5,20\nA,5,40\nA,7,0\nB,7,0\nB,5,60\n"


def test_states_for_each_channel():
    states = read_states(EACH.encode(), NAMED)
    assert states.codes.tolist() == [7, 5]
    assert states.values == pytest.approx(np.array([[1, 1, 1], [0.01, 0.001, 0.1]]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("code,phase (deg)\n0,0\n1,90\n1,180\n", "repeats code 1, on line 3 and line 4"),
        ("code,phase (deg)\n0,0\n1.5,90\n", "Line 3.*“1.5” is not a whole number"),
        ("code,phase (deg)\n0,0\n", "at least two states"),
        ("phase (deg)\n0\n90\n", "No column holds the codes"),
        ("code\n0\n1\n", "No column holds a gain or a phase"),
        ("code,phase error (deg)\n0,1.5\n1,2.5\n", "what to do with column 2"),
        ("code,freq,phase (deg)\n0,1e9,0\n0,2e9,9\n", "several frequencies"),
        (EACH + "B,5,1\n", "repeats code 5 of element “B”"),
        (EACH[:-7], "no row for code 5 of element “B”"),
        (EACH.replace("B,", "Q,"), "no element “Q”"),
        (EACH[:-13], "rows for 2 elements"),
    ],
)
def test_faulty_states_are_refused_by_their_cause(text, words):
    with pytest.raises(ns.InputError, match=words):
        read_states(text.encode(), NAMED)


def codes_of(layout, weights, quantiser):
    solution = ns.synthesize(ns.Design(layout), ns.Given(weights), quantiser=quantiser)
    return list(csv.reader(io.StringIO(export_codes(layout, solution).decode())))


def test_codes_mark_a_channel_that_is_off_and_keep_names_as_text():
    layout = ns.Layout(LINE.positions, names=["=A", "B", "C"])
    assert codes_of(layout, [1j, 0, -0.1], ns.Quantiser(2, 5, 1.0)) == [
        ["element", "phase_code", "gain_code", "on", "name"],
        ["1", "1", "0", "1", "'=A"],
        ["2", "0", "31", "0", "B"],
        ["3", "2", "20", "1", "C"],
    ]


def test_equal_amplitudes_need_no_attenuator():
    assert codes_of(LINE, [1, 1j, -1j], ns.Quantiser(2))[3] == ["3", "3", "0"]


@pytest.mark.parametrize(
    ("quantiser", "words"),
    [(None, "phases are not rounded"), (ns.Quantiser(4), "amplitudes differ and are not rounded")],
)
def test_weights_that_are_not_rounded_have_no_codes(quantiser, words):
    with pytest.raises(ns.InputError, match=words):
        codes_of(LINE, [1, 2, 1], quantiser)
