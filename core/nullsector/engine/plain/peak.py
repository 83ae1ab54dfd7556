"""The third operation: the highest power over a part of the sky, for one pattern or for many.

It samples a grid, and then climbs each lobe that may be the highest, on the pattern itself, until
Newton's method converges. Where a high lobe is too narrow for the grid, it halves the step.

It knows nothing of arrays. Given a limit that varies with direction, a `Slope`, it finds the
highest power divided by that limit. Each kink of the limit must be the edge of a grid.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices, blocks
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.climbing import FINE, climb
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.lobes import Tops, grid_tops, tightened

# A sample with less than this share of the highest power is not on the highest lobe.
_RIVAL_SHARE = 0.3
# Of the other lobes, this many are climbed for each pattern, and more on a grid of several axes.
_MOST_RIVALS = 8
# A lobe three samples wide has a second difference of |f| about equal to its height.
_SHARPEST = 1.1
_MOST_HALVINGS = 4
_ROUNDING = 1e-14
_SAMPLES_AT_ONCE = 5 << 18

Slope = Callable[[Floats], Floats]
"""A function from wave vectors (..., 3) to the power (...) that a limit allows there."""


class Patterns(Protocol):
    """Power patterns, each relative to about its beam. `owners` says which ones are meant."""

    def on_grid(self, owners: Indices, grid: Grid) -> Floats:
        """The power (K, *shape) to within 2% at a peak, and 0 where the grid does not hold."""

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        """The exact power (K, J) of each owner toward its own wave vectors (K, J, 3)."""


class _OverSlope:
    """Patterns, each divided by a limit."""

    def __init__(self, patterns: Patterns, slope: Slope) -> None:
        self._patterns = patterns
        self._slope = slope

    def on_grid(self, owners: Indices, grid: Grid) -> Floats:
        power = self._patterns.on_grid(owners, grid)
        return np.divide(power, self._slope(grid.waves(grid.indices)), dtype=power.dtype)

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        return self._patterns.toward(owners, waves) / self._slope(waves)


def highest(
    patterns: Patterns,
    count: int,
    grids: Sequence[Grid],
    stride: float = FINE,
    progress: Progress | None = None,
    slope: Slope | None = None,
    floors: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The highest power (S,) of each of `count` patterns over `grids`, and its wave (S, 3).

    A lobe that is surely under its pattern's `floors` (S,) is not climbed. So a result under its
    floor is only an upper bound, and has no true wave.
    """
    if slope is not None:
        patterns = _OverSlope(patterns, slope)
        # A wider stencil would reach across the kinks.
        stride = FINE
    search = _Search(patterns, np.zeros(count) if floors is None else floors, stride)
    # A large grid most often holds the peak, and then the others have few lobes worth climbing.
    largest_first = sorted(grids, key=lambda grid: -grid.size)
    pieces = [piece for grid in largest_first for piece in grid.pieces()]
    for done, piece in enumerate(pieces, start=1):
        search.cover(piece, np.arange(count))
        report(progress, done / len(pieces))
    return search.levels, search.waves


def highest_of(
    power: Callable[[Floats], Floats], grids: Sequence[Grid], slope: Slope | None = None
) -> tuple[float, Floats]:
    """`highest` for one pattern, given as a function from wave vectors (M, 3) to power (M,)."""

    class One:
        def on_grid(self, owners: Indices, grid: Grid) -> Floats:
            held, waves = grid.held_waves()
            values = np.zeros(grid.shape)
            if len(waves):
                values[held] = power(waves)
            return values[None]

        def toward(self, owners: Indices, waves: Floats) -> Floats:
            return power(waves.reshape(-1, 3)).reshape(waves.shape[:-1])

    levels, waves = highest(One(), 1, grids, slope=slope)
    return float(levels[0]), waves[0]


def climb_grid(
    patterns: Patterns, grid: Grid, owners: Indices, starts: Floats, stride: float = FINE
) -> tuple[Floats, Floats, Floats]:
    """The tops (K, 3) above indices (K, D), their power, and their bends as `Tops` has them.

    A top that lies outside the grid has no power.
    """

    def heights(rows: Indices, places: Floats) -> Floats:
        return patterns.toward(owners[rows], grid.waves(list(places.transpose(2, 0, 1))))

    holds = None if grid.inside is None else lambda places: grid.holds(list(places.T))
    bends = np.zeros(starts.shape)
    places, power = climb(heights, starts, stride, holds, bends)
    if holds is not None:
        power *= holds(places)
    # From second derivatives of |f|² to those of |f|.
    bends *= np.divide(0.5, np.sqrt(power), out=np.zeros(len(power)), where=power > 0)[:, None]
    return grid.waves(list(places.T)), power, bends


