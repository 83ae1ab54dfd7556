"""Workbooks, NumPy and MATLAB files, and XML."""

import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat
from scipy.sparse import eye_array

from nullsector.exceptions import InputError, LimitError, NullsectorError
from nullsector.files import read_layout

POINTS = np.array([[0, 0.5, 0], [1.5, -2, 0], [4, 3, 0], [-1, 1.25, 0]])
ROWS = [["x (cm)", "y (cm)"], *POINTS[:, :2].tolist()]
XML = "<MicArray>\n{}</MicArray>".format(
    "".join(f'<pos Name="P {x}" x="\t{x}" y="{y}" z="{z}"/>\n' for x, y, z in POINTS)
)


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    return saved(book.save)


def repacked(data, member, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        assert old in source.read(member)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                part = source.read(name)
                target.writestr(name, part.replace(old, new) if name == member else part)
    return stream.getvalue()


BOOK = workbook(Array=ROWS)
PAGE = "xl/worksheets/sheet2.xml"
NAMES = np.array(list("abcd"), dtype=object)
FILES = {
    "xlsx": BOOK,
    "xlsx among sheets": workbook(Costs=[["total", 5]], Array=[["Roof"], [], *ROWS]),
    "xlsx off the corner": workbook(Array=[[], *([None, *row] for row in ROWS[1:])]),
    "xlsx with too small a range": repacked(BOOK, PAGE, b"A1:B5", b"A1:B2"),
    "npy": saved(np.save, POINTS),
    "npy 3 by N": saved(np.save, POINTS.T),
    "npy records": saved(np.save, np.rec.fromarrays(POINTS.T, names="x,y,z")),
    "npz": saved(np.savez_compressed, pos=POINTS, other=np.eye(5)),
    "npz vectors": saved(np.savez, y=POINTS[:, 1], x=POINTS[:, 0]),
    "mat": saved(savemat, {"p": POINTS.T, "fc": 1e9}),
    "mat compressed": saved(savemat, {"p": POINTS, "names": NAMES}, do_compression=True),
    "mat struct": saved(savemat, {"array": {"pos": POINTS.T, "names": NAMES, "w": [1j] * 4}}),
    "mat with sparse": saved(savemat, {"p": POINTS, "coupling": eye_array(4, format="csc")}),
    "mat v4": saved(savemat, {"p": POINTS}, format="4"),
    "xml": XML.encode(),
    "xml in UTF-16": ('<?xml version="1.0" encoding="utf-8"?>' + XML).encode("utf-16"),
    "xml with children": "<a>{}</a>".format(
        "".join(f"<mic><X>{x}</X><Y>{y}</Y></mic>" for x, y, _ in POINTS)
    ).encode(),
}


@pytest.mark.parametrize("form", FILES)
def test_formats_give_the_same_layout(form):
    np.testing.assert_array_equal(read_layout(FILES[form]).coordinates, POINTS)


def test_choosing_a_sheet_or_a_variable():
    book = workbook(Old=ROWS[:3], New=ROWS)
    assert "numbers in “New” too" in read_layout(book).notes[0]
    assert len(read_layout(book, sheet="new")) == 4
    with pytest.raises(InputError, match="choose from “Sheet”, “Old”, “New”"):
        read_layout(book, sheet="Newer")
    both = saved(savemat, {"tx": POINTS[:3], "rx": POINTS})
    with pytest.raises(InputError, match=r"“tx” \(3×3\), “rx” \(4×3\)"):
        read_layout(both)
    with pytest.raises(InputError, match="each row or in each column"):
        read_layout(both, sheet="tx")
    np.testing.assert_array_equal(
        read_layout(both, sheet="tx", transpose=False).coordinates, POINTS[:3]
    )


def test_matlab_weights_are_conjugated():
    imported = read_layout(FILES["mat struct"])
    assert (imported.weights.tolist(), imported.names) == ([-1j] * 4, tuple("abcd"))
    assert "conjugated" in imported.notes[-1]


def test_the_matrices_of_meshgrid_give_an_element_for_each_entry():
    x, y = np.meshgrid([0, 0.5, 1], [0, 0.7])
    grid = {"X": x, "Y": y, "W": np.array([[1, 2, 3], [4, 5, 6]])}
    from_numpy = read_layout(saved(np.savez, **grid))
    assert from_numpy.coordinates[:, 0].tolist() == [0, 0.5, 1, 0, 0.5, 1]
    assert from_numpy.coordinates[:, 1].tolist() == [0, 0, 0, 0.7, 0.7, 0.7]
    assert from_numpy.weights.tolist() == [1, 2, 3, 4, 5, 6]
    from_matlab = read_layout(saved(savemat, grid))
    assert from_matlab.coordinates[:, 0].tolist() == [0, 0, 0.5, 0.5, 1, 1]
    assert from_matlab.coordinates[:, 1].tolist() == [0, 0.7, 0, 0.7, 0, 0.7]
    assert from_matlab.weights.tolist() == [1, 4, 2, 5, 3, 6]


def test_one_coordinate_can_be_chosen_from_two_that_differ_in_size():
    assert len(read_layout(UNEQUAL, sheet="x")) == 4


def test_a_unit_may_be_saved_as_bytes():
    assert read_layout(saved(np.savez, pos=POINTS, units=b"mm")).units == "mm"


OCTAVE_TEXT = "# name: {}\n# type: matrix\n# rows: 3\n# columns: 1\n 0\n 0.5\n 1.5\n\n\n"


def test_octaves_text_of_one_variable_is_a_table():
    assert read_layout(OCTAVE_TEXT.format("x").encode()).coordinates[:, 0].tolist() == [0, 0.5, 1.5]


UNEQUAL = saved(np.savez, x=POINTS[:, 0], y=POINTS[:3, 1])
REFUSED = {
    r"“x” \(4\) and “y” \(3\) differ in size": UNEQUAL,
    "choose one of “x” .* “rx.x”": saved(
        savemat, {"tx": {"x": POINTS[:, 0]}, "rx": {"x": POINTS[:, 1]}}
    ),
    "several arrays, one after another": FILES["npy"] * 2,
    "variables in Octave's own": (OCTAVE_TEXT.format("x") + OCTAVE_TEXT.format("y")).encode(),
    "Octave's own format": b"# name: x\n# type: double_range\n# base, limit, increment\n0 2 0.5\n",
    "Octave's own format: save": b"Octave-1-L\x00\x03\x00\x00\x00pos",
    "Row 6.*no stored value": workbook(Array=[*ROWS, ["=A2+1", "=B2+1"]]),
    "workbook declares XML entities": repacked(
        BOOK, PAGE, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
    ),
    "XML declares entities": ('<!DOCTYPE a [<!ENTITY b "1">]>' + XML).encode(),
    "Line 3, column 3 “y” is empty": XML.replace('y="-2.0"', "").encode(),
    "Line 3: <poss>": XML.replace('<pos Name="P 1.5', '<poss Name="P 1.5').encode(),
    "Line 6 is not valid XML": XML[:-3].encode(),
    "pickled Python objects": saved(np.savez, pos=np.array([{}], dtype=object)),
    "Python pickle": pickle.dumps([1.0]),
    "Entry 2, column 1": saved(np.save, np.array([0, np.nan])),
    "not a usable number": saved(np.save, POINTS + 1j),
    "no numeric array": saved(np.save, np.zeros((2, 2, 2))),
    "NumPy file is damaged": FILES["npy"].replace(b"(4, 3), }" + b" " * 10, b"(40000000000, 3), }"),
    "-v7": b"MATLAB 7.3 MAT-file".ljust(600),
    "save as .xlsx": b"\xd0\xcf\x11\xe0".ljust(600),
    "neither text nor": b"\x89PNG\r\n\x1a\n\x00\x01\x02",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message):
    with pytest.raises(InputError, match=message):
        read_layout(REFUSED[message])


def test_the_size_limit_holds_once_unpacked():
    half = np.zeros(700_000)
    for data in (
        saved(np.savez_compressed, a=half, b=half),
        saved(savemat, {"a": half, "b": half}, do_compression=True),
        repacked(BOOK, PAGE, b"<sheetData>", b"<sheetData>" + b" " * 10_000_000),
    ):
        assert len(data) < 100_000
        with pytest.raises(LimitError, match="unpacked"):
            read_layout(data)


@pytest.mark.parametrize("form", ["xlsx", "npy", "npz", "mat struct", "mat compressed", "mat v4"])
def test_damage_gives_a_refusal_and_nothing_worse(form):
    data = FILES[form]
    random = np.random.default_rng(0)
    refused = 0
    for at in random.integers(1, len(data), 40):
        for damaged in (data[:at], data[:at] + bytes([random.integers(256)]) + data[at + 1 :]):
            try:
                read_layout(damaged)
            except NullsectorError:
                refused += 1
    assert refused >= 35
