"""The worst case: the highest level that any build with bounded errors can reach."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import limits
from nullsector._common.arrays import FLOOR_DB, Floats, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report, stage
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.cuts import Cut, check_cut
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Direction, is_behind
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import has_own_levels, line_levels_db
from nullsector.pattern.isotropic import isotropic_power
from nullsector.pattern.search.specification import limits_of, slope_of
from nullsector.studies.tolerance.delta_search import (
    USUAL_TRIALS,
    delta_scale,
    leading_delta,
    rounded_tolerance,
)
from nullsector.studies.tolerance.error_bounds import (
    PatternBounds,
    check_bounded,
    check_search_size,
    needs_exact_positions,
)
from nullsector.studies.tolerance.limit_search import LimitSearch
from nullsector.studies.tolerance.trials import Trials, Verdict
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

_FIRST_DELTA = 0.01


@readable
@dataclass(frozen=True)
class WorstCase:
    """The highest peak that any build can have over the sectors, the nulls and the mask.

    Attributes
    ----------
    level_db : float or None
        The guaranteed level: that peak, relative to the lowest beam that a build can have. No
        build exceeds it. None if the errors can cancel the beam.
    power_db : float
        The same peak relative to N², as `worst_case_power` gives it.
    direction : Direction
        Where it is.
    levels_db : tuple of float
        The guaranteed level of each sector, then of each null, and last of the mask. Empty if the
        errors can cancel the beam. For a sloped mask it is the first corner's level plus the
        greatest excess over the mask, in dBi if the mask is.
    """

    level_db: float | None
    power_db: float
    direction: Direction
    levels_db: tuple[float, ...] = ()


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
    steady : bool
        False if a smaller δ was tried, and is not guaranteed to meet it.
    """

    delta: float | None
    tolerance: Tolerance | None
    met: bool
    statement: str
    steady: bool = True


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
    check_cut(design, cut)
    values = checked_weights(design, weights)
    return PatternBounds(design, values).power(cut.waves()) / len(values) ** 2


def worst_case(
    design: Design, weights: ArrayLike, *, progress: Progress | None = None
) -> WorstCase:
    """Give the level that no build exceeds over the sectors, the nulls, the mask and the band.

    Parameters
    ----------
    design : Design
        Its errors must be bounded, as for `worst_case_power`.
    weights : array_like, shape (N,)
    progress : callable, optional
        Told the fraction done.

    Returns
    -------
    WorstCase

    Raises
    ------
    InputError
        If an error has no bound, or the design has nothing to suppress.
    LimitError
        If there are too many directions to search.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=ns.Tolerance(0.02))
    >>> round(worst_case(design, ns.synthesize(design).weights).power_db, 2)
    -28.61
    """
    values = checked_weights(design, weights)
    bounds = PatternBounds(design, values)
    targets = limits_of(design)
    if not targets:
        raise InputError("The design has nothing to suppress: add a sector, a null or a mask.")
    check_search_size(design)
    peaks = []
    for done, target in enumerate(targets):
        # The search's length is not known, so it repeats one fraction, which lets it be cancelled.
        fraction = done / len(targets)
        peaks.append(bounds.peak(target, stage(progress, fraction, fraction)))
    power, wave = max(peaks, key=lambda peak: peak[0])
    u, v, _ = (wave / np.linalg.norm(wave)).tolist()
    beam = bounds.lowest_beam()
    levels_db = [float(db(peak / beam)) for peak, _ in peaks] if beam else []
    highest_db = max(levels_db, default=None)
    if beam and (mask := design.mask) is not None:
        under_mask = peaks[-1][0]
        if (slope := slope_of(design, mask)) is not None:
            under_mask, _ = bounds.peak(mask, stage(progress, fraction, fraction), slope)
        levels_db[-1] = float(
            db(under_mask / (isotropic_power(design, values) if mask.dbi else beam))
        )
    report(progress, 1.0)
    return WorstCase(
        highest_db,
        float(db(power / len(values) ** 2)),
        Direction(u, v, behind=is_behind(wave)),
        tuple(levels_db),
    )


def guaranteed_excess_db(design: Design, worst: WorstCase, requirement: Requirement) -> float:
    """The most by which any build can miss the specification. At 0 or less, every build passes."""
    if not worst.levels_db and design.mask is not None and design.mask.dbi:
        # Errors that can cancel the beam guarantee nothing, however high the mask.
        return -FLOOR_DB
    # A build with no beam counts as 0 dB, as it does in the yield.
    levels_db = np.array(worst.levels_db or 0.0)
    return float((levels_db - line_levels_db(design, requirement)).max())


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
        Its level holds for the sectors and nulls that have none of their own. Its probability
        plays no part.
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
    InfeasibleError
        If coupled elements have bounds on gain or phase. `worst_case` still serves at δ = 0.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45])
    >>> guaranteed_delta(design, ns.Requirement(-28.5)).delta
    0.0201
    """
    check_bounded(design)
    if needs_exact_positions(design):
        raise InfeasibleError(
            "With coupling and a bound on gain or phase, the worst case is known only with every "
            "element in its place. To find a guaranteed δ, leave out those errors and their bounds."
        )
    scale = delta_scale(design)
    check_bounded(replace(design, tolerance=scale.at(scale.most)))
    trials = _WorstCaseTrials(design, requirement, method, quantiser, limits.MAX_SAMPLES, 0)
    search = LimitSearch(trials.reporting(progress, USUAL_TRIALS), scale)
    delta = search.largest(_FIRST_DELTA)
    own = search.tried[scale.own]
    if own.refusal is not None:
        raise own.refusal
    goal = "the specification" if has_own_levels(design) else f"{requirement.level_db:g} dB"
    if delta is None:
        report(progress, 1.0)
        statement = (
            f"Neither this δ nor δ = 0 guarantees {goal}: ask for less, or tighten the bounds."
        )
        return GuaranteedDelta(None, None, False, statement)
    tolerance = rounded_tolerance(search, delta)
    report(progress, 1.0)
    rounded = leading_delta(tolerance)
    statement = f"δ = {rounded:.15g} wavelengths is the largest found that guarantees {goal}."
    steady = not search.failing_below(rounded)
    if not steady:
        statement += " Some smaller δ do not, since the weights change with δ."
    if (refusal := search.refusal_above(delta)) is not None:
        statement += f" A larger δ could not be tried: {refusal}"
    return GuaranteedDelta(rounded, tolerance, own.met, statement, steady)


class _WorstCaseTrials(Trials):
    """Trials that sample nothing. They are asked for verdicts only, never for a yield."""

    def _verdict(self, tolerance: Tolerance, needed: int) -> Verdict:
        design = self.varied(tolerance)
        worst = worst_case(design, self.solution(tolerance).weights, progress=next(self.stages))
        excess = guaranteed_excess_db(design, worst, self.requirement)
        return Verdict(excess <= 0, excess)
