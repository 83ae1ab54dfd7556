"""The channel behind each element: its random gain, its random phase, and its failure."""

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.randomness import Stream, uniforms
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.model.design import Design
from nullsector.model.hardware_pdfs import HardwareFactor
from nullsector.model.tolerance import Tolerance


class Channel(Stage):
    """Multiplies each weight by c = b exp(g + jφ), where b is 0 if the channel has failed.

    `hardware` has the distributions of the gain g and the phase φ, and the moments of c. A
    probe divides c out again. Then `hardware` describes the probe's own error, which is left.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        left = design.tolerance
        self._built = self.hardware = HardwareFactor(left)
        if left.probe is not None:
            # The inverse of the probe's Gaussian error has the same distribution as it has.
            left = Tolerance(gain_db=left.probe.gain_db, phase_deg=left.probe.phase_deg)
            self.hardware = HardwareFactor(left)
        if design.tolerance.has_hardware_errors or left.has_hardware_errors:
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
            gains *= np.exp(self._built.gain.quantile(uniform(Stream.GAIN)))
        if tolerance.phase_deg:
            gains *= np.exp(1j * self._built.phase.quantile(uniform(Stream.PHASE)))
        if tolerance.failure:
            gains *= uniform(Stream.FAILURE) >= tolerance.failure
        return builds.with_gains(gains)
