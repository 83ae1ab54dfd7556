"""Expected power under the errors of panels alone, as a form with one small block for each panel.

A shift or a phase that the whole array shares changes no power. So the panels' errors need not be
referred to the array's mean here, as they are for the mean beam. The panels are then independent,
and their variance has no terms between two panels.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.design import Design
from nullsector.pattern.error_model import ErrorModel

Blocks = Sequence[tuple[NDArray[np.intp], Complexes]]
"""Panels of one size n together: their elements (G, n), and their matrices (G, n, n)."""

_MOST_MEMBERS = 512
# In rad². Past this the series for tilts is long, and next to no beam is left.
_MOST_PHASE_VARIANCE = 30.0
_SERIES_ERROR = 1e-10


class PanelPower:
    """Sums the panels' variance over directions into `blocks`. Check `applies` first.

    `power` is the factor that the panels put on the variance of independent errors.
    """

    def __init__(self, design: Design) -> None:
        errors, modes = design.tolerance.shared, ErrorModel(design).shared
        assert errors is not None
        assert modes is not None
        self._errors, self._mean_gain, self.power = errors, modes.mean_gain, modes.power
        self._gain_spread = math.log(modes.power / modes.mean_gain**2)
        panels, xy = errors.panel_numbers(design.layout), design.layout.positions[:, :2]
        sizes, order = np.bincount(panels), np.argsort(panels, kind="stable")
        self.blocks: list[tuple[NDArray[np.intp], Complexes]] = []
        self._tilts: list[Floats] = []
        self._tilt_variance = np.zeros(len(xy))
        for size in np.unique(sizes[sizes > 0]):
            members = order[sizes[panels[order]] == size].reshape(-1, size)
            offsets = xy[members] - xy[members].mean(axis=1, keepdims=True)
            tilts = math.radians(errors.panel_tilt_deg) ** 2 * offsets @ offsets.swapaxes(1, 2)
            self._tilt_variance[members] = tilts.diagonal(axis1=1, axis2=2)
            self._tilts.append(tilts)
            self.blocks.append((members, np.zeros(tilts.shape, dtype=np.complex128)))

    @staticmethod
    def applies(design: Design) -> bool:
        """Whether all the shared errors are those of small, uncoupled panels."""
        errors = design.tolerance.shared
        if errors is None or errors.warp or errors.bow or design.coupling:
            return False
        if (modes := ErrorModel(design).shared) is None:
            return False
        turns = 2 * np.pi * (1 + design.bandwidth) * float(np.linalg.norm(modes.rms))
        return bool(
            np.bincount(errors.panel_numbers(design.layout)).max() <= _MOST_MEMBERS
            and turns**2 + math.radians(errors.panel_phase_deg) ** 2 <= _MOST_PHASE_VARIANCE
        )

    def add(self, terms: Complexes, waves: Floats) -> Complexes:
        """Add the variance of Σ termsₙ Sₙ wₙ, for `terms` (P, M, N) and the panels' factors S.

        Returns the rows (P, M, N) whose ``|row @ w|²`` is the rest of its expected power.
        """
        errors, (u, v, w) = self._errors, 2 * np.pi * waves.T
        upward = w * w
        common = upward * errors.panel_delta_z**2 + (u * u + v * v) * errors.panel_delta**2
        common += math.radians(errors.panel_phase_deg) ** 2
        tilted = np.outer(upward, self._tilt_variance) if errors.panel_tilt_deg else 0.0
        rows = terms * (self._mean_gain * np.exp(-(common[:, None] + tilted) / 2))
        spread = np.tile(common + self._gain_spread, len(rows))
        for (members, matrices), tilts in zip(self.blocks, self._tilts, strict=True):
            by_panel = rows.reshape(-1, rows.shape[-1])[:, members].swapaxes(0, 1)
            matrices += _variance(by_panel, spread, np.tile(upward, len(rows)), tilts)
        return np.asarray(rows)


def _variance(rows: Complexes, spread: Floats, upward: Floats, tilts: Floats) -> Complexes:
    """Σ over M of rowᴴ·row (G, n, n), for rows (G, M, n), times exp(spread + upward·tilts) − 1.

    That factor is a series about the middle of `upward`, so each term is one matrix product.
    """
    adjoint = rows.conj().swapaxes(1, 2)
    total = adjoint @ (np.expm1(spread)[:, None] * rows)
    if not (largest := float(tilts.max())):
        return total
    middle, reach = (upward.max() + upward.min()) / 2, np.ptp(upward) / 2 * largest
    rows = np.exp(spread)[:, None] * rows
    total += np.expm1(middle * tilts) * (adjoint @ rows)
    factor, order = np.exp(middle * tilts), 1
    while reach**order / math.factorial(order) > _SERIES_ERROR * middle * largest:
        factor, rows = factor * tilts / order, (upward - middle)[:, None] * rows
        total += factor * (adjoint @ rows)
        order += 1
    return total
