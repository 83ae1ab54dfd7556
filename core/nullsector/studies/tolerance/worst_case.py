"""The worst case: the highest level that any build with bounded errors can reach."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import limits
from nullsector._common.arrays import Floats, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.exceptions import InputError
from nullsector.model.cuts import Cut
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Direction
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import has_own_levels, line_levels_db
from nullsector.pattern.search.specification import Limit, limits_of
from nullsector.studies.tolerance.delta_search import (
    USUAL_TRIALS,
    delta_scale,
    leading_delta,
    rounded_tolerance,
)
from nullsector.studies.tolerance.error_bounds import PatternBounds, check_bounded
from nullsector.studies.tolerance.limit_search import LimitSearch
from nullsector.studies.tolerance.trials import Trials, Verdict
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

_FIRST_DELTA = 0.01


@readable
@dataclass(frozen=True)
class WorstCase:
    """The highest peak over the sectors, point nulls and band; or over a mask that stands alone.

    Attributes
    ----------
    level_db : float or None
        The guaranteed level: that peak, relative to the lowest beam that a build can have. No
        build exceeds it. None if the errors can cancel the beam.
    power_db : float
        The same peak relative to N², as `worst_case_power` gives it.
    direction : Direction
        Where it is.
    """

    level_db: float | None
    power_db: float
    direction: Direction


@readable
@dataclass(frozen=True)
class GuaranteedDelta:
    """The largest δ at which every build meets a specification.

    Attributes
    ----------
    delta : float or None
        In wavelengths, to within 0.2% before it is rounded down. None if no δ does.
    tolerance : Tolerance or None
        The whole tolerance at that δ.
    met : bool
        Whether the design's own δ is guaranteed to meet it.
    statement : str
        The answer in words.
    """

    delta: float | None
    tolerance: Tolerance | None
    met: bool
    statement: str


def worst_case_power(design: Design, weights: ArrayLike, cut: Cut) -> Floats:
    """Give the highest power that any build can reach in each direction, relative to N².

    With nominal terms cₙ, gains from hₙ to gₙ and phases within ±φₙ, the greatest ``|f|`` is the
    maximum over ψ of ``Σ |cₙ| aₙ cos(max(0, |arg cₙ − ψ| − φₙ))``, where aₙ is gₙ if the cosine
    is positive and hₙ if not. A position tolerance adds ``2π Σ δ|k|`` over the axes to φₙ.

    Some build reaches it, though another one in each direction. In the near field, and where
    elements differ in polarisation, it is an upper bound that no build need reach.

    Parameters
    ----------
    design : Design
        Its tolerance must be bounded: a uniform or triangular δ, with `gain_bound_db` and
        `phase_bound_deg` for any gain and phase errors.
    weights : array_like, shape (N,)
    cut : Cut

    Returns
    -------
    ndarray, shape (M,)

    Raises
    ------
    InputError
        If an error has no bound. The message names it.
    InfeasibleError
        If coupled elements have both position errors and gain or phase bounds.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(2), tolerance=ns.Tolerance(phase_bound_deg=30))
    >>> worst_case_power(design, [1, 1], ns.Cut(0, 1, 2)).round(6).tolist()
    [1.0, 0.25]
    """
    values = checked_weights(design, weights)
    return PatternBounds(design, values).power(cut.waves()) / len(values) ** 2


def worst_case(design: Design, weights: ArrayLike) -> WorstCase:
    """Give the level that no build exceeds over the sectors, the point nulls and the band.

    Parameters
    ----------
    design : Design
        Its errors must be bounded, as for `worst_case_power`.
    weights : array_like, shape (N,)

    Returns
    -------
    WorstCase

    Raises
    ------
    InputError
        If an error has no bound, or the design has nothing to suppress.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=ns.Tolerance(0.02))
    >>> round(worst_case(design, ns.synthesize(design).weights).power_db, 2)
    -28.61
    """
    values = checked_weights(design, weights)
    bounds = PatternBounds(design, values)
    power, wave = bounds.peak(_some([*design.sectors, *design.nulls] or limits_of(design)))
    beam, (u, v, _) = bounds.lowest_beam(), (wave / np.linalg.norm(wave)).tolist()
    level = float(db(power / beam)) if beam else None
    return WorstCase(level, float(db(power / len(values) ** 2)), Direction(u, v))


def guaranteed_delta(
    design: Design,
    requirement: Requirement,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    progress: Progress | None = None,
) -> GuaranteedDelta:
    """Find the largest δ at which no build can miss the specification.

    It is `max_delta` with the worst case in the place of sampled builds. The bounds on gain and
    phase are held, and the weights are found afresh at each δ.

    Parameters
    ----------
    design : Design
        Its errors must be bounded, as for `worst_case_power`.
    requirement : Requirement
        Its level holds for the lines that have none of their own. Its probability plays no part.
    method : Method
    quantiser : Quantiser, optional
    progress : callable, optional
        Told the fraction done.

    Returns
    -------
    GuaranteedDelta

    Raises
    ------
    InputError
        If an error has no bound, or the design has nothing to suppress.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45])
    >>> guaranteed_delta(design, ns.Requirement(-28.5)).delta
    0.0201
    """
    scale = delta_scale(design)
    check_bounded(replace(design, tolerance=scale.at(scale.most)))
    trials = _WorstCaseTrials(design, requirement, method, quantiser, limits.MAX_SAMPLES, 0)
    search = LimitSearch(trials.reporting(progress, USUAL_TRIALS), scale)
    delta, own = search.largest(_FIRST_DELTA), search.tried[scale.own]
    if own.refusal is not None:
        raise own.refusal
    tolerance = None if delta is None else rounded_tolerance(search, delta)
    report(progress, 1.0)
    goal = "the specification" if has_own_levels(design) else f"{requirement.level_db:g} dB"
    if tolerance is None:
        statement = (
            f"Neither this δ nor δ = 0 guarantees {goal}: ask for less, or tighten the bounds."
        )
        return GuaranteedDelta(None, None, False, statement)
    delta = leading_delta(tolerance)
    statement = f"δ = {delta:.15g} wavelengths is the largest found that guarantees {goal}."
    if search.failing_below(delta):
        statement += " Some smaller δ do not, since the weights change with δ."
    return GuaranteedDelta(delta, tolerance, own.met, statement)


def _some(lines: list[Limit]) -> list[Limit]:
    if not lines:
        raise InputError("The design has nothing to suppress: add a sector, a null or a mask.")
    return lines


class _WorstCaseTrials(Trials):
    """Trials that sample nothing. They are asked for verdicts only, never for a yield."""

    def _verdict(self, tolerance: Tolerance, needed: int) -> Verdict:
        design, progress = self.varied(tolerance), next(self.stages)
        weights = self.solution(tolerance).weights
        bounds = PatternBounds(design, weights)
        beam = bounds.lowest_beam()
        peaks = np.array([bounds.peak([line])[0] for line in _some(limits_of(design))])
        levels = db(peaks / beam) if beam else np.zeros(len(peaks))
        excess = float((levels - line_levels_db(design, self.requirement)).max())
        report(progress, 1.0)
        return Verdict(excess <= 0, excess)
