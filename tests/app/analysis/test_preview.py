"""What the Import dialog takes files for, and what it asks about them."""

import io
import zipfile

import numpy as np
import pytest

from nullsector.files.unknown_files import UnknownFiles
from nullsector_app.analysis.importing import solver_files
from tests.app.solver_files import COUNT, write_network


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_the_content_decides_the_kind(look, far_fields):
    np.savez(npz := io.BytesIO(), x=np.arange(5.0))
    for kind, files in [
        ("patterns", far_fields),
        ("patterns", {"set.bin": zipped(far_fields)}),
        ("patterns", {"one.txt": far_fields["Port1.ffd"]}),
        ("layout", {"map.txt": far_fields["map.txt"]}),
        ("layout", {"positions.zip": npz.getvalue()}),
        ("network", {"a.txt": b"# GHz S RI R 50\n1 0.1 0 0 0 0 0 0.1 0\n"}),
        ("pattern", {"cut.csv": b"elevation (deg),gain (dB)\n0,-20\n30,-6\n90,0\n"}),
        ("weights", {"w.csv": b"magnitude,phase (deg)\n1,0\n1,90\n"}),
        ("design", {"design.txt": b'{"version": 1}'}),
    ]:
        found, shown = look(files)
        assert (found.kind, shown["problem"]) == (kind, None), files.keys()
    assert "damaged" in look({"set.zip": zipped(far_fields)[:-50]})[1]["problem"]


def test_a_map_brings_its_layout_and_embedded_patterns_replace_a_coupling_model(look, far_fields):
    found, shown = look(far_fields, {"coupling": "dipoles", "frequency": "1GHz"})
    assert shown["ready"]
    assert shown["pairing"]["rows"][1] == [2, "-0.75, 0", "Port2:1", "Port2.ffd"]
    assert (found.plan.after.coupling, found.plan.after.frequency) == ("none", "3GHz")
    assert {"Coupling", "Frequency"} <= {row[0] for row in shown["changes"][0]["rows"]}


def test_patterns_with_no_map_ask_for_an_array_and_are_read_once(look, far_fields, monkeypatch):
    files = {name: data for name, data in far_fields.items() if name != "map.txt"}
    found, shown = look(files)
    assert (shown["wanted"], shown["ready"]) == (["array"], False)
    monkeypatch.setattr(UnknownFiles, "read_patterns", lambda *_, **__: pytest.fail("read again"))
    choices = shown["suggestion"]["choices"]
    found, shown = look(files, choices=choices, already_read=found.already_read)
    assert shown["ready"]
    assert (found.plan.after.geometry, found.plan.after.elements) == ("periodic", COUNT)


def test_a_large_sweep_keeps_only_the_frequencies_that_the_design_needs(look, monkeypatch):
    blocks = "".join(f"Frequency {n}e9\n" + "1 0 0 0\n" * 15 for n in range(1, 6))
    sweep = {"a.ffd": f"0 90 3\n0 360 5\nFrequencies 5\n{blocks}".encode()}
    shown = look(sweep)[1]
    assert (shown["wanted"], shown["suggestion"]["label"]) == (["frequency"], "Use 3GHz")
    assert look(sweep, {"frequency": "9GHz"})[1]["suggestion"]["choices"] == {"frequency": "5GHz"}
    assert len(look(sweep, {"frequency": "2GHz"})[0].given.imported.frequencies) == 5
    monkeypatch.setattr(solver_files, "_ALL_FREQUENCIES_BYTES", 0)
    assert look(sweep, {"frequency": "2GHz"})[0].plan.after.patterns.imported.frequency == 2e9


def test_a_network_is_checked_against_the_array(look, tmp_path):
    files = {"a.s6p": write_network(tmp_path / "a.s6p").read_bytes()}
    assert "6 ports" in look(files)[1]["question"]
    assert "drawn at random" in look(files, {"elements": COUNT})[1]["warnings"][0]
    active = {"a.s2p": b"# GHz S RI R 50\n1 0 0 2 0 2 0 0 0\n"}
    assert "passive" in str(look(active, choices={"array": "line"})[0].error)


def test_a_zip_may_not_unpack_past_the_servers_limit(look, far_fields):
    assert "limit" in look({"set.zip": zipped(far_fields)}, max_bytes=10_000)[1]["problem"]
