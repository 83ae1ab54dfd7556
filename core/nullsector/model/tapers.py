"""Amplitude tapers: the quiescent patterns that the least-squares methods stay close to."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector.exceptions import InputError
from nullsector.model.geometry.apertures import Axis, aperture_coordinates
from nullsector.model.layout import Layout

_MOST_SIDELOBE_DB = 200
MOST_NBAR = 200


class Taper(ABC):
    """The elements' excitations before any null is imposed.

    A subclass defines `values`. One with a ``sidelobe_db`` attribute gets a warning wherever its
    pattern misses that level.

    Examples
    --------
    >>> import nullsector as ns
    >>> class Triangle(ns.Taper):
    ...     def values(self, layout):
    ...         x = layout.positions[:, 0]
    ...         return 1 - abs(x - x.mean()) / layout.aperture
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(9)), ns.LeastSquares(Triangle()))
    >>> int(abs(solution.weights).argmax())
    4
    """

    @abstractmethod
    def values(self, layout: Layout) -> Floats | Complexes:
        """The excitation of each element of a layout.

        Parameters
        ----------
        layout : Layout
            The N elements.

        Returns
        -------
        numpy.ndarray
            Shape (N,), with a largest magnitude of 1. Real values are amplitudes, and the method
            steers them. Complex values are finished weights, and are not steered.
        """


@dataclass(frozen=True)
class Uniform(Taper):
    """The same amplitude for every element.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Uniform().values(ns.periodic_line(3)).tolist()
    [1.0, 1.0, 1.0]
    """

    def values(self, layout: Layout) -> Floats:
        return np.ones(len(layout))


@dataclass(frozen=True)
class _SidelobeTaper(Taper):
    """A taper sampled at the elements' positions.

    A line has the textbook taper, a rectangle the product of two, and any other outline Taylor's
    circular one. Only evenly spaced elements reach the sidelobe level.
    """

    sidelobe_db: float

    def __post_init__(self) -> None:
        level = checks.finite(self.sidelobe_db, "A taper's sidelobe level")
        if not 1 <= level <= _MOST_SIDELOBE_DB:
            raise InputError(
                f"A taper's sidelobe level is in dB below the beam, from 1 to {_MOST_SIDELOBE_DB}: "
                f"use a value such as 30, not {level:g}."
            )

    @property
    def _a(self) -> float:
        return taylor_a(self.sidelobe_db)

    @abstractmethod
    def _along(self, axis: Axis) -> Floats: ...

    @abstractmethod
    def _circular(self, radii: Floats) -> Floats: ...

    def values(self, layout: Layout) -> Floats:
        where = aperture_coordinates(layout.positions)
        if isinstance(where, list):
            amplitudes = np.ones(len(layout))
            for axis in where:
                amplitudes *= self._along(axis)
        else:
            amplitudes = self._circular(where)
        return amplitudes / float(np.abs(amplitudes).max())


@dataclass(frozen=True)
class Chebyshev(_SidelobeTaper):
    """Dolph's taper, whose sidelobes are all at one level.

    An even line gets the textbook weights, a rectangle the product of two, and any other outline
    the nearest circular Taylor taper. Unevenly spaced elements do not reach the level.

    Parameters
    ----------
    sidelobe_db : float
        How far the sidelobes are below the beam, from 1 to 200 dB.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Chebyshev(20).values(ns.periodic_line(4)).round(4).tolist()
    [0.5761, 1.0, 1.0, 0.5761]

    References
    ----------
    C. L. Dolph, "A current distribution for broadside arrays which optimizes the relationship
    between beam width and side-lobe level", Proc. IRE 34, 1946.
    """

    def _along(self, axis: Axis) -> Floats:
        count = axis.count
        steps = np.arange(axis.count)
        x = math.cosh(math.pi * self._a / (count - 1)) * np.cos(np.pi * steps / count)
        pattern = np.cos((count - 1) * np.arccos(x.astype(np.complex128))).real
        weights = np.fft.fft(pattern * np.exp(1j * np.pi * steps * (count - 1) / count)).real
        return np.asarray(np.interp(axis.places, np.linspace(-1, 1, count), weights))

    def _circular(self, radii: Floats) -> Floats:
        # A round aperture has no equal-sidelobe taper of finite size. This is the nearest.
        return _circular_taylor(radii, self._a, math.ceil(2 * self._a**2) + 3)


@dataclass(frozen=True)
class Taylor(_SidelobeTaper):
    """Taylor's taper, whose first sidelobes are near one level and whose later ones fall away.

    A line gets the line source's taper, a rectangle the product of two, and any other outline the
    circular one. Unevenly spaced elements do not reach the level.

    Parameters
    ----------
    sidelobe_db : float
        How far the first sidelobes are below the beam, from 1 to 200 dB.
    nbar : int
        n̄, one more than the number of sidelobes at that level. Lower sidelobes need a larger n̄.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Taylor(30).values(ns.periodic_line(4)).round(3).tolist()
    [0.418, 1.0, 1.0, 0.418]

    References
    ----------
    T. T. Taylor, "Design of line-source antennas for narrow beamwidth and low side lobes", IRE
    Trans. Antennas and Propagation 3, 1955.
    """

    nbar: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        if checks.whole(self.nbar, "A Taylor taper's n̄", 1) > MOST_NBAR:
            raise InputError(f"A Taylor taper's n̄ must be at most {MOST_NBAR}, not {self.nbar}.")

    @property
    def usual_nbar(self) -> int:
        """The textbook's least n̄ for this level, 2A² + ½."""
        return math.ceil(2 * self._a**2 + 0.5)

    def _along(self, axis: Axis) -> Floats:
        orders = np.arange(1.0, self.nbar)
        terms = _zero_shifts(orders, self.nbar, self._a) * (-1) ** (orders + 1)
        # The aperture runs half a pitch past each end element.
        places = axis.places * (axis.count - 1) / axis.count
        return np.asarray(1 + np.cos(np.pi * np.outer(places, orders)) @ terms)

    def _circular(self, radii: Floats) -> Floats:
        return _circular_taylor(radii, self._a, self.nbar)


