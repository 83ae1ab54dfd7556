"""The nulling methods: memory at 10,000 elements, and time against a plain dense solver."""

import sys
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.report import best_times, peak_memory_mb, row
from nullsector.model.design import Design
from nullsector.model.regions import Disc, ElevationBand
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import grid, random_disc, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.synthesis import LeastSquares, MinSectorPower, MinVariance, PhaseOnly, synthesize

_MOST_MB = 500
_LARGE = """
import numpy as np
import nullsector as ns

layout = {layout}
design = ns.Design(layout, tolerance=ns.Tolerance(0.05), {targets})
solution = ns.synthesize(design, {method})
assert len(solution.null_waves) in (0, 200)
assert solution.null_depth_db is None or solution.null_depth_db < -60
"""
_LAYOUTS = {"even": "ns.periodic_line(10_000)", "uneven": "ns.random_line(10_000, 20_000)"}
_TARGETS = {
    "200 point nulls": "nulls=list(np.linspace(0.1, 0.9, 200))",
    "a sector of 200 nulls": "sectors=[(0.3, 0.3 + 199 / (2 * layout.aperture))]",
}
_METHODS = {
    "Least squares": "ns.LeastSquares(ns.Taylor(30))",
    "Least sector power": "ns.MinSectorPower()",
}


def _memory() -> list[bool]:
    met = []
    for label, method in _METHODS.items():
        for spacing, layout in _LAYOUTS.items():
            for what, targets in _TARGETS.items():
                peak = peak_memory_mb(_LARGE.format(layout=layout, targets=targets, method=method))
                measure = f"{label}, 10,000 {spacing} elements, {what}"
                met.append(row(measure, f"{peak:.0f} MB", f"< {_MOST_MB} MB", peak < _MOST_MB))
    return met


def _against(measure: str, job: partial[object], base: partial[object], most: float) -> bool:
    seconds, base_seconds = best_times(job, base, rounds=3)
    ratio = seconds / base_seconds
    return row(measure, f"{ratio:.2g}× ({1e3 * seconds:,.0f} ms)", f"< {most:g}×", ratio < most)


def _dense_solve(size: int) -> partial[object]:
    """One complex N×N system, which is the least that a solver in the elements' space would do."""
    matrix = np.eye(size) + np.full((size, size), 1j / size)
    return partial(np.linalg.solve, matrix, matrix[0])


def _times() -> list[bool]:
    default = Design(random_line(20, 100), tolerance=Tolerance(0.2), sectors=[(0.36, 0.38)])
    least, variance = best_times(
        *(partial(synthesize, default, kind()) for kind in (MinSectorPower, MinVariance)),
        rounds=300,
    )
    figure = f"{least / variance:.2g}× ({1e3 * least:.2f} and {1e3 * variance:.2f} ms)"
    measure = "Least sector power against minimum variance, 20 elements"
    met = [row(measure, figure, "< 2×", least < 2 * variance)]
    layout = random_line(1000, 1000)
    dense = _dense_solve(1000)
    for what, nulls, most in (
        ("20 nulls", np.linspace(0.1, 0.9, 20), 1),
        ("2 symmetric pairs of nulls", np.array([0.002, -0.002, 0.3, -0.3]), 20),
    ):
        job = partial(synthesize, Design(layout, nulls=list(nulls)), PhaseOnly())
        depth = job().null_depth_db
        measure = f"Phase only, 1,000 elements, {what}"
        met.append(row(measure, f"{depth:.0f} dB", "< -200 dB", depth is not None and depth < -200))
        met.append(_against(f"{measure}, against one N×N solve", job, dense, most))
    wide = Design(random_line(2000, 2000), nulls=list(np.linspace(0.1, 0.9, 200)))
    measure = "Least squares, 2,000 elements, 200 nulls, against one N×N solve"
    met.append(_against(measure, partial(synthesize, wide, LeastSquares()), _dense_solve(2000), 1))
    errors = Tolerance(0.02, delta_y=0.02)
    for what, layout, region, most in (
        ("256 elements over 19 λ, horizon band", random_disc(256, 19), ElevationBand(0, 10), 100),
        ("2,600 elements over 60 λ, disc of 0.1", random_disc(2600, 60), Disc(0.4, 0.2, 0.1), 3),
    ):
        design = Design(layout, tolerance=errors, sectors=[region])
        job = partial(synthesize, design, MinSectorPower())
        dense = _dense_solve(len(layout))
        met.append(_against(f"Least sector power, {what}, against one N×N solve", job, dense, most))
    return met


def _panels() -> list[bool]:
    """Least sector power against the errors of 64 panels, over its cost with independent ones."""
    shared = SharedErrors(panel_size=(8, 8), panel_delta_z=0.02, panel_phase_deg=3)
    jobs = [
        partial(
            synthesize,
            Design(grid(4096), tolerance=errors, sectors=[Disc(0.3, 0.2, 0.08)]),
            MinSectorPower(),
        )
        for errors in (Tolerance(0.01, delta_y=0.01, shared=shared), Tolerance(0.01, delta_y=0.01))
    ]
    measure = "Least sector power, 4,096 elements in 64 panels, against independent errors"
    met = _against(measure, jobs[0], jobs[1], 3)
    peaks = []
    for job in jobs:
        tracemalloc.start()
        job()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    ratio = peaks[0] / peaks[1]
    return [met, row(f"{measure}, memory", f"{ratio:.2g}×", "< 3×", ratio < 3)]


def main() -> bool:
    return all([*_memory(), *_times(), *_panels()])


if __name__ == "__main__":
    sys.exit(not main())
