"""A scan of K beams against K single ones, and its memory as the beams grow many.

A single beam is solved, measured and judged on 1,000 builds. A scan does that same work for each
beam, and shares none of it.
"""

import sys
from dataclasses import replace

import numpy as np

import nullsector as ns
from benchmarks.report import best_times, peak_memory_mb, row

_RADAR = ns.Design(
    ns.periodic_line(32),
    tolerance=ns.Tolerance(0.01, gain_db=0.5, phase_deg=3),
    sectors=[ns.Sector(-0.7, -0.62, level_db=-30)],
    mask=ns.Mask(-23, 0.11),
)
_PANEL = ns.Design(
    ns.grid(256),
    tolerance=ns.Tolerance(0.01, delta_y=0.01, phase_deg=3),
    sectors=[ns.Disc(-0.6, 0.3, 0.05)],
)
_METHOD = ns.LeastSquares(ns.Taylor(30))
_REQUIRED = ns.Requirement(-30)
_MANY_BEAMS = """
import numpy as np
import nullsector as ns
design = ns.Design(ns.periodic_line(32), nulls=[-0.8], tolerance=ns.Tolerance(0.01))
ns.scan(design, np.linspace(-0.5, 0.5, {beams}), ns.Requirement(-30), samples=20_000)
"""


def _speed(name: str, design: ns.Design, beams: int) -> bool:
    looks = np.sin(np.radians(np.linspace(-20, 40, beams)))

    def one_by_one() -> None:
        for look in looks:
            steered = replace(design, look=look)
            weights = ns.synthesize(steered, _METHOD).weights
            ns.measure(steered, weights)
            ns.estimate_yield(steered, weights, _REQUIRED)

    singles, whole = best_times(one_by_one, lambda: ns.scan(design, looks, _REQUIRED, _METHOD))
    figure = f"{whole / singles:.2f} times the time ({whole:.2f} s)"
    met = whole <= singles
    return row(f"{beams} beams of {name}, against {beams} single ones", figure, "1", met)


def _memory() -> bool:
    few, many = (peak_memory_mb(_MANY_BEAMS.format(beams=beams)) for beams in (20, 2000))
    # One number for each build of each beam would take 320 MB.
    what = "Memory for 2,000 beams of 20,000 builds, over that for 20"
    return row(what, f"{many - few:+.0f} MB ({many:.0f} MB)", "+32 MB", many - few < 32)


def main() -> bool:
    return all(
        [_speed("a line of 32", _RADAR, 13), _speed("a 16 × 16 grid", _PANEL, 13), _memory()]
    )


if __name__ == "__main__":
    sys.exit(not main())
