"""The pattern's variance toward each of many directions, as a form in the weights."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.plain.moments import variance_terms
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.variance import IndependentVariance


class Spreads:
    """The Hermitian forms Vᵢ with wᴴVᵢw = scaleᵢ² var f(kᵢ) + floor² ‖w‖².

    No Vᵢ is stored. Each is a diagonal, plus the terms that coupling and shared errors add.
    `counted` picks the polarisations.
    """

    def __init__(
        self, way: SignalWay, waves: Floats, scales: Floats, floor: float, counted: slice
    ) -> None:
        self._squares = scales**2
        self._diagonals = np.full((len(waves), len(way.design.layout)), floor**2)
        self._terms = []
        for rows, term in variance_terms(way, waves, counted):
            if isinstance(term, IndependentVariance) and term.feed is None:
                self._diagonals[rows] += self._squares[rows, None] * term.rates.sum(axis=0)
            elif not isinstance(term, IndependentVariance) or term.rates.any():
                self._terms.append((rows, term))

    def times(self, weights: Complexes) -> Complexes:
        """Vᵢw for every direction, (M, N)."""
        result = self._diagonals * weights
        for rows, term in self._terms:
            result[rows] += self._squares[rows, None] * term.times(weights)
        return np.asarray(result)

    def summed(self, amounts: Floats) -> Complexes:
        """Σ amountᵢ Vᵢ, (N, N)."""
        total = np.diag(amounts @ self._diagonals).astype(np.complex128)
        for rows, term in self._terms:
            term.add_to(total, amounts[rows] * self._squares[rows])
        return total
