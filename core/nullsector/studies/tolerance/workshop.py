"""What a workshop can build to: for each error, for all together, and δ against phase."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.engine.response import Response
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.search.specification import slope_of
from nullsector.studies.tolerance.count_search import CountSearch
from nullsector.studies.tolerance.delta_search import (
    MaxDelta,
    delta_scale,
    largest_delta,
    leading_delta,
)
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, has_field, size_of, with_sizes
from nullsector.studies.tolerance.joint_trials import trials_at
from nullsector.studies.tolerance.limit_search import ErrorScale, LimitSearch, certain_size
from nullsector.studies.tolerance.trials import Trials
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

USUAL_LIMIT_TRIALS = 40
USUAL_TRADE_TRIALS = 25
# These errors get a limit even where the design has none of them, if it has their correction.
_ALWAYS = ("gain", "phase", "failures", "probe_gain_error", "probe_phase_error", "survey_error")
_BITS = {"phase_bits": "Phase-shifter bits", "attenuator_bits": "Attenuator bits"}
_MOST_BITS = 16
_MOST_SNAPSHOTS = 1 << 24
_MOST_FACTOR = 1e6
# The phase errors of the trade's points, as shares of the largest.
_TRADE_SHARES = (0.0, 0.4, 0.7, 0.9)


@readable
@dataclass(frozen=True)
class Limit:
    """The most of one error, or the fewest bits, that meets a requirement with the rest held.

    Attributes
    ----------
    name, label : str
        Its name for programs, such as ``"phase"``, and for people.
    unit : str
        ``"wavelengths"``, ``"dB"``, ``"degrees"``, ``"periods"``, ``"bits"``, ``"snapshots"``, or
        empty for a plain number.
    present : float or None
        The design's own value. None for bits or snapshots that are not limited.
    limit : float or None
        A value that was simulated and passes, within 2% of one that fails. Its true yield is as
        likely to be under the required one as over it, so build to `certain`. None if the design
        fails both as it is and without this error, or if the error cannot be simulated.
    unlimited : bool
        Whether nothing failed, so that `limit` is only the end of the search.
    steady : bool
        False if a value on the safe side of `limit` was tried and fails.
    certain : float or None
        A value on the safe side of `limit`, at which the yield's whole 95% confidence interval
        passes. None if the samples are too few to find one.
    refusal : str or None
        Why values past `limit` could not be simulated, where that ended the search.
    """

    name: str
    label: str
    unit: str
    present: float | None
    limit: float | None
    unlimited: bool = False
    steady: bool = True
    certain: float | None = None
    refusal: str | None = None


@readable
@dataclass(frozen=True)
class WorkshopBudget:
    """What a workshop may allow.

    Attributes
    ----------
    limits : tuple of Limit
        Position, gain, phase, failures, each other error that the design has, the errors of its
        probe or survey or its snapshots, and the bits. Each holds the others as they are, so two
        limits cannot be used together.
    common_factor : Limit or None
        The factor by which all the random errors may grow together, or must shrink. None if the
        design has none.
    """

    limits: tuple[Limit, ...]
    common_factor: Limit | None


def workshop_budget(
    design: Design,
    requirement: Requirement,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
    looks: Iterable[Any] | None = None,
) -> WorkshopBudget:
    """Find the largest size of each error, and the fewest bits, that meet a requirement.

    The weights are found afresh for each value, so a limit that is put into the design passes.
    It only just does: each limit's `certain` is the value to build to.

    Parameters
    ----------
    design : Design
    requirement : Requirement
    method : Method
    quantiser : Quantiser, optional
    samples : int
    seed : int
    progress : callable, optional
        Told the fraction done.
    looks : iterable, optional
        Look directions, as for `scan`. A build must then pass at every one, and none may be blind.

    Returns
    -------
    WorkshopBudget

    Raises
    ------
    InputError
        If the samples are too few for the required share, or there is nothing to suppress.
    InfeasibleError
        If the method has no weights for the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.5], tolerance=ns.Tolerance(0.025))
    >>> budget = workshop_budget(design, ns.Requirement(-30, 0.9))
    >>> budget.limits[2].name, 4.3 < budget.limits[2].limit < 4.7, round(budget.common_factor.limit)
    ('phase', True, 2)
    """
    trials = trials_at(looks, design, requirement, method, quantiser, samples, seed)
    trials.reporting(progress, USUAL_LIMIT_TRIALS).achieved(design.tolerance)
    budget = find_limits(trials, largest_delta(trials))
    report(progress, 1.0)
    return budget


def delta_against_phase(
    design: Design,
    requirement: Requirement,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[tuple[float, float], ...]:
    """Find how the largest δ falls as the phase error grows, with the other errors held.

    Parameters
    ----------
    design : Design
    requirement : Requirement
    method : Method
    quantiser : Quantiser, optional
    samples : int
    seed : int
    progress : callable, optional
        Told the fraction done.

    Returns
    -------
    tuple of (float, float)
        Pairs of an rms phase error in degrees and the largest δ in wavelengths, to 2%, by rising
        phase error. Each pair only just passes. Empty if the design fails with neither error.

    Raises
    ------
    InputError, InfeasibleError
        As for `workshop_budget`.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.5])
    >>> trade = delta_against_phase(design, ns.Requirement(-30, 0.9))
    >>> [(round(phase), round(delta, 2)) for phase, delta in (trade[0], trade[-1])]
    [(0, 0.05), (5, 0.0)]
    """
    trials = Trials(design, requirement, method, quantiser, samples, seed)
    trials.reporting(progress, USUAL_TRADE_TRIALS).achieved(design.tolerance)
    trade = find_trade(trials)
    report(progress, 1.0)
    return trade


def find_limits(trials: Trials, largest: MaxDelta) -> WorkshopBudget:
    """`workshop_budget`, on trials that have found the `largest` δ already."""
    tolerance = trials.design.tolerance
    position = delta_scale(trials.design)
    limits = [_position_limit(position, largest)]
    for name, kind in ERROR_KINDS.items():
        size = size_of(tolerance, kind.field)
        is_always = name in _ALWAYS and has_field(tolerance, kind.field)
        if is_always or (size and kind.field not in position.ratios):
            scale = ErrorScale(tolerance, {kind.field: 1.0}, size, kind.most)
            limits.append(_limit(trials, scale, name, kind.label, kind.unit))
    limits += _fewest_snapshots(trials)
    limits += _fewest_bits(trials)
    return WorkshopBudget(tuple(limits), _common_factor(trials, position))


def find_trade(trials: Trials) -> tuple[tuple[float, float], ...]:
    """`delta_against_phase`. It has a point at the design's own phase error."""
    position = delta_scale(trials.design)
    phase = ERROR_KINDS["phase"]
    own = trials.design.tolerance.phase_deg
    phase_alone = ErrorScale(position.at(0.0), {phase.field: 1.0}, own, phase.most)
    most_phase, search = _largest(trials, phase_alone)
    phases = {0.0, own}
    if most_phase is not None:
        phases |= {float(f"{most_phase * share:.3g}") for share in _TRADE_SHARES}
    points: dict[float, float] = {}
    for degrees in sorted(phases):
        scale = replace(position, tolerance=with_sizes(position.tolerance, {phase.field: degrees}))
        # The two variances add, so the points lie near an ellipse.
        left = 1 - (degrees / most_phase) ** 2 if most_phase else 0.0
        guess = points.get(0.0, 0.0) * math.sqrt(max(left, 0.0))
        delta, _ = _largest(trials, scale, guess)
        if delta is not None:
            points[degrees] = delta
    # After a probe no phase error fails, and then none takes the whole of δ.
    is_limited = most_phase is not None and not search.is_unlimited(most_phase)
    if most_phase is not None and is_limited and most_phase > max(points, default=0.0):
        points[most_phase] = 0.0
    return tuple(points.items())


