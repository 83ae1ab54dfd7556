"""The limits that a workshop can build to: each error by itself, all together, and in trade."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.engine.response import Response
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.requirement import Requirement
from nullsector.studies.tolerance.delta_search import (
    MaxDelta,
    delta_scale,
    largest_delta,
    leading_delta,
)
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of, with_sizes
from nullsector.studies.tolerance.limit_search import CountSearch, ErrorScale, LimitSearch
from nullsector.studies.tolerance.trials import Trials
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

USUAL_LIMIT_TRIALS, USUAL_TRADE_TRIALS = 30, 25
_ALWAYS = ("gain", "phase", "failures")
_BITS = {"phase_bits": "Phase-shifter bits", "attenuator_bits": "Attenuator bits"}
_MOST_BITS, _MOST_FACTOR = 16, 1e6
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
        ``"wavelengths"``, ``"dB"``, ``"degrees"``, ``"bits"``, or empty for a plain number.
    present : float or None
        The design's own value. None for bits that are not limited.
    limit : float or None
        A value that was simulated and passes, within 2% of one that fails. None if the design
        fails both as it is and without this error.
    unlimited : bool
        Whether nothing failed, so that `limit` is only the end of the search.
    steady : bool
        False if a value on the safe side of `limit` was tried and fails.
    """

    name: str
    label: str
    unit: str
    present: float | None
    limit: float | None
    unlimited: bool = False
    steady: bool = True


@readable
@dataclass(frozen=True)
class WorkshopBudget:
    """What a workshop may allow.

    Attributes
    ----------
    limits : tuple of Limit
        Position, gain, phase, failures, each shared error that the design has, and the bits. Each
        holds the others as they are, so two limits cannot be used together.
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
) -> WorkshopBudget:
    """Find the largest size of each error, and the fewest bits, that meet a requirement.

    The weights are found afresh for each value, so a limit that is put into the design passes.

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
    trials = Trials(design, requirement, method, quantiser, samples, seed)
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
        phase error. Empty if the design fails with neither.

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
    tolerance, position = trials.design.tolerance, delta_scale(trials.design)
    delta = leading_delta(largest.rounded) if largest.rounded else None
    flags = largest.every_delta_passes, not largest.failing_below
    limits = [Limit("position", "Position δ", "wavelengths", position.own, delta, *flags)]
    sizes = {kind: size_of(tolerance, kind.field) for kind in ERROR_KINDS.values()}
    for name, kind in ERROR_KINDS.items():
        if name in _ALWAYS or (sizes[kind] and kind.field not in position.ratios):
            scale = ErrorScale(tolerance, {kind.field: 1.0}, sizes[kind], kind.most)
            limits.append(_limit(trials, scale, name, kind.label, kind.unit))
    limits += _fewest_bits(trials)
    present, factor = {kind: size for kind, size in sizes.items() if size}, None
    if present:
        rooms = [
            kind.most / size for kind, size in present.items() if kind.field not in position.ratios
        ]
        most = 0.999 * min(*rooms, position.most / max(position.own, 1e-300), _MOST_FACTOR)
        scale = ErrorScale(tolerance, {k.field: size for k, size in present.items()}, 1.0, most)
        factor = _limit(trials, scale, "common_factor", "All errors together", "")
    return WorkshopBudget(tuple(limits), factor)


def find_trade(trials: Trials) -> tuple[tuple[float, float], ...]:
    """`delta_against_phase`. It has a point at the design's own phase error."""
    position, phase = delta_scale(trials.design), ERROR_KINDS["phase"]
    own = trials.design.tolerance.phase_deg
    most_phase = _largest(
        trials, ErrorScale(position.at(0.0), {phase.field: 1.0}, own, phase.most)
    )[0]
    shares = () if most_phase is None else _TRADE_SHARES
    points: dict[float, float] = {}
    for degrees in sorted({0.0, own, *(float(f"{(most_phase or 0) * s:.3g}") for s in shares)}):
        scale = replace(position, tolerance=with_sizes(position.tolerance, {phase.field: degrees}))
        # The two variances add, so the points lie near an ellipse.
        left = 1 - (degrees / most_phase) ** 2 if most_phase else 0.0
        guess = points.get(0.0, 0.0) * math.sqrt(max(left, 0.0))
        if (delta := _largest(trials, scale, guess)[0]) is not None:
            points[degrees] = delta
    if most_phase is not None and most_phase > max(points, default=0.0):
        points[most_phase] = 0.0
    return tuple(points.items())


def _limit(trials: Trials, scale: ErrorScale, name: str, label: str, unit: str) -> Limit:
    size, search = _largest(trials, scale)
    unlimited, steady = search.is_unlimited(size), not search.failing_below(size or 0.0)
    return Limit(name, label, unit, scale.own, size, unlimited, steady)


def _largest(
    trials: Trials, scale: ErrorScale, guess: float = 0.0
) -> tuple[float | None, LimitSearch]:
    search = LimitSearch(trials, scale, rough=True)
    return search.largest(guess or _predicted(trials, scale)), search


def _predicted(trials: Trials, scale: ErrorScale) -> float:
    """The limit by theory: where the variance toward the worst direction uses up the margin.

    The design's own weights and simulation anchor it, so theory only gives the change.
    """
    design = trials.design
    worst, weights = (
        trials.achieved(design.tolerance).worst,
        trials.solution(design.tolerance).weights,
    )
    wave = wave_vectors([worst.direction.u], [worst.direction.v])

    def spread(response: Response) -> float:
        """About how far above the mean field the required share of builds reach, in amplitude."""
        variance = response.moments(weights, wave)[1].sum() / response.beam_power(weights)
        return math.sqrt(variance * (0.7 - math.log1p(-trials.requirement.probability)))

    margin = 10 ** (worst.level_db / 20) - 10 ** (worst.percentile_db / 20)
    allowed, low, high = spread(Response(design)) + margin, 1e-6 * scale.most, scale.most
    for _ in range(10):
        size = math.sqrt(low * high)
        try:
            fits = spread(Response(trials.varied(scale.at(size)))) <= allowed
        except NullsectorError:
            fits = False
        low, high = (size, high) if fits else (low, size)
    # Where theory finds no room at all, it says nothing of where the limit is.
    return low if low > 1e-6 * scale.most else scale.own / 2 or 1e-3 * scale.most


def _fewest_bits(trials: Trials) -> Iterator[Limit]:
    # Rounding comes after a method's tuning, so one tuning serves every count of bits.
    quantiser, held = trials.quantiser or Quantiser(), trials.held(trials.design.tolerance)
    for name, label in _BITS.items():
        own: int | None = getattr(quantiser, name)
        if own is None and name != "phase_bits":
            continue

        def with_bits(bits: int, name: str = name) -> Trials:
            change: dict[str, Any] = {name: bits}
            changed = replace(quantiser, **change)
            return trials if changed == quantiser else replace(held, quantiser=changed)

        search = CountSearch(with_bits)
        # If the design fails with this part exact, the bits are not what it lacks.
        hopeless = own is None and not trials.judge(trials.design.tolerance).met
        bits = None if hopeless else search.fewest(1, _MOST_BITS, own)
        for more in range(bits + 1, min(bits + 3, _MOST_BITS)) if bits else ():
            search.judge(more)
        steady = all(met for count, met in search.record().items() if bits and count > bits)
        yield Limit(name, label, "bits", own, bits, steady=steady)
