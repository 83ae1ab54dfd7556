"""What errors do to the elements' signals: their mean, their variance, and a draw."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.memo import kept_with
from nullsector._common.randomness import Stream, uniforms
from nullsector.model.design import Design
from nullsector.model.pdfs import pdf_named
from nullsector.pattern.shared_modes import SharedModes


@dataclass(frozen=True, eq=False)
class Builds:
    """The errors of S built arrays: displacements (S, N, 3) and complex gains (S, N).

    `gains` is None where the hardware is perfect.
    """

    displacements: Floats
    gains: Complexes | None

    def __len__(self) -> int:
        return len(self.displacements)

    def __getitem__(self, which: slice | NDArray[np.bool_] | NDArray[np.intp]) -> "Builds":
        return Builds(self.displacements[which], None if self.gains is None else self.gains[which])


class ErrorModel:
    """The errors of a design, as a factor on each element's signal.

    The factor has two parts. The hardware's (gain, phase, failure) acts on the weight, before any
    coupling: it has `hardware_mean` and `hardware_variance`. A displacement d acts on what is
    radiated, as exp(j2π d·k), whose mean is η. `power_gain` is the mean power that gain errors
    put on a live element: above 1, since they are even in dB.

    The moments here are those of each element's own errors. The errors that elements have in
    common multiply in, through `shared`. `has_gains` says whether the strengths of the sources
    differ from build to build: by gains of any kind, or because the coupling `drifts`.
    """

    def __init__(self, design: Design) -> None:
        self._tolerance = tolerance = design.tolerance
        self._count, self._pdf = len(design.layout), pdf_named(tolerance.pdf)
        self._gain_rms = tolerance.gain_db * math.log(10) / 20
        self._phase_rms = math.radians(tolerance.phase_deg)
        gain, phase, alive = self._gain_rms**2, self._phase_rms**2, math.log1p(-tolerance.failure)
        self.hardware_mean = math.exp(alive + (gain - phase) / 2)
        self.hardware_variance = self.hardware_mean**2 * math.expm1(gain + phase - alive)
        self._hardware_skew = math.expm1(gain - phase - alive)
        self.power_gain, self.has_gains = math.exp(2 * gain), tolerance.has_hardware_errors
        self.drifts = bool(design.coupling_drift and tolerance.rms)
        self.has_gains |= self.drifts
        self.shared: SharedModes | None = None
        if tolerance.shared is not None and tolerance.shared.present:
            options = (tolerance.shared, 1 + design.bandwidth)
            make = partial(SharedModes, design.layout, *options)
            self.shared = kept_with(design.layout, "shared errors", options, make, most=4)
            self.power_gain *= self.shared.power_gain
            self.has_gains |= tolerance.shared.has_hardware_errors

    @property
    def position_rms(self) -> Floats:
        """The rms (3,) of an element's own displacement along each axis."""
        return np.array([self._pdf.rms * delta for delta in self._tolerance.deltas])

    def position_loss(self, waves: Floats) -> Floats:
        """1 − η for wave vectors (..., 3)."""
        loss = None
        for axis, delta in enumerate(self._tolerance.deltas):
            # A displacement along the wavefront costs nothing, as one in x does at broadside.
            if delta and np.count_nonzero((cycles := delta * waves[..., axis]) != 0):
                own = self._pdf.one_minus_eta(cycles)
                loss = own if loss is None else loss + own * (1 - loss)
        return np.zeros(waves.shape[:-1]) if loss is None else loss

    def moments(self, waves: Floats) -> tuple[Floats, Floats]:
        """The mean, which is real, and the variance of the whole factor, toward waves (..., 3)."""
        mean, loss = self.hardware_mean, self.position_loss(waves)
        eta, variance = 1 - loss, loss * (2 - loss)
        if not self.has_gains:
            return eta, variance
        return mean * eta, self.hardware_variance + mean**2 * variance

    def pseudo_variance(self, waves: Floats) -> Floats:
        """E c² − (E c)² of the whole factor c."""
        loss, double_loss = self.position_loss(waves), self.position_loss(2 * waves)
        hardware = self._hardware_skew * (1 - double_loss)
        return self.hardware_mean**2 * (hardware + loss * (2 - loss) - double_loss)

    def reach(self, rare: float) -> Floats:
        """The displacements (3,) that all but the share `rare` of builds stay within."""
        share = np.array([1 - rare / (2 * self._count)])
        # The small excess takes in the whole of a bounded pdf.
        own = 1.01 * self._pdf.quantile(share) * self._tolerance.deltas
        return np.asarray(
            own if self.shared is None else own + scipy.special.ndtri(share) * self.shared.rms
        )

    def draw(self, count: int, *, seed: int, first: int = 0) -> Builds:
        """Builds `first` to `first + count − 1`. Other sizes of error rescale the same draws."""
        tolerance = self._tolerance

        def draws(stream: Stream) -> Floats:
            return uniforms(seed, stream, count, self._count, first_row=first)

        displacements = np.zeros((3, count, self._count))
        for axis, stream in enumerate((Stream.X, Stream.Y, Stream.Z)):
            if tolerance.deltas[axis]:
                displacements[axis] = tolerance.deltas[axis] * self._pdf.quantile(draws(stream))
        gains = None
        if tolerance.has_hardware_errors:
            gains = np.ones((count, self._count), dtype=np.complex128)
            if tolerance.gain_db:
                gains *= np.exp(self._gain_rms * scipy.special.ndtri(draws(Stream.GAIN)))
            if tolerance.phase_deg:
                gains *= np.exp(1j * self._phase_rms * scipy.special.ndtri(draws(Stream.PHASE)))
            if tolerance.failure:
                gains *= draws(Stream.FAILURE) >= tolerance.failure
        if self.shared is not None:
            moves, common = self.shared.draw(count, seed, first)
            displacements += moves
            if common is not None:
                gains = common if gains is None else gains * common
        return Builds(displacements.transpose(1, 2, 0), gains)
