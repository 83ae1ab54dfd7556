"""Directions as direction cosines, point nulls, and the wave vectors that they stand for."""

import math
import re
from dataclasses import KW_ONLY, dataclass, field, fields
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError

# Directions that come from angles may land a rounding error past the horizon.
HORIZON = 1 + 1e-12
# The square root turns a rounding error in u² + v² into a height of up to this.
_ON_THE_HORIZON = 6e-8
BEHIND = " behind the array"
Facing = Literal["forward", "zenith"]
"""Where +z points, which settles what azimuth and elevation are measured from."""
_DEGREES = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(?:°|deg(?:rees?)?)\s*")


def check_visible(u: object, v: object, name: str, *, takes_degrees: bool = False) -> None:
    """`takes_degrees` says that text such as "30deg" may stand for u, so that it can be advised."""
    u = checks.finite(u, name)
    v = checks.finite(v, name)
    if math.hypot(u, v) <= HORIZON:
        return
    if v:
        raise InputError(
            f"{name} at (u, v) = ({u:g}, {v:g}) is outside visible space: keep u² + v² within 1."
        )
    hint = ""
    if abs(u) <= 90:
        hint = f" The sine of {u:g}° is {math.sin(math.radians(u)):.6g}."
        if takes_degrees:
            hint = f" For an angle, write {u:g}deg."
    raise InputError(
        f"{name} at u = {u:g} is outside visible space: u = sin θ lies between -1 and 1.{hint}"
    )


def checked_u(u: object, v: object, name: str) -> float:
    """The u of a visible direction. Where v is 0, it may be an angle such as "30deg"."""
    if not isinstance(u, str):
        check_visible(u, v, name, takes_degrees=True)
        return u  # type: ignore[return-value]
    found = _DEGREES.fullmatch(u.lower().replace("−", "-"))
    if found is None or checks.finite(v, name):
        raise InputError(
            f'{name} cannot be {u!r} here: give u as a number, or an angle alone such as "30deg". '
            "Direction.from_degrees(theta, phi) takes two angles."
        )
    return math.sin(math.radians(checks.between(float(found[1]), f"{name} in degrees", -90, 90)))


@dataclass(frozen=True)
class Direction:
    """A direction, by its cosines u = sin θ cos φ and v = sin θ sin φ.

    Parameters
    ----------
    u, v : float
        The direction cosines along x and y. On a line array v is 0, and u may be
        given as an angle from broadside, such as "30deg".
    behind : bool
        It is the direction with these cosines on the side of −z, where θ is over 90°. Only an
        array that is not flat can tell that from the one in front.

    Raises
    ------
    InputError
        If it lies outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> print(ns.Direction(0.3, 0.4))
    (u, v) = (0.3, 0.4)
    """

    u: float = 0.0
    v: float = 0.0
    behind: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "u", checked_u(self.u, self.v, "A direction"))

    def __str__(self) -> str:
        cosines = f"(u, v) = ({self.u:.6g}, {self.v:.6g})" if self.v else f"u = {self.u:.6g}"
        return cosines + BEHIND * self.behind

    def __repr__(self) -> str:
        shown = [each.name for each in fields(self) if each.repr] + ["behind"] * self.behind
        values = ", ".join(f"{name}={getattr(self, name)!r}" for name in shown)
        return f"{type(self).__name__}({values})"

    @property
    def vector(self) -> Floats:
        """The unit vector (3,) toward it."""
        vector = wave_vectors(self.u, self.v, behind=self.behind)
        if abs(vector[2]) < _ON_THE_HORIZON:
            vector[2] = 0.0
        return vector

    @property
    def az_el_deg(self) -> tuple[float, float]:
        """Its azimuth, from +z toward +x, and its elevation, toward +y."""
        az, el = az_el_of(self.vector)
        return float(az), float(el)

    @property
    def bearing_el_deg(self) -> tuple[float, float]:
        """Its bearing, 0° to 360° from north (+y) toward east (+x), and its elevation."""
        bearing, el = az_el_of(self.vector, "zenith")
        # On the horizon, the rounding of u and v leaves an elevation of a millionth of a degree.
        return round(float(bearing), 9) % 360, round(float(el), 5) + 0.0

    @staticmethod
    def from_bearing(bearing: float, elevation: float = 0.0) -> "Direction":
        """A direction from the compass, for an array that faces the zenith.

        Parameters
        ----------
        bearing : float
            Degrees from north (+y) toward east (+x).
        elevation : float
            Degrees above the horizon, from −90 to 90. Below the horizon it is `behind`.

        Returns
        -------
        Direction
            The direction.

        Examples
        --------
        >>> import nullsector as ns
        >>> print(ns.Direction.from_bearing(90, 60))
        u = 0.5
        """
        bearing = checks.finite(bearing, "A bearing")
        elevation = checks.between(elevation, "An elevation above the horizon", -90, 90)
        # Rounding makes the four points of the compass and the zenith exact.
        u, v, _ = (az_el_vectors(bearing, elevation, "zenith").round(15) + 0.0).tolist()
        return Direction(u, v, behind=bool(elevation < 0))

    @staticmethod
    def from_degrees(theta: float, phi: float = 0.0) -> "Direction":
        """A direction from its angles.

        Parameters
        ----------
        theta : float
            Degrees from broadside (+z), from −180 to 180. Past ±90 it is `behind`.
        phi : float
            Degrees from +x toward +y.

        Returns
        -------
        Direction
            The direction.

        Examples
        --------
        >>> import nullsector as ns
        >>> print(ns.Direction.from_degrees(30))
        u = 0.5
        """
        theta = checks.between(theta, "An angle from broadside", -180, 180)
        sine = 0.0 if abs(theta) == 180 else math.sin(math.radians(theta))
        azimuth = math.radians(checks.finite(phi, "An azimuth"))
        u = sine * math.cos(azimuth)
        v = sine * math.sin(azimuth) + 0.0
        return Direction(u, v, behind=bool(abs(theta) > 90))


