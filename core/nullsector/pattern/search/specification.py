"""The limits of a design's specification, and the directions that each one covers.

The limits are always in one order: the sectors, the point nulls, and then the mask.
"""

import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.peak import Slope
from nullsector.exceptions import InputError
from nullsector.model.design import Design, live_elements
from nullsector.model.directions import Null
from nullsector.model.geometry.facing import axes_toward
from nullsector.model.regions import Region
from nullsector.model.requirement import Mask
from nullsector.model.tapers import taylor_a
from nullsector.pattern.search.distances import AngleOnSphere, CosineDistance, TrueAngle
from nullsector.pattern.search.placed_mask import MaskOnSphere, PlacedMask
from nullsector.pattern.search.region_grids import grids_over
from nullsector.pattern.squint import beam_drift

Limit = Region | Null | Mask

# Elements this near a line, in wavelengths, have the pattern of a line.
_STRAIGHT = 1e-6
# The default main lobe is that of a taper this much deeper than the mask: room for the errors.
_SPARE_DB = 10.0


def limits_of(design: Design) -> list[Limit]:
    return [*design.sectors, *design.nulls, *([design.mask] if design.mask else [])]


def search_size(design: Design) -> int:
    """How many directions the grids of the whole specification have, found without making them."""
    return sum(grid.size for limit in limits_of(design) for grid in grids_of(design, limit))


def grids_of(design: Design, limit: Limit) -> list[Grid]:
    """Grids over all that a limit covers, and over the design's band."""
    if isinstance(limit, Mask):
        return placed_mask(design).grids()
    return grids_over(design, limit, design.bandwidth)


def slope_of(design: Design, limit: Limit) -> Slope | None:
    """A limit's level toward any wave, as a share of its `level_db`. None if it is flat."""
    is_sloped = isinstance(limit, Mask) and len(limit.corners) > 1
    return placed_mask(design).slope if is_sloped else None


def placed_mask(design: Design) -> PlacedMask:
    """The design's mask, round its beam."""
    mask = _mask_of(design)
    if design.covers_sphere:
        return _mask_on_sphere(design, mask)
    azimuth_deg = line_azimuth_deg(design)
    if not mask.corners:
        starts = np.array([main_lobe_half_width(design)])
        distance = CosineDistance(design.look, azimuth_deg)
        return PlacedMask(design, distance, starts, np.array([mask.level_db]))
    angle = TrueAngle(design.look, azimuth_deg)
    angles_deg, levels_db = np.array(mask.corners).T
    if math.radians(angles_deg[0]) >= angle.farthest:
        raise InputError(
            f"The mask starts {angles_deg[0]:g}° from the beam, which is behind the array: start "
            f"it within {math.degrees(angle.farthest):.3g}°.",
            arguments=("mask",),
        )
    return PlacedMask(design, angle, np.radians(angles_deg), levels_db)


def _mask_on_sphere(design: Design, mask: Mask) -> PlacedMask:
    corners = mask.corners or [
        (math.degrees(math.asin(main_lobe_half_width(design))), mask.level_db)
    ]
    angles_deg, levels_db = np.array(corners).T
    if angles_deg[0] >= 180:
        raise InputError("A mask that starts at 180° covers nothing.", arguments=("mask",))
    return MaskOnSphere(design, AngleOnSphere(design.look, None), np.radians(angles_deg), levels_db)


def _mask_of(design: Design) -> Mask:
    if design.mask is None:
        raise InputError("The design has no mask: give it one, such as Mask(-25).")
    return design.mask


def main_lobe_half_width(design: Design) -> float:
    """How far from the look direction the design's mask starts.

    It is the mask's own `main_lobe` if that is given. Otherwise it is the first null of Taylor's
    ideal pattern with sidelobes 10 dB under the mask, which leaves room for errors::

        √(A² + ¼) / L,  with cosh πA = 10^((10 − level_db) / 20)

    L is √12 times the rms spread of the live elements: along a line, or across a plane's narrowest
    direction. The beam's drift over the band is added, and the result has three digits.

    A mask with corners starts at a true angle. The result is then that angle's sine, which is the
    half-width of a beam at broadside. Where the design `covers_sphere`, it is always the sine of
    a true angle, and L is that of the elements that see the beam, as they are seen from it.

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
    mask = _mask_of(design)
    if mask.corners:
        return math.sin(math.radians(min(mask.corners[0][0], 90.0)))
    azimuth_deg = line_azimuth_deg(design)
    look = design.look
    offset = 0.0 if design.covers_sphere else math.hypot(look.u, look.v)
    if azimuth_deg is not None:
        offset *= abs(math.cos(math.atan2(look.v, look.u) - math.radians(azimuth_deg)))
    if (given := mask.main_lobe) is not None:
        if given > 1 + offset:
            raise InputError(
                f"A main lobe {given:g} wide on each side covers the whole sky, and leaves nothing "
                f"for the mask: use a half-width below {1 + offset:.3g}.",
                arguments=("main_lobe",),
            )
        return float(given)
    variance = _position_variances(design)[0 if azimuth_deg is None else 1]
    a = taylor_a(_SPARE_DB - mask.level_db)
    width = max(math.hypot(a, 0.5), 1.0) / math.sqrt(max(12 * variance, 1e-12))
    width = (width + beam_drift(design, azimuth_deg)) / (1 - design.bandwidth / 2)
    return float(f"{min(width, 0.9 * (1 + offset)):.3g}")


def _position_variances(design: Design) -> Floats:
    """The variances (2,) of the live elements' places along the aperture's axes, rising."""
    is_used = live_elements(design)
    places = design.layout.positions[:, :2]
    if design.covers_sphere:
        places = design.layout.positions @ axes_toward(design.look_wave[0])[:2].T
        if design.radiator is not None:
            fields = design.radiator.field(design.look_wave)[0]
            is_lit = is_used & fields.reshape(len(fields), -1).any(axis=1)
            is_used = is_lit if is_lit.any() else is_used
    return np.asarray(np.linalg.eigvalsh(np.cov(places[is_used].T, bias=True)))


def line_azimuth_deg(design: Design) -> float | None:
    """The azimuth of the level line that holds every element, if there is one."""
    if design.covers_sphere:
        return None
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
