"""The measured response of each channel. Surveyed positions are part of the path."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.plain.stages.stage import Effect, Stage
from nullsector.model.calibration import response_at
from nullsector.model.design import Design


class MeasuredResponse(Stage):
    """Multiplies each weight by the known hₙ of its channel, which may change with frequency."""

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        calibration = design.calibration
        if calibration is not None and calibration.response is not None:
            self.effects = {Effect.MEASURED_RESPONSE}
            self.depends_on_frequency = calibration.ratios is not None
            if self.depends_on_frequency:
                self.effects.add(Effect.RESPONSE_OVER_BAND)

    def factor(self, waves: Floats) -> Complexes:
        assert self.design.calibration is not None
        ratios = np.linalg.norm(waves, axis=-1)
        response = response_at(self.design.calibration, ratios.ravel())
        count = response.shape[1]
        return np.broadcast_to(response, (ratios.size, count)).reshape(*ratios.shape, count)
