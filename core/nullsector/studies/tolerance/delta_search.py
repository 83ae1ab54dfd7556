"""The sector level as δ varies, and the largest δ that meets a requirement."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nullsector._common import checks, limits
from nullsector._common.arrays import db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, in_stages, report
from nullsector.exceptions import InputError, NullsectorError
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import Yield
from nullsector.pattern.moments import sector_power
from nullsector.studies.tolerance.joint_trials import trials_at
from nullsector.studies.tolerance.limit_search import ErrorScale, LimitSearch, certain_size
from nullsector.studies.tolerance.shortfall import why_no_delta
from nullsector.studies.tolerance.trials import Trials
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

USUAL_TRIALS = 12
# In wavelengths: where the search starts, the middle of a curve that has no δ to centre on, and
# the low end of the whole range.
_FIRST_DELTA = 0.02
_USUAL_DELTA = 0.1
_SMALL_DELTA = 1e-4
_CURVE_POINTS = 11
# A method that tunes itself is slow, so its curve has fewer points.
_TUNED_CURVE_POINTS = 6
# Where no δ passes, one that misses by less than this has its neighbours tried too.
_NEAR_MISS_DB = 1.0


@readable
@dataclass(frozen=True)
class DeltaPoint:
    """The levels and the yield at one δ, with the weights found for that δ.

    Attributes
    ----------
    delta : float
        In wavelengths.
    expected_db : float or None
        The exact mean power over the sectors, relative to the mean beam. None for a mask alone.
    median_db, percentile_db : float or None
        The peak that half, and the required share, of the builds do not exceed, as in `Yield`.
    share : float
        The yield.
    refusal : str or None
        Why there are no weights at this δ. The levels are then None.
    """

    delta: float
    expected_db: float | None
    median_db: float | None
    percentile_db: float | None
    share: float
    refusal: str | None = None


@readable
@dataclass(frozen=True, eq=False)
class MaxDelta:
    """The largest δ that meets a requirement.

    Attributes
    ----------
    delta : float or None
        In wavelengths. None if no δ that was tried passes, as are `tolerance` and `achieved`.
    tolerance : Tolerance or None
        The whole tolerance at that δ.
    achieved : Yield or None
        The yield there.
    every_delta_passes : bool
        Whether nothing failed, so that `delta` is only the largest that was tried.
    statement : str
        The answer in words.
    failing_below : tuple of float
        The smaller δ that were tried and fail. Empty where the yield falls steadily with δ.
    rounded : Tolerance or None
        `tolerance` cut to three figures, or as few more as still pass.
    refusal : str or None
        Why a slightly larger δ could not be simulated, where that ended the search.
    certain : Tolerance or None
        A slightly smaller tolerance, at which the yield's whole confidence interval passes. This
        is the one to build to. None if the samples are too few to find one.
    """

    delta: float | None
    tolerance: Tolerance | None
    achieved: Yield | None
    every_delta_passes: bool
    statement: str
    failing_below: tuple[float, ...] = ()
    rounded: Tolerance | None = None
    refusal: str | None = None
    certain: Tolerance | None = None


def max_delta(
    design: Design,
    requirement: Requirement,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
    looks: Iterable[Any] | None = None,
) -> MaxDelta:
    """Find the largest position tolerance δ that meets a requirement, to 0.2%.

    δ is δx, or the larger of δy and δz where δx is 0, and δx : δy : δz is kept. The other errors
    are held. The weights are found afresh at each δ, so a smaller δ may fail: the result lists
    those that did. Every δ rescales the same random draws. With a method that tunes itself by
    simulation, as the mask method does, the answer passes but is good to about 5% only.

    Parameters
    ----------
    design : Design
        If its own δ passes, the answer is no smaller.
    requirement : Requirement
    method : Method
    quantiser : Quantiser, optional
    samples : int
        Builds at each δ. The answer is as uncertain as one yield from this many.
    seed : int
    progress : callable, optional
        Told the fraction done.
    looks : iterable, optional
        Look directions, as for `scan`. A build must then pass at every one, and none may be blind.

    Returns
    -------
    MaxDelta

    Raises
    ------
    InputError
        If the samples are too few for the required share, or there is nothing to suppress.
    InfeasibleError
        If the method has no weights at any δ.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.5])
    >>> round(ns.max_delta(design, ns.Requirement(-30, 0.9), samples=4000).delta, 2)
    0.05
    """
    trials = trials_at(looks, design, requirement, method, quantiser, samples, seed)
    found = largest_delta(trials.reporting(progress, USUAL_TRIALS))
    if found.tolerance is not None:
        found = replace(found, achieved=trials.achieved(found.tolerance))
    report(progress, 1.0)
    return found


def level_against_delta(
    design: Design,
    requirement: Requirement,
    deltas: Sequence[float],
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[DeltaPoint, ...]:
    """Give the sector level and the yield at each δ, with the weights found afresh at each.

    Parameters
    ----------
    design : Design
    requirement : Requirement
    deltas : sequence of float
        In wavelengths. `max_delta` says what δ stands for.
    method : Method
    quantiser : Quantiser, optional
    samples : int
    seed : int
    progress : callable, optional
        Told the fraction done.

    Returns
    -------
    tuple of DeltaPoint

    Raises
    ------
    InputError
        If `deltas` is empty or has a negative value, or the samples are too few.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.5])
    >>> points = ns.level_against_delta(design, ns.Requirement(-30), [0.01, 0.1])
    >>> [round(point.expected_db) for point in points]
    [-48, -28]
    """
    return delta_curve(
        Trials(design, requirement, method, quantiser, samples, seed), deltas, progress
    )


def leading_delta(tolerance: Tolerance) -> float:
    """The δ that stands for all three: δx, or the larger of δy and δz where δx is 0."""
    return tolerance.delta or max(tolerance.deltas)


def delta_scale(design: Design) -> ErrorScale:
    """δx : δy : δz as they are. Where all are 0, δ is along x on a line, and else along x and y.

    It ends at errors of a quarter of the aperture, or of one wavelength if that is more.
    """
    own = leading_delta(design.tolerance)
    if own:
        ratios = [delta / own for delta in design.tolerance.deltas]
    else:
        ratios = [1.0, 0.0 if design.layout.is_line else 1.0, 0.0]
    most = min(max(design.span / 4, 1.0), limits.MAX_DELTA / 2) / max(ratios)
    by_axis = dict(zip(("delta", "delta_y", "delta_z"), ratios, strict=True))
    return ErrorScale(design.tolerance, by_axis, own, most)


def with_delta(design: Design, delta: float) -> Design:
    """The design at another δ."""
    size = checks.non_negative(delta, "The tolerance δ (delta)")
    return replace(design, tolerance=delta_scale(design).at(size))


def curve_deltas(trials: Trials, largest: float | None) -> list[float]:
    """δ for a curve that reaches well past both the design's own and the largest."""
    scale = delta_scale(trials.design)
    count = _TUNED_CURVE_POINTS if trials.is_tuned else _CURVE_POINTS
    found = largest if largest and largest < scale.most else None
    marks = [delta for delta in (scale.own, found) if delta] or [_USUAL_DELTA]
    top = max(min(3 * max(marks), scale.most), *marks)
    return list(np.geomspace(min(marks) / 8, top, count).tolist())