@dataclass(frozen=True, repr=False)
class Null(Direction):
    """A point null.

    Parameters
    ----------
    u, v : float
        Its direction cosines.
    behind : bool
        As in `Direction`.
    order : int
        How many of the pattern's derivatives vanish too, which widens the null.
    power_db : float, optional
        The interferer's power over one element's noise, for `MaxSinr`.
    level_db : float, optional
        The level that it must stay under. By default it takes the requirement's.

    Raises
    ------
    InputError
        If it lies outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[ns.Null(0.3, order=1)])
    >>> ns.synthesize(design).rank
    2
    """

    _: KW_ONLY
    order: int = 0
    power_db: float | None = None
    level_db: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "u", checked_u(self.u, self.v, "A null"))
        checks.whole(self.order, "The derivative order of a null", 0)
        if self.power_db is not None:
            checks.between(self.power_db, "An interferer's power in dB", -200, 200)
        if self.level_db is not None:
            checks.level_db(self.level_db, "A null's level")


def theta_of(sine: float) -> float:
    """The angle from broadside in radians, for a sine that rounding may have put past ±1."""
    return math.asin(max(-1.0, min(1.0, sine)))


def wave_vectors(u: ArrayLike, v: ArrayLike = 0.0, *, behind: bool = False) -> Floats:
    """Unit vectors (..., 3) toward (u, v). At another frequency they scale by f/f₀."""
    u = np.asarray(u, dtype=np.float64)
    v = np.asarray(v, dtype=np.float64)
    w = np.sqrt(np.maximum(0.0, 1 - u * u - v * v))
    waves = np.empty((*w.shape, 3))
    waves[..., 0] = u
    waves[..., 1] = v
    waves[..., 2] = -w if behind else w
    return waves


def on_side(waves: Floats, behind: bool) -> Floats:
    """Wave vectors (..., 3) in front, or if `behind` their mirror images in the plane z = 0."""
    return waves * (1, 1, -1) if behind else waves


def az_el_vectors(az_deg: ArrayLike, el_deg: ArrayLike, facing: Facing = "forward") -> Floats:
    """Unit vectors (..., 3) at azimuths from +z toward +x, and elevations toward +y.

    Facing the zenith, y and z change places: the azimuths are bearings from +y, and up is +z.
    """
    az, el = np.broadcast_arrays(np.radians(az_deg), np.radians(el_deg))
    vectors = np.stack([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)], axis=-1)
    return vectors[..., [0, 2, 1]] if facing == "zenith" else vectors


def az_el_of(vectors: Floats, facing: Facing = "forward") -> tuple[Floats, Floats]:
    """The azimuths and the elevations in degrees of unit vectors (..., 3).

    The azimuths lie within `azimuth_range`.
    """
    if facing == "zenith":
        vectors = vectors[..., [0, 2, 1]]
    right, up, ahead = np.moveaxis(vectors, -1, 0) + 0.0
    az = np.degrees(np.arctan2(right, ahead))
    return az % 360 if facing == "zenith" else az, np.degrees(np.arcsin(np.clip(up, -1, 1)))


def azimuth_range(facing: Facing) -> tuple[float, float]:
    """One whole turn in degrees: from north for bearings, and otherwise centred on broadside."""
    return (0.0, 360.0) if facing == "zenith" else (-180.0, 180.0)


def is_behind(wave: Floats) -> bool:
    """Whether a wave vector (3,) lies on the side of −z by more than a rounding error."""
    return bool(wave[2] < -1e-9)


def direction_of(wave: Floats) -> Direction:
    """The direction of a wave vector (3,) at any frequency, or of cosines (2,)."""
    reach = math.hypot(*wave) if len(wave) == 3 else 1.0
    u, v = (float(cosine) / (reach or 1.0) for cosine in wave[:2])
    # No search for a peak is better than this, and "u = 0" reads better than "u = 3e-09".
    u, v = (round(cosine, 10) if abs(cosine) > 1e-7 else 0.0 for cosine in (u, v))
    reach = max(1.0, math.hypot(u, v))
    return Direction(u / reach + 0.0, v / reach + 0.0, behind=len(wave) == 3 and is_behind(wave))


def as_direction(value: Any, name: str) -> Direction:
    """A plain `Direction`, from anything that `cosines_of` takes."""
    behind = isinstance(value, Direction) and value.behind
    return Direction(*cosines_of(value, name), behind=behind)


def pair_of(value: Any, wanted: str) -> tuple[Any, Any]:
    """The two parts of `value`. `wanted` says what it should have been."""
    try:
        first, second = value
    except (TypeError, ValueError):
        raise InputError(f"{wanted}, not {value!r}.") from None
    return first, second


def cosines_of(value: Any, name: str) -> tuple[float, float]:
    """The checked (u, v) of a `Direction`, of u or an angle alone, or of a pair."""
    if isinstance(value, Direction):
        return value.u, value.v
    is_alone = isinstance(value, Real | str)
    u, v = (value, 0.0) if is_alone else pair_of(value, f"{name} is u or (u, v)")
    return float(checked_u(u, v, name)), float(v)
