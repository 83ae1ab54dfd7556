"""The weights in the units that were typed, and the ports' reflections."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.weighted_array import WeightedArray
from nullsector.plots.wording import padded, round_up
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.as_typed import typed_unit


def size_key(settings: DesignSettings) -> str:
    """The setting whose unit suits the array's size."""
    for key in ("spacing", "aperture"):
        if settings.applies(key) and typed_unit(settings, key):
            return key
    in_small_unit = (typed := typed_unit(settings)) is not None and typed[0] in ("µm", "nm", "mil")
    if typed is None or in_small_unit:
        return "aperture"
    return "layout" if settings.layout_in_force and typed_unit(settings, "layout") else "delta"


def position_unit(settings: DesignSettings) -> tuple[str, float]:
    """The unit of positions, and how many of it make a wavelength."""
    return typed_unit(settings, size_key(settings)) or ("λ", 1.0)


def weighted_array(result: DesignResult) -> WeightedArray:
    return WeightedArray.solved(result.design, result.solution, *position_unit(result.settings))


def element_axis(result: DesignResult) -> Floats:
    return weighted_array(result).element_axis


def reflection_plot(reflection: Complexes, weights: Complexes) -> Plot:
    driven = np.flatnonzero(weights)
    ports = driven.astype(np.float64) + 1
    size = np.asarray(np.abs(reflection[driven]), dtype=np.float64)
    ends = padded(1, len(weights))
    style = Style.for_stems(len(ports))
    return Plot(
        key="reflection",
        title="Active reflection of each port",
        x_label="Port",
        y_label="|Γ|",
        x_range=ends,
        y_range=(0, round_up(1.1 * max(size.max(), 1))),
        series=(
            Series("Active reflection", ports, size, Colour.CONSTRAINED, style),
            Series(
                "All power comes back", np.array(ends), np.ones(2), Colour.ALERT, Style.REFERENCE
            ),
        ),
    )
