"""Coarse fields of builds as matrix products, for any element patterns and in the near field.

A displacement changes a signal by a factor that varies slowly with direction. So its changes toward
a few key directions give those toward all the others: an interpolative decomposition. All builds
then share the steering matrix of the array as drawn. Only the change is coarse, by about 1% of
itself, so a deep null is followed as well as a shallow one.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, Indices, abs2, blocks
from nullsector._common.memo import kept_with
from nullsector._kernel.low_rank import pivoted_cholesky, scattered_indices
from nullsector._kernel.phasors import PHASOR_NS
from nullsector.engine.fast.builds.displacements import displacement_factors
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay

Fields = NDArray[np.complex64]

_ERROR = 1e-2
_MOST_KEYS = 40
_SAMPLED_MOVES = 96
_CANDIDATES = 256
_PRODUCT_NS = 0.15
# A block of sums fits the cache, unless it would have too few builds for a quick matrix product.
_SUMS_AT_ONCE = 1 << 16
_LEAST_BUILDS = 64


def keys_ns(way: SignalWay, keys: int, directions: int) -> float:
    """The rough cost of one build."""
    elements = len(way.design.layout)
    sums = way.polarisations * directions
    key_ns = elements * PHASOR_NS * (2 if way.design.focus is None else 3)
    return (keys + way.has_gains) * (key_ns + sums * (elements * _PRODUCT_NS + 3))


class Keys:
    """Key `waves` (T, 3) for some others. They are chosen on a sample of likely displacements.

    `suffice` says whether a few keys were enough.
    """

    def __init__(self, way: SignalWay, waves: Floats) -> None:
        self._design = way.design
        elements = len(way.design.layout)
        # Errors that elements share vary from build to build only.
        count = (1 if way.shared is None else 8) + _SAMPLED_MOVES // elements
        moves = way.draw(count, seed=0).displacements
        builds, sampled = np.divmod(scattered_indices(count * elements, _SAMPLED_MOVES), elements)
        self._positions = way.design.surveyed.positions[sampled]
        self._moves = moves[builds, sampled][None]

        candidates = waves[scattered_indices(len(waves), min(_CANDIDATES, 2 * len(waves)))]
        changes = self._changes(candidates)
        powers = abs2(changes).sum(axis=1)
        allowed = _ERROR**2 * float(powers.mean())
        factor = pivoted_cholesky(
            lambda n: changes @ changes[n].conj(), powers, lambda _: allowed, _MOST_KEYS
        )
        self.suffice = factor is not None
        chosen = [] if factor is None else factor[1]
        self.waves = candidates[chosen]
        self._inverse = np.linalg.pinv(changes[chosen])

    def shares(self, waves: Floats) -> Fields:
        """The shares (T, M) of the keys' changes that give each wave's."""
        parts = [
            self._changes(waves[rows]) @ self._inverse
            for rows in blocks(len(waves), _SAMPLED_MOVES)
        ]
        return np.concatenate(parts).T.astype(np.complex64, order="C")

    def _changes(self, waves: Floats) -> Complexes:
        return displacement_factors(self._design, self._positions, self._moves, waves)[:, 0] - 1


class FieldsByKeys:
    """Coarse fields at `ratio` times f₀, where the array as drawn radiates the `sources` (N,)."""

    def __init__(
        self, way: SignalWay, sources: Complexes, ratio: float, waves: Floats, keys: Keys
    ) -> None:
        self._way = way
        self._sources = sources
        self._ratio = ratio
        self._waves = waves
        self._key_waves = keys.waves
        self._shares = keys.shares(waves)
        self._parts = list(blocks(len(waves), len(sources)))
        # The nominal pattern may hold deep nulls, so it is summed in double precision.
        nominal = [way.source_steering(waves[part]) @ sources for part in self._parts]
        self._nominal = np.concatenate(nominal, axis=1).astype(np.complex64)

    def __call__(self, arrays: BuiltArrays, owners: Indices) -> Fields:
        """The fields (P, S, M) of the builds `owners` (S,)."""
        changes = self._source_changes(arrays, owners)
        terms, count, elements = changes.shape
        fields = np.repeat(self._nominal[:, None], count, axis=1)
        for part in self._parts:
            make = partial(self._steering, part)
            steering = kept_with(self._way, "coarse matrices", (self, part.start), make, most=4096)
            polarisations, _, directions = steering.shape
            at_once = max(_LEAST_BUILDS, _SUMS_AT_ONCE // (terms * directions))
            for rows in blocks(count, 1, at_once):
                sums = changes[:, rows].reshape(-1, elements) @ steering
                sums = sums.reshape(polarisations, terms, -1, directions)
                sums[:, : len(self._shares)] *= self._shares[:, None, part]
                fields[:, rows, part] += sums.sum(axis=1)
        return fields

    def _source_changes(self, arrays: BuiltArrays, owners: Indices) -> Fields:
        """How the signals change (T, S, N) toward each key, and last how the sources do."""
        design = self._way.design
        positions = design.surveyed.positions
        keys = len(self._key_waves)
        has_own_term = self._way.has_gains or not keys
        changes = np.empty((keys + has_own_term, len(owners), len(positions)), dtype=np.complex64)
        for rows in blocks(len(owners), len(changes) * len(positions), _SUMS_AT_ONCE):
            sources = arrays.sources(self._ratio, owners[rows])[0]
            moves = arrays.builds.displacements[owners[rows]]
            factors = displacement_factors(design, positions, moves, self._key_waves)
            factors -= 1
            changes[:keys, rows] = factors * sources
            changes[keys:, rows] = sources - self._sources
        return changes

    def _steering(self, part: slice) -> Fields:
        """(P, N, M)."""
        steering = self._way.source_steering(self._waves[part])
        return steering.swapaxes(1, 2).astype(np.complex64, order="C")