def _position_limit(position: ErrorScale, largest: MaxDelta) -> Limit:
    return Limit(
        "position",
        "Position δ",
        "wavelengths",
        position.own,
        None if largest.rounded is None else leading_delta(largest.rounded),
        unlimited=largest.every_delta_passes,
        steady=not largest.failing_below,
        certain=None if largest.certain is None else leading_delta(largest.certain),
        refusal=largest.refusal,
    )


def _common_factor(trials: Trials, position: ErrorScale) -> Limit | None:
    tolerance = trials.design.tolerance
    sizes = {}
    most = _MOST_FACTOR
    for kind in ERROR_KINDS.values():
        if size := size_of(tolerance, kind.field):
            sizes[kind.field] = size
            is_delta = kind.field in position.ratios
            most = min(most, position.most / position.own if is_delta else kind.most / size)
    if not sizes:
        return None
    # Just inside the end of the range, so that rounding takes no error past its own.
    scale = ErrorScale(tolerance, sizes, 1.0, 0.999 * most)
    return _limit(trials, scale, "common_factor", "All errors together", "")


def _limit(trials: Trials, scale: ErrorScale, name: str, label: str, unit: str) -> Limit:
    size, search = _largest(trials, scale)
    refusal = None if size is None else search.refusal_above(size)
    if size is None or (refusal and not size):
        return Limit(name, label, unit, scale.own, None, refusal=refusal)
    return Limit(
        name,
        label,
        unit,
        scale.own,
        size,
        unlimited=search.is_unlimited(size),
        steady=not search.failing_below(size),
        certain=certain_size(trials, scale, size),
        refusal=refusal,
    )


