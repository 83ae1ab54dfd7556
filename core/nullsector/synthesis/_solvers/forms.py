"""Quadratic forms Σ |row·w|², held in whichever of two shapes is the smaller."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._common.limits import MAX_NULLS
from nullsector.engine.averages import Blocks
from nullsector.exceptions import LimitError
from nullsector.synthesis._solvers.algebra import Inverse, project_out, singular_rows

MOST_DENSE = 4_000
"""The most elements for which an N×N matrix is formed."""
# Up to so many elements, a low rank saves nothing.
_ALWAYS_DENSE = 64
# Rows are compressed after each batch of them, which is as large as the rank within these bounds.
_LEAST_BATCH = 384
_MOST_BATCH = 768


class Form(ABC):
    """A positive semidefinite quadratic form in the weights."""

    @abstractmethod
    def inverse(self, diagonal: Floats, blocks: Blocks = ()) -> Inverse:
        """The inverse of the form plus a positive diagonal, (1,) or (N,), and any `blocks`."""

    @abstractmethod
    def value(self, weights: Complexes) -> float: ...


class DenseForm(Form):
    """A Hermitian matrix, of which the upper triangle is read."""

    def __init__(self, matrix: NDArray[Any]) -> None:
        self._matrix = matrix

    def inverse(self, diagonal: Floats, blocks: Blocks = ()) -> Inverse:
        loaded = self._matrix.copy(order="F")
        np.einsum("nn->n", loaded)[:] += diagonal
        for members, matrices in blocks:
            loaded[members[:, :, None], members[:, None]] += matrices
        # On a small array, the checks in SciPy's `cho_factor` take longer than the factoring.
        lapack: Any = scipy.linalg.lapack
        potrf, potrs = lapack.get_lapack_funcs(("potrf", "potrs"), (loaded,))
        factor, failed = potrf(loaded, overwrite_a=True, clean=False)
        if failed:
            raise np.linalg.LinAlgError("The form is not positive definite")

        def solve(rows: NDArray[Any]) -> Complexes:
            return np.asarray(potrs(factor, rows.T)[0].T)

        if np.iscomplexobj(loaded):
            return solve
        return lambda rows: solve(rows.real) + 1j * solve(rows.imag)

    def value(self, weights: Complexes) -> float:
        if np.iscomplexobj(self._matrix):
            return float(np.vdot(weights, scipy.linalg.blas.zhemv(1.0, self._matrix, weights)).real)
        parts = (weights.real, weights.imag)
        return float(sum(part @ scipy.linalg.blas.dsymv(1.0, self._matrix, part) for part in parts))


class LowRankForm(Form):
    """The singular values and vectors of a few rows (K, N)."""

    def __init__(self, rows: Complexes) -> None:
        self._sizes, self._basis = singular_rows(rows) if len(rows) else (np.empty(0), rows)

    def inverse(self, diagonal: Floats, blocks: Blocks = ()) -> Inverse:
        whiten = _inverse_root(diagonal, blocks)
        if not len(self._sizes) or (len(diagonal) == 1 and not blocks):
            sizes = self._sizes * diagonal[0] ** -0.5
            basis = self._basis
        else:
            sizes, basis = singular_rows(whiten(self._sizes[:, None] * self._basis.conj()).conj())

        def solve(rows: Complexes) -> Complexes:
            # Splitting the rows in two subtracts no large terms, as Woodbury's formula would.
            scaled = whiten(rows)
            inside = (((scaled @ basis.T) / (1 + sizes**2)).conj() @ basis).conj()
            return whiten(project_out(basis, scaled) + inside)

        return solve

    def value(self, weights: Complexes) -> float:
        return float(abs2(self._sizes * (self._basis @ weights)).sum())


def _inverse_root(diagonal: Floats, blocks: Blocks) -> Inverse:
    """Applies the inverse square root of a diagonal plus `blocks`, which hold every element."""
    if not blocks:
        return lambda rows: rows * diagonal**-0.5
    roots = []
    for members, matrices in blocks:
        added = diagonal[members % len(diagonal)][..., None] * np.eye(members.shape[1])
        powers, axes = np.linalg.eigh(matrices + added)
        powers = np.maximum(powers, diagonal.min())
        roots.append((members, axes.conj() * powers[:, None] ** -0.5 @ axes.swapaxes(1, 2)))

    def apply(rows: Complexes) -> Complexes:
        sets = rows.reshape(-1, rows.shape[-1])
        result = np.empty_like(sets)
        for members, transposed in roots:
            result[:, members] = (sets[:, members].swapaxes(0, 1) @ transposed).swapaxes(0, 1)
        return result.reshape(rows.shape)

    return apply


def check_rank(rank: float, size: int) -> None:
    if size > MOST_DENSE and rank > MAX_NULLS:
        raise LimitError(
            f"With over {MOST_DENSE:,} elements the sectors may cover {MAX_NULLS:,} beams, and "
            f"these cover about {rank:,.0f}: use smaller sectors, or fewer elements."
        )


def dense_sum(batches: Iterable[Complexes], size: int) -> Complexes:
    """The upper triangle of Σ rowᴴ·row over batches of rows (B, N)."""
    matrix = np.zeros((size, size), dtype=np.complex128, order="F")
    for rows in batches:
        if len(rows):
            matrix = scipy.linalg.blas.zherk(1.0, rows.conj().T, beta=1.0, c=matrix, overwrite_c=1)
    return matrix


def summed(batches: Iterable[Complexes], size: int, negligible: float) -> Form:
    """The form of any number of rows, in memory that follows its rank.

    Parts of it with eigenvalues below `negligible` may be left out.
    """
    stream = iter(batches)
    if size <= _ALWAYS_DENSE:
        return DenseForm(dense_sum(stream, size))
    held: list[Complexes] = []
    rank = 0
    for rows in filter(len, stream):
        held.append(rows)
        count = sum(map(len, held))
        if size <= MOST_DENSE and (count >= size or rank > size // 4):
            rest = (rows for source in (held, stream) for rows in source)
            return DenseForm(dense_sum(rest, size))
        if count >= rank + min(max(rank, _LEAST_BATCH), _MOST_BATCH):
            held = [_compressed(np.concatenate(held), negligible)]
            rank = len(held[0])
            check_rank(rank, size)
    if not held:
        return LowRankForm(np.empty((0, size), dtype=np.complex128))
    held = [np.concatenate(held)]
    return LowRankForm(_compressed(held.pop(), negligible))


def _compressed(rows: Complexes, negligible: float) -> Complexes:
    """Fewer rows with the same form."""
    powers, mixes = np.linalg.eigh(scipy.linalg.blas.zherk(1.0, rows.T, trans=2), UPLO="U")
    kept = powers > max(negligible, 4 * np.finfo(float).eps * powers[-1])
    return np.asarray(mixes[:, kept].T @ rows)
