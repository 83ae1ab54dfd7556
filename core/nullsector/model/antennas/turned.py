"""One element pattern, turned to where each element faces."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.geometry.facing import ROUNDING


class TurnedElements(ElementPattern):
    """The field gₙ(k) = Rₙᵀ g(Rₙ k), where the rows of Rₙ in `axes` (N, 3, 3) are element n's own.

    This is geometry alone. It holds no coupling, as a set of embedded patterns would.
    """

    radiates_behind = True

    def __init__(self, pattern: ElementPattern, axes: Floats) -> None:
        self.pattern = pattern
        self.axes = axes
        self.precision = pattern.precision
        self.ratios = pattern.ratios
        self.is_polarised = pattern.is_polarised
        self.detail = pattern.detail

    @property
    def count(self) -> int:
        return len(self.axes)

    def field(self, directions: Floats) -> Complexes:
        return self.field_over_band(directions)

    def field_over_band(self, waves: Floats) -> Complexes:
        own_waves = waves @ self.axes.reshape(-1, 3).T
        return self._from_own_axes(own_waves.reshape(len(waves), self.count, 3))

    def _field_of_each(self, waves: Floats) -> Complexes:
        return self._from_own_axes(np.einsum("nij,mnj->mni", self.axes, waves))

    def _from_own_axes(self, waves: Floats) -> Complexes:
        """The fields in the array's axes, toward waves (M, N, 3) in each element's own."""
        listed = waves.reshape(-1, 3)
        rows = np.flatnonzero(self.pattern.radiates_behind | (listed[:, 2] > -ROUNDING))
        seen = listed.take(rows, axis=0)
        if not self.pattern.radiates_behind:
            # At grazing incidence a pattern such as √cos θ would magnify a rounding error.
            seen[seen[:, 2] < ROUNDING, 2] = 0
        fields = np.zeros(listed.shape if self.is_polarised else len(listed), dtype=np.complex128)
        if len(seen):
            fields[rows] = self.pattern.field_over_band(seen)[:, 0]
        fields = fields.reshape(waves.shape if self.is_polarised else waves.shape[:2])
        if not self.is_polarised:
            return fields
        return np.asarray((fields.swapaxes(0, 1) @ self.axes).swapaxes(0, 1))
