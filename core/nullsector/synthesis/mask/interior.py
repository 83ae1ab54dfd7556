"""A dense primal-dual interior-point solver for the mask's cone program.

In real unknowns x it maximises beam·x with ‖Aᵢx‖ + σᵢ(x) ≤ 1 toward M directions, where
σᵢ = √(xᵀVᵢx). Each direction is the small cone (1 − σᵢ, Aᵢx). The steps are Mehrotra's, and take
σᵢ's slope and an upper bound on its curvature, Vᵢ/σᵢ. So one Cholesky factor of the size of x
is all that a step costs, whatever the errors are.

Reference: L. Vandenberghe, "The CVXOPT linear and quadratic cone program solvers", 2010.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.synthesis.mask import cones

CAP_ERROR = 1e-6
"""The share by which a finished solve may pass its cap."""

_MOST_STEPS = 80
# The share of the way to the cones' boundary that a step goes.
_STRIDE = 0.97
# Squaring the rows loses too many digits once the factor's diagonal spans this much.
_WIDEST_FACTOR = 1e7


class Program(Protocol):
    """The `beam` (n,), the `fields` Aᵢ (M, D − 1, n), and the forms Vᵢ."""

    beam: Floats
    fields: Floats

    def spreads(self, x: Floats) -> Floats:
        """Vᵢx, (M, n)."""

    def summed(self, amounts: Floats) -> Floats:
        """Σ amountᵢ Vᵢ, (n, n)."""


@dataclass(frozen=True, eq=False)
class Iterate:
    """Unknowns (n,) and dual points (M, D). The beam is within the share `gap` of its optimum."""

    x: Floats
    duals: Floats
    gap: float


def least_squares(program: Program, cap: Floats | None) -> Iterate:
    """A fair start: the x of least Σ ‖Aᵢx‖² + σᵢ² for its beam, loaded to keep within `cap`."""
    rows = program.fields.reshape(-1, len(program.beam))
    loading = program.summed(np.ones(len(program.fields)))
    x = _solver(rows, loading)(program.beam)
    for amount in np.geomspace(1e-4 * len(rows), 1e4 * (np.vdot(rows, rows) + loading.trace()), 12):
        if cap is None or x @ cap @ x <= (program.beam @ x) ** 2:
            break
        x = _solver(rows, loading + amount * cap)(program.beam)
    return Iterate(x, np.empty((0, program.fields.shape[1] + 1)), 1.0)


def maximise(
    program: Program,
    start: Iterate,
    accuracy: float,
    cap: Floats | None,
    tick: Callable[[], None],
) -> Iterate:
    """Improve `start` until its gap is within `accuracy`. Its x may be on any scale.

    A `cap` (n, n) adds the cone √(xᵀ cap x) ≤ beam·x. `start.gap` says how far from the optimum
    the start is thought to be, and `tick` is called at every step.
    """
    beam = program.beam
    count, tail, size = program.fields.shape
    slopes = np.zeros((count + (cap is not None), tail + 1, size))
    slopes[:count, 1:] = program.fields
    rows = slopes.reshape(-1, size)

    def evaluate(x: Floats) -> tuple[Floats, Floats]:
        """The cones' points and σ at x. It leaves their derivatives in `slopes`."""
        pulls = program.spreads(x)
        sigma = np.sqrt(np.maximum(pulls @ x, 1e-30))
        np.divide(pulls, -sigma[:, None], out=slopes[:count, 0])
        if cap is not None:
            sigma = np.append(sigma, math.sqrt(max((pull := cap @ x) @ x, (beam @ x) ** 2 / 1e12)))
            slopes[count, 0] = (beam - pull / sigma[-1]) / scale
        points = (rows @ x).reshape(len(slopes), -1)
        points[:count, 0] += 1
        return points, sigma

    scale = 1.0
    points, sigma = evaluate(start.x)
    x = start.x / (np.linalg.norm(points[:, 1:], axis=1) + sigma)[:count].max() / (1 + start.gap)
    scale = float(beam @ x)
    points, sigma = evaluate(x)
    primal = points.copy()
    primal[count:, 0] = np.maximum(primal[count:, 0], start.gap)
    dual = cones.inverse(primal)
    dual *= scale * min(1 / dual[:, 0].sum(), 4 * start.gap / len(dual))
    dual[: len(start.duals)] += start.duals * scale / max(start.duals[:, 0].sum(), 1e-300)
    gap = np.inf
    for _ in range(_MOST_STEPS):
        tick()
        scaling = cones.Scaling(primal, dual)
        curvature = program.summed(dual[:count, 0] / sigma[:count])
        if cap is not None:
            curvature += cap * (dual[-1, 0] / (sigma[-1] * scale))
        scaled = (scaling.shrink @ slopes).reshape(-1, size)
        newton = partial(
            _direction,
            _solver(scaled, curvature),
            scaled,
            beam + dual.ravel() @ rows,
            scaling.shrunk(points - primal),
        )
        centre = scaling.centre
        move, on_primal, on_dual = newton(-centre)
        duality = float(np.vdot(centre, centre))
        value = max(float(beam @ x), scale / 2)
        stray = float(np.abs(dual[:, 0] @ np.abs(points - primal)[:, 0]))
        gap = max(duality + stray, abs(float(beam @ move)), float(move @ curvature @ move)) / value
        slack = cones.slack(points)
        if gap <= accuracy and slack.min() >= -accuracy and (slack[count:] >= -CAP_ERROR).all():
            break
        wanted = max((1 - min(scaling.room(on_primal, on_dual), 1)) ** 3 * duality, stray / 4)
        target = -cones.product(on_primal, on_dual)
        target[:, 0] += max(wanted, accuracy * value / 4) / len(primal)
        move, on_primal, on_dual = newton(scaling.divided(target) - centre)
        step = min(_STRIDE * scaling.room(on_primal, on_dual), 1.0)
        primal = cones.kept_inside(
            primal + step * (points - primal + (rows @ move).reshape(primal.shape))
        )
        x = x + step * move
        dual = cones.kept_inside(dual + step * scaling.shrunk(on_dual))
        points, sigma = evaluate(x)
    return Iterate(x, dual[:count], float(gap))


def _direction(
    solve: Callable[[Floats], Floats], scaled: Floats, pull: Floats, stray: Floats, total: Floats
) -> tuple[Floats, Floats, Floats]:
    """Newton's move of x, and the scaled primal and dual moves, which add up to `total`."""
    move = solve(pull + (total - stray).ravel() @ scaled)
    on_primal = (scaled @ move).reshape(total.shape) + stray
    return move, on_primal, total - on_primal


def _solver(rows: Floats, curvature: Floats) -> Callable[[Floats], Floats]:
    """Solves (rowsᵀ rows + curvature) x = b."""
    lapack = scipy.linalg.lapack
    normal = scipy.linalg.blas.dsyrk(1.0, rows.T, 1.0, curvature)
    factor, failed = lapack.dpotrf(normal, overwrite_a=True, clean=False)
    diagonal = factor.diagonal()
    if failed or diagonal.max() > _WIDEST_FACTOR * diagonal.min():
        values, vectors = np.linalg.eigh(curvature)
        root = np.sqrt(np.maximum(values, 1e-15 * np.abs(values).max()))[:, None] * vectors.T
        factor = np.linalg.qr(np.vstack([rows, root]), mode="r")
    return lambda vector: np.asarray(lapack.dpotrs(factor, vector)[0])
