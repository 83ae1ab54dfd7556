"""The example notebook runs in a real kernel, and prints the right numbers."""

import subprocess
import sys
from pathlib import Path

import nbformat

NOTEBOOK = Path(__file__).parent.parent / "examples" / "yield.ipynb"
_EXECUTE = "from nbclient.cli import main; main()"


def test_the_notebook_runs_from_a_layout_to_a_plot_of_yield(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    executed = tmp_path / "executed.ipynb"
    command = [sys.executable, "-c", _EXECUTE, str(NOTEBOOK), f"--output={executed}"]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    cells = nbformat.read(executed, as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    assert "".join(output.get("text", "") for output in outputs).splitlines() == [
        "-36.0 dB in the disc, for 2 dB of gain",
        "95% of builds pass up to δ = 2 cm",
    ]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 3
