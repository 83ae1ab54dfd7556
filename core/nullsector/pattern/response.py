"""The array's response to a wave. Solvers, metrics and the simulation all ask this one object.

With element fields gₙ, a coupling matrix C and positions rₙ, the weights w have the pattern
f = Σ gₙ(k) exp(j2π rₙ·k) (C w)ₙ, with no conjugate.
"""

import copy
import math
from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._common.memo import kept_with
from nullsector._kernel.direct import CACHED_ENTRIES, direct_sum
from nullsector._kernel.phasors import bulk_phasors
from nullsector.exceptions import InfeasibleError
from nullsector.model.antennas.mutual_terms import BareElements
from nullsector.model.antennas.polarisation import Polarisation, components, own_polarisation
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.pattern.cut_sum import cut_sum
from nullsector.pattern.drift import DriftVariance, drift_of
from nullsector.pattern.error_model import ErrorModel
from nullsector.pattern.paths import arriving_waves, fresnel_cycles, path_cycles

Rows = slice | NDArray[np.intp]

# A mean beam this far below the weights' own scale is rounding error.
_NO_BEAM = 1e-20
_LEAST_COPOLAR_SHARE = 1e-3
_ENTRIES_AT_ONCE = 1 << 17
# Coupling is found at frequencies this far apart, which errs by about −90 dB.
_FREQUENCY_STEP = 1e-4


