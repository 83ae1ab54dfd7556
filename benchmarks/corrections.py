"""What it costs to solve each build afresh, against a simulation with fixed weights."""

import sys
from dataclasses import replace
from functools import partial

import nullsector as ns
from benchmarks.report import best_times, peak_memory_mb, row

_MOST_COST = 20
_MOST_GROWTH = 1.1
_BUILDS = 1000
_CORRECTIONS = {
    "surveyed": {"survey": ns.Survey(0.001)},
    "probed and surveyed": {"probe": ns.Probe(0.45, phase_deg=0.5), "survey": ns.Survey(0.001)},
    "adaptive": {"adaptive": ns.Adaptive(64)},
    "adaptive with loading": {"adaptive": ns.Adaptive(16, loading_db=10)},
}


def run(name: str | None, builds: int = _BUILDS) -> None:
    """Solve and simulate a new design, so that no build is remembered from an earlier round."""
    tolerance = ns.Tolerance(0.02, gain_db=0.5, phase_deg=5)
    if name is not None:
        tolerance = replace(tolerance, **_CORRECTIONS[name])
    design = ns.Design(ns.periodic_line(32), sectors=[(0.43, 0.47)], tolerance=tolerance)
    solution = ns.synthesize(design)
    ns.simulate(solution.design, solution.weights, ns.beam_cut(design), samples=builds)


def _cost(name: str) -> bool:
    fixed, corrected = best_times(partial(run, None), partial(run, name))
    ratio = corrected / fixed
    figure = f"{ratio:.1f} times fixed weights ({1e3 * corrected:.0f} ms, {1e3 * fixed:.1f} ms)"
    measure = f"{_BUILDS:,} {name} builds of 32 elements"
    return row(measure, figure, f"at most {_MOST_COST}", ratio <= _MOST_COST)


def _memory(name: str) -> bool:
    code = "from benchmarks.corrections import run\nrun({!r}, {})"
    few, many = (peak_memory_mb(code.format(name, builds)) for builds in (10_000, 100_000))
    figure = f"{many / few:.2f} times ({many:.0f} MB, {few:.0f} MB)"
    measure = f"memory of 100,000 {name} builds against 10,000"
    return row(measure, figure, f"at most {_MOST_GROWTH}", many <= _MOST_GROWTH * few)


def main() -> bool:
    return all([*map(_cost, _CORRECTIONS), *map(_memory, ("surveyed", "adaptive"))])


if __name__ == "__main__":
    sys.exit(not main())
