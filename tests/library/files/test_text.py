"""Text as people save and type it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.exceptions import InputError, LimitError, NullsectorError
from nullsector.files import read_layout
from nullsector.files.reading import read_table
from nullsector.files.weights import read_weights

POINTS = [[-1250.5, 0.25, 0], [10.125, 900.5, 0], [7, -40, 0]]
BARE = "-1250.5,0.25\n10.125,900.5\n7,-40\n"
CLEAN = "x,y\n" + BARE
NAMED = "name,x (µm),y (µm)\nAé,-1250.5,0.25\nB 2,10.125,900.5\nC,7,-40\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(text, **options):
    return read_layout(text.encode(), **options)


def with_prefixes(header, prefixes, mark=","):
    rows = [prefix + "," + row for prefix, row in zip(prefixes, BARE.split(), strict=True)]
    return header + "\n".join(rows).replace(",", mark)


SAME = {
    "bare": BARE,
    "semicolons and decimal commas": GERMAN,
    "bare decimal commas": GERMAN[4:],
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "bare spaces and decimal commas": GERMAN[4:].replace(";", "  "),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\u00a0250"),
    "thousands commas": CLEAN.replace("-1250.5", '"-1,250.5"'),
    "mixed tabs and spaces": "x y\n-1250.5\t 0.25\n 10.125 900.5\n7\t\t-40\n",
    "double tabs": BARE.replace(",", "\t\t"),
    "double tabs under single": "x\ty\n" + BARE.replace(",", "\t\t"),
    "no-break spaces": CLEAN.replace(",", "\u00a0 "),
    "unicode minus": CLEAN.replace("-", "−"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "titles": "Roof array, 2nd build\nElements,3\n\n" + CLEAN,
    "title without a header": "Roof array\n" + BARE,
    "count line": "3\n" + BARE.replace(",", " "),
    "comments": "% by hand\n" + CLEAN.replace("900.5", "900.5  # moved") + "// end\n",
    "empty rows": CLEAN.replace("\n", "\n,\n \n"),
    "separator hint": "sep=;\n" + GERMAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "markdown": "| x | y |\n|---|---|\n"
    + "".join(f"| {r} |\n" for r in BARE.split()).replace(",", " | "),
    "row ends": BARE.replace(",", " ").replace("\n", ";\n"),
    "index from 0": with_prefixes("", "012"),
    "index from 1": with_prefixes("", "123", " "),
    "index headed n": with_prefixes("n,x,y\n", "123"),
    "index headed #": with_prefixes("#,x,y\n", "123"),
    "pandas": with_prefixes(",x,y\n", "012"),
    "pandas with no names": with_prefixes(",0,1\n", "012"),
    "R": with_prefixes('"x" "y"\n', ['"1"', '"2"', '"3"'], " "),
    "names": with_prefixes("", ["A", "B", "C"], " "),
    "names with spaces": with_prefixes("", ["Mic 1", "Mic 2", "Mic 3"], "\t"),
    "names that are roles": with_prefixes("", ["E", "N", "X"]),
    "names in a comment": "# Format: north east\n0.25 -1250.5\n900.5 10.125\n-40 7\n",
    "wordy headers": "Y Position,Pos_X\n0.25,-1250.5\n900.5,10.125\n-40,7\n",
    "a remark on one row": "x,y,remark\n" + BARE.replace("-40", "-40,loose"),
    "sideways": "x,-1250.5,10.125,7\ny,0.25,900.5,-40\n",
    "fortran": BARE.replace("0.25", "2.5D-01"),
}


@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_same_layout(form):
    assert read(SAME[form]).coordinates.tolist() == POINTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    imported = read_layout(NAMED.encode(encoding))
    assert (imported.names, imported.units) == (("Aé", "B 2", "C"), "um")
    assert imported.coordinates.tolist() == POINTS


def test_a_guessed_code_page_is_told_and_can_be_set():
    data = "name,x\nСеверная антенна,0.5\nЮжная антенна,1.5\n".encode("cp1251")
    assert "set the encoding" in read_layout(data).notes[0]
    assert read_layout(data, encoding="cp1251").names[1] == "Южная антенна"


@pytest.mark.parametrize(
    "text",
    [
        "0\n0.5\n1.75\n4",
        "0, 0.5, 1.75, 4",
        "[0 0.5 1.75 4]",
        "x\n0\n0,5\n1,75\n4",
        "0\n0,5\n1,75\n4",
        "x in mm\n0\n0.5\n1.75\n4",
        "0 mm\n0.5 mm\n1.75 mm\n4 mm",
        "1 0\n2 0.5\n3 1.75\n4 4",
        "n,distance\n1,0\n2,0.5\n3,1.75\n4,4",
        "A 0\nB 0,5\nC 1,75\nD 4",
    ],
)
def test_one_coordinate(text):
    assert read(text).coordinates[:, 0].tolist() == [0, 0.5, 1.75, 4]


def test_a_count_is_x_when_nothing_else_tells_the_elements_apart():
    assert read("0 0 0\n1 0 0\n2 0 0").extent == 2
    assert read("0,0\n1,0\n2,0").extent == 2


def test_elevation_is_a_height():
    assert read("East,North,Elevation\n0,0,1\n5,1,2\n1,7,1").coordinates[1].tolist() == [5, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("900.5", "9OO.5"), "Line 3, column 2 “y”: “9OO.5”"),
        (CLEAN.replace("900.5", ""), "Line 3, column 2 “y” is empty"),
        (CLEAN.replace(",900.5", ""), "Line 3 has 1 cell where 2"),
        (CLEAN.replace("900.5", "900,5"), "Line 3 has 3 cells where 2"),
        (CLEAN.replace("10.125", "#N/A"), "Line 3, column 1"),
        (CLEAN.replace("10.125", "1e999"), "Line 3, column 1"),
        (CLEAN.replace("10.125", '"10.125'), "Line 3 opens a quote"),
        (CLEAN + CLEAN, "Line 5, column 1"),
        (BARE + CLEAN, "Line 4, column 1"),
        (BARE.replace("0.25", "O.25"), "Line 1, column 2"),
        (BARE.replace(",0.25", ""), "Line 1 has 1 cell"),
        (BARE.replace(",", ",,"), "Column 2 is empty"),
        ("O.5\n1.5\n2.5", "Line 1, column 1"),
        (NAMED + "Total,-1233.375,860.75", "Line 5 is marked “Total”"),
        (GERMAN.replace("900,5", "900.5"), "Line 3.*one decimal mark"),
        (GERMAN.replace("-40", "1.250"), "Line 4.*thousands"),
        ("x\ty\n1,250\t3\n2,500\t4", "Line 2.*thousands"),
        ("x\ty\tz\n1\t\t3\n2\t5\t4", "Line 2, column 2 “y” is empty"),
        ("0,5\n1,25\n2,75", "Line 1.*two numbers, or one"),
        ("1 0.3\n2 -0.2\n3 0.1", "Column 1 may be x or"),
        ("1 0.3 5.5\n2 -0.2 1.5\n3 0.1 2.5\n5 0.7 0.5", "Column 1 may be x or"),
        ("A 0 7 1.5 2.5 0.1\nB 1 7 3.5 0.5 0.2", "Column 3 holds whole numbers"),
        ("0 0.5 1 2.5\n1 0 0.5 7", "2 elements or 4"),
        ("x y z\n0 0 0 1\n1 0 0 1", "Line 2 has 4 cells where 3"),
        ("[1 2; 3 4]", "Line 1, column 1"),
        ("left,right\n" + BARE, "not clear which"),
        ("x,X\n" + BARE, "Both column 1"),
        ("x (yd)\n1.5\n2", "unit “yd”"),
        ("x\n1mm\n2cm", "Line 3.*another unit"),
        ("x,mag,phase\n0,1,0.5\n1,1,1.5", "degrees or radians"),
        ("x,mag\n0,-3\n1,0", "linear or in dB"),
        ("x,imag\n0,1\n1,0", "no real part"),
        ("x,y\n", "No rows of numbers"),
        ("\n", "empty"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^roof.csv: .*{message}"):
        read(text, name="roof.csv")


def test_options_settle_doubts():
    pairs = "0,5\n1,25\n2,75"
    block = "0 0.5 1 2.5\n1 0 0.5 7"
    assert read(pairs, decimal="comma").coordinates[:, 0].tolist() == [0.5, 1.25, 2.75]
    both = read(pairs, delimiter="comma", columns="1,2", frame="as-is")
    assert both.coordinates[2].tolist() == [2, 75, 0]
    assert read(block, transpose=True).coordinates[3].tolist() == [2.5, 7, 0]
    assert len(read(block, transpose=False)) == 2
    unnamed = "left,right\n" + BARE
    assert read_table(unnamed.encode()).preview(1) == (("-1250.5", "0.25"),)
    imported = read(unnamed, columns={"x": "LEFT", "y": 2})
    assert imported.coordinates.tolist() == POINTS
    assert [(c.header, c.role) for c in imported.columns] == [("left", "x"), ("right", "y")]
    assert read(NAMED, columns={"name": None}).names is None


@pytest.mark.parametrize(
    "options",
    [
        *({"columns": c} for c in ("x=3", "x=0", "q=1", "x=1,y=1", "x=1,x=2", "1,2,1,2", 7)),
        {"sheet": "a"},
        {"encoding": "rot13"},
        {"delimiter": "ab"},
        {"decimal": "x"},
        {"frame": "up"},
        {"units": "yd"},
        {"phase_units": "deg"},
    ],
)
def test_options_that_do_not_fit_are_refused(options):
    with pytest.raises(InputError):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    "header",
    [
        "x (mm),y (mm)",
        "x_mm,y_mm",
        "X [MM],Y",
        "x/mm,y/mm",
        "Xmm,Ymm",
        "x,y\nmm,mm",
        "# Units are millimetres.\nx,y",
        "Positions in mm\nx,y",
        "# x (mm), y (mm)",
    ],
)
def test_stated_units_are_used_and_never_overruled(header):
    text = f"{header}\n{BARE}"
    layout = read(text).to_layout(frequency="343Hz", speed=343)
    np.testing.assert_allclose(layout.positions * 1000, POINTS)
    with pytest.raises(InputError, match=r"mm.*but m was asked for"):
        read(text, units="m")
    with pytest.raises(InputError, match="mm, but m was asked for"):
        read(text).to_layout(frequency=1e9, units="metres")


@pytest.mark.parametrize("remark", ["", "# 30 m from the hut", "# cable lengths in feet"])
def test_units_are_never_guessed(remark):
    imported = read(f"{remark}\n{CLEAN}")
    with pytest.raises(InputError, match="does not state its units"):
        imported.to_layout(frequency=1e9)
    with pytest.raises(InputError, match="needs a frequency"):
        imported.to_layout(units="m")


def test_columns_in_different_units():
    imported = read("x (m),y (cm)\n1,50\n2,-300\n0,0")
    assert (imported.units, imported.coordinates[1].tolist()) == ("m", [2, -3, 0])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,re,im\n0,1,0\n1,0,-0.1", {}),
        ("x,Amplitude,Phase [°]\n0,1,0\n1,0.1,-90", {}),
        ("x,mag_dB,phase_rad\n0,0,0\n1,-20,-1.57079633", {}),
        ("x,weight\n0,1\n1,0 - 0.1i", {}),
        ("0 0 0\n1 -20 -90", {"columns": "x=1,magnitude=2,phase=3", "magnitude_units": "db"}),
    ],
)
def test_weights(text, options):
    np.testing.assert_allclose(read(text, **options).weights, [1, -0.1j], atol=1e-8)


def test_what_was_left_out_is_told():
    notes = " ".join(read("Roof\nx,y,cost\n0,1,5\n#4,4,5\n2,0,5\n0,1,5\n3,3,5").notes)
    for told in ("Line 1, above", "commented out on line 4", "“cost”", "repeated on line 6"):
        assert told in notes
    assert "Nothing was found on line 3." in read("x\n0.5\n\n1.5").notes


def test_limits(tmp_path):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(10_000_001)
    with pytest.raises(LimitError, match=r"big\.csv: 10,000,001 bytes"):
        read_layout(path)
    with pytest.raises(LimitError, match="20,001 elements"):
        read("0.5\n" * 20_001)
    with pytest.raises(LimitError, match="Line 1 has more than"):
        read("0.5 " * 50_001)
    with pytest.raises(InputError, match="Cannot open"):
        read_layout(tmp_path / "absent.csv")


@given(
    st.lists(st.tuples(*[st.floats(-1e6, 1e6)] * 3), min_size=1, max_size=6),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
)
def test_any_numbers_read_back_exactly(points, marks):
    rows = [marks[0].join(f"{v:.17e}".replace(".", marks[1]) for v in point) for point in points]
    imported = read("\n".join([marks[0].join("xyz"), *rows]), frame="as-is")
    assert imported.coordinates.tolist() == list(map(list, points))


@given(st.text('xy01.,;\t \n"#-e(m)', max_size=40))
def test_any_text_is_read_or_refused(text):
    try:
        imported = read(text)
    except NullsectorError:
        return
    assert np.isfinite(imported.coordinates).all()


@pytest.mark.parametrize("place", [3, 250, 400])
@pytest.mark.parametrize("added", ["Z 31.0 7.0  0.1", "Z\t31.0 7.0\t0.1"])
def test_a_row_with_spaces_may_stand_anywhere_among_rows_with_tabs(added, place):
    rows = [f"A{n}\t{n % 20}.0\t{n // 20}.0\t0.{n % 3}" for n in range(400)]
    rows.insert(place, added)
    imported = read_layout("\n".join(rows).encode(), frame="as-is")
    assert imported.names[place] == "Z"
    assert imported.coordinates[place].tolist() == [31, 7, 0.1]


@pytest.mark.parametrize(
    "text",
    ["name,radius,angle\n,mm,-\nA,2,0\nB,3,90", "name,radius (mm),angle\n-,mm,deg\nA,2,0\nB,3,90"],
)
def test_a_row_of_units_is_read_under_any_header(text):
    imported = read_layout(text.encode(), frame="as-is")
    assert (imported.units, imported.coordinates.tolist()) == ("mm", [[2, 0, 0], [0, 3, 0]])


def test_a_row_of_units_is_read_in_a_table_with_no_coordinates():
    weights = read_weights(b"name,magnitude,phase\n-,dB,deg\nA,0,0\nB,-20,180")
    assert np.allclose(weights.values, [1, -0.1])
