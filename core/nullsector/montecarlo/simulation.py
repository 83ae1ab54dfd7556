"""Monte Carlo statistics of the pattern over sampled builds."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats, abs2, blocks
from nullsector._common.progress import Progress, report
from nullsector._common.randomness import checked_seed
from nullsector.engine.builds import built_fields
from nullsector.engine.estimators import cheapest_estimator
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.cuts import Cut, check_cut
from nullsector.model.design import Design, checked_weights
from nullsector.model.design_variants import at_centre_frequency
from nullsector.pattern.moments import Moments, scaled_moments

_SLICE_NS = 30e6
_DRAWS_AT_ONCE = 1 << 17
_MOST_PATTERN_POINTS = 50_000_000


def build_ns(way: SignalWay, sets: int, cut: Cut) -> float:
    """The rough cost of one build in a simulation of `sets` weight sets."""
    return cheapest_estimator(way, sets, cut).build_ns


class Simulator:
    """Sample statistics along a cut, gathered a slice at a time in flat memory.

    Every weight set drives the same builds. `done` counts the builds so far, and `slice_size`
    builds take roughly 30 ms, or more where they share a costly plan. The result depends on the
    seed and `done` alone.
    """

    def __init__(
        self, design: Design, weight_sets: Sequence[ArrayLike], cut: Cut, *, seed: int = 0
    ) -> None:
        if not len(weight_sets):
            raise InputError("A simulation needs weights: give at least one set.")
        self._way = SignalWay(at_centre_frequency(design))
        self._seed = checked_seed(seed)
        self._weights = np.array([checked_weights(design, values) for values in weight_sets])
        # A sampled beam is checked in `result`, from the builds that are drawn here anyway.
        for values in () if self._way.correction.is_sampled else self._weights:
            self._way.beam_power(values)
        plan = cheapest_estimator(self._way, len(self._weights), cut)
        self._estimator = plan.make(self._weights)
        self._batch = plan.batch
        self._beams = np.zeros(len(self._weights), dtype=np.complex128)
        self.done = 0
        self.slice_size = max(math.ceil(_SLICE_NS / plan.build_ns), plan.batch)

    def advance(self, count: int) -> None:
        """Add the next `count` builds."""
        total = self.done + checks.whole(count, "The number of samples", 0)
        limits.within(total, limits.MAX_SAMPLES, "samples", "use fewer samples")
        elements = self._weights.shape[1]
        for rows in blocks(count, elements, max(_DRAWS_AT_ONCE, self._batch * elements)):
            self._add(self._way.draw(rows.stop - rows.start, seed=self._seed, first=self.done))

    def _add(self, builds: Builds) -> None:
        self._estimator.add(builds)
        beams = built_fields(self._way, self._weights, builds, self._way.design.look_wave)[0]
        self._beams += beams.sum(axis=(1, 2))
        self.done += len(builds)

    def result(self) -> tuple[Moments, ...]:
        """The statistics of the builds so far, for each weight set.

        The variance is the mean squared distance from the sample mean, and is relative to the
        simulated mean beam.
        """
        if not self.done:
            raise InputError("The simulation has no samples yet: advance it first.")
        beams = abs2(self._beams / self.done)
        if not beams.all():
            raise InfeasibleError(
                f"None of the {self.done} sampled arrays has a beam: use more samples, or a lower "
                "failure probability."
            )
        means, variances = self._estimator.moments(self.done)
        np.maximum(variances, 0, out=variances)
        return tuple(
            scaled_moments(means[:, k], variances[:, k], float(beam), self._weights.shape[1])
            for k, beam in enumerate(beams)
        )


def simulate(
    design: Design,
    weights: ArrayLike,
    cut: Cut,
    *,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Moments:
    """The statistics of `moments`, from sampled builds and none of its formulas.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    cut : Cut
        The directions, such as ``beam_cut(design)``.
    samples : int
        How many arrays are built. Memory does not grow with it.
    seed : int
        Picks the builds. A seed gives the same ones in every release.
    progress : callable, optional
        Gets the fraction done. Raise from it to cancel.

    Returns
    -------
    Moments
        The sample mean, mean power and variance in each direction.

    Raises
    ------
    LimitError
        If there are too many samples.
    InfeasibleError
        If the weights leave no mean beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(4), tolerance=ns.Tolerance(0.5))
    >>> sampled = ns.simulate(design, [1, 1, 1, 1], ns.Cut(0, 1, 3), samples=20_000)
    >>> sampled.variance.round(2).tolist()
    [0.0, 0.15, 0.25]
    """
    check_cut(design, cut)
    total = checks.sample_count(samples)
    simulator = Simulator(design, [weights], cut, seed=seed)
    while simulator.done < total:
        simulator.advance(min(simulator.slice_size, total - simulator.done))
        report(progress, simulator.done / total)
    return simulator.result()[0]


def sample_patterns(
    design: Design, weights: ArrayLike, cut: Cut, *, count: int, seed: int = 0
) -> Floats:
    """The power patterns of single built arrays: the first of those that `simulate` draws.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    cut : Cut
        The directions, such as ``beam_cut(design)``.
    count : int
        How many arrays.
    seed : int
        Picks the builds. A seed gives the same ones in every release.

    Returns
    -------
    ndarray, shape (count, M)
        ``|f|²/N²`` of each, in both polarisations.

    Raises
    ------
    LimitError
        If that would be more than 50 million numbers.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(2))
    >>> ns.sample_patterns(design, [1, 1], ns.Cut(0, 1, 3), count=1).round(6).tolist()
    [[1.0, 0.5, 0.0]]
    """
    check_cut(design, cut)
    values = checked_weights(design, weights)
    total = checks.sample_count(count, 1)
    checked_seed(seed)
    limits.within(
        total * cut.count, _MOST_PATTERN_POINTS, "pattern points", "ask for fewer patterns"
    )
    way = SignalWay(at_centre_frequency(design))
    powers = np.empty((total, cut.count))
    for rows in blocks(total, max(cut.count, len(values))):
        size = rows.stop - rows.start
        builds = way.draw(size, seed=seed, first=rows.start)
        fields = built_fields(way, values[None] / len(values), builds, cut)
        powers[rows] = abs2(fields[:, 0]).sum(axis=0)
    return powers
