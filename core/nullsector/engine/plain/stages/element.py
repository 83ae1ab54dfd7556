"""Each element's own pattern, split into the beam's polarisation and the one across it."""

import copy
from functools import cached_property

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.engine.plain.stages.path import arriving_waves
from nullsector.engine.plain.stages.stage import Effect, Stage
from nullsector.exceptions import InfeasibleError
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.polarisation import Polarisation, components, own_polarisation
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.design import Design

_LEAST_COPOLAR_SHARE = 1e-3


class Element(Stage):
    """The field gₙ of each element toward the source.

    Where the layout has normals, the design's one pattern is turned to each of them.

    In the near field each element sees the source in a direction of its own. That direction is
    taken from where the element was drawn: a displacement d turns it by only d/R. The source has
    one pair of polarisations for the whole array, across its direction from the origin.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.pattern = design.radiator
        self.polarisations = 2 if self.pattern is not None and self.pattern.is_polarised else 1
        self._has_own_directions = design.focus is not None and design.spreading
        if self.pattern is not None:
            differ = self.pattern.count > 1 or self._has_own_directions
            self.effects = {Effect.OWN_PATTERNS if differ else Effect.COMMON_PATTERN}
        if isinstance(self.pattern, TurnedElements):
            self.effects.add(Effect.TURNED_ELEMENTS)

    def factor(self, waves: Floats) -> Complexes:
        """The fields (P, ..., 1 or N) toward waves (..., 3)."""
        if self.pattern is None:
            return np.ones((1, *waves.shape[:-1], 1), dtype=np.complex128)
        listed = waves.reshape(-1, 3)
        if self._has_own_directions:
            fields = self._in_own_directions(self.pattern, listed)
        else:
            fields = self.pattern.field_over_band(listed)
        parts = components(fields, listed, self._polarisation) if fields.ndim == 3 else fields[None]
        return parts.reshape(len(parts), *waves.shape[:-1], parts.shape[-1])

    def with_pattern(self, pattern: ElementPattern) -> "Element":
        """The stage for other patterns, in the same polarisations."""
        other = copy.copy(self)
        if self.polarisations == 2:
            other._polarisation = self._polarisation
        other.pattern = pattern
        return other

    def _in_own_directions(self, pattern: ElementPattern, waves: Floats) -> Complexes:
        arriving = arriving_waves(self.design, waves)
        if pattern.radiates_behind:
            return pattern._field_of_each(arriving)
        # A raised element may see a low source behind itself, where it radiates nothing.
        is_behind = arriving[..., 2] < 0
        arriving[..., 2] = np.abs(arriving[..., 2])
        return np.where(is_behind.T, 0, pattern._field_of_each(arriving).T).T

    @cached_property
    def _polarisation(self) -> Polarisation:
        """The design's polarisation, or else the array's own in the look direction."""
        assert self.pattern is not None
        name = self.design.polarisation
        look = self.design.look_wave
        fields = self.pattern.field(look)
        if name is None:
            return own_polarisation(fields, look)
        wanted, other = abs2(components(fields, look, name)).sum(axis=(1, 2))
        if wanted < _LEAST_COPOLAR_SHARE * other:
            raise InfeasibleError(
                f"At {self.design.look} the elements radiate next to nothing in the polarisation "
                f"{name}: choose another, or leave it out for the array's own."
            )
        return name
