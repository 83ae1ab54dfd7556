"""Errors that elements share: those of whole panels, a warp and a bow.

Element n's signal is multiplied by Sₙ = Gₙ exp(jθₙ), where G is its panel's gain and θ is a
Gaussian phase. So E Sₘ Sₙ* = E Sₘ E Sₙ exp(Σₘₙ), with Σ the covariance of θ and of ln G.

That N × N matrix has a low rank, because the errors have few modes. A pivoted Cholesky
factorisation picks R key elements, such that every Sₙ is very nearly a fixed blend of the keys'.
The pattern is then Σᵢ Sᵢ Fᵢ over the keys, and only their R × R covariance is needed.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats
from nullsector._common.memo import kept_with
from nullsector._common.randomness import Stream, uniforms
from nullsector._kernel import chebyshev
from nullsector._kernel.low_rank import pivoted_cholesky
from nullsector.engine.plain.stages.mode_count import (
    COARSE_SHARE,
    LEAST_KEY_VARIANCE,
    MOST_FACTORED,
    mode_count,
    too_many_modes,
    warp_correlation,
)
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.shared_errors import SharedErrors

# The share of the errors' variance that may be left out: next to none while the modes are few.
_FEW_MODES = 256
_FINE_SHARE = 1e-10
_TWO_PI_SQUARED = (2 * math.pi) ** 2


class SharedErrorStage(Stage):
    """The one stage whose errors are correlated. Their statistics are in `modes`."""

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.modes: SharedModes | None = None
        errors = design.tolerance.shared
        if errors is None or not errors.present:
            return
        self.effects = {Effect.PANEL_ERRORS}
        if errors.warp or errors.bow:
            self.effects.add(Effect.SURFACE_ERRORS)
        options = (errors, 1 + design.bandwidth)
        make = partial(SharedModes, design.layout, *options)
        self.modes = kept_with(design.layout, "shared errors", options, make, most=4)

    def draw(self, builds: Builds, seed: int, first: int) -> Builds:
        assert self.modes is not None
        moves, gains = self.modes.draw(len(builds), seed, first)
        moved = replace(builds, displacements=builds.displacements + moves.transpose(1, 2, 0))
        return moved if gains is None else moved.with_gains(gains)


class SharedModes:
    """The statistics of `errors` on `layout`, at frequencies up to `highest` times f₀.

    Attributes
    ----------
    mean_gain, power : float
        E G and E G².
    power_gain : float
        E G² for a panel that works.
    rms : ndarray, shape (3,)
        The largest rms displacement along each axis.
    """

    def __init__(self, layout: Layout, errors: SharedErrors, highest: float) -> None:
        # This refuses too many modes before the long factorisation finds them.
        mode_count(layout, errors, highest, over=limits.MAX_MODES)
        self._errors = errors
        self._highest = highest
        self._panels = errors.panel_numbers(layout)
        self._shares = np.bincount(self._panels) / len(layout)
        # The variance of a panel's value about the array's mean, for values of unit variance.
        self._panel_variance = 1 - 2 * self._shares[self._panels] + self._shares @ self._shares

        self._streams = _height_modes(layout, errors, self._panels)
        self._heights = np.concatenate([np.empty((0, len(layout))), *self._streams.values()])
        self._height_variance: Floats = (self._heights**2).sum(axis=0)
        self.rms = np.array([*[errors.panel_delta] * 2, math.sqrt(self._height_variance.max())])

        self._gain_rms = errors.panel_gain_db * math.log(10) / 20
        log_alive = math.log1p(-errors.panel_failure)
        self._gain_spread = self._gain_rms**2 - log_alive
        self.mean_gain = math.exp(log_alive + self._gain_rms**2 / 2)
        self.power_gain = math.exp(2 * self._gain_rms**2)
        self.power = math.exp(log_alive) * self.power_gain
        self._tables: dict[int, tuple[Floats, Floats, Floats]] = {}

    def draw(self, count: int, seed: int, first: int) -> tuple[Floats, Complexes | None]:
        """The displacements (3, S, N) of S builds, and their gains (S, N) if any is off."""
        errors = self._errors
        elements = len(self._panels)

        def uniform(stream: Stream, columns: int = len(self._shares)) -> Floats:
            return uniforms(seed, stream, count, columns, first_row=first)

        def by_panel(stream: Stream) -> Floats:
            """A normal draw for each panel, less the mean over the array."""
            values = scipy.special.ndtri(uniform(stream))
            return np.asarray((values - (values @ self._shares)[:, None])[:, self._panels])

        moves = np.zeros((3, count, elements))
        if errors.panel_delta:
            moves[0] = errors.panel_delta * by_panel(Stream.PANEL_X)
            moves[1] = errors.panel_delta * by_panel(Stream.PANEL_Y)
        for stream, modes in self._streams.items():
            # A warp's draws must not depend on how many of its modes are kept.
            width = max(limits.MAX_MODES, len(modes)) if stream is Stream.WARP else len(modes)
            amounts = scipy.special.ndtri(uniform(stream, min(width, elements))[:, : len(modes)])
            moves[2] += amounts @ modes
        if not errors.has_hardware_errors:
            return moves, None
        gains = np.exp(self._gain_rms * scipy.special.ndtri(uniform(Stream.PANEL_GAIN)))
        gains *= uniform(Stream.PANEL_FAILURE) >= errors.panel_failure
        phases = math.radians(errors.panel_phase_deg) * by_panel(Stream.PANEL_PHASE)
        return moves, gains[:, self._panels] * np.exp(1j * phases)

    @property
    def blend(self) -> Floats:
        """Each key's share (R, N) in each element's factor. Fᵢ has the weights `blend[i] w`."""
        return self._keys[1]

    def means(self, waves: Floats) -> Floats:
        """E S (M, R) of the keys, toward waves (M, 3)."""
        keys = self._keys[0]
        a, b = self._phase_scales(waves)
        spread = np.outer(a, self._height_variance[keys]) + np.outer(b, self._panel_variance[keys])
        return np.asarray(self.mean_gain * np.exp(-spread / 2))

    def covariances(self, waves: Floats) -> tuple[Floats, Floats]:
        """The keys' covariances (J, R, R) at Chebyshev nodes, and each wave's shares (M, J)."""
        top = math.ceil(np.linalg.norm(waves, axis=1).max(initial=1) - 1e-9)
        if top not in self._tables:
            self._tables[top] = self._table(top)
        a_nodes, b_nodes, covariances = self._tables[top]
        a, b = self._phase_scales(waves)
        along_a = chebyshev.interpolation(a_nodes, a)
        along_b = chebyshev.interpolation(b_nodes, b)
        return covariances, (along_a[:, :, None] * along_b[:, None]).reshape(len(waves), -1)

    def variance(self, parts: Complexes, waves: Floats) -> Floats:
        """The variance (..., M) of Σᵢ Sᵢ Fᵢ, for the parts F (..., R, M)."""
        covariances, shares = self.covariances(waves)
        # The covariances are real, so the real and imaginary parts go through them side by side.
        pairs = np.ascontiguousarray(parts, dtype=np.complex128).view(np.float64)
        variance = np.zeros((*parts.shape[:-2], len(waves)))
        for covariance, share in zip(covariances, shares.T, strict=True):
            sums = np.einsum("...rm,...rm->...m", pairs, covariance @ pairs)
            variance += share * (sums[..., ::2] + sums[..., 1::2])
        return np.maximum(variance, 0)

    def _phase_scales(self, waves: Floats) -> tuple[Floats, Floats]:
        """a and b, which multiply the covariances of the heights and of the panels in Σ."""
        u, v, w = waves.T
        shift = _TWO_PI_SQUARED * self._errors.panel_delta**2 * (u * u + v * v)
        return _TWO_PI_SQUARED * w * w, shift + math.radians(self._errors.panel_phase_deg) ** 2

    def _log_kernel(self, rows: Any, columns: Any, a: float, b: float) -> tuple[Floats, Floats]:
        """Σ between two sets of elements, and ln(E Sₘ E Sₙ / (E G)²)."""
        first = self._panels[rows, None]
        second = self._panels[columns]
        same = first == second
        panels = same - self._shares[first] - self._shares[second] + self._shares @ self._shares
        heights = self._heights[:, rows].T @ self._heights[:, columns]
        spread = a * self._height_variance + b * self._panel_variance
        sigma = a * heights + b * panels + self._gain_spread * same
        return sigma, -(spread[rows, None] + spread[columns]) / 2

    @cached_property
    def _keys(self) -> tuple[list[int], Floats]:
        """The key elements and their `blend`, chosen where the phase errors are largest."""
        (a,), (b,) = self._phase_scales(self._highest * np.array([[1.0, 0.0, 1.0]]))
        size = self._gain_spread + (a * self._height_variance + b * self._panel_variance).max()
        growth = max(1.0, LEAST_KEY_VARIANCE / size) if size > 1e-24 else 1.0

        def column(n: int) -> Floats:
            sigma, log_means = self._log_kernel(slice(None), [n], a, b)
            return np.asarray(np.exp(growth * (sigma + log_means - self._gain_spread))[:, 0])

        scale = min(max(size, LEAST_KEY_VARIANCE), 1.0)
        diagonal = np.ones(len(self._panels))
        rows, keys = _factored(column, diagonal, lambda rank: scale * _share_left_out(rank))
        blend = scipy.linalg.solve_triangular(rows[:, keys], rows)
        blend[np.abs(blend) < 1e-12] = 0
        return keys, np.asarray(blend, dtype=np.float64)

    def _table(self, top: int) -> tuple[Floats, Floats, Floats]:
        """Nodes in a and in b for frequencies up to `top` times f₀, and the covariances there."""
        a_ends, b_ends = self._phase_scales(top * np.array([[0.0, 0.0, 0.0], [1.0, 0.0, 1.0]]))
        a_nodes = _nodes(a_ends, self._height_variance.max())
        b_nodes = _nodes(b_ends, self._panel_variance.max())
        keys = self._keys[0]
        table = []
        for a in a_nodes:
            for b in b_nodes:
                sigma, log_means = self._log_kernel(keys, keys, a, b)
                # E Sₘ E Sₙ (exp Σ − 1), in a form that neither overflows nor loses a small Σ.
                larger = np.exp(log_means + np.maximum(sigma, 0))
                table.append(np.sign(sigma) * larger * -np.expm1(-np.abs(sigma)))
        return a_nodes, b_nodes, self.mean_gain**2 * np.array(table)


def _share_left_out(rank: int) -> float:
    return _FINE_SHARE if rank < _FEW_MODES else COARSE_SHARE


def _nodes(ends: Floats, variance: float) -> Floats:
    """Chebyshev nodes between `ends` that interpolate exp(−2 · variance · t), or a slower decay."""
    decay = variance * (ends[1] - ends[0])
    if decay < 1e-24:
        return ends[:1]
    orders = np.arange(10 + math.ceil(8 * math.sqrt(decay)))
    count = np.count_nonzero(scipy.special.ive(orders, decay) > _FINE_SHARE * min(decay, 1))
    return chebyshev.nodes(ends[0], ends[1], max(int(count), 2))


def _factored(
    column: Callable[[int], Floats], diagonal: Floats, allowed: Callable[[int], float]
) -> tuple[Floats, list[int]]:
    factor = pivoted_cholesky(column, diagonal, allowed, MOST_FACTORED)
    if factor is None:
        raise too_many_modes()
    return factor


def _height_modes(
    layout: Layout, errors: SharedErrors, panels: NDArray[np.intp]
) -> dict[Stream, Floats]:
    """The heights (Q, N) that each unit normal draw gives, less their mean, by random stream."""
    xy = layout.positions[:, :2]
    modes = {}
    if errors.panel_delta_z or errors.panel_tilt_deg:
        members = np.arange(panels.max() + 1)[:, None] == panels
        centres = members @ xy / members.sum(axis=1, keepdims=True)
        tilts = math.radians(errors.panel_tilt_deg) * (xy - centres[panels]).T
        shapes = {
            Stream.PANEL_Z: np.full(len(xy), errors.panel_delta_z),
            Stream.PANEL_TILT_X: tilts[0],
            Stream.PANEL_TILT_Y: tilts[1],
        }
        modes = {stream: members * shape for stream, shape in shapes.items() if shape.any()}
    if errors.warp and (length := errors.warp_length):

        def column(n: int) -> Floats:
            return np.asarray(warp_correlation(xy[n : n + 1], xy, length)[0])

        modes[Stream.WARP] = errors.warp * _factored(column, np.ones(len(xy)), _share_left_out)[0]
    if errors.bow and layout.aperture:
        offsets = xy - (xy.max(axis=0) + xy.min(axis=0)) / 2
        modes[Stream.BOW] = errors.bow * ((2 * offsets / layout.aperture) ** 2).sum(axis=1)[None]
    return {stream: rows - rows.mean(axis=1, keepdims=True) for stream, rows in modes.items()}
