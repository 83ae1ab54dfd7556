"""The two ways to measure how far a direction is from the beam.

A level that holds outside the main lobe starts at a distance in (u, v), where a beam keeps its
width as it is steered. The corners of a sloped mask are true angles.

A line array's beam is a fan. There, both measure within the plane of the line and the zenith.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.directions import Direction, wave_vectors


@dataclass(frozen=True)
class Distance(ABC):
    """The distance from `look`. `azimuth_deg` is that of a line array, and None on a plane."""

    look: Direction
    azimuth_deg: float | None

    @abstractmethod
    def to(self, u: Floats, v: Floats) -> Floats:
        """The distance of the directions (u, v)."""

    @abstractmethod
    def on_line(self, signed: Floats) -> Floats:
        """The cosines along a line array at signed distances. Past ±1 they are not visible."""

    @abstractmethod
    def around(self, distance: Floats | float, turn: Floats) -> tuple[Floats, Floats]:
        """On a plane, the (u, v) at a distance. `turn` is the bearing from +u, in radians."""

    @abstractmethod
    def hidden_turn(self, distance: float) -> float:
        """How far to each side of `outward` the ring at a distance lies beyond the horizon."""

    @property
    @abstractmethod
    def farthest(self) -> float:
        """The distance of the far horizon."""

    @property
    @abstractmethod
    def per_cosine(self) -> float:
        """The most distance that a small step in (u, v) makes at the beam, for each unit."""

    @property
    def outward(self) -> float:
        """The bearing that leads from the beam to the nearest horizon."""
        return math.atan2(self.look.v, self.look.u)

    @property
    def heading(self) -> tuple[float, float]:
        """The unit vector (u, v) along a line array."""
        azimuth = math.radians(self.azimuth_deg or 0.0)
        return math.cos(azimuth), math.sin(azimuth)

    @property
    def middle(self) -> float:
        """The beam's cosine along a line array, or its distance in (u, v) from broadside."""
        if self.azimuth_deg is None:
            return math.hypot(self.look.u, self.look.v)
        east, north = self.heading
        return self.look.u * east + self.look.v * north

    def _along(self, u: Floats, v: Floats) -> Floats:
        east, north = self.heading
        return u * east + v * north


class CosineDistance(Distance):
    """The distance in (u, v)."""

    def to(self, u: Floats, v: Floats) -> Floats:
        if self.azimuth_deg is None:
            return np.sqrt((u - self.look.u) ** 2 + (v - self.look.v) ** 2)
        return np.abs(self._along(u, v) - self.middle)

    def on_line(self, signed: Floats) -> Floats:
        return self.middle + signed

    def around(self, distance: Floats | float, turn: Floats) -> tuple[Floats, Floats]:
        return self.look.u + distance * np.cos(turn), self.look.v + distance * np.sin(turn)

    def hidden_turn(self, distance: float) -> float:
        # The law of cosines, in the triangle of broadside, the beam and the horizon.
        offset = self.middle
        return _arccos(1 - offset**2 - distance**2, 2 * offset * distance)

    @property
    def farthest(self) -> float:
        return 1 + abs(self.middle)

    @property
    def per_cosine(self) -> float:
        return 1.0


class TrueAngle(Distance):
    """The angle between a direction and the beam, in radians."""

    def to(self, u: Floats, v: Floats) -> Floats:
        if self.azimuth_deg is not None:
            return np.abs(np.arcsin(np.clip(self._along(u, v), -1, 1)) - self._tilt)
        chords = np.linalg.norm(
            wave_vectors(u, v) - wave_vectors(self.look.u, self.look.v), axis=-1
        )
        return np.asarray(2 * np.arcsin(np.minimum(chords / 2, 1)))

    def on_line(self, signed: Floats) -> Floats:
        theta = self._tilt + signed
        return np.where(np.abs(theta) <= np.pi / 2 + 1e-12, np.sin(theta), theta)

    def around(self, distance: Floats | float, turn: Floats) -> tuple[Floats, Floats]:
        # A cone about the beam, seen from above, is an ellipse.
        sideways = np.sin(distance) * np.sin(turn - self.outward)
        forward = np.sin(distance) * np.cos(turn - self.outward)
        out = np.cos(distance) * math.sin(self._tilt) + forward * math.cos(self._tilt)
        place = (out + 1j * sideways) * np.exp(1j * self.outward)
        return place.real, place.imag

    def hidden_turn(self, distance: float) -> float:
        # The spherical law of cosines, in the same triangle.
        tilt = self._tilt
        return _arccos(math.cos(distance) * math.cos(tilt), math.sin(distance) * math.sin(tilt))

    @property
    def farthest(self) -> float:
        return math.pi / 2 + abs(self._tilt)

    @property
    def per_cosine(self) -> float:
        # At the horizon it has no bound, though a beam's width has.
        return 1 / max(math.cos(self._tilt), 0.1)

    @property
    def _tilt(self) -> float:
        return math.asin(max(-1.0, min(self.middle, 1.0)))


class AngleOnSphere(TrueAngle):
    """The true angle, for an array that has no horizon. `to` takes (u, v) on the beam's side."""

    @property
    def farthest(self) -> float:
        return math.pi

    @property
    def per_cosine(self) -> float:
        return 1.0


def _arccos(numerator: float, denominator: float) -> float:
    """The angle with this cosine, or 0 or π where there is none. `denominator` is not negative."""
    return math.acos(max(-1.0, min(numerator / max(denominator, 1e-300), 1.0)))
