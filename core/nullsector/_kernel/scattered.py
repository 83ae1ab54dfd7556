"""Sums of plane waves from any points toward any waves: a non-uniform FFT of type 3.

Along each axis the points are spread onto a lattice by a window, the lattice is transformed, and
the same window gathers the result at the waves (Lee and Greengard, 2005). An axis along which the
phase barely changes needs no lattice. It is interpolated from a few Chebyshev nodes, or layers.
"""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import DTypeLike, NDArray

from nullsector._common.arrays import Complexes, Floats, phasors
from nullsector._kernel import chebyshev
from nullsector._kernel.phasors import bulk_phasors

# Windows up to this width are too rough for double precision to matter.
_SINGLE_WIDTH = 5


def error_of(width: int) -> float:
    """The error with a window so many cells wide, as a share of Σ|w|."""
    return 10.0 ** (1 - width)


class ScatteredPlan:
    """The lattice for points within `low` and `high` (3,), and for these waves (M, 3).

    Attributes
    ----------
    cells : int
        The size of the lattice.
    taps : int
        How many cells a point or a wave touches.
    layer_count : int
        How many transforms one set of weights takes.
    """

    def __init__(self, low: Floats, high: Floats, waves: Floats, width: int) -> None:
        self.waves = waves
        self.width = width
        self.centre = (low + high) / 2
        self.middle_wave = (waves.max(axis=0) + waves.min(axis=0)) / 2
        self.lattice_axes: list[_LatticeAxis] = []
        self.layer_nodes: dict[int, Floats] = {}
        for axis, (reach, half) in enumerate(
            zip((high - low) / 2, np.ptp(waves, axis=0) / 2, strict=True)
        ):
            if not reach * half:
                continue
            if count := _layers_needed(2 * np.pi * reach * half, width):
                self.layer_nodes[axis] = chebyshev.nodes(-half, half, count)
            else:
                self.lattice_axes.append(_LatticeAxis(axis, reach, 4 * half, width))
        self.cells = math.prod(axis.cells for axis in self.lattice_axes)
        self.taps = int(width ** len(self.lattice_axes))
        self.layer_count = math.prod(len(nodes) for nodes in self.layer_nodes.values())


