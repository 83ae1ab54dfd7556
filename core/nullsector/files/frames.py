"""From a file's coordinates to the design's frame, by a rotation and a shift, never a mirror."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, read_only
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.units import LENGTH_UNITS, format_metres

# Stored designs hold this note, and are known by it to lie on the ground: keep its words.
ON_THE_GROUND = "The array lies on the ground, with x east and y north."
FRAMES = ("auto", "local", "earth", "as-is")

# WGS 84.
_EQUATOR = 6_378_137.0
_ECCENTRICITY2 = 6.69437999014e-3
_HIGHEST_GROUND = 9_000.0

# Points are a line if their offsets are under these shares of its length and of its spacing.
_LINE_RMS_OF_LENGTH = 1e-3
_LINE_OFFSET_OF_SPACING = 1e-2
# A plane is turned to face +z only if it is this thin, and tilts and rises by this much.
_PLANE_THICKNESS_OF_WIDTH = 0.02
_LEAST_TILT_DEGREES = 2.0
_LEAST_RISE_OF_LENGTH = 0.01
_FAR_ORIGIN_IN_LENGTHS = 100
_ROUNDING = 1e-13


@readable
@dataclass(frozen=True, eq=False, init=False)
class Frame:
    """The rotation and shift from a file's coordinates to the design's.

    A point ``p`` of the file is at ``rotation @ (p - origin)`` in the design, and a direction
    ``k`` of the file is ``rotation @ k``.

    Parameters
    ----------
    rotation : array_like, shape (3, 3), optional
        Its rows are the design's x, y and z axes in the file's axes. By default, no rotation.
    origin : array_like, shape (3,), optional
        The design's origin in the file's coordinates and units.

    Raises
    ------
    InputError
        If `rotation` mirrors or stretches, or a shape is wrong.

    Examples
    --------
    >>> import nullsector as ns
    >>> frame = ns.files.read_layout(b"x (m),y (m)\\n5,0\\n5,1\\n5,2").frame
    >>> frame.to_file([1, 0, 0]).tolist()
    [5.0, 2.0, 0.0]
    """

    rotation: Floats
    origin: Floats

    def __init__(self, rotation: ArrayLike | None = None, origin: ArrayLike = (0, 0, 0)) -> None:
        try:
            turn = np.array(np.eye(3) if rotation is None else rotation, dtype=np.float64)
            shift = np.array(origin, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            raise InputError("A frame's rotation and origin must be arrays of numbers.") from None
        if shift.shape != (3,) or not (np.abs(shift) < 1e120).all():
            raise InputError("A frame's origin must be three finite numbers.")
        bounded = turn.shape == (3, 3) and (np.abs(turn) < 2).all()
        if not bounded or np.abs(turn @ turn.T - np.eye(3)).max() > 1e-6 or np.linalg.det(turn) < 0:
            raise InputError("A frame's rotation must be 3×3, and neither stretch nor mirror.")
        object.__setattr__(self, "rotation", read_only(turn))
        object.__setattr__(self, "origin", read_only(shift))

    @property
    def is_identity(self) -> bool:
        """Whether the file's frame is the design's."""
        return not self.origin.any() and np.array_equal(self.rotation, np.eye(3))

    def from_file(self, points: ArrayLike) -> Floats:
        """Points (..., 3) of the file in the design's frame, still in the file's units."""
        return np.asarray((np.asarray(points) - self.origin) @ self.rotation.T)

    def to_file(self, points: ArrayLike) -> Floats:
        """Points (..., 3) of the design, in the file's units, in the file's frame."""
        return np.asarray(np.asarray(points) @ self.rotation + self.origin)


@dataclass(frozen=True, eq=False)
class Framed:
    """`residual` is the rms distance from the line that was dropped, in the points' unit."""

    points: Floats
    frame: Frame = field(default_factory=Frame)
    notes: tuple[str, ...] = ()
    residual: float = 0.0