def _largest(
    trials: Trials, scale: ErrorScale, guess: float = 0.0
) -> tuple[float | None, LimitSearch]:
    search = LimitSearch(trials, scale, rough=True)
    return search.largest(guess or _predicted(trials, scale)), search


def _predicted(trials: Trials, scale: ErrorScale) -> float:
    """A first guess at the limit: where the variance in the worst direction uses up the margin.

    The margin is the simulated one of the design as it is, so theory has only the change to give.
    """
    design = trials.design
    if trials.is_sampled:
        # Each guess would cost as much as a trial does.
        return scale.own or 1e-2 * scale.most
    worst = trials.achieved(design.tolerance).worst
    weights = trials.solution(design.tolerance).weights
    wave = worst.direction.vector[None]

    def spread(response: Response) -> float:
        """About how far above the mean field the required share of builds reach, in amplitude."""
        variance = response.moments(weights, wave)[1].sum() / response.beam_power(weights)
        # A quantile of Rayleigh's law, raised a little because a peak is the highest of several.
        return math.sqrt(variance * (0.7 - math.log1p(-trials.requirement.probability)))

    margin = 10 ** (worst.level_db / 20) - 10 ** (worst.percentile_db / 20)
    if worst.line is design.mask:
        # From the mask's own scale, to the beam's in that direction.
        slope = slope_of(design, worst.line)
        margin *= math.sqrt(slope(wave)[0]) if slope else 1.0
        margin *= 10 ** (-beam_on_mask_db(design, weights) / 20)
    allowed = spread(Response(design)) + margin
    least = 1e-6 * scale.most
    low = least
    high = scale.most
    for _ in range(10):
        size = math.sqrt(low * high)
        try:
            fits = spread(Response(trials.varied(scale.at(size)))) <= allowed
        except NullsectorError:
            fits = False
        if fits:
            low = size
        else:
            high = size
    if low > least:
        return low
    # Theory finds no room at all, which says nothing of where the limit is.
    return scale.own / 2 or 1e-3 * scale.most


def _fewest_snapshots(trials: Trials) -> Iterator[Limit]:
    tolerance = trials.design.tolerance
    if (adaptive := tolerance.adaptive) is None:
        return

    def with_snapshots(count: int) -> Trials:
        changed = replace(tolerance, adaptive=replace(adaptive, snapshots=count))
        return trials if changed == tolerance else replace(trials, design=trials.varied(changed))

    search = CountSearch(with_snapshots)
    own = adaptive.snapshots
    least = 1 if adaptive.loading else len(trials.design.layout) - len(trials.design.dead)
    fewest = search.fewest(least, _MOST_SNAPSHOTS, own)
    certain = None if fewest is None else search.certain(fewest, _MOST_SNAPSHOTS, own)
    yield Limit("snapshots", "Snapshots", "snapshots", own, fewest, certain=certain)


def _fewest_bits(trials: Trials) -> Iterator[Limit]:
    # Rounding comes after a method's tuning, so one tuning serves every count of bits.
    held = trials.held(trials.design.tolerance)
    quantiser = trials.quantiser or Quantiser()
    for name, label in _BITS.items():
        own: int | None = getattr(quantiser, name)
        if own is None and (name != "phase_bits" or quantiser.phase_states is not None):
            continue

        def with_bits(bits: int, name: str = name) -> Trials:
            change: dict[str, Any] = {name: bits}
            changed = replace(quantiser, **change)
            return trials if changed == quantiser else replace(held, quantiser=changed)

        if own is None and not trials.judge(trials.design.tolerance).met:
            # The design fails with exact phases, so bits are not what it lacks.
            yield Limit(name, label, "bits", None, None)
        else:
            yield _bits_limit(CountSearch(with_bits), name, label, own)


def _bits_limit(search: CountSearch, name: str, label: str, own: int | None) -> Limit:
    bits = search.fewest(1, _MOST_BITS, own)
    if bits is None:
        refusal = None if search.simulated() else search.refused()[_MOST_BITS]
        return Limit(name, label, "bits", own, None, refusal=refusal)
    # One count of bits can pass by the luck of its rounding, so try the next two as well.
    for more in range(bits + 1, min(bits + 3, _MOST_BITS)):
        search.judge(more)
    certain = search.certain(bits, _MOST_BITS, own)
    steady = all(met for count, met in search.simulated().items() if count > bits)
    refusal = search.refused().get(bits - 1)
    return Limit(name, label, "bits", own, bits, steady=steady, certain=certain, refusal=refusal)
