"""The path from each element to the source, in the far field and in the near field.

In the far field an element at r has the phase lead r·k cycles over the origin. A source at the
distance ρ from the origin is Rₙ from element n. That element has the lead |k|(ρ − Rₙ) cycles, and
the amplitude ρ/Rₙ. The papers keep the phase alone, as a design without `spreading` does.

The elements stand where a calibration has surveyed them, or else where they are drawn.
"""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._kernel.phasors import bulk_phasors
from nullsector.engine.plain.stages.stage import Effect, Stage
from nullsector.model.design import Design


class Path(Stage):
    """The phase and the amplitude of each element's path, against those of the origin's."""

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.effects = {Effect.FAR_FIELD if design.focus is None else Effect.NEAR_FIELD}
        if design.focus is not None and design.spreading:
            self.effects.add(Effect.SPREADING)
        if design.surveyed is not design.layout:
            self.effects.add(Effect.SURVEYED_OFFSETS)

    def factor(self, waves: Floats) -> Complexes:
        return self.factor_at(self.design.surveyed.positions, waves)

    def power(self, waves: Floats) -> Floats | None:
        if Effect.SPREADING not in self.effects:
            return None
        cycles = path_cycles(self.design.surveyed.positions, waves, self.design.focus)
        return self._amplitude(cycles, waves) ** 2

    def factor_at(self, positions: Floats, waves: Floats) -> Complexes:
        """The factor (..., M, N) for elements at `positions` (..., N, 3), and waves (..., M, 3)."""
        cycles = path_cycles(positions, waves, self.design.focus)
        factor = bulk_phasors(cycles)
        if Effect.SPREADING in self.effects:
            factor *= self._amplitude(cycles, waves)
        return factor

    def _amplitude(self, cycles: Floats, waves: Floats) -> Floats:
        """ρ/Rₙ, from the phase lead."""
        assert self.design.focus is not None
        origin_cycles = self.design.focus * np.linalg.norm(waves, axis=-1, keepdims=True)
        return np.asarray(origin_cycles / (origin_cycles - cycles))


class FresnelPath(Path):
    """The phase to second order in the positions, without the factor cos²θ, as Bar-Ness has it."""

    def factor_at(self, positions: Floats, waves: Floats) -> Complexes:
        assert self.design.focus is not None
        ratios = np.linalg.norm(waves, axis=-1, keepdims=True)
        sag = (positions**2).sum(axis=-1)[..., None, :] / (2 * self.design.focus)
        return bulk_phasors(path_cycles(positions, waves, None) - ratios * sag)


def path_cycles(positions: Floats, waves: Floats, focus: float | None) -> Floats:
    """The phase lead (..., M, N) in cycles of positions (..., N, 3) over the origin."""
    along = np.asarray(waves @ positions.swapaxes(-1, -2))
    if focus is None:
        return along
    ratios = np.linalg.norm(waves, axis=-1, keepdims=True)
    # ρ − R is found as (ρ² − R²)/(ρ + R), so that no two large distances are subtracted.
    square_gap = 2 * focus * along / ratios - (positions**2).sum(axis=-1)[..., None, :]
    distances = np.sqrt(np.maximum(focus**2 - square_gap, 0))
    return np.asarray(ratios * square_gap / (focus + distances))


def arriving_waves(design: Design, waves: Floats) -> Floats:
    """The wave vectors (..., 1 or N, 3) that the elements see, each from its own place."""
    if design.focus is None:
        return waves[..., None, :]
    ratios = np.linalg.norm(waves, axis=-1, keepdims=True)
    sources = design.focus * waves / ratios
    # The x, y and z parts each lie whole in memory, since they are read one at a time.
    rays = np.stack(
        [sources[..., axis, None] - design.surveyed.positions[:, axis] for axis in range(3)]
    )
    rays *= ratios / np.sqrt(np.einsum("a...,a...->...", rays, rays))
    return np.moveaxis(rays, 0, -1)


def distances(design: Design, waves: Floats) -> Floats:
    """The range Rₙ (M, N) from each element to a near source toward waves (M, 3)."""
    assert design.focus is not None
    cycles = path_cycles(design.surveyed.positions, waves, design.focus)
    return np.asarray(design.focus - cycles / np.linalg.norm(waves, axis=-1, keepdims=True))
