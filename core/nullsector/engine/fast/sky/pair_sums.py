"""The sphere's mean of an array's expected power, as a sum over pairs of isotropic elements.

Its cost does not grow with the aperture. A pair at the offset r adds wₘ wₙ* times the mean of
m²(k) exp(j2π r·k), where m is the errors' mean factor. With no position errors that is
m² sinc 2|r| (Steyskal, Haupt and Shore, appendix A). With them m² is a short series of spherical
harmonics Yₗ, and the mean of Yₗ(k) exp(j2π r·k) is jˡ Yₗ(r/|r|) times a spherical Bessel function.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, blocks, squared_norm
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Effect

_TRIED_DEGREES = (16, 32, 64)
_NEGLIGIBLE = 1e-9
_PAIRS_AT_ONCE = 1 << 15


@dataclass(frozen=True, eq=False)
class PairSum:
    """The series of m² by half the order and half the degree, and the variance's mean."""

    series: Floats
    variance: float

    def work(self, elements: int) -> float:
        """The cost, in the unit of `MAX_WORK`."""
        terms = len(self.series)
        return elements**2 * (0.6 if terms == 1 else 2.5 * terms + 0.1 * terms**2)

    def mean(self, positions: Floats, sources: Complexes, progress: Progress | None) -> float:
        count = len(sources)
        parts = np.column_stack([sources.real, sources.imag])
        total = self.variance * squared_norm(sources)
        for rows in blocks(count, count, _PAIRS_AT_ONCE):
            gram = self._gram(positions[rows], positions[rows.start :])
            gram[:, rows.stop - rows.start :] *= 2
            total += float(np.vdot(parts[rows], gram @ parts[rows.start :]))
            report(progress, 1 - (1 - rows.stop / count) ** 2)
        return total

    def _gram(self, some: Floats, others: Floats) -> Floats:
        x, y, z = some.T[:, :, None] - others.T[:, None]
        lengths = np.sqrt(x * x + y * y + z * z)
        if len(self.series) == 1:
            return np.asarray(self.series[0, 0] * np.sinc(2 * lengths))
        by_degree = np.zeros((len(self.series), *lengths.shape))
        up = z / np.maximum(lengths, 1e-300)
        for order, degree, harmonic in _even_harmonics(up, np.arctan2(y, x), len(self.series)):
            by_degree[degree] += self.series[order, degree] * harmonic
        gram = np.zeros(lengths.shape)
        angles = 2 * np.pi * lengths
        for degree, part in enumerate(by_degree):
            gram += (-1) ** degree * part * scipy.special.spherical_jn(2 * degree, angles)
        return gram


def pair_sum(way: SignalWay) -> PairSum | None:
    """None if the elements move so far that the series is long."""
    if Effect.POSITION_ERRORS not in way.effects:
        channel = way.channel.hardware
        return PairSum(np.array([[channel.mean**2]]), channel.variance)
    for most in _TRIED_DEGREES:
        # The errors are even along each axis, so one octant gives every coefficient.
        up, shares = (part[most:, None] for part in scipy.special.roots_legendre(2 * most))
        azimuth = np.pi / 2 * (np.arange(most) + 0.5) / most
        radius = np.sqrt(1 - up**2)
        waves = np.broadcast_arrays(radius * np.cos(azimuth), radius * np.sin(azimuth), up)
        moments = way.error_moments(np.stack(waves, axis=-1).reshape(-1, 3))
        mean, variance = (each.reshape(most, most) for each in moments)
        weighted = mean**2 * shares / most
        series = np.zeros((most // 2 + 1, most // 2 + 1))
        for order, degree, harmonic in _even_harmonics(up, azimuth, len(series)):
            series[order, degree] = (weighted * harmonic).sum()
        terms = 1 + np.flatnonzero(np.abs(series).max(axis=0) >= _NEGLIGIBLE * series[0, 0])[-1]
        if terms < len(series):
            return PairSum(series[:terms, :terms], float((variance * shares).sum()) / most)
    return None


def _even_harmonics(up: Floats, azimuth: Floats, terms: int) -> Iterator[tuple[int, int, Floats]]:
    """Half the order, half the degree and the values of each harmonic that is even in x, y and z.

    Each has a mean square of 1. `up` is cos θ. They come from the three-term recurrence of the
    normalised associated Legendre functions.
    """
    sectoral = np.ones_like(up)
    sine_squared = 1 - up**2
    for m in range(0, 2 * terms, 2):
        if m:
            sectoral = sectoral * sine_squared * math.sqrt((4 * m * m - 1) / (4 * m * (m - 1)))
        round_axis = math.sqrt(2) * np.cos(m * azimuth) if m else np.ones_like(azimuth)
        earlier = np.zeros_like(up)
        legendre = sectoral
        last_step = 1.0
        for n in range(m, 2 * terms - 1):
            if n > m:
                step = math.sqrt((4 * n * n - 1) / (n * n - m * m))
                earlier, legendre = legendre, step * (up * legendre - earlier / last_step)
                last_step = step
            if n % 2 == 0:
                yield m // 2, n // 2, legendre * round_axis
