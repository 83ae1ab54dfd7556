"""A percentile band round the pattern.

The field is modelled as a complex Gaussian whose scatter may be an ellipse. Near the beam and its
grating lobes, phase errors turn the field and hardly change its size, so Rice's law, which assumes
a circle, would give a band several times too wide. The ellipse comes from the pseudo-variance
E(f − Ef)², which needs η(2k) and the pattern of the squared weights at 2k. Where the scatter is a
circle, the saddlepoint approximation that is used here is within 0.3 dB of Rice's law.
"""

import math
from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import FLOOR_DB, Complexes, Floats, abs2, blocks
from nullsector.engine.plain.moments import SUM_OF_INDEPENDENT_TERMS
from nullsector.engine.response import Response
from nullsector.model.cuts import Cut, check_cut
from nullsector.model.design import Design, checked_weights
from nullsector.montecarlo.simulation import sample_patterns

# A variance this far below the mean's power is no spread at all.
_NO_SPREAD = 1e-24
# Exact nulls are rounding error, in which no order of levels would hold.
_FLOOR = 10 ** (FLOOR_DB / 10)
# With fewer failures in a build than this, or fewer elements, the field is not Gaussian.
_FEW_FAILURES = 3.0
_FEW_ELEMENTS = 8
# The limit on Newton's steps toward a saddlepoint.
_MOST_STEPS = 80
# A sampled band takes the builds that leave `_SAMPLES_IN_TAIL` past each edge, within this range.
_SAMPLES = (1_000, 20_000)
_SAMPLES_IN_TAIL = 50
# Builds times directions that are held at once.
_MOST_SAMPLED_POINTS = 1 << 22
# A mixture's two distributions are tabulated at so many quantiles, and inverted by bisection.
_QUANTILES = 10
_HALVINGS = 18

_Field = tuple[Complexes, Floats, Complexes]
"""Mean, variance and pseudo-variance (M,) of a field."""


def percentile_band(
    design: Design, weights: ArrayLike, cut: Cut, *, coverage: float = 0.9
) -> tuple[Floats, Floats]:
    """The levels between which a given share of built arrays lie, in each direction by itself.

    The field is taken as a complex Gaussian with its exact mean, variance and pseudo-variance
    E(f − Ef)². Where the last vanishes the amplitude follows Rice's law. Where failures are rare,
    builds with and without any are two such fields, mixed. With coupling, two polarisations or
    shared errors the band is read from 1,000 to 20,000 sampled builds instead.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    cut : Cut
        The directions.
    coverage : float
        The share of builds in the band. Equal shares lie below it and above it.

    Returns
    -------
    low, high : ndarray, shape (M,)
        The band's edges, as ``|f|²/N²``.

    Raises
    ------
    InputError
        If the weights do not fit the design, or `coverage` is not between 0 and 1.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), tolerance=ns.Tolerance(0.05))
    >>> ns.db(ns.percentile_band(design, [1] * 20, ns.Cut(0.0, 0.5, 2))).round().tolist()
    [[0.0, -47.0], [0.0, -29.0]]
    """
    check_cut(design, cut)
    tail = (1 - checks.probability(coverage, "The band's coverage")) / 2
    values = checked_weights(design, weights)
    if not _is_gaussian(response := Response(design)):
        low, high = _sampled_band(response, values, cut, tail)
        return low, high
    values = values / len(values)
    tolerance = design.tolerance
    field = _field_statistics(design, values, cut)
    if 0 < len(values) * tolerance.failure < _FEW_FAILURES:
        whole = replace(design, tolerance=replace(tolerance, failure=0.0))
        damaged = -math.expm1(len(values) * math.log1p(-tolerance.failure))
        band = _mixture_band(field, _field_statistics(whole, values, cut), damaged, tail)
    else:
        band = _gaussian_quantiles(field, scipy.special.ndtri(tail) * np.array([1.0, -1.0]))
    return band[0], band[1]


def band_warnings(design: Design) -> tuple[str, ...]:
    """Why `percentile_band` is only a guide for this design, if it is."""
    elements = len(design.layout)
    failure = design.tolerance.failure
    if not _is_gaussian(Response(design)):
        return ()
    if failure and elements * failure < _FEW_FAILURES:
        return (
            f"A build loses {elements * failure:.2g} elements on average, too few to be Gaussian: "
            "the percentile band is only a guide where failures are the main error.",
        )
    if elements < _FEW_ELEMENTS and not design.tolerance.is_perfect:
        return ("With so few elements the field is not Gaussian: the band is only a guide.",)
    return ()


def _is_gaussian(response: Response) -> bool:
    """Whether the field is one sum of independent terms, which is all that the theory holds for."""
    return response.polarisations == 1 and response.has_only(SUM_OF_INDEPENDENT_TERMS)


def _sampled_band(response: Response, weights: Complexes, cut: Cut, tail: float) -> Floats:
    """The band (2, M) among sampled builds, a piece of the cut at a time."""
    count = int(np.clip(_SAMPLES_IN_TAIL / tail, *_SAMPLES))
    band = np.empty((2, cut.count))
    along = cut.coordinates
    for part in blocks(cut.count, count, _MOST_SAMPLED_POINTS):
        first = min(part.start, cut.count - 2)
        piece = replace(cut, start=along[first], stop=along[part.stop - 1], count=part.stop - first)
        powers = sample_patterns(response.design, weights, piece, count=count)
        band[:, first : part.stop] = np.quantile(powers, [tail, 1 - tail], axis=0)
    return band


