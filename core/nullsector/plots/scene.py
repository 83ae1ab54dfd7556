"""A drawing to scale with no axes, flat or in three dimensions, as plain data."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nullsector._common.arrays import Floats

Shape = Literal["guide", "line", "dashed", "area", "arrow", "dots", "rings", "crosses", "surface"]


@dataclass(frozen=True, eq=False)
class Reading:
    """What the pointer reads at each point of a mark."""

    name: str
    values: Floats
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Mark:
    """`points` is (K, 3), where NaN breaks a line, or (rows, columns, 3) for a surface.

    Marks with one label share a legend entry. `values` colour dots and surfaces by the plot's
    scale, and `sizes` are the dots' radii as shares of the scene's. A click on a dot reports its
    first reading.
    """

    label: str
    shape: Shape
    points: Floats
    colour: str
    values: Floats | None = None
    sizes: Floats | None = None
    readings: tuple[Reading, ...] = ()


@dataclass(frozen=True)
class Text:
    """Words beside a point, on the side away from the origin. Without a colour they are minor."""

    words: str
    at: tuple[float, float, float]
    colour: str | None = None


@dataclass(frozen=True)
class Camera:
    """An orthographic view, turned about z and raised above the x-y plane."""

    turn_deg: float = 0.0
    rise_deg: float = 0.0

    def project(self, points: Floats) -> Floats:
        """Points (..., 3) as (right, up, toward the viewer)."""
        turn = math.radians(self.turn_deg)
        rise = math.radians(self.rise_deg)
        right = np.array([math.cos(turn), -math.sin(turn), 0.0])
        away = np.array([math.sin(turn), math.cos(turn), 0.0])
        z = np.array([0.0, 0.0, 1.0])
        up = math.sin(rise) * away + math.cos(rise) * z
        return np.asarray(points @ np.array([right, up, np.cross(right, up)]).T)


@dataclass(frozen=True)
class Toggle:
    """A button on the picture. `selects` names the screen's handler."""

    label: str
    selects: str
    is_on: bool


@dataclass(frozen=True, eq=False)
class Scene:
    """With a `camera` it fills the upper half of the unit ball, and can be turned.

    If the plot's y range starts at −1, it fills the whole ball.
    Without a camera it shows x and z over the plot's ranges. `description` says what is drawn.
    Elements can be dragged where there is a `drag_scale`: a unit of the scene in their own unit.
    """

    description: str
    marks: tuple[Mark, ...]
    texts: tuple[Text, ...] = ()
    camera: Camera | None = None
    palette: tuple[str, ...] = ()
    dot_radius: float = 0.02
    toggles: tuple[Toggle, ...] = ()
    drag_scale: float | None = None
