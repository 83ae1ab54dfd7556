"""A layout's column that could change the answer is read rightly, or the reader asks."""

from pathlib import Path

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector.files import read_element_table, read_layout

SHARED = Path(__file__).parents[4] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public files are not at hand")
PLACES = ("0,0", "3,1", "1,4", "5,5")
HEIGHTS = [0.1, 0.4, -0.3, 0.2]


def table(header, *columns, places=PLACES):
    rows = (",".join(map(str, row)) for row in zip(places, *columns, strict=True))
    return "\n".join([header, *rows]).encode()


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        read_layout(data, name="site.csv", **options)
    assert caught.value.source == "site.csv"
    return caught.value


@pytest.mark.parametrize("plane", ["x (m),y (m)", "Easting [m],Northing [m]"])
@pytest.mark.parametrize(
    ("header", "sign"),
    [
        *((up, 1) for up in ("Elev (m)", "ELEV.", "Elevation_m", "Alt", "HGT", "El (m)", "Höhe")),
        *(
            (up, 1)
            for up in ("Height (m AGL)", "height above sea level", "Alt [m a.s.l.]", "Z (up)")
        ),
        *((up, 1) for up in ("AntennaHeight", "Vertical offset", "z height", "Ellipsoidal height")),
        *((down, -1) for down in ("depth", "Depth (m)", "DEPTH_M", "Down", "z (depth)", "z_down")),
        *((down, -1) for down in ("Sensor depth [m]", "Depth below surface (m)")),
        ('"Z (m, positive down)"', -1),
        ("z positive down", -1),
    ],
)
def test_heights_under_any_name(plane, header, sign):
    imported = read_layout(table(f"{plane},{header}", HEIGHTS), frame="as-is")
    assert imported.coordinates[:, 2].tolist() == [sign * height for height in HEIGHTS]


def test_a_column_of_units_states_the_unit():
    assert read_layout(table("x,y,unit", ["mm"] * 4)).units == "mm"


def test_north_east_down():
    assert read_layout(table("N,E,D", HEIGHTS)).coordinates[1].tolist() == [1, 3, -0.4]


def test_a_line_keeps_its_heights():
    imported = read_layout(table("x,elev", HEIGHTS, places="0315"))
    assert imported.coordinates[1].tolist() == [3, 0, 0.4]


@pytest.mark.parametrize(
    "header",
    [
        "RL",
        "level",
        "dz",
        "u",
        "delay (ns)",
        "rotation (deg)",
        "Gain error (dB)",
        "Cable length",
        "col3",
        "pad (dB)",
        "time (ns)",
        "mount (m)",
        "Amp no",
    ],
)
def test_an_unknown_column_must_be_settled(header):
    data = table(f"x,y,{header}", HEIGHTS)
    error = refusal(data)
    assert (error.arguments, error.suggestion) == (("columns",), {"columns": "ignore=3"})
    for columns in ("ignore=3", {"ignore": header}, "z=none", "x=1,y=2"):
        assert not read_layout(data, columns=columns).coordinates[:, 2].any()


def test_choosing_a_height_keeps_x_and_y_and_asks_about_the_rest():
    data = table("x,y,RL,trim", HEIGHTS, HEIGHTS)
    answer = refusal(data, columns="depth=RL").suggestion
    assert read_layout(data, frame="as-is", **answer).coordinates[1].tolist() == [3, 1, -0.4]


@pytest.mark.parametrize(
    "data",
    [
        table("x,y,z,mast height", HEIGHTS, HEIGHTS),
        table("x,y,z,depth", HEIGHTS, HEIGHTS),
        table("x,y,depth", [-1, -2, -1.5, 0]),
        table("# z is positive down\nx,y,z", HEIGHTS),
        table("x,y,RL", ["n/a", "-", "-", 2]),
        table("x,y,RL", [0, 1, 2, 3]),
        table("x,y,unit", ["mm", "m", "mm", "mm"]),
        table("x,y,enabled", [1, 1, 0, 1]),
        table("x,y,Status", ["ok", "ok", "dead", "ok"]),
        table("x,y,amp,angle (deg)", [1, 1, 1, 1], [0, 10, 20, 30]),
        table("x,y,amp,attenuation (dB)", [1, 1, 1, 1], [0, 1, 2, 3]),
        table("x,y,insertion loss (dB)", [-1, -2, -1.5, 0]),
        table("x,y,attenuation (linear)", [1, 2, 2, 1]),
        table("x,y,phase lag (deg)", [0, 10, 20, 30]),
        table("x,y,elevation (deg)", HEIGHTS),
        table("x,y,panel", ["A", "", "B", "B"]),
        table("r (m),azimuth (deg)"),
        table("distance,angle (deg),amp", [1, 2, 2, 1]),
        b"element,spacing (mm)\n1,0\n2,15\n3,15\n4,18",
        table("", "ABCD", HEIGHTS, places=("0.5,0", "3,1", "1,4", "5,5")),
    ],
    ids=lambda data: data.decode().split("\n")[0],
)
def test_other_doubts_are_asked_about(data):
    assert "columns" in refusal(data).arguments


