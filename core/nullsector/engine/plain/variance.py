"""The variance of the field toward M waves, as a Hermitian form in the weights.

Toward wave i it is wᴴVᵢw. No Vᵢ is stored: each kind of error gives a term with a structure of
its own, and `moments.py` says which terms a design has. P counts the polarisations.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._kernel.low_rank import pivoted_cholesky
from nullsector.engine.plain.stages.shared_errors import SharedModes
from nullsector.exceptions import LimitError

# The share of the shared errors' form that its low-rank factor may leave out.
_FORM_ERROR = 1e-8


class VarianceTerm(ABC):
    """One part of the variance."""

    @abstractmethod
    def of(self, weights: Complexes) -> Floats:
        """wᴴVᵢw (P, K, M) for the weight sets (K, N)."""

    @abstractmethod
    def times(self, weights: Complexes) -> Complexes:
        """Vᵢw (M, N) for the weights (N,), summed over the polarisations."""

    @abstractmethod
    def form(self, shares: Floats) -> tuple[Floats, Complexes | None]:
        """Σ shareᵢ wᴴVᵢw as Σ diagonalₙ|wₙ|² + ‖rows @ w‖²: the diagonal (1 or N,) and any rows."""

    def add_to(self, matrix: Complexes, shares: Floats) -> None:
        """Add Σ shareᵢ Vᵢ to a matrix (N, N)."""
        diagonal, rows = self.form(shares)
        matrix[np.diag_indices(len(matrix))] += diagonal
        if rows is not None:
            matrix += rows.conj().T @ rows


def through(feed: Complexes | None, weights: Complexes) -> Complexes:
    """The sources (..., N) that weights (..., N) drive through a matrix, if there is one."""
    return weights if feed is None else np.asarray(weights @ feed.T)


@dataclass(frozen=True, eq=False)
class IndependentVariance(VarianceTerm):
    """Σₙ rateₙ|sₙ|², for the `rates` (P, M, 1 or N) and the signals s = `feed` w.

    With no `feed` the signals are the weights themselves.
    """

    rates: Floats
    feed: Complexes | None = None

    def of(self, weights: Complexes) -> Floats:
        powers = abs2(through(self.feed, weights))
        if self.rates.shape[2] == 1:
            powers = powers.sum(axis=1, keepdims=True)
        return np.asarray(powers @ self.rates.swapaxes(1, 2))

    def times(self, weights: Complexes) -> Complexes:
        products = self.rates.sum(axis=0) * through(self.feed, weights)
        return np.asarray(products if self.feed is None else products @ self.feed.conj())

    def form(self, shares: Floats) -> tuple[Floats, Complexes | None]:
        rates = shares @ self.rates.sum(axis=0)
        if self.feed is None:
            return rates, None
        return np.zeros(1), np.sqrt(rates)[:, None] * self.feed if rates.any() else None


@dataclass(frozen=True, eq=False)
class SharedVariance(VarianceTerm):
    """The variance of Σₙ aₙ Sₙ sₙ, for the shared errors' factors S and the signals s = `feed` w.

    `steering` (P, M, N) holds a, the response to each signal, averaged over all other errors.
    """

    modes: SharedModes
    waves: Floats
    steering: Complexes
    feed: Complexes | None

    def of(self, weights: Complexes) -> Floats:
        by_key = through(self.feed, weights)[:, None] * self.modes.blend
        parts = by_key @ self.steering[:, None].swapaxes(2, 3)
        return self.modes.variance(parts, self.waves)

    def times(self, weights: Complexes) -> Complexes:
        blend = self.modes.blend
        covariances, shares = self.modes.covariances(self.waves)
        parts = (self.steering * through(self.feed, weights)) @ blend.T
        mixed = np.zeros_like(parts)
        for covariance, share in zip(covariances, shares.T, strict=True):
            mixed += parts @ covariance * share[:, None]
        products = (self.steering.conj() * (mixed @ blend)).sum(axis=0)
        return np.asarray(products if self.feed is None else products @ self.feed.conj())

    def form(self, shares: Floats) -> tuple[Floats, Complexes]:
        """The rows are a pivoted Cholesky factor, so the N × N matrix is never formed."""
        blend = self.modes.blend
        covariances, node_shares = self.modes.covariances(self.waves)
        amounts = np.tile(node_shares.T * shares, len(self.steering))
        terms = self.steering.reshape(-1, self.steering.shape[-1])
        variances = [(blend * (covariance @ blend)).sum(axis=0) for covariance in covariances]
        diagonal = (variances * (amounts @ abs2(terms))).sum(axis=0)

        def column(n: int) -> Complexes:
            products = (amounts * terms[:, n].conj()) @ terms
            return np.asarray((covariances @ blend[:, n] @ blend * products).sum(axis=0))

        allowed = _FORM_ERROR * max(float(diagonal.max()), 0.0)
        factor = pivoted_cholesky(column, diagonal, lambda _: allowed, limits.MAX_MODES)
        if factor is None:
            raise LimitError(
                f"The shared errors have over {limits.MAX_MODES:,} modes: use smaller sectors."
            )
        rows = np.asarray(factor[0], dtype=np.complex128)
        return np.zeros(1), rows if self.feed is None else rows @ self.feed

    def add_to(self, matrix: Complexes, shares: Floats) -> None:
        blend = self.modes.blend
        covariances, node_shares = self.modes.covariances(self.waves)
        total = np.zeros_like(matrix)
        for covariance, share in zip(covariances, node_shares.T, strict=True):
            weighted = self.steering.conj() * (share * shares)[:, None]
            products = (weighted.swapaxes(1, 2) @ self.steering).sum(axis=0)
            total += products * (blend.T @ covariance @ blend)
        matrix += total if self.feed is None else self.feed.conj().T @ total @ self.feed


@dataclass(frozen=True, eq=False)
class DriftVariance(VarianceTerm):
    """The variance from position errors where the coupling drifts, as `stages/drift.py` derives it.

    It is the sum over axes and elements of |own (C w) − port (pulls w)|² + rest |C w|². For the A
    axes that have errors, `own` and `rest` are (A, P, M, N), and `pulls` is (A, N, N). `port` is
    (P, M, N).
    """

    own: Complexes
    port: Complexes
    rest: Floats
    coupling: Complexes
    pulls: Complexes

    def fed_by(self, gains: Complexes | Floats) -> "DriftVariance":
        """The same where each weight is first multiplied by its gain (1 or N,)."""
        return replace(self, coupling=self.coupling * gains, pulls=self.pulls * gains)

    def of(self, weights: Complexes) -> Floats:
        linear = np.stack([abs2(self._terms(each)).sum(axis=(0, 3)) for each in weights], axis=1)
        rest = abs2(weights @ self.coupling.T) @ self.rest.sum(axis=0).swapaxes(1, 2)
        return np.asarray(linear + rest)

    def times(self, weights: Complexes) -> Complexes:
        terms = self._terms(weights).conj()
        rest = self.rest * (self.coupling @ weights).conj()
        direct = (terms * self.own + rest).sum(axis=(0, 1)) @ self.coupling
        pulled = (terms * self.port).sum(axis=1) @ self.pulls
        return np.asarray(direct - pulled.sum(axis=0)).conj()

    def form(self, shares: Floats) -> tuple[Floats, Complexes]:
        # Each element's two terms have a 2 × 2 form over the waves. These are its Cholesky rows.
        own = np.sqrt(shares @ (abs2(self.own) + self.rest).sum(axis=1))
        cross = shares @ (self.own.conj() * self.port).sum(axis=1) / np.where(own, own, 1)
        left = np.sqrt(np.maximum(shares @ abs2(self.port).sum(axis=0) - abs2(cross), 0))
        first = own[..., None] * self.coupling - cross[..., None] * self.pulls
        second = left[..., None] * self.pulls
        return np.zeros(1), np.concatenate([first, second]).reshape(-1, len(self.coupling))

    def _terms(self, weights: Complexes) -> Complexes:
        pulled = (self.pulls @ weights)[:, None, None]
        return np.asarray(self.own * (self.coupling @ weights) - self.port * pulled)
