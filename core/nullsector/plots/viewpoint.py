"""Directions on plots and screens, in the terms that suit the way an array faces."""

from dataclasses import dataclass

from nullsector.model.directions import Direction, Facing, Null, az_el_of, azimuth_range
from nullsector.model.naming import bearing_text, far_side, named, worded
from nullsector.model.regions import Region
from nullsector.plots.wording import angle_of, degrees, number, prose

_ON_THE_GROUND = {
    "u": "u, toward the east",
    "v": "v, toward the north",
    "Azimuth (degrees)": "Bearing (degrees)",
}


@dataclass(frozen=True)
class Viewpoint:
    """Facing forward, angles count from broadside. Facing the zenith, they go by the compass."""

    facing: Facing = "forward"

    @property
    def azimuths(self) -> tuple[float, float]:
        """One whole turn in degrees."""
        return azimuth_range(self.facing)

    @property
    def far_side(self) -> str:
        """The words for the side of −z."""
        return far_side(self.facing)

    def angles(self, at: Direction) -> tuple[float, float]:
        """A direction's azimuth or bearing, and its elevation, in degrees."""
        az, el = az_el_of(at.vector, self.facing)
        return float(az), float(el)

    def words(self, target: Direction | Region) -> str:
        """A direction or a region, as messages have it."""
        return worded(target, self.facing)

    def name(self, target: Null | Region) -> str:
        """As `words`, with a point null called one."""
        return named(target, self.facing)

    def axis_label(self, label: str) -> str:
        """The label of an axis of directions, which facing the zenith goes by the compass."""
        return _ON_THE_GROUND.get(label, label) if self.facing == "zenith" else label

    def heading(self, phi_deg: float) -> str:
        """Which way a cut runs: "at φ = −50°", or facing the zenith "toward bearing 140°"."""
        if self.facing == "zenith":
            return f"toward {bearing_text(90 - phi_deg)}"
        return f"at φ = {number(phi_deg, 3)}°"

    def direction(self, at: Direction, *, planar: bool) -> str:
        """As "30° from broadside", or on a plane as "azimuth −25°, elevation 15°"."""
        if self.facing == "zenith":
            return prose(worded(at, self.facing))
        if not (at.u or at.v or at.behind):
            return "broadside"
        if not (planar or at.v or at.behind):
            return f"{angle_of(at.u)} from broadside"
        return "azimuth {}, elevation {}".format(*map(degrees, at.az_el_deg))
