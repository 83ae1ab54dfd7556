"""Far fields and coupling on the command line, and in designs, links and scripts."""

import json
import pickle
import shutil

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector_app.analysis.model import make_design
from nullsector_app.settings.design_file import read_design
from nullsector_app.settings.link import left_out_of_link, read_link, write_link
from tests.app import solver_files
from tests.app.commands import refusal, run_json
from tests.app.solver_files import COUNT, S, X, embedded

NULL = "--delta 0 --null 0.45 --samples 10"
LINE = f"--geometry periodic --elements {COUNT}"


@pytest.fixture(scope="module")
def patterns(tmp_path_factory):
    return solver_files.write_patterns(tmp_path_factory.mktemp("solver") / "set")


@pytest.fixture
def network(tmp_path):
    return solver_files.write_network(tmp_path / "line.s6p")


def weights_of(result):
    return np.array(result["weights"]) @ [1, 1j]


def depth_db(weights, response):
    return 20 * np.log10(abs(weights @ response(0.45)) / abs(weights @ response(0.0)))


def coupled(sign):
    return lambda u: (np.eye(COUNT) + sign * S).T @ np.exp(2j * np.pi * X * u)


@pytest.mark.parametrize("form", ["folder", "map", "zip"])
def test_a_set_with_a_map_gives_the_layout_the_frequency_and_a_real_null(form, patterns, tmp_path):
    path = {"folder": patterns, "map": patterns / "map.txt"}.get(form)
    path = path or shutil.make_archive(tmp_path / "set", "zip", patterns)
    result = run_json(f"run {NULL} --patterns", path)
    assert np.array(result["positions"])[:, 0] == pytest.approx(X, abs=1e-9)
    assert result["wavelength_m"] == pytest.approx(solver_files.WAVELENGTH)
    assert depth_db(weights_of(result), embedded) < -70
    assert result["notes"]
    assert result["warnings"] == result["notes"] + result["cautions"]


def test_flags_may_repeat_what_the_map_says(patterns):
    plain = run_json(f"run {NULL} --patterns", patterns)
    assert run_json(f"run {NULL} --elements 6 --spacing 0.5 --patterns", patterns) == plain


def test_uncompensated_weights_are_judged_on_the_real_elements(patterns):
    result = run_json(f"run {NULL} --uncompensated --patterns", patterns)
    weights = weights_of(result)
    assert depth_db(weights, lambda u: np.exp(2j * np.pi * X * u)) < -150
    assert result["metrics"]["null_depth_db"] == pytest.approx(depth_db(weights, embedded), abs=0.1)


@pytest.mark.parametrize(("flags", "sign"), [("", -1), ("--radiates voltage", 1)])
def test_an_s_matrix_is_nulled_through(flags, sign, network):
    weights = weights_of(run_json(f"run {LINE} {NULL} {flags} --coupling", network))
    assert depth_db(weights, coupled(sign)) < -150
    assert depth_db(weights, coupled(-sign)) > -70


def test_the_port_impedance_changes_the_dipoles_weights():
    usual, fifty, other = (
        weights_of(run_json(f"run {LINE} {NULL} --coupling dipoles {flags}"))
        for flags in ("", "--port-impedance 50", "--port-impedance 300")
    )
    assert usual == pytest.approx(fifty)
    assert usual != pytest.approx(other, abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--patterns {patterns} --coupling {network}", "counted twice"),
        ("--patterns {patterns} --coupling dipoles", "counted twice"),
        ("--patterns {patterns} --element cos:1", "takes the place of --element"),
        ("--patterns {patterns} --geometry periodic --elements 7", "7 elements"),
        ("--patterns {patterns} --elements 7", "a layout of 6 elements, not 7"),
        ("--patterns {patterns} --spacing 0.6", "leave --spacing out"),
        ("--patterns {patterns} --frequency 5GHz", "See --frequency."),
        ("--patterns {patterns} --speed sound", "that of sound"),
        ("--patterns {patterns} --export csv:{patterns}/Port2.ffd", "would be overwritten"),
        ("--patterns ''", "--patterns is empty"),
        ("--coupling dipoles --frequency 1kHz --speed sound", "that of sound"),
        ("--coupling slots", "takes dipoles, none or a Touchstone file"),
        ("--coupling {network}", "6 ports"),
        ("--coupling given", "needs an imported S-matrix"),
        ("--element patterns", "needs imported far-field patterns"),
        ("--coupling dipoles --radiates voltage", "--radiates applies only"),
        ("--port-impedance 75", "--port-impedance applies only"),
        ("--uncompensated", "--uncompensated applies only"),
        ("--polarisation rhcp", "--polarisation applies only"),
        ("--pattern-phase origin", "--pattern-phase applies only"),
        ("--copolar --coupling {network}", "--copolar applies only"),
    ],
)
def test_what_cannot_work_is_refused_with_its_reason(flags, words, patterns, network):
    assert words in refusal("run " + flags.format(patterns=patterns, network=network))


def test_files_with_no_frequency_ask_for_one(tmp_path):
    folder = solver_files.write_patterns(tmp_path / "set", 15, frequency=False)
    assert "--frequency" in refusal("run --patterns", folder)


