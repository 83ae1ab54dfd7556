"""Design files and links: what is written opens again, today and in later releases."""

import base64
import json
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from nullsector.exceptions import InputError, LimitError
from nullsector.files import Frame, ImportedNetwork, ImportedPatterns, read_layout
from nullsector_app.analysis.model import make_design
from nullsector_app.settings import kinds
from nullsector_app.settings.design_file import read_design, write_design
from nullsector_app.settings.given import GivenFarFields, GivenLayout, GivenNetwork, GivenPattern
from nullsector_app.settings.link import read_link, write_link
from nullsector_app.settings.study import Study
from tests.app.commands import refusal, run_json

FIXTURES = Path(__file__).parents[1] / "fixtures"
KEYS = list(Study().keys())
PHRASES = [
    *("0.25", "-35deg", "0.1,-0.2", "0.3@order=1", "-0.4:-0.3; 20°:25°@weight=2", "horizon"),
    *("disc:0.3,0.1,0.05", "cos:1.5", "given", "1.4e+9", "sound", "taylor:30:5", "1,2,19-20"),
    *("20, 50", "a&b=c#d%20+"),
]
numbers = st.floats(-1e6, 1e6)


@st.composite
def layouts(draw):
    count = draw(st.integers(1, 4))

    def each(values):
        return st.lists(values, min_size=count, max_size=count)

    return GivenLayout(
        draw(each(st.tuples(numbers, numbers, numbers))),
        draw(st.sampled_from([None, "m", "in", "wavelengths"])),
        draw(st.none() | each(st.text())),
        draw(st.none() | each(st.builds(complex, numbers, numbers))),
        draw(st.floats(0, 1)),
        source=draw(st.text()),
        notes=tuple(draw(st.lists(st.text(), max_size=2))),
    )


def values_for(key):
    kind = Study().declaration(key).kind
    match kind:
        case kinds.Choice():
            return st.sampled_from(list(kind.options))
        case kinds.Switch():
            return st.booleans()
        case kinds.Number():
            stops = st.sampled_from([*kind.stops, "2.5mm", None])
            return stops | st.floats(0, 1) | st.floats(-100, 100) | st.integers(0, 2**63)
        case kinds.Phrase():
            return st.sampled_from([*PHRASES, None])
    if kind.holds is GivenLayout:
        return layouts()
    if kind.holds is GivenNetwork:
        network = ImportedNetwork([[[0.1, 0.2j], [0.2j, 0]]], frequencies=[1e9])
        return st.builds(GivenNetwork, st.just(network), source=st.text())
    if kind.holds is GivenFarFields:
        field = np.full((1, 1, 2, 2), 0.5j)
        grid = {"theta_deg": [0, 90], "phi_deg": [0, 180], "names": ["a"], "files": ["a.ffd"]}
        return st.builds(
            GivenFarFields, st.just(ImportedPatterns(field, field, **grid)), source=st.text()
        )
    fields = st.sampled_from([[1, 0.5j], [[1, 2], [0.1, -0.0]]])
    return st.builds(GivenPattern, st.just([-90, 90]), fields, source=st.text())


EVERY_SETTING = st.fixed_dictionaries({key: values_for(key) for key in KEYS})


def values(study):
    held = {key: study.get(key) for key in KEYS}
    return {key: getattr(value, "stored", lambda v=value: v)() for key, value in held.items()}


# Shrinking a hundred settings at once would take minutes.
@settings(phases=[Phase.generate], max_examples=25)
@given(EVERY_SETTING)
def test_every_setting_survives_a_file_and_a_link(drawn):
    study = Study()
    for key, value in drawn.items():
        with suppress(InputError, LimitError):
            study.set(key, value)
    assert values(read_design(write_design(study), "d.json")) == values(study)
    linked, complaints = read_link(write_link(study))
    assert (values(linked), complaints) == (values(study), [])


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_defaults_that_links_leave_out_never_change(version):
    name = f"defaults-v{version}.json"
    pinned = json.loads((FIXTURES / name).read_text("utf-8"))
    assert pinned["version"] == version
    assert read_design((FIXTURES / name).read_bytes(), name).changes() == {}


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_link_holds_the_design_of_its_file(version):
    link = (FIXTURES / f"link-v{version}.txt").read_text("utf-8").strip()
    linked, complaints = read_link(link)
    filed = read_design((FIXTURES / f"design-v{version}.json").read_bytes(), "design.json")
    assert (values(linked), complaints) == (values(filed), [])