def delta_curve(
    trials: Trials, deltas: Sequence[float], progress: Progress | None
) -> tuple[DeltaPoint, ...]:
    """`level_against_delta`, on trials that may be shared with a search."""
    if not len(deltas):
        raise InputError("A curve needs points: give at least one δ.")
    designs = [with_delta(trials.design, delta) for delta in deltas]
    points = []
    for delta, (design, step) in zip(map(float, deltas), in_stages(designs, progress), strict=True):
        trials.stages = iter([step])
        verdict = trials.judge(design.tolerance)
        if isinstance(verdict.refusal, InputError):
            raise verdict.refusal
        if verdict.refusal is not None:
            points.append(DeltaPoint(delta, None, None, None, 0.0, str(verdict.refusal)))
            continue
        built = trials.achieved(design.tolerance)
        solution = trials.solution(design.tolerance)
        mean = None
        if design.sectors or design.nulls:
            mean = float(db(sector_power(solution.design, solution.weights, over_band=True)))
        points.append(DeltaPoint(delta, mean, built.median_db, built.percentile_db, built.share))
    trials.reporting(None, 1)
    report(progress, 1.0)
    return tuple(points)


def largest_delta(trials: Trials, *, for_curve: bool = False) -> MaxDelta:
    """`max_delta`, on trials that may be shared with other searches.

    With `for_curve`, it also tries every δ of the plotted curve, so that the two agree, and finds
    the yield at the answer, which takes every sample.
    """
    scale = delta_scale(trials.design)
    search = LimitSearch(trials, scale)

    def to_check(best: float | None) -> Iterator[float]:
        may_rise = _may_rise(search)
        if for_curve or may_rise:
            yield from curve_deltas(trials, best)
        if may_rise and not any(verdict.met for verdict in search.tried.values()):
            yield from _whole_range(search)

    delta = search.largest(min(_FIRST_DELTA, scale.most), to_check)
    if delta is None:
        return MaxDelta(None, None, None, False, why_no_delta(search))
    tolerance = scale.at(delta)
    failing = search.failing_below(delta)
    rounded = rounded_tolerance(search, delta)
    unlimited = search.is_unlimited(delta)
    refusal = search.refusal_above(delta)
    if unlimited:
        statement = (
            f"Every δ that was tried, up to {delta:.3g} wavelengths, meets {trials.goal}: "
            "position errors do not limit this design."
        )
    elif failing:
        statement = (
            f"δ = {_in_words(rounded)} is the largest found that meets {trials.goal}. The "
            f"yield does not fall steadily with δ here, and some smaller δ fail, such as "
            f"{scale.own if scale.own in failing else failing[-1]:.6g} wavelengths."
        )
    else:
        statement = f"δ up to {_in_words(rounded)} meets {trials.goal}."
    if refusal is not None:
        statement += f" A larger δ could not be simulated: {refusal}"
    achieved = trials.achieved(tolerance) if for_curve and not unlimited else None
    certain = _certain_tolerance(trials, scale, delta)
    return MaxDelta(
        delta, tolerance, achieved, unlimited, statement, failing, rounded, refusal, certain
    )


