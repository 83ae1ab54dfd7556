"""The correction of each build: what is measured of it, and the weights that it gets.

After a probe alone, each element is still left with an independent random factor. `channel.py` and
`position_errors.py` then have its exact moments. Every other correction has no closed form, and
its moments are those of a sample of builds.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, squared_norm
from nullsector._common.randomness import Stream, normals
from nullsector.engine.plain.stages.stage import Builds, Effect, Stage
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.correction import Probe
from nullsector.model.design import Design, live_elements
from nullsector.model.naming import worded
from nullsector.model.tolerance import moving_axes

BuiltSteering = Callable[[Builds, Floats], Complexes]
"""The response (P, S, M, N) of S builds to each weight, toward waves (M, 3)."""

USUAL_SAMPLES = 1000
# The sample that stands for the moments is kept in memory, so its size is bounded.
_FEWEST_KEPT = 100
_MOST_KEPT = 4000
_MOST_KEPT_ELEMENTS = 1 << 18
# Weights are the solution's own if no more than this share of their power differs from it.
_SAME_WEIGHTS = 1e-10
# A response this far below the strongest channel's is no signal.
_UNHEARD = 1e-6


@dataclass(frozen=True, eq=False)
class Measurements:
    """What is known of S builds. Each part is None where it is not measured.

    `offsets` (S, N, 3) are the surveyed displacements. `channels` (S, N) are the probed responses
    over those that were expected, and are 0 where a channel has failed.
    """

    offsets: Floats | None
    channels: Complexes | None


@dataclass(frozen=True, eq=False)
class Production(ABC):
    """How each build of a production run finds its own weights. `synthesize` provides it.

    Attributes
    ----------
    weights : ndarray, shape (N,)
        The weights of the array as drawn, which those of each build stand in for.
    rounds : bool
        Whether each build's weights are rounded to the hardware's states.
    samples, seed : int
        The builds whose sample moments are used where there is no closed form.
    """

    weights: Complexes
    rounds: bool
    samples: int
    seed: int

    @abstractmethod
    def own_weights(
        self, design: Design, builds: Builds, measured: Measurements, seed: int, first: int
    ) -> Complexes:
        """The weights (S, N) of the seed's builds from `first` on, before a probe divides them."""


