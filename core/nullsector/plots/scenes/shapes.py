"""The shapes that scenes are drawn from: arcs, wedges, a protractor and the dome of the sky."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.directions import Facing
from nullsector.plots.description import Colour
from nullsector.plots.scene import Camera, Mark, Text
from nullsector.plots.wording import degrees

OBLIQUE = Camera(turn_deg=-20, rise_deg=38)
ORIGIN = np.zeros(3)


def joined(lines: Iterable[Floats]) -> Floats:
    """Several lines (K, 3) as the points of one mark."""
    gap = np.full((1, 3), np.nan)
    return np.concatenate([np.empty((0, 3)), *(part for line in lines for part in (line, gap))])


def text(words: str, at: Floats, colour: str | None = None) -> Text:
    x, y, z = at.tolist()
    return Text(words, (x, y, z), colour)


def fan(angles_deg: Floats, radius: Floats | float = 1.0) -> Floats:
    """Points (K, 3) of a flat scene, at angles from broadside, which is up."""
    angles = np.radians(angles_deg)
    return np.column_stack([radius * np.sin(angles), 0 * angles, radius * np.cos(angles)])


@cache
def protractor(radius: float, step_deg: int) -> tuple[Floats, tuple[Text, ...]]:
    """A half circle with its spokes, and their angles."""
    angles = np.arange(-90.0, 91, step_deg)
    ends = fan(angles, radius)
    lines = [fan(np.linspace(-90, 90, 61), radius), *(np.array([ORIGIN, end]) for end in ends)]
    return joined(lines), tuple(map(text, map(degrees, angles), ends))


def wedge(low_deg: float, high_deg: float, radius: float) -> Floats:
    return np.vstack([ORIGIN, fan(np.linspace(low_deg, high_deg, 25), radius), ORIGIN])


@cache
def dome(facing: Facing) -> tuple[Mark, tuple[Text, ...]]:
    """The horizon, and the arcs of zero elevation and of zero azimuth."""
    arc = fan(np.linspace(-90, 90, 61))
    lines = [arc, arc[:, [1, 0, 2]], arc[:, [0, 2, 1]], -arc[:, [0, 2, 1]]]
    lines += [np.array([-axis, axis]) for axis in np.eye(3)[:2]]
    names = ("x, azimuth 90°", "y, elevation 90°", "z, broadside")
    if facing == "zenith":
        names = ("x, east", "y, north", "z, zenith")
    texts = tuple(map(text, names, np.eye(3)))
    return Mark("", "guide", joined(lines), Colour.NEUTRAL), texts
