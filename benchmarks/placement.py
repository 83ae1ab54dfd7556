"""Thinning against phased-array-modeling's genetic algorithm, and the search for free positions.

The genetic algorithm has its default population and generations. Both results are read on one grid
of 20,000 directions.
"""

import sys
import time
from collections.abc import Callable

import numpy as np
from phased_array import ArrayGeometry, thin_array_genetic_algorithm

import nullsector as ns
from benchmarks.report import row

_SITES = ns.periodic_line(200)
_KEPT = 154
_MAIN_LOBE = 0.0145
# The elements, the aperture, the least spacing, the main lobe, and the level to reach. The first
# two levels are published, and the others are those of plain L-BFGS with restarts.
_CASES = (
    (ns.random_line, 16, 7.5, 0.27, 0.1379, -22.68),
    (ns.random_line, 24, 11.5, 0.24, 0.09615, -24.02),
    (ns.random_line, 20, 100, 0.5, 0.012, -10.39),
    (ns.random_line, 100, 100, 0.5, 0.014, -26.46),
    (ns.random_disc, 64, 12, 0.5, 0.13, -19.62),
)


def _peak_db(x: np.ndarray, directions: int) -> float:
    u = np.linspace(_MAIN_LOBE, 1, directions)
    return float(20 * np.log10(np.abs(np.exp(2j * np.pi * np.outer(u, x)).mean(axis=1)).max()))


def _timed(job: Callable[[], np.ndarray]) -> tuple[float, float]:
    """The level that a thinning reaches, on one fine grid for both, and its processor time."""
    start = time.process_time()
    x = job()
    seconds = time.process_time() - start
    return _peak_db(x, 20_000), seconds


def _thinning() -> bool:
    x = _SITES.positions[:, 0]

    def genetic() -> np.ndarray:
        # Its default population and generations, with eight directions to a lobe, as ours has.
        sites = ArrayGeometry(x=x, y=0 * x)
        return thin_array_genetic_algorithm(sites, _KEPT, lambda g: _peak_db(g.x, 800), seed=0).x

    def tabu() -> np.ndarray:
        found = ns.place(ns.Design(_SITES), ns.Freedom(keep=_KEPT), main_lobe=_MAIN_LOBE)
        return found.layout.positions[:, 0]

    their_db, their_seconds = _timed(genetic)
    our_db, our_seconds = _timed(tabu)
    lower = f"{their_db - our_db:.1f} dB lower ({our_db:.2f} against {their_db:.2f} dB)"
    ratio = our_seconds / their_seconds
    sooner = f"{ratio:.2f} times the time ({our_seconds:.1f} against {their_seconds:.1f} s)"
    return all(
        [
            row(
                "154 of 200 sites, against a genetic search", lower, "5 dB", their_db - our_db >= 5
            ),
            row("The time for that", sooner, "0.2", ratio <= 0.2),
        ]
    )


def _moving(make, count: int, size: float, spacing: float, main_lobe: float, target: float) -> bool:
    design = ns.Design(make(count, size, min_spacing=spacing))
    start = time.process_time()
    found = ns.place(design, ns.Freedom(min_spacing=spacing, aperture=size), main_lobe=main_lobe)
    figure = f"{found.sidelobe_db:.2f} dB ({time.process_time() - start:.1f} s)"
    what = f"{count} elements in a {make.__name__.removeprefix('random_')} of {size:g} λ"
    return row(what, figure, f"{target} dB, to 0.1", found.sidelobe_db <= target + 0.1)


def main() -> bool:
    return all([_thinning(), *(_moving(*case) for case in _CASES)])


if __name__ == "__main__":
    sys.exit(not main())