def to_frame(
    points: Floats, frame: str, units: str | None, *, topocentric: bool, has_normals: bool = False
) -> Framed:
    """The points (N, 3) in one of FRAMES. `topocentric` ones are east, north and up already.

    A line or a plane that `has_normals` is not turned, since those say where it faces.
    """
    if frame == "as-is":
        return Framed(points, notes=_on_the_ground(points, topocentric))
    notes: list[str] = []
    first = Frame()
    noise = _ROUNDING * float(np.abs(points).max())
    site = _site(points.mean(axis=0) * (LENGTH_UNITS[units or "m"] or 0.0))
    if frame == "earth" and site is None:
        raise InputError(
            "These coordinates are not on the Earth's surface: check the units, or use the frame "
            "auto.",
            arguments=["units", "frame"],
        )
    # A map grid's northing and a height can pass for a place on the equator.
    may_be_map_grid = topocentric or (site and abs(site[0]) * _EQUATOR < _HIGHEST_GROUND)
    if site and (frame == "earth" or not may_be_map_grid):
        first = Frame(_east_north_up(*site), points.mean(axis=0))
        points = first.from_file(points)
        latitude, longitude = map(math.degrees, site)
        notes.append(
            "The coordinates are Earth-centred, and were turned to east (x), north (y) and up (z) "
            f"about the array's centre at latitude {latitude:.4f}°, longitude {longitude:.4f}°."
        )
        topocentric = True
    elif site and not topocentric and points[:, 2].any():
        notes.append("If these coordinates are Earth-centred, on the equator, use the frame earth.")
    if frame == "earth" or len(points) == 1:
        return Framed(points, first, (*_on_the_ground(points, topocentric), *notes))
    if has_normals:
        framed = _near_origin(points, float(np.ptp(points, axis=0).max()))
    else:
        framed = _local(points, units, noise, straighten=frame == "auto", level=not topocentric)
    both = Frame(framed.frame.rotation @ first.rotation, first.to_file(framed.frame.origin))
    is_turned = not np.array_equal(framed.frame.rotation, np.eye(3))
    ground = _on_the_ground(framed.points, topocentric and not is_turned)
    return Framed(framed.points, both, (*ground, *notes, *framed.notes), framed.residual)


def _on_the_ground(points: Floats, topocentric: bool) -> tuple[str, ...]:
    """The note for east, north and up, unless the points have no breadth from south to north."""
    return (ON_THE_GROUND,) if topocentric and np.ptp(points[:, 1]) else ()


def geodetic_to_local(
    latitude_deg: Floats, longitude_deg: Floats, height_m: Floats
) -> tuple[Floats, tuple[float, float]]:
    """East, north and up (N, 3) in metres about the centre, and its latitude and longitude."""
    latitude = np.radians(latitude_deg)
    longitude = np.radians(longitude_deg)
    radius = _EQUATOR / np.sqrt(1 - _ECCENTRICITY2 * np.sin(latitude) ** 2)
    across = (radius + height_m) * np.cos(latitude)
    along_axis = (radius * (1 - _ECCENTRICITY2) + height_m) * np.sin(latitude)
    points = np.column_stack([across * np.cos(longitude), across * np.sin(longitude), along_axis])
    centre = points.mean(axis=0)
    if (site := _site(centre)) is None:
        raise InputError(
            "The centre of these places is far from the Earth's surface: check the latitudes, the "
            "longitudes and the unit of the heights."
        )
    local = Frame(_east_north_up(*site), centre).from_file(points)
    return local, (math.degrees(site[0]), math.degrees(site[1]))


def _site(centre: Floats) -> tuple[float, float] | None:
    """Geodetic latitude and longitude of a point in metres, if it is near the ground."""
    x, y, z = map(float, centre)
    across = math.hypot(x, y)
    latitude = math.atan2(z, across)
    for _ in range(8):
        sine = math.sin(latitude)
        radius = _EQUATOR / math.sqrt(1 - _ECCENTRICITY2 * sine**2)
        latitude = math.atan2(z + _ECCENTRICITY2 * radius * sine, across)
    height = across * math.cos(latitude) + z * sine - _EQUATOR**2 / radius
    # The centre of a very wide array lies under the ground.
    return (latitude, math.atan2(y, x)) if -25_000 < height < _HIGHEST_GROUND else None


def _east_north_up(latitude: float, longitude: float) -> Floats:
    east = np.array([-math.sin(longitude), math.cos(longitude), 0.0])
    outward = np.array([math.cos(longitude), math.sin(longitude), 0.0])
    up = math.cos(latitude) * outward + [0.0, 0.0, math.sin(latitude)]
    return np.array([east, np.cross(up, east), up])


