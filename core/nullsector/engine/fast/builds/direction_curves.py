"""Curves of directions, along which a few Chebyshev nodes hold a displacement's factor."""

import itertools
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._kernel import chebyshev
from nullsector.engine.fast.builds.displacements import displacement_changes
from nullsector.engine.plain.stages.path import Path, path_cycles
from nullsector.model.design import Design

_OFF_CURVE = 4e-15
# With the focus nearer to an element than this many displacements, no case is surely the worst.
_CLEARANCE = 4
_TRIAL_NODES = (33, 129)
_RATE_PLACES = 9


@dataclass(frozen=True, eq=False)
class Curve:
    """The waves `origin` + t·`heading`, or with a `radius` the arc of the sky over that line.

    On an arc t is the angle from its top if `by_angle`. `places` (M,) holds t for the waves that
    the curve was laid through. It follows them along every axis that has errors.
    """

    origin: Floats
    heading: Floats
    places: Floats
    radius: float | None = None
    by_angle: bool = False

    def waves(self, places: Floats) -> Floats:
        if self.radius is None:
            return self.origin + places[:, None] * self.heading
        along = self.radius * np.sin(places) if self.by_angle else places
        waves = self.origin + along[:, None] * self.heading
        if self.by_angle:
            waves[:, 2] = self.radius * np.cos(places)
        else:
            waves[:, 2] = np.sqrt(np.maximum(self.radius**2 - places**2, 0))
        return waves


def curve_through(design: Design, waves: Floats, reach: Floats) -> Curve | None:
    """A curve through waves (M, 3), if there is one, for displacements up to `reach` (3,)."""
    moving = reach > 0
    if design.focus is None and (line := _line_through(waves * moving)):
        return Curve(*line)
    if not (line := _line_through(waves * (1, 1, 0))):
        return None
    origin, heading, along = line
    radius = max(1 - float(origin @ origin), 0.0) ** 0.5
    if np.abs(np.hypot(along, waves[:, 2]) - radius).max() > _OFF_CURVE:
        return None
    # cos θ is not smooth in u at the horizon. Where it plays no part, u needs fewer nodes.
    by_angle = bool(moving[2] or design.surveyed.positions[:, 2].any())
    places = np.arctan2(along, waves[:, 2]) if by_angle else along
    return Curve(origin, heading, places, radius, by_angle)


def _line_through(points: Floats) -> tuple[Floats, Floats, Floats] | None:
    """The foot, heading and coordinates of points (M, 3) that lie on one line."""
    columns = np.ascontiguousarray(points.T)
    widest = columns[np.ptp(columns, axis=1).argmax()]
    first = points[widest.argmin()]
    chord = points[widest.argmax()] - first
    heading = chord / np.linalg.norm(chord) if chord @ chord else np.array([1.0, 0.0, 0.0])
    foot = first - (first @ heading) * heading
    along = heading @ columns
    missed = columns - foot[:, None] - heading[:, None] * along
    return (foot, heading, along) if np.abs(missed).max() <= _OFF_CURVE else None


def error_nodes(
    design: Design, curve: Curve, low: float, high: float, reach: Floats, *, power: int = 1
) -> int | None:
    """How many nodes from `low` to `high` hold products of `power` elements' errors.

    It is measured on the worst cases: the largest displacements, of the elements nearest the
    focus. None means that the factor is not smooth enough to be worth interpolating.
    """
    positions = design.surveyed.positions
    corners = np.array(list(itertools.product(*({-r, r} for r in reach.tolist()))))
    for count in _TRIAL_NODES:
        waves = curve.waves(chebyshev.nodes(low, high, count))
        worst = positions[:1]
        if (focus := design.focus) is not None:
            squares = focus**2 + (positions**2).sum(axis=1) - 2 * focus * waves @ positions.T
            if squares.min() < _CLEARANCE**2 * (reach @ reach):
                return None
            worst = positions[np.unique(squares.argmin(axis=1))]
        moves = np.broadcast_to(corners[:, None], (len(corners), len(worst), 3))
        changes = displacement_changes(design, worst, moves, waves)
        if needed := chebyshev.nodes_needed(changes**power):
            return needed
    return None


def path_nodes(path: Path, curve: Curve, low: float, high: float, most: int) -> int | None:
    """How many nodes from `low` to `high` hold every element's path. None if `most` are too few.

    It is measured on the worst cases: the elements whose phases turn fastest, and those that lie
    furthest toward the source.
    """
    positions = path.design.surveyed.positions
    waves = curve.waves(np.linspace(low, high, _RATE_PLACES))
    cycles = path_cycles(positions, waves, path.design.focus)
    fastest = np.abs(np.diff(cycles, axis=0)).argmax(axis=1)
    worst = positions[np.union1d(fastest, cycles.argmax(axis=1))]
    factors = path.factor_at(worst, curve.waves(chebyshev.nodes(low, high, most)))
    return chebyshev.nodes_needed(factors)
