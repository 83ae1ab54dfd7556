"""A triangular lattice against a square one of the same count."""

import sys
from collections.abc import Callable

import nullsector as ns
from benchmarks.report import best_times, row

_MOST_TIMES = 3


def _analyse(make: Callable[..., ns.Layout]) -> None:
    """The layout is made anew, so that nothing is reused from an earlier round."""
    design = ns.Design(
        make(1024, 0.5),
        tolerance=ns.Tolerance(0.02, delta_y=0.02),
        look=ns.Direction(0.2, 0.1),
        sectors=[ns.Disc(-0.4, 0.3, 0.03)],
    )
    weights = ns.synthesize(design, ns.LeastSquares(ns.Taylor(30))).weights
    ns.measure(design, weights)
    ns.power_map(design, weights, pixels=512)


def main() -> bool:
    square, triangular = best_times(
        lambda: _analyse(ns.grid), lambda: _analyse(ns.triangular), rounds=5
    )
    return row(
        "Weights, metrics and map of 1,024: a triangular lattice against a square one",
        f"{triangular / square:.2f} times ({1e3 * triangular:.0f} ms, {1e3 * square:.0f} ms)",
        f"{_MOST_TIMES} times",
        triangular <= _MOST_TIMES * square,
    )


if __name__ == "__main__":
    sys.exit(not main())
