"""Where elements may move: a line, a disc or a rectangle, with the rules of a `Freedom`.

Points are (N, 1) on a line and (N, 2) on a plane, measured from the centre of the aperture.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.pattern.search.specification import line_azimuth_deg
from nullsector.studies.placement.freedom import Freedom

SLACK = 1e-9
"""A rule that is missed by this many wavelengths is kept, but for rounding."""
# Elements whose heights differ by less than this, in wavelengths, lie in one plane.
_LEVEL = 1e-6
# A repair on a plane aims this share past each rule, so that it ends on the right side of it.
_OVERSHOOT = 2e-4


def axes_of(design: Design) -> Floats:
    """The unit vectors (1 or 2, 3) along the design's line, or along x and y."""
    azimuth_deg = line_azimuth_deg(design)
    if azimuth_deg is None:
        return np.eye(3)[:2]
    azimuth = math.radians(azimuth_deg)
    return np.array([[math.cos(azimuth), math.sin(azimuth), 0.0]])


def is_level(design: Design) -> bool:
    return bool(np.ptp(design.layout.positions[:, 2]) <= _LEVEL)


def close_pairs(points: Floats, distance: float) -> Indices:
    """The pairs (P, 2) of points that are nearer than `distance`."""
    if distance <= 0:
        return np.empty((0, 2), dtype=np.intp)
    return np.asarray(scipy.spatial.KDTree(points).query_pairs(distance, output_type="ndarray"))


def feasible_set(design: Design, freedom: Freedom) -> "FeasibleSet":
    if not is_level(design):
        raise InputError(
            "The elements stand at different heights, and the surface between them is unknown: "
            "choose among their sites with a number to keep, or use a flat layout.",
            arguments=["keep"],
        )
    return Line(design, freedom) if len(axes_of(design)) == 1 else Plane(design, freedom)


class FeasibleSet(ABC):
    """`home` is where the elements are now. The `anchors` of those that are `pinned` stay."""

    half_sides: Floats

    def __init__(self, design: Design, freedom: Freedom) -> None:
        self.axes = axes_of(design)
        self.spacing = float(freedom.min_spacing)
        self.max_move = freedom.max_move
        self._positions = design.layout.positions
        places = self._positions @ self.axes.T
        self.home = places - self._measure(places, design, freedom)
        self.anchors = self.home.copy()
        self.pinned = np.zeros(len(places), dtype=np.bool_)
        self.pinned[[*freedom.fixed, *design.dead]] = True
        self._fixed = self.pinned.copy()
        self._pin_ends()
        self._check_capacity()
        self.partners = self._pair() if freedom.symmetric else None
        if self.pinned.all():
            raise InputError(
                "No element is free to move: fix fewer of them, or use more. A line's ends stay.",
                arguments=["fixed"],
            )

    @property
    def size(self) -> float:
        return 2 * float(self.half_sides.max())

    def positions(self, points: Floats) -> Floats:
        """The points as positions (N, 3) in the layout's frame."""
        return self._positions + (points - self.home) @ self.axes

    def tied(self, points: Floats) -> Floats:
        """The nearest points with the pinned elements in place, and partners opposite."""
        return np.where(self.pinned[:, None], self.anchors, self._mirrored(points))

    def free_part(self, slopes: Floats) -> Floats:
        """The part of a gradient along which `tied` points can move."""
        return np.where(self.pinned[:, None], 0.0, self._mirrored(slopes))

    def penalty(self, points: Floats, overshoot: float = 0.0) -> tuple[float, Floats]:
        """The sum of the squared distances by which rules are broken, and its gradient."""
        excess = points - self.inside(points, 1 - overshoot)
        total = float(np.vdot(excess, excess))
        slopes = 2 * excess
        if self.max_move is not None:
            excess = _beyond(points - self.home, self.max_move * (1 - overshoot))
            total += float(np.vdot(excess, excess))
            slopes += 2 * excess
        if self.spacing:
            total += self._add_crowding(points, self.spacing * (1 + overshoot), slopes)
        return total, slopes

    def allows(self, points: Floats) -> bool:
        """Whether the points keep every rule. A line's ends need not be taken."""
        misses = [points - self.inside(points), (points - self.home)[self._fixed]]
        if self.partners is not None:
            misses.append(points + points[self.partners])
        if self.max_move is not None:
            misses.append(_beyond(points - self.home, self.max_move))
        is_near = all(np.abs(miss).max(initial=0) <= SLACK for miss in misses)
        return is_near and not len(close_pairs(points, self.spacing - SLACK))

    def inside(self, points: Floats, scale: float = 1.0) -> Floats:
        """The nearest points within the aperture, shrunk by `scale`."""
        return np.minimum(np.maximum(points, -scale * self.half_sides), scale * self.half_sides)

    def repaired(self, points: Floats) -> Floats | None:
        """Points near these that keep every rule, if any are found."""
        points = self._repair(self.tied(points))
        return points if self.allows(points) else None

    def spread(self, draws: Floats) -> Floats:
        """Points all over the aperture, from uniform numbers (N, 2) between 0 and 1."""
        return np.asarray((2 * draws[:, : len(self.axes)] - 1) * self.half_sides)

    def in_order(self, points: Floats) -> Floats:
        """The same points, handed to the elements in the way that is easiest to read."""
        return points

    def short_ends(self) -> list[int]:
        """A line's outermost elements that are held short of the aperture's ends."""
        return []

    @abstractmethod
    def _measure(self, places: Floats, design: Design, freedom: Freedom) -> Floats:
        """Sets the aperture's size, and gives its centre."""

    @abstractmethod
    def _add_crowding(self, points: Floats, spacing: float, slopes: Floats) -> float:
        """The penalty for elements that are too close. Its gradient is added to `slopes`."""

    @abstractmethod
    def _repair(self, points: Floats) -> Floats: ...

    @abstractmethod
    def _capacity(self) -> int:
        """The most elements that can fit at the spacing."""

    def _pin_ends(self) -> None:
        return

    def _mirrored(self, values: Floats) -> Floats:
        return values if self.partners is None else (values - values[self.partners]) / 2

    def _check_capacity(self) -> None:
        if self.spacing > SLACK and len(self.home) > (most := self._capacity()):
            raise InfeasibleError(
                f"{len(self.home):,} elements with a minimum spacing of {self.spacing:g} do not "
                f"fit in this aperture, where at most {most:,} would: use fewer, a smaller "
                "spacing or a larger aperture.",
                arguments=["min_spacing"],
            )

    def _pair(self) -> Indices:
        """Gives each element a partner, and pins the partners of those that are pinned."""
        partners = np.full(len(self.home), -1)
        lengths = np.linalg.norm(self.anchors, axis=1)
        if len(partners) % 2:
            can_centre = ~self.pinned | (lengths <= SLACK)
            middle = int(np.where(can_centre, lengths, np.inf).argmin())
            if not self.pinned[middle]:
                self.anchors[middle] = 0
                self.pinned[middle] = True
            partners[middle] = middle
        for index in np.lexsort((-lengths, ~self.pinned)):
            if partners[index] >= 0:
                continue
            misses = np.linalg.norm(self.anchors + self.anchors[index], axis=1)
            misses[(partners >= 0) | (self.pinned & (misses > SLACK))] = np.inf
            misses[index] = np.inf
            other = int(misses.argmin())
            if np.isinf(misses[other]):
                raise InfeasibleError(
                    f"No element is free to stand opposite element {index + 1}: fix fewer, or "
                    "leave out the symmetry.",
                    arguments=["fixed", "symmetric"],
                )
            partners[[index, other]] = (other, index)
            if self.pinned[index] and not self.pinned[other]:
                self.anchors[other] = -self.anchors[index]
                self.pinned[other] = True
        return partners


