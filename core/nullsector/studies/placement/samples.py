"""The directions in which the surrogate samples a beam, and what each of them counts for.

A direction is held as its wave vector less the beam's. The array factor of a flat array depends on
nothing else, so beams that share their weights share one lattice of samples.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, abs2
from nullsector.engine.response import Response
from nullsector.exceptions import LimitError
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Null, wave_vectors
from nullsector.model.layout import selected
from nullsector.pattern.search.specification import placed_mask
from nullsector.studies.placement.feasible_set import axes_of, is_level
from nullsector.studies.placement.goal import Goal, Kind
from nullsector.synthesis.placement import Target, place

MAX_DIRECTIONS = 1_500_000
"""The most directions in a lattice."""
# Where the sum does not factor, each direction and element takes an entry of a matrix.
_MAX_ENTRIES = 30_000_000
_RING = 48
_MOST_TARGET_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False)
class Part:
    """Samples `where` that stand for one limit. If it `is_held`, its level must not rise."""

    where: slice
    kind: Kind
    is_held: bool


@dataclass(frozen=True, eq=False)
class Samples:
    """Every sum of one of `rows` (R, 3) and one of `columns` (C, 3), and then the `points` (S, 3).

    A sample's level, over its limit, is (gain·|Σ w a|² + floor·Σ|w|²) / |Σ w|². The weights null
    `look`'s targets, unless that is None.
    """

    rows: Floats
    columns: Floats
    points: Floats
    gain: NDArray[np.float32]
    floor: NDArray[np.float32]
    parts: tuple[Part, ...]
    look: Direction | None


class Sampler:
    """Lays `per_lobe` samples to each lobe of an aperture with these `sides` (1 or 2,)."""

    def __init__(self, goal: Goal, sides: Floats, per_lobe: float) -> None:
        design = goal.design
        self._goal = goal
        self._axes = axes_of(design)
        self._steps = 1 / (per_lobe * np.maximum(sides, 1.0))
        self._is_level = is_level(design)
        half_band = design.bandwidth / 2
        self._ratios = [1 - half_band, 1.0, 1 + half_band] if half_band else [1.0]
        independent = replace(design.tolerance, shared=None, probe=None, survey=None, adaptive=None)
        self._lone = Design(
            selected(design.layout, slice(1), 1.0),
            tolerance=independent,
            element=design.radiator,
            polarisation=design.polarisation,
            bandwidth=design.bandwidth,
        )

    def shared(self, looks: Sequence[Direction]) -> Samples:
        """The sidelobes of beams with no nulls, whose pattern is the same on opposite sides."""
        return self._samples(looks, None)

    def own(self, look: Direction) -> Samples:
        """The sidelobes, sectors and nulls of one beam."""
        return self._samples([look], look)

    def factors(self, look: Direction, waves: Floats) -> Floats:
        """One element's mean power and variance (2, M) toward waves, over its mean beam."""
        response = Response(replace(self._lone, look=look))
        one = np.ones(1, dtype=np.complex128)
        mean, variance = response.moments(one, waves)
        both = np.stack([abs2(mean).sum(axis=0), variance.sum(axis=0)])
        return np.asarray(both / response.beam_power(one))

    def _samples(self, looks: Sequence[Direction], own: Direction | None) -> Samples:
        goal = self._goal
        designs = [replace(goal.design, look=look, mask=goal.mask) for look in looks]
        rows, columns = self._lattice(designs, is_halved=own is None)
        lattice = (rows[:, None] + columns).reshape(-1, 3)
        edge = np.concatenate([self._edges(design) for design in designs[:: 1 + len(looks) // 4]])
        points = edge
        offsets = np.concatenate([lattice, edge])
        factors = np.zeros((2, len(offsets)))
        for design in designs:
            for ratio in self._ratios:
                for side in (1, -1) if own is None else (1,):
                    np.maximum(factors, self._on_sky(design, side * offsets, ratio), out=factors)
        if not self._is_level:
            counts = factors.any(axis=0)
            points = _with_heights(offsets[counts], designs[0].look_wave)
            factors = factors[:, counts]
            rows = columns = np.empty((0, 3))
        is_held = goal.has_levels and goal.design.mask is None
        parts = [Part(slice(0, factors.shape[1]), "sidelobes", is_held)]
        for waves, level_db, kind in self._limits(designs[0], with_targets=own is not None):
            where = slice(factors.shape[1], factors.shape[1] + len(waves))
            parts.append(Part(where, kind, level_db is None))
            found = self.factors(looks[0], waves) / 10 ** ((level_db or 0) / 10)
            factors = np.concatenate([factors, found], axis=1)
            points = np.concatenate([points, _offsets(designs[0], waves)])
        _check_size(len(points) * len(goal.design.layout), _MAX_ENTRIES)
        gain, floor = factors.astype(np.float32)
        return Samples(rows, columns, points, gain, floor, tuple(parts), own)

    def _limits(
        self, design: Design, *, with_targets: bool
    ) -> Iterator[tuple[Floats, float | None, Kind]]:
        """The waves, the level and the kind of each limit but the sidelobes."""
        for waves in self._goal.half_power_waves(design.look):
            yield waves, None, "beam"
        targets: list[Target] = [*design.sectors, *design.nulls] if with_targets else []
        step = float(self._steps.min()) * len(self._axes)
        for placed in place(design, targets, step, _MOST_TARGET_SAMPLES):
            yield placed.waves, self._goal.level_db(placed.target), "nulls"

    def _lattice(self, designs: Sequence[Design], *, is_halved: bool) -> tuple[Floats, Floats]:
        """Offsets that reach the horizon from every beam.

        On a line they are coarse steps and fine ones, so that the sum factors as on a plane.
        """
        looks = np.concatenate([design.look_wave for design in designs]) @ self._axes.T
        lows = self._ratios[-1] * (-1 - looks.max(axis=0))
        highs = self._ratios[-1] * (1 - looks.min(axis=0)) + designs[0].bandwidth
        lows -= designs[0].bandwidth
        if is_halved:
            highs = np.maximum(highs, -lows)
            lows = -highs
            lows[-1] = 0
        counts = np.ceil((highs - lows) / self._steps).astype(int) + 1
        _check_size(math.prod(counts.tolist()), MAX_DIRECTIONS)
        if len(counts) == 1:
            width = math.isqrt(counts[0]) + 1
            across = lows[0] + self._steps[0] * width * np.arange(-(-counts[0] // width))
            up = self._steps[0] * np.arange(width)
        else:
            across = lows[0] + self._steps[0] * np.arange(counts[0])
            up = lows[1] + self._steps[1] * np.arange(counts[1])
        return np.outer(across, self._axes[0]), np.outer(up, self._axes[-1])

    def _edges(self, design: Design) -> Floats:
        """Offsets on the rim of the main lobe and at a line's horizon, where a peak may be cut."""
        mask = placed_mask(design)
        start = mask.start * (1 + 1e-9)
        if len(self._axes) == 1:
            along = np.append(mask.distance.on_line(np.array([-start, start])), [-1, 1])
            places = np.outer(along.clip(-1, 1), self._axes[0])
        else:
            turns = np.linspace(0, 2 * np.pi, _RING, endpoint=False)
            places = np.column_stack([*mask.distance.around(start, turns), 0 * turns])
        offsets = np.concatenate([r * places - _steering(design, r) for r in self._ratios])
        return np.asarray(offsets @ self._axes.T @ self._axes)

    def _on_sky(self, design: Design, offsets: Floats, ratio: float) -> Floats:
        """The gain and floor (2, M) of offsets from one beam. They are 0 off the mask."""
        mask = placed_mask(design)
        beam = _steering(design, ratio) @ self._axes.T @ self._axes
        places = (offsets + beam)[:, :2] / ratio
        radii = np.hypot(places[:, 0], places[:, 1])
        places /= np.maximum(radii, 1)[:, None]
        is_outside = mask.distance.to(places[:, 0], places[:, 1]) >= mask.start
        if (ellipse := self._goal.ellipse) is not None:
            is_outside |= (((places - design.look_wave[:, :2]) / ellipse) ** 2).sum(axis=1) >= 1
        # On a plane, samples just past the horizon stand for those on it.
        beyond = (len(self._axes) - 1) * self._steps.min() / 2
        counts = is_outside & (radii <= 1 + beyond + 1e-9)
        found = np.zeros((2, len(offsets)))
        if counts.any():
            waves = ratio * wave_vectors(*places[counts].T)
            found[:, counts] = self.factors(design.look, waves) / mask.slope(waves)
        return found / 10 ** (_beam_level_db(self._goal) / 10)


def null_offsets(design: Design) -> Floats:
    """The point nulls (Q, 3) less the beam. Nulls close together stand for a flat one."""
    waves = []
    axes = axes_of(design)
    for placed in place(design, [*design.nulls, *design.sectors], design.spacing):
        waves.append(placed.waves)
        if isinstance(placed.target, Null):
            for order in range(1, placed.order + 1):
                waves += [placed.waves + 0.02 * order * axis / design.span for axis in axes]
    return _offsets(design, np.concatenate(waves))


def _steering(design: Design, ratio: float | Floats) -> Floats:
    """The wave that the steering cancels at a frequency. A time delay keeps it on the beam."""
    return design.look_wave * (1.0 if design.delay is None else ratio)


def _offsets(design: Design, waves: Floats) -> Floats:
    return waves - _steering(design, np.linalg.norm(waves, axis=1, keepdims=True))


def _beam_level_db(goal: Goal) -> float:
    """The mask's first level, relative to the beam. A gain in dBi is taken to be N."""
    mask = goal.mask
    return mask.level_db - (10 * math.log10(len(goal.design.layout)) if mask.dbi else 0)


def _with_heights(offsets: Floats, beam: Floats) -> Floats:
    places = (offsets + beam)[:, :2]
    heights = np.sqrt(np.maximum(1 - (places**2).sum(axis=1), 0))
    return np.column_stack([places, heights]) - beam


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise LimitError(
            f"The sky holds {size / most:.2g} times as many lobes as the search for a layout can "
            "follow: use a smaller aperture.",
            arguments=["aperture"],
        )