@dataclass(frozen=True, eq=False, init=False)
class GivenWeights(Taper):
    """A number for each element, such as the weights read from a file.

    Parameters
    ----------
    weights : array_like
        Shape (N,). Real numbers are amplitudes, which get steered. Complex numbers are used as
        they are.

    Raises
    ------
    InputError
        If they are not one row of finite numbers, or are all zero.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.GivenWeights([1, 2, 1]).values(ns.periodic_line(3)).tolist()
    [0.5, 1.0, 0.5]
    """

    weights: Floats | Complexes

    def __init__(self, weights: ArrayLike) -> None:
        try:
            given = np.array(weights, dtype=np.complex128)
        except (TypeError, ValueError):
            raise InputError("Given weights must be numbers, one for each element.") from None
        if given.ndim != 1 or not np.isfinite(given).all() or not given.any():
            raise InputError("Given weights must be one row of finite numbers, and not all zero.")
        kept = given if given.imag.any() else given.real.copy()
        object.__setattr__(self, "weights", read_only(kept))

    def values(self, layout: Layout) -> Floats | Complexes:
        if len(self.weights) != len(layout):
            raise InputError(
                f"{len(self.weights):,} given weights for {len(layout):,} elements: give one each."
            )
        return self.weights / float(np.abs(self.weights).max())


def taylor_a(sidelobe_db: float) -> float:
    """Taylor's parameter A for sidelobes so far below the beam: cosh πA is their ratio."""
    return math.acosh(10 ** (sidelobe_db / 20)) / math.pi


def _zero_shifts(zeros: Floats, next_zero: float, a: float) -> Floats:
    """At each inner zero of the uniform pattern, the product that moves those zeros to Taylor's."""
    halves = np.arange(len(zeros) + 1) + 0.5
    moved = next_zero**2 * (a**2 + halves[:-1] ** 2) / (a**2 + halves[-1] ** 2)
    squares = zeros[:, None] ** 2
    return np.asarray(
        ((1 - squares / moved) / (1 - squares / zeros**2 + np.eye(len(zeros)))).prod(1)
    )


def _circular_taylor(radii: Floats, a: float, nbar: int) -> Floats:
    zeros = scipy.special.jn_zeros(1, nbar) / np.pi
    terms = -_zero_shifts(zeros[:-1], zeros[-1], a) / scipy.special.j0(np.pi * zeros[:-1])
    return np.asarray(1 + scipy.special.j0(np.pi * np.outer(radii, zeros[:-1])) @ terms)
