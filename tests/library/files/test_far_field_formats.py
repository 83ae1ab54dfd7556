"""Each format gives back the field that was written, and a bad file names its fault."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import simpson

import nullsector as ns
from nullsector.exceptions import InputError, LimitError
from nullsector.files import ImportedPatterns, far_fields, read_patterns
from nullsector.files._solver_data import sources, text
from nullsector.files._solver_formats.element_map import read_map
from nullsector.files.solver_formats import solver_format
from tests.library.files import solver_files as write
from tests.library.files.solver_files import HERTZ, source

PUBLIC = Path(__file__).parents[4] / "shared" / "patterns"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public solver files are absent")
FIELD = source((0.1, -0.05, 0))
SIGNED = {"theta": np.arange(-180, 181, 10.0), "phi": np.arange(0, 180, 15.0)}
FILES = {
    "ffd": write.ffd(FIELD),
    "ffd, φ from −180°": write.ffd({HERTZ: FIELD}, phi=write.PHI - 180),
    "ffd, signed θ": write.ffd(FIELD, **SIGNED),
    "ffd, θ to 360°": write.ffd(FIELD, SIGNED["theta"] + 180, SIGNED["phi"]),
    "ffd, commas": write.ffd({HERTZ: FIELD}).replace(b" ", b",").replace(b"y,", b"y "),
    "ffd, semicolons": write.ffd(FIELD).replace(b" ", b";"),
    "ffd, semicolons and decimal commas": write.ffd(FIELD).replace(b" ", b";").replace(b".", b","),
    "ffs": write.ffs({HERTZ: FIELD}),
    "ascii, V/m": write.cst_ascii(FIELD),
    "ascii, dBV/m": write.cst_ascii(FIELD, unit="dB(V/m)"),
    "ascii, dBi": write.cst_ascii(FIELD, quantity="Dir.", unit="dBi"),
    "ascii, linear gain": write.cst_ascii(FIELD, quantity="Grlz", unit=""),
    "ascii, H": write.cst_ascii(FIELD, quantity="H   ", unit="A/m"),
    "ascii, Ludwig 3": write.cst_ascii(FIELD, "ludwig", ("Horiz", "Verti")),
    "ascii, co and cross": write.cst_ascii(FIELD, "ludwig", ("Cross", "Copol")),
    "ascii, circular": write.cst_ascii(FIELD, "circular", ("Left ", "Right")),
    "ascii, circular on Ludwig 3": write.cst_ascii(FIELD, "ludwig circular", ("Left ", "Right")),
    "ascii, signed θ": write.cst_ascii(FIELD, theta=SIGNED["theta"], phi=SIGNED["phi"] - 90),
    "ffe": write.ffe(write.ffe_block(FIELD)),
    "ffe, with a cut": write.ffe(
        write.ffe_block(FIELD, request="Cut", phi=[0]), write.ffe_block(FIELD)
    ),
    **{f"cut {basis}": write.grasp(FIELD, basis) for basis in (1, 2, 3)},
    **{f"cut {basis}, conical": write.grasp(FIELD, basis, polar=False) for basis in (1, 2, 3)},
    **{f"cut {basis}, signed θ": write.grasp(FIELD, basis, **SIGNED) for basis in (1, 2, 3)},
    "nec2c": write.nec([(0.1, -0.05, 0)]),
    "nec2": write.nec([(0.1, -0.05, 0)], fortran=True),
}
ONE_OF_EACH = ["ffd", "ffd, φ from −180°", "ffs", "ascii, V/m", "ffe", "cut 3", "nec2c"]


def assert_holds(patterns, field, frequency=0, port=0):
    assert np.array_equal(patterns.theta_deg, write.THETA)
    assert np.array_equal(patterns.phi_deg, write.PHI[:-1])
    expected = write.components(field, *write.mesh(phi=write.PHI[:-1], fastest="phi"))
    got = [part[frequency, port].ravel() for part in (patterns.e_theta, patterns.e_phi)]
    assert np.abs(np.subtract(got, expected)).max() < 4 * patterns.precision * np.abs(got).max()
    assert patterns.precision < 1e-4


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.mark.parametrize("name", FILES)
def test_every_format_basis_and_unit_gives_the_field(name):
    assert_holds(read_patterns(FILES[name]), FIELD)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_text_may_be_saved_any_way_or_streamed(name, monkeypatch):
    content = FILES[name].decode()
    for ending, encoding in (("\r\n", "utf-8-sig"), ("\r", "utf-8"), ("\r\n", "utf-16")):
        assert_holds(read_patterns(content.replace("\n", ending).encode(encoding)), FIELD)
    assert_holds(read_patterns(content.rstrip().encode()), FIELD)
    monkeypatch.setattr(sources, "_IN_MEMORY_BYTES", 0)
    monkeypatch.setattr(text, "_CHUNK_BYTES", 300)
    assert_holds(read_patterns(zipped({"pattern": FILES[name]})), FIELD)


def test_signed_angles_may_keep_the_basis_of_the_positive_ones():
    theta, phi = write.mesh(**SIGNED, fastest="phi")
    one, two = np.where(theta < 0, -1, 1) * np.array(write.components(FIELD, theta, phi))
    data = "-180 180 37\n0 165 12\n" + write.lines(*write.parts(one, two))
    assert np.allclose(
        read_patterns(data.encode()).e_theta[..., :-1, :],
        read_patterns(FILES["ffd"]).e_theta[..., :-1, :],
        atol=1e-6,
    )


@pytest.mark.parametrize("name", ONE_OF_EACH)
@settings(max_examples=15, deadline=None)
@given(share=st.floats(0.02, 0.999))
def test_a_file_that_is_cut_off_never_passes(name, share):
    data = FILES[name]
    with pytest.raises(InputError, match=r"cut short|does not cover"):
        read_patterns(data[: int(share * (len(data) - 12))]).to_element(ns.periodic_line(1))


def test_a_file_cut_within_its_last_number_is_refused():
    with pytest.raises(InputError, match="ends within a number"):
        read_patterns(FILES["ffd"][:-5])


SWEEP = {frequency: source((frequency / 1e10, 0, 0)) for frequency in (3e9, 1e9, 2e9, 4e9)}
SWEEPS = {
    "ffd": write.ffd(SWEEP),
    "ffs": write.ffs(SWEEP),
    "ffe": write.ffe(*(write.ffe_block(field, frequency) for frequency, field in SWEEP.items())),
    "cut": b"".join(write.grasp(field, title=f"horn, {f / 1e9} GHz") for f, field in SWEEP.items()),
    "named": {f"farfield (f={f / 1e9:g}) [1].txt": write.cst_ascii(e) for f, e in SWEEP.items()},
    "with units": {f"patch_{f / 1e6:g}MHz.ffd": write.ffd(field) for f, field in SWEEP.items()},
}


@pytest.mark.parametrize(
    ("tag", "design", "hertz"),
    [("2.4", None, 2.4e9), ("868", None, 868e6), ("30", "30MHz", 30e6), ("30 MHz", None, 30e6)],
)
def test_the_frequency_in_a_name_is_read(tag, design, hertz):
    files = {f"farfield (f={tag}) [1].txt": write.cst_ascii(FIELD)}
    patterns = read_patterns(files, frequency=design)
    assert patterns.frequency == hertz
    is_guess = design is None and "Hz" not in tag
    assert any("has no unit" in note for note in patterns.notes) == is_guess


def test_an_index_finds_its_files_in_a_folder_under_it(tmp_path):
    folder = tmp_path / "Array" / "element_pattern"
    folder.mkdir(parents=True)
    fields = [FIELD, source()]
    for name, field in zip(("b.ffd", "a.ffd"), fields, strict=True):
        (folder / name).write_bytes(write.ffd(field))
    index = write.xml_index(["p", "q"], ["b.ffd", "a.ffd"], [(0, 0, 0), (0.5, 0, 0)])
    (tmp_path / "index.xml").write_bytes(index)
    patterns = read_patterns(tmp_path / "index.xml")
    assert patterns.files == ("Array/element_pattern/b.ffd", "Array/element_pattern/a.ffd")
    assert_holds(patterns, fields[1], port=1)


@pytest.mark.parametrize("name", SWEEPS)
def test_only_the_frequencies_of_the_band_are_kept(name):
    patterns = read_patterns(SWEEPS[name], frequency="2GHz")
    assert (len(patterns), patterns.frequency) == (1, 2e9)
    assert_holds(patterns, SWEEP[2e9])
    patterns = read_patterns(SWEEPS[name], frequency="2.5GHz", bandwidth=0.1)
    assert patterns.frequencies.tolist() == [2e9, 3e9]
    assert_holds(patterns, SWEEP[3e9], frequency=1)
    with pytest.raises(InputError, match="1 GHz to 4 GHz, which does not cover 5 GHz") as refusal:
        read_patterns(SWEEPS[name], frequency="5GHz")
    assert refusal.value.suggestion == {"frequency": 4e9}


def test_ports_within_one_file():
    fields = [source((x, 0, 0)) for x in (0, 0.5)]
    blocks = (write.ffe_block(field, configuration=f"Port{n}") for n, field in enumerate(fields, 1))
    for data in (write.ffe(*blocks), b"".join(map(write.grasp, fields))):
        assert_holds(read_patterns(data), fields[1], port=1)
    patterns = read_patterns(write.nec([(0, 0, 0), (0.5, 0, 0)]))
    assert_holds(patterns, fields[1], port=1)
    assert patterns.layout.coordinates.tolist() == [[0, 0, 0], [0.5, 0, 0]]
    assert patterns.layout.names == ("1", "2")


def test_a_folder_a_zip_and_an_upload_put_ten_after_nine(tmp_path):
    files = {f"a_[{n}].ffd": write.ffd(source((n / 20, 0, 0))) for n in (10, 9, 1)}
    files |= {"notes.txt": b"solved on Monday", ".hidden.ffd": b"", "__MACOSX/a_[1].ffd": b"\0"}
    (tmp_path / "__MACOSX").mkdir()
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    for given_as in (tmp_path, zipped(files), list(files.items())[:4]):
        done = []
        patterns = read_patterns(given_as, progress=done.append)
        assert patterns.files == ("a_[1].ffd", "a_[9].ffd", "a_[10].ffd")
        assert patterns.notes == ("Not used: notes.txt.",)
        assert_holds(patterns, source((0.5, 0, 0)), port=2)
        assert done == sorted(done)
        assert (len(done) > 3, done[-1]) == (True, 1)


@pytest.mark.parametrize("index", [write.element_map, write.json_index, write.xml_index])
def test_a_map_gives_the_order_the_names_and_the_layout(index, tmp_path):
    places = [(0.0, 0.0, 0.0), (0.5, 0.0, 0.0)]
    files = ["b", "a"] if index is write.element_map else ["b.ffd", "a.ffd"]
    (tmp_path / "index").write_bytes(index(["A[1,1]left patch:1", "A[2,1]p:1"], files, places))
    (tmp_path / "a.ffd").write_bytes(FILES["ffd"])
    with pytest.raises(InputError, match=r"1 of them is missing \(b"):
        read_patterns(tmp_path)
    (tmp_path / "b.ffd").write_bytes(write.ffd(source()))
    for given_as in (tmp_path, tmp_path / "index"):
        patterns = read_patterns(given_as)
        assert patterns.files == ("b.ffd", "a.ffd")
        assert patterns.layout.names == ("A[1,1]left patch:1", "A[2,1]p:1")
        assert np.array_equal(patterns.layout.coordinates, places)
        assert_holds(patterns, FIELD, port=1)


def test_a_map_reaches_no_file_outside_its_folder(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "a.ffd").write_bytes(FILES["ffd"])
    (tmp_path / "set" / "map").write_bytes(write.element_map(["1:1"], ["../a"], [(0, 0, 0)]))
    with pytest.raises(InputError, match="missing"):
        read_patterns(tmp_path / "set" / "map")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"##File Type: Electric near field\n##File Format: 4\n", "near field"),
        (b"Near field\n0 1 2 0 3 1 3\n1 0 0 0 0 0\n1 0 0 0 0 0\n", "near field"),
        (b"x [mm]  y [mm]  z [mm]  ExRe [V/m]  ExIm [V/m]\n-----\n", "near field"),
        (b"STRUCTURE SPECIFICATION\n\n NEAR ELECTRIC FIELDS\n", "near fields, and no far field"),
        (b"CM\nCE\nGW 1 11 0 0 0 0 0 1 .001\n", "run NEC"),
        (b"# GHz S RI R 50\n1 0 0\n", "give it as the coupling"),
        (b"", "empty"),
        (b"x,y\n0,0\n", "not a far field"),
        (write.grasp(FIELD, 4), "does not keep the field's phase"),
        (FILES["ffe"].replace(b"Type: Gain", b"Type: RCS"), "scattered field"),
        (FILES["ffe"].replace(b"Spherical", b"Cartesian"), "spherical"),
        (FILES["ascii, V/m"].replace(b"Phase(", b"Other("), "phases of two components"),
        (b"0 90 2\n0 90 2\n1 0 0 0\nnan 0 0 0\n1 0 0 0\n1 0 0 0\n", "Row 2 is not 4 finite"),
        (b"0 90 2\n0 90 1\n0 0 0 0\n0 0 0 0\n", "zero everywhere"),
        (b"0 90 999999999\n0 90 999999999\n1 0 0 0\n", "cut short"),
        ({"1.ffd": FILES["ffd"], "2.ffd": b""}, "2.ffd is empty"),
        ({"1": FILES["ffd"], "2": FILES["ffs"]}, "CST ffs and HFSS ffd"),
        ({"1": FILES["ffd"], "2": write.ffd(FIELD, write.THETA[:10])}, "one grid"),
        ({"1": write.ffd({1e9: FIELD}), "2": write.ffd({2e9: FIELD})}, "same frequencies"),
        ({"a.ffd": FILES["ffd"], "a.txt": FILES["ffd"]}, "seem to be one port's"),
        (zipped({"1.ffd": FILES["ffd"]})[:-30], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_patterns(data)


def test_limits(monkeypatch):
    with pytest.raises(LimitError, match="zip bomb"):
        read_patterns(zipped({"a.ffd": b"0" * 60_000_000}))
    with pytest.raises(LimitError, match="limit of 1,000"):
        read_patterns(zipped({"a.ffd": FILES["ffd"]}), max_bytes=1000)
    monkeypatch.setattr(far_fields, "MAX_PATTERN_DIRECTIONS", 1000)
    with pytest.raises(LimitError, match="give one frequency") as refusal:
        read_patterns(SWEEPS["ffd"])
    assert "frequency" in refusal.value.arguments
    assert len(read_patterns(SWEEPS["ffd"], frequency=1e9)) == 1


@pytest.mark.parametrize(("form", "step"), [("%.4f", 5e-5), ("%.3e", 5e-4), ("%.15e", 0)])
def test_precision_follows_the_digits(form, step):
    columns = write.parts(*write.components(FIELD, *write.mesh(fastest="phi")))
    patterns = read_patterns(("0 180 19\n0 360 25\n" + write.lines(*columns, form=form)).encode())
    assert patterns.precision == pytest.approx(step / np.abs(columns).max(), rel=1e-3, abs=3e-7)


@pytest.mark.parametrize("table", [b"x y z\n0 0 0\n", b"0 0 0\n1 0 0\n2 0 0\n", b"# y z\n0 1\n"])
def test_a_table_of_positions_is_no_solver_file(table):
    assert solver_format(table, "layout.txt") is None


def test_stored_patterns_come_back_whole_or_are_refused():
    patterns = read_patterns(write.nec([(0, 0, 0), (0.5, 0, 0)]))
    stored = patterns.to_bytes()
    again = ImportedPatterns.from_bytes(stored)
    assert (again.digest, again.to_bytes()) == (patterns.digest, stored)
    assert again.digest != read_patterns(FILES["nec2c"]).digest
    assert_holds(again, source((0.5, 0, 0)), port=1)
    with zipfile.ZipFile(io.BytesIO(stored)) as archive:
        compressed = zipped({name: archive.read(name) for name in archive.namelist()})
    for damaged in (stored[:-40], stored[:5000] + b"x" + stored[5001:], compressed, b""):
        with pytest.raises(InputError, match="damaged"):
            ImportedPatterns.from_bytes(damaged)


def directivity_db(element):
    """The peak directivity, by Simpson's rule over the sphere."""
    theta = np.arange(0, 180.1, 0.5)
    phi = np.arange(0, 360, 5.0)
    directions = write.direction(*write.mesh(theta, phi, "phi"))
    power = (np.abs(element.field(directions)) ** 2).sum(axis=(1, 2)).reshape(len(theta), -1)
    mean = simpson(power.mean(axis=1) * np.sin(np.radians(theta)), x=np.radians(theta)) / 2
    return ns.db(power.max() / mean)