def _certain_tolerance(trials: Trials, scale: ErrorScale, delta: float) -> Tolerance | None:
    size = certain_size(trials, scale, delta, figures=3)
    if size is None:
        return None
    is_own = size == scale.own and trials.is_sure(scale.tolerance)
    return scale.tolerance if is_own else scale.at(size, 3)


def _may_rise(search: LimitSearch) -> bool:
    """Whether a larger δ may do better: by changing the weights, or by blurring a nominal lobe."""
    trials = search.trials
    scale = search.scale
    if trials.is_tuned:
        # Its weights are the best for each δ, so its yield should fall, and each trial is slow.
        return False
    try:
        first, *rest = (trials.solution(scale.at(s)).weights for s in (*search.tried, _FIRST_DELTA))
    except NullsectorError:
        return True
    if trials.quantiser or not all(np.allclose(first, weights, atol=1e-9) for weights in rest):
        return True
    if search.tried[0.0].met:
        return False
    nominal = trials.budget(scale.at(0.0)).causes[0]
    return nominal.share > 0.1


def _whole_range(search: LimitSearch) -> Iterator[float]:
    """δ over the whole range, then round the nearest miss. Each is judged before the next."""
    octaves = math.log2(search.scale.most / _SMALL_DELTA)
    yield from np.geomspace(_SMALL_DELTA, search.scale.most, math.ceil(octaves / 2) + 1).tolist()
    for _ in range(3):
        sizes = sorted(search.tried)
        excesses = [search.tried[size].excess_db for size in sizes]
        nearest = int(np.argmin(excesses))
        if 0 < excesses[nearest] < _NEAR_MISS_DB and 0 < nearest < len(sizes) - 1:
            yield from ((sizes[nearest] + sizes[nearest + side]) / 2 for side in (-1, 1))


def rounded_tolerance(search: LimitSearch, delta: float) -> Tolerance:
    """The fewest figures that pass, and do not fall under the design's own δ if that passes."""
    scale = search.scale
    least = scale.own if search.tried[scale.own].met else 0.0
    for figures in (3, 4, 5, 6):
        tolerance = scale.at(delta, figures)
        if (
            leading_delta(tolerance) >= least
            and search.trials.judge(tolerance, stop_early=True).met
        ):
            return tolerance
    return scale.at(delta)


def _in_words(tolerance: Tolerance) -> str:
    sizes = zip("xyz", tolerance.deltas, strict=True)
    axes = ", ".join(f"δ{axis} = {delta:.15g}" for axis, delta in sizes if delta)
    words = f"{leading_delta(tolerance):.15g} wavelengths"
    return f"{words} ({axes})" if tolerance.delta_y or tolerance.delta_z else words
