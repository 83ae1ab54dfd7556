"""Regular sets of values and of look directions to scan over."""

import math

from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed, Bounded
from nullsector.studies.scan.cases import check_case_count

# A stop that is this share of a step short of a value is taken to include it.
_ROUNDING = 1e-9


def stepped(start: float, stop: float, step: float) -> list[float]:
    """Values from `start` toward `stop`, which is included if a step lands on it.

    >>> stepped(0, 0.3, 0.1), stepped(10, 0, 4)
    ([0.0, 0.1, 0.2, 0.3], [10.0, 6.0, 2.0])
    """
    if not step:
        raise InputError("A scan's step cannot be 0: give start:stop:step, as in -60:60:5deg.")
    if step < 0 < stop - start:
        raise InputError(f"A step of {step:g} leads away from {stop:g}: leave out its sign.")
    steps = abs((stop - start) / step) + _ROUNDING
    check_case_count(steps // 1 + 1 if math.isfinite(steps) else math.inf)
    step = math.copysign(step, stop - start)
    # Rounding gives 0.3, and not 0.30000000000000004.
    decimals = 12 - math.floor(math.log10(max(abs(start), abs(stop), abs(step))))
    return [round(start + index * step, decimals) + 0.0 for index in range(int(steps) + 1)]


def cone_angles(half_angle_deg: float, step_deg: float) -> list[tuple[float, float]]:
    """Directions (θ, φ) in degrees that fill a cone about broadside, at most a step apart.

    They lie on rings, the last of which is the cone's edge. Each ring has a multiple of four
    beams, so that it has some in both principal planes.

    >>> cone_angles(30, 45)
    [(0.0, 0.0), (30.0, 0.0), (30.0, 90.0), (30.0, 180.0), (30.0, 270.0)]
    """
    Bounded.between(0, 90)(half_angle_deg, "A cone's half-angle in degrees")
    rings = stepped(0.0, half_angle_deg, Allowed.POSITIVE(step_deg, "A cone's step"))
    if half_angle_deg - rings[-1] > _ROUNDING:
        rings.append(float(half_angle_deg))
    counts = [
        4 * math.ceil(90 * math.sin(math.radians(theta)) / step_deg - _ROUNDING) or 1
        for theta in rings
    ]
    check_case_count(sum(counts))
    return [
        (theta, round(360 * index / count, 6))
        for theta, count in zip(rings, counts, strict=True)
        for index in range(count)
    ]
