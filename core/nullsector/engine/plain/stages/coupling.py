"""Mutual coupling: the signals x that are fed to the ports radiate as the sources s = C x."""

from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.memo import kept_with
from nullsector.engine.plain.stages.drift import drift_of
from nullsector.engine.plain.stages.stage import Effect, Stage
from nullsector.model.design import Design

FREQUENCY_STEP = 1e-4
"""Coupling is found at frequencies f/f₀ this far apart, which errs by about −90 dB."""


class MutualCoupling(Stage):
    """The one stage that mixes the elements' signals.

    Embedded patterns hold their coupling already, and have no matrix.

    Attributes
    ----------
    drifts : bool
        Whether the coupling changes as the elements move.
    varies : bool
        Whether it changes with frequency.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.drifts = bool(design.coupling_drift and design.tolerance.rms)
        self.varies = design.coupling is not None and design.coupling.varies
        if design.coupling is not None:
            self.effects.add(Effect.COUPLING)
        if self.varies and design.bandwidth:
            self.effects.add(Effect.COUPLING_OVER_BAND)
        if self.drifts:
            self.effects.add(Effect.DRIFT)

    def matrix(self, ratio: float) -> Complexes | None:
        """C (N, N) at the frequency `ratio` times f₀, on the array as drawn."""
        model = self.design.coupling
        if model is None:
            return None
        ratio = self.rounded(ratio)
        make = partial(model.matrix, self.design.surveyed, ratio)
        return kept_with(self.design.surveyed, "coupling", (model, ratio), make, most=4096)

    def sources(self, fed: Complexes, displacements: Floats, ratio: float) -> Complexes:
        """What S builds radiate (K, S, N), when they are `fed` (K, 1 or S, N)."""
        if self.drifts:
            return drift_of(self.design, self.rounded(ratio)).sources(fed, displacements)
        matrix = self.matrix(ratio)
        return fed if matrix is None else np.asarray(fed @ matrix.T)

    def rounded(self, ratio: float) -> float:
        """The frequency whose coupling stands for that at `ratio` times f₀."""
        return 1 + FREQUENCY_STEP * round((ratio - 1) / FREQUENCY_STEP) if self.varies else 1.0
