"""The two controls of a channel, its phase shifter and its attenuator, as numbered states.

A state is an index for each element. Neighbouring indices are neighbouring phases or gains, in
whatever order the hardware's codes run. A gain control's values are relative to its full scale.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, phasors

Whole = NDArray[np.int64]
"""States or codes, which are whole numbers."""


class Control(ABC):
    """Arrays have one entry for each element on their last axis.

    Attributes
    ----------
    last : float
        The highest state. The lowest is 0, except that a phase goes round and has neither.
    """

    last: float = math.inf

    @abstractmethod
    def values(self, states: Whole) -> Complexes | Floats:
        """What these states multiply the signal by."""

    @abstractmethod
    def nearest(self, wanted: Complexes) -> Whole:
        """The states (N,) nearest to the `wanted` values (N,)."""

    @abstractmethod
    def codes(self, states: Whole) -> Whole | None:
        """What selects these states (N,) in the hardware. None if the control is continuous."""

    @abstractmethod
    def step(self, states: Whole) -> Floats | float:
        """The size of a change to the next state, relative to the value."""

    def has(self, states: Whole) -> NDArray[np.bool_]:
        return np.asarray((states >= 0) & (states <= self.last) | (self.last == math.inf))


class Continuous(Control):
    """A part of the weights that is not rounded. It has the one state 0."""

    last = 0

    def __init__(self, values: Complexes | Floats, *, has_code: bool = False) -> None:
        self._values = values
        self._has_code = has_code

    def values(self, states: Whole) -> Complexes | Floats:
        return self._values

    def nearest(self, wanted: Complexes) -> Whole:
        return np.zeros(wanted.shape, dtype=np.int64)

    def codes(self, states: Whole) -> Whole | None:
        return states if self._has_code else None

    def step(self, states: Whole) -> float:
        return 0.0


class EvenPhases(Control):
    """Code k advances the phase by k/2^bits of a turn."""

    def __init__(self, bits: int) -> None:
        self._count: int = 2**bits

    def values(self, states: Whole) -> Complexes:
        return phasors(states / self._count)

    def nearest(self, wanted: Complexes) -> Whole:
        return np.rint(np.angle(wanted) / (2 * np.pi) * self._count).astype(np.int64)

    def codes(self, states: Whole) -> Whole:
        return states % self._count

    def step(self, states: Whole) -> float:
        return 2 * math.pi / self._count


class DecibelSteps(Control):
    """Code k attenuates by k steps. The states count the other way, so that gain rises."""

    def __init__(self, bits: int, step_db: float) -> None:
        self.last = self._top = int(2**bits - 1)
        self._step_db = step_db

    def values(self, states: Whole) -> Floats:
        return np.asarray(10 ** ((states - self._top) * self._step_db / 20))

    def nearest(self, wanted: Complexes) -> Whole:
        below_db = -20 * np.log10(np.maximum(np.abs(wanted), np.finfo(float).tiny))
        steps = np.where(wanted == 0, self._top, np.rint(below_db / self._step_db))
        return np.asarray(self._top - steps.clip(0, self._top).astype(np.int64))

    def codes(self, states: Whole) -> Whole:
        # Attenuation that all channels share changes no pattern, so none is asked for.
        return np.asarray(states.max() - states)

    def step(self, states: Whole) -> float:
        return self._step_db * math.log(10) / 20


class LinearSteps(Control):
    """Code k gives k/(2^bits − 1) of the full amplitude, so 0 is off."""

    def __init__(self, bits: int) -> None:
        self.last = 2**bits - 1

    def values(self, states: Whole) -> Floats:
        return states / self.last

    def nearest(self, wanted: Complexes) -> Whole:
        return np.rint(np.minimum(np.abs(wanted), 1) * self.last).astype(np.int64)

    def codes(self, states: Whole) -> Whole:
        return states

    def step(self, states: Whole) -> Floats:
        return 1 / np.maximum(states, 1)


class Tabulated(Control):
    """Measured `values` (K, N) with their `codes` (K,), sorted by phase or else by gain."""

    def __init__(self, values: Complexes, codes: Whole, *, by_phase: bool) -> None:
        order = np.argsort(np.angle(values) if by_phase else np.abs(values), axis=0, kind="stable")
        self.table = np.take_along_axis(values, order, axis=0)
        self.last = math.inf if by_phase else len(values) - 1
        self._codes = codes[order]
        self._elements = np.arange(values.shape[1])

    def values(self, states: Whole) -> Complexes:
        return np.asarray(self.table[states % len(self.table), self._elements])

    def nearest(self, wanted: Complexes) -> Whole:
        return np.asarray(abs2(self.table - wanted).argmin(axis=0), dtype=np.int64)

    def codes(self, states: Whole) -> Whole:
        return np.asarray(self._codes[states % len(self.table), self._elements])

    def step(self, states: Whole) -> Floats:
        beside = self.values(np.where(self.has(states + 1), states + 1, states - 1))
        own = self.values(states)
        return np.asarray(np.abs(beside - own) / (np.maximum(np.abs(own), np.abs(beside)) + 1e-300))
