"""A triangular lattice against a square one, and the sliders with a cylinder against a grid."""

import asyncio
import sys
import time
from collections.abc import Callable

import numpy as np

import nullsector as ns
from benchmarks.report import best_times, row
from tests.browser.servers import Server
from tests.browser.sockets import Visitor

_MOST_TIMES = 3
_MOVES = 12
_AIMS = "elements=64&columns=16&element=cos:1&null=az=40,el=10&sector="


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


async def _move(page: Visitor, delta: float) -> tuple[float, float]:
    """The seconds from a move of the δ slider to its exact curves, and to its last sample."""
    before = page.curve("variance", "Constrained, exact")[1].copy()
    start = time.perf_counter()
    page.send("Form", texts={"delta": str(delta)})
    await page.until(
        lambda: not np.array_equal(page.curve("variance", "Constrained, exact")[1], before)
    )
    first = time.perf_counter() - start
    await page.settle()
    return first, time.perf_counter() - start


async def _slider_seconds(server: Server) -> list[np.ndarray]:
    """The medians of both waits, for a grid and for a cylinder."""
    links = (f"geometry={geometry}&{_AIMS}" for geometry in ("grid", "cylinder"))
    waits = {await Visitor(server.url).open(link): [] for link in links}
    for move in range(_MOVES):
        for page, record in waits.items():
            record.append(await _move(page, 0.01 + move / 1000))
    for page in waits:
        await page.close()
    return [np.median(record, axis=0) for record in waits.values()]


def _sliders() -> bool:
    with Server() as server:
        (grid, _), (cylinder, last) = asyncio.run(_slider_seconds(server))
    return row(
        "A slider's move to its exact curves, 16 × 4: a cylinder against a flat grid",
        f"{cylinder / grid:.2f} times ({1e3 * cylinder:.0f} ms, {1e3 * grid:.0f} ms; "
        f"the cylinder's last sample comes after {1e3 * last:.0f} ms)",
        f"{_MOST_TIMES} times",
        cylinder <= _MOST_TIMES * grid,
    )


def _lattices() -> bool:
    square, triangular = best_times(
        lambda: _analyse(ns.grid), lambda: _analyse(ns.triangular), rounds=5
    )
    return row(
        "Weights, metrics and map of 1,024: a triangular lattice against a square one",
        f"{triangular / square:.2f} times ({1e3 * triangular:.0f} ms, {1e3 * square:.0f} ms)",
        f"{_MOST_TIMES} times",
        triangular <= _MOST_TIMES * square,
    )


def main() -> bool:
    return all([_lattices(), _sliders()])


if __name__ == "__main__":
    sys.exit(not main())
