"""The patterns of single elements."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.model.directions import wave_vectors

# `detail` is measured along this many great circles, and leaves out ripple below this share.
_CIRCLES = 8
_FAINT_RIPPLE = 3e-4


class ElementPattern(ABC):
    """The complex field of each element against direction. Subclass it for your own pattern.

    A subclass defines `field`, and `count` if the elements differ. Results are kept with a pattern
    and its design, so make a new one for other parameters: do not change it in place.

    Attributes
    ----------
    radiates_behind : bool
        Whether `field` holds behind the array too. Otherwise nothing is radiated there.
    is_cut : bool
        Whether `field` is known only in the plane of x and z. It then serves a line alone, and
        there is no directivity.
    precision : float
        The share of the peak field below which the data is only rounding error.
    shares_polarisation : bool
        Whether, to that precision, all elements have one polarisation in each direction.
    ratios : ndarray or None
        The frequencies f/f₀ of the data, if it has several.
    sampled_cuts : sequence of ndarray, shape (A, 3)
        For a table, the unit vectors of its samples along some great circles, each in order. Its
        noise is estimated there.

    Examples
    --------
    >>> import nullsector as ns
    >>> class Cardioid(ns.ElementPattern):
    ...     radiates_behind = True
    ...     def field(self, directions):
    ...         return (1 + directions[:, 2:]) / 2 + 0j
    >>> design = ns.Design(ns.periodic_line(2), element=Cardioid())
    >>> abs(ns.array_pattern(design, [1, 0], u=[0, 1])).tolist()
    [1.0, 0.5]
    """

    radiates_behind: bool = False
    is_cut: bool = False
    precision: float = 0.0
    shares_polarisation: bool = False
    ratios: Floats | None = None
    sampled_cuts: Sequence[Floats] = ()

    @property
    def count(self) -> int:
        """How many different patterns there are: 1 when all elements share one."""
        return 1

    @abstractmethod
    def field(self, directions: Floats) -> Complexes:
        """The field at the centre frequency, with its phase referred to the element itself.

        Parameters
        ----------
        directions : ndarray, shape (M, 3)
            Unit vectors (u, v, cos θ).

        Returns
        -------
        ndarray, shape (M, count) or (M, count, 3)
            A scalar field, or the x, y and z parts of a polarised one.
        """

    def field_over_band(self, waves: Floats) -> Complexes:
        """`field` toward wave vectors (M, 3) of length f/f₀. By default f plays no part."""
        lengths = np.sqrt(np.einsum("...i,...i", waves, waves))
        return self.field(waves / lengths[..., None])

    def _field_of_each(self, waves: Floats) -> Complexes:
        """The field (M, N) or (M, N, 3) of each element toward waves (M, N, 3) of its own."""
        count, elements = waves.shape[:2]
        if self.count == 1:
            fields = self.field_over_band(waves.reshape(-1, 3))
            return fields.reshape(count, elements, *fields.shape[2:])
        return np.stack([self.field_over_band(waves[:, n])[:, n] for n in range(elements)], axis=1)

    @cached_property
    def is_polarised(self) -> bool:
        """Whether `field` is a vector."""
        return self.field(np.array([[0.0, 0.0, 1.0]])).ndim == 3

    @cached_property
    def detail(self) -> float:
        """The aperture, in wavelengths, whose pattern is as fine as this one.

        Grids and integrals add it to the array's own. It is measured on `field`.
        """
        azimuths = np.pi / _CIRCLES * np.arange(_CIRCLES)[:, None]
        for count in (256, 1024, 4096):
            theta = np.pi / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)
            u = np.sin(theta) * np.cos(azimuths)
            v = np.sin(theta) * np.sin(azimuths)
            circles = (self.field(circle).reshape(count, -1) for circle in wave_vectors(u, v))
            # Chebyshev coefficients in θ. Order n makes n/π² cycles a radian, and power twice that.
            sizes = np.array(
                [np.abs(scipy.fft.dct(circle, axis=0)).max(axis=1) for circle in circles]
            )
            tops = np.maximum(sizes.max(axis=1, keepdims=True), 0.01 * sizes.max())
            order = int(np.nonzero(sizes > _FAINT_RIPPLE * tops)[1].max(initial=0))
            if order < count // 2:
                break
        return 2 * order / np.pi**2


@dataclass(frozen=True)
class CosineElement(ElementPattern):
    """The field cos^q θ, with nothing behind the array.

    Parameters
    ----------
    q : float
        The exponent of the field, from 0 to 100. The directivity is 2(2q + 1).

    Raises
    ------
    InputError
        If `q` is out of range.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(1), element=ns.CosineElement(2))
    >>> abs(ns.array_pattern(design, [1], theta_deg=60)).round(6).item()
    0.25
    """

    q: float = 1.0

    def __post_init__(self) -> None:
        checks.between(self.q, "The exponent q of a cos^q element", 0, 100)

    def field(self, directions: Floats) -> Complexes:
        return (directions[:, 2:] ** self.q).astype(np.complex128)

    @cached_property
    def detail(self) -> float:
        # Near broadside the field is a Gaussian, 1/√q radians wide.
        return 1 + 1.3 * math.sqrt(self.q)


@dataclass(frozen=True)
class CardioidElement(ElementPattern):
    """The field (1 + cos θ)/2, which has its one null straight behind the element.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(1), element=ns.CardioidElement())
    >>> abs(ns.array_pattern(design, [1], theta_deg=60)).round(6).item()
    0.75
    """

    radiates_behind = True

    def field(self, directions: Floats) -> Complexes:
        return ((1 + directions[:, 2:]) / 2).astype(np.complex128)


class TabulatedElement(ElementPattern):
    """Complex fields against θ or u, for all elements or for each.

    A table from −90° to 90° is a function of u alone. One from 0° to 90° is the same at every
    azimuth. A cubic spline fills in between the rows, and serves at every frequency.

    Parameters
    ----------
    values : array_like, shape (A,) or (A, N)
        The field in each direction, with its phase referred to the element's own position.
    angles_deg, u : array_like, shape (A,)
        The directions, as θ in degrees or as sin θ. Give one of the two.

    Raises
    ------
    InputError
        If the table leaves directions out, repeats one, or is not finite numbers.

    Examples
    --------
    >>> import nullsector as ns
    >>> element = ns.TabulatedElement([1.0, 0.5, 0.0], angles_deg=[0, 45, 90])
    >>> design = ns.Design(ns.periodic_line(1), element=element)
    >>> abs(ns.array_pattern(design, [1], theta_deg=-30)).round(3).item()
    0.667
    """

    def __init__(
        self, values: ArrayLike, *, angles_deg: ArrayLike | None = None, u: ArrayLike | None = None
    ) -> None:
        if (angles_deg is None) == (u is None):
            raise InputError(
                "An element table needs its directions: give angles_deg or u, not both."
            )
        self._in_degrees = u is None
        places, fields = _table(angles_deg if u is None else u, values)
        if self._in_degrees and places[0] >= 0 and places[-1] > 270:
            # A full turn holds the negative angles at its far end.
            places, rows = np.unique((places + 180) % 360 - 180, return_index=True)
            fields = fields[rows]
        end = 90.0 if self._in_degrees else 1.0
        self._one_sided = bool(abs(places[0]) <= 1e-9)
        if places[-1] < end - 1e-9 or not (self._one_sided or places[0] <= 1e-9 - end):
            raise InputError(
                f"The element table runs from {places[0]:g} to {places[-1]:g}, which leaves "
                f"directions out: cover {-end:g} to {end:g}, or 0 to {end:g} for a symmetric one."
            )
        if not self._in_degrees and places[-1] > 1 + 1e-9:
            raise InputError(
                f"The element table reaches u = {places[-1]:g}, outside visible space: if those "
                "are angles, give them as angles_deg."
            )
        self._count = int(fields.shape[1])
        self._spline = scipy.interpolate.CubicSpline(places, fields)
        sines = np.sin(np.radians(places[np.abs(places) <= 90])) if self._in_degrees else places
        sines = sines[np.abs(sines) <= 1]
        sides = (1, -1) if self._one_sided else (1,)
        self.sampled_cuts = [wave_vectors(side * sines) for side in sides]

    @property
    def count(self) -> int:
        return self._count

    def field(self, directions: Floats) -> Complexes:
        return np.asarray(self._spline(self._places(directions)), dtype=np.complex128)

    def _field_of_each(self, waves: Floats) -> Complexes:
        if self.count == 1:
            return super()._field_of_each(waves)
        places = self._places(waves / np.linalg.norm(waves, axis=-1, keepdims=True))
        knots = self._spline.x
        pieces = np.clip(np.searchsorted(knots, places) - 1, 0, len(knots) - 2)
        coefficients = self._spline.c[:, pieces, np.arange(self.count)]
        return np.asarray(np.polyval(coefficients, places - knots[pieces]), dtype=np.complex128)

    def _places(self, directions: Floats) -> Floats:
        """Where the table holds the directions (..., 3)."""
        u = directions[..., 0]
        v = directions[..., 1]
        sines = np.clip(np.hypot(u, v) if self._one_sided else u, -1, 1)
        return np.asarray(np.degrees(np.arcsin(sines)) if self._in_degrees else sines)


def _table(directions: object, values: ArrayLike) -> tuple[Floats, Complexes]:
    """Rising directions (A,) and the fields (A, count) toward them."""
    try:
        places = np.asarray(directions, dtype=np.float64)
        fields = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError):
        raise InputError("An element table must hold numbers, in rows of equal length.") from None
    if places.ndim != 1 or len(places) < 2 or fields.ndim > 2 or fields.shape[:1] != places.shape:
        raise InputError(
            f"An element table of shape {fields.shape} for {places.size} directions: give a row "
            "for each of two or more directions."
        )
    if not (np.isfinite(places).all() and np.isfinite(fields).all() and fields.any()):
        raise InputError("An element table must hold finite numbers, and not all zero.")
    order = np.argsort(places)
    if not np.diff(places[order]).all():
        raise InputError("An element table lists a direction twice: keep one row for each.")
    return places[order], fields.reshape(len(places), -1)[order]