class Response:
    """How a design's array responds, as drawn and on average over its builds.

    Results lead with an axis of `polarisations`: 1 for scalar elements, or 2 with the beam's
    first. Waves are (M, 3), and have the length f/f₀. Nothing here is scaled to the beam. With
    `fresnel` the steering matrices follow the Fresnel form of a focused design's paths.

    - `has_array_factor`: the pattern is one element's times a sum of plane waves of the `sources`.
    - `is_separable`: the expected power is that too. At f₀ it is `element_power` times
      m²|Σ sₙ exp(j2π rₙ·k)|² + v‖s‖², for the `sources` s and the `errors`' moments m and v.
    """

    def __init__(self, design: Design, *, fresnel: bool = False) -> None:
        self.design, self.errors, self._fresnel = design, ErrorModel(design), fresnel
        self.element = element = design.radiator
        self.polarisations = 2 if element is not None and element.is_polarised else 1
        self.has_array_factor = design.focus is None and (element is None or element.count == 1)
        self._by_sums = self.has_array_factor and not (design.coupling and self.errors.has_gains)
        self.is_separable = self._by_sums and self.errors.shared is None
        self._fitted_coupling: Complexes | None = None

    def element_fields(self, waves: Floats) -> Complexes:
        """The elements' own fields (P, M, 1 or N), in the direction seen from the origin."""
        if self.element is None:
            return np.ones((1, len(waves), 1), dtype=np.complex128)
        fields = self.element.field_over_band(waves)
        return components(fields, waves, self._polarisation) if fields.ndim == 3 else fields[None]

    def element_power(self, waves: Floats) -> Floats:
        """The elements' own power (M, 1 or N), in both polarisations."""
        return np.asarray(abs2(self.element_fields(waves)).sum(axis=0))

    def coupling(self, ratio: float = 1.0) -> Complexes | None:
        """The coupling matrix C (N, N) at the frequency `ratio` times f₀, if there is one."""
        model, layout = self.design.coupling, self.design.layout
        if model is None:
            return self._fitted_coupling
        make = partial(model.matrix, layout, ratio)
        return kept_with(layout, "coupling", (model, ratio), make, most=4096)

    def couplings(self, waves: Floats) -> Iterator[tuple[Rows, Complexes | None]]:
        """The waves in groups of one frequency, each with its `coupling`."""
        return ((rows, self.coupling(ratio)) for rows, ratio in self.frequencies(waves))

    def frequencies(self, waves: Floats) -> Iterator[tuple[Rows, float]]:
        """The waves in groups that share a coupling, each with the ratio f/f₀ that it is for."""
        steps = None
        if self.design.coupling is not None and self.design.coupling.varies:
            steps = np.rint((np.linalg.norm(waves, axis=1) - 1) / _FREQUENCY_STEP)
        if steps is None or not steps.any():
            yield slice(None), 1.0
            return
        order = np.argsort(steps, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
            yield rows, 1 + _FREQUENCY_STEP * steps[rows[0]]

    def drift_variance(self, waves: Floats, ratio: float, counted: slice) -> DriftVariance:
        """What position errors add to `rates` where coupling drifts, in `counted` polarisations."""
        port = self.steering(waves)[counted]
        return drift_of(self.design, ratio).variance(self.errors, port, waves)

    @property
    def as_built(self) -> "Response":
        """The same response, in the form whose elements a build moves rigidly.

        Embedded patterns whose coupling drifts become bare elements behind a coupling matrix.
        """
        return self._bare if self.errors.drifts and self.coupling() is None else self

    @cached_property
    def _bare(self) -> "Response":
        assert self.element is not None
        drift, bare = drift_of(self.design), copy.copy(self)
        bare.element = BareElements(self.element, self.design.layout, drift.mutual)
        bare._fitted_coupling = drift.coupling
        # The copy may hold the embedded patterns' value, which has the coupling in it already.
        vars(bare).pop("_source_look", None)
        if self.element.is_polarised:
            bare._polarisation = self._polarisation
        return bare

    def sources(self, weights: Complexes) -> Complexes:
        """What the elements radiate (..., N) at f₀, for the weights (..., N)."""
        return _coupled(weights, self.coupling())

    def source_steering(self, waves: Floats) -> Complexes:
        """The nominal response (P, M, N) to each element's source, which leaves coupling out."""
        positions, focus = self.design.layout.positions, self.design.focus
        if self._fresnel and focus is not None:
            matrix = bulk_phasors(fresnel_cycles(positions, waves, focus))
        else:
            matrix = bulk_phasors(path_cycles(positions, waves, focus))
        return matrix[None] if self.element is None else matrix * self.element_fields(waves)

    def steering(self, waves: Floats) -> Complexes:
        """The nominal response (P, M, N) to each weight: the pattern is `steering(waves) @ w`."""
        return self._by_port(self.source_steering(waves), waves)

    def mean_steering(self, waves: Floats) -> Complexes:
        """The mean (P, M, N) of `steering` over builds."""
        return self._by_port(self.source_steering(waves) * self._mean_factor(waves), waves)

    def arriving(self, waves: Floats) -> Floats:
        """The wave vector (M, 1 or N, 3) that each element sees, which its errors act on."""
        return arriving_waves(self.design.layout.positions, waves, self.design.focus)

    @cached_property
    def look(self) -> Complexes:
        """The nominal response (N,) toward the beam, in its polarisation."""
        return self._look_by_port(self._source_look)

    @cached_property
    def mean_look(self) -> Complexes:
        """The mean (N,) of `look` over builds."""
        return self._look_by_port(self._source_look * self._mean_factor(self.design.look_wave)[0])

    def beam_power(self, weights: Complexes) -> float:
        """The mean beam |E f(u₀)|². Refuses weights that leave none."""
        power = abs(complex(self.mean_look @ weights)) ** 2
        if power <= _NO_BEAM * len(weights) * squared_norm(weights):
            raise InfeasibleError(
                f"There is no mean beam at {self.design.look}: the errors, the elements or the "
                "weights cancel it. Lower δ, or look elsewhere."
            )
        return power

    def gain_loss_db(self, weights: Complexes) -> float:
        """How far the mean beam lies below the best of a perfect array that is fed as much power.

        Gain errors raise the mean power that is fed, so that counts against them.
        """
        best = squared_norm(self.look) * squared_norm(weights) * self.errors.power_gain
        beam = abs(complex(self.mean_look @ weights)) ** 2
        loss = 10 * math.log10(best / beam) if beam else math.inf
        return loss if abs(loss) > 1e-12 else 0.0

    def moments(self, weights: Complexes, where: Cut | Floats) -> tuple[Complexes, Floats]:
        """E f and var f (P, ..., M) of the weights (..., N), along a cut or toward waves."""
        sets = weights.reshape(-1, weights.shape[-1])
        along = where.coordinates if isinstance(where, Cut) else where
        shape = (self.polarisations, *weights.shape[:-1], len(along))
        mean = np.empty((self.polarisations, len(sets), len(along)), dtype=np.complex128)
        variance = np.empty(mean.shape)
        entries = sets.shape[1]
        at_once = _ENTRIES_AT_ONCE if self.design.focus is None else CACHED_ENTRIES
        if self._by_sums:
            entries = 1 if self.errors.shared is None else len(self.errors.shared.blend) // 4
        for part in blocks(len(along), max(entries, 2), at_once):
            waves = where.waves(along[part]) if isinstance(where, Cut) else where[part]
            on_cut = (where, part) if isinstance(where, Cut) else None
            for rows, ratio in self.frequencies(waves):
                found = self._moments(sets, waves[rows], ratio, on_cut)
                # Mostly one part is the whole, and needs no copying.
                if found[0].shape == mean.shape:
                    mean, variance = found
                else:
                    mean[..., part][..., rows], variance[..., part][..., rows] = found
        return mean.reshape(shape), variance.reshape(shape)

    def power(self, weights: Complexes, where: Cut | Floats) -> Floats:
        """E|f|² (..., M) of the weights (..., N), in both polarisations."""
        mean, variance = self.moments(weights, where)
        variance += abs2(mean)
        return np.asarray(variance[0] if len(variance) == 1 else variance[0] + variance[1])

    def variance_form(
        self, waves: Floats, shares: Floats, *, copolar: bool = False
    ) -> tuple[Floats, Complexes]:
        """The sum of var f over the waves, each times its share, as a form in the weights.

        It is Σ diagonalₙ|wₙ|² + ‖rows @ w‖², for the `diagonal` (1 or N,) and the `rows` (R, N)
        that are returned. There are rows only where errors are not independent at the ports.
        With `copolar` the beam's polarisation alone counts.
        """
        diagonal, rows = np.zeros(1), [np.empty((0, len(self.design.layout)), np.complex128)]
        counted = slice(1 if copolar else None)
        for group, ratio in self.frequencies(waves):
            toward, coupling = waves[group], self.coupling(ratio)
            factor, spread = self.errors.moments(self.arriving(toward))
            rates = self.rates(toward, self.element_fields(toward)[counted], spread, coupling)
            on_weights, on_sources = (0 if r is None else shares[group] @ r.sum(0) for r in rates)
            diagonal = diagonal + (on_sources if coupling is None else on_weights)
            if coupling is not None and np.any(on_sources):
                rows.append(np.sqrt(on_sources)[:, None] * coupling)
            if self.errors.drifts:
                rows.append(self.drift_variance(toward, ratio, counted).rows(shares[group]))
            if (shared := self.errors.shared) is not None:
                terms = self.source_steering(toward)[counted] * factor
                common = shared.variance_rows(terms, toward, shares[group])
                rows.append(common if coupling is None else common @ coupling)
        return diagonal, np.concatenate(rows)

    def _moments(
        self,
        weights: Complexes,
        waves: Floats,
        ratio: float,
        on_cut: tuple[Cut, slice] | None,
    ) -> tuple[Complexes, Floats]:
        """`moments` (P, K, M) at one frequency. `on_cut` says where on a cut the waves lie."""
        positions, shared = self.design.layout.positions, self.errors.shared
        coupling = self.coupling(ratio)
        sources = _coupled(weights, coupling)
        # Of an element's own errors, only a displacement cares which way the wave comes.
        seen = self.arriving(waves) if self.design.tolerance.rms else waves[:, None]
        factor, spread = self.errors.moments(seen)
        terms: Floats | Complexes = factor[None]
        on_weights, on_sources = None, spread[None]
        if self.element is not None or not self.is_separable:
            fields = self.element_fields(waves)
            on_weights, on_sources = self.rates(waves, fields, spread, coupling)
            terms = factor * fields
        variance = _weighted(on_sources, sources)
        if on_weights is not None:
            variance += _weighted(on_weights, weights)
        if self.errors.drifts:
            variance += self.drift_variance(waves, ratio, slice(None)).of(weights)
        if shared is not None:
            sources = (sources[:, None] * shared.blend).reshape(-1, len(positions))
        if not self.has_array_factor:
            mean = sources @ (self._phasors(waves) * terms).swapaxes(1, 2)
        else:
            if on_cut is None:
                sums = direct_sum(positions, sources, waves)
            else:
                sums = cut_sum(positions[None], sources[:, None], *on_cut)[:, 0]
            mean = sums * terms.swapaxes(1, 2)
        if shared is None:
            return mean, variance
        mean, common = shared.moments(mean.reshape(*variance.shape[:2], -1, len(waves)), waves)
        return mean, variance + common

    def rates(
        self, waves: Floats, fields: Complexes, spread: Floats, coupling: Complexes | None
    ) -> tuple[Floats | None, Floats]:
        """The variance (P, M, 1 or N) that comes with each |wₙ|², and with each |(C w)ₙ|².

        `fields` and `spread` are the `element_fields`, and the variance from `errors.moments`.
        Where coupling drifts, the position errors' own part is left to `drift_variance`.
        """
        hardware, power = self.errors.hardware_variance, abs2(fields)
        drifts = self.errors.drifts
        if drifts:
            spread = np.full_like(spread, hardware)
        if coupling is None or not hardware:
            shared = self.errors.shared
            return None, spread * (power if shared is None else power * shared.power)
        loss = self.errors.position_loss(self.arriving(waves))
        scattered = power * loss * (2 - loss)
        coherent = abs2(self._phasors(waves) * (1 - loss) * fields @ coupling)
        on_weights = hardware * (coherent + _weighted(scattered, coupling.T).swapaxes(1, 2))
        return on_weights, (0 if drifts else self.errors.hardware_mean**2) * scattered

    def _phasors(self, waves: Floats) -> Complexes:
        return bulk_phasors(path_cycles(self.design.layout.positions, waves, self.design.focus))

    def _mean_factor(self, waves: Floats) -> Floats | Complexes:
        """The mean (M, 1 or N) of what all errors multiply each source's signal by."""
        errors, shared = self.errors, self.errors.shared
        mean = errors.hardware_mean * (1 - errors.position_loss(self.arriving(waves)))
        return mean if shared is None else mean * (shared.means(waves) @ shared.blend)

    @cached_property
    def _source_look(self) -> Complexes:
        return np.asarray(self.source_steering(self.design.look_wave)[0, 0])

    def _look_by_port(self, row: Complexes) -> Complexes:
        return row if (coupling := self.coupling()) is None else row @ coupling

    def _by_port(self, matrix: Complexes, waves: Floats) -> Complexes:
        if self.design.coupling is not None or self._fitted_coupling is not None:
            for rows, coupling in self.couplings(waves):
                assert coupling is not None
                matrix[:, rows] = matrix[:, rows] @ coupling
        return matrix

    @cached_property
    def _polarisation(self) -> Polarisation:
        assert self.element is not None
        name, look = self.design.polarisation, self.design.look_wave
        fields = self.element.field(look)
        if name is None:
            return own_polarisation(fields, look)
        wanted, other = abs2(components(fields, look, name)).sum(axis=(1, 2))
        if wanted < _LEAST_COPOLAR_SHARE * other:
            raise InfeasibleError(
                f"At {self.design.look} the elements radiate next to nothing in the polarisation "
                f"{name}: choose another, or leave it out for the array's own."
            )
        return name


def _coupled(weights: Complexes, coupling: Complexes | None) -> Complexes:
    return weights if coupling is None else weights @ coupling.T


def _weighted(rates: Floats, amplitudes: Complexes) -> Floats:
    """Σₙ rateₙ|aₙ|² (P, K, M), for rates (P, M, 1 or N) and amplitudes (K, N)."""
    by_element = rates.swapaxes(1, 2)
    if rates.shape[2] == 1:
        return np.asarray(np.vecdot(amplitudes, amplitudes).real[:, None] * by_element)
    return np.asarray(abs2(amplitudes) @ by_element)