class Line(FeasibleSet):
    def short_ends(self) -> list[int]:
        ends = (int(self.home.argmin()), int(self.home.argmax()))
        return [end for end in ends if abs(self.anchors[end, 0]) < self.half_sides[0] - SLACK]

    def in_order(self, points: Floats) -> Floats:
        """The free elements keep their order along the line, which shortens the longest move."""
        free = np.flatnonzero(~self.pinned)
        ordered = points.copy()
        ordered[free[np.argsort(self.home[free, 0], kind="stable")]] = np.sort(points[free], axis=0)
        return ordered

    def _measure(self, places: Floats, design: Design, freedom: Freedom) -> Floats:
        if isinstance(freedom.aperture, tuple | list):
            raise InputError("A line's aperture is one length.", arguments=["aperture"])
        length = freedom.aperture or max(design.layout.aperture, float(np.ptp(places)))
        is_centred = np.abs(places).max() <= length / 2 + SLACK
        if freedom.max_move is not None:
            length = min(length, float(np.ptp(places)))
            is_centred = False
        self.half_sides = np.array([length / 2])
        return np.zeros(1) if is_centred else _middle(places)

    def _pin_ends(self) -> None:
        for end, side in ((self.home.argmin(), -1), (self.home.argmax(), 1)):
            if not self.pinned[end]:
                self.anchors[end] = side * self.half_sides
                self.pinned[end] = True

    def _capacity(self) -> int:
        return math.floor(self.size / self.spacing + SLACK) + 1

    def _add_crowding(self, points: Floats, spacing: float, slopes: Floats) -> float:
        order = points[:, 0].argsort()
        x = points[order, 0]
        overlaps = np.maximum(spacing - (x[1:] - x[:-1]), 0.0)
        slopes[order[:-1], 0] += 2 * overlaps
        slopes[order[1:], 0] -= 2 * overlaps
        return float(overlaps @ overlaps)

    def _repair(self, points: Floats) -> Floats:
        # With the least gaps taken out, the spacing is kept by any sequence that never falls.
        half = self.half_sides[0]
        x = np.where(self.pinned, points[:, 0], points[:, 0].clip(SLACK - half, half - SLACK))
        order = x.argsort(kind="stable")
        gaps = self.spacing * np.arange(len(x))
        reach = np.inf if self.max_move is None else self.max_move
        lows = np.where(self.pinned, x, np.maximum(self.home[:, 0] - reach, -half))[order] - gaps
        highs = np.where(self.pinned, x, np.minimum(self.home[:, 0] + reach, half))[order] - gaps
        packed = x[order] - gaps
        rising = (np.maximum.accumulate(packed) + _least_from_here_on(packed)) / 2
        x[order] = rising.clip(np.maximum.accumulate(lows), _least_from_here_on(highs)) + gaps
        return self.tied(x[:, None])


