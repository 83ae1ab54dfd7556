"""Digital phase shifters and attenuators."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, db
from nullsector.exceptions import InputError
from nullsector.synthesis.rounding.hardware import Hardware
from nullsector.synthesis.rounding.states import States

ROUNDINGS = ("nearest", "search")
GAIN_CODES = ("db", "linear")
_MOST_BITS = 32
# Measured phase states get a warning if a gap between them is so many times their mean step.
_WIDEST_GAP = 3.0


@dataclass(frozen=True)
class Quantiser:
    """The states of digital phase shifters and attenuators, and how weights are put on them.

    Parameters
    ----------
    phase_bits : int, optional
        Phases are multiples of 360° over 2 to this power. By default they are continuous.
    attenuator_bits : int, optional
        The largest weight gets no attenuation, and the others up to 2 to this power, less one,
        steps. A zero stays off. By default amplitudes are continuous.
    attenuator_step_db : float
        The attenuators' step.
    rounding : {"nearest", "search"}
        Take each weight's nearest state, or let `synthesize` search the states for a lower level.
    gain_code : {"db", "linear"}
        What the `attenuator_bits` count: steps of attenuation in dB, or equal steps of amplitude
        from off to full scale.
    phase_states, gain_states : States, optional
        The measured states of the phase shifters and of the attenuators, each in place of its bits.

    Examples
    --------
    >>> import nullsector as ns
    >>> import numpy as np
    >>> ns.Quantiser(phase_bits=2).apply(np.array([1 + 0.1j, 0.1 + 1j])).round(3).tolist()
    [(1.005+0j), 1.005j]
    """

    phase_bits: int | None = None
    attenuator_bits: int | None = None
    attenuator_step_db: float = 0.5
    rounding: Literal["nearest", "search"] = field(default="nearest", repr=False)
    _: KW_ONLY
    gain_code: Literal["db", "linear"] = field(default="db", repr=False)
    phase_states: States | None = field(default=None, repr=False)
    gain_states: States | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for bits, part in (self.phase_bits, "phase-shifter"), (self.attenuator_bits, "attenuator"):
            name = f"The number of {part} bits"
            if bits is not None and checks.whole(bits, name, 1) > _MOST_BITS:
                raise InputError(f"{name} must be at most {_MOST_BITS}, not {bits}.")
        checks.between(self.attenuator_step_db, "The attenuator step in dB", 1e-6, 100)
        if self.rounding not in ROUNDINGS:
            raise InputError(
                f"There is no rounding called {self.rounding!r}: use {' or '.join(ROUNDINGS)}."
            )
        if self.gain_code not in GAIN_CODES:
            raise InputError(
                f"There is no gain code called {self.gain_code!r}: use {' or '.join(GAIN_CODES)}."
            )
        _check_states(self.phase_states, self.phase_bits, "phase")
        _check_states(self.gain_states, self.attenuator_bits, "gain")

    @property
    def _rounds_phases(self) -> bool:
        return self.phase_bits is not None or self.phase_states is not None

    @property
    def _rounds_gains(self) -> bool:
        return self.attenuator_bits is not None or self.gain_states is not None

    def apply(self, weights: Complexes) -> Complexes:
        """The nearest weights (N,) that the hardware can set."""
        hardware = Hardware(self, weights)
        return hardware.weights(hardware.nearest)

    def warnings(self, weights: Complexes) -> tuple[str, ...]:
        """Says so when the attenuators or the phase shifters cannot reach what the weights ask."""
        return (*self._short_range(weights), *self._missing_phases())

    def _short_range(self, weights: Complexes) -> Iterator[str]:
        sizes = np.abs(weights[weights != 0])
        span_db = 20 * (np.log10(sizes.max()) - np.log10(sizes.min()))
        if self.gain_states is not None:
            gains_db = db(np.abs(self.gain_states.values) ** 2)
            range_db = float(np.median(np.ptp(gains_db, axis=0)))
            step_db = range_db / (len(gains_db) - 1)
            way_out = "use a milder taper, or measure more states"
        elif self.attenuator_bits is not None and self.gain_code == "db":
            step_db = self.attenuator_step_db
            range_db = (2.0**self.attenuator_bits - 1) * step_db
            span_db = np.rint(span_db / step_db) * step_db
            way_out = "use more bits or a larger step"
        else:
            return
        if span_db > range_db + step_db / 2:
            yield (
                f"The weights span {span_db:.1f} dB, and the attenuators only {range_db:.4g} dB: "
                f"{way_out}."
            )

    def _missing_phases(self) -> Iterator[str]:
        if self.phase_states is None:
            return
        phases = np.sort(np.angle(self.phase_states.values, deg=True), axis=0)
        gap = float(np.median(np.diff(phases, axis=0, append=phases[:1] + 360).max(axis=0)))
        if gap > max(_WIDEST_GAP * 360 / len(phases), 20):
            yield (
                f"The phase states leave a gap of {gap:.0f}° in the circle, which no weight can "
                "use: check that the table has every code, and the unit of its phases."
            )


def _check_states(states: object, bits: int | None, part: str) -> None:
    if not isinstance(states, States | None):
        raise InputError(f"Give the {part} states as States(values, codes).")
    if states is not None and bits is not None:
        raise InputError(f"Measured {part} states take the place of the bits: leave one out.")
