"""Factors on a steering vector whose rows null the pattern's derivatives too."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._kernel import chebyshev

FIT_ERROR = 1e-9
"""The error of the factors of `taylor_factors` where it is given amplitudes."""

# What is left of a polynomial that the earlier ones already span.
_DEPENDENT = 1e-9
# An amplitude is fitted at this many directions, within this angle on each side of the null.
_FIT_NODES = 9
_FIT_RADIANS = 0.03


def condition_count(order: int, planar: bool) -> int:
    """The value and the derivatives up to `order`: along u, or all the partial ones."""
    return (order + 1) * (order + 2) // 2 if planar else order + 1


def polynomials(points: Floats, order: int) -> Floats:
    """Orthogonal polynomials (K, N) of degree 1 to `order` in `points` (N, 2), with rms 1.

    A flat array's derivatives are its steering vector times powers of x and y. Arnoldi's process
    spans the same space without the powers' loss of digits.
    """
    centred = (points - points.mean(axis=0)).T
    axes = centred / (float(np.linalg.norm(centred, axis=0).max()) or 1.0)
    basis = newest = np.full((1, len(points)), len(points) ** -0.5)
    for degree in range(1, order + 1):
        raised = (axes[:, None] * newest).reshape(-1, len(points))
        for _ in range(2):
            raised -= (raised @ basis.T) @ basis
        _, sizes, rows = np.linalg.svd(raised, full_matrices=False)
        newest = rows[sizes > _DEPENDENT][: degree + 1]
        if not len(newest):
            break
        basis = np.concatenate([basis, newest])
    return np.asarray(basis[1:] * math.sqrt(len(points)))


def taylor_factors(
    positions: Floats,
    wave: Floats,
    focus: float | None,
    order: int,
    planar: bool,
    amplitudes: Callable[[Floats], Complexes] | None = None,
) -> Complexes:
    """Derivatives (K, N) of each element's response over the response, along great circles.

    This serves where heights or a focus bend the phase. The derivatives of order k along k + 1
    circles span all the partial derivatives of that order. `amplitudes` gives what multiplies the
    phasors (M, N) toward waves (M, 3), if that differs between the elements.
    """
    scale = float(np.linalg.norm(wave))
    toward = wave / scale
    azimuth = math.atan2(toward[1], toward[0])
    across = np.array([-math.sin(azimuth), math.cos(azimuth), 0.0])
    angles = np.pi * np.arange(order + 1 if planar else 1)[:, None] / (order + 1)
    headings = np.cos(angles) * np.cross(across, toward) + np.sin(angles) * across
    radius = float(np.linalg.norm(positions - positions.mean(axis=0), axis=1).max())
    # In steps that turn the outermost phase by about a radian, all orders are of a size.
    step = 1 / max(2 * np.pi * scale * radius, order)
    parts = (np.tile(positions @ toward, (len(headings), 1)), headings @ positions.T)
    paths = [(-1) ** (k // 2) * step**k * parts[k % 2] for k in range(order + 1)]
    if focus is not None:
        paths = [-distance for distance in _distances(positions, paths, focus)]
    phases = [2j * np.pi * scale * (path - path.mean(axis=1, keepdims=True)) for path in paths]

    # The derivative of exp(φ) is φ′ exp(φ), and Leibniz's rule gives the higher ones.
    factors = [np.ones_like(phases[0])]
    for k in range(order):
        factors.append(_leibniz(phases[1:], factors, k))
    if amplitudes is not None:
        slow = _slow_derivatives(amplitudes, wave, scale * headings, step, order)
        factors = [_leibniz(slow, factors, k) for k in range(order + 1)]
    rows = []
    for k in range(1, order + 1):
        chosen = factors[k][np.arange(k + 1) * (order + 1) // (k + 1)] if planar else factors[k]
        rows.append(chosen / max(1.0, float(np.abs(chosen).max())))
    return np.concatenate(rows)


def _leibniz(first: Sequence[Complexes], second: Sequence[Complexes], k: int) -> Complexes:
    """Derivative k of a product, from those of its factors. Any that `first` lacks are zero."""
    orders = range(min(k + 1, len(first)))
    return np.asarray(sum(float(math.comb(k, j)) * first[j] * second[k - j] for j in orders))


def _slow_derivatives(
    values: Callable[[Floats], Complexes], wave: Floats, headings: Floats, step: float, order: int
) -> list[Complexes]:
    """A slow function's derivatives (C, N) over its value, from a polynomial on each circle."""
    nodes = chebyshev.nodes(-1.0, 1.0, _FIT_NODES)
    angles = _FIT_RADIANS * nodes[:, None, None]
    waves = np.cos(angles) * wave + np.sin(angles) * headings
    samples = values(waves.reshape(-1, 3)).reshape(_FIT_NODES, -1)
    powers = np.linalg.solve(np.vander(nodes, increasing=True), samples)
    centre = samples[_FIT_NODES // 2]
    powers = np.divide(powers, centre, out=np.zeros_like(powers), where=centre != 0)
    return [
        math.factorial(k) * (step / _FIT_RADIANS) ** k * powers[k].reshape(len(headings), -1)
        for k in range(min(order + 1, _FIT_NODES))
    ]


def _distances(positions: Floats, along: list[Floats], focus: float) -> list[Floats]:
    """Derivatives of |ρk − r| from those of k·r, by Leibniz's rule on its square."""
    distances = [np.sqrt(focus**2 - 2 * focus * along[0] + (positions**2).sum(axis=1))]
    for k in range(1, len(along)):
        known = sum(float(math.comb(k, j)) * distances[j] * distances[k - j] for j in range(1, k))
        distances.append((-2 * focus * along[k] - known) / (2 * distances[0]))
    return distances
