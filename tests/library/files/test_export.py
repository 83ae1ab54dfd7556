"""Each export is read here by a few lines that follow its tool's convention."""

import csv
import io
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat
from scipy.spatial.transform import Rotation

from nullsector.exceptions import InputError
from nullsector.files import export_weights, read_layout, write_weights
from nullsector.files._formats.spreadsheet import curves_csv
from nullsector.files.disk import write_atomic
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.synthesis import synthesize

C = 299_792_458
FREQUENCY = 2.4e9
THETA = np.arange(-900, 901) / 10
WAVES = np.array([np.sin(np.radians(THETA)), 0 * THETA, np.cos(np.radians(THETA))])
NAMES = ("=1+1", "@a", "-2", 'a,"b";c', "# 5", "007", "'=", "Süd 北", "Total")


def array_factor(wavelengths, weights):
    return weights @ np.exp(2j * np.pi * wavelengths @ WAVES)


def from_csv(data):
    table = np.genfromtxt(io.BytesIO(data), delimiter=",", names=True)
    weights = table["magnitude"] * np.exp(1j * np.radians(table["phase_deg"]))
    np.testing.assert_allclose(weights, table["real"] + 1j * table["imag"])
    metres = np.column_stack([table[f"{axis}_m"] for axis in "xyz"])
    return array_factor(metres * FREQUENCY / C, weights)


def from_npz(data):
    with np.load(io.BytesIO(data)) as arrays:
        return array_factor(arrays["positions"], arrays["weights"])


def from_mat(data):
    variables = loadmat(io.BytesIO(data))
    steervec = np.exp(2j * np.pi * variables["positions"].T @ WAVES)
    return (variables["weights"].conj().T @ steervec)[0]


def from_hfss(data):
    count, *rows = [line.split() for line in data.decode().splitlines() if line[0] != "!"]
    assert count == [str(len(rows))]
    assert all(cell.endswith("mm") for row in rows for cell in row[:3])
    table = np.array([[float(cell.removesuffix("mm")) for cell in row] for row in rows])
    return array_factor(table[:, :3] / 1e3 * FREQUENCY / C, table[:, 3] * np.exp(1j * table[:, 4]))


def from_cst(data):
    assert b"\n# unit: meters\n# design frequency: 2400000000 Hz\n# Element\tX\tY\tZ\tMag" in data
    table = np.loadtxt(io.BytesIO(data), delimiter="\t")
    weights = table[:, 4] * np.exp(1j * np.radians(table[:, 5]))
    return array_factor(table[:, 1:4] * FREQUENCY / C, weights)


READERS = {"csv": from_csv, "npz": from_npz, "mat": from_mat, "hfss": from_hfss, "cst": from_cst}


@pytest.mark.parametrize("format", READERS)
def test_the_beam_is_at_20_degrees_and_the_null_at_minus_35(format):
    n = np.arange(32)
    layout = Layout(np.column_stack([0.5 * n + 0.1 * np.sin(n * n), 0 * n, 0.1 * np.cos(n)]))
    look, null = np.sin(np.radians([20, -35]))
    weights = synthesize(Design(layout, look=look, nulls=[null])).weights
    field = abs(READERS[format](export_weights(layout, weights, format, frequency=FREQUENCY)))
    assert THETA[field.argmax()] == 20
    assert field[THETA == -35] < 1e-12 * field.max()


def test_edit_sources_has_powers_under_the_ports_names():
    layout = Layout([0, 0.5, 1], names=["A[1,1]patch_1:1", "feed 2:1", "=cmd"])
    text = export_weights(layout, [0.5, -2j, 0], "hfss-sources").decode()
    assert list(csv.reader(text.splitlines())) == [
        ["Source", "Magnitude", "Phase"],
        ["A[1,1]patch_1:1", "0.25W", "0deg"],
        ["feed 2:1", "4W", "-90deg"],
        ["'=cmd", "0W", "0deg"],
    ]
    assert b"\nb:1,1W" in export_weights(layout, [1] * 3, "hfss-sources", ports=["a", "b:1", "c"])
    for ports in ("ab", "aab"):
        with pytest.raises(InputError) as caught:
            export_weights(layout, [1] * 3, "hfss-sources", ports=ports)
        assert caught.value.arguments == ("ports",)