def test_a_version_3_file_gives_its_numbers():
    result = run_json("run", FIXTURES / "design-v3.json")
    commands = np.array(result["weights"]) @ [1, 1j]
    # The file holds six cardioids on an arc, and the measured response of their channels.
    positions = np.array([[-42, -27, -9, 8, 25, 43], [-9, -4, 0, 0, -4, -9]]) / 29.9792458
    normals = np.array([[-0.6, -0.28, 0, 0, 0.28, 0.6], [0.8, 0.96, 1, 1, 0.96, 0.8]])
    gains = 10 ** (np.array([-1, 2, 0, 1, -2, 0.5]) / 20)
    responses = gains * np.exp(1j * np.radians([20, -15, 35, -40, 10, -25]))

    def field(angle_deg):
        toward = np.array([np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))])
        elements = (1 + toward @ normals) / 2 * np.exp(2j * np.pi * toward @ positions)
        return abs((commands * responses) @ elements)

    assert field(-35) < 1e-9
    assert field(0) > 4


def test_a_version_2_file_gives_its_numbers():
    result = run_json("run", FIXTURES / "design-v2.json")
    weights = np.array(result["weights"]) @ [1, 1j]
    x = np.array([0, 14, 31, 47, 58, 77]) / 29.9792458
    # The file's slots radiate (I + S) w, where S joins neighbours by 0.2j.
    sources = weights + 0.2j * np.convolve(weights, [1, 0, 1], "same")
    assert abs(sources @ np.exp(2j * np.pi * x * np.sin(np.radians(-35)))) < 1e-3
    assert abs(sources.sum()) > 4
    assert np.flatnonzero(weights == 0).tolist() == [1]
    assert result["frame"]["origin"] == [100, 0, 5]

    filed = read_design((FIXTURES / "design-v2.json").read_bytes(), "design-v2.json")
    design = make_design(filed.design.in_force())
    assert (design.mask.level_db, design.nulls[0].level_db, design.polarisation) == (-8, -30, "y")
    assert design.tolerance.shared.panels == tuple("AABBCC")


def test_a_version_1_file_gives_its_numbers():
    result = run_json("run", FIXTURES / "design-v1.json")
    x = np.array([0, 14, 31, 47, 58, 77, 95, 104]) / 29.9792458
    assert np.array(result["positions"])[:, 0] == pytest.approx(x)
    # The file's taper, steered to 20°, less its projection on the null at -35°.
    taper = np.array([0.5, 0.7, 0.9, 1, 1, 0.9, 0.7, 0.5])
    beam, null = np.exp(2j * np.pi * np.outer(np.sin(np.radians([20, -35])), x))
    expected = taper * beam.conj()
    expected -= null.conj() * (null @ expected) / 8
    expected /= beam @ expected  # The beam's phase is zero.
    weights = np.array(result["weights"]) @ [1, 1j]
    assert weights == pytest.approx(expected * 8**0.5 / np.linalg.norm(expected))
    assert result["metrics"]["rms_displacement"] == pytest.approx(0.5 / 29.9792458)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_flags_override_a_file_in_any_unicode_encoding(encoding, tmp_path):
    path = tmp_path / "d.json"
    path.write_text('\r\n{"version": 1, "design": {"elements": 31.0, "look": "5°"}}', encoding)
    assert read_design(path.read_bytes(), "d.json").changes() == {"elements": 31, "look": "5°"}
    assert len(run_json("run --samples 10 --elements 32", path)["weights"]) == 32


