"""Files as other programs write them, from the command line to the figures."""

import numpy as np
import pytest

from tests.app import solver_files
from tests.app.commands import refusal, run_json
from tests.library.files import solver_files as write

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