class Correction(Stage):
    """Measures each build once all its errors are drawn, and so comes last.

    Attributes
    ----------
    solves_each_build : bool
        Whether each build has weights of its own, and not only a probe's factor on the same ones.
    is_sampled : bool
        Whether the moments have no closed form.
    samples, seed : int
        The builds that stand for the moments then.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        tolerance = design.tolerance
        self._production: Production | None = design.production
        self._probe = None if tolerance.is_perfect else tolerance.probe
        self._survey = tolerance.survey if any(moving_axes(tolerance)) else None
        adapts = tolerance.adaptive is not None and not tolerance.is_perfect

        shared = tolerance.shared
        may_fail = bool(tolerance.failure or (shared is not None and shared.panel_failure))
        rounds = self._production is not None and self._production.rounds
        probe_solves = self._probe is not None and (may_fail or rounds)
        self.solves_each_build = adapts or self._survey is not None or probe_solves
        # A probe then sees the errors of several elements in each channel, or the same in several.
        are_mixed = design.coupling is not None or design.coupling_drift
        are_related = tolerance.has_shared_errors or bool(are_mixed and tolerance.rms)
        self.is_sampled = self.solves_each_build or (self._probe is not None and are_related)
        if self.is_sampled:
            self.effects = {Effect.SAMPLED_CORRECTION}
        elif self._probe is not None:
            self.effects = {Effect.PROBE}

        wanted = USUAL_SAMPLES if self._production is None else self._production.samples
        self.samples = min(wanted, kept_builds(len(design.layout)))
        self.seed = 0 if self._production is None else self._production.seed

    def corrected(self, builds: Builds, steering: BuiltSteering, seed: int, first: int) -> Builds:
        """`builds` with their own weights, and their gains divided by a probe's measurement."""
        offsets = self._surveyed(builds, seed, first)
        channels = None
        if self._probe is not None:
            expected = Builds.perfect(1, len(self.design.layout))
            if offsets is not None:
                expected = Builds(offsets, None)
            channels = self._probed(self._probe, builds, expected, steering)
            channels *= _probe_errors(self._probe, channels.shape, seed, first)
        if self.solves_each_build:
            measured = Measurements(offsets, channels)
            own = self._run().own_weights(self.design, builds, measured, seed, first)
            builds = replace(builds, weights=own)
        return builds if channels is None else builds.with_gains(inverse_or_zero(channels))

    def driven(self, weights: Complexes, builds: Builds) -> Complexes:
        """The weights (K, 1 or S, N) that builds get for the weight sets (K, N).

        If the first set is the solution's, on any scale, each build has its own in place of that.
        Other weights are applied as they are.
        """
        if builds.weights is None or not (scale := self.scale_of(weights[0])):
            return weights[:, None]
        driven = np.repeat(weights[:, None], len(builds), axis=1)
        driven[0] = scale * builds.weights
        return driven

    def scale_of(self, weights: Complexes) -> complex:
        """The multiple of the solution's weights that these (N,) are, or 0 if they are not."""
        drawn = self._run().weights
        scale = complex(np.vdot(drawn, weights)) / squared_norm(drawn)
        is_same = squared_norm(weights - scale * drawn) <= _SAME_WEIGHTS * squared_norm(weights)
        return scale if is_same else 0

    def _run(self) -> Production:
        if self._production is None:
            raise InputError(
                "Each build of this design is solved afresh, which needs the method: find "
                "solution = synthesize(design, method), and pass solution.design with its weights."
            )
        return self._production

    def _surveyed(self, builds: Builds, seed: int, first: int) -> Floats | None:
        if self._survey is None:
            return None
        count, elements, axes = builds.displacements.shape
        deviates = normals(seed, Stream.SURVEY, count, elements * axes, first_row=first)
        errors = self._survey.error * np.array(moving_axes(self.design.tolerance))
        return np.asarray(builds.displacements + errors * deviates.reshape(count, elements, axes))

    def _probed(
        self, probe: Probe, builds: Builds, expected: Builds, steering: BuiltSteering
    ) -> Complexes:
        """What a perfect probe finds (S, N). A channel that is known to be dead is not measured."""
        wave = probe_wave(probe)
        found = steering(builds, wave)[0, :, 0]
        wanted = steering(expected, wave)[0, :, 0]
        live = live_elements(self.design)
        return np.asarray(np.divide(found, wanted, out=np.ones_like(found), where=live))

    def check_heard(self, steering: Callable[[Floats], Complexes]) -> None:
        """Refuse a probe that a live channel cannot hear. `steering` is the array's as drawn."""
        if (probe := self.design.tolerance.probe) is None:
            return
        look, heard = np.abs(steering(np.vstack([self.design.look_wave, probe_wave(probe)]))[0])
        is_deaf = live_elements(self.design) & (heard <= _UNHEARD * max(look.max(), heard.max()))
        if is_deaf.any():
            raise InfeasibleError(
                f"Element {is_deaf.argmax() + 1:,} hears nothing from a probe at "
                f"{worded(probe.direction, self.design.facing)}, as its pattern is zero there: "
                "move the probe, or use a survey or adaptation.",
                arguments=["probe"],
            )


def kept_builds(elements: int) -> int:
    """The most builds that are kept in memory."""
    return max(_FEWEST_KEPT, min(_MOST_KEPT, _MOST_KEPT_ELEMENTS // elements))


def probe_wave(probe: Probe) -> Floats:
    """The wave vector (1, 3) of the probe."""
    return probe.direction.vector[None]


def inverse_or_zero(channels: Complexes) -> Complexes:
    """1 over each response, and 0 for a channel that has failed."""
    return np.asarray(np.divide(1, channels, out=np.zeros_like(channels), where=channels != 0))


def _probe_errors(probe: Probe, shape: tuple[int, ...], seed: int, first: int) -> Complexes:
    gains = normals(seed, Stream.PROBE_GAIN, *shape, first_row=first)
    phases = normals(seed, Stream.PROBE_PHASE, *shape, first_row=first)
    nepers = probe.gain_db * math.log(10) / 20
    return np.asarray(np.exp(nepers * gains + 1j * math.radians(probe.phase_deg) * phases))
