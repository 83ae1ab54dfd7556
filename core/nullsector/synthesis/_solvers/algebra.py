"""The linear algebra that the methods share. Weights and steering vectors are rows."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats

Inverse = Callable[[Complexes], Complexes]
"""Applies the inverse of a positive definite form to a vector (N,) or to each row of (K, N)."""


def singular_rows(matrix: NDArray[Any]) -> tuple[Floats, Complexes]:
    """Singular values (K,), largest first, and the orthonormal rows (K, N) that go with them."""
    try:
        # The transpose is already in LAPACK's order, and tall matrices factor faster.
        columns, sizes, _ = np.linalg.svd(matrix.T, full_matrices=False)
    except np.linalg.LinAlgError:
        columns, sizes, _ = scipy.linalg.svd(matrix.T, full_matrices=False, lapack_driver="gesvd")
    return sizes, columns.T


def row_basis(rows: Complexes, rounding: float) -> Complexes:
    """Orthonormal rows that span `rows`, but for what errors of `rounding` an entry could add."""
    if not len(rows):
        return rows
    sizes, basis = singular_rows(rows)
    noise = rounding * (math.sqrt(rows.shape[0]) + math.sqrt(rows.shape[1]))
    return basis[: np.count_nonzero(sizes > noise + 8 * math.ulp(1) * sizes[0])]


def project_out(basis: Complexes, weights: Complexes) -> Complexes:
    """The nearest weights with `basis @ w = 0`. The second pass takes out the first's rounding."""
    for _ in range(2):
        weights = weights - ((weights @ basis.T).conj() @ basis).conj()
    return weights


def nearest(basis: Complexes, weights: Complexes, inverse: Inverse) -> Complexes:
    """The weights with `basis @ w = 0` that are nearest in the form whose inverse is given."""
    if not len(basis):
        return weights
    moves = inverse(basis.conj())
    amounts = np.linalg.solve(basis @ moves.T, basis @ weights)
    return project_out(basis, weights - amounts @ moves)


def least_controls(effects: Complexes, wanted: Complexes, rounding: float) -> Complexes:
    """The smallest x that brings `effects @ x` nearest to `wanted`. Effects are at most 1."""
    left, sizes, right = np.linalg.svd(effects, full_matrices=False)
    kept = sizes > rounding
    return np.asarray(((wanted @ left[:, kept].conj()) / sizes[kept]) @ right[kept].conj())


def scaled_toward(weights: Complexes, reference: Complexes) -> Complexes:
    """The multiple of `weights` that is nearest `reference`."""
    return np.asarray(weights * (np.vdot(weights, reference) / np.vdot(weights, weights)))


def split_change(shapes: Complexes, change: Complexes) -> Complexes:
    """Multiples of the rows of `shapes` (K, N) that sum to `change`."""
    amounts = np.linalg.lstsq(shapes.T, change, rcond=None)[0]
    return np.asarray(amounts[:, None] * shapes)
