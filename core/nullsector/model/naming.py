"""Directions and regions as messages name them: in cosines, or facing the zenith in bearings."""

from nullsector.model.directions import BEHIND, Direction, Facing, Null
from nullsector.model.regions import BearingBox, Disc, ElevationBand, Rectangle, Region, Sector

_BELOW = " below the horizon"


def worded(target: Direction | Region, facing: Facing) -> str:
    """A direction or a region, for a sentence about a design that has this `facing`."""
    if facing == "forward":
        return str(target)
    if isinstance(target, Direction):
        return _bearing_and_elevation(target)
    centre = _bearing_and_elevation(Direction(*target.centre, behind=target.behind))
    match target:
        case Sector():
            return _sector_in_bearings(target)
        case Disc():
            return f"disc of radius {target.radius:.6g} around {centre}"
        case BearingBox() | ElevationBand():
            return str(target).replace(BEHIND, _BELOW)
        case Rectangle():
            return f"rectangle around {centre}"
    return f"region around {centre}"


def named(target: Null | Region, facing: Facing) -> str:
    """As `worded`, with a point null called one: "null at u = 0.3"."""
    return "null at " * isinstance(target, Null) + worded(target, facing)


def far_side(facing: Facing) -> str:
    """The words for the side of −z."""
    return (_BELOW if facing == "zenith" else BEHIND).strip()


def angle_text(angle_deg: float) -> str:
    """To a hundredth of a degree, or to three figures if that is finer."""
    shown = round(angle_deg, 2 if abs(angle_deg) >= 1 else 9) + 0.0
    return f"{shown:g}°" if abs(shown) >= 1 else f"{shown:.3g}°"


def bearing_text(bearing_deg: float) -> str:
    """From 0° up to 360°."""
    return "bearing " + angle_text(round(bearing_deg % 360, 2) % 360)


def _bearing_and_elevation(at: Direction) -> str:
    bearing, elevation = at.bearing_el_deg
    if abs(elevation) == 90:
        return "the nadir" if at.behind else "the zenith"
    return f"{bearing_text(bearing)}, elevation {angle_text(round(elevation, 2))}"


def _sector_in_bearings(sector: Sector) -> str:
    """A sector lies in the upright plane through east and west."""
    west = Direction(sector.low, behind=sector.behind)
    east = Direction(sector.high, behind=sector.behind)
    if sector.low * sector.high <= 0:
        return f"sector from {_bearing_and_elevation(west)} to {_bearing_and_elevation(east)}"
    low, high = map(angle_text, sorted(end.bearing_el_deg[1] for end in (west, east)))
    return f"sector at {bearing_text(west.bearing_el_deg[0])}, elevation {low} to {high}"
