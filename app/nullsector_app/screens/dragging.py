"""What dragging an element on the array's picture does to the settings."""

import numpy as np

from nullsector import InputError, SMatrixCoupling
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.analysis.moved_layout import layout_changes
from nullsector_app.screens.screen import Changes
from nullsector_app.settings.study import Study
from nullsector_app.views.design.weights import position_unit
from nullsector_app.views.display import Box

_SOURCE = "a layout moved by hand"
# A hand on a mouse cannot mean more than a thousandth of a wavelength.
_DIGITS = 3


def drag_element(index: int, study: Study, result: DesignResult, box: Box) -> Changes:
    """The picture reports the place in its own unit. An element of a line stays on it."""
    _check_free(result)
    settings = study.design.in_force()
    layout = make_layout(settings)
    if len(layout) != len(result.design.layout) or index >= len(layout):
        return {}
    place = np.array([box[0][0], box[1][0]]) / position_unit(result.settings)[1]
    axes = 1 if layout.is_line else 2
    positions = layout.positions.copy()
    positions[index, :axes] = place[:axes].round(_DIGITS)
    return layout_changes(settings, positions, _SOURCE)


def _check_free(result: DesignResult) -> None:
    design = result.design
    has_patterns = design.element is not None and design.element.count > 1
    for is_bound, subject in (
        (has_patterns, "Patterns for each element belong"),
        (isinstance(design.coupling, SMatrixCoupling), "An S-matrix belongs"),
        (design.calibration is not None, "A calibration belongs"),
    ):
        if is_bound:
            raise InputError(f"{subject} to fixed positions: leave that out to move an element.")
