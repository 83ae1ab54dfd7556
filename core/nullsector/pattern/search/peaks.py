"""The peak finder, for a cut or an area and for one pattern or many.

It samples a grid, and halves the step wherever a high lobe is too narrow for it. Then it climbs
each lobe that may be the highest, on the pattern itself, until Newton's method converges.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, blocks
from nullsector._common.progress import Progress, report
from nullsector.pattern.search.patches import Patch

Indices = NDArray[np.intp]

COARSE, FINE = 0.15, 0.01
"""Strides of a climb, in grid steps: for a top to about 0.005 dB, and to 1e-6 dB."""

# A sample with less than this share of the highest power is not on the highest lobe.
_RIVAL = 0.3
_MOST_RIVALS = 8
# A lobe three samples wide has a second difference of |f| about equal to its height.
_SHARPEST = 1.1
_MOST_HALVINGS = 4
_MOST_ROUNDS = 40
_ROUNDING = 1e-28
_SUBSTEPS = 16
# The climbs cost much for each call, so the patterns of a whole slice go together.
_GRID_ENTRIES = 5 << 18


class Patterns(Protocol):
    """Power patterns, each relative to about its beam. `owners` says which ones are meant."""

    def on_grid(self, owners: Indices, patch: Patch) -> Floats:
        """The power (K, *shape) to within 1% at a peak, and 0 where the patch does not hold."""

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        """The exact power (K, J) of each owner toward its own wave vectors (K, J, 3)."""


@dataclass(frozen=True, eq=False)
class Tops:
    """K lobes of a grid: whose each is, its top's indices (K, D), and the most power it may have.

    `bends` (K, D) is the second difference of |f| along each axis.
    """

    owners: Indices
    places: Floats
    bounds: Floats
    bends: Floats

    def __getitem__(self, which: NDArray[np.bool_] | Indices) -> "Tops":
        return Tops(self.owners[which], self.places[which], self.bounds[which], self.bends[which])


def highest(
    patterns: Patterns,
    count: int,
    patches: Sequence[Patch],
    stride: float = FINE,
    progress: Progress | None = None,
) -> tuple[Floats, Floats]:
    """The highest power (S,) of each of `count` patterns over `patches`, and its wave (S, 3)."""
    levels, waves = np.zeros(count), np.tile((0.0, 0.0, 1.0), (count, 1))

    def search(whole: Patch, everyone: Indices) -> Iterator[tuple[Patch, Indices]]:
        """Gives the finer patches that some of the patterns need."""
        for patch in whole.pieces():
            for rows in blocks(len(everyone), patch.size, _GRID_ENTRIES):
                owners = everyone[rows]
                power = patterns.on_grid(owners, patch)
                peak = np.maximum(power.reshape(len(owners), -1).max(axis=1), levels[owners])
                tops = grid_tops(power, _RIVAL * peak, patch)
                found_owners, found_bends = settle(patch, owners, tops)
                # A grid can alias narrow lobes into wide ones, but the climbs see their true bends.
                whose = np.append(owners[tops.owners], found_owners)
                bends = np.vstack([tops.bends, found_bends])
                sharp = bends > _SHARPEST * np.sqrt(levels[whose] + _ROUNDING)[:, None]
                if sharp.any():
                    yield patch.finer(sharp.any(axis=0)), np.unique(whose[sharp.any(axis=1)])

    def settle(patch: Patch, owners: Indices, tops: Tops) -> tuple[Indices, Floats]:
        """Climb each pattern's likeliest lobe, then any that may top it. Gives owners and bends."""
        order, everyone = np.lexsort((-tops.bounds, tops.owners)), owners[tops.owners]
        ranks = np.arange(len(tops.owners)) - np.searchsorted(tops.owners, tops.owners)
        most, first = _MOST_RIVALS * len(patch.shape) ** 2, 0 if count > 1 else _MOST_RIVALS
        climbed, bends = owners[:0], tops.bends[:0]
        for turn in (ranks <= first, (ranks > first) & (ranks < most)):
            rivals = order[turn & (tops.bounds > levels[everyone])[order]]
            if len(whose := everyone[rivals]):
                found, power, bend = climb_patch(
                    patterns, patch, whose, tops.places[rivals], stride
                )
                np.maximum.at(levels, whose, power)
                best = power == levels[whose]
                waves[whose[best]] = found[best]
                climbed, bends = np.append(climbed, whose), np.vstack([bends, bend])
        return climbed, bends

    pieces = [piece for patch in patches for piece in patch.pieces()]
    for done, piece in enumerate(pieces, start=1):
        if piece.shape:
            # A search that called itself would be a cycle, which holds the patterns in memory.
            searches = [search(piece, np.arange(count))]
            while searches:
                if (finer := next(searches[-1], None)) is None:
                    searches.pop()
                elif len(searches) <= _MOST_HALVINGS:
                    searches.append(search(*finer))
        else:
            power = patterns.on_grid(np.arange(count), piece)
            waves[power >= levels], levels[:] = piece.waves(()), np.maximum(levels, power)
        report(progress, done / len(pieces))
    return levels, waves


