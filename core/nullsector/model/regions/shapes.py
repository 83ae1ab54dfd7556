"""What every region is, and the simplest: a sector of u, and rectangles, discs and bands."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector._common.quadrature import check_node_count, interval_rule
from nullsector.exceptions import InputError
from nullsector.model.directions import (
    BEHIND,
    HORIZON,
    check_visible,
    checked_u,
    theta_of,
    wave_vectors,
)
from nullsector.model.regions.point_sets import check_null_count, filled_rings, ring_rule, spaced

_EDGE = 1e-12
_OUTLINE_POINTS = 181


@dataclass(frozen=True)
class Region(ABC):
    """A part of the sky to suppress. Subclass it for a shape of your own.

    A subclass is a frozen dataclass that defines `centre`, `size`, `contains`, `fill`, `rule`
    and `outline`.

    Parameters
    ----------
    weight : float
        Its importance among several, for `MinSectorPower`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.
    behind : bool
        It lies at the same (u, v) on the side of −z, for an array that is not flat. Every kind of
        region takes this, and its methods still describe its mirror image in front.

    Examples
    --------
    >>> import nullsector as ns
    >>> isinstance(ns.Disc(0.5, 0, 0.1), ns.Region)
    True
    """

    weight: float = field(default=1.0, kw_only=True)
    level_db: float | None = field(default=None, kw_only=True, repr=False)
    behind: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        checks.positive(self.weight, "A sector's weight")
        if self.level_db is not None:
            checks.level_db(self.level_db, "A sector's level")

    @property
    @abstractmethod
    def centre(self) -> tuple[float, float]:
        """A direction well inside the region."""

    @abstractmethod
    def size(self, aperture: float) -> float:
        """Area in (u, v). A sector of u counts as a strip one beamwidth wide."""

    @abstractmethod
    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        """Which of the directions (u, v), which broadcast together, lie in it or on its edge."""

    @abstractmethod
    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        """Unit wave vectors (M, 3) over the region and its edge, at most `spacing` apart."""

    @abstractmethod
    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        """Unit wave vectors (Q, 3) and weights that average the power of an array.

        The array spans `aperture` wavelengths, `depth` of them along z.
        """

    @abstractmethod
    def outline(self) -> list[Floats]:
        """The edge, as polylines (P, 2)."""


@dataclass(frozen=True)
class Sector(Region):
    """A range of u. On a planar array it lies along v = 0.

    Parameters
    ----------
    low, high : float
        Its ends, in u = sin θ, or as angles such as "20deg".
    weight : float
        Its importance among several, for `MinSectorPower`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.

    Raises
    ------
    InputError
        If it is reversed, or reaches outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> print(ns.Sector(0.36, 0.38))
    sector 0.36 to 0.38
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "low", checked_u(self.low, 0.0, "A sector's end"))
        object.__setattr__(self, "high", checked_u(self.high, 0.0, "A sector's end"))
        _check_order(self.low, self.high, "sector")

    def __str__(self) -> str:
        return f"sector {self.low:.6g} to {self.high:.6g}" + BEHIND * self.behind

    @property
    def centre(self) -> tuple[float, float]:
        return ((self.low + self.high) / 2, 0.0)

    def size(self, aperture: float) -> float:
        return max(self.high - self.low, _EDGE) / aperture

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        return _inside(u, self.low, self.high) & _inside(v, 0.0, 0.0)

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        return wave_vectors(spaced(self.low, self.high, spacing, most))

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        # Nodes go in θ, where the pattern stays smooth out to the horizon.
        low = theta_of(self.low)
        high = theta_of(self.high)
        steepest = math.cos(max(low, min(high, 0.0)))
        theta, weights = interval_rule(low, high, (aperture * steepest + depth + 1) * (high - low))
        weights = weights * np.cos(theta)
        return wave_vectors(np.sin(theta)), weights / float(weights.sum())

    def outline(self) -> list[Floats]:
        return [np.array([[self.low, 0.0], [self.high, 0.0]])]


@dataclass(frozen=True)
class Rectangle(Region):
    """A rectangle of the (u, v) plane.

    Parameters
    ----------
    u_low, u_high, v_low, v_high : float
        Its sides, in direction cosines.
    weight : float
        Its importance among several, for `MinSectorPower`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.

    Raises
    ------
    InputError
        If it is reversed, or reaches outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Rectangle(0.25, 0.75, -0.1, 0.1).centre
    (0.5, 0.0)
    """

    u_low: float
    u_high: float
    v_low: float
    v_high: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for u in (self.u_low, self.u_high):
            for v in (self.v_low, self.v_high):
                check_visible(u, v, "A rectangle's corner")
        _check_order(self.u_low, self.u_high, "rectangle's u range")
        _check_order(self.v_low, self.v_high, "rectangle's v range")

    def __str__(self) -> str:
        u = f"{self.u_low:.6g} to {self.u_high:.6g}"
        v = f"{self.v_low:.6g} to {self.v_high:.6g}"
        return f"rectangle u {u}, v {v}" + BEHIND * self.behind

    @property
    def centre(self) -> tuple[float, float]:
        return ((self.u_low + self.u_high) / 2, (self.v_low + self.v_high) / 2)

    def size(self, aperture: float) -> float:
        return max(self.u_high - self.u_low, _EDGE) * max(self.v_high - self.v_low, _EDGE)

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        return _inside(u, self.u_low, self.u_high) & _inside(v, self.v_low, self.v_high)

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        u = spaced(self.u_low, self.u_high, spacing, most)
        v = spaced(self.v_low, self.v_high, spacing, most)
        check_null_count(u.size * v.size, most)
        return wave_vectors(u[:, None], v).reshape(-1, 3)

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        rate = aperture + depth * _slope(float(np.hypot(*self.outline()[0].T).max()))
        u, u_weights = interval_rule(self.u_low, self.u_high, rate * (self.u_high - self.u_low))
        v, v_weights = interval_rule(self.v_low, self.v_high, rate * (self.v_high - self.v_low))
        check_node_count(u.size * v.size)
        return wave_vectors(u[:, None], v).reshape(-1, 3), np.outer(u_weights, v_weights).ravel()

    def outline(self) -> list[Floats]:
        u = [self.u_low, self.u_high, self.u_high, self.u_low, self.u_low]
        v = [self.v_low, self.v_low, self.v_high, self.v_high, self.v_low]
        return [np.column_stack([u, v])]


