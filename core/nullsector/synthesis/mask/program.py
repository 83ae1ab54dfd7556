"""The cone program of a design toward some directions, in real unknowns."""

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.synthesis.mask.spreads import Spreads
from nullsector.synthesis.mask.unknowns import Unknowns
from nullsector.synthesis.problem import Problem

FLOOR = 1e-5
"""The least κσ, as a share of each level. It keeps the weights of a perfect array finite."""


class MaskProgram:
    """|E f| + κσ toward `waves` (M, 3), each over its level (M,), which is an amplitude."""

    def __init__(
        self, problem: Problem, unknowns: Unknowns, waves: Floats, levels: Floats, kappa: float
    ) -> None:
        self._unknowns = unknowns
        counted = slice(1 if problem.copolar else None)
        self.beam = unknowns.fields(problem.mean_look[None, None])[0, 0]
        self.fields = unknowns.fields(problem.components(waves, mean=True) / levels[:, None])
        floor = FLOOR * float(np.linalg.norm(self.beam))
        self._spreads = Spreads(problem.array, waves, kappa / levels, floor, counted)

    def spreads(self, x: Floats) -> Floats:
        return self._unknowns.of(self._spreads.times(self._unknowns.weights(x)))

    def summed(self, amounts: Floats) -> Floats:
        return self._unknowns.form(self._spreads.summed(amounts))
