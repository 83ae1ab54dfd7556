"""What a stage is: one physical effect on each element's signal.

A direction is given as a wave vector. It points toward the source and has the length f/f₀, so a
band of frequencies needs no code of its own.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.design import Design

Factor = Floats | Complexes
"""What multiplies the signals. It broadcasts to (P, ..., N): polarisations, waves and elements."""


class Effect(StrEnum):
    """What a design may have. An accelerator serves a design only if it names all that it has."""

    CHANNEL_ERRORS = "random gain, phase or failure, with no coupling behind it"
    COUPLED_CHANNEL_ERRORS = "random gain, phase or failure, which the coupling then mixes"
    MEASURED_RESPONSE = "a known gain and phase for each channel"
    RESPONSE_OVER_BAND = "a known gain and phase that change with frequency"
    STEERING_DELAY = "delay lines that steer the beam"
    SURVEYED_OFFSETS = "known displacements from the layout"
    COUPLING = "a coupling matrix"
    COUPLING_OVER_BAND = "a coupling matrix that changes over the design's band"
    DRIFT = "coupling that changes as the elements move"
    COMMON_PATTERN = "one pattern for all elements"
    OWN_PATTERNS = "a pattern that differs from element to element"
    TURNED_ELEMENTS = "elements that face different ways, each with a horizon of its own"
    FAR_FIELD = "plane waves"
    NEAR_FIELD = "the phase of spherical waves"
    SPREADING = "the amplitude 1/R of spherical waves"
    POSITION_ERRORS = "independent displacements"
    PANEL_ERRORS = "errors that the elements of a panel share"
    SURFACE_ERRORS = "a warp or a bow of the whole array"
    DELAY_ERRORS = "a random delay in each channel"
    PROBE = "a probe's correction of each build, with exact moments"
    SAMPLED_CORRECTION = "a correction of each build whose moments have no closed form"


ALIKE_ELEMENTS = frozenset(
    {
        Effect.FAR_FIELD,
        Effect.COMMON_PATTERN,
        Effect.CHANNEL_ERRORS,
        Effect.POSITION_ERRORS,
        Effect.DELAY_ERRORS,
        Effect.PROBE,
    }
)
"""Under these effects the elements differ by their positions alone, and var f goes as ‖w‖²."""


@dataclass(frozen=True, eq=False)
class Builds:
    """The errors of S built arrays: displacements (S, N, 3) and complex gains (S, N).

    The gains act at the ports, before any coupling. They are None where the hardware is perfect.
    So do the `delays` (S, N), in periods. `weights` (S, N) are each build's own, if it has any.
    """

    displacements: Floats
    gains: Complexes | None
    delays: Floats | None = None
    weights: Complexes | None = None

    @staticmethod
    def perfect(count: int, elements: int) -> "Builds":
        """Arrays that are built as they were drawn."""
        # Each axis lies whole in memory, which is how the accelerators read it.
        return Builds(np.zeros((3, count, elements)).transpose(1, 2, 0), None)

    def __len__(self) -> int:
        return len(self.displacements)

    def __getitem__(self, which: slice | NDArray[np.bool_] | NDArray[np.intp]) -> "Builds":
        return Builds(
            self.displacements[which],
            None if self.gains is None else self.gains[which],
            None if self.delays is None else self.delays[which],
            None if self.weights is None else self.weights[which],
        )

    @property
    def are_perfect(self) -> bool:
        """Whether every one is the array as drawn, with its weights."""
        others = (self.gains, self.delays, self.weights)
        return all(each is None for each in others) and not self.displacements.any()

    def with_gains(self, gains: Complexes) -> "Builds":
        """The same builds, with further gains (S, N)."""
        return replace(self, gains=gains if self.gains is None else self.gains * gains)


class Stage:
    """One step on the signal's way. A subclass overrides the methods that its effect needs.

    A fixed effect has a `factor`. A random one has `error_moments` for the theory, and `draw` for
    the simulation. A stage that stands before the coupling may depend on the frequency, but not on
    the direction, and its errors have the same statistics at every port.

    Attributes
    ----------
    effects : set of str
        What this stage does to this design. A stage with no effects is left out.
    depends_on_frequency : bool
        Whether its `factor` may change with frequency.
    """

    depends_on_frequency = True

    def __init__(self, design: Design) -> None:
        self.design = design
        self.effects: set[str] = set()

    def factor(self, waves: Floats) -> Factor | None:
        """What multiplies each element's signal toward waves (..., 3), on the array as drawn."""
        return None

    def power(self, waves: Floats) -> Floats | None:
        """The squared size of `factor`. None stands for 1."""
        factor = self.factor(waves)
        return None if factor is None else np.asarray(factor.real**2 + factor.imag**2)

    def error_moments(self, waves: Floats) -> tuple[Floats, Floats] | None:
        """The mean and the variance of a random factor that each element has on its own."""
        return None

    def draw(self, builds: Builds, seed: int, first: int) -> Builds:
        """`builds` with this stage's errors added. They are the seed's builds from `first` on."""
        return builds