def _field_statistics(design: Design, weights: Complexes, cut: Cut) -> _Field:
    """The field's statistics along the cut."""
    response = Response(design)
    mean, variance = response.moments(weights, cut)
    return mean[0], variance[0], response.pseudo_variance(weights, cut)


def _mixture_band(every: _Field, whole: _Field, damaged: float, tail: float) -> Floats:
    """The band (2, M) where the share `damaged` of the builds has lost some element.

    `every` is the field over all builds, and `whole` that over the builds with no failure. The
    field of the `rest` follows from those. For each of the two kinds, the normal score is taken as
    straight between the logarithms of a few quantiles.
    """
    if damaged < 1e-3 * tail or damaged < 1e-7:
        return _gaussian_quantiles(whole, scipy.special.ndtri(tail) * np.array([1.0, -1.0]))
    shift = (every[0] - whole[0]) / damaged
    kept = 1 - damaged
    rest = (
        whole[0] + shift,
        np.maximum((every[1] - kept * whole[1]) / damaged - kept * abs2(shift), 0),
        (every[2] - kept * whole[2]) / damaged - kept * shift**2,
    )
    scores = scipy.special.ndtri(tail / 20) * np.linspace(1, -1, _QUANTILES)
    tables = np.log(np.maximum([_gaussian_quantiles(one, scores) for one in (whole, rest)], _FLOOR))
    band = np.empty((2, len(shift)))
    for rows in blocks(len(shift), 16 * _QUANTILES):
        knots = tables[:, :, None, rows]
        starts = knots[:, :-1]
        rises = np.maximum(np.diff(knots, axis=1), 1e-9)
        low = knots[:, 0].min(axis=0)
        high = knots[:, -1].max(axis=0)
        level = np.tile((low + high) / 2, (2, 1))
        step = (high - low) / 4
        for _ in range(_HALVINGS):
            knots_passed = np.clip((level - starts) / rises, 0, 1).sum(axis=1)
            below = scipy.special.ndtr(scores[0] + knots_passed * (scores[1] - scores[0]))
            level += np.copysign(step, [[tail], [1 - tail]] - kept * below[0] - damaged * below[1])
            step = step / 2
        band[:, rows] = np.exp(level)
    return band


def _gaussian_quantiles(field: _Field, scores: Floats) -> Floats:
    """Quantiles (P, M) of |f|² at the normal scores (P,)."""
    mean, variance, pseudo = field
    quantiles = np.tile(abs2(mean), (len(scores), 1))
    spread = np.flatnonzero(variance > _NO_SPREAD * quantiles[0] + 1e-200)
    for rows in blocks(len(spread), 32 * len(scores)):
        at = spread[rows]
        quantiles[:, at] = _power_quantiles(mean[at], variance[at], pseudo[at], scores[:, None])
    return quantiles


def _power_quantiles(
    mean: Complexes, variance: Floats, pseudo: Complexes, scores: Floats
) -> Floats:
    """Quantiles (P, M) of |f|² for a complex Gaussian f, at the normal scores (P, 1).

    On the axes of its ellipse |f|² is a sum of two squared normals, whose cumulant function K is
    known. Newton's method finds the saddlepoint t at which Barndorff-Nielsen's r* equals the
    score, and the quantile is K′(t). Powers are in units of the major axis's variance, and the
    unknown is y = −ln(1 − 2t), which has no bounds.
    """
    ellipticity = np.minimum(np.abs(pseudo), variance)
    major = (variance + ellipticity) / 2
    ratio = (variance - ellipticity) / (variance + ellipticity)
    turned = mean * np.exp(-0.5j * np.angle(pseudo))
    along = turned.real**2 / major
    across = turned.imag**2 / major
    scale = 1 / np.sqrt((1 + ratio**2) / 2 + along + ratio * across)
    y = scores * scale
    for _ in range(_MOST_STEPS):
        # r* is 0/0 at t = 0.
        y = np.copysign(np.maximum(np.abs(y), 1e-4 * scale), y)
        twice_t = -np.expm1(-y)
        first = np.exp(y)
        second = 1 / (1 - ratio * twice_t)
        on_major = along * first**2
        on_minor = ratio * across * second**2
        central = twice_t * (first + ratio * second) - y + np.log1p(-ratio * twice_t)
        root = np.copysign(np.sqrt(np.maximum(central, 0) + twice_t**2 * (on_major + on_minor)), y)
        curvature = (first**2 + (ratio * second) ** 2) / 2 + on_major * first + on_minor * second
        miss = scores - root - np.log(twice_t * np.sqrt(curvature) / root) / root
        y += np.clip(miss * root * first / (twice_t * curvature), -2, 1)
        if np.abs(miss).max() < 2e-3:
            break
    first = np.exp(y)
    second = 1 / (1 + ratio * np.expm1(-y))
    return np.asarray(major * (first * (1 + along * first) + second * (ratio + across * second)))
