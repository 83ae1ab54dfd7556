"""Exact mean and variance of the pattern over built arrays."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._common.printing import readable
from nullsector.engine.response import Response
from nullsector.model.cuts import Cut, check_cut
from nullsector.model.design import Design, checked_weights
from nullsector.pattern.sector_means import sector_means


@readable
@dataclass(frozen=True, eq=False)
class Moments:
    """A pattern's statistics over built arrays, along a cut.

    Attributes
    ----------
    mean : ndarray, shape (M,)
        E f / N, in the beam's polarisation.
    power : ndarray, shape (M,)
        ``E|f|² / N²`` in both polarisations. It is not scaled to the beam, so that a loss shows.
    variance : ndarray, shape (M,)
        σ²: the variance of f in both polarisations, relative to the mean beam ``|E f(u₀)|²``.
    beam : float
        α²: that mean beam over N².
    cross_power : ndarray, shape (M,), or None
        The cross-polar part of `power`, for polarised elements.
    """

    mean: Complexes
    power: Floats
    variance: Floats
    beam: float
    cross_power: Floats | None = None


def moments(design: Design, weights: ArrayLike, cut: Cut) -> Moments:
    """The exact statistics of the pattern along a cut.

    For independent errors in the far field, E f = η f₀ and var f = (1 − η²)‖w‖², where f₀ is the
    nominal pattern and η the mean of the factor that errors put on an element's signal.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    cut : Cut
        The directions, such as ``beam_cut(design)``.

    Returns
    -------
    Moments
        The mean, the mean power and the variance in each direction.

    Raises
    ------
    InputError
        If the weights do not fit the design.
    InfeasibleError
        If they leave no mean beam.

    References
    ----------
    Bar-Ness and Haimovich, eq. 9 and 11.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(4), tolerance=ns.Tolerance(0.5))
    >>> ns.moments(design, [1, 1, 1, 1], ns.Cut(0, 1, 3)).variance.round(4).tolist()
    [0.0, 0.1487, 0.25]
    """
    check_cut(design, cut)
    values = checked_weights(design, weights)
    response = Response(design)
    beam = response.beam_power(values)
    return scaled_moments(*response.moments(values, cut), beam, len(values))


def moments_of_sets(design: Design, sets: Complexes, cut: Cut) -> list[Moments]:
    """As `moments`, for several sets of weights (K, N) in one pass."""
    response = Response(design)
    means, variances = response.moments(sets, cut)
    return [
        scaled_moments(means[:, row], variances[:, row], response.beam_power(weights), len(weights))
        for row, weights in enumerate(sets)
    ]


def scaled_moments(mean: Complexes, variance: Floats, beam: float, elements: int) -> Moments:
    """`Moments` from E f and var f (P, M) and |E f(u₀)|². It scales the two arrays in place."""
    power = abs2(mean)
    power += variance
    power *= 1 / elements**2
    mean[0] *= 1 / elements
    variance *= 1 / beam
    if len(mean) == 1:
        return Moments(mean[0], power[0], variance[0], beam / elements**2)
    return Moments(mean[0], power.sum(axis=0), variance.sum(axis=0), beam / elements**2, power[1])


def sector_power(design: Design, weights: Complexes, *, over_band: bool = False) -> float:
    """E|f|² averaged over the sectors (or the point nulls), relative to the mean beam."""
    response = Response(design)
    coherent, scattered = sector_means(response, weights[None], over_band=over_band)
    return float((coherent + scattered)[0]) / response.beam_power(weights)
