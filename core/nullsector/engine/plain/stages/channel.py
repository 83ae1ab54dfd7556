"""The channel behind each element: its random gain, its random phase, and its failure."""

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.randomness import Stream, uniforms
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.model.design import Design
from nullsector.model.hardware_pdfs import HardwareFactor


class Channel(Stage):
    """Multiplies each weight by c = b exp(g + jφ), where b is 0 if the channel has failed.

    `hardware` has the distributions of the gain g and the phase φ, and the moments of c.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.hardware = HardwareFactor(design.tolerance)
        if design.tolerance.has_hardware_errors:
            is_coupled = design.coupling is not None
            self.effects = {Effect.COUPLED_CHANNEL_ERRORS if is_coupled else Effect.CHANNEL_ERRORS}

    def error_moments(self, waves: Floats) -> tuple[Floats, Floats]:
        return np.array(self.hardware.mean), np.array(self.hardware.variance)

    def draw(self, builds: Builds, seed: int, first: int) -> Builds:
        tolerance = self.design.tolerance
        shape = (len(builds), len(self.design.layout))

        def uniform(stream: Stream) -> Floats:
            return uniforms(seed, stream, *shape, first_row=first)

        gains = np.ones(shape, dtype=np.complex128)
        if tolerance.gain_db:
            gains *= np.exp(self.hardware.gain.quantile(uniform(Stream.GAIN)))
        if tolerance.phase_deg:
            gains *= np.exp(1j * self.hardware.phase.quantile(uniform(Stream.PHASE)))
        if tolerance.failure:
            gains *= uniform(Stream.FAILURE) >= tolerance.failure
        return builds.with_gains(gains)
