"""Whole commands, in the processor time of a fresh process with one BLAS thread.

`python -m benchmarks.jobs line disc` runs only those jobs.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.report import peak_memory_mb, row

_MOST_GROWTH = 15
_MOST_BYTES = 24
_STATIONS = "--layout stations.csv --units m --frequency 140MHz"
_SMALL_DISC = "--region disc:0.3,0.2,0.002"
_HORIZON = "--region horizon --method min-sector-power"


JOBS = {
    "default": "run",
    "calibrated": "run --elements 32x32 --calibration unit.csv --calibration-is response",
    "line": "tolerance --elements 1000 --aperture 1000",
    "disc": f"tolerance --geometry disc --elements 128 --aperture 12 --delta 0.02 {_HORIZON}",
    "grid": "tolerance --geometry grid --elements 4096",
    "mask": (
        "tolerance --elements 32x32 --delta 0.01 --phase-error 3 --gain-error 0.5 --mask -22 "
        "--main-lobe 0.12 --method least-squares --taper taylor:30 --look az=30,el=0 "
        "--sector none --no-fewest --samples 1000"
    ),
    "stations": f"run {_STATIONS} {_SMALL_DISC}",
    "horizon": f"run {_STATIONS} {_HORIZON}",
    "compare": f"compare {_STATIONS} {_SMALL_DISC}",
    "focus": "run --elements 2560 --focus 500",
}
LONG_LINE = "tolerance --elements 10000 --aperture 10000"


def _command_seconds(command: str, folder: Path) -> float:
    """The processor time of `nullsector command`."""
    # Idle BLAS threads would be counted too.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, "-m", "nullsector_app", *command.split()],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"nullsector {command} failed:\n{done.stderr}")
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _write_files(folder: Path) -> None:
    """A radio telescope's 128 stations with a dense core, and a calibration of 1,024 channels."""
    rng = np.random.default_rng(0)
    draws = rng.random((3, 128))
    places = 1435 * draws[0] ** 3 * np.exp(2j * np.pi * draws[1])
    table = np.column_stack([places.real, places.imag, 12 * draws[2]])
    np.savetxt(folder / "stations.csv", table, "%.3f", ",", header="x,y,z", comments="")
    table = rng.normal(0, (0.5, 10, 0.02, 0.02), (1024, 4))
    header = "gain (dB),phase (deg),dx (wavelengths),dy (wavelengths)"
    np.savetxt(folder / "unit.csv", table, "%.4f", ",", header=header, comments="")


def _memory() -> bool:
    """The result holds each build's peak, and a search needs those of one more trial."""
    code = "from nullsector_app.cli import main\nmain(['tolerance', '--samples', '{}'])"
    few, many = (peak_memory_mb(code.format(samples)) for samples in (200_000, 1_000_000))
    each = (many - few) * 1e6 / 800_000
    figure = f"{each:.0f} bytes a sample ({few:.0f} MB, {many:.0f} MB)"
    name = "tolerance with 200,000 and 1,000,000 samples"
    return row(name, figure, f"{_MOST_BYTES} bytes", each <= _MOST_BYTES)


def main(arguments: list[str]) -> bool:
    known = [*JOBS, "long-line", "memory"]
    names = arguments or known
    if unknown := set(names) - set(known):
        sys.exit(f"No job is called {unknown.pop()}: choose from {', '.join(known)}.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        met = []
        ours = {}
        _write_files(folder)
        _command_seconds("tolerance --samples 200", folder)
        for name in (name for name in JOBS if name in names):
            ours[name] = _command_seconds(JOBS[name], folder)
            print(f"{name}: {JOBS[name]} | {ours[name]:.2f} s", flush=True)
        if "long-line" in names:
            short = ours.get("line") or _command_seconds(JOBS["line"], folder)
            ratio = _command_seconds(LONG_LINE, folder) / short
            figure = f"{ratio:.1f} times the line of 1,000 ({ratio * short:.1f} s, {short:.2f} s)"
            met.append(row(LONG_LINE, figure, f"at most {_MOST_GROWTH}", ratio <= _MOST_GROWTH))
    return all([*met, "memory" not in names or _memory()])


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