def highest_of(power: Callable[[Floats], Floats], patches: Sequence[Patch]) -> tuple[float, Floats]:
    """`highest` for one pattern, given as a function from wave vectors (M, 3) to power (M,)."""

    class One:
        def on_grid(self, owners: Indices, patch: Patch) -> Floats:
            wanted, values = patch.holds(patch.indices), np.zeros(patch.shape)
            if wanted.any():
                values[wanted] = power(patch.waves(patch.indices)[wanted])
            return values[None]

        def toward(self, owners: Indices, waves: Floats) -> Floats:
            return power(waves.reshape(-1, 3)).reshape(waves.shape[:-1])

    levels, waves = highest(One(), 1, patches)
    return float(levels[0]), waves[0]


def grid_tops(power: Floats, floors: Floats, patch: Patch | None = None, most: int = 0) -> Tops:
    """The lobes of grids of power (S, *shape) that rise above `floors` (S,).

    A grid is mirrored at its ends, but the outer samples of a patch's even axis are no tops.
    With `most`, only that many of the highest are kept.
    """
    shape, flat = power.shape[1:], power.reshape(-1)
    is_top = power > floors.reshape(-1, *(1 for _ in shape))
    for axis in range(len(shape)):
        marks, values = is_top.swapaxes(0, axis + 1), power.swapaxes(0, axis + 1)
        marks[1:] &= values[1:] >= values[:-1]
        marks[:-1] &= values[:-1] >= values[1:]
        if patch is not None and not patch.free_axes[axis].ramp:
            marks[0] = marks[-1] = False
    at, strides = np.flatnonzero(is_top), [math.prod(shape[n + 1 :]) for n in range(len(shape))]
    if 0 < most < len(at):
        at = at[np.argpartition(flat[at], -most)[-most:]]
    owners, *index = np.unravel_index(at, power.shape)
    around = at
    for place, count, stride, offsets in zip(
        index, shape, strides, _stencil(len(shape))[0].T, strict=True
    ):
        up, down = np.where(place < count - 1, stride, -stride), np.where(place, -stride, stride)
        around = around + np.array([0 * up, up, down])[offsets]
    places, heights = np.array(index).T, np.sqrt(flat[around], dtype=np.float64).T
    steps, gains, bends = _newton_steps(heights, np.ones(len(at)))
    centre = heights[:, 0]
    # A parabola misses a lobe's top by more, the sharper the lobe.
    doubt = 0.01 + 0.08 * (np.abs(bends).sum(axis=1) / centre) ** 1.5
    # Beside a direction that does not count there is no parabola.
    whole = np.asarray(heights.all(axis=1))
    bounds = np.where(whole, centre * (1 + doubt) + gains, 1.4 * centre) ** 2
    return Tops(owners, places + steps * whole[:, None], bounds, bends * whole[:, None])


def climb_patch(
    patterns: Patterns, patch: Patch, owners: Indices, starts: Floats, stride: float = FINE
) -> tuple[Floats, Floats, Floats]:
    """The tops (K, 3) above indices (K, D), their power, and their bends as `Tops` has them.

    A top that lies outside the patch has no power.
    """

    def heights(rows: Indices, places: Floats) -> Floats:
        return patterns.toward(owners[rows], patch.waves(list(places.transpose(2, 0, 1))))

    holds = None if patch.inside is None else lambda places: patch.holds(list(places.T))
    bends = np.zeros(starts.shape)
    places, power = climb(heights, starts, stride, holds, bends)
    if holds is not None:
        power *= holds(places)
    bends *= np.divide(0.5, np.sqrt(power), out=np.zeros(len(power)), where=power > 0)[:, None]
    return patch.waves(list(places.T)), power, bends


