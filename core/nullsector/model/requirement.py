"""What the built arrays must achieve."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from nullsector._common import checks, limits
from nullsector.exceptions import InputError, LimitError

MAX_MASK_CORNERS = 200
# No array has a gain that lies further than this from 0 dBi.
_MOST_DBI = 150.0


@dataclass(frozen=True)
class Requirement:
    """A level that the sectors must stay under, in a share of the built arrays.

    Parameters
    ----------
    level_db : float
        The highest level allowed, relative to each array's own beam. It holds for the sectors
        and nulls that have no level of their own.
    probability : float
        The share of builds that must pass, between 0 and 1.

    Raises
    ------
    InputError
        If the level is not below 0 dB, or the probability is out of range.

    Examples
    --------
    >>> import nullsector as ns
    >>> print(ns.Requirement(-15, 0.95))
    -15 dB in 95% of builds
    """

    level_db: float
    probability: float = 0.95

    def __post_init__(self) -> None:
        checks.level_db(self.level_db, "The required level")
        checks.probability(self.probability, "The yield")

    def __str__(self) -> str:
        return f"{self.level_db:g} dB in {100 * self.probability:.6g}% of builds"


@dataclass(frozen=True)
class Mask:
    """The levels that hold outside the main lobe: one level, or a slope through corners.

    A sloped mask starts at its first corner, is straight in dB against the logarithm of the angle
    between corners, and holds its last level. Either kind moves with the beam.

    Parameters
    ----------
    level_db : float
        The highest sidelobe allowed, relative to the beam. With `corners`, leave it out: it is
        then the first corner's level.
    main_lobe : float, optional
        How far from the look direction a mask with no corners starts: a half-width in u on a
        line, and a radius in (u, v) on a plane. By default it follows from the layout and the
        level.
    corners : sequence of (float, float), optional
        Up to 200 pairs of a true angle from the beam, in degrees, and the level there. The angles
        rise. On a line array they are measured in the plane of the line and broadside.
    dbi : bool
        The corners' levels are in dBi: relative to the expected power averaged over the sphere.

    Raises
    ------
    InputError
        If a level relative to the beam is not below 0 dB, the half-width is not between 0 and 2,
        or the corners are out of order.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Design(ns.periodic_line(32), mask=ns.Mask(-24, main_lobe=0.1)).mask.level_db
    -24
    >>> ns.Mask(corners=[(4, -20), (40, -45)]).level_db
    -20.0
    """

    level_db: float = math.nan
    main_lobe: float | None = None
    _: KW_ONLY
    corners: Sequence[tuple[float, float]] = ()
    dbi: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "corners", _checked_corners(self.corners, dbi=self.dbi))
        if self.corners:
            first_db = self.corners[0][1]
            if self.main_lobe is not None or self.level_db not in (math.nan, first_db):
                raise InputError(
                    "A mask with corners starts at the first of them, and at its level: leave out "
                    "the level and the main lobe."
                )
            object.__setattr__(self, "level_db", first_db)
            return
        if self.dbi:
            raise InputError("A mask in dBi needs corners: give the angle at which it starts.")
        if self.level_db is math.nan:
            raise InputError("A mask needs a finite level, such as -25 dB, or corners.")
        checks.level_db(self.level_db, "The mask's level")
        if self.main_lobe is not None:
            name = "The main lobe's half-width in u"
            checks.between(checks.positive(self.main_lobe, name), name, 0, 2)

    def __repr__(self) -> str:
        if self.corners:
            return f"Mask(corners={self.corners!r}{', dbi=True' if self.dbi else ''})"
        return f"Mask(level_db={self.level_db!r}, main_lobe={self.main_lobe!r})"


def _checked_corners(
    corners: Sequence[tuple[float, float]], *, dbi: bool
) -> tuple[tuple[float, float], ...]:
    try:
        limits.within(len(corners), MAX_MASK_CORNERS, "corners of a mask", "give fewer")
        pairs = [(angle, level) for angle, level in corners]
    except LimitError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            "A mask's corners are pairs of an angle in degrees and a level, such as "
            "[(4, -20), (40, -45)]."
        ) from None
    checked = []
    for number, (angle, level) in enumerate(pairs, start=1):
        angle_deg = checks.finite(angle, f"The angle of the mask's corner {number}")
        if not 0 < angle_deg <= 180:
            raise InputError(
                f"The mask's corner {number} is at {angle_deg:g}°: give an angle from the beam, "
                "above 0° and up to 180°. The mask is the same on every side."
            )
        name = f"The level of the mask's corner {number}"
        if dbi:
            checked.append((angle_deg, checks.between(level, name, -_MOST_DBI, _MOST_DBI)))
        elif checks.finite(level, name) >= 0:
            raise InputError(
                f"{name} is {level:g}, and a level relative to the beam must be below 0 dB: lower "
                "it, or say that the levels are in dBi."
            )
        else:
            checked.append((angle_deg, checks.level_db(level, name)))
    for (earlier, _), (later, _) in itertools.pairwise(checked):
        if later < earlier:
            raise InputError(
                f"The mask's corners are out of order: {later:g}° comes after {earlier:g}°. List "
                "them from the beam outward."
            )
        if later == earlier:
            raise InputError(
                f"The mask has two corners at {later:g}°. For a step, put the second a little "
                f"further out, such as at {later + 0.01:g}°."
            )
    return tuple(checked)
