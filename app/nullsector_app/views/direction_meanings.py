"""Echoes each typed direction, sector or region in words, to show how it was understood."""

from collections.abc import Iterator
from functools import lru_cache

from nullsector.exceptions import InputError
from nullsector.model.directions import Direction, Facing
from nullsector.model.regions import (
    AzElBox,
    BearingBox,
    Disc,
    ElevationBand,
    Rectangle,
    Region,
    Sector,
)
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import angle_of, degrees, number, prose
from nullsector_app.analysis.model import make_design
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax import parse_any_region, parse_null
from nullsector_app.settings.syntax.directions import is_theta_and_phi, one_sided_parts
from nullsector_app.views.as_typed import theta_and_phi

_POINTS = {"look": "Beam", "null": "Null", "sidelobes.look": "Beam"}
_AREAS = {"sector": "Sector", "region": "Region", "angular_weighting": "Weighted"}
ECHOED = _POINTS | _AREAS


def echoes(study: Study, key: str) -> list[str]:
    """One phrase for each direction, sector or region that the setting `key` holds."""
    typed = study.get(key)
    if key == "look" and study.design.finds_beam:
        return []
    planar = "." not in key and study.design.is_planar
    texts = [typed] if isinstance(typed, str) else typed
    facing = study.design.facing if planar else "forward"
    try:
        return [_echo(text, facing, is_point=key in _POINTS, planar=planar) for text in texts]
    except InputError:
        # The text suits only the other facing, and the design's own refusal says so.
        return []


def all_echoes(study: Study, keys: list[str]) -> Iterator[tuple[str, str]]:
    """A name and a phrase for each direction of those among `keys` that apply."""
    for key, name in ECHOED.items():
        if key in keys and study.applies(key):
            phrases = echoes(study, key)
            if key == "look" and study.design.finds_beam:
                phrases = [found_beam(study.design.in_force())]
            yield from ((name, phrase) for phrase in phrases)


def found_beam(settings: DesignSettings) -> str:
    """Where given weights point. The first time, it takes a search of the sky."""
    look = make_design(settings).look
    words = _point(look, settings.facing, planar=settings.is_planar, as_theta_phi=False)
    return f"{words}, found from the given weights"


@lru_cache(maxsize=256)
def _echo(text: str, facing: Facing, *, is_point: bool, planar: bool) -> str:
    style = {"planar": planar, "as_theta_phi": is_theta_and_phi(text)}
    if is_point:
        return _point(parse_null(text, facing=facing), facing, **style)
    regions = (parse_any_region(part, facing=facing) for part in one_sided_parts(text, facing))
    return ", and ".join(_area(region, facing, **style) for region in regions)


def _point(at: Direction, facing: Facing, *, planar: bool, as_theta_phi: bool) -> str:
    words = Viewpoint(facing).direction(at, planar=planar)
    cosines = f"u = {_cosine(at.u)}"
    if planar or at.v:
        cosines += f", v = {_cosine(at.v)}"
    if as_theta_phi:
        theta, phi = theta_and_phi(at)
        pole = "the zenith" if facing == "zenith" else "broadside"
        words = f"θ = {theta} from {pole} and φ = {phi} from the x axis, which is {words}"
    return f"{words} ({cosines})"


def _area(region: Region, facing: Facing, *, planar: bool, as_theta_phi: bool) -> str:
    if isinstance(region, BearingBox):
        return prose(str(region).removeprefix("box of "))
    centre = Viewpoint(facing).direction(
        Direction(*region.centre, behind=region.behind), planar=True
    )
    if facing == "zenith" and (region.behind or isinstance(region, Sector | ElevationBand)):
        return prose(Viewpoint(facing).words(region)).removeprefix("sector ")
    if region.behind:
        return f"{prose(str(region)).replace('sector ', 'u = ', 1)}, around {centre}"
    match region:
        case Sector(low, high):
            angles = f"{angle_of(low)} to {angle_of(high)}"
            cosines = _cosines("u", low, high)
            words = f"azimuth {angles} at elevation 0°" if planar else f"{angles} from broadside"
            return f"{words} ({cosines})"
        case AzElBox(left, right, low, high):
            azimuths = f"azimuth {degrees(left)} to {degrees(right)}"
            return f"{azimuths}, elevation {degrees(low)} to {degrees(high)}"
        case Disc(u, v, radius):
            centre = _point(Direction(u, v), facing, planar=True, as_theta_phi=as_theta_phi)
            return f"a disc of radius {_cosine(radius)} in u and v, around {centre}"
        case Rectangle(left, right, low, high):
            return f"{_cosines('u', left, right)} and {_cosines('v', low, high)}, around {centre}"
        case ElevationBand(low, high):
            return (
                f"a ring {degrees(low)} to {degrees(high)} above the array's own plane, which is "
                f"{degrees(90 - high)} to {degrees(90 - low)} from broadside"
            )
    return str(region)


def _cosine(value: float) -> str:
    return number(round(value, 12))


def _cosines(name: str, low: float, high: float) -> str:
    return f"{name} = {_cosine(low)} to {_cosine(high)}"
