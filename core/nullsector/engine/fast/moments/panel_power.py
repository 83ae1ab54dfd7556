"""Expected power under the errors of panels alone, as a form with one small block for each panel.

A shift or a phase that the whole array shares changes no power. So the panels' errors need not be
referred to the array's mean here, as they are for the mean beam. The panels are then independent,
and their variance has no terms between two panels.
"""

import math
from collections.abc import Sequence

import numpy as np

from nullsector._common.arrays import Complexes, Floats, Indices
from nullsector.engine.plain.signal_way import SignalWay

Blocks = Sequence[tuple[Indices, Complexes]]
"""Panels of one size n together: their elements (G, n), and their matrices (G, n, n)."""

_MOST_MEMBERS = 512
# In rad². Past this the series for tilts is long, and next to no beam is left.
_MOST_PHASE_VARIANCE = 30.0
_SERIES_ERROR = 1e-10


def has_small_panels(way: SignalWay) -> bool:
    """Whether there are panels, with few enough elements and small enough errors."""
    design = way.design
    errors = design.tolerance.shared
    if errors is None or way.shared is None:
        return False
    members = np.bincount(errors.panel_numbers(design.layout)).max()
    from_moves = 2 * np.pi * (1 + design.bandwidth) * float(np.linalg.norm(way.shared.rms))
    phase_variance = from_moves**2 + math.radians(errors.panel_phase_deg) ** 2
    return bool(members <= _MOST_MEMBERS and phase_variance <= _MOST_PHASE_VARIANCE)


class PanelPower:
    """Sums the panels' variance over directions into `blocks`.

    `power` is the factor that the panels put on the variance of independent errors.
    """

    def __init__(self, way: SignalWay) -> None:
        layout = way.design.layout
        errors = way.design.tolerance.shared
        assert errors is not None
        assert way.shared is not None
        self._errors = errors
        self._mean_gain = way.shared.mean_gain
        self.power = way.shared.power
        self._gain_spread = math.log(self.power / self._mean_gain**2)

        xy = layout.positions[:, :2]
        panels = errors.panel_numbers(layout)
        sizes = np.bincount(panels)
        by_panel = np.argsort(panels, kind="stable")
        self.blocks: list[tuple[Indices, Complexes]] = []
        # The covariances of the heights that tilts give, block by block, and their diagonal.
        self._tilts: list[Floats] = []
        self._tilt_variance = np.zeros(len(xy))
        for size in np.unique(sizes[sizes > 0]):
            members = by_panel[sizes[panels[by_panel]] == size].reshape(-1, size)
            offsets = xy[members] - xy[members].mean(axis=1, keepdims=True)
            tilts = math.radians(errors.panel_tilt_deg) ** 2 * offsets @ offsets.swapaxes(1, 2)
            self._tilt_variance[members] = tilts.diagonal(axis1=1, axis2=2)
            self._tilts.append(tilts)
            self.blocks.append((members, np.zeros(tilts.shape, dtype=np.complex128)))

    def add(self, terms: Complexes, waves: Floats) -> Complexes:
        """Add the variance of Σ termsₙ Sₙ wₙ, for `terms` (P, M, N) and the panels' factors S.

        Returns the rows (P, M, N) whose ``|row @ w|²`` is the rest of its expected power.
        """
        errors = self._errors
        kx, ky, kz = 2 * np.pi * waves.T
        upward = kz * kz
        # The variance of the phase that a whole panel has, and of that which its tilt adds.
        common = upward * errors.panel_delta_z**2 + (kx * kx + ky * ky) * errors.panel_delta**2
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

    That factor is a Taylor series about the middle of `upward`, so each term is one matrix product.
    """
    adjoint = rows.conj().swapaxes(1, 2)
    total = adjoint @ (np.expm1(spread)[:, None] * rows)
    if not (largest := float(tilts.max())):
        return total
    middle = (upward.max() + upward.min()) / 2
    reach = np.ptp(upward) / 2 * largest
    rows = np.exp(spread)[:, None] * rows
    total += np.expm1(middle * tilts) * (adjoint @ rows)
    factor = np.exp(middle * tilts)
    order = 1
    while reach**order / math.factorial(order) > _SERIES_ERROR * middle * largest:
        factor = factor * tilts / order
        rows = (upward - middle)[:, None] * rows
        total += factor * (adjoint @ rows)
        order += 1
    return total
