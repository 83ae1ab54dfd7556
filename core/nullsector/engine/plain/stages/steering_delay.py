"""The delay lines that steer the beam at every frequency."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.plain.stages.delay import delay_factors
from nullsector.engine.plain.stages.stage import Effect, Stage
from nullsector.model.design import Design


class SteeringDelay(Stage):
    """Multiplies each weight by exp(−j2πτₙ(f/f₀ − 1)), for the design's delays τₙ in periods.

    The phase that a delay gives at the centre frequency f₀ is a part of its weight.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        if design.delays is not None and design.delays.any():
            self.effects = {Effect.STEERING_DELAY}

    def factor(self, waves: Floats) -> Complexes:
        assert self.design.delays is not None
        return delay_factors(self.design.delays, np.linalg.norm(waves, axis=-1, keepdims=True))

    def power(self, waves: Floats) -> None:
        return None
