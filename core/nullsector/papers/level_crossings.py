"""The peak sidelobe of a random line array by level crossings (DonVito and Kassam, 1978).

Inside this module an amplitude ρ is in units of √(N/2), the deviation of each part of the field,
and a distance s from the beam is in beamwidths: s = L·|u − u₀|.
"""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import FLOOR_DB, Floats
from nullsector._common.quadrature import interval_rule
from nullsector.exceptions import InputError
from nullsector.model.directions import check_visible

# Past this many lobes of the mean pattern, each is much like the next and they are averaged.
_NEAR_LOBES = 12
# The nodes of the midpoint rule over the phase of the field, as shares of its range.
_ANGLES = (np.arange(12) + 0.5) / 12


@dataclass(frozen=True)
class RandomArray:
    """All line arrays of equal elements that are drawn uniformly over an aperture.

    Parameters
    ----------
    elements : int
        N, which is at least 2.
    aperture : float
        L, in wavelengths.
    look : float
        The u that the beam is steered to.
    start : float, optional
        The sidelobe region is all of visible space at least this far from the beam in u. By
        default it is 1/L.

    Raises
    ------
    InputError
        If a value is out of range, or no sidelobe region is left.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.RandomArray(50, 100, look=0.5).region
    (0.01, 1.5)
    """

    elements: int
    aperture: float
    _: KW_ONLY
    look: float = 0.0
    start: float | None = None

    def __post_init__(self) -> None:
        checks.whole(checks.element_count(self.elements), "The number of elements", 2)
        checks.aperture(self.aperture)
        check_visible(self.look, 0.0, "The look direction")
        if self.start is not None:
            checks.positive(self.start, "The start of the sidelobe region")
        near, far = self.region
        if near >= far:
            raise InputError(
                f"The sidelobe region starts {near:g} from the beam, but visible space ends "
                f"{far:g} from it: use a longer aperture, or an earlier start."
            )

    @property
    def region(self) -> tuple[float, float]:
        """The range of distances from the beam in u, on its longer side: the power is even."""
        return 1 / self.aperture if self.start is None else self.start, 1 + abs(self.look)

    @property
    def lobes(self) -> float:
        """The length of the sidelobe region in beamwidths."""
        near, far = self.region
        return self.aperture * (far - near)


def stationary_upcrossings(array: RandomArray, levels_db: ArrayLike) -> Floats:
    """How often a random array's sidelobes rise through a level, leaving out the mean pattern.

    This is the paper's eq. 8, for a sidelobe region of length ℓ in u::

        E U = ℓ L √(π/3) (z/√N) exp(−z²/N)

    Parameters
    ----------
    array : RandomArray
        The family of arrays.
    levels_db : array_like
        Levels z²/N² relative to the beam, in dB.

    Returns
    -------
    ndarray
        The expected count for each level. Where it is below 1, it bounds the chance that the peak
        sidelobe exceeds that level.

    Raises
    ------
    InputError
        If a level is above 0 dB.

    References
    ----------
    M. B. DonVito and S. A. Kassam, "Characterization of the random array peak sidelobe using level
    crossing theory", AFOSR-TR-78-0725, 1978.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.stationary_upcrossings(ns.RandomArray(100, 100), [-11]).round(2).tolist()
    [0.1]
    """
    power = array.elements * _powers(levels_db)
    return np.asarray(array.lobes * np.sqrt(np.pi / 3 * power) * np.exp(-power))


def nonstationary_upcrossings(array: RandomArray, levels_db: ArrayLike) -> Floats:
    """How often a random array's sidelobes rise through a level, with the mean pattern kept.

    This is the paper's eq. 9. The mean pattern N sinc(Lu) matters for dense arrays.

    Parameters
    ----------
    array : RandomArray
        The family of arrays.
    levels_db : array_like
        Levels z²/N² relative to the beam, in dB.

    Returns
    -------
    ndarray
        The expected count for each level. Where it is below 1, it bounds the chance that the peak
        sidelobe exceeds that level.

    Raises
    ------
    InputError
        If a level is above 0 dB.

    References
    ----------
    M. B. DonVito and S. A. Kassam, "Characterization of the random array peak sidelobe using level
    crossing theory", AFOSR-TR-78-0725, 1978.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.nonstationary_upcrossings(ns.RandomArray(100, 100), [-9.7]).round(1).tolist()
    [0.1]
    """
    amplitudes = np.sqrt(2 * array.elements * _powers(levels_db))
    count, _ = _upcrossing_counter(array)
    return np.reshape([count(amplitude) for amplitude in amplitudes.ravel()], amplitudes.shape)


def stationary_level_db(array: RandomArray, probability: float) -> float | None:
    """The level that the peak sidelobe exceeds with `probability`, by eq. 8. At most 0 dB.

    None where the region is so short that no level is crossed that often.

    >>> round(stationary_level_db(RandomArray(100, 100), 0.1), 2)
    -10.99
    """
    # x exp(−2x) = c², for x = z²/N.
    log_c = math.log(_exceedance(probability)) - math.log(array.lobes * math.sqrt(math.pi / 3))
    if 2 * log_c + math.log(2) >= -1:
        return None
    argument = -2 * math.exp(max(2 * log_c, -700))
    return _level_db(-float(scipy.special.lambertw(argument, -1).real) / 2 / array.elements)


