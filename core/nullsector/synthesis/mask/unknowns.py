"""The real numbers x that stand for the live elements' weights, with ‖x‖ = ‖w‖."""

import math

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, Indices
from nullsector.engine.plain.stages.stage import ALIKE_ELEMENTS
from nullsector.synthesis.problem import Problem

# In wavelengths: rounding error in the positions, and no more.
_SAME_PLACE = 1e-11


class Unknowns:
    """The real and the imaginary part of each live weight."""

    def __init__(self, problem: Problem) -> None:
        self._size = problem.size
        self._live = np.flatnonzero(problem.live)

    def weights(self, x: Floats) -> Complexes:
        weights = np.zeros(self._size, dtype=np.complex128)
        weights[self._live] = x.view(np.complex128)
        return weights

    def of(self, vectors: Complexes) -> Floats:
        """For vectors v (..., N), the rows (..., n) whose product with x is Re vᴴw."""
        return _parts(vectors.take(self._live, axis=-1))

    def fields(self, steering: Complexes) -> Floats:
        """Rows (M, R, n) whose product with x has the length of `steering` (P, M, N) @ w."""
        conjugate = steering.conj().swapaxes(0, 1)
        return self.of(np.concatenate([conjugate, 1j * conjugate], axis=1))

    def form(self, hermitian: Complexes) -> Floats:
        """The matrix Q (n, n) with xᵀQx = wᴴ `hermitian` w."""
        return self.of((self.of(hermitian.T) + 1j * self.of(1j * hermitian.T)).T)


class MirroredUnknowns(Unknowns):
    """Half as many, where each live element has a `partner` across the array's centre.

    The problem is then the same for w and for its conjugate mirror image. It is convex, so their
    mean is an optimum too, and that has a real pattern. A step costs about a fifth as much.
    """

    def __init__(self, problem: Problem, partners: Indices) -> None:
        super().__init__(problem)
        self._first, self._second = (ends[self._live < partners] for ends in (self._live, partners))
        self._centre = self._live[self._live == partners]
        self._pair = (self._live[0], partners[0])

    def weights(self, x: Floats) -> Complexes:
        weights = np.zeros(self._size, dtype=np.complex128)
        paired = 2 * len(self._first)
        half = x[:paired].view(np.complex128) / math.sqrt(2)
        weights[self._first] = half
        weights[self._second] = half.conj()
        weights[self._centre] = x[paired:]
        return weights

    def of(self, vectors: Complexes) -> Floats:
        pairs = vectors.take(self._first, axis=-1) + vectors.take(self._second, axis=-1).conj()
        rows = _parts(pairs) / math.sqrt(2)
        return np.append(rows, vectors[..., self._centre].real, -1) if len(self._centre) else rows

    def fields(self, steering: Complexes) -> Floats:
        # The product of any pair's responses has twice the phase that the whole pattern shares.
        phases = np.angle(steering[..., self._pair].prod(axis=-1, keepdims=True)) / 2
        return self.of((steering.conj() * np.exp(1j * phases)).swapaxes(0, 1))


def unknowns_for(problem: Problem) -> Unknowns:
    if not problem.array.has_only(ALIKE_ELEMENTS):
        return Unknowns(problem)
    live = np.flatnonzero(problem.live)
    positions = problem.design.layout.positions[live]
    tree = scipy.spatial.KDTree(positions)
    gaps, nearest = map(np.asarray, tree.query(2 * positions.mean(0) - positions))
    is_mirrored = gaps.max() <= _SAME_PLACE and (nearest[nearest] == np.arange(len(live))).all()
    return MirroredUnknowns(problem, live[nearest]) if is_mirrored else Unknowns(problem)


def _parts(values: Complexes) -> Floats:
    return np.ascontiguousarray(values).view(np.float64)
