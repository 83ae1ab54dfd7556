"""The plain way to solve a method again for each build: once for each, on what was measured."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.plain.stages.coupling import MutualCoupling
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.antennas.coupling import Coupling, reflection_sign
from nullsector.model.calibration import Calibration
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.synthesis.method import Method
from nullsector.synthesis.solved import solve


def solved_again(
    design: Design, method: Method, offsets: Floats, live: NDArray[np.bool_]
) -> Complexes | None:
    """The weights (N,) for elements that are `offsets` (N, 3) away, of which only some are `live`.

    They have ‖w‖² = N and a real beam. None means that this build has no solution.
    """
    if not live.any():
        return None
    measured = replace(design, dead=np.flatnonzero(~live).tolist())
    if offsets.any():
        measured = _surveyed(measured, offsets)
    try:
        found = solve(measured, method, None)
    except InfeasibleError:
        return None
    return found.outcome.weights * found.scale(found.outcome.weights)


def _surveyed(design: Design, offsets: Floats) -> Design:
    coupling = None if design.coupling is None else _BuiltCoupling(design, offsets)
    try:
        calibration = Calibration(offsets=offsets)
        return replace(design, calibration=calibration, coupling=coupling, coupling_drift=False)
    except InputError as refusal:
        raise InputError(
            f"A surveyed build is too far from the drawing to be solved: lower δ. {refusal}"
        ) from None


class _BuiltCoupling(Coupling):
    """The coupling of one build as the design models it: frozen as drawn, or drifted."""

    def __init__(self, design: Design, offsets: Floats) -> None:
        assert design.coupling is not None
        self._stage = MutualCoupling(design)
        # The build has moved, even where the survey leaves no error in the design.
        self._stage.drifts = design.coupling_drift
        self._offsets = offsets
        self.radiates = design.coupling.radiates
        self.element = design.coupling.element
        self.ratios = design.coupling.ratios

    @property
    def varies(self) -> bool:
        return self._stage.varies

    def scattering(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        return reflection_sign(self) * (self.matrix(layout, ratio) - np.eye(len(layout)))

    def matrix(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        each_port = np.eye(len(layout), dtype=np.complex128)[:, None]
        return self._stage.sources(each_port, self._offsets[None], ratio)[:, 0].T