class Plane(FeasibleSet):
    def inside(self, points: Floats, scale: float = 1.0) -> Floats:
        if self._is_disc:
            return points - _beyond(points, scale * self.half_sides[0])
        return super().inside(points, scale)

    def spread(self, draws: Floats) -> Floats:
        if not self._is_disc:
            return super().spread(draws)
        turns = 2 * np.pi * draws[:, 1]
        radii = self.half_sides[0] * np.sqrt(draws[:, :1])
        return np.asarray(radii * np.column_stack([np.cos(turns), np.sin(turns)]))

    def in_order(self, points: Floats) -> Floats:
        """Each free element takes the place that makes the squared moves least in all."""
        if self.max_move is not None:
            return points
        free = ~self.pinned
        moves = scipy.spatial.distance.cdist(self.home[free], points[free], "sqeuclidean")
        ordered = points.copy()
        ordered[free] = points[free][scipy.optimize.linear_sum_assignment(moves)[1]]
        return ordered

    def _measure(self, places: Floats, design: Design, freedom: Freedom) -> Floats:
        given = freedom.aperture
        if given is not None:
            self._is_disc = not isinstance(given, tuple | list)
            self.half_sides = np.ones(2) * given / 2
            is_centred = np.abs(places - self.inside(places)).max() <= SLACK
            return np.zeros(2) if is_centred else _middle(places)
        sides = np.ptp(places, axis=0)
        centres = (np.zeros(2), _middle(places), places.mean(axis=0))
        radii = [float(np.linalg.norm(places - centre, axis=1).max()) for centre in centres]
        self._is_disc = math.pi * min(radii) ** 2 < sides.prod()
        self.half_sides = np.full(2, min(radii)) if self._is_disc else sides / 2
        return centres[int(np.argmin(radii))] if self._is_disc else _middle(places)

    def _capacity(self) -> int:
        """Oler's bound on points that are a unit apart in a convex figure."""
        width, height = 2 * self.half_sides / self.spacing
        area = width * height * (math.pi / 4 if self._is_disc else 1)
        perimeter = math.pi * width if self._is_disc else 2 * (width + height)
        return int(2 * area / math.sqrt(3) + perimeter / 2 + 1 + SLACK)

    def _add_crowding(self, points: Floats, spacing: float, slopes: Floats) -> float:
        first, second = close_pairs(points, spacing).T
        rays = points[first] - points[second]
        # Elements at one place are pushed apart along x.
        rays[~rays.any(axis=1), 0] = SLACK
        lengths = np.hypot(rays[:, 0], rays[:, 1])
        overlaps = spacing - lengths
        pushes = rays * (2 * overlaps / lengths)[:, None]
        np.subtract.at(slopes, first, pushes)
        np.add.at(slopes, second, pushes)
        return float(overlaps @ overlaps)

    def _repair(self, points: Floats) -> Floats:
        # The first step of L-BFGS has length 1, so moves are measured in the size of the fault.
        unit = math.sqrt(self.penalty(points, _OVERSHOOT)[0])
        if self.allows(points) or not unit:
            return points

        def broken(moves: Floats) -> tuple[float, Floats]:
            total, slopes = self.penalty(points + unit * moves.reshape(points.shape), _OVERSHOOT)
            return total / unit**2, self.free_part(slopes).ravel() / unit

        options: Any = {"maxiter": 400, "ftol": 0, "gtol": 1e-6}
        found = scipy.optimize.minimize(
            broken, np.zeros(points.size), jac=True, method="L-BFGS-B", options=options
        )
        return self.tied(points + unit * found.x.reshape(points.shape))


def _middle(places: Floats) -> Floats:
    return np.asarray((places.min(axis=0) + places.max(axis=0)) / 2)


def _least_from_here_on(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]


def _beyond(rays: Floats, radius: float) -> Floats:
    """The part of each ray (N, D) that reaches past `radius`."""
    lengths: NDArray[np.float64] = np.sqrt((rays * rays).sum(axis=1, keepdims=True))
    return rays * (1 - radius / np.maximum(lengths, radius))
