"""The second operation: the fields of sampled arrays.

Each build is summed element by element, with its own gains and its own positions. No formula for
the mean or the variance enters, so these fields are an independent check on `moments.py`.
"""

from functools import cached_property

import numpy as np

from nullsector._common.arrays import Complexes, Floats, Indices, blocks
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.delay import delay_factors
from nullsector.engine.plain.stages.stage import Builds

_TERMS_AT_ONCE = 1 << 15


class BuiltArrays:
    """S `builds`, each driven by the K weight sets (K, N).

    Fields are (P, K, S, M), for P polarisations and M waves.
    """

    def __init__(self, way: SignalWay, weights: Complexes, builds: Builds) -> None:
        self.way = way.as_built
        self.weights = weights
        self.builds = builds

    def __len__(self) -> int:
        return len(self.builds)

    @cached_property
    def positions(self) -> Floats:
        """Where the elements are (S, N, 3)."""
        drawn = np.ascontiguousarray(self.way.design.surveyed.positions.T)
        # The sum runs along one axis at a time, as the displacements lie in memory.
        by_axis = self.builds.displacements.transpose(2, 0, 1) + drawn[:, None]
        return np.asarray(by_axis.transpose(1, 2, 0))

    def sources(self, ratio: float = 1.0, which: slice | Indices = slice(None)) -> Complexes:
        """What the elements of some builds radiate (K, S, N), at the frequency `ratio` times f₀."""
        if ratio == 1:
            return self._sources_at_centre[:, which]
        return self._sources(self.builds[which], ratio)

    def fields(self, waves: Floats) -> Complexes:
        """The fields of every build toward the same waves (M, 3)."""
        result = np.empty(self.shape(len(waves)), dtype=np.complex128)
        for columns, ratio in self.way.frequencies(waves):
            result[..., columns] = self.radiated(self.sources(ratio), waves[columns])
        return result

    def radiated(self, sources: Complexes, waves: Floats) -> Complexes:
        """The fields that the builds' `sources` (K, S, N) make toward waves (M, 3)."""
        elements = sources.shape[-1]
        result = np.empty(self.shape(len(waves)), dtype=np.complex128)
        for columns in blocks(len(waves), elements, _TERMS_AT_ONCE):
            toward = waves[columns]
            factor = self.way.factor_but_path(toward[None])
            for rows in blocks(len(self), elements * len(toward), _TERMS_AT_ONCE):
                responses = self.way.path.factor_at(self.positions[rows], toward)
                if factor is not None:
                    responses = responses * factor
                sums = responses @ sources[:, rows].transpose(1, 2, 0)
                result[:, :, rows, columns] = np.moveaxis(sums, -1, -3)
        return result

    def own_fields(self, owners: Indices, waves: Floats) -> Complexes:
        """The fields (P, K, R, J) of the builds `owners` (R,) toward their own waves (R, J, 3)."""
        sets, elements = self.weights.shape
        result = np.empty((self.way.polarisations, sets, *waves.shape[:2]), dtype=np.complex128)
        # Large blocks put many builds at each frequency of a coupling that varies.
        for block in blocks(len(owners), waves.shape[1] * elements, 8 * _TERMS_AT_ONCE):
            toward = waves[block]
            responses = self.way.path.factor_at(self.positions[owners[block]], toward)[None]
            if (factor := self.way.factor_but_path(toward)) is not None:
                responses = responses * factor
            sources = self._sources_toward(owners[block], toward)
            result[:, :, block] = np.vecdot(sources.conj(), responses[:, None])
        return result

    def shape(self, directions: int) -> tuple[int, int, int, int]:
        """(P, K, S, M)."""
        return self.way.polarisations, len(self.weights), len(self), directions

    @cached_property
    def _sources_at_centre(self) -> Complexes:
        return self._sources(self.builds, 1.0)

    def _sources(self, builds: Builds, ratio: float, own_ratios: Floats | None = None) -> Complexes:
        """With `own_ratios` (S, 1), each build's delays act at a frequency of its own."""
        fed = self.way.correction.driven(self.weights, builds)
        if builds.delays is not None:
            fed = fed * delay_factors(builds.delays, ratio if own_ratios is None else own_ratios)
        if builds.gains is not None:
            fed = fed * builds.gains
        if (factor := self.way.port_factor(ratio)) is not None:
            fed = fed * factor
        sources = self.way.mutual.sources(fed, builds.displacements, ratio)
        return np.broadcast_to(sources, (len(self.weights), *builds.displacements.shape[:2]))

    def _sources_toward(self, owners: Indices, waves: Floats) -> Complexes:
        """The owners' sources (K, R, 1 or J, N), at the frequency of each wave (R, J, 3)."""
        listed = waves.reshape(-1, 3)
        groups = list(self.way.frequencies(listed, delays=False))
        if len(groups) == 1 and self.builds.delays is None:
            return self.sources(groups[0][1], owners)[:, :, None]
        sets, elements = self.weights.shape
        owner_of_wave = owners.repeat(waves.shape[1])
        sources = np.empty((sets, len(owner_of_wave), elements), dtype=np.complex128)
        for rows, ratio in groups:
            if self.builds.delays is None:
                sources[:, rows] = self.sources(ratio, owner_of_wave[rows])
            else:
                ratios = np.linalg.norm(listed[rows], axis=1, keepdims=True)
                sources[:, rows] = self._sources(self.builds[owner_of_wave[rows]], ratio, ratios)
        return sources.reshape(sets, *waves.shape[:2], elements)
