"""The drift of coupling: moving an element changes its mutual terms with all the others.

A build radiates the sources s = (M + δM)⁻¹ w from its displaced elements. To first order δM adds
−b δM s to the pattern, where b is the response to each weight. So a displacement of element m
along one axis changes the pattern in proportion to

    (j2πk aₘ + (b G)ₘ) sₘ − bₘ (G s)ₘ,

where a = b M is the response to each source, and Gₘₙ is the slope of Mₘₙ as element m moves.

Weights can make these parts cancel, and then higher orders set the level. Those are estimated:
the share of each part's power that is not linear in the displacements is added without its phase.
"""

from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._common.memo import kept_with
from nullsector.engine.plain.stages.position_errors import PositionErrors
from nullsector.engine.plain.variance import DriftVariance
from nullsector.model.antennas.mutual_terms import (
    fitted_mutual_terms,
    is_regular,
    mutual_factor,
    mutual_slope,
)
from nullsector.model.design import Design
from nullsector.model.design_checks import drift_refusal

_ENTRIES_AT_ONCE = 1 << 16


class Drift:
    """The mutual terms M (N, N) at the frequency `ratio` times f₀, and their inverse `coupling`."""

    def __init__(self, positions: Floats, mutual: Complexes, ratio: float = 1.0) -> None:
        self._positions = positions
        self._ratio = ratio
        self.mutual = mutual
        self.coupling = np.asarray(np.linalg.inv(mutual), dtype=np.complex128)

    @property
    def nbytes(self) -> int:
        """The memory that it takes, which bounds how many are kept over a band."""
        return 2 * self.mutual.nbytes

    def sources(self, fed: Complexes, displacements: Floats) -> Complexes:
        """What builds radiate (K, S, N) when `fed` (K, 1 or S, N), each solved with its own M."""
        fed = np.broadcast_to(fed, (len(fed), *displacements.shape[:2]))
        sources = np.empty(fed.shape, np.complex128)
        drawn = self._distances(self._positions)
        for rows in blocks(len(displacements), self.mutual.size, _ENTRIES_AT_ONCE):
            built = self._distances(self._positions + displacements[rows])
            matrices = self.mutual * mutual_factor(drawn, built)
            solved = np.linalg.solve(matrices, fed[:, rows].transpose(1, 2, 0))
            sources[:, rows] = solved.transpose(2, 0, 1)
        return sources

    def variance(self, errors: PositionErrors, port: Complexes, waves: Floats) -> DriftVariance:
        """The variance that displacements cause, given the response b = `port` (P, M, N).

        A phase error's first order grows without bound, and its true power does not. So each part
        is scaled to its true power, and with no mutual terms the variance is the exact one.
        """
        axes = np.eye(3)[np.flatnonzero(errors.rms)]

        # G for each axis, times the rms displacement along it.
        offsets = self._positions[:, None] - self._positions
        distances = np.linalg.norm(offsets, axis=2)
        rates = self.mutual * mutual_slope(self._ratio * distances) / np.maximum(distances, 1e-9)
        axis_loss = errors.loss(self._ratio * axes)
        moves = np.sqrt(axis_loss * (2 - axis_loss)) / (2 * np.pi)
        slopes = moves[:, None, None] * np.moveaxis(offsets @ axes.T, -1, 0) * rates

        # j2πk a times the same displacements: what an element with fixed coupling would give.
        phases = axes @ (waves * errors.rms).T
        sizes = np.linalg.norm(phases, axis=0)
        loss = errors.loss(waves)
        phases *= np.sqrt(loss * (2 - loss)) / np.where(sizes, sizes, 1)
        rigid = 1j * phases[:, None, :, None] * (port @ self.mutual)

        # For a Gaussian phase φ, the terms of exp(jφ) − 1 past the first have ¾ of var φ as their
        # share, and a mutual term's phase has twice the variance of one element's.
        linear_share = float(np.abs(1 - axis_loss).min()) ** 3
        rest = (1 - linear_share) * (abs2(rigid) + 2 * abs2(port) @ abs2(slopes)[:, None])
        own = linear_share**0.5 * (rigid + port @ slopes[:, None])
        pulls = linear_share**0.5 * slopes @ self.coupling
        return DriftVariance(own, port, rest, self.coupling, pulls)

    def _distances(self, positions: Floats) -> Floats:
        """Between all pairs of positions (..., N, 3), in wavelengths at this frequency."""
        squares = sum((x[..., None] - x[..., None, :]) ** 2 for x in np.moveaxis(positions, -1, 0))
        return np.asarray(self._ratio * np.sqrt(squares))


def drift_of(design: Design, ratio: float = 1.0) -> Drift:
    """The drift of a design's coupling at `ratio` times f₀. Embedded patterns give that at f₀."""
    if design.coupling is not None:
        make = partial(_from_matrix, design, ratio)
        return kept_with(design.surveyed, "drift", (design.coupling, ratio), make, most=4096)
    key = design.layout.positions.tobytes()
    return kept_with(design.element, "drift", key, partial(_from_patterns, design), most=2)


def _from_matrix(design: Design, ratio: float) -> Drift:
    assert design.coupling is not None
    if not is_regular(coupling := design.coupling.matrix(design.surveyed, ratio)):
        raise drift_refusal(
            "needs the inverse of the coupling, and some weights radiate next to nothing through "
            "this one: check the S-matrix and the ports' impedance"
        )
    return Drift(design.surveyed.positions, np.linalg.inv(coupling).astype(np.complex128), ratio)


def _from_patterns(design: Design) -> Drift:
    assert design.element is not None
    if (mutual := fitted_mutual_terms(design.element, design.layout)) is None:
        raise drift_refusal(
            "needs the mutual terms, and these patterns do not give them, as the elements differ "
            "or stand too close: give an S-matrix and one element's pattern"
        )
    return Drift(design.layout.positions, mutual)
