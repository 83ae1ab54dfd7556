"""The expected power pattern that every metric is read from."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, Indices, blocks
from nullsector._common.progress import Progress
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.sky import Sky
from nullsector.engine.response import Response
from nullsector.engine.sky import sky_of
from nullsector.model.cuts import Cut
from nullsector.model.design import Design, checked_weights

# Up to so many directions times elements, the direct sum is quicker than planning a transform.
_FEW_SINGLE_TERMS = 20_000
_TERMS_AT_ONCE = 1 << 19
# Below this share of the highest power, single precision cannot tell lobes apart.
_SINGLE_FLOOR = 1e-8


class Pattern:
    """E|f|² relative to the mean beam |E f(u₀)|², which is `beam`. The largest weight is 1.

    Large grids are summed in single precision, and `in_double` gives a pattern that is not.
    `may_cancel` is called now and then during a long sum that reports no progress of its own. It
    cancels the work by raising.
    """

    def __init__(
        self, design: Design, weights: ArrayLike, may_cancel: Callable[[], None] | None = None
    ) -> None:
        values = checked_weights(design, weights)
        self.design = design
        self.response = Response(design)
        self._may_cancel = may_cancel
        self.scale = float(np.abs(values).max())
        self.weights = values / self.scale
        self.beam = self.response.beam_power(self.weights)
        self._trusts_single = True
        self._used_single = False

    @cached_property
    def sky(self) -> Sky:
        return sky_of(self.response, self.weights, turned=True)

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        """The level toward wave vectors (..., 3)."""
        listed = waves.reshape(-1, 3)
        power = np.empty(len(listed))
        for rows in blocks(len(listed), len(self.weights), _TERMS_AT_ONCE):
            power[rows] = self.response.power(self.weights, listed[rows])
            if progress or rows.start:
                (progress or self._allow_cancel)(rows.stop / len(listed))
        return power.reshape(waves.shape[:-1]) / self.beam

    def along(self, cut: Cut) -> Floats:
        return self.response.power(self.weights, cut) / self.beam

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        return self.at(waves)

    def on_grid(self, owners: Indices, grid: Grid) -> Floats:
        if (cut := grid.cut()) is not None:
            return self.along(cut)[None]
        wanted = grid.holds(grid.indices)
        power = np.zeros(grid.shape)
        is_large = grid.size * len(self.weights) > _FEW_SINGLE_TERMS and not grid.axes[-1].steps
        if not (is_large and self._trusts_single) or self.sky.is_exact:
            power[wanted] = self.at(grid.waves(grid.indices)[wanted])
            return power[None]
        self._used_single = True
        if grid.is_even and not grid.behind:
            across, up = grid.free_axes
            a, b = (axis.at(np.arange(axis.count, dtype=np.float64)) for axis in (across, up))
            tile = self.sky.tile(a, b, (across.step, up.step), wanted.T)
            return np.asarray(tile.T[None] / self.beam)
        waves = grid.waves(grid.indices)[wanted]
        power[wanted] = self.sky.at(waves, self._allow_cancel) / self.beam
        return power[None]

    def in_double(self, level: float) -> "Pattern | None":
        """A copy that sums in double precision, if single was too rough for a peak at `level`."""
        floor = _SINGLE_FLOOR * np.abs(self.weights).sum() ** 2 / self.beam
        if not self._used_single or level >= floor:
            return None
        exact = copy(self)
        exact._trusts_single = exact._used_single = False
        return exact

    def work(self, grids: Sequence[Grid]) -> float:
        """The cost of sampling these grids, in the units of `MAX_WORK`."""
        if not self._trusts_single:
            return sum(grid.size for grid in grids) * len(self.weights)
        total = 0.0
        for grid in grids:
            step = max((axis.step for axis in grid.free_axes), default=0.0)
            on_grid = np.pi / 4 * grid.size if grid.is_even else 0.0
            total += self.sky.work(on_grid, step, 0 if on_grid else grid.size)
        return total

    def _allow_cancel(self, _done: float) -> None:
        if self._may_cancel:
            self._may_cancel()
