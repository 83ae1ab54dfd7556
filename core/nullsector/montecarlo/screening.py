"""Rough patterns of many builds over a patch of sky: enough to say where each one peaks.

The changes toward a few key directions fix those over the patch, so all builds share one steering
matrix and the work is a matrix product, or on an even grid an FFT. Only the change from the nominal
pattern is rough, by about 1% of itself, so a deep null is followed as well as a shallow one.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, phasors
from nullsector._kernel.line import grid_sum, grid_sum_ns
from nullsector._kernel.phasors import bulk_phasors
from nullsector._kernel.plane import Fields, GridSums, single_phasors
from nullsector.model.layout import height_range
from nullsector.montecarlo.built_fields import built_fields, radiating_sources
from nullsector.montecarlo.key_changes import Changes, Keys
from nullsector.montecarlo.thinning import Fill, filled, thinned
from nullsector.pattern.error_model import Builds
from nullsector.pattern.response import Response
from nullsector.pattern.search.patches import Patch

_MOST_KEYS = 40
# With fewer directions or terms than these the exact sum is as quick.
_FEW_DIRECTIONS, _FEW_TERMS = 12, 300
_KEPT_ENTRIES = 1 << 24
# A block of sums fits the cache, unless it would have too few builds for a quick matrix product.
_CACHED_SUMS, _LEAST_BUILDS = 1 << 16, 64
# What a key of a cut costs, for each element and each direction.
_KEY_NS = 16.0
# On a lattice, a transform costs about as much as the product over this many elements.
_TRANSFORM_ELEMENTS = 400
_Screen = Callable[[Builds], NDArray[Any]]
# The nominal fields (P, M), what sums changes (T, S, N) to fields (P, S, kept), and their fills.
_Sums = tuple[Fields, Callable[[Fields], Fields], list[Fill]]


class Screens:
    """The power of builds on patches, to about 0.05 dB at a peak. Each patch is prepared once."""

    def __init__(self, response: Response, weights: Complexes) -> None:
        self.response, self.weights, design = response.as_built, weights, response.as_built.design
        self._prepared: dict[Patch, tuple[NDArray[np.bool_], _Screen]] = {}
        self._room, self._changes = _KEPT_ENTRIES, Changes(self.response)
        self._can_screen = not (
            design.tolerance.is_perfect or (design.coupling and design.bandwidth)
        )

    def cost(self, patch: Patch) -> float:
        """The work for one element of one build, in screened directions."""
        if self._is_cut(patch):
            return patch.size / 16
        if self._can_screen and self._has_transform(patch):
            return patch.size * _TRANSFORM_ELEMENTS / len(self.weights)
        return patch.size * (1 if self._can_screen else 32)

    def power(self, builds: Builds, patch: Patch) -> NDArray[Any]:
        """The power (S, *shape) of S builds, and 0 where the patch does not hold."""
        if patch not in self._prepared:
            wanted = patch.holds(patch.indices)
            self._prepared[patch] = wanted, self._screen(patch, patch.waves(patch.indices)[wanted])
        wanted, screen = self._prepared[patch]
        if patch.inside is None:
            return screen(builds).reshape(len(builds), *patch.shape)
        power = np.zeros((len(builds), patch.size), dtype=np.float32)
        if wanted.any():
            power[:, wanted.ravel()] = screen(builds)
        return power.reshape(len(builds), *patch.shape)

    def _is_cut(self, patch: Patch) -> bool:
        return patch.is_even and len(patch.shape) == 1 and self.response.has_array_factor

    def _has_transform(self, patch: Patch) -> bool:
        layout = self.response.design.layout
        pays = len(patch.shape) == 1 or len(layout) > _TRANSFORM_ELEMENTS
        is_flat = self.response.has_array_factor and not height_range(layout)
        return patch.is_even and pays and is_flat

    def _screen(self, patch: Patch, waves: Floats) -> _Screen:
        response, weights, elements = self.response, self.weights, len(self.weights)
        large = len(waves) >= _FEW_DIRECTIONS and len(waves) * elements >= _FEW_TERMS
        most = self._most_keys(patch) if large and self._can_screen else 0
        keys = None
        if most > 0 and not (response.errors.has_gains or self._has_transform(patch)):
            keys = self._changes.keys_for(waves, most, real=True)
        if most < 1 or (keys := keys or self._changes.keys_for(waves, most)) is None:
            where = patch.cut() if self._is_cut(patch) else waves
            return lambda some: abs2(built_fields(response, weights[None], some, where)).sum((0, 1))
        sources = response.sources(weights)
        prepare = self._by_transform if self._has_transform(patch) else self._by_product
        nominal, summed, fills = prepare(patch, waves, keys)

        def power(builds: Builds) -> NDArray[np.float32]:
            changes = self._changes.at_keys(keys, builds.displacements)
            if response.errors.has_gains:
                driven = radiating_sources(response, weights[None], builds)
                changes *= driven.astype(np.complex64)
                changes = np.concatenate([changes, (driven - sources).astype(np.complex64)])
            elif not keys.is_real:
                changes *= sources.astype(np.complex64)
            moved = summed(changes)
            total = np.empty((len(builds), nominal.shape[1]), dtype=np.float32)
            for rows in blocks(len(builds), nominal.shape[1], _CACHED_SUMS):
                first, *others = (filled(change, fills) for change in moved[:, rows])
                first += nominal[0]
                np.square(np.abs(first, out=total[rows]), out=total[rows])
                for change, field in zip(others, nominal[1:], strict=True):
                    total[rows] += np.square(np.abs(change + field))
            return total

        return power

    def _most_keys(self, patch: Patch) -> int:
        """Past this many, the exact sum is as quick."""
        if not self._is_cut(patch):
            return _MOST_KEYS
        elements = len(self.weights)
        key_ns = _KEY_NS * (elements + patch.size)
        return int(grid_sum_ns(elements, 1, patch.size) / key_ns) - self.response.errors.has_gains

    def _by_product(self, patch: Patch, waves: Floats, keys: Keys) -> _Sums:
        response, width = self.response, len(self.weights)
        sources = response.sources(self.weights)
        nominal = np.empty((response.polarisations, len(waves)), dtype=np.complex64)
        chosen, fills = thinned(patch, waves, response, self._changes.probed)
        kept: dict[int, Fields] = {}

        def keep(part: slice, steering: Complexes) -> Fields:
            """As matrices (P, N, M). Real changes leave the sources to them."""
            columns = (steering * sources if keys.is_real else steering).swapaxes(1, 2)
            matrices = columns.astype(np.complex64, order="C")
            if matrices.size <= self._room:
                kept[part.start] = matrices
                self._room -= matrices.size
            return matrices

        for part in blocks(len(waves), width):
            steering = response.source_steering(waves[part])
            nominal[:, part] = steering @ sources
            if not fills and steering.size <= self._room:
                keep(part, steering)
        waves = waves[chosen]
        blend = self._changes.blend(keys, waves)

        def steering_of(part: slice) -> Fields:
            known = kept.get(part.start)
            return keep(part, response.source_steering(waves[part])) if known is None else known

        def summed(changes: Fields) -> Fields:
            moved = np.empty((len(nominal), changes.shape[1], len(waves)), dtype=np.complex64)
            for part in blocks(len(waves), width):
                for matrix, out in zip(steering_of(part), moved[..., part], strict=True):
                    _blended_sums(changes, partial(_product, matrix), blend[:, part], out)
            return moved

        return nominal, summed, fills

    def _by_transform(self, patch: Patch, waves: Floats, keys: Keys) -> _Sums:
        """On an even grid one non-uniform FFT serves every build: only its weights differ."""
        response, shape = self.response, patch.shape
        xy, wanted = response.design.layout.positions[:, :2], patch.holds(patch.indices).ravel()
        first, steps = patch.lattice()
        cycles = steps @ xy.T
        # The nominal pattern may hold deep nulls, so it is summed in double precision.
        sources = response.sources(self.weights) * phasors(xy @ first)
        rows = np.empty((patch.size // shape[-1], shape[-1]), dtype=np.complex64)
        for part in blocks(len(rows), len(xy)):
            turned = sources * bulk_phasors(np.outer(np.arange(len(rows))[part], cycles[0]))
            rows[part] = grid_sum(cycles[-1:], turned[:, None], 0.0, 1.0, shape[-1])[:, 0]
        element = response.element_fields(waves)[..., 0].astype(np.complex64)
        turn = single_phasors(xy @ (first + np.array(shape) // 2 @ steps))
        transform, blend = GridSums(cycles, shape), self._changes.blend(keys, waves)

        def fields_of(weights: Fields) -> Fields:
            fields = transform(weights * turn)
            return fields if patch.inside is None else fields.compress(wanted, axis=1)

        def summed(changes: Fields) -> Fields:
            moved = np.empty((changes.shape[1], len(waves)), dtype=np.complex64)
            _blended_sums(changes, fields_of, blend, moved)
            return np.asarray(element[:, None] * moved)

        return element * rows.ravel()[wanted], summed, []


def _product(steering: Fields, weights: NDArray[Any]) -> Fields:
    """Real weights take half the work."""
    return np.asarray((weights @ steering.view(weights.dtype)).view(np.complex64))


def _blended_sums(
    changes: Fields, fields_of: Callable[[Fields], Fields], blend: Fields, out: Fields
) -> None:
    """Fill `out` (S, M) from changes (T, S, N). Those past the `blend` (keys, M) count whole."""
    terms, count, elements = changes.shape
    for rows in blocks(count, 1, max(_LEAST_BUILDS, _CACHED_SUMS // (terms * out.shape[1]))):
        sums = fields_of(changes[:, rows].reshape(-1, elements)).reshape(terms, -1, out.shape[1])
        sums[: len(blend)] *= blend[:, None]
        sums.sum(axis=0, out=out[rows])
