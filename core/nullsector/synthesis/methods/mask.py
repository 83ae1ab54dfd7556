"""The weights that stay furthest under a mask, in a share of the built arrays."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress, report, stage
from nullsector.exceptions import InputError
from nullsector.model.requirement import Requirement
from nullsector.montecarlo.yields import line_levels_db
from nullsector.synthesis._solvers.algebra import scaled_toward
from nullsector.synthesis.mask import caps, shortfall, tuning
from nullsector.synthesis.mask.bound import Bound
from nullsector.synthesis.mask.exchange import FINE, ROUGH, Exchange, Optimum
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.options import gain_cap_option, option
from nullsector.synthesis.problem import Problem

MAX_MASK_ELEMENTS = 512
MAX_MASK_TERMS = 6_000_000
"""The most directions, at about four a lobe each way, times elements."""

# A smaller miss gets no warning.
_LEAST_SHORTFALL_DB = 0.005
# Rough weights that pass by this much need no second simulation once they are refined.
_PLAINLY_MET_DB = 0.5
# A solve that may be further than this share (0.05 dB) from its optimum gets a warning.
_WIDEST_GAP = 0.006
# The solver's steps are not known beforehand, so its progress is measured against this many.
_TYPICAL_STEPS = 40
_BALANCING_ROUNDS = 2


@dataclass(frozen=True)
class UnderMask(Method):
    """The weights that stay furthest under the whole mask, in the required share of builds.

    With σ² the pattern's variance, they solve the second-order cone program::

        minimise t,  with  E f(u₀) = 1  and  |E f(u)| + κ σ(u) ≤ t · level(u)

    at every direction outside the main lobe, in every sector and null, and over the band. A mask
    that cannot be met gives the nearest weights, and a warning with the shortfall.

    Under a mask in dBi, they give the strongest beam that backing off the power can fit under it.

    Parameters
    ----------
    requirement : Requirement
        The share of builds that must pass, and the level of the sectors and nulls that have none
        of their own.
    kappa : float, optional
        The margin κ, from 0 to 10. By default it is the one with the lowest excess in the required
        share of simulated builds, which no user's seed draws. ``Solution.tuned`` reports it.
    max_gain_loss_db : float, optional
        A cap on the gain loss. By default the weights are only kept from being superdirective.

    Raises
    ------
    InputError
        From `synthesize`, if the design has no mask.
    LimitError
        From `synthesize`, past 512 elements or 6,000,000 directions times elements.

    References
    ----------
    H. Lebret and S. Boyd, "Antenna array pattern synthesis via convex optimization", IEEE Trans.
    Signal Process., vol. 45, 1997.

    Examples
    --------
    With no errors the weights are Dolph's.

    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), mask=ns.Mask(-25, main_lobe=0.137853))
    >>> weights = ns.synthesize(design, ns.UnderMask()).weights
    >>> round(ns.margins(design, weights).worst.peak_db, 2)
    -30.0
    """

    name: ClassVar[str] = "mask"
    label: ClassVar[str] = "Under the mask"

    requirement: Requirement = option(  # noqa: RUF009
        Requirement(-20), "Requirement", kind="requirement"
    )
    kappa: float | None = option(
        None,
        "Margin κ",
        "How many standard deviations of the pattern to keep under the mask.",
        low=0,
        high=tuning.MOST_KAPPA,
        slider=(0, 4, 0.05),
        blank="chosen by simulation",
        noun="The margin κ (kappa)",
    )
    max_gain_loss_db: float | None = gain_cap_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.requirement, Requirement):
            raise InputError(f"Give Requirement(level_db, probability), not {self.requirement!r}.")

    def draft(self) -> "UnderMask | None":
        """The method with a typical κ, which needs no simulation. None if κ is already fixed."""
        return replace(self, kappa=tuning.FIRST_KAPPA) if self.kappa is None else None

    def solve(self, problem: Problem) -> Outcome:
        bound = self._bound(problem)
        plain = problem.look.conj()
        share = self.requirement.probability
        if self.max_gain_loss_db is None:
            cap = caps.superdirective_cap(problem)
            last_way = "give a gain loss cap, which allows superdirective weights"
        else:
            cap = caps.gain_cap(problem, self.max_gain_loss_db)
            last_way = "raise the gain loss cap"
        in_dbi = problem.design.mask is not None and problem.design.mask.dbi
        if in_dbi and len(bound.levels_db) > 1:
            bound = _balanced(bound, cap, self.kappa, stage(problem.report, 0, 0))
        exchange = Exchange(bound, cap)
        if self.kappa is None and not problem.design.tolerance.is_perfect:
            kappa, trial = _tuned(exchange, bound, share, stage(problem.report, 0, 0.7))
            # From a cold start, so that a fixed κ gives the very same weights.
            found = _optimum(exchange, kappa, FINE, None, stage(problem.report, 0.7, 0.85))
            if trial.excess_db > -_PLAINLY_MET_DB:
                trial = tuning.simulated(
                    bound, found.weights, share, stage(problem.report, 0.85, 0.9)
                )
            measure = f"At a yield of {100 * share:.6g}%, in the builds that they were tuned on,"
        else:
            found = _optimum(exchange, self.kappa or 0.0, FINE, None, stage(problem.report, 0, 0.9))
            height = found.height
            if in_dbi:
                judged = Bound(problem, bound.levels_db, found.weights)
                height = judged.highest(found.weights, found.kappa)
            trial = tuning.Trial(20 * math.log10(height), found.limit)
            measure = f"With a margin of κ = {found.kappa:g} standard deviations,"
            if problem.design.tolerance.is_perfect:
                measure = "Even with no errors,"
        heavy = shortfall.heavy_loss(problem, found.weights)
        warnings = [*heavy]
        if trial.excess_db >= _LEAST_SHORTFALL_DB:
            if not caps.is_reached(problem, cap, found.weights):
                last_way = "use more elements"
            missed = shortfall.missed(bound, trial.limit, trial.excess_db, measure, last_way)
            warnings.insert(0, missed)
        if found.gap > _WIDEST_GAP:
            warnings.append(
                "The solver stopped short, so other weights may stay further under the mask: bring "
                "the levels closer together."
            )
        points = bound.samples(2)
        return Outcome(
            scaled_toward(found.weights, plain),
            plain,
            problem.nulls([]),
            sector_waves=points.waves[np.flatnonzero(points.limits < len(bound.levels_db) - 1)],
            warnings=tuple(warnings),
            explains_loss=bool(heavy),
            tuned={"kappa": found.kappa} if self.kappa is None else {},
        )

    def _bound(self, problem: Problem) -> Bound:
        if problem.design.mask is None:
            raise InputError(
                "The mask method needs a mask: give the level that the sidelobes must stay under, "
                "such as -25 dB, or choose another method.",
                arguments=("mask",),
            )
        way_out = "use least squares with a taper, or least sector power"
        limits.within(problem.size, MAX_MASK_ELEMENTS, "elements for the mask method", way_out)
        levels_db = line_levels_db(problem.design, self.requirement)
        bound = Bound(problem, levels_db, problem.mean_look.conj())
        what = "directions times elements under the mask"
        way_out = f"use a smaller aperture or band, or {way_out.removeprefix('use ')}"
        limits.within(bound.size * problem.size, MAX_MASK_TERMS, what, way_out)
        return bound


def _balanced(
    bound: Bound, cap: Complexes | None, kappa: float | None, progress: Progress | None
) -> Bound:
    """The bound with a mask in dBi set against the other limits by the optimum's own gain."""
    kappa = tuning.FIRST_KAPPA if kappa is None else kappa
    for _ in range(_BALANCING_ROUNDS):
        found = _optimum(Exchange(bound, cap), kappa, ROUGH, None, progress)
        bound = Bound(bound.problem, bound.levels_db, found.weights)
    return bound


def _tuned(
    exchange: Exchange, bound: Bound, share: float, progress: Progress | None
) -> tuple[float, tuning.Trial]:
    """The κ whose weights have the lowest excess in `share` of the builds, and how they did."""
    optima: list[Optimum] = []
    trials: dict[float, tuning.Trial] = {}

    def excess_db(kappa: float) -> float:
        part = stage(progress, *((len(optima) + end) / tuning.MOST_TRIALS for end in (0, 1)))
        near = min(optima, key=lambda each: abs(each.kappa - kappa), default=None)
        optima.append(_optimum(exchange, kappa, ROUGH, near, stage(part, 0, 0.5)))
        trials[kappa] = tuning.simulated(bound, optima[-1].weights, share, stage(part, 0.5, 1))
        return trials[kappa].excess_db

    kappa = tuning.best_kappa(excess_db)
    return kappa, trials[kappa]


def _optimum(
    exchange: Exchange,
    kappa: float,
    accuracy: float,
    near: Optimum | None,
    progress: Progress | None,
) -> Optimum:
    steps = itertools.count()

    def tick() -> None:
        report(progress, -math.expm1(-next(steps) / _TYPICAL_STEPS))

    return exchange.optimum(kappa, accuracy, near, tick)
