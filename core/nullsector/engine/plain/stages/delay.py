"""The random delay of each channel, which turns its phase away from the centre frequency."""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.randomness import Stream, normals
from nullsector._kernel.phasors import bulk_phasors
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.model.design import Design


class Delay(Stage):
    """A Gaussian delay of τ periods multiplies a signal by exp(−j2πτ(f/f₀ − 1)).

    The phase that it gives at the centre frequency f₀ is a part of the channel's phase error.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        if design.tolerance.delay:
            self.effects = {Effect.DELAY_ERRORS}

    def error_moments(self, waves: Floats) -> tuple[Floats, Floats]:
        detuning = np.linalg.norm(waves, axis=-1, keepdims=True) - 1
        phase_variance = (2 * np.pi * self.design.tolerance.delay * detuning) ** 2
        return np.exp(-phase_variance / 2), -np.expm1(-phase_variance)

    def draw(self, builds: Builds, seed: int, first: int) -> Builds:
        deviates = normals(seed, Stream.DELAY, *builds.displacements.shape[:2], first_row=first)
        return replace(builds, delays=self.design.tolerance.delay * deviates)


def delay_factors(delays: Floats, ratios: Floats | float) -> Complexes:
    """What the delays multiply the signals by, at frequencies f/f₀ that broadcast with them."""
    return bulk_phasors(delays * (1 - ratios))
