"""The displacement of each element from where it was drawn, independently of the others."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.randomness import Stream, uniforms
from nullsector.engine.plain.stages.correction import probe_wave
from nullsector.engine.plain.stages.path import arriving_waves, distances
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.model.design import Design
from nullsector.model.pdfs import pdf_named


class PositionErrors(Stage):
    """A displacement d multiplies the signal by exp(j2π d·k), whose mean is η.

    In the near field k is the wave that the element itself sees, and the moments take its front as
    flat over the displacement. At the range R that leaves out a phase of at most π|d|²/R. A move
    toward the source also changes the amplitude by the share d/R, which counts to first order.
    Sampled builds have the exact paths.

    A probe toward kₚ divides out the factor that it sees, and leaves that of k − kₚ.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._deltas = design.tolerance.deltas
        self._pdf = pdf_named(design.tolerance.pdf)
        if any(self._deltas):
            self.effects = {Effect.POSITION_ERRORS}

    @property
    def rms(self) -> Floats:
        """The rms displacement (3,) along each axis."""
        return np.asarray(self._pdf.rms * np.array(self._deltas))

    def quantile(self, share: float) -> Floats:
        """The displacements (3,) that this share of the elements stay below."""
        return np.asarray(self._pdf.quantile(np.array([share])) * self._deltas)

    def loss(self, arriving: Floats) -> Floats:
        """1 − η for the wave vectors (..., 3) that elements see. It keeps its digits when small."""
        loss = np.zeros(arriving.shape[:-1])
        for axis, delta in enumerate(self._deltas):
            if delta:
                along_axis = self._pdf.one_minus_eta(delta * arriving[..., axis])
                # η is the product of the three axes' own.
                loss += along_axis * (1 - loss)
        return loss

    def error_moments(self, waves: Floats) -> tuple[Floats, Floats]:
        loss = self.loss(self._less_the_probe(partial(arriving_waves, self.design), waves))
        variance = loss * (2 - loss)
        if self.design.focus is not None and self.design.spreading:
            variance += self._less_the_probe(self._amplitude_slopes, waves) ** 2 @ self.rms**2
        return 1 - loss, variance

    def _less_the_probe(self, slopes: Callable[[Floats], Floats], waves: Floats) -> Floats:
        """How a displacement acts (M, 1 or N, 3) toward the waves, less what a probe takes out."""
        probe = self.design.tolerance.probe
        return slopes(waves) if probe is None else slopes(waves) - slopes(probe_wave(probe))

    def _amplitude_slopes(self, waves: Floats) -> Floats:
        """The share (M, N, 3) by which 1/R changes for a unit move along each axis."""
        scales = np.linalg.norm(waves, axis=-1, keepdims=True) * distances(self.design, waves)
        return np.asarray(arriving_waves(self.design, waves) / scales[..., None])

    def amplitude_variance(self, arriving: Floats, ranges: Floats) -> Floats:
        """The variance of the share by which 1/R changes, for waves (..., 3) from these ranges."""
        squares = arriving**2
        return np.asarray(squares @ self.rms**2 / squares.sum(axis=-1) / ranges**2)

    def draw(self, builds: Builds, seed: int, first: int) -> Builds:
        displacements = builds.displacements.copy(order="K")
        for axis, stream in enumerate((Stream.X, Stream.Y, Stream.Z)):
            if delta := self._deltas[axis]:
                shares = uniforms(seed, stream, *displacements.shape[:2], first_row=first)
                displacements[..., axis] += delta * self._pdf.quantile(shares)
        return replace(builds, displacements=displacements)
