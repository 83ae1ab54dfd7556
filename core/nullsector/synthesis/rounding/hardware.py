"""Weights on the states of a phase shifter and an attenuator in each channel."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, abs2, phasors
from nullsector.exceptions import InputError
from nullsector.model.calibration import DEAD_DB, gains_over_median_db
from nullsector.synthesis.rounding.controls import (
    Continuous,
    Control,
    DecibelSteps,
    EvenPhases,
    LinearSteps,
    Tabulated,
    Whole,
)
from nullsector.synthesis.rounding.states import States

if TYPE_CHECKING:
    from nullsector.synthesis.quantiser import Quantiser

PHASE = 0
GAIN = 1
_MOST_PAIRS = 1_000_000_000
# A state under this share of its channel's strongest passes no signal.
_SILENT = 1e-3


class Hardware:
    """A quantiser's controls, scaled so that they just reach the `wanted` weights (N,).

    A channel's weight is that scale times the values of its two controls. States are (..., 2, N):
    the phase shifters', and then the attenuators'. `channels` says which channel of a table each
    weight belongs to, if they are not in order.

    Attributes
    ----------
    on : ndarray of bool, shape (N,)
        False where a weight is zero. Such a channel is switched off, whatever its states.
    nearest : ndarray, shape (2, N)
        The states nearest to the wanted weights.
    """

    def __init__(
        self, quantiser: "Quantiser", wanted: Complexes, channels: NDArray[np.intp] | None = None
    ) -> None:
        self.wanted = wanted
        self.on = wanted != 0
        self._channels = np.arange(len(wanted)) if channels is None else channels
        self._scale = float(np.abs(wanted).max()) or 1.0
        self.controls = (self._phase_control(quantiser), self._gain_control(quantiser))
        self._scale *= self._shortfall()
        self.nearest = self._nearest_states()

    def weights(self, states: Whole) -> Complexes:
        phase, gain = self.controls
        sizes = self._scale * gain.values(states[..., GAIN, :])
        return np.where(self.on, sizes * phase.values(states[..., PHASE, :]), 0j)

    def codes(self, states: Whole) -> tuple[Whole | None, Whole | None]:
        """The phase codes and the gain codes (N,). A continuous control has none."""
        phase, gain = self.controls
        return phase.codes(states[PHASE]), gain.codes(states[GAIN])

    def _phase_control(self, quantiser: "Quantiser") -> Control:
        if quantiser.phase_bits is not None:
            return EvenPhases(quantiser.phase_bits)
        if quantiser.phase_states is None:
            return Continuous(phasors(np.angle(self.wanted) / (2 * np.pi)))
        table = self._table(quantiser.phase_states, "phase")
        if not quantiser._rounds_gains and not self._are_equal():
            # Amplitudes that are set freely make up for what the shifter does to the gain.
            table = np.sign(table)
        return Tabulated(table, quantiser.phase_states.codes, by_phase=True)

    def _gain_control(self, quantiser: "Quantiser") -> Control:
        if quantiser.attenuator_bits is not None:
            if quantiser.gain_code == "linear":
                return LinearSteps(quantiser.attenuator_bits)
            return DecibelSteps(quantiser.attenuator_bits, quantiser.attenuator_step_db)
        if quantiser.gain_states is None:
            return Continuous(np.abs(self.wanted) / self._scale, has_code=self._are_equal())
        table = self._table(quantiser.gain_states, "gain")
        if not quantiser._rounds_phases:
            # Phases that are set freely make up for what the attenuator does to the phase.
            table = np.abs(table) + 0j
        return Tabulated(table, quantiser.gain_states.codes, by_phase=False)

    def _are_equal(self) -> bool:
        """Whether the wanted amplitudes are all the same, so that no attenuator is needed."""
        return bool((np.abs(self.wanted[self.on]) > (1 - 1e-6) * self._scale).all())

    def _table(self, states: States, part: str) -> Complexes:
        """The values (K, N), on a scale at which the strongest is 1."""
        values = states.values.reshape(len(states.values), -1)
        count = len(self.wanted)
        if states.values.ndim == 2 and values.shape[1] != count:
            raise InputError(
                f"The {part} states are for {values.shape[1]:,} channels, and the array has "
                f"{count:,} elements: give a table for each element, or one for all."
            )
        table = np.broadcast_to(values, (len(values), count))[:, self._channels]
        strongest = np.abs(table).max(axis=0)
        is_dead = self.on & (gains_over_median_db(strongest + 0j) <= -DEAD_DB)
        if is_dead.any():
            raise InputError(
                f"The {part} states show a dead channel at element "
                f"{self._channels[is_dead].min() + 1}, {DEAD_DB:g} dB or more below the others: "
                "measure again, or list it among the dead elements to solve without it.",
                arguments=["dead"],
            )
        is_silent = (self.on & (np.abs(table) <= _SILENT * strongest)).any(axis=1)
        if part == "phase" and is_silent.any():
            code = states.codes[is_silent.argmax()]
            raise InputError(f"The phase state {code} passes no signal: leave it out.")
        return np.asarray(table / strongest.max())

    def _shortfall(self) -> float:
        """The factor on the scale that puts the most demanding channel at its highest gain."""
        phase, gain = self.controls
        reach: Floats = np.ones(len(self.wanted))
        if isinstance(gain, Tabulated):
            reach = np.abs(gain.table[-1])
        if isinstance(phase, Tabulated):
            best = (np.sign(phase.table) * self.wanted.conj()).real.argmax(axis=0)
            reach = reach * np.abs(phase.values(best))
        needs = np.abs(self.wanted) / self._scale / np.maximum(reach, 1e-100)
        return float(needs.max()) or 1.0

    def _nearest_states(self) -> Whole:
        wanted = self.wanted / self._scale
        phase, gain = self.controls
        best = np.stack([phase.nearest(wanted), gain.nearest(wanted)])
        sizes = [len(each.table) if isinstance(each, Tabulated) else 1 for each in self.controls]
        if max(sizes) == 1:
            return best
        work = sizes[PHASE] * sizes[GAIN] * len(wanted)
        limits.within(work, _MOST_PAIRS, "pairs of states to try", "keep fewer states")
        # Each real control moves the other's quantity. So try every state of one table, with the
        # state of the other control that suits it.
        tried = PHASE if sizes[PHASE] > 1 else GAIN
        other = 1 - tried
        least = np.full(len(wanted), np.inf)
        for state in range(sizes[tried]):
            states = np.full_like(best, state)
            values = self.controls[tried].values(states[tried])
            rest = wanted / np.where(np.abs(values) > 1e-100, values, 1)
            states[other] = self.controls[other].nearest(rest)
            errors = abs2(values * self.controls[other].values(states[other]) - wanted)
            best = np.where(errors < least, states, best)
            least = np.minimum(errors, least)
        return best
