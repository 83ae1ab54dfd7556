"""An array with its weights: their magnitudes and phases, and its picture to scale."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.design import Design, checked_weights
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.scene import Toggle
from nullsector.plots.scenes.array import array_plot
from nullsector.plots.wording import padded, round_up
from nullsector.synthesis import Solution


@dataclass(frozen=True, eq=False)
class WeightedArray:
    """What the pictures of an array and of its weights show.

    `controlled` names some elements to ring. `unit` is that of positions, and `per_wavelength`
    says how many of it make a wavelength.
    """

    design: Design
    weights: Complexes
    controlled: tuple[str, NDArray[np.intp]] | None = None
    unit: str = "λ"
    per_wavelength: float = 1.0

    @property
    def element_axis(self) -> Floats:
        """Where each element stands along the plots of the weights."""
        layout = self.design.layout
        if not layout.is_line:
            return np.arange(1.0, len(layout) + 1)
        return layout.positions[:, 0] * self.per_wavelength

    def layout_plot(self, build: Builds, toggles: tuple[Toggle, ...] = ()) -> Plot:
        """The array to scale, as one `build` has it."""
        return array_plot(self, build, toggles)

    @classmethod
    def solved(
        cls, design: Design, solution: Solution, unit: str = "λ", per_wavelength: float = 1.0
    ) -> Self:
        """With rings on the elements that have a control, or on every other subarray."""
        controlled = None
        if solution.controlled is not None:
            controlled = "Controlled", solution.controlled
        elif solution.subarrays is not None:
            controlled = "Every other subarray", np.flatnonzero(solution.subarrays % 2 == 0)
        weights = checked_weights(design, solution.weights)
        return cls(design, weights, controlled, unit, per_wavelength)

    def weight_plots(self) -> tuple[Plot, Plot]:
        x = self.element_axis
        magnitude = np.abs(self.weights)
        phase = np.degrees(np.angle(self.weights))
        style = Style.for_stems(len(x))
        has_unit_rms = abs(np.mean(magnitude**2) - 1) < 0.01
        magnitudes = Plot(
            key="magnitude",
            title="Weights: magnitude",
            x_label=f"Position x ({self.unit})" if self.design.layout.is_line else "Element",
            y_label="|w|, rms 1" if has_unit_rms else "|w|",
            x_range=padded(float(x.min()), float(x.max())),
            y_range=(0, round_up(1.1 * magnitude.max())),
            series=(
                Series("|w|", x, magnitude, Colour.CONSTRAINED, style),
                *_rings(self, x, magnitude),
            ),
            link="x",
            clicks="weight",
            width="third",
        )
        reach = next(limit for limit in (2, 10, 45, 90, 190) if limit > 1.05 * np.abs(phase).max())
        phases = replace(
            magnitudes,
            key="phase",
            clicks=None,
            title="Weights: phase",
            y_label="Phase (degrees)",
            y_range=(-reach, reach),
            series=(Series("arg w", x, phase, Colour.CONSTRAINED, style), *_rings(self, x, phase)),
        )
        return magnitudes, phases


def _rings(array: WeightedArray, x: Floats, y: Floats) -> Iterator[Series]:
    if array.controlled is not None:
        label, chosen = array.controlled
        yield Series(label, x[chosen], y[chosen], Colour.ALERT, Style.RINGS)
    if dead := list(array.design.dead):
        yield Series("Dead", x[dead], y[dead], Colour.RIVALS["dead"], Style.RINGS)
