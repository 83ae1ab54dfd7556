"""The lobes along a cut through the beam, and the beam's width."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats, Indices
from nullsector.engine.plain.climbing import FINE, climb, crossings
from nullsector.engine.plain.lobes import grid_tops
from nullsector.metrics.pattern import Pattern
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import theta_of
from nullsector.model.geometry.curvature import is_level_ring
from nullsector.model.layout import height_range

MOST_SIDELOBES = 8
"""How many of a cut's highest sidelobes are refined."""

SHALLOW_MINIMUM = 0.89
"""A minimum above this share of the beam, half a decibel down, does not end the main lobe."""

# Changes this small, of the level and of the highest level, are rounding error and no lobe.
_RIPPLE = 1e-9
_NOISE = 1e-22
# A climb starts at the top of a polynomial through the samples round it, so it needs one round.
_AROUND = np.arange(-3, 4)
_BETWEEN = np.linspace(-0.5, 0.5, 201)
_INTERPOLATE = np.linalg.solve(np.vander(_AROUND).T, np.vander(_BETWEEN, len(_AROUND)).T)


@dataclass(frozen=True, eq=False)
class Lobes:
    """The main lobe's top and ends, and the highest other lobes, in a cut's coordinates.

    A half-power point is None on a side where the pattern never falls that far.
    """

    peak: float
    peak_level: float
    ends: tuple[float, float]
    half_power: tuple[float | None, float | None]
    sidelobes: Floats
    sidelobe_levels: Floats


def lobes_along(pattern: Pattern, cut: Cut, levels: Floats) -> Lobes:
    """The lobes of a pattern's `levels` on a cut across the sky that shows every lobe.

    The main lobe is the one that holds the look direction, out to the first minima that are
    deeper than `SHALLOW_MINIMUM`.
    """
    reach = math.sqrt(1 - cut.offset**2)
    look = cut.coordinate_of(pattern.design.look.u, pattern.design.look.v)

    def at(angles: Floats) -> Floats:
        # In angle the pattern stays smooth out to the horizon, and turns back there.
        return pattern.at(cut.waves(reach * np.sin(angles.ravel()))).reshape(angles.shape)

    angles, levels = _samples_in_angle(pattern, cut, levels, at)
    end = len(levels) - 1
    first, top, last = _main_lobe(angles, levels, theta_of(look / reach), at, cut.step)

    # The main lobe's two ends, its top and the highest sidelobes are all refined in one climb.
    # The ends are minima, so their sign is turned.
    tops = grid_tops(levels[None], np.zeros(1), most=8 * MOST_SIDELOBES)
    tops = tops[(tops.places[:, 0] < first - 0.5) | (tops.places[:, 0] > last + 0.5)]
    others = np.rint(tops.places[np.argsort(-tops.bounds)[:MOST_SIDELOBES], 0]).astype(np.intp)
    samples = np.concatenate([(first, last, top), others])
    signs = np.where(np.arange(len(samples)) < 2, -1.0, 1.0)
    steps = (angles[np.minimum(samples + 1, end)] - angles[np.maximum(samples - 1, 0)]) / 2

    def heights(rows: Indices, moves: Floats) -> Floats:
        tried = angles[samples[rows], None] + steps[rows, None] * moves[..., 0]
        return signs[rows, None] * at(tried)

    around = signs[:, None] * levels.take(samples[:, None] + _AROUND, mode="clip")
    starts = _BETWEEN[(around @ _INTERPOLATE).argmax(axis=1)] * ((samples > 0) & (samples < end))
    moves, found = climb(heights, starts[:, None], FINE)
    places = reach * np.sin(angles[samples] + steps * moves[:, 0])
    # The half-power points lie just inside the nearest samples that are under half the top.
    under = np.flatnonzero(levels < found[2] / 2)
    before = under[under < top][-1:]
    after = under[under > top][:1]
    inner = np.concatenate([before + 1, after - 1])
    outer = np.concatenate([before, after])
    half = (reach * np.sin(crossings(at, angles[inner], angles[outer], found[2] / 2))).tolist()
    return Lobes(
        peak=float(places[2]) if any(map(len, _rises_and_falls(levels))) else look,
        peak_level=float(found[2]),
        ends=(
            float(places[0]) if first else cut.start,
            float(places[1]) if last < end else cut.stop,
        ),
        half_power=(half[0] if before.size else None, half[-1] if after.size else None),
        sidelobes=places[3:],
        sidelobe_levels=found[3:],
    )


