"""How finely the sky must be sampled to show every lobe of a design's pattern."""

import math

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.engine.plain.stages.shared_errors import SharedErrorStage
from nullsector.model.design import Design
from nullsector.model.directions import HORIZON

SAMPLES_PER_LOBE = 3
"""Samples in a step of 1/L. The top of a filled aperture's lobe is then within 1 dB of one."""


class SkyDetail:
    """How fine a design's power pattern is over the sky, in wavelengths of aperture.

    With `turned`, a long and thin layout is described along its own axes, where its fan beams need
    far fewer samples.

    Attributes
    ----------
    axes : ndarray, shape (2, 2)
        The directions in (u, v) of the coordinates a and b.
    positions : ndarray, shape (N, 3)
        The elements, along those axes.
    rates : ndarray, shape (2,)
        The most cycles that the power makes in a unit of a and of b, inside the radius `rim`.
    span : float
        The most cycles that it makes in a unit along any direction.
    heights, depth : float
        The range of z, and that plus the detail of the element pattern. They make the pattern
        finer outside the `rim`, near the horizon.
    """

    def __init__(self, design: Design, *, turned: bool = False) -> None:
        positions = design.surveyed.positions
        self.axes = _long_axes(positions[:, :2]) if turned else np.eye(2)
        self.is_turned = not np.array_equal(self.axes, np.eye(2))
        self.positions = np.column_stack([positions[:, :2] @ self.axes.T, positions[:, 2]])
        sides = np.ptp(self.positions, axis=0)
        blur = 2 * error_rms(design) + design.detail + 1
        if design.focus is not None:
            # A near source sweeps past the nearest elements faster than past the origin.
            reach = float(np.linalg.norm(positions, axis=1).max())
            sides = sides * min(2.0, design.focus / (design.focus - reach))
        self.heights = float(sides[2])
        self.depth = self.heights + design.detail
        self.span = max(design.layout.extent, *sides) + blur
        allowance = 1.5 * math.sqrt(self.heights * self.span)
        # An element's pattern can end a lobe within the last step of an even grid.
        sine = max(design.detail / 2 / self.span, self.span**-0.5) if design.detail else 0.0
        self.rim = math.cos(max(math.atan2(self.heights, allowance), math.asin(min(sine, 0.7))))
        self.rates: Floats = sides[:2] + allowance + blur

    def cosines(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """u and v at coordinates that broadcast together."""
        if not self.is_turned:
            return a, b
        u, v = (a * along + b * across for along, across in self.axes.T)
        return u, v


def shared_rms(design: Design) -> Floats:
    """The largest rms displacement (3,) along each axis from the errors that elements share."""
    modes = SharedErrorStage(design).modes
    return np.zeros(3) if modes is None else modes.rms


def error_rms(design: Design) -> float:
    """The rms displacement of an element in wavelengths, with the errors that it shares."""
    return design.tolerance.rms + float(shared_rms(design).max())


def is_visible(u: Floats, v: Floats) -> NDArray[np.bool_]:
    return np.asarray(u * u <= HORIZON - v * v)


def _long_axes(xy: Floats) -> Floats:
    """Rows (u, v) along a long thin layout and across it. For any other, u and v themselves."""
    xy = xy - xy.mean(axis=0)
    axes = np.linalg.eigh(xy.T @ xy)[1].T[::-1]
    turned_area = (np.ptp(xy @ axes.T, axis=0) + 1).prod()
    plain_area = (np.ptp(xy, axis=0) + 1).prod()
    return axes if 3 * turned_area < plain_area else np.eye(2)