def climb(
    heights: Callable[[Indices, Floats], Floats],
    starts: Floats,
    stride: float,
    holds: Callable[[Floats], NDArray[np.bool_]] | None = None,
    bends: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The maxima (K, D) above `starts` (K, D), in grid steps, and their heights (K,).

    `heights(rows, places)` gives (R, J) at places (R, J, D) for the climbs `rows` (R,). A climb
    ends once the top is within a `stride`, or when it has left the places that `holds`.
    `bends` (K, D) is filled with minus the second derivatives there.
    """
    count, offsets = len(starts), _stencil(starts.shape[1])[0]
    places, levels = starts.copy(), np.full(count, -np.inf)
    rows, guesses, reaches = np.arange(count), starts, np.full(count, 0.5)
    for _ in range(_MOST_ROUNDS):
        strides = np.minimum(stride, reaches)
        tried = heights(rows, guesses[:, None] + strides[:, None, None] * offsets)
        centre, size = tried[:, 0], np.abs(tried[:, 0])
        rose = centre >= levels[rows] - 1e-13 * size
        steps, gains, bent = _newton_steps(tried, reaches / strides)
        if bends is not None:
            bends[rows] = bent / stride**2
        done = rose & ((np.abs(steps).max(axis=1) <= 1) | (gains <= 0.2 * stride**3 * size))
        onward = np.where(rose[:, None], guesses + strides[:, None] * steps, places[rows])
        places[rows[rose]] = np.where(done[:, None], onward, guesses)[rose]
        levels[rows[rose]] = (centre + gains * done)[rose]
        going = ~done if holds is None else ~done & (holds(onward) | holds(places[rows]))
        if not going.any():
            break
        reaches = np.where(rose, np.minimum(1.5 * reaches, 2), reaches / 4)
        rows, guesses, reaches = rows[going], onward[going], reaches[going]
    return places, levels


def crossings(
    power: Callable[[Floats], Floats], above: Floats, below: Floats, level: float
) -> Floats:
    """Where `power`, from places (K, J), first falls to `level` between two close places (K,)."""
    step = (below - above) / _SUBSTEPS
    excess = power(above[:, None] + step[:, None] * np.arange(-1, _SUBSTEPS + 1)) - level
    past = np.minimum(np.maximum((excess[:, 1:] >= 0).sum(axis=1), 1), _SUBSTEPS)
    earlier, over, under = excess[np.arange(len(past)), past + np.array([[-1], [0], [1]])]
    drop = np.maximum(over - under, 1e-300)
    share = np.minimum(np.maximum(over, 0), drop) / drop
    # The second difference corrects a straight line's answer.
    share -= share * (1 - share) / 2 * np.clip(earlier - 2 * over + under, -drop, drop) / drop
    return np.asarray(above + step * (past - 1 + share))


def _newton_steps(heights: Floats, reach: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit a quadratic to each stencil of heights (K, J), and go up it no further than `reach`.

    It gives the steps (K, D), what they gain, and the second differences (K, D).
    """
    size = {3: 1, 7: 2, 13: 3}[heights.shape[1]]
    # The stencils lie along the last axis, which keeps NumPy's inner loops long.
    fitted = _stencil(size)[1] @ heights.T
    slopes, curvature = fitted[:size], fitted[size:]
    bends, turn = (curvature, None) if size == 1 else _principal(curvature)
    if turn is not None:
        slopes = np.einsum("ik,ijk->jk", slopes, turn)
    is_dome = bends * reach > np.abs(slopes)
    steps = np.divide(slopes, bends, out=np.copysign(reach, slopes), where=is_dome)
    gains = steps * (slopes - bends * steps / 2)
    # Along a level ridge there is nowhere to go.
    steps *= is_dome | (gains > 1e-12 * np.abs(heights[:, 0]))
    if turn is not None:
        steps = np.einsum("ijk,jk->ik", turn, steps)
    return steps.T, gains.sum(axis=0), curvature[:: size + 1].T


def _principal(curvature: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues (D, K) and eigenvectors (D, D, K) of symmetric matrices (D², K).

    For 2 × 2 a formula is far quicker.
    """
    if len(curvature) > 4:
        values, vectors = np.linalg.eigh(curvature.T.reshape(-1, 3, 3))
        return values.T, vectors.transpose(1, 2, 0)
    a, twist, _, b = curvature
    angle, gap = np.arctan2(2 * twist, a - b) / 2, np.hypot(2 * twist, a - b)
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([a + b + gap, a + b - gap]) / 2, np.array([[cosine, -sine], [sine, cosine]])


@functools.cache
def _stencil(size: int) -> tuple[Indices, Floats]:
    """Offsets (J, D) round a centre, and the matrix (D + D², J) from heights to ∇ and −∇∇."""
    axes = np.eye(size, dtype=np.intp)
    arms = np.array([*axes, *(a + b for a, b in itertools.combinations(axes, 2))])
    offsets = np.vstack([0 * axes[0], arms, -arms[::-1]])
    picks = np.eye(len(offsets))
    along_arms = 2 * picks[0] - picks[1 : len(arms) + 1] - picks[: len(arms) : -1]
    forms = (arms[:, :, None] * arms[:, None, :]).reshape(len(arms), -1)
    slopes = (picks[1 : size + 1] - picks[: -size - 1 : -1]) / 2
    return offsets, np.vstack([slopes, np.linalg.pinv(forms) @ along_arms])