def design(text):
    return f'{{"version": 1, "design": {text}}}'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"version": 4, "novel": 1}', "up to version 3: upgrade nullsector"),
        ('{"version": true}', "whole number"),
        ('{"positions": []}', "not a design file"),
        ("x,y\n0,0\n", "--layout"),
        ("", "not a design file"),
        ('{"version": 1, "desing": {}}', "did you mean 'design'"),
        ('{"version": 1, "delta": 0.1}', 'move it into "design"'),
        ('{"version": 1,\n"design": {', "line 2"),
        (design("[]"), "between braces"),
        (design('{"detla": 1}'), "did you mean 'delta'"),
        (design('{"elements": true}'), 'at "elements"'),
        (design('{"pdf": 3}'), 'at "pdf"'),
        (design('{"sector": [[0.1, 0.2]]}'), 'at "sector"'),
        (design('{"delta": NaN}'), "NaN is not a value"),
        (design('{"delta": 1e999}'), "finite"),
        (design(f'{{"delta": 1{"0" * 400}}}'), 'at "delta"'),
        (design(f'{{"seed": 1{"0" * 5000}}}'), "digits"),
        (design('{"delta": 0.1, "delta": 0.2}'), "'delta' comes twice"),
        (design('{"layout": {"coordinates": [[0, 0, 0], [1, 0]]}}'), "rows of equal length"),
        (design('{"layout": {"coordinates": [[true, 0, "1"]]}}'), "finite numbers"),
        (design('{"layout": {"coordinates": [[0, 0, 0]], "names": [1]}}'), "must hold text"),
        (design('{"layout": "line.csv"}'), "import the file itself"),
        (design("[" * 50 + "]" * 50), "nested"),
        (design("[" * 100_000), "nested"),
        (design("{}" + " " * 10_000_000), "10,000,000"),
    ],
    ids=lambda text: text[:50],
)
def test_a_faulty_design_file_is_refused_by_name(text, words, tmp_path):
    (path := tmp_path / "d.json").write_text(text)
    message = refusal("run", path)
    assert message.startswith("nullsector: d.json: ")
    assert words in message


def test_what_could_not_open_again_is_not_written():
    names = ("n" * 1000,) * 10_001
    study = Study()
    layout = GivenLayout(np.zeros((len(names), 3)), "m", names, source="wordy.csv")
    study.update({"geometry": "given", "layout": layout})
    with pytest.raises(LimitError, match="too large to open again"):
        write_design(study)
    linked, [complaint] = read_link(write_link(study))
    assert "too big for a link" in complaint
    with pytest.raises(InputError, match="needs an imported layout"):
        make_design(linked.design.in_force())


def test_a_bad_value_in_a_link_is_named_and_the_rest_applies():
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 20_000_000)).decode()
    study, complaints = read_link(f"v=1&delta=nan&layout={bomb}&nul=1&elements=30")
    assert study.changes() == {"elements": 30}
    for complaint, words in zip(complaints, ["'delta'", "10 MB", "'null'"], strict=True):
        assert words in complaint
    link = (FIXTURES / "link-v1.txt").read_text("utf-8").strip()
    assert "cut short" in read_link(link[:-3])[1][0]


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"delta": 0.1, "method": "max-gain", "sector": "0.3:0.4@weight=2"}, 1),
        ({"layout": GivenLayout(np.eye(3), "m", source="a.csv")}, 1),
        ({"layout": GivenLayout(np.eye(3), "m", frame=Frame(origin=[1, 0, 0]), source="a")}, 2),
        ({"coupling": "dipoles"}, 2),
        ({"element": "patterns"}, 2),
        ({"null": "0.3@level=-40"}, 2),
        ({"focus": "100", "spreading": "false"}, 3),
    ],
)
def test_a_design_is_written_in_the_lowest_version_that_holds_it(changes, version):
    study = Study()
    study.update(changes)
    written = json.loads(write_design(study))
    assert written["version"] == version
    assert write_link(study).startswith(f"v={version}&")
    released = json.loads((FIXTURES / f"defaults-v{version}.json").read_text("utf-8"))
    assert written.keys() == released.keys()
    sections = written.keys() & study.sections().keys()
    assert all(written[name].keys() == released[name].keys() for name in sections)


def test_a_saved_layout_exports_in_its_files_own_frame(tmp_path):
    rows = [[500.0, 20 + 14 * n, 7.0] for n in range(5)]
    np.savetxt(path := tmp_path / "a.csv", rows, "%g", ",", header="x (mm),y (mm),z (mm)")
    saved = tmp_path / "d.json"
    out = tmp_path / "w.csv"
    run_json("run --samples 10 --frequency 10GHz --layout", path, "--save", saved)
    others = f"--export python:{tmp_path}/d.py --export html:{tmp_path}/d.html"
    result = run_json(f"run {saved} --export csv:{out} --export-frame file {others}")
    frame = result["frame"]
    in_mm = np.array(result["positions"]) * 29.9792458
    assert in_mm @ frame["rotation"] + frame["origin"] == pytest.approx(np.array(rows))
    for name in ("d.py", "d.html"):
        assert "with broadside along z" in (tmp_path / name).read_text("utf-8")
    back = read_layout(out, frame="as-is")
    assert back.coordinates * {"mm": 1, "m": 1000}[back.units] == pytest.approx(np.array(rows))
    assert "only to an export of weights" in refusal(f"run {saved} --export-frame file")
    assert "with an imported layout" in refusal(f"run --export csv:{out} --export-frame file")
