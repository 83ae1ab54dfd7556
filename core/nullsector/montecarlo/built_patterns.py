"""The power patterns of sampled builds, as the peak finder asks for them."""

from functools import cached_property

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.phasors import bulk_phasors
from nullsector._kernel.plane import single_phasors
from nullsector.montecarlo.built_fields import built_fields, own_fields, radiating_sources
from nullsector.montecarlo.screening import Screens
from nullsector.pattern.error_model import Builds
from nullsector.pattern.paths import path_cycles
from nullsector.pattern.search.patches import Patch
from nullsector.pattern.search.peaks import Indices

_FEW_NULLS = 16
# Above this share of ‖w‖², a sum in single precision is good to 0.001 dB.
_SINGLE_FLOOR = 1e-6


class BuiltPatterns:
    """The power of builds in both polarisations: roughly on grids, and exactly elsewhere."""

    def __init__(self, screens: Screens, builds: Builds) -> None:
        self._screens, self._builds, self._response = screens, builds, screens.response.as_built

    def on_grid(self, owners: Indices, patch: Patch) -> Floats:
        everyone = len(owners) == len(self._builds)
        return self._screens.power(self._builds if everyone else self._builds[owners], patch)

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        return np.asarray(self._parts(owners, waves).sum(axis=0))

    def toward_all(self, waves: Floats) -> Floats:
        """The power (P, S, M) of every build in each polarisation, toward waves (M, 3)."""
        count, weights = len(self._builds), self._screens.weights[None]
        if len(waves) > _FEW_NULLS:
            return abs2(built_fields(self._response, weights, self._builds, waves)[:, 0])
        return self._parts(np.arange(count), np.broadcast_to(waves, (count, *waves.shape)))

    def _parts(self, owners: Indices, waves: Floats, single: bool = True) -> Floats:
        """The power (P, K, J) of each owner toward its own waves (K, J, 3).

        Single precision is three times as quick. Levels too deep for it are summed again.
        """
        response, design = self._response, self._response.design
        if design.coupling is not None and design.bandwidth:
            builds, weights = self._builds[owners.repeat(waves.shape[1])], self._screens.weights
            own = own_fields(response, weights, builds, waves.reshape(-1, 3))
            return abs2(own).reshape(-1, *waves.shape[:2])
        single = single and not design.tolerance.is_perfect
        fields = np.empty((response.polarisations, *waves.shape[:2]), dtype=np.complex128)
        floor = np.full(len(owners), _SINGLE_FLOOR * squared_norm(self._screens.weights))
        conjugates = self._conjugate_sources.astype(np.complex64 if single else np.complex128)
        for rows in blocks(len(owners), waves.shape[1] * len(design.layout), CACHED_ENTRIES):
            whose, toward, part = owners[rows], waves[rows], fields[:, rows]
            cycles = path_cycles(self._positions[whose], toward, design.focus)
            terms = single_phasors(cycles) if single else bulk_phasors(cycles)
            sources = conjugates[whose, None] if len(conjugates) > 1 else conjugates[None]
            if response.element is None:
                part[:] = np.vecdot(sources, terms)
                continue
            element = response.element_fields(toward.reshape(-1, 3)).reshape(*part.shape, -1)
            floor[rows] *= abs2(element[:, :, 0]).sum(axis=0).mean(axis=1)
            if element.shape[-1] == 1:
                part[:] = np.vecdot(sources, terms) * element[..., 0]
            else:
                part[:] = np.vecdot(sources, terms * element)
        power = abs2(fields)
        if single and (deep := power.sum(axis=0).min(axis=1) < floor).any():
            power[:, deep] = self._parts(owners[deep], waves[deep], single=False)
        return power

    @cached_property
    def _positions(self) -> Floats:
        """(S, N, 3), with each axis of a build in one run of memory."""
        nominal = np.ascontiguousarray(self._response.design.layout.positions.T)
        return np.add(self._builds.displacements.swapaxes(1, 2), nominal, order="C").swapaxes(1, 2)

    @cached_property
    def _conjugate_sources(self) -> Complexes:
        """(S, N), or (1, N) where all builds radiate the same."""
        builds = self._builds if self._response.errors.has_gains else self._builds[:1]
        sources = radiating_sources(self._response, self._screens.weights[None], builds)
        return np.asarray(sources[0].conj())