@pytest.mark.parametrize(
    ("format", "ports", "magnitudes"),
    [
        ("hfss-sources", ["A[1,1]Patch_T1", "A[1,2]Patch_T1"], ["0.5V", "2V"]),
        ("hfss-sources", ["pin_T12", "renamed"], ["0.5V", "2V"]),
        ("hfss-sources", ["pin_T1:1", "pin_T2:1"], ["0.25W", "4W"]),
        ("hfss-sources", ["T1", "west_T2b"], ["0.25W", "4W"]),
        ("hfss-watts", ["pin_T1", "pin_T2"], ["0.25W", "4W"]),
        ("hfss-volts", ["left", "right"], ["0.5V", "2V"]),
    ],
)
def test_terminals_take_volts_and_modal_ports_watts(format, ports, magnitudes):
    text = export_weights(Layout([0, 0.5]), [0.5, -2j], format, ports=ports).decode()
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["Source"] for row in rows] == ports
    assert [row["Magnitude"] for row in rows] == magnitudes
    assert [row["Phase"] for row in rows] == ["0deg", "-90deg"]
    assert {row.get("Terminated") for row in rows} == {"0" if "2V" in magnitudes else None}


def test_names_of_both_kinds_of_port_are_asked_about():
    with pytest.raises(InputError, match="export hfss-watts or hfss-volts"):
        export_weights(Layout([0, 0.5]), [1, 1], "hfss-sources", ports=["a:1", "b_T1"])


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize(
    ("units", "metres"), [("mm", 1e-3), ("m", 1), ("wavelengths", C / FREQUENCY)]
)
def test_an_export_in_the_files_frame_fits_the_files_model(format, units, metres):
    flat = np.random.default_rng(0).uniform(-3, 3, (12, 3)) * [1, 1, 0]
    points = (
        (Rotation.from_euler("xz", [50, 20], degrees=True).apply(flat) + 7) * C / FREQUENCY / metres
    )
    rows = "".join(f"{x!r},{y!r},{z!r}\n" for x, y, z in points.tolist())
    imported = read_layout(f"x,y,z\n{rows}".encode(), units=units)
    layout = imported.to_layout(frequency=FREQUENCY)
    weights = synthesize(Design(layout, look=0.3, nulls=[0.6])).weights
    ours, theirs = (
        export_weights(layout, weights, format, frequency=FREQUENCY, imported=imported, frame=frame)
        for frame in ("design", "file")
    )
    assert ("design" in frame_of(ours, format), "design" in frame_of(theirs, format)) == (
        True,
        False,
    )
    back = read_layout(theirs, frame="as-is")
    placed = back.to_layout(frequency=FREQUENCY).positions
    np.testing.assert_allclose(placed, points * metres * FREQUENCY / C, atol=1e-9)
    assert back.units == units or format == "cst" or units == "wavelengths"
    null = np.array([0.6, 0, 0.8]) @ imported.frame.rotation
    assert abs(np.exp(2j * np.pi * placed @ null) @ back.weights) < 1e-8
    # Imported again, either export faces broadside as the design did.
    for data in (ours, theirs):
        again = read_layout(data).to_layout(frequency=FREQUENCY)
        np.testing.assert_allclose(again.positions, layout.positions, atol=1e-9)


def frame_of(data, format):
    if format == "csv":
        return next(csv.DictReader(data.decode().splitlines()))["frame"]
    if format in ("npz", "mat"):
        return str((np.load if format == "npz" else loadmat)(io.BytesIO(data))["frame"])
    return next(line for line in data.decode().splitlines() if line[2:].startswith("frame:"))


