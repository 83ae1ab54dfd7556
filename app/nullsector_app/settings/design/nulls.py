"""Where the array looks, and what it must suppress."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from nullsector.model.bounds import Allowed, Bounded
from nullsector.model.directions import Facing
from nullsector_app.settings.design.array import PLANAR
from nullsector_app.settings.kinds import (
    Bandwidth,
    Choice,
    Length,
    Number,
    Phrase,
    Phrases,
    Switch,
    Whole,
    even_stops,
    growing_stops,
)
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax import parse_direction, parse_null, parse_regions, parse_sector
from nullsector_app.settings.syntax.directions import in_either_facing, is_theta_and_phi
from nullsector_app.settings.syntax.durations import parse_delay_step
from nullsector_app.settings.syntax.numbers import DEGREES, SHARE, STEP_IN_U
from nullsector_app.settings.syntax.restating import (
    restate_direction,
    restate_region,
    restate_sector,
)

FOCUSED = Rule(lambda settings: settings.focus is not None, "with a focus distance", first="focus")


@dataclass(frozen=True)
class Sectors(Phrases):
    """Sectors, the first of which also has sliders."""


class NullSettings(Section):
    sector: tuple[str, ...] = setting(
        ("0.36:0.38",),
        Sectors(parse_sector, restate=restate_sector),
        "Null sector",
        "In u, or as 20° to 25°. Put ; between several.",
        also="null, null width, null direction, notch, wide null, jammer, jammer direction, "
        "interferer, interference, clutter, RFI",
    )
    region: tuple[str, ...] = setting(
        (),
        Phrases(in_either_facing(parse_regions), restate=restate_region),
        "Null regions",
        "A box, as az=-30:-20,el=10:20, a disc, as disc:az=-25,el=15,r=3deg, or horizon. In "
        "u and v, rect:U0:U1,V0:V1 or disc:U,V,R.",
        PLANAR,
        also="null area, keep-out zone, jammer region, interferer region, horizon",
    )
    look: str = setting(
        "0",
        Phrase(parse_direction, wide=True, restate=restate_direction),
        "Look direction",
        "In u, or as 30°. On a planar array, az=-25,el=15 or U,V.",
        also="steering, steering angle, steer, scan angle, beam direction, beam angle, "
        "pointing, boresight, azimuth, elevation",
    )
    facing: Facing = setting(
        "forward",
        Choice(
            {"forward": "Forward", "zenith": "The zenith"},
            {"broadside": "forward", "up": "zenith", "sky": "zenith"},
        ),
        "Array faces",
        "Facing the zenith, az is a bearing from north (+y) toward east (+x), and el is above the "
        "horizon.",
        PLANAR,
        also="compass, bearing, orientation, mounting",
    )
    find_beam: bool = setting(
        True,
        Switch(),
        "Find the beam",
        "Look where the given weights point, unless a look direction is given.",
        Rule(
            lambda settings: settings.method == "given" and settings.look == "0",
            "with the method given and no look direction",
            met_by=({"look": "0"},),
            first="method",
            needs_on_screen="with the method “Given weights” and a look direction of 0",
        ),
    )
    null: tuple[str, ...] = setting(
        (),
        Phrases(parse_null, restate=restate_direction),
        "Point nulls",
        "Such as 0.25; -35°. On a planar array, az=-25,el=15 or U,V.",
        also="null direction, null angle, null steering, jammer, jammer direction, interferer, "
        "interferer direction, zeros",
    )
    null_order: int = setting(
        0,
        Whole(Bounded.between(0, 100), even_stops(0, 6, 1)),
        "Derivative order",
        "Widens each point null by nulling its derivatives.",
        Rule(lambda settings: bool(settings.null), "with a point null", first="null"),
        also="null broadening, derivative constraints",
    )
    null_spacing: float | None = setting(
        None,
        Number(Allowed.POSITIVE, growing_stops(0.0005, 0.2), blank="1/(2L)", unit=STEP_IN_U),
        "Null spacing",
        "A sector is made of point nulls, at most this far apart in u. An angle is "
        "converted to u at broadside.",
        Rule(
            lambda settings: bool(settings.sector or settings.region or settings.bandwidth),
            "with a sector, a region or a bandwidth",
            first="sector",
        ),
    )
    bandwidth: float | str = setting(
        0.0,
        Bandwidth(
            Allowed.NON_NEGATIVE,
            (0, *growing_stops(0.001, 0.5)),
            unit=replace(SHARE, name="a fraction, %, or hertz", plus_minus=2),
        ),
        "Bandwidth",
        "From edge to edge, as 5% or 200MHz. The nulls are widened to hold over the band.",
        also="band, wideband, broadband, frequency range, squint",
    )
    delay: str = setting(
        "none",
        Choice(
            {
                "none": "None: phase shifters",
                "element": "For each element",
                "panel": "For each panel",
            },
            {"off": "none", "elements": "element", "panels": "panel"},
        ),
        "Time delay",
        "Delay lines steer every frequency alike. Panel size is under Panel errors and warp.",
        also="true time delay, TTD, delay lines, squint",
    )
    delay_step: str | None = setting(
        None,
        Phrase(parse_delay_step, blank="continuous"),
        "Delay step",
        "The delays are multiples of this, such as 10ps or 0.5 periods.",
        Rule(lambda settings: settings.delay != "none", "with a time delay", first="delay"),
        also="delay quantisation, delay resolution",
    )
    focus: float | str | None = setting(
        None,
        Length(Allowed.POSITIVE, growing_stops(10, 100_000), blank="far field"),
        "Focus distance",
        "How far away the beam and the nulls are, for a source in the near field.",
        also="near field, nearfield, range, focal length, focusing",
    )
    spreading: bool = setting(
        True,
        Switch(),
        "Spreading",
        "Counts each element's own distance and direction to the source. Off, only the "
        "phase of each path counts, as in the papers.",
        FOCUSED,
        also="path loss, spherical wave, 1/R",
    )
    cut: float | None = setting(
        None,
        Number(Bounded.between(-360, 360), even_stops(-90, 90, 1), blank="auto", unit=DEGREES),
        "Cut azimuth, °",
        "The direction of the plotted cut through the beam. Auto aims it at the null region.",
        PLANAR,
        also="cut plane, phi, slice",
    )

    @property
    def finds_beam(self) -> bool:
        """Whether the look direction is found from given weights."""
        return self.find_beam and self.applies("find_beam")

    @property
    def facing_in_force(self) -> Facing:
        return self.facing if self.applies("facing") else "forward"

    @property
    def cut_deg(self) -> float | None:
        """The cut's φ, from +x toward +y. Facing the zenith, it is typed as a bearing."""
        if self.cut is None or self.facing_in_force == "forward":
            return self.cut
        return math.remainder(90 - self.cut, 360)

    @property
    def direction_style(self) -> Literal["u", "degrees", "theta-phi", "compass"]:
        """How directions were typed. On a plane, degrees are azimuth and elevation."""
        if self.facing_in_force == "zenith":
            return "compass"
        typed = ";".join([self.look, *self.null, *self.sector, *self.region]).lower()
        if "az=" in typed:
            return "degrees"
        if any(map(is_theta_and_phi, (self.look, *self.null))):
            return "theta-phi"
        return "degrees" if "°" in typed or "deg" in typed else "u"