class ScatteredSum:
    """Σₙ wₙ exp(j2π rₙ·k) toward the waves of a plan."""

    def __init__(self, plan: ScatteredPlan) -> None:
        self._plan = plan
        is_single = plan.width <= _SINGLE_WIDTH
        self._real: DTypeLike = np.float32 if is_single else np.float64
        self._complex: DTypeLike = np.complex64 if is_single else np.complex128
        offsets = plan.waves - plan.middle_wave

        # The wave that each layer is turned to (R, 3), and its share in each result (M, R).
        self._layer_waves = plan.middle_wave[None]
        shares = phasors(plan.waves @ plan.centre)[:, None]
        for axis, nodes in plan.layer_nodes.items():
            steps = np.outer(nodes, np.eye(3)[axis])
            self._layer_waves = (self._layer_waves[:, None] + steps).reshape(-1, 3)
            own_shares = chebyshev.interpolation(nodes, offsets[:, axis])
            shares = (shares[:, :, None] * own_shares[:, None]).reshape(len(offsets), -1)

        places = []
        for each in plan.lattice_axes:
            frequencies = offsets[:, each.axis] / each.cells_per_unit
            shares /= _window_spectrum(frequencies, plan.width)[:, None]
            places.append(frequencies * each.fft_size + each.modes // 2)
        self._shares = shares.astype(self._complex)
        modes = [each.modes for each in plan.lattice_axes]
        columns, values = self._taps(places, modes, len(offsets))
        starts = plan.taps * np.arange(len(offsets) + 1, dtype=np.int32)
        self._gather = scipy.sparse.csr_array(
            (values.T.ravel(), columns.T.ravel(), starts), shape=(len(offsets), math.prod(modes))
        )

    @property
    def nbytes(self) -> int:
        return int(self._shares.nbytes + 2 * self._gather.data.nbytes)

    def __call__(self, positions: Floats, weights: Complexes) -> NDArray[Any]:
        """The sums (S, M) of S arrays (S, N, 3), each with its weights (S, N)."""
        plan = self._plan
        count = len(weights)
        # One row for each axis, with the arrays' points side by side.
        centred = positions.transpose(2, 0, 1).reshape(3, -1) - plan.centre[:, None]
        turned = bulk_phasors(centred.T @ self._layer_waves.T) * weights.reshape(-1, 1)

        # The arrays are the lattice's last axis, so each later step handles them all at once.
        places = [each.places(centred[each.axis]) for each in plan.lattice_axes]
        shape = [each.cells for each in plan.lattice_axes]
        rows, values = self._taps(places, shape, weights.size)
        rows = rows * count + np.arange(count, dtype=np.int32).repeat(weights.shape[1])
        columns = np.broadcast_to(np.arange(weights.size, dtype=np.int32), rows.shape)
        spread = scipy.sparse.coo_array(
            (values.ravel(), (rows.ravel(), columns.ravel())),
            shape=(plan.cells * count, weights.size),
        )
        lattice = self._real_product(spread, turned).reshape(*shape, -1)
        for index, each in enumerate(plan.lattice_axes):
            lattice = each.transformed(lattice, index)
        sums = self._real_product(self._gather, lattice.reshape(-1, lattice.shape[-1]))
        sums = sums.reshape(len(self._shares), count, -1)
        return np.asarray(np.einsum("msr,mr->sm", sums, self._shares))

    def _real_product(self, matrix: Any, values: NDArray[Any]) -> NDArray[Any]:
        """A real sparse matrix times complex columns, whose two parts go through side by side."""
        pairs = np.ascontiguousarray(values, dtype=self._complex).view(self._real)
        return np.asarray((matrix @ pairs).view(self._complex))

    def _taps(
        self, places: list[Floats], shape: list[int], count: int
    ) -> tuple[NDArray[np.int32], NDArray[Any]]:
        """The flat indices (taps, count) of the cells round some places, and the window there."""
        width = self._plan.width
        steps = np.arange(width, dtype=np.int32)[:, None]
        indices = np.zeros((1, count), dtype=np.int32)
        values = np.ones((1, count), dtype=self._real)
        for place, size in zip(places, shape, strict=True):
            first = np.ceil(place - width / 2)
            window = _window((first - place).astype(self._real) + steps.astype(self._real), width)
            indices = (indices[:, None] * size + (first.astype(np.int32) + steps)).reshape(
                -1, count
            )
            values = (values[:, None] * window).reshape(-1, count)
        return indices, values


@dataclass(frozen=True)
class _LatticeAxis:
    """The lattice along one `axis`, for points within ±`reach`. It is oversampled twice."""

    axis: int
    reach: float
    cells_per_unit: float
    width: int

    @property
    def cells(self) -> int:
        return 2 * math.ceil(self.reach * self.cells_per_unit + self.width / 2) + 1

    @functools.cached_property
    def fft_size(self) -> int:
        return int(scipy.fft.next_fast_len(2 * self.cells))

    @property
    def modes(self) -> int:
        """How many of the FFT's results the waves reach: about the middle half."""
        return 2 * math.ceil(self.fft_size / 4 + self.width / 2) + 1

    def places(self, coordinates: Floats) -> Floats:
        """Where points lie, in cells. One beyond the lattice is put on its edge."""
        return np.clip(coordinates, -self.reach, self.reach) * self.cells_per_unit + self.cells // 2

    def transformed(self, lattice: NDArray[Any], index: int) -> NDArray[Any]:
        """From `cells` to `modes` along the axis `index` of an array."""
        along = (-1, *[1] * (lattice.ndim - index - 1))
        before, after = (factor.astype(lattice.dtype).reshape(along) for factor in self._factors)
        spectrum = scipy.fft.ifft(lattice * before, self.fft_size, index, norm="forward")
        return np.asarray(spectrum[(*[slice(None)] * index, slice(self.modes))] * after)

    @functools.cached_property
    def _factors(self) -> tuple[Complexes, Complexes]:
        """They undo the gathering window, and centre both the cells and the modes on 0."""
        cells = np.arange(self.cells) - self.cells // 2
        before = phasors(-cells * (self.modes // 2) / self.fft_size)
        after = phasors(-np.arange(self.modes) * (self.cells // 2) / self.fft_size)
        return before / _window_spectrum(cells / self.fft_size, self.width), after


def _layers_needed(swing: float, width: int) -> int | None:
    """How many nodes hold exp(j·swing·t) as well as the window would. None if a lattice is less."""
    allowed = 10 * error_of(width) * min(swing, 1)
    for count in range(2, width + 2):
        # The first Chebyshev coefficient that is left out.
        if 2 * (swing / 2) ** count / math.factorial(count) < allowed:
            return count
    return None


def _window(cells: NDArray[Any], width: int) -> NDArray[Any]:
    """The exponential of a semicircle (Barnett, Magland and af Klinteberg, 2019).

    It is lowered to end at 0, so that a sum is continuous as a point moves.
    """
    sharpness = 2.3 * width
    semicircle = np.sqrt(np.maximum(1 - (2 / width * cells) ** 2, 0))
    return np.asarray(np.exp(sharpness * (semicircle - 1)) - math.exp(-sharpness))


def _window_spectrum(frequencies: Floats, width: int) -> Floats:
    """The window's Fourier transform at up to a quarter of a cycle for each cell."""
    return np.asarray(_spectrum_series(width)(frequencies**2))


@functools.cache
def _spectrum_series(width: int) -> np.polynomial.Chebyshev:
    nodes, weights = scipy.special.roots_legendre(8 * width)
    cells = nodes * width / 2
    masses = weights * width / 2 * _window(cells, width)

    def spectrum(squares: Floats) -> Floats:
        return np.asarray(np.cos(2 * np.pi * np.outer(np.sqrt(squares), cells)) @ masses)

    return np.polynomial.Chebyshev.interpolate(spectrum, width + 2, domain=[0, 1 / 16])
