"""Loading a full set of embedded patterns: its time, its progress and its memory."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.report import best_times, peak_memory_mb, row
from nullsector.files import read_patterns

_HERTZ = 299_792_458.0
_LOAD = """
from nullsector.files import read_patterns
patterns = read_patterns({path!r}, frequency={hertz})
layout = patterns.layout.to_layout(frequency={hertz})
patterns.to_element(layout)
"""


def _write_set(folder: Path, ports: int, frequencies: int = 1) -> None:
    """HFSS files of 91 × 181 directions, which is 1.5 MB a frequency, and their map."""
    theta, phi = np.radians(np.mgrid[0:181:2, -180:181:2]).reshape(2, -1)
    fields = np.array([np.cos(theta) * np.cos(phi), -np.sin(phi)]) * (1.1 + np.cos(theta) + 0.3j)
    values = np.ascontiguousarray(fields.T).view(float)
    table = "".join("{:.15e} {:.15e} {:.15e} {:.15e}\n".format(*line) for line in values)
    lines = ["Source Name  File Name  X  Y  Z\n"]
    folder.mkdir()
    for port in range(ports):
        with (folder / f"element_{port}.ffd").open("w") as file:
            file.write(f"0 180 91\n-180 180 181\nFrequencies {frequencies}\n")
            for step in range(frequencies):
                file.write(f"Frequency {_HERTZ * (1 + step / 100)}\n{table}")
        lines.append(f"port{port}:1 element_{port} {port % 16 / 2} {port // 16 / 2} 0\n")
    (folder / "map.txt").write_text("".join(lines))


def _speed(folder: Path) -> bool:
    reports: list[float] = []

    def ours() -> None:
        reports.clear()
        patterns = read_patterns(folder, progress=lambda _: reports.append(time.perf_counter()))
        patterns.to_element(patterns.layout.to_layout(frequency=_HERTZ))

    def bare() -> None:
        for path in folder.glob("*.ffd"):
            np.loadtxt(path, skiprows=4)

    seconds, parsing = best_times(ours, bare, rounds=3)
    ratio = seconds / parsing
    pause = float(np.diff(reports).max())
    return all(
        [
            row("64 files of 1.5 MB, read and paired", f"{seconds:.1f} s", "10 s", seconds < 10),
            row("The same over numpy.loadtxt alone", f"{ratio:.1f}×", "3×", ratio < 3),
            row("Longest pause in its progress", f"{pause:.2f} s", "0.5 s", pause < 0.5),
        ]
    )


def _memory(folder: Path) -> float:
    return peak_memory_mb(_LOAD.format(path=str(folder), hertz=_HERTZ))


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        sets = {size: Path(name, str(size)) for size in ((64, 1), (300, 1), (2, 1), (2, 100))}
        for size, folder in sets.items():
            _write_set(folder, *size)
        fast = _speed(sets[64, 1])
        large = _memory(sets[300, 1])
        growth = _memory(sets[2, 100]) / _memory(sets[2, 1])
    flat = row("Memory, 100 frequencies over 1", f"{growth:.2f}×", "1.5×", growth < 1.5)
    return row("Memory, 300 files", f"{large:.0f} MB", "600 MB", large < 600) and flat and fast


if __name__ == "__main__":
    sys.exit(not main())
