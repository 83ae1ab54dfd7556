"""Files as other programs write them, from the command line to the figures."""

import csv

import numpy as np
import pytest

from tests.app import solver_files
from tests.app.commands import refusal, run_json
from tests.library.files import solver_files as write
from tests.library.files.test_measured_tables import ROUND, X, embedded, sweep

LINE = "run --samples 10 --geometry periodic --delta 0 --null 40deg --elements"


def test_a_table_over_theta_and_phi_gives_the_weights_of_the_same_ffd(tmp_path):
    (tmp_path / "a.csv").write_bytes(write.field_table(write.source()))
    (tmp_path / "a.ffd").write_bytes(write.ffd(write.source()))
    table, ffd = (run_json(LINE, 8, "--patterns", tmp_path / name) for name in ("a.csv", "a.ffd"))
    assert np.allclose(table["weights"], ffd["weights"], atol=1e-6)


def test_a_network_with_no_reference_takes_the_port_impedance(tmp_path):
    text = solver_files.write_network(tmp_path / "bare.s6p").read_text()
    (tmp_path / "bare.s6p").write_text("!Data is not renormalized\n" + text.replace(" R 50", ""))
    (tmp_path / "stated.s6p").write_text(text.replace("R 50", "R 75"))
    assert "See --port-impedance" in refusal(LINE, 6, "--coupling", tmp_path / "bare.s6p")
    bare = run_json(LINE, 6, "--coupling", tmp_path / "bare.s6p", "--port-impedance", 75)
    stated = run_json(LINE, 6, "--coupling", tmp_path / "stated.s6p")
    assert np.array(bare["weights"]) == pytest.approx(np.array(stated["weights"]))


def test_gaps_in_a_measurement_are_skipped_when_asked(tmp_path):
    rows = ["pan,re,im", "-90,0.1,0", "-45,0.7,0", "-20,0.9,", "0,1,0", "45,0.7,0", "90,0.1,0"]
    (tmp_path / "gaps.csv").write_text("\n".join(rows))
    (tmp_path / "whole.csv").write_text("\n".join(rows[:3] + rows[4:]))
    flags = (LINE, 8, "--element-table", tmp_path / "gaps.csv")
    assert "See --table-skip-gaps" in refusal(*flags)
    skipped = run_json(*flags, "--table-skip-gaps")
    whole = run_json(LINE, 8, "--element-table", tmp_path / "whole.csv")
    assert skipped["weights"] == whole["weights"]
    assert any("Rows with gaps were skipped" in warning for warning in skipped["warnings"])


def test_a_sweep_of_phi_gives_the_same_weights_as_a_table_and_as_patterns(tmp_path):
    path = tmp_path / "sweep.csv"
    path.write_bytes(sweep(ROUND))
    layout = tmp_path / "line.csv"
    layout.write_text("x (wavelengths)\n" + "\n".join(map(str, X)))
    found = [
        np.array(run_json("run --delta 0 --null 40deg --layout", layout, flag, path)["weights"])
        for flag in ("--element-table", "--patterns")
    ]
    for weights in found:
        field = embedded(np.sin(np.radians([0, 40]))) @ (weights @ [1, 1j])
        assert abs(field[1]) < 1e-4 * abs(field[0])


def test_polar_positions_in_radians_are_asked_about_and_read(tmp_path):
    path = tmp_path / "ring.csv"
    angles = np.arange(6) * np.pi / 3
    path.write_text("radius (wavelengths),angle\n" + "".join(f"2,{a}\n" for a in angles))
    flags = ("run --samples 10 --null 0.3,0.2 --layout", path)
    assert "See --angle-units" in refusal(*flags)
    positions = np.array(run_json(*flags, "--angle-units", "radians")["positions"])
    assert np.allclose(positions[:, :2] @ [1, 1j], 2 * np.exp(1j * angles))


def test_a_map_of_terminals_is_exported_in_volts(tmp_path):
    folder = solver_files.write_patterns(tmp_path / "set", step=10)
    (folder / "map.txt").write_text((folder / "map.txt").read_text().replace(":1", "_T1"))
    out = tmp_path / "sources.csv"
    result = run_json(
        "run --samples 10 --null 0.6 --patterns", folder, "--export", f"hfss-sources:{out}"
    )
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert rows[0]["Source"] == "Port1_T1"
    volts = [float(row["Magnitude"].removesuffix("V")) for row in rows]
    assert volts == pytest.approx(np.abs(np.array(result["weights"]) @ [1, 1j]))


def test_latitude_and_longitude_go_out_as_metres_east_and_north(tmp_path):
    path = tmp_path / "site.csv"
    path.write_text("lat,lon\n45,7\n45,7.0001\n45.0001,7\n45.00005,7.00003\n")
    out = tmp_path / "weights.csv"
    flags = "run --samples 10 --null 0.3,0.2 --frequency 30MHz --export-frame file --layout"
    run_json(flags, path, "--export", f"csv:{out}")
    rows = list(csv.DictReader(out.read_text().splitlines()))
    # At 45°, a degree of longitude is 78,847 m long, and one of latitude 111,132 m.
    assert float(rows[1]["x_m"]) - float(rows[0]["x_m"]) == pytest.approx(7.8847, abs=1e-3)
    assert float(rows[2]["y_m"]) - float(rows[0]["y_m"]) == pytest.approx(11.1132, abs=1e-3)
