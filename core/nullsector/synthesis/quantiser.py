"""Digital phase shifters and attenuators."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, phasors
from nullsector.exceptions import InputError

ROUNDINGS = ("nearest", "search")
_MOST_BITS = 32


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

    def apply(self, weights: Complexes) -> Complexes:
        """The nearest weights (N,) that the hardware can set."""
        sizes = np.abs(weights)
        turns = np.angle(weights) / (2 * np.pi)
        if self.phase_bits is not None:
            turns = np.rint(turns * 2.0**self.phase_bits) / 2.0**self.phase_bits
        if self.attenuator_bits is not None:
            steps = np.minimum(self._steps(sizes), 2.0**self.attenuator_bits - 1)
            sizes[sizes > 0] = sizes.max() * 10 ** (-steps * self.attenuator_step_db / 20)
        return sizes * phasors(turns)

    def warnings(self, weights: Complexes) -> tuple[str, ...]:
        """Says so when the attenuators cannot reach as low as the weights ask."""
        if self.attenuator_bits is None:
            return ()
        steps = self._steps(np.abs(weights))
        most = 2.0**self.attenuator_bits - 1
        if steps.max() <= most:
            return ()
        step = self.attenuator_step_db
        return (
            f"The weights span {steps.max() * step:.1f} dB, and the attenuators only "
            f"{most * step:g} dB: use more bits or a larger step.",
        )

    def _steps(self, sizes: Floats) -> Floats:
        below_db = 20 * (np.log10(sizes.max()) - np.log10(sizes[sizes > 0]))
        return np.asarray(np.rint(below_db / self.attenuator_step_db))