@pytest.mark.parametrize(
    "header", ["Diameter (m)", "Serial No", "Channel", "cable id", "sigma_x", "Row", "BeamID"]
)
def test_a_column_that_cannot_matter_is_only_noted(header):
    imported = read_layout(table(f"x,y,{header}", [7, 3, 9, 4]))
    assert imported.columns[2].role is None
    assert header in imported.notes[-1]


def test_positions_given_twice_are_no_question():
    data = table("East,North,Up,lat,lon", *[HEIGHTS] * 3)
    assert read_layout(data, frame="as-is").coordinates[1].tolist() == [3, 1, 0.4]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Magnitude (W)", [0.01, 1, 4, 1]),
        ("Power [mW]", [10, 1000, 4000, 1000]),
        ("power_w", [0.01, 1, 4, 1]),
        ("P (dBm)", [10, 30, 36.0206, 30]),
        ("Level (dBW)", [-20, 0, 6.0206, 0]),
        ("Weight (W)", [0.01, 1, 4, 1]),
        ("weight_dB", [-20, 0, 6.0206, 0]),
        ("Magnitude", ["0.01W", "1W", "4W", "1W"]),
        ("Amplitude", ["10 mW", "1 W", "4000mW", "30 dBm"]),
        ("excitation", ["10dBm", "30dBm", "36.0206dBm", "30dBm"]),
        ("Gain (linear)", [0.01, 1, 4, 1]),
        ("Tx gain (dB)", [-20, 0, 6.0206, 0]),
        ("Voltage gain (linear)", [0.1, 1, 2, 1]),
        ("Amplitude (mV)", [100, 1000, 2000, 1000]),
        ("Current (A)", [0.1, 1, 2, 1]),
        ("Amplitude (%)", [10, 100, 200, 100]),
        ("Power (%)", [1, 100, 400, 100]),
        ("|w|² (linear)", [0.01, 1, 4, 1]),
        ("abs(w)", [0.1, 1, 2, 1]),
        ("|w|", [0.1, 1, 2, 1]),
        ("attenuation (dB)", [20, 0, -6.0206, 0]),
        ("Atten_dB", [20, 0, -6.0206, 0]),
        ("Attenuator setting", ["20 dB", "0 dB", "-6.0206 dB", "0 dB"]),
        ("CableLoss [dB]", [20, 0, -6.0206, 0]),
    ],
)
@pytest.mark.parametrize("phased", [False, True])
def test_magnitudes_in_any_scale(header, cells, phased):
    phases = [["0deg", "0deg", "0deg", "90deg"]] * phased
    weights = read_layout(table(f"x,y,{header}" + ",Phase" * phased, cells, *phases)).weights
    np.testing.assert_allclose(weights, [0.1, 1, 2, 1j if phased else 1], rtol=1e-6)


@pytest.mark.parametrize(
    ("header", "remark"), [("power", ""), ("attenuation", ""), ("mag", "# Levels are in dB\n")]
)
def test_a_magnitude_with_no_unit_is_asked_about(header, remark):
    data = table(f"{remark}x,y,{header}", [1, 4, 4, 1])
    assert refusal(data).arguments == ("magnitude_units",)


def test_the_user_can_say_power_or_loss():
    data = table("x,y,drive", [1, 4, 20, 0])
    powers = read_layout(data, columns="magnitude=3", magnitude_units="power").weights
    losses = read_layout(data, columns="loss=3", magnitude_units="dB").weights
    np.testing.assert_allclose([powers[1], losses[2]], [2, 0.1])


@pytest.mark.parametrize("cells", [["1W", "2V", "1W", "1W"], ["1W", "2", "1mW", "1W"], ["-1W"] * 4])
def test_units_that_do_not_convert_are_refused(cells):
    assert "column 3" in str(refusal(table("x,y,mag", cells)))


@pytest.mark.parametrize("header", ["panel", "Panel ID", "Sub-array", "tile group", "Tile"])
def test_panels(header):
    imported = read_layout(table(f"x,y,{header}", [7, 7, 2, 2]))
    assert (imported.panels, imported.names) == (("7", "7", "2", "2"), None)


def test_an_array_distribution_matrix_has_its_unit_frequency_and_weights():
    element = '<Element Name="E{0}" X="{0}5" Y="0" Z="0" Magnitude="0.5" Phase="{0}"/>'.format
    imported = read_layout(
        '<ArrayDistributionMatrix DesignFrequency="3" FrequencyUnit="GHz" CoordinateUnit='
        f'"Millimeters"><Elements>{element(0)}{element(3)}</Elements></ArrayDistributionMatrix>'.encode()
    )
    assert (imported.units, imported.names, imported.frequency) == ("mm", ("E0", "E3"), 3e9)
    np.testing.assert_allclose(imported.weights, 0.5 * np.exp(1j * np.radians([0, 3])))
    assert imported.to_layout().extent == pytest.approx(0.3, rel=1e-3)


