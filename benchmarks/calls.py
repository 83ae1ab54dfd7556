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

_PLAIN = {
    "the default design": "plain(ns.random_line(20, 100), 0.2, (0.36, 0.38))",
    "1,000 elements on a line": "plain(ns.random_line(1000, 1000), 0.05, (0.36, 0.38))",
    "a 16 × 16 grid": "plain(ns.grid(256), 0.02, ns.Disc(0.5, 0.3, 0.05))",
}
# Small arrays with every kind of method, error, element, band and focus.
_MIXED = [f"problem({seed})" for seed in range(36)]
_CALLS = {
    "synthesize": "ns.synthesize(design, method, quantiser=quantiser)",
    "moments": "ns.moments(design, weights, cut)",
    "simulate": "ns.simulate(design, weights, cut)",
    "measure": "ns.measure(design, weights)",
    "estimate_yield": "ns.estimate_yield(design, weights, ns.Requirement(-20, 0.5))",
}
_TIMER = """
import sys, time
import nullsector as ns
from tests.released.results import problem

def plain(layout, delta, sector):
    design = ns.Design(layout, tolerance=ns.Tolerance(delta), sectors=[sector])
    return design, ns.MinVariance(), None

for line in sys.stdin:
    making, call = (compile(part, "job", "eval") for part in line.split(";"))
    design, method, quantiser = eval(making)
    weights = ns.synthesize(design, method, quantiser=quantiser).weights
    cut, seconds = ns.beam_cut(design), []
    while sum(seconds) < 0.01:
        # It is made anew, so that nothing which is kept with it can help.
        design, start = eval(making)[0], time.perf_counter()
        eval(call)
        seconds.append(time.perf_counter() - start)
    print(min(seconds), flush=True)
"""


def _timer(source: Path) -> subprocess.Popen:
    env = os.environ | {"PYTHONPATH": python_path(source), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", _TIMER], cwd=ROOT, env=env, text=True, **pipes)


def _seconds(timers: list[subprocess.Popen], making: str, call: str, turns: int) -> np.ndarray:
    def ask(timer: subprocess.Popen) -> float:
        print(f"{making};{call}", file=timer.stdin, flush=True)
        return float(timer.stdout.readline())

    # A shared machine changes speed between turns, so the turn with the median ratio counts.
    pairs = [[ask(timer) for timer in timers] for _ in range(turns)]
    return np.array(sorted(pairs, key=lambda pair: pair[0] / pair[1])[turns // 2])


def _row(measure: str, ours: float, released: float, more: str = "") -> bool:
    figure = f"{ours / released:.2f} times ({1e3 * ours:.3g} ms, {1e3 * released:.3g} ms){more}"
    return row(f"{measure}, against the first release", figure, "at most 1", ours <= released)


def main() -> bool:
    if hasattr(os, "sched_setaffinity"):
        # Virtual cores differ in speed, so both releases get the same one.
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    met = []
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        sources = (ROOT, released_source(Path(folder)))
        timers = [stack.enter_context(_timer(source)) for source in sources]
        for name, call in _CALLS.items():
            for design, making in _PLAIN.items():
                met.append(_row(f"{name} on {design}", *_seconds(timers, making, call, 31)))
            each = np.array([_seconds(timers, making, call, 5) for making in _MIXED])
            worst = (ratios := each[:, 0] / each[:, 1]).argmax()
            more = f"; at worst {ratios[worst]:.1f} ({1e3 * each[worst, 0]:.2g} ms)"
            met.append(_row(f"{name} on {len(each)} mixed designs", *each.mean(axis=0), more))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