@pytest.mark.parametrize(
    "options",
    [{"frame": "mine"}, {"imported": None}, {"frequency": "2GHz"}],
)
def test_the_files_frame_needs_the_layouts_own_file(options):
    imported = read_layout(b"y (m)\n0\n1\n3")
    layout = imported.to_layout(frequency="1GHz")
    sound = {"frequency": "1GHz", "imported": imported, "frame": "file"}
    with pytest.raises(InputError) as caught:
        export_weights(layout, [1, 1, 1], "csv", **sound | options)
    assert options.keys() <= set(caught.value.arguments)


@pytest.mark.parametrize("format", ["csv", "npz", "mat"])
@pytest.mark.parametrize("frequency", [None, "1GHz"])
@pytest.mark.parametrize("count", [1, 2, 3, len(NAMES)])
@pytest.mark.parametrize("named", [True, False])
def test_exports_read_back_exactly(format, frequency, count, named):
    numbers = np.random.default_rng(count).normal(size=(count, 5))
    layout = Layout(numbers[:, :3], names=NAMES[:count] if named else None)
    weights = numbers[:, 3] + 1j * numbers[:, 4]
    imported = read_layout(export_weights(layout, weights, format, frequency=frequency))
    np.testing.assert_array_equal(imported.to_layout().positions, layout.positions)
    np.testing.assert_array_equal(imported.weights, weights)
    assert imported.names == layout.names


@pytest.mark.parametrize(("format", "units"), [("hfss", None), ("cst", None), ("csv", "m")])
def test_physical_exports_read_back(format, units):
    layout = Layout([[0, 0.5], [0, 1.25], [0, 3]])
    weights = [1, 0.5j, -2]
    imported = read_layout(export_weights(layout, weights, format, frequency=1e9), units=units)
    assert imported.units != "wavelengths"
    np.testing.assert_allclose(imported.to_layout(frequency=1e9).positions, layout.positions)
    np.testing.assert_allclose(imported.weights, weights, atol=1e-15)


@given(st.text(max_size=8) | st.text('=+-@\t\r\n ",;#!1a', max_size=8))
def test_no_name_becomes_a_formula_or_a_new_line(name):
    layout = Layout([0, 1], names=[name, "b"])
    text = export_weights(layout, [1, 1], "csv").decode("utf-8-sig")
    rows = list(csv.reader(text.splitlines()))
    assert [len(row) for row in rows] == [8, 8, 8]
    assert not rows[1][0].lstrip().startswith(tuple("=+-@"))
    for format in ("hfss", "cst"):
        named, plain = (
            export_weights(each, [1, 1], format, frequency=1e9) for each in (layout, Layout([0, 1]))
        )
        assert named == plain


@pytest.mark.parametrize(
    ("weights", "format", "options", "message"),
    [
        ([1, 1], "hfss", {}, "needs a frequency"),
        ([1, 1], "cst", {}, "needs a frequency"),
        ([1, 1], "cst", {"frequency": 1e3, "speed": 343}, "speed of light"),
        ([1, 1], "xls", {}, "use csv, npz"),
        ([1], "csv", {}, "one each"),
        ([1, np.nan], "npz", {}, "finite"),
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, weights, format, options, message):
    with pytest.raises(InputError, match=message):
        write_weights(tmp_path / "w", Layout([0, 1]), weights, format, **options)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomic(path := tmp_path / "w.csv", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_atomic(path, b"new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]


def test_curves_keep_every_digit():
    u = np.linspace(-1, 1, 1001)
    header, *rows = csv.reader(curves_csv({"u": u, "=power": 1e-30 * u**2}).decode().splitlines())
    assert header == ["u", "'=power"]
    np.testing.assert_array_equal(np.array(rows, dtype=float).T, [u, 1e-30 * u**2])


@pytest.mark.parametrize("columns", [{}, {"a": [1], "b": [1, 2]}, {"a": [1j]}, {"a": [np.nan]}])
def test_bad_curves(columns):
    with pytest.raises(InputError, match="curve"):
        curves_csv(columns)
