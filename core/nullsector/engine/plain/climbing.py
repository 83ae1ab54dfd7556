"""Newton's method for the tops of lobes, on many lobes at once, with a trust region.

Places are in steps of a grid with D axes. Derivatives come from finite differences on a stencil.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices

COARSE = 0.15
"""The spacing of a stencil, in grid steps, that finds a top to about 0.005 dB."""
FINE = 0.01
"""The spacing that finds it to about 1e-6 dB."""

_MOST_ROUNDS = 40
_SUBSTEPS = 16


def climb(
    heights: Callable[[Indices, Floats], Floats],
    starts: Floats,
    stride: float,
    holds: Callable[[Floats], NDArray[np.bool_]] | None = None,
    bends: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The maxima (K, D) above `starts` (K, D), and their heights (K,).

    `heights(rows, places)` gives (R, J) at places (R, J, D) for the climbs `rows` (R,). A climb
    ends once the top is within a `stride`, or when it has left the places that `holds`.
    `bends` (K, D) is filled with minus the second derivatives there.
    """
    offsets = stencil(starts.shape[1])[0]
    places = starts.copy()
    levels = np.full(len(starts), -np.inf)
    # These three hold only the climbs that are still going.
    rows = np.arange(len(starts))
    guesses = starts
    reaches = np.full(len(starts), 0.5)
    for _ in range(_MOST_ROUNDS):
        strides = np.minimum(stride, reaches)
        tried = heights(rows, guesses[:, None] + strides[:, None, None] * offsets)
        centre = tried[:, 0]
        size = np.abs(centre)
        rose = centre >= levels[rows] - 1e-13 * size
        steps, gains, bent = newton_steps(tried, reaches / strides)
        if bends is not None:
            bends[rows] = bent / stride**2
        done = rose & ((np.abs(steps).max(axis=1) <= 1) | (gains <= 0.2 * stride**3 * size))

        # A climb that fell goes back to its best place, and tries again with a smaller reach.
        onward = np.where(rose[:, None], guesses + strides[:, None] * steps, places[rows])
        places[rows[rose]] = np.where(done[:, None], onward, guesses)[rose]
        levels[rows[rose]] = (centre + gains * done)[rose]
        going = ~done if holds is None else ~done & (holds(onward) | holds(places[rows]))
        if not going.any():
            break
        reaches = np.where(rose, np.minimum(1.5 * reaches, 2), reaches / 4)[going]
        guesses = onward[going]
        rows = rows[going]
    return places, levels


def crossings(
    power: Callable[[Floats], Floats], above: Floats, below: Floats, level: float
) -> Floats:
    """Where `power`, from places (K, J), first falls to `level` between two close places (K,)."""
    step = (below - above) / _SUBSTEPS
    excess = power(above[:, None] + step[:, None] * np.arange(-1, _SUBSTEPS + 1)) - level
    past = np.minimum(np.maximum((excess[:, 1:] >= 0).sum(axis=1), 1), _SUBSTEPS)
    earlier, over, under = excess[np.arange(len(past)), past + np.array([[-1], [0], [1]])]
    drop = np.maximum(over - under, 1e-300)
    share = np.minimum(np.maximum(over, 0), drop) / drop
    # The second difference corrects a straight line's answer.
    share -= share * (1 - share) / 2 * np.clip(earlier - 2 * over + under, -drop, drop) / drop
    return np.asarray(above + step * (past - 1 + share))


def newton_steps(heights: Floats, reach: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit a quadratic to each stencil of heights (K, J), and go up it no further than `reach`.

    It gives the steps (K, D), what they gain, and minus the second differences (K, D).
    """
    size = {3: 1, 7: 2, 13: 3}[heights.shape[1]]
    # The K stencils lie along the last axis, which keeps NumPy's inner loops long.
    fitted = stencil(size)[1] @ heights.T
    slopes = fitted[:size]
    curvature = fitted[size:]
    bends, axes = _principal_axes(curvature, size)
    slopes = np.einsum("ik,ijk->jk", slopes, axes)
    has_top = bends * reach > np.abs(slopes)
    steps = np.divide(slopes, bends, out=np.copysign(reach, slopes), where=has_top)
    gains = steps * (slopes - bends * steps / 2)
    # Along a level ridge there is nowhere to go.
    steps *= has_top | (gains > 1e-12 * np.abs(heights[:, 0]))
    steps = np.einsum("ijk,jk->ik", axes, steps)
    return steps.T, gains.sum(axis=0), curvature[:: size + 1].T


def _principal_axes(curvature: Floats, size: int) -> tuple[Floats, Floats]:
    """The eigenvalues (D, K) and eigenvectors (D, D, K) of symmetric matrices (D², K)."""
    if size == 1:
        return curvature, np.ones((1, *curvature.shape))
    if size == 3:
        values, vectors = np.linalg.eigh(curvature.T.reshape(-1, 3, 3))
        return values.T, vectors.transpose(1, 2, 0)
    # For 2 × 2, one Jacobi rotation is exact, and far quicker than the general routine.
    a, twist, _, b = curvature
    angle = np.arctan2(2 * twist, a - b) / 2
    gap = np.hypot(2 * twist, a - b)
    cosine = np.cos(angle)
    sine = np.sin(angle)
    return np.array([a + b + gap, a + b - gap]) / 2, np.array([[cosine, -sine], [sine, cosine]])


@functools.cache
def stencil(size: int) -> tuple[Indices, Floats]:
    """Offsets (J, D) round a centre, and the matrix (D + D², J) from heights there to derivatives.

    Those are the gradient, and then minus the Hessian.
    """
    axes = np.eye(size, dtype=np.intp)
    arms = np.array([*axes, *(a + b for a, b in itertools.combinations(axes, 2))])
    offsets = np.vstack([0 * axes[0], arms, -arms[::-1]])
    picks = np.eye(len(offsets))
    along_arms = 2 * picks[0] - picks[1 : len(arms) + 1] - picks[: len(arms) : -1]
    forms = (arms[:, :, None] * arms[:, None, :]).reshape(len(arms), -1)
    slopes = (picks[1 : size + 1] - picks[: -size - 1 : -1]) / 2
    return offsets, np.vstack([slopes, np.linalg.pinv(forms) @ along_arms])
