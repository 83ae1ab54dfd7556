"""The library's everyday calls, today's and the first release's, which take turns."""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.release import ROOT, python_path, released_source
from benchmarks.report import row

# Each is made anew for every call, so that nothing which is kept with it can help.
_DESIGNS = {
    "the default design": "ns.random_line(20, 100), ns.Tolerance(0.2), (0.36, 0.38)",
    "1,000 elements on a line": "ns.random_line(1000, 1000), ns.Tolerance(0.05), (0.36, 0.38)",
    "a 16 × 16 grid": "ns.grid(256), ns.Tolerance(0.02), ns.Disc(0.5, 0.3, 0.05)",
}
_CALLS = {
    "Minimum variance": "ns.synthesize(design)",
    "Least sector power": "ns.synthesize(design, ns.MinSectorPower())",
    "moments": "ns.moments(design, weights, cut)",
    "simulate": "ns.simulate(design, weights, cut, samples=300)",
    "measure": "ns.measure(design, weights)",
}
_TURNS, _SECONDS = 15, 0.03
_TIMER = f"""
import sys, time
import nullsector as ns

def made(parts):
    layout, tolerance, sector = eval(parts)
    return ns.Design(layout, tolerance=tolerance, sectors=[sector])

for line in sys.stdin:
    parts, call = line.split(";")
    design, call, seconds = made(parts), compile(call, "call", "eval"), []
    weights, cut = ns.synthesize(design).weights, ns.beam_cut(design)
    while sum(seconds) < {_SECONDS}:
        design, start = made(parts), time.perf_counter()
        eval(call)
        seconds.append(time.perf_counter() - start)
    print(min(seconds), flush=True)
"""


def _timer(source: Path) -> subprocess.Popen:
    env = os.environ | {"PYTHONPATH": python_path(source), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", _TIMER], env=env, text=True, **pipes)


def _seconds(timer: subprocess.Popen, parts: str, call: str) -> float:
    print(f"{parts};{call}", file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def main() -> bool:
    met = []
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        sources = (ROOT, released_source(Path(folder)))
        timers = [stack.enter_context(_timer(source)) for source in sources]
        for design, parts in _DESIGNS.items():
            for name, call in _CALLS.items():
                turns = [[_seconds(each, parts, call) for each in timers] for _ in range(_TURNS)]
                ours, released = np.min(turns, axis=0)
                figure = (
                    f"{ours / released:.2f} times ({1e3 * ours:.3g} ms, {1e3 * released:.3g} ms)"
                )
                measure = f"{name} on {design}, against the first release"
                met.append(row(measure, figure, "at most 1", ours <= released))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