class _Search:
    """The highest `levels` (S,) that have been found so far, and their `waves` (S, 3)."""

    def __init__(self, patterns: Patterns, floors: Floats, stride: float) -> None:
        self._patterns = patterns
        self._floors = floors
        self._stride = stride
        self.levels = np.zeros(len(floors))
        self.waves = np.tile((0.0, 0.0, 1.0), (len(floors), 1))

    def cover(self, whole: Grid, everyone: Indices, halvings: int = 0) -> None:
        """Search a grid for the patterns `everyone`, and finer grids for those that need them."""
        if not whole.shape:
            power = self._patterns.on_grid(everyone, whole)
            self._keep(everyone, power, np.tile(whole.waves(()), (len(everyone), 1)))
            return
        for grid in whole.pieces():
            for rows in blocks(len(everyone), grid.size, _SAMPLES_AT_ONCE):
                owners, is_sharp = self._search(grid, everyone[rows])
                if is_sharp.any() and halvings < _MOST_HALVINGS:
                    finer = grid.finer(is_sharp.any(axis=0))
                    # A pattern whose lobes were not climbed may have narrow ones too.
                    is_low = self.levels[everyone[rows]] < self._floors[everyone[rows]]
                    again = np.union1d(owners[is_sharp.any(axis=1)], everyone[rows][is_low])
                    self.cover(finer, again, halvings + 1)

    def _search(self, grid: Grid, owners: Indices) -> tuple[Indices, NDArray[np.bool_]]:
        """Sample one grid and climb its lobes.

        It gives the owner (K,) of each lobe, and the axes (K, D) along which it is too narrow.
        """
        power = self._patterns.on_grid(owners, grid)
        seen = np.maximum(power.reshape(len(owners), -1).max(axis=1), self.levels[owners])
        tops = grid_tops(power, _RIVAL_SHARE * seen, grid)
        rivals = tightened(tops[tops.bounds > 0.9 * seen[tops.owners]], power, grid)
        low = rivals[rivals.bounds < self._floors[owners[rivals.owners]]]
        np.maximum.at(self.levels, owners[low.owners], low.bounds)
        climbed, bends = self._climb(grid, owners, rivals)
        if grid.has_kinks:
            # A climb that ends on a kink finds a bend that no finer grid would resolve.
            bends = np.zeros_like(bends)
        # A grid can alias narrow lobes into wide ones, but the climbs see their true bends.
        whose = np.append(owners[tops.owners], climbed)
        # The highest sample may lie on a slope up to the grid's edge, where no climb ends.
        heights = np.sqrt(np.maximum(seen[np.searchsorted(owners, whose)], self.levels[whose]))
        return whose, np.vstack([tops.bends, bends]) > _SHARPEST * (heights[:, None] + _ROUNDING)

    def _climb(self, grid: Grid, owners: Indices, tops: Tops) -> tuple[Indices, Floats]:
        """Climb each pattern's likeliest lobe, and then any others that may be higher."""
        tops = tops[np.lexsort((-tops.bounds, tops.owners))]
        whose = owners[tops.owners]
        ranks = np.arange(len(whose)) - np.searchsorted(tops.owners, tops.owners)
        most = _MOST_RIVALS * len(grid.shape) ** 2
        # For one pattern, a second round costs more than a few needless climbs do.
        first = 0 if len(self.levels) > 1 else _MOST_RIVALS
        climbed = [whose[:0]]
        bends = [tops.bends[:0]]
        for in_round in (ranks <= first, (ranks > first) & (ranks < most)):
            chosen = in_round & (tops.bounds > self.levels[whose])
            if chosen.any():
                starts = tops.places[chosen]
                found = climb_grid(self._patterns, grid, whose[chosen], starts, self._stride)
                self._keep(whose[chosen], found[1], found[0])
                climbed.append(whose[chosen])
                bends.append(found[2])
        return np.concatenate(climbed), np.vstack(bends)

    def _keep(self, owners: Indices, power: Floats, waves: Floats) -> None:
        np.maximum.at(self.levels, owners, power)
        is_best = power == self.levels[owners]
        self.waves[owners[is_best]] = waves[is_best]
