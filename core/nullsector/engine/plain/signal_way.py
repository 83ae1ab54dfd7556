"""The signal's way from a weight to the field, as a chain of stages.

    weight → steering delay → measured response → channel errors → delay errors → coupling
           → element → path → position errors → shared errors → correction → field

The weights w have the pattern f(k) = Σₙ aₙ(k) (F w)ₙ, with no conjugate. The feed F is the matrix
of all the stages up to the coupling. The response aₙ is the product of the factors of all the
stages after it. With no coupling the order does not matter, so then every stage counts in aₙ.

To add an effect, write a `Stage` and list it in `STAGES`.
"""

import copy
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, blocks, squared_norm
from nullsector.engine.plain.stages.channel import Channel
from nullsector.engine.plain.stages.correction import Correction
from nullsector.engine.plain.stages.coupling import FREQUENCY_STEP, MutualCoupling
from nullsector.engine.plain.stages.delay import Delay, delay_factors
from nullsector.engine.plain.stages.drift import drift_of
from nullsector.engine.plain.stages.element import Element
from nullsector.engine.plain.stages.measured import MeasuredResponse
from nullsector.engine.plain.stages.path import FresnelPath, Path, arriving_waves
from nullsector.engine.plain.stages.position_errors import PositionErrors
from nullsector.engine.plain.stages.shared_errors import SharedErrorStage
from nullsector.engine.plain.stages.stage import Builds, Effect, Factor, Stage
from nullsector.engine.plain.stages.steering_delay import SteeringDelay
from nullsector.engine.plain.variance import through
from nullsector.exceptions import InfeasibleError
from nullsector.model.antennas.mutual_terms import BareElements
from nullsector.model.calibration import Calibration
from nullsector.model.design import Design
from nullsector.model.design_variants import channel_response

STAGES: list[type[Stage]] = [
    SteeringDelay,
    MeasuredResponse,
    Channel,
    Delay,
    MutualCoupling,
    Element,
    Path,
    PositionErrors,
    SharedErrorStage,
    Correction,
]

Rows = slice | NDArray[np.intp]
_Kind = TypeVar("_Kind", bound=Stage)

# A mean beam this far below the weights' own scale is rounding error.
_NO_BEAM = 1e-20


