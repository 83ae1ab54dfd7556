"""The mask method against cvxpy with Clarabel, and the search over a phase shifter's states.

The peer holds the bound at its samples alone, and its time grows with their number.
"""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import replace

import cvxpy as cp
import numpy as np
from threadpoolctl import threadpool_limits

import nullsector as ns
from benchmarks.report import row

_KAPPA = 1.5
_GAIN_DB = 0.3
_PHASE_DEG = 2.0
_DELTA = 0.01
_ERRORS = ns.Tolerance(_DELTA, gain_db=_GAIN_DB, phase_deg=_PHASE_DEG)
_FIXED = ns.UnderMask(kappa=_KAPPA)


def _seconds(job: Callable[[], object], rounds: int) -> float:
    """The least processor time of a few runs."""
    spent = []
    for _ in range(rounds):
        start = time.process_time()
        job()
        spent.append(time.process_time() - start)
    return min(spent)


def _line(elements: int, dead: tuple[int, ...] = ()) -> ns.Design:
    lower_db = 10 * math.log10(elements / 32)
    return ns.Design(
        ns.periodic_line(elements),
        tolerance=_ERRORS,
        sectors=[ns.Sector(0.6, 0.7, level_db=-33 - lower_db)],
        mask=ns.Mask(-24 - lower_db / 2, 3.2 / elements),
        dead=dead,
    )


def _sampled(design: ns.Design, per_lobe: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean steering rows, the beam's first, and κσ/‖w‖ and the levels toward the others."""
    edge = design.mask.main_lobe
    (sector,) = design.sectors
    spans = [(-1, -edge, design.mask), (edge, 1, design.mask), (sector.low, sector.high, sector)]
    density = per_lobe * design.layout.aperture
    grids = [
        np.linspace(low, high, math.ceil(density * (high - low)) + 1) for low, high, _ in spans
    ]
    levels = np.repeat([10 ** (line.level_db / 20) for *_, line in spans], [*map(len, grids)])
    u = np.concatenate([[0], *grids])
    gain = (_GAIN_DB * math.log(10) / 20) ** 2
    phase = math.radians(_PHASE_DEG) ** 2
    mean = math.exp((gain - phase) / 2) * np.sinc(2 * _DELTA * u)
    x = np.delete(design.layout.positions[:, 0], list(design.dead))
    rows = mean[:, None] * np.exp(2j * np.pi * np.outer(u, x))
    return rows, _KAPPA * np.sqrt(math.exp(2 * gain) - mean[1:] ** 2), levels


def _peer_db(design: ns.Design, per_lobe: int) -> float:
    rows, spread, levels = _sampled(design, per_lobe)
    w = cp.Variable(rows.shape[1], complex=True)
    size = cp.Variable()
    t = cp.Variable()
    under = cp.abs(rows[1:] @ w) + spread * size <= t * levels
    cp.Problem(cp.Minimize(t), [rows[0] @ w == 1, cp.norm(w) <= size, under]).solve(cp.CLARABEL)
    return 20 * math.log10(t.value)


def _own_db(design: ns.Design) -> float:
    weights = np.delete(ns.synthesize(design, _FIXED).weights, list(design.dead))
    rows, spread, levels = _sampled(design, 200)
    beam, *fields = np.abs(rows @ weights)
    return 20 * math.log10(((fields + spread * np.linalg.norm(weights)) / levels).max() / beam)


def _speed(elements: int, dead: tuple[int, ...], wanted: int, per_lobe: int = 8) -> bool:
    design = _line(elements, dead)
    rounds = 3 if elements < 100 else 1
    slow = _seconds(lambda: _peer_db(design, per_lobe), rounds)
    fast = _seconds(lambda: ns.synthesize(design, _FIXED), 5)
    return row(
        f"One κ at {elements} elements, {len(dead)} dead, against Clarabel ({per_lobe} a lobe)",
        f"{slow / fast:.0f} times faster ({1e3 * fast:.0f} ms, {1e3 * slow:.0f} ms)",
        f"{wanted} times",
        slow >= wanted * fast,
    )


def _accuracy() -> bool:
    design = _line(32, (6,))
    gap = _own_db(design) - _peer_db(design, 48)
    return row("Above its optimum on 48 directions a lobe", f"{gap:.3f} dB", "0.05 dB", gap < 0.05)


def _tuned(name: str, design: ns.Design, most: float) -> bool:
    first = _seconds(lambda: ns.synthesize(design, _FIXED), 1)
    whole = _seconds(lambda: ns.synthesize(design, ns.UnderMask()), 1)
    figure = f"{whole:.2g} s ({first:.2g} s for the first weights)"
    return row(f"Choosing κ: {name}", figure, f"{most:g} s", whole <= most)


def _search() -> bool:
    design = ns.Design(ns.periodic_line(32), look=0.17, nulls=[0.41, -0.23])
    quantiser = ns.Quantiser(4, rounding="search")
    found = []
    spent = _seconds(lambda: found.append(ns.synthesize(design, quantiser=quantiser)), 3)
    depth = found[0].null_depth_db
    plain = ns.synthesize(design, quantiser=ns.Quantiser(4))
    return row(
        "Searching 4-bit states: 32 elements, two nulls",
        f"{depth:.1f} dB in {spent:.2f} s ({plain.null_depth_db:.1f} dB by rounding)",
        "-50 dB in 1 s",
        depth <= -50 and spent < 1,
    )


def main() -> bool:
    region = ns.Disc(0.5, 0.3, 0.1, level_db=-38)
    grid = ns.Design(ns.grid(256), tolerance=_ERRORS, sectors=[region], mask=ns.Mask(-25))
    with threadpool_limits(1):
        return all(
            [
                *(
                    _speed(n, dead, ratio)
                    for n, ratio in ((32, 5), (128, 20))
                    for dead in ((), (6,))
                ),
                *(_speed(32, dead, 5, per_lobe=16) for dead in ((), (6,))),
                _accuracy(),
                _tuned("32 elements", _line(32), 1),
                _tuned("16 × 16 grid", grid, 10),
                _tuned("16 × 16 grid, 3 dead", replace(grid, dead=(20, 77, 140)), 20),
                _search(),
            ]
        )


if __name__ == "__main__":
    sys.exit(not main())
