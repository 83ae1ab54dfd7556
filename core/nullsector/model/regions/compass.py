"""A part of the sky between two compass bearings and two elevations above the horizon."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector._common.quadrature import check_node_count, interval_rule
from nullsector.exceptions import InputError
from nullsector.model.directions import az_el_vectors, wave_vectors
from nullsector.model.regions.point_sets import check_null_count, spaced
from nullsector.model.regions.shapes import Region

_EDGE = 1e-12
_ARC_POINTS = 181


@dataclass(frozen=True)
class BearingBox(Region):
    """A range of compass bearing and a range of elevation, for an array that faces the zenith.

    Attributes
    ----------
    bearing_low_deg, bearing_high_deg : float
        The bearings, from north (+y) toward east (+x). A range across north is −10 to 10, or 350
        to 370.
    el_low_deg, el_high_deg : float
        Degrees above the horizon, from 0 to 90. If it is `behind`, they are degrees below it.

    Examples
    --------
    >>> import nullsector as ns
    >>> [round(cosine, 4) for cosine in ns.BearingBox(140, 160, 0, 10).centre]
    [0.4981, -0.8627]
    """

    bearing_low_deg: float
    bearing_high_deg: float
    el_low_deg: float
    el_high_deg: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for bearing in (self.bearing_low_deg, self.bearing_high_deg):
            checks.between(bearing, "A bearing in degrees", -360, 720)
        for elevation in (self.el_low_deg, self.el_high_deg):
            checks.between(elevation, "An elevation above the horizon, in degrees,", 0, 90)
        if not 0 <= self.bearing_high_deg - self.bearing_low_deg <= 360:
            raise InputError(
                f"The bearings {self.bearing_low_deg:g}° to {self.bearing_high_deg:g}° must rise, "
                "by one turn at most: write a range across north as -10:10."
            )
        if self.el_low_deg > self.el_high_deg:
            raise InputError(
                f"The elevation {self.el_low_deg:g}° to {self.el_high_deg:g}° is reversed: put the "
                "lower end first."
            )

    def __str__(self) -> str:
        bearings = f"{self.bearing_low_deg:.6g}° to {self.bearing_high_deg:.6g}°"
        elevations = f"{self.el_low_deg:.6g}° to {self.el_high_deg:.6g}°"
        below = " below the horizon" * self.behind
        return f"box of bearing {bearings}, elevation {elevations}{below}"

    @property
    def _bearings(self) -> tuple[float, float]:
        return math.radians(self.bearing_low_deg), math.radians(self.bearing_high_deg)

    @property
    def _radii(self) -> tuple[float, float]:
        return math.cos(math.radians(self.el_high_deg)), math.cos(math.radians(self.el_low_deg))

    @property
    def centre(self) -> tuple[float, float]:
        bearing = (self.bearing_low_deg + self.bearing_high_deg) / 2
        elevation = (self.el_low_deg + self.el_high_deg) / 2
        u, v, _ = az_el_vectors(bearing, elevation, "zenith").tolist()
        return u, v

    def size(self, aperture: float) -> float:
        inner, outer = self._radii
        first, last = self._bearings
        return max(last - first, _EDGE) * max(outer**2 - inner**2, _EDGE) / 2

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        inner, outer = self._radii
        first, last = self._bearings
        radii = np.hypot(u, v)
        turns = (np.arctan2(u, v) - first + _EDGE) % (2 * np.pi)
        # The zenith has every bearing.
        is_between = (turns <= last - first + 2 * _EDGE) | (radii <= _EDGE)
        return np.asarray(is_between & (radii >= inner - _EDGE) & (radii <= outer + _EDGE))

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        arcs = []
        count = 0
        for radius in spaced(*self._radii, spacing, most):
            bearings = np.zeros(1)
            if radius > _EDGE:
                bearings = spaced(*self._bearings, spacing / radius, most)
            arcs.append(wave_vectors(radius * np.sin(bearings), radius * np.cos(bearings)))
            check_null_count(count := count + len(bearings), most)
        return np.concatenate(arcs)

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        first, last = self._bearings
        low = math.radians(self.el_low_deg)
        high = math.radians(self.el_high_deg)
        rate = aperture + depth + 1
        bearings, bearing_weights = interval_rule(first, last, rate * (last - first))
        elevations, elevation_weights = interval_rule(low, high, rate * (high - low))
        check_node_count(bearings.size * elevations.size)
        # du dv = sin el cos el d(bearing) d(el)
        areas = elevation_weights * (np.sin(2 * elevations) + _EDGE)
        weights = np.outer(bearing_weights, areas).ravel()
        waves = az_el_vectors(np.degrees(bearings)[:, None], np.degrees(elevations), "zenith")
        return waves.reshape(-1, 3), weights / float(weights.sum())

    def outline(self) -> list[Floats]:
        bearings = np.linspace(*self._bearings, _ARC_POINTS)
        arc = np.column_stack([np.sin(bearings), np.cos(bearings)])
        inner, outer = self._radii
        return [np.vstack([outer * arc, inner * arc[::-1], outer * arc[:1]])]