@dataclass(frozen=True)
class Disc(Region):
    """A disc of the (u, v) plane.

    Parameters
    ----------
    u, v : float
        Its centre.
    radius : float
        Its radius, in direction cosines.
    weight : float
        Its importance among several, for `MinSectorPower`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.

    Raises
    ------
    InputError
        If its radius is not positive, or it reaches outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> print(ns.Disc(0.5, 0.2, 0.1))
    disc of radius 0.1 at (0.5, 0.2)
    """

    u: float
    v: float
    radius: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_visible(self.u, self.v, "A disc's centre")
        room = 1 - math.hypot(self.u, self.v)
        if checks.positive(self.radius, "A disc's radius") > room + HORIZON - 1:
            raise InputError(
                f"The {self} reaches outside visible space: "
                f"use a radius up to {max(room, 0):.4g}, or an elevation band."
            )

    def __str__(self) -> str:
        centre = f"({self.u:.6g}, {self.v:.6g})" + BEHIND * self.behind
        return f"disc of radius {self.radius:.6g} at {centre}"

    @property
    def centre(self) -> tuple[float, float]:
        return (self.u, self.v)

    def size(self, aperture: float) -> float:
        return math.pi * max(self.radius, _EDGE) ** 2

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        return _inside(np.hypot(u - self.u, v - self.v), 0.0, self.radius)

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        return filled_rings(self.centre, spaced(0.0, self.radius, spacing, most), spacing, most)

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        rate = aperture + depth * _slope(math.hypot(self.u, self.v) + self.radius)
        radii, weights = interval_rule(0.0, self.radius, rate * self.radius)
        return ring_rule(self.centre, radii, weights * radii / self.radius, rate)

    def outline(self) -> list[Floats]:
        return [_circle(self.centre, self.radius)]


@dataclass(frozen=True)
class ElevationBand(Region):
    """All azimuths, over a range of elevation.

    Parameters
    ----------
    low_deg, high_deg : float
        Degrees above the horizon, which is the plane z = 0.
    weight : float
        Its importance among several, for `MinSectorPower`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.

    Raises
    ------
    InputError
        If it is reversed, or reaches outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> print(ns.ElevationBand(0, 10))
    elevation band 0° to 10°
    """

    low_deg: float
    high_deg: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for elevation in (self.low_deg, self.high_deg):
            if not 0 <= checks.finite(elevation, "An elevation") <= 90:
                raise InputError(
                    f"An elevation of {elevation:g}° is outside visible space: use 0 to 90 degrees."
                )
        _check_order(self.low_deg, self.high_deg, "elevation band")

    def __str__(self) -> str:
        return f"elevation band {self.low_deg:.6g}° to {self.high_deg:.6g}°" + BEHIND * self.behind

    @property
    def _radii(self) -> tuple[float, float]:
        return math.cos(math.radians(self.high_deg)), math.cos(math.radians(self.low_deg))

    @property
    def centre(self) -> tuple[float, float]:
        return (sum(self._radii) / 2, 0.0)

    def size(self, aperture: float) -> float:
        inner, outer = self._radii
        return math.pi * max(outer**2 - inner**2, _EDGE)

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        return _inside(np.hypot(u, v), *self._radii)

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        return filled_rings((0.0, 0.0), spaced(*self._radii, spacing, most), spacing, most)

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        low = math.radians(self.low_deg)
        high = math.radians(self.high_deg)
        cycles = (aperture * math.sin(high) + depth + 1) * (high - low)
        elevations, weights = interval_rule(low, high, cycles)
        area = weights * (np.sin(2 * elevations) + _EDGE)
        return ring_rule((0.0, 0.0), np.cos(elevations), area, aperture)

    def outline(self) -> list[Floats]:
        return [_circle((0.0, 0.0), radius) for radius in self._radii]


def _check_order(low: float, high: float, what: str) -> None:
    if low > high:
        raise InputError(
            f"The {what} {low:g} to {high:g} is reversed: put the lower end first "
            f"({high:g}:{low:g})."
        )


def _inside(values: Floats, low: float, high: float) -> NDArray[np.bool_]:
    return (values >= low - _EDGE) & (values <= high + _EDGE)


def _slope(radius: float) -> float:
    """How fast cos θ falls with the radius in (u, v), capped at the horizon."""
    return radius / math.sqrt(max(1 - radius**2, 0.01))


def _circle(centre: tuple[float, float], radius: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, _OUTLINE_POINTS)
    return np.column_stack(
        [centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)]
    )