@public
@pytest.mark.parametrize(
    ("name", "expected", "within"),
    [
        ("hfss_dipole.ffd", 2.219, 0.002),
        ("grasp_horn.cut", 24.96, 0.01),
        ("cst_source.ffs", 15.48, 0.01),
    ],
)
def test_public_files_have_their_known_directivity(name, expected, within):
    element = read_patterns(PUBLIC / name).to_element(ns.periodic_line(1))
    assert directivity_db(element) == pytest.approx(expected, abs=within)


@public
def test_public_nec_output_has_its_known_gain():
    patterns = read_patterns(PUBLIC / "nec_lofar_dipole.out", frequency="30MHz")
    intensity = abs(patterns.e_theta[0, 0, 0, 0]) ** 2 / (2 * 376.73)
    input_watts = 1.1318e-5
    assert ns.db(4 * np.pi * intensity / input_watts) == pytest.approx(1.90, abs=0.005)
    assert "NEC's own gain toward θ = 0° is 1.90 dB." in patterns.notes


@public
def test_public_ascii_file_is_a_half_wave_dipole_along_x():
    element = read_patterns(PUBLIC / "cst_ascii_dipole.txt").to_element(ns.periodic_line(1))
    k = write.direction(*write.mesh(np.arange(1, 80, 7.0), np.arange(3, 360, 11.0)))
    expected = np.cos(np.pi / 2 * k[:, 0]) / np.sqrt(1 - k[:, 0] ** 2)
    assert np.allclose(np.linalg.norm(element.field(k)[:, 0], axis=1), expected, atol=3e-4)


@public
def test_public_feko_cut_agrees_with_its_own_column_and_covers_too_little():
    patterns = read_patterns(PUBLIC / "feko_dipole.ffe")
    column = np.loadtxt(PUBLIC / "feko_dipole.ffe", comments=("#", "*"))[:, 8]
    power = (np.abs(patterns.e_theta) ** 2 + np.abs(patterns.e_phi) ** 2).ravel()
    assert np.allclose(2.0992 + ns.db(power / power[0]), column, atol=1e-3)
    with pytest.raises(InputError, match=r"θ = 90° alone .* does not cover the directions"):
        patterns.to_element(ns.periodic_line(1))


@public
def test_public_map_has_its_known_size():
    found = read_map((PUBLIC / "hfss_element_map.txt").read_bytes())
    assert (len(found.names), found.names[9]) == (64, "A[1,10]patch_3p5GHz1_1:1")
    assert ns.Layout(found.positions).extent == pytest.approx(0.6555, abs=5e-5)