class SignalWay:
    """A design's stages, and how its array responds as drawn and on average over its builds.

    Waves are (M, 3), and have the length f/f₀. Responses lead with an axis of `polarisations`: 1
    for scalar elements, or 2 with the beam's first. Nothing here is scaled to the beam. With
    `fresnel` the paths of a focused design have the Fresnel form, which is of phase alone.

    Attributes
    ----------
    effects : frozenset of str
        All the effects that the design has.
    port_stages, source_stages : list of Stage
        The stages with an effect that stand before the coupling, and after it.
    """

    def __init__(self, design: Design, *, fresnel: bool = False) -> None:
        self.design = design
        if fresnel:
            design = replace(design, spreading=False)
        kinds = [FresnelPath if fresnel and kind is Path else kind for kind in STAGES]
        self._arrange([kind(design) for kind in kinds])

    def _arrange(self, stages: list[Stage]) -> None:
        def stage_of(kind: type[_Kind]) -> _Kind:
            return next(stage for stage in stages if isinstance(stage, kind))

        self._stages = stages
        self.channel = stage_of(Channel)
        self.mutual = stage_of(MutualCoupling)
        self.element_stage = stage_of(Element)
        self.path = stage_of(Path)
        self.position_errors = stage_of(PositionErrors)
        self.shared = stage_of(SharedErrorStage).modes
        self.correction = stage_of(Correction)

        split = stages.index(self.mutual) if self.mutual.effects else 0
        self.port_stages = [stage for stage in stages[:split] if stage.effects]
        self.source_stages = [stage for stage in stages[split:] if stage.effects]
        self.effects = frozenset(effect for stage in stages for effect in stage.effects)
        self.element = self.element_stage.pattern
        self.polarisations = self.element_stage.polarisations

    def has_only(self, effects: Collection[str]) -> bool:
        """Whether the design has no effect but these. Any shortcut in the physics must ask this."""
        return self.effects.issubset(effects)

    # From the weights to the sources.

    def frequencies(self, waves: Floats, *, delays: bool = True) -> Iterator[tuple[Rows, float]]:
        """The waves in groups that share one `feed`, each with its ratio f/f₀.

        They share the phases of the channels' random `delays` too, unless the caller sees to those.
        """
        centre = np.array([[0.0, 0.0, 1.0]])
        is_exact = any(
            stage.depends_on_frequency and stage.factor(centre) is not None
            for stage in self.port_stages
        )
        is_exact = is_exact or (delays and Effect.DELAY_ERRORS in self.effects)
        ratios = np.linalg.norm(waves, axis=1) if is_exact or self.mutual.varies else np.ones(1)
        step = 1e-12 if is_exact else FREQUENCY_STEP
        steps = np.rint((ratios - 1) / step)
        if not steps.any():
            yield slice(None), 1.0
            return
        order = np.argsort(steps, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
            yield rows, float(1 + step * steps[rows[0]])

    def port_factor(self, ratio: float) -> Factor | None:
        """What the `port_stages` multiply each weight by (1 or N,), at `ratio` times f₀."""
        wave = np.array([[0.0, 0.0, ratio]])
        factor = product(stage.factor(wave) for stage in self.port_stages)
        return None if factor is None else factor.reshape(-1)

    def feed(self, ratio: float = 1.0) -> Complexes | None:
        """The matrix F (N, N) at `ratio` times f₀. None where the sources are the weights."""
        coupling = self.mutual.matrix(ratio)
        factor = self.port_factor(ratio)
        if factor is None:
            return coupling
        if coupling is None:
            coupling = np.eye(len(self.design.layout), dtype=np.complex128)
        return np.asarray(coupling * factor)

    def sources(self, weights: Complexes) -> Complexes:
        """What the elements radiate (..., N) at f₀, for the weights (..., N)."""
        return through(self.feed(), weights)

    def by_port(self, responses: Complexes, waves: Floats) -> Complexes:
        """Turn responses (P, M, N) to the sources into responses to the weights, in place."""
        for rows, ratio in self.frequencies(waves):
            if (feed := self.feed(ratio)) is not None:
                responses[:, rows] = responses[:, rows] @ feed
        return responses

    # From the sources to the field.

    @property
    def _gain_stages(self) -> list[Stage]:
        """The `source_stages` whose factor is known, and is the same in every direction."""
        kinds = (SteeringDelay, MeasuredResponse)
        return [stage for stage in self.source_stages if isinstance(stage, kinds)]

    def with_channel_gains(self, sources: Complexes) -> Complexes:
        """The sources (..., N) times the part of a that their channels give at f₀."""
        centre = np.array([[0.0, 0.0, 1.0]])
        gains = product(stage.factor(centre) for stage in self._gain_stages)
        return sources if gains is None else sources * gains[0]

    def absorbing_channel_gains(self, weights: Complexes) -> tuple[Self, Complexes]:
        """A way without those gains, and weights (..., N) that give it the same moments at f₀."""
        if not self._gain_stages:
            return self, weights
        # A copy would bring along the cached properties, which hold the gains.
        way = object.__new__(type(self))
        way.design = self.design
        way._arrange([stage for stage in self._stages if stage not in self._gain_stages])
        return way, self.with_channel_gains(weights)

    def source_steering(self, waves: Floats, times: Factor | None = None) -> Complexes:
        """The response a (P, M, N) to each source on the array as drawn, `times` a factor."""
        factor = product([times, self.factor_but_path(waves)])
        paths = self.path.factor(waves)[None]
        return paths if factor is None else np.asarray(paths * factor)

    def factor_but_path(self, waves: Floats) -> Factor | None:
        """The part of a that stays the same when an element moves."""
        return product(each.factor(waves) for each in self.source_stages if each is not self.path)

    def source_power(self, waves: Floats) -> Floats:
        """|a|² (P, M, 1 or N)."""
        ones = np.ones((1, len(waves), 1))
        return np.asarray(product([ones, *(each.power(waves) for each in self.source_stages)]))

    def element_power(self, waves: Floats) -> Floats:
        """|a|² (M, 1 or N), in both polarisations together."""
        return np.asarray(self.source_power(waves).sum(axis=0))

    def element_fields(self, waves: Floats) -> Complexes:
        """The elements' own fields (P, M, 1 or N)."""
        return self.element_stage.factor(waves)

    def arriving(self, waves: Floats) -> Floats:
        """The wave vector (M, 1 or N, 3) that each element sees."""
        return arriving_waves(self.design, waves)

    def steering(self, waves: Floats) -> Complexes:
        """The response (P, M, N) to each weight: the pattern is `steering(waves) @ w`."""
        return self.by_port(self.source_steering(waves), waves)

    # The errors.

    def error_moments(self, waves: Floats) -> tuple[Floats, Floats]:
        """The mean and the variance (M, 1 or N) of the factor of all independent errors."""
        return combined_moments([*self.port_stages, *self.source_stages], waves)

    def mean_factor(self, waves: Floats) -> Floats:
        """The mean (M, 1 or N) of what all errors multiply each source's signal by."""
        mean = self.error_moments(waves)[0]
        if self.shared is not None:
            mean = mean * (self.shared.means(waves) @ self.shared.blend)
        return mean

    def mean_steering(self, waves: Floats) -> Complexes:
        """The mean (P, M, N) of `steering` over builds."""
        return self.by_port(self.source_steering(waves, self.mean_factor(waves)), waves)

    def draw(self, count: int, *, seed: int, first: int = 0) -> Builds:
        """Builds `first` to `first + count − 1`. Other sizes of error rescale the same draws."""
        builds = self.draw_errors(count, seed=seed, first=first)
        return self.correction.corrected(builds, self.built_steering, seed, first)

    def draw_errors(self, count: int, *, seed: int, first: int = 0) -> Builds:
        """The same builds before any correction."""
        builds = Builds.perfect(count, len(self.design.layout))
        for stage in (*self.port_stages, *self.source_stages):
            builds = stage.draw(builds, seed, first)
        return builds

    def built_steering(self, builds: Builds, waves: Floats) -> Complexes:
        """The response (P, S, M, N) of each build to each weight, toward waves (M, 3)."""
        way = self.as_built
        positions = self.design.surveyed.positions + builds.displacements
        responses = way.path.factor_at(positions, waves)[None]
        if len(waves) and (factor := way.factor_but_path(waves[None])) is not None:
            responses = responses * factor
        for columns, ratio in way.frequencies(waves, delays=False):
            if way.mutual.effects:
                each_port = np.eye(positions.shape[1], dtype=np.complex128)[:, None]
                sources = way.mutual.sources(each_port, builds.displacements, ratio)
                responses[:, :, columns] = responses[:, :, columns] @ sources.transpose(1, 2, 0)
            if (factor := way.port_factor(ratio)) is not None:
                responses[:, :, columns] *= factor
        if builds.gains is not None:
            responses *= builds.gains[:, None]
        if builds.delays is not None:
            ratios = np.linalg.norm(waves, axis=1, keepdims=True)
            responses *= delay_factors(builds.delays[:, None], ratios)
        return responses

    @cached_property
    def sample(self) -> Builds:
        """The builds whose sample moments are used where a correction has no closed form."""
        return self.draw(self.correction.samples, seed=self.correction.seed)

    def reach(self, rare: float) -> Floats:
        """The displacements (3,) that all but the share `rare` of builds stay within."""
        share = 1 - rare / (2 * len(self.design.layout))
        # The small excess takes in the whole of a bounded pdf.
        reach = 1.01 * self.position_errors.quantile(share)
        if self.shared is not None:
            reach += scipy.special.ndtri(share) * self.shared.rms
        return reach

    @cached_property
    def is_perfect(self) -> bool:
        """Whether no stage is random, so that every build is the array as drawn."""
        stages = (*self.port_stages, *self.source_stages)
        is_fixed = all(type(stage).draw is Stage.draw for stage in stages)
        return is_fixed and not self.correction.effects

    @property
    def has_gains(self) -> bool:
        """Whether the strengths of the sources differ from build to build."""
        shared = self.design.tolerance.shared
        has_panel_gains = shared is not None and shared.has_hardware_errors
        are_set = bool(self.channel.effects or self.correction.effects)
        return are_set or self.mutual.drifts or has_panel_gains

    @cached_property
    def as_built(self) -> Self:
        """The same way, in the form whose elements a build moves rigidly.

        Embedded patterns whose coupling drifts become bare elements behind their mutual terms.
        """
        if not self.mutual.drifts or self.design.coupling is not None:
            return self
        assert self.element is not None
        patterns = BareElements(self.element, self.design.layout, drift_of(self.design).mutual)
        bare = self.element_stage.with_pattern(patterns)
        way = copy.copy(self)
        way._arrange([bare if stage is self.element_stage else stage for stage in self._stages])
        way.as_built = way
        return way

    # The beam.

    @cached_property
    def look(self) -> Complexes:
        """The response (N,) toward the beam as drawn, in its polarisation."""
        return np.asarray(self.steering(self.design.look_wave)[0, 0])

    @cached_property
    def mean_look(self) -> Complexes:
        """The mean (N,) of `look` over builds."""
        return np.asarray(self.mean_steering(self.design.look_wave)[0, 0])

    def mean_beam(self, weights: Complexes) -> complex:
        """E f(u₀), in the beam's polarisation."""
        if not self.correction.is_sampled:
            return complex(self.mean_look @ weights)
        driven = self.correction.driven(weights[None], self.sample)[0]
        return complex((self._sample_looks * driven).sum(axis=1).mean())

    @cached_property
    def _sample_looks(self) -> Complexes:
        """The response (S, N) toward the beam of each build in `sample`."""
        parts = blocks(len(self.sample), len(self.design.layout) ** (1 + self.mutual.drifts))
        wave = self.design.look_wave
        return np.vstack([self.built_steering(self.sample[part], wave)[0, :, 0] for part in parts])

    def beam_power(self, weights: Complexes) -> float:
        """The mean beam |E f(u₀)|². Refuses weights that leave none."""
        power = abs(self.mean_beam(weights)) ** 2
        if power <= _NO_BEAM * len(weights) * squared_norm(weights):
            raise InfeasibleError(
                f"There is no mean beam at {self.design.look}: the errors, the elements or the "
                "weights cancel it. Lower δ, or look elsewhere."
            )
        return power

    @cached_property
    def _best_gain(self) -> float:
        """The most power in the beam for unit power out of the channels, if all of them work."""
        design = self.design
        response = channel_response(design)
        look = self.look
        if design.dead and design.calibration is not None:
            # What was measured of a dead channel is no part of the perfect array.
            repaired = Calibration(response, offsets=design.calibration.offsets)
            look = SignalWay(replace(design, calibration=repaired)).look
        return squared_norm(look / response)

    def gain_loss_db(self, weights: Complexes) -> float:
        """How far the mean beam lies below the best of a perfect array that is fed as much power.

        Gain errors raise the mean power that is fed, so that counts against them. The power is
        counted where it leaves the channels, so a measured response that is undone costs nothing.
        """
        response = channel_response(self.design)
        fed = squared_norm(weights * response) * self.channel.hardware.power_gain
        if self.shared is not None and self.design.tolerance.probe is None:
            fed *= self.shared.power_gain
        beam = abs(self.mean_beam(weights)) ** 2
        best = self._best_gain * fed
        loss = 10 * math.log10(best / beam) if beam else math.inf
        return loss if abs(loss) > 1e-12 else 0.0


def product(factors: Iterable[Factor | None]) -> Factor | None:
    """The product of some factors, where None stands for 1."""
    total = None
    for factor in factors:
        if factor is not None:
            total = factor if total is None else total * factor
    return total


def combined_moments(stages: Sequence[Stage], waves: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance (M, 1 or N) of the product of the stages' random factors."""
    mean = np.ones((len(waves), 1))
    variance = np.zeros((len(waves), 1))
    for stage in stages:
        if (moments := stage.error_moments(waves)) is not None:
            own_mean, own_variance = moments
            # The variance of a product of two independent factors.
            variance = variance * (own_variance + own_mean**2) + mean**2 * own_variance
            mean = mean * own_mean
    return mean, variance
