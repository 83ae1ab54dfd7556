"""Sixty-four far fields of 1.5 MB through the Import dialog, and the δ slider afterwards."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import expect, sync_playwright

from benchmarks.processes import cpu_seconds, memory_mb
from benchmarks.report import row
from tests.browser.dashboard import Dashboard, launch_chromium
from tests.browser.dialogs import accept, button, dialog
from tests.browser.servers import Server

_SIDE = 8
_SPACING_M = 0.04285
_HEADER = "0 180 91\n-180 180 181\nFrequencies 1\nFrequency 3.5e9"


def _write_set(folder):
    """As HFSS exports an 8 × 8 array: an ffd for each port, and an element map."""
    theta = np.radians(np.arange(0, 181, 2))[:, None]
    phi = np.radians(np.arange(-180, 181, 2))
    rows = ["Source Name File Name X Y Z"]
    for n in range(_SIDE**2):
        ripple = 1 + 0.1 * np.exp(1j * (n + 3 * np.sin(theta) * np.cos(phi)))
        field = (1 + np.cos(theta)) / 2 * ripple
        table = np.stack([field * np.cos(phi), -field * np.sin(phi)], -1).reshape(-1, 2).view(float)
        np.savetxt(folder / f"port_{n}.ffd", table, "%.15e", header=_HEADER, comments="")
        rows.append(f"A{n}:1 port_{n} {n // _SIDE * _SPACING_M} {n % _SIDE * _SPACING_M} 0")
    (folder / "map.txt").write_text("\n".join(rows))
    return sorted(folder.iterdir())


def _move_seconds(page, server):
    costs = []
    for step in range(7):
        before = cpu_seconds(server)
        page.set("delta", f"{0.05 + 0.01 * step:.2f}")
        costs.append(cpu_seconds(server) - before)
    return statistics.median(costs)


def main() -> bool:
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        Server() as server,
    ):
        files = _write_set(Path(folder))
        page = Dashboard(launch_chromium(playwright), server.url)
        box = dialog(page, "Import")
        idle_mb = memory_mb(server)
        start = time.perf_counter()
        used = cpu_seconds(server)
        box.locator("input[type=file]").set_input_files(files)
        expect(button(box, "Use these patterns")).to_be_enabled(timeout=120_000)
        accept(page, box)
        seconds = time.perf_counter() - start
        used = cpu_seconds(server) - used
        assert not page.problem
        real = _move_seconds(page, server)
        grown = memory_mb(server) - idle_mb
        page.set("element", "")
        ideal = _move_seconds(page, server)
    print(f"The import costs the server {used:.1f} s of processor time, and {grown:.0f} MB.")
    print(f"A move of δ costs it {1e3 * real:.0f} ms, and {1e3 * ideal:.0f} ms with no patterns.")
    return row("From choosing the files to plots", f"{seconds:.1f} s", "under 10", seconds < 10)


if __name__ == "__main__":
    sys.exit(not main())