def _local(
    points: Floats, units: str | None, noise: float, *, straighten: bool, level: bool
) -> Framed:
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
    spread = centred @ axes.T
    length = float(np.ptp(spread[:, 0]))
    if np.ptp(points[:, 1:], axis=0).any():
        if _is_line(spread, noise):
            return _line(points, axes[0], units, noise, straighten)
        tilt = math.degrees(math.acos(min(1.0, abs(axes[2, 2]))))
        thin = spread[:, 2].std() <= _PLANE_THICKNESS_OF_WIDTH * spread[:, 1].std()
        rises = np.ptp(points[:, 2]) > _LEAST_RISE_OF_LENGTH * length
        if level and thin and tilt > _LEAST_TILT_DEGREES and (rises or tilt > 45):
            return _plane(points, axes[2], tilt, noise)
    return _near_origin(points, length)


def _near_origin(points: Floats, length: float) -> Framed:
    """The points of an array of this `length`, centred if their origin is far off."""
    centred = points - points.mean(axis=0)
    if np.linalg.norm(points.mean(axis=0)) > _FAR_ORIGIN_IN_LENGTHS * length > 0:
        centre = ", ".join(f"{value:.10g}" for value in points.mean(axis=0))
        note = f"The origin was far off, and moved to the centre, ({centre})."
        return Framed(centred, Frame(origin=points.mean(axis=0)), (note,))
    return Framed(points)


def _is_line(spread: Floats, noise: float) -> bool:
    """Offsets must be small beside the spacing too, or two long rows would pass for one."""
    offsets = np.hypot(spread[:, 1], spread[:, 2])
    spacing = np.median(np.diff(np.sort(spread[:, 0])))
    return bool(
        offsets.max() <= noise + _LINE_OFFSET_OF_SPACING * spacing
        and np.sqrt(np.mean(offsets**2)) <= _LINE_RMS_OF_LENGTH * np.ptp(spread[:, 0])
    )


def _line(
    points: Floats, along: Floats, units: str | None, noise: float, straighten: bool
) -> Framed:
    along = along * np.sign(along[np.abs(along).round(6).argmax()])
    normal = _perpendicular(np.eye(3)[2 if abs(along[2]) < 0.999 else 0], along)
    frame = Frame([along, np.cross(normal, along), normal], points.mean(axis=0))
    points = frame.from_file(points)
    notes = [
        f"The elements lie on a line. It is now the x axis, with the origin at their centre; it "
        f"ran along {describe_direction(along)}."
    ]
    offsets = np.hypot(points[:, 1], points[:, 2])
    rms = float(np.sqrt(np.mean(offsets**2))) if offsets.max() > noise else 0.0
    if rms and not straighten:
        notes.append(f"Their offsets from it, {describe_length(rms, units)} rms, were kept.")
        return Framed(points, frame, tuple(notes))
    if rms:
        notes.append(
            f"Their offsets from it, {describe_length(rms, units)} rms and at most "
            f"{describe_length(float(offsets.max()), units)}, were dropped: the frame local keeps "
            "them."
        )
    points[:, 1:] = 0.0
    return Framed(points, frame, tuple(notes), rms)


def _plane(points: Floats, normal: Floats, tilt: float, noise: float) -> Framed:
    across = _perpendicular(np.eye(3)[0 if abs(normal[0]) < 0.9 else 1], normal)
    # Broadside is the upper side; of an upright plane, the side from which y points up.
    upward = normal[2] if abs(normal[2]) > 0.01 else np.cross(normal, across)[2]
    normal = normal * math.copysign(1.0, upward)
    frame = Frame([across, np.cross(normal, across), normal], points.mean(axis=0))
    points = frame.from_file(points)
    if np.abs(points[:, 2]).max() <= noise:
        points[:, 2] = 0.0
    note = (
        f"The elements lie in a plane tilted by {tilt:.1f}°, which was turned about their centre "
        f"to face +z. In the file's axes, x runs along {describe_direction(across)} and "
        f"broadside is {describe_direction(normal)}. The frame as-is keeps the file's axes."
    )
    return Framed(points, frame, (note,))


def _perpendicular(vector: Floats, unit: Floats) -> Floats:
    rest = vector - (vector @ unit) * unit
    return np.asarray(rest / np.linalg.norm(rest))


def describe_direction(vector: Floats) -> str:
    return "(" + ", ".join(f"{value:g}" for value in vector.round(4) + 0.0) + ")"


def describe_length(length: float, units: str | None) -> str:
    if metres := LENGTH_UNITS.get(units or ""):
        return format_metres(length * metres)
    return f"{length:.4g} {units or 'of the file’s units'}"
