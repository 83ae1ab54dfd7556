"""Polarised element patterns that are known along one cut alone."""

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.far_fields import peak_and_sharing
from nullsector.model.antennas.frequencies import checked_ratios, neighbours
from nullsector.model.directions import wave_vectors


class FarFieldCut(ElementPattern):
    """Far fields in the plane of x and z, which is all that a line along x needs.

    `fields` (2, F, N, T) has the parts along θ̂ and along y, at rising angles θ that run from −90°
    to 90°. Off the plane, the field is that at the same u, turned about x. A mean over the sky is
    then the mean over u, as it is for a `TabulatedElement`.
    """

    is_cut = True

    def __init__(
        self, fields: Complexes, theta_deg: Floats, ratios: Floats | None, precision: float
    ) -> None:
        self.ratios = checked_ratios(ratios, fields.shape[1])
        self.precision = precision
        fields = fields.astype(np.complex128) / np.abs(fields).max()
        peak, self.shares_polarisation = peak_and_sharing(fields, 1.0, self.ratios, precision)
        tables = fields.transpose(1, 3, 2, 0) / np.sqrt(peak)
        self._splines = [
            scipy.interpolate.CubicSpline(np.radians(theta_deg), table) for table in tables
        ]
        self._count = int(fields.shape[2])
        theta = np.radians(theta_deg[np.abs(theta_deg) <= 90])
        self.sampled_cuts = [wave_vectors(np.sin(theta))]

    @property
    def count(self) -> int:
        return self._count

    def field(self, directions: Floats) -> Complexes:
        return self.field_over_band(directions)

    def field_over_band(self, waves: Floats) -> Complexes:
        u, v, w = waves.T
        theta = np.arctan2(u, np.hypot(v, w))
        turn = np.arctan2(v, np.abs(w))
        sine = np.sin(turn)
        cosine = np.cos(turn)
        down = np.stack([np.cos(theta), -np.sin(theta) * sine, -np.sin(theta) * cosine], axis=-1)
        axes = np.stack([down, np.stack([0 * turn, cosine, -sine], axis=-1)], axis=1)
        tables, shares = neighbours(self.ratios, np.linalg.norm(waves, axis=1))
        fields = np.zeros((len(waves), self.count, 3), dtype=np.complex128)
        for table in np.unique(tables[shares != 0]):
            share = (shares * (tables == table)).sum(axis=1)
            used = np.flatnonzero(share)
            for rows in (used[part] for part in blocks(len(used), 3 * self.count)):
                parts = share[rows, None, None] * self._splines[table](theta[rows])
                fields[rows] += parts @ axes[rows]
        return fields