def nonstationary_level_db(array: RandomArray, probability: float) -> float | None:
    """The level that the peak sidelobe exceeds with `probability`, by eq. 9. At most 0 dB.

    None where the region is so short that no level is crossed that often.

    >>> round(nonstationary_level_db(RandomArray(100, 100), 0.1), 1)
    -9.7
    """
    log_wanted = math.log(_exceedance(probability))
    count, highest_mean = _upcrossing_counter(array)

    def excess(amplitude: float) -> float:
        return math.log(max(count(amplitude), 5e-324)) - log_wanted

    # Low levels are seldom crossed too, so come down from above to the highest root.
    high = highest_mean + math.sqrt(2 * (math.log1p(array.lobes) - log_wanted)) + 1.5
    while high > 0.5:
        low = high - (1.0 if high > 3 else 0.25)
        if excess(low) > 0:
            return _level_db(
                scipy.optimize.brentq(excess, low, high, xtol=1e-5) ** 2 / (2 * array.elements)
            )
        high = low
    return None


def steinberg_level_db(array: RandomArray, probability: float) -> float:
    """Steinberg's estimate (B + 1 + 2/B)/N, with B = −ln(1 − (1 − probability)^(1/n)).

    n is the number of independent samples of the pattern: L at broadside. B is held above √2,
    below which the formula turns back up.
    """
    each = -math.expm1(math.log1p(-_exceedance(probability)) / (array.lobes + 1))
    b = max(-math.log(max(each, 5e-324)), math.sqrt(2))
    return _level_db((b + 1 + 2 / b) / array.elements)


def steinberg_exceedance(array: RandomArray, levels_db: ArrayLike) -> Floats:
    """The probability that the peak sidelobe exceeds each level, by Steinberg's estimate."""
    half = (array.elements * _powers(levels_db) - 1) / 2
    b = np.maximum(half, math.sqrt(2)) + np.sqrt(np.maximum(half**2 - 2, 0))
    chance = -np.expm1((array.lobes + 1) * np.log1p(-np.exp(-b)))
    return np.where(half < math.sqrt(2), 1.0, chance)


def starts_above(array: RandomArray, level_db: float) -> float:
    """The probability that the pattern is already above a level where the region starts."""
    mean = np.sinc(array.aperture * array.region[0])
    scale = 2 * array.elements
    return 1 - float(scipy.special.chndtr(scale * 10 ** (level_db / 10), 2, scale * mean**2))


def mean_peak_db(array: RandomArray) -> float:
    """The peak of the mean pattern over the region: where ever more elements lead."""
    near, far = (array.aperture * end for end in array.region)
    return _level_db(float((np.sinc(np.linspace(near, min(far, near + 2), 801)) ** 2).max()))


def _exceedance(probability: float) -> float:
    return checks.probability(probability, "The chance of exceeding the level")


def _level_db(power: float) -> float:
    return 10 * math.log10(min(max(power, 10 ** (FLOOR_DB / 10)), 1.0))


def _powers(levels_db: ArrayLike) -> Floats:
    levels = np.asarray(levels_db)
    if levels.dtype.kind not in "iuf" or not ((levels >= FLOOR_DB) & (levels <= 0)).all():
        raise InputError(
            f"A sidelobe level is in dB relative to the beam: use numbers from {FLOOR_DB:g} to 0."
        )
    return np.asarray(10 ** (levels / 10), dtype=np.float64)


def _mean_pattern_rule(array: RandomArray) -> tuple[Floats, Floats, Floats]:
    """sinc s and its slope at nodes over the region, and the length that each node stands for."""
    near, far = (array.aperture * end for end in array.region)
    turn = min(far, math.ceil(near) + _NEAR_LOBES)

    def nodes_per_lobe(s: float) -> int:
        return 10 + math.ceil(4 * math.sqrt(2 * array.elements) / max(s, 1))

    edges = np.linspace(near, turn, math.ceil(turn - near) + 1)
    counts = [nodes_per_lobe(edge) for edge in edges[:-1]]
    lengths = np.repeat(np.diff(edges) / counts, counts)
    s = near + np.cumsum(lengths) - lengths / 2
    phases = s
    if far > turn:
        logs, shares = interval_rule(math.log(turn), math.log(far), math.log(far / turn) / 3)
        count = nodes_per_lobe(turn)
        distant = np.repeat(np.exp(logs), count)
        spans = distant * np.repeat(shares, count)
        phases = np.concatenate([s, np.tile((np.arange(count) + 0.5) / count, len(logs))])
        lengths = np.concatenate([lengths, spans * (far - turn) / spans.sum()])
        s = np.concatenate([s, distant])
    mean = np.sin(np.pi * phases) / (np.pi * s)
    return mean, (np.cos(np.pi * phases) - mean) / s, lengths


def _upcrossing_counter(array: RandomArray) -> tuple[Callable[[float], float], float]:
    """Eq. 9 as a function of ρ, and the largest mean amplitude in the region.

    On the circle |f| = ρ at angle θ, the radial speed is normal about the mean's own speed times
    cos θ. Its positive part has a closed form, which leaves the integrals over θ and s.
    """
    sinc, slope, lengths = _mean_pattern_rule(array)
    mean = math.sqrt(2 * array.elements) * np.abs(sinc)[:, None]
    speed = math.sqrt(6 * array.elements) / np.pi * np.where(sinc < 0, -slope, slope)[:, None]

    def count(amplitude: float) -> float:
        # A strong mean gathers the density near θ = 0.
        arc = np.minimum(np.pi, 7 / np.sqrt(amplitude * mean + 1e-9))
        cosine = np.cos(arc * _ANGLES)
        density = np.exp(amplitude * mean * (cosine - 1) - (amplitude - mean) ** 2 / 2)
        drift = speed * cosine
        outward = np.exp(-(drift**2) / 2) / math.sqrt(2 * np.pi) + drift * scipy.special.ndtr(drift)
        return amplitude / math.sqrt(3) * float(lengths @ (arc * density * outward).mean(axis=1))

    return count, float(mean.max())