def test_a_casa_file_has_names_and_metres():
    imported = read_layout(
        b"# coordsys=LOC (local)\n0.5\t1\t0\t12.  A1\n9.5\t7\t0\t12.  B2\n3\t9\t0\t7.  C3"
    )
    assert (imported.units, imported.names) == ("m", ("A1", "B2", "C3"))


@pytest.mark.parametrize("read", [read_layout, read_element_table])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# Station\nNORMAL_VECTOR LBA\n3 [ 0.6 0.1 0.8 ]\n", "LOFAR"),
        ("LBA\n(0,2) [ 38.1 4.5 50.2 ]\n(0,1) x (0,1) x (0,2) [\n0 0 0 0 0 0\n]", "LOFAR"),
        ("HBADeltas\n2 x 3 [\n1.5 0.5 -1.1\n0.5 0.2 -0.4\n]", "LOFAR"),
        ("FORMAT_VERSION 10\nN_STD 2\nSTD_LX[1] -0.6\nSTD_LY[1] -54.6\n", "LWA"),
        ("telescope_name: X\ntelescope_location: (1, 2, 3)\n", "pyuvsim"),
        ("CE\nGW 1 11 0 -1 0 0 1 0 0.01\nGE 0\nEN\n", "NEC input"),
    ],
)
def test_station_files_are_named(read, text, name):
    with pytest.raises(InputError, match=name):
        read(text.encode())


@needs_shared
@pytest.mark.parametrize(
    ("name", "count", "metres", "first"),
    [
        ("layouts/feko_array_layout.xml", 42, 14.92, "1"),
        ("layouts/vla_a.cfg", 27, 36_623, "W08"),
    ],
)
def test_public_layouts_have_their_own_units_and_names(name, count, metres, first):
    imported = read_layout(SHARED / name)
    assert (len(imported), imported.units, imported.names[0]) == (count, "m", first)
    assert imported.extent == pytest.approx(metres, rel=5e-4)


@needs_shared
@pytest.mark.parametrize("read", [read_layout, read_element_table])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("hfss_dipole.ffd", "HFSS ffd.*patterns"),
        ("grasp_horn.cut", "GRASP.*patterns"),
        ("cst_source.ffs", "CST ffs.*patterns"),
        ("cst_ascii_dipole.txt", "CST ASCII.*patterns"),
        ("feko_dipole.ffe", "Feko.*patterns"),
        ("nec_lofar_dipole.out", "NEC.*patterns"),
        ("hfss_multiport.s8p", "Touchstone.*coupling"),
        ("vna.s4p", "Touchstone.*coupling"),
    ],
)
def test_a_solvers_file_is_named_and_sent_to_its_reader(read, name, words):
    with pytest.raises(InputError, match=words) as caught:
        read((SHARED / "patterns" / name).read_bytes())
    assert caught.value.suggestion == {"reader": words.partition(".*")[2]}


def test_an_element_map_is_a_layout_and_no_element_table():
    data = b"Source Name  File Name X Y Z\nA[1,1]p:1 e_1 0.0 0.0 0.0\nA[1,2]p:1 e_2 0.5 0.0 0.0\n"
    imported = read_layout(data)
    assert (imported.names, imported.units, imported.extent) == (
        ("A[1,1]p:1", "A[1,2]p:1"),
        "m",
        0.5,
    )
    with pytest.raises(InputError, match=r"HFSS element map.*patterns"):
        read_element_table(data)


@pytest.mark.parametrize(
    ("header", "role", "height"), [("Elev", "z", 1.5), ("depth", "depth", -1.5)]
)
def test_choosing_x_and_y_still_asks_about_a_height(header, role, height):
    data = f"a,b,{header}\n0,0,1.5\n1,0,2.5\n0,1,0.5\n".encode()
    with pytest.raises(InputError, match=f"{role}=3"):
        read_layout(data, columns="x=1,y=2")
    assert read_layout(data, columns=f"x=1,y=2,{role}=3", frame="as-is").coordinates[0, 2] == height
    assert not read_layout(data, columns="x=1,y=2,z=none").coordinates[:, 2].any()


@pytest.mark.parametrize(
    ("header", "labels", "names"),
    [
        ("STATION,ID", ["S1,0", "S1,1", "S1,2", "S1,3"], None),
        ("name,ID", ["S1,0", "S1,1", "S1,2", "S1,3"], None),
        ("STATION,ID", ["S1,0", "S1,1", "S2,2", "S2,3"], None),
        ("STATION,antenna", ["S1,a", "S1,b", "S1,c", "S1,d"], ("a", "b", "c", "d")),
        ("STATION,antenna", ["S1,a", "S2,b", "S3,c", "S3,d"], ("a", "b", "c", "d")),
    ],
)
def test_a_label_that_elements_share_is_not_their_name(header, labels, names):
    places = ["0,0,0", "3,0,0", "0,3,0", "3,4,0"]
    rows = [f"{label},{place}" for label, place in zip(labels, places, strict=True)]
    imported = read_layout("\n".join([f"{header},ETRS-X,ETRS-Y,ETRS-Z", *rows]).encode())
    assert imported.names == names
    assert imported.coordinates[3].tolist() == [3, 4, 0]