def _samples_in_angle(
    pattern: Pattern, cut: Cut, levels: Floats, at: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """The angles along the cut and their levels, with more samples near the horizon if needed.

    There, even steps in u are long steps in elevation. They would miss the lobes that heights and
    element patterns make.
    """
    reach = math.sqrt(1 - cut.offset**2)
    angles = np.arcsin((cut.coordinates / reach).clip(-1, 1))
    depth = height_range(pattern.design.layout) + pattern.design.detail
    if not depth:
        return angles, levels
    step = 1 / (8 * depth + 8)
    extra = np.pi / 2 - np.arange(step, math.asin(min(1.0, cut.step / step / reach)), step)
    extra = np.append(extra, -extra)
    angles, order = np.unique(np.append(angles, extra), return_index=True)
    return angles, np.append(levels, at(extra))[order]


def _rises_and_falls(levels: Floats) -> tuple[Indices, Indices]:
    """The samples after which the level rises, and falls, by more than rounding error."""
    slopes = np.diff(levels)
    ripple = _RIPPLE * levels[1:] + _NOISE * levels.max()
    return np.flatnonzero(slopes > ripple), np.flatnonzero(slopes < -ripple)


def _main_lobe(
    angles: Floats, levels: Floats, look_angle: float, at: Callable[[Floats], Floats], step: float
) -> tuple[int, int, int]:
    """The indices of the main lobe's first sample, of its top and of its last sample."""
    end = len(levels) - 1
    rises, falls = _rises_and_falls(levels)

    # Go uphill from the look direction, which lies between the sample `below` and the next.
    below = min(max(int(angles.searchsorted(look_angle)) - 1, 0), end - 1)
    left_top = int(rises[rises < below].max(initial=-1)) + 1
    right_top = int(falls[falls > below].min(initial=end))
    top = right_top if levels[below + 1] > levels[below] else left_top
    if levels[below : below + 2].min() < 0.5 * levels[top]:
        # A null may lie between the samples, so only the pattern knows which way is up.
        left, right = at(look_angle + 1e-4 * step * np.array([-1.0, 1.0]))
        top = right_top if right > left else left_top

    # Go downhill to the first minimum on each side.
    first = int(falls[falls < top].max(initial=-1)) + 1
    last = int(rises[rises >= top].min(initial=end))
    deep = SHALLOW_MINIMUM * levels[top]
    if max(levels[first], levels[last]) < deep:
        return first, top, last

    # Go on past shallow minima, unless they part the beam from a lobe that is clearly higher.
    start = int(falls[(falls < top) & (levels[falls + 1] < deep)].max(initial=-1)) + 1
    stop = int(rises[(rises >= top) & (levels[rises] < deep)].min(initial=end))
    if SHALLOW_MINIMUM * levels[start : top + 1].max() <= levels[top]:
        first = start
    if SHALLOW_MINIMUM * levels[top : stop + 1].max() <= levels[top]:
        last = stop
    if levels[first : last + 1].max() > levels[top] * (1 + _RIPPLE * end):
        top = first + int(levels[first : last + 1].argmax())
    return first, top, last


@dataclass(frozen=True)
class Beamwidth:
    """The width between the half-power points, along the cut and as an angle."""

    cosines: float | None = None
    degrees: float | None = None
    warnings: tuple[str, ...] = ()


def is_measured_round_the_horizon(design: Design) -> bool:
    """Whether the array is a level ring, with its beam 45° or less above the horizon."""
    return design.look.u**2 + design.look.v**2 > 0.5 - 1e-9 and is_level_ring(design.layout)


def beamwidth(pattern: Pattern, cut: Cut, lobes: Lobes) -> Beamwidth:
    along = _width_along(pattern, cut, lobes)
    if not is_measured_round_the_horizon(pattern.design):
        return along
    u, v, w = pattern.design.look.vector

    def at(angles: Floats) -> Floats:
        turned = (u + 1j * v) * np.exp(1j * angles)
        return pattern.at(np.stack([turned.real, turned.imag, np.full(angles.shape, w)], axis=-1))

    ends = _half_power_angles(pattern.design, at, 0.0)
    return Beamwidth(along.cosines, None if ends is None else math.degrees(ends[1] - ends[0]))


def _width_along(pattern: Pattern, cut: Cut, lobes: Lobes) -> Beamwidth:
    design = pattern.design
    left, right = lobes.half_power
    if left is not None and right is not None:
        filled = left < lobes.ends[0] or right > lobes.ends[1]
        note = (
            "The first minimum beside the beam is less than 3 dB down, so the beamwidth spans "
            "more than the main lobe."
        )
        return Beamwidth(right - left, _angle(cut, left, right), (note,) if filled else ())
    if design.covers_sphere:
        return _width_past_the_horizon(pattern, cut, lobes)
    if right is not None and lobes.ends[0] == cut.start:
        inner = right
        horizon = cut.start
    elif left is not None and lobes.ends[1] == cut.stop:
        inner = left
        horizon = cut.stop
    else:
        return Beamwidth()
    angle = _angle(cut, inner, horizon)
    note = "The beam reaches the horizon before it falls 3 dB, so its width is taken to there."
    if design.radiator is None and not height_range(design.layout):
        angle *= 2
        note = (
            "The beam reaches endfire before it falls 3 dB. Its width in u is taken to the "
            "horizon, and its width in degrees includes its mirror image behind the array."
        )
    return Beamwidth(abs(horizon - inner), angle, (note,))


def _width_past_the_horizon(pattern: Pattern, cut: Cut, lobes: Lobes) -> Beamwidth:
    """The cut is half of a circle on the sphere. This follows the beam round the other half."""
    reach = math.sqrt(1 - cut.offset**2)
    foot = np.append(cut.foot, 0.0)
    axes = np.array([[*cut.heading, 0.0], [0.0, 0.0, -1.0 if cut.behind else 1.0]])

    def at(angles: Floats) -> Floats:
        return pattern.at(foot + reach * np.stack([np.sin(angles), np.cos(angles)], axis=-1) @ axes)

    ends = _half_power_angles(pattern.design, at, theta_of(lobes.peak / reach))
    if ends is None:
        return Beamwidth()
    low, high = ends
    cosines = reach * float(np.ptp(np.sin(np.linspace(low, high, 1001))))
    across = 2 * math.asin(reach * math.sin((high - low) / 2))
    return Beamwidth(cosines, math.degrees(across if high - low <= math.pi else high - low))


def _half_power_angles(
    design: Design, at: Callable[[Floats], Floats], start: float
) -> tuple[float, float] | None:
    """Where the power `at` angles round a circle falls to half of its top near `start`."""
    count = math.ceil(16 * (design.span + design.detail)) + 90
    step = math.pi / count
    # A near null can pull the top several steps away, so the climb starts from the nearest top.
    levels = at(start + step * np.arange(2 * count))
    way = 1 if levels[1] > levels[-1] else -1
    ahead = levels[way * np.arange(count + 1)]
    start += way * step * int((np.diff(ahead) <= 0).argmax())
    moves, top = climb(lambda _, moves: at(start + step * moves[..., 0]), np.zeros((1, 1)), FINE)
    sides = start + step * (moves[0, 0] + np.outer([-1, 1], np.arange(count + 1)))
    is_under = at(sides) < top[0] / 2
    if not is_under.any(axis=1).all():
        return None
    first = is_under.argmax(axis=1)
    low, high = crossings(at, sides[(0, 1), first - 1], sides[(0, 1), first], top[0] / 2)
    return float(low), float(high)


def _angle(cut: Cut, first: float, second: float) -> float:
    """The angle in degrees between two directions on a cut."""
    reach = math.sqrt(1 - cut.offset**2)
    turn = abs(theta_of(first / reach) - theta_of(second / reach))
    return math.degrees(2 * math.asin(reach * math.sin(turn / 2)))
