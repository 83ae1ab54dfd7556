"""Evenly spaced directions along a straight line of the (u, v) plane."""

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.directions import HORIZON, wave_vectors

_LEAST_STEPS = 1600
# Steps come in multiples of this, so that every multiple of 0.005 in u is on the grid.
_ROUND_STEPS = 400
_COARSER_PAST_APERTURE = 25_000
_AT_HORIZON = 1 - 1e-9


@dataclass(frozen=True)
class Cut:
    """Evenly spaced directions along a straight line of the (u, v) plane, by default the u axis.

    Parameters
    ----------
    start, stop : float
        The ends, as direction cosines along the line. 0 is its point nearest to broadside.
    count : int
        How many directions, both ends included.
    azimuth_deg : float
        The line's heading, from +u toward +v.
    offset : float
        How far the line passes to the left of broadside.
    behind : bool
        The directions lie on the side of −z, for an array that `covers_sphere`.

    Raises
    ------
    InputError
        If an end is outside visible space, or the ends are not in order.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Cut(0.0, 1.0, 3).coordinates.tolist()
    [0.0, 0.5, 1.0]
    """

    start: float
    stop: float
    count: int
    _: KW_ONLY
    azimuth_deg: float = 0.0
    offset: float = 0.0
    behind: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        checks.finite(self.azimuth_deg, "A cut's azimuth")
        checks.whole(self.count, "The number of directions in a cut", 2)
        limits.within(self.count, limits.MAX_CUT_POINTS, "directions", "use a coarser cut")
        for end in (self.start, self.stop):
            reach = math.hypot(
                checks.finite(end, "A cut's end"), checks.finite(self.offset, "Offset")
            )
            if reach > HORIZON:
                raise InputError(f"A cut to {end:g} is outside visible space: shorten it.")
        if self.start >= self.stop:
            raise InputError("A cut must stop after it starts: put the lower end first.")

    @property
    def step(self) -> float:
        """The distance between neighbouring directions."""
        return (self.stop - self.start) / (self.count - 1)

    @property
    def coordinates(self) -> Floats:
        """The directions (M,), as cosines along the line."""
        return np.linspace(float(self.start), float(self.stop), self.count)

    @property
    def heading(self) -> Floats:
        """The unit vector (u, v) along the line."""
        azimuth = math.radians(self.azimuth_deg)
        return np.array([math.cos(azimuth), math.sin(azimuth)])

    @property
    def foot(self) -> Floats:
        """The point (u, v) of the line that is nearest the origin."""
        along_u, along_v = self.heading
        return np.array([-self.offset * along_v, self.offset * along_u])

    def waves(self, coordinates: Floats | None = None) -> Floats:
        """Unit wave vectors (M, 3) of the cut's directions, or of other points on its line."""
        along = self.coordinates if coordinates is None else coordinates
        if not (self.azimuth_deg or self.offset):
            return wave_vectors(along, behind=self.behind)
        u = self.foot[0] + self.heading[0] * along
        v = self.foot[1] + self.heading[1] * along
        return wave_vectors(u, v, behind=self.behind)

    def coordinate_of(self, u: float, v: float) -> float:
        """The coordinate of the point on the line that is nearest (u, v)."""
        return float(self.heading @ (u, v))


def check_cut(design: Design, cut: object) -> None:
    if not isinstance(cut, Cut):
        raise InputError(
            f"A cut must be a Cut, not a {type(cut).__name__}: make one with beam_cut(design), or "
            "as Cut(-1, 1, 2001)."
        )
    if cut.behind and not design.covers_sphere:
        raise InputError("This array is judged in front alone: give a cut that is not behind it.")


def beam_cut(design: Design, *, azimuth_deg: float | None = None) -> Cut:
    """A cut across the whole sky through the beam, fine enough to show every lobe.

    Parameters
    ----------
    design : Design
        The array, and where it looks.
    azimuth_deg : float, optional
        The cut's heading, from +u toward +v. By default it also passes through the first sector,
        or the first null.

    Returns
    -------
    Cut
        The cut. For a line array it is u from −1 to 1. It lies on the beam's side of the array.

    Raises
    ------
    InputError
        If the cut would only touch the horizon.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.beam_cut(ns.Design(ns.periodic_line(16))).coordinates.shape
    (1601,)
    """
    look = design.look
    if azimuth_deg is None:
        aims = [region.centre for region in design.sectors] + [(n.u, n.v) for n in design.nulls]
        # With nothing to aim at the cut runs along u, unless that would only touch the horizon.
        aims.append((look.u + 1, look.v) if abs(look.v) < _AT_HORIZON else (0, 0))
        u, v = aims[0]
        azimuth_deg = math.degrees(math.atan2(v - look.v, u - look.u))
        # Of the line's two headings, take the one that reads left to right.
        azimuth_deg = 90 - (90 - azimuth_deg) % 180
    azimuth = math.radians(checks.finite(azimuth_deg, "A cut's azimuth"))
    offset = look.v * math.cos(azimuth) - look.u * math.sin(azimuth)
    reach = math.sqrt(max(1 - offset**2, 0.0))
    if reach < 1e-6:
        raise InputError("That cut only touches the horizon: choose another azimuth for it.")
    per_wavelength = 16 if design.span <= _COARSER_PAST_APERTURE else 8
    needed = per_wavelength * max(design.span, design.detail)
    steps = max(_LEAST_STEPS, _ROUND_STEPS * math.ceil(needed / _ROUND_STEPS))
    return Cut(-reach, reach, steps + 1, azimuth_deg=azimuth_deg, offset=offset, behind=look.behind)
