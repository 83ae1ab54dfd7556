"""The lines of a design's specification, and the directions that each one covers.

The lines are always in one order: the sectors, the point nulls, and then the mask.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.engine.plain.grids import Grid
from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.regions import Region
from nullsector.model.requirement import Mask
from nullsector.pattern.search.region_grids import (
    WHOLE_SKY,
    area_grids,
    fitted,
    grids_over,
    line_grids,
)

Limit = Region | Null | Mask

# Elements this near a line, in wavelengths, have the pattern of a line.
_STRAIGHT = 1e-6
# The default main lobe is that of a taper this much deeper than the mask: room for the errors.
_SPARE_DB = 10.0


def limits_of(design: Design) -> list[Limit]:
    return [*design.sectors, *design.nulls, *([design.mask] if design.mask else [])]


def search_size(design: Design) -> int:
    """How many directions the grids of the whole specification have. None is laid out."""
    return sum(grid.size for limit in limits_of(design) for grid in grids_of(design, limit))


def grids_of(design: Design, line: Limit) -> list[Grid]:
    """Grids over all that a line covers, and over the design's band."""
    band = design.bandwidth
    look = np.array([design.look.u, design.look.v])
    if not isinstance(line, Mask):
        return grids_over(design, line, band)
    radius = main_lobe_half_width(design)
    azimuth_deg = line_azimuth_deg(design)
    if azimuth_deg is not None:
        middle = look @ (math.cos(math.radians(azimuth_deg)), math.sin(math.radians(azimuth_deg)))
        sides = [(a, b) for a, b in ((-1.0, middle - radius), (middle + radius, 1.0)) if a <= b]
        return [grid for side in sides for grid in line_grids(design, *side, band, azimuth_deg)]

    def is_outside(u: Floats, v: Floats) -> NDArray[np.bool_]:
        return (u - design.look.u) ** 2 + (v - design.look.v) ** 2 >= radius**2

    def circle(angle: Floats) -> tuple[Floats, Floats]:
        return look[0] + radius * np.cos(angle), look[1] + radius * np.sin(angle)

    # The arc of the main lobe's edge that lies beyond the horizon, by the law of cosines.
    offset = float(np.hypot(*look))
    outward = math.atan2(look[1], look[0])
    cosine = (1 - offset**2 - radius**2) / max(2 * offset * radius, 1e-300)
    hidden = math.acos(max(-1.0, min(cosine, 1.0)))
    edge = fitted(design, circle, [(outward + hidden, outward + 2 * np.pi - hidden)], band)
    return [edge, *area_grids(design, WHOLE_SKY, is_outside, band)]


def main_lobe_half_width(design: Design) -> float:
    """How far from the look direction the design's mask starts.

    It is the mask's own `main_lobe` if that is given. Otherwise it is the first null of Taylor's
    ideal pattern with sidelobes 10 dB under the mask, which leaves room for errors::

        √(A² + ¼) / L,  with cosh πA = 10^((10 − level_db) / 20)

    L is √12 times the rms spread of the live elements: along a line, or across a plane's narrowest
    direction. The beam's drift over the band is added, and the result has three digits.

    Parameters
    ----------
    design : Design
        A design with a `mask`.

    Returns
    -------
    float
        A half-width in u on a line, and a radius in (u, v) on a plane.

    Raises
    ------
    InputError
        If the design has no mask, or its main lobe leaves no direction for the mask.

    References
    ----------
    T. T. Taylor, "Design of line-source antennas for narrow beamwidth and low side lobes", IRE
    Trans. Antennas Propag., vol. 3, 1955.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.main_lobe_half_width(ns.Design(ns.periodic_line(32), mask=ns.Mask(-24)))
    0.0969
    """
    if design.mask is None:
        raise InputError("The design has no mask: give it one, such as Mask(-25).")
    azimuth_deg = line_azimuth_deg(design)
    look = design.look
    offset = math.hypot(look.u, look.v)
    if azimuth_deg is not None:
        offset *= abs(math.cos(math.atan2(look.v, look.u) - math.radians(azimuth_deg)))
    if (given := design.mask.main_lobe) is not None:
        if given > 1 + offset:
            raise InputError(
                f"A main lobe {given:g} wide on each side covers the whole sky, and leaves nothing "
                f"for the mask: use a half-width below {1 + offset:.3g}.",
                arguments=("main_lobe",),
            )
        return float(given)
    live = np.delete(design.layout.positions[:, :2], list(design.dead), axis=0)
    variance = np.linalg.eigvalsh(np.cov(live.T, bias=True))[0 if azimuth_deg is None else 1]
    a = math.acosh(10 ** ((_SPARE_DB - design.mask.level_db) / 20)) / math.pi
    width = max(math.hypot(a, 0.5), 1.0) / math.sqrt(max(12 * variance, 1e-12))
    width = (width + offset * design.bandwidth / 2) / (1 - design.bandwidth / 2)
    return float(f"{min(width, 0.9 * (1 + offset)):.3g}")


def line_azimuth_deg(design: Design) -> float | None:
    """The azimuth of the level line that holds every element, if there is one."""
    if design.layout.is_line:
        return 0.0
    axis = line_axis(design.layout.positions)
    if axis is None or abs(axis[2]) * design.span > _STRAIGHT:
        return None
    return 90 - (90 - math.degrees(math.atan2(axis[1], axis[0]))) % 180


def line_axis(positions: Floats) -> Floats | None:
    """The unit vector along the line that holds every element, if there is one."""
    rays = positions - positions[0]
    lengths = np.linalg.norm(rays, axis=1)
    axis = rays[lengths.argmax()] / max(lengths.max(), 1e-300)
    return axis if np.abs(rays - np.outer(rays @ axis, axis)).max() <= _STRAIGHT else None
