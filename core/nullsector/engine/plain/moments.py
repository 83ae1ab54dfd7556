"""The first operation: the exact mean and variance of the field over all builds.

A build multiplies weight n by a random cₙ, with the mean μ and the variance σ². The feed F turns
the weights into sources, and the build multiplies the response aₘ of source m by a random eₘ,
with the mean ηₘ and the variance νₘ. For errors that are independent, and s = F w,

    E f   = μ Σₘ aₘ ηₘ sₘ,
    var f = μ² Σₘ |aₘ|² νₘ |sₘ|²  +  σ² Σₙ (|Σₘ aₘ ηₘ Fₘₙ|² + Σₘ |aₘ|² νₘ |Fₘₙ|²) |wₙ|².

With no coupling, c counts as a part of e. What is left is then Bar-Ness and Haimovich's result:
E f = η f₀, and var f = (1 − η²)‖w‖² for position errors alone.

Errors that elements share, and the drift of coupling, each add a term of their own.
"""

from collections.abc import Iterator

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector.engine.plain.signal_way import Rows, SignalWay, combined_moments
from nullsector.engine.plain.stages.drift import drift_of
from nullsector.engine.plain.stages.stage import Effect
from nullsector.engine.plain.variance import (
    IndependentVariance,
    SharedVariance,
    VarianceTerm,
    through,
)

SUM_OF_INDEPENDENT_TERMS = frozenset(
    {
        Effect.CHANNEL_ERRORS,
        Effect.STEERING_DELAY,
        Effect.MEASURED_RESPONSE,
        Effect.RESPONSE_OVER_BAND,
        Effect.SURVEYED_OFFSETS,
        Effect.COMMON_PATTERN,
        Effect.OWN_PATTERNS,
        Effect.TURNED_ELEMENTS,
        Effect.FAR_FIELD,
        Effect.NEAR_FIELD,
        Effect.SPREADING,
        Effect.POSITION_ERRORS,
    }
)
"""The effects under which `pseudo_variance` holds."""

_TERMS_AT_ONCE = 1 << 15
# Shared errors and coupling multiply by a matrix, which is quicker on many waves at once.
_LEAST_WAVES = 32


class FieldMoments:
    """The moments toward waves (M, 3) of one frequency, in the `counted` polarisations."""

    def __init__(
        self, way: SignalWay, waves: Floats, ratio: float = 1.0, counted: slice = slice(None)
    ) -> None:
        self._way = way
        self._waves = waves
        self._ratio = ratio
        self._counted = counted
        self._feed = way.feed(ratio)
        self._mu, self._sigma_squared = combined_moments(way.port_stages, waves)
        self._eta, self._nu = combined_moments(way.source_stages, waves)
        self._steering: Complexes | None = None

    def steering(self) -> Complexes:
        """a η (P, M, N): the response to each source, averaged over its own errors."""
        if self._steering is None:
            self._steering = self._way.source_steering(self._waves, self._eta)[self._counted]
        return self._steering

    def mean(self, weights: Complexes) -> Complexes:
        """E f (P, K, M) of the weight sets (K, N)."""
        steering = self.steering()
        if (shared := self._way.shared) is not None:
            steering = steering * (shared.means(self._waves) @ shared.blend)
        return np.asarray(self._mu.T * (through(self._feed, weights) @ steering.swapaxes(1, 2)))

    def variance_terms(self) -> Iterator[VarianceTerm]:
        """The terms whose sum is var f."""
        way = self._way
        yield from self.independent_terms()
        if way.shared is not None:
            yield SharedVariance(way.shared, self._waves, self._mu * self.steering(), self._feed)
        if way.mutual.drifts:
            yield self._drift_term()

    def independent_terms(self) -> Iterator[VarianceTerm]:
        """The two sums in the formula above."""
        way = self._way
        power = way.source_power(self._waves)[self._counted]
        if way.shared is not None:
            power = power * way.shared.power

        nu = self._nu
        if way.mutual.drifts:
            # The displacements then have a term of their own.
            others = [stage for stage in way.source_stages if stage is not way.position_errors]
            nu = combined_moments(others, self._waves)[1]
        yield IndependentVariance(self._mu**2 * power * nu, self._feed)

        if not self._sigma_squared.any():
            return
        scattered = power * self._nu
        if self._feed is None:
            rates = abs2(self.steering()) + scattered
        else:
            scattered = np.broadcast_to(scattered, self.steering().shape)
            rates = abs2(self.steering() @ self._feed) + scattered @ abs2(self._feed)
        yield IndependentVariance(self._sigma_squared * rates)

    def _drift_term(self) -> VarianceTerm:
        way = self._way
        port = way.source_steering(self._waves)[self._counted]
        if (coupling := way.mutual.matrix(self._ratio)) is not None:
            port = port @ coupling
        drift = drift_of(way.design, way.mutual.rounded(self._ratio))
        term = drift.variance(way.position_errors, port, self._waves).fed_by(self._mu[0])
        factor = way.port_factor(self._ratio)
        return term if factor is None else term.fed_by(factor)


def moments(way: SignalWay, weights: Complexes, waves: Floats) -> tuple[Complexes, Floats]:
    """E f and var f (P, K, M) of the weight sets (K, N), toward waves (M, 3)."""
    mean = np.empty((way.polarisations, len(weights), len(waves)), dtype=np.complex128)
    variance = np.empty(mean.shape)
    elements = weights.shape[1]
    for rows, ratio in way.frequencies(waves):
        group = np.arange(len(waves))[rows]
        for part in blocks(len(group), elements, max(_TERMS_AT_ONCE, _LEAST_WAVES * elements)):
            columns = group[part]
            field = FieldMoments(way, waves[columns], ratio)
            mean[..., columns] = field.mean(weights)
            variance[..., columns] = sum(term.of(weights) for term in field.variance_terms())
    return mean, variance


def variance_terms(
    way: SignalWay, waves: Floats, counted: slice = slice(None)
) -> Iterator[tuple[Rows, VarianceTerm]]:
    """The terms of var f in the `counted` polarisations, each with the waves that it is for."""
    for rows, ratio in way.frequencies(waves):
        for term in FieldMoments(way, waves[rows], ratio, counted).variance_terms():
            yield rows, term


def pseudo_variance(way: SignalWay, weights: Complexes, waves: Floats) -> Complexes:
    """E (f − E f)² (M,) of the weights (N,), in the beam's polarisation."""
    result = np.empty(len(waves), dtype=np.complex128)
    for rows in blocks(len(waves), len(weights), _TERMS_AT_ONCE):
        terms = factor_pseudo_variance(way, waves[rows]) * way.steering(waves[rows])[0] ** 2
        result[rows] = terms @ weights**2
    return result


def factor_pseudo_variance(way: SignalWay, waves: Floats) -> Floats:
    """E e² − (E e)² (M, 1 or N) of the factor e of an element's channel and displacement."""
    arriving = way.arriving(waves)
    loss = way.position_errors.loss(arriving)
    # The square of exp(j2π d·k) is the same factor at twice the wave vector.
    double_loss = way.position_errors.loss(2 * arriving)
    channel = way.channel.hardware
    from_channel = channel.pseudo_variance * (1 - double_loss)
    return np.asarray(from_channel + channel.mean**2 * (loss * (2 - loss) - double_loss))
