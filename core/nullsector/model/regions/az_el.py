"""A part of the sky between two azimuths and two elevations."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector._common.quadrature import check_node_count, interval_rule
from nullsector.exceptions import InputError
from nullsector.model.directions import wave_vectors
from nullsector.model.regions.point_sets import check_null_count, spaced
from nullsector.model.regions.shapes import Region

_EDGE = 1e-12
_SIDE_POINTS = 91


@dataclass(frozen=True)
class AzElBox(Region):
    """A range of azimuth and a range of elevation, with u = cos el · sin az and v = sin el.

    Both are measured from broadside, as for an array that stands upright with y pointing up.

    Attributes
    ----------
    az_low_deg, az_high_deg : float
        The azimuths, within ±90°. If it is `behind`, they are measured from −z toward +x.
    el_low_deg, el_high_deg : float
        The elevations, within ±90°.

    Examples
    --------
    >>> import nullsector as ns
    >>> [round(cosine, 4) for cosine in ns.AzElBox(-30, -20, 10, 20).centre]
    [-0.4082, 0.2588]
    """

    az_low_deg: float
    az_high_deg: float
    el_low_deg: float
    el_high_deg: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, low, high in (
            ("azimuth", self.az_low_deg, self.az_high_deg),
            ("elevation", self.el_low_deg, self.el_high_deg),
        ):
            for end in (low, high):
                checks.between(end, f"An {name} from broadside, in degrees,", -90, 90)
            if low > high:
                raise InputError(
                    f"The {name} {low:g}° to {high:g}° is reversed: put the lower end first "
                    f"({high:g}:{low:g})."
                )

    def __str__(self) -> str:
        low = self.az_low_deg
        high = self.az_high_deg
        if self.behind:
            opposite = 180 if low + high >= 0 else -180
            low = opposite - self.az_high_deg
            high = opposite - self.az_low_deg
        az = f"{low:.6g}° to {high:.6g}°"
        return f"box of azimuth {az}, elevation {self.el_low_deg:.6g}° to {self.el_high_deg:.6g}°"

    @property
    def _az(self) -> tuple[float, float]:
        return math.radians(self.az_low_deg), math.radians(self.az_high_deg)

    @property
    def _el(self) -> tuple[float, float]:
        return math.radians(self.el_low_deg), math.radians(self.el_high_deg)

    @property
    def centre(self) -> tuple[float, float]:
        az = sum(self._az) / 2
        el = sum(self._el) / 2
        return (math.cos(el) * math.sin(az), math.sin(el))

    def size(self, aperture: float) -> float:
        # du dv = cos²el cos az d(az) d(el)
        across = math.sin(self._az[1]) - math.sin(self._az[0])
        below, above = (el / 2 + math.sin(2 * el) / 4 for el in self._el)
        return max(across, _EDGE) * max(above - below, _EDGE)

    def contains(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        left, right = np.sin(self._az)
        low, high = np.sin(self._el)
        cos_el = np.sqrt(np.maximum(1 - np.square(v), 0))
        across = (u >= left * cos_el - _EDGE) & (u <= right * cos_el + _EDGE)
        return np.asarray(across & (v >= low - _EDGE) & (v <= high + _EDGE))

    def fill(self, spacing: float, most: int = MAX_NULLS) -> Floats:
        left, right = np.sin(self._az)
        rows = []
        count = 0
        for el in spaced(*self._el, spacing, most):
            u = spaced(left * math.cos(el), right * math.cos(el), spacing, most)
            rows.append(wave_vectors(u, math.sin(el)))
            check_null_count(count := count + len(u), most)
        return np.concatenate(rows)

    def rule(self, aperture: float, depth: float = 0.0) -> tuple[Floats, Floats]:
        rate = aperture + depth + 1
        az, az_weights = interval_rule(*self._az, rate * (self._az[1] - self._az[0]))
        el, el_weights = interval_rule(*self._el, rate * (self._el[1] - self._el[0]))
        check_node_count(az.size * el.size)
        weights = np.outer(az_weights * np.cos(az), el_weights * np.cos(el) ** 2).ravel()
        waves = wave_vectors(np.outer(np.sin(az), np.cos(el)), np.sin(el))
        return waves.reshape(-1, 3), weights / float(weights.sum())

    def outline(self) -> list[Floats]:
        up = np.linspace(*self._el, _SIDE_POINTS)
        el = np.concatenate([up, up[::-1], up[:1]])
        az = np.repeat([*self._az, self._az[0]], [_SIDE_POINTS, _SIDE_POINTS, 1])
        return [np.column_stack([np.cos(el) * np.sin(az), np.sin(el)])]
