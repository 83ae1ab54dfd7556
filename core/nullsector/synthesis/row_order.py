"""A design with its elements sorted by position.

A method that draws random numbers hands them out by element number. Run on the sorted design, it
gives the same weights whatever the order of the layout's rows.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.calibration import Calibration
from nullsector.model.design import Design
from nullsector.model.geometry.apertures import spatial_order
from nullsector.model.layout import selected


def sorted_design(design: Design) -> tuple[Design, NDArray[np.intp]]:
    """The sorted design, and the number (N,) that each of its elements has in `design`."""
    order = spatial_order(design.layout.positions)
    if (np.diff(order) > 0).all():
        return design, order
    element = design.element
    if element is not None and element.count > 1:
        element = _ReorderedPatterns(element, order)
    coupling = design.coupling
    if isinstance(coupling, SMatrixCoupling):
        matrices = coupling.s[:, order][:, :, order]
        coupling = SMatrixCoupling(matrices, ratios=coupling.ratios, radiates=coupling.radiates)
    tolerance = design.tolerance
    if tolerance.shared is not None and (panels := tolerance.shared.panels) is not None:
        shared = replace(tolerance.shared, panels=[panels[index] for index in order])
        tolerance = replace(tolerance, shared=shared)
    delay = design.delay
    if delay is not None and delay.panels is not None:
        delay = replace(delay, panels=[delay.panels[index] for index in order])
    calibration = design.calibration
    if calibration is not None:
        calibration = Calibration(
            None if calibration.response is None else calibration.response[..., order],
            offsets=None if calibration.offsets is None else calibration.offsets[order],
            ratios=calibration.ratios,
        )
    reordered = replace(
        design,
        layout=selected(design.layout, order, design.layout.aperture),
        element=element,
        coupling=coupling,
        tolerance=tolerance,
        calibration=calibration,
        delay=delay,
        dead=np.flatnonzero(np.isin(order, design.dead)).tolist(),
    )
    return reordered, order


class _ReorderedPatterns(ElementPattern):
    def __init__(self, patterns: ElementPattern, order: NDArray[np.intp]) -> None:
        self._patterns = patterns
        self._order = order
        self.radiates_behind = patterns.radiates_behind
        self.is_cut = patterns.is_cut
        self.precision = patterns.precision
        self.shares_polarisation = patterns.shares_polarisation
        self.ratios = patterns.ratios
        self.detail = patterns.detail

    @property
    def count(self) -> int:
        return self._patterns.count

    def field(self, directions: Floats) -> Complexes:
        return np.take(self._patterns.field(directions), self._order, axis=1)

    def field_over_band(self, waves: Floats) -> Complexes:
        return np.take(self._patterns.field_over_band(waves), self._order, axis=1)