@pytest.mark.parametrize("source", ["patterns", "network"])
def test_a_design_and_its_script_stand_without_the_files(source, tmp_path):
    files = solver_files.write_patterns(tmp_path / "set", 10)
    flags = {
        "patterns": f"--patterns {files} --polarisation y --copolar",
        "network": f"{LINE} --coupling {files}/a.s6p --port-impedance 75 --frequency 3.05GHz",
    }
    solver_files.write_network(files / "a.s6p", (2.9, 3.0, 3.1))
    design, script, report = (tmp_path / name for name in ("d.json", "d.py", "d.html"))
    saving = f"--save {design} --export python:{script} --export html:{report}"
    first = run_json(f"run {NULL} {flags[source]} {saving}")
    shutil.rmtree(files)
    assert run_json("run", design) == first
    exec(script.read_text("utf-8"), names := {})
    assert names["weights"] == pytest.approx(weights_of(first))
    assert {"patterns": "<td>set</td>", "network": "<td>a.s6p</td>"}[source] in report.read_text(
        "utf-8"
    )
    assert run_json("compare", design)["methods"]
    assert (
        0
        <= run_json("tolerance --no-fewest --sector 0.6:0.7 --delta 0.01 --samples 200", design)[
            "yield"
        ]
        <= 1
    )


@pytest.fixture(scope="module")
def saved(patterns):
    run_json(f"run {NULL} --patterns", patterns, "--save", path := patterns.parent / "d.json")
    return path.read_bytes()


def test_a_link_says_that_it_leaves_the_patterns_out(saved):
    study = read_design(saved, "d.json")
    link = write_link(study)
    assert left_out_of_link(study) == ["set"]
    elsewhere, [complaint] = read_link(link)
    assert "too big for a link" in complaint
    with pytest.raises(InputError, match="needs imported far-field patterns"):
        make_design(elsewhere.design.in_force())
    assert read_link(link, [study.design.patterns])[0].changes() == study.changes()


def test_the_element_is_built_once_and_does_not_travel_with_the_data(saved):
    settings = read_design(saved, "d.json").design.in_force()
    assert settings.patterns == read_design(saved, "d.json").design.patterns
    size = len(pickle.dumps(settings.patterns))
    element = make_design(settings).element
    assert make_design(settings.changed(delta=0.1, look="0.2")).element is element
    assert len(pickle.dumps(settings.patterns)) < 1.1 * size
    assert make_design(settings.changed(pattern_phase="origin")).element is not element


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: len(text) // 8 * 4], "damaged"),
        (lambda text: "!" + text, "Base64"),
        (lambda _: 5, "Base64"),
    ],
)
def test_damaged_patterns_refuse_the_design(spoil, words, saved):
    content = json.loads(saved)
    held = content["design"]["patterns"]
    held["npz"] = spoil(held["npz"])
    with pytest.raises(InputError, match=f'at "patterns".*{words}'):
        read_design(json.dumps(content).encode(), "d.json")


def test_only_solver_data_may_pass_the_size_of_a_table(saved, tmp_path, monkeypatch):
    monkeypatch.setattr("nullsector._common.limits.MAX_FILE_BYTES", 50_000)
    (path := tmp_path / "d.json").write_bytes(saved)
    assert len(saved) > 50_000
    assert len(run_json("run", path)["weights"]) == COUNT
    path.write_bytes(saved.replace(b'"sector": []', b'"sector": [' + b"[]," * 20_000 + b"[]]"))
    assert "besides far fields and networks" in refusal("run", path)


def test_a_tables_phases_at_the_origin_are_counted_once(tmp_path):
    angles = np.arange(-90, 91, 2.0)
    x = 0.5 * np.arange(4) - 0.75
    phases = 360 * np.outer(np.sin(np.radians(angles)), x)
    table = np.c_[angles, np.stack([np.ones_like(phases), phases], axis=-1).reshape(-1, 8)]
    header = ",".join(["theta (deg)", *(f"mag{n},phase{n} (deg)" for n in range(1, 5))])
    np.savetxt(path := tmp_path / "t.csv", table, "%.6f", ",", header=header, comments="")
    line = "run --geometry periodic --elements 4 --delta 0 --sector none --samples 10"
    plain = run_json(line)["metrics"]["beamwidth"]
    found = run_json(f"{line} --export python:{tmp_path}/d.py --element-table", path)
    assert found["metrics"]["beamwidth"] == pytest.approx(plain, rel=1e-3)
    assert "refer to the origin" in found["notes"][-1]
    exec((tmp_path / "d.py").read_text("utf-8"), names := {})
    assert names["metrics"].beamwidth == pytest.approx(plain, rel=1e-3)
    twice = run_json(f"{line} --pattern-phase element --element-table", path)
    assert twice["metrics"]["beamwidth"] == pytest.approx(plain / 2, rel=1e-2)


def test_edit_sources_has_the_ports_own_names_on_a_generated_layout(patterns, tmp_path):
    path = tmp_path / "sources.csv"
    run_json(f"run {LINE} {NULL} --export hfss-sources:{path} --patterns", patterns)
    sources = [row.split(",")[0] for row in path.read_text("utf-8-sig").splitlines()[1:]]
    assert sources == [f"{name}:1" for name in solver_files.NAMES]


def test_dipoles_on_a_turned_layout_are_said_to_follow_the_designs_axes(tmp_path):
    rows = "".join(f"0,{0.6 * place}\n" for place in range(8))
    (path := tmp_path / "y.csv").write_text(f"x (wavelengths),y (wavelengths)\n{rows}")
    common = f"run --layout {path} --delta 0.005 --null 0.5 --samples 2"

    def warned(flags):
        return "its y is (-1, 0, 0) in the file" in " ".join(run_json(flags)["cautions"])

    assert warned(f"{common} --coupling dipoles")
    assert not warned(common)
    as_is = common.replace("--null 0.5", "--null 0,0.5 --frame as-is")
    assert "turned" not in " ".join(run_json(f"{as_is} --coupling dipoles")["cautions"])
