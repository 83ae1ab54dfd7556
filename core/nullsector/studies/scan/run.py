"""Solves the cases of a scan one after another, and counts the units that pass them all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats, db
from nullsector._common.progress import Progress, in_stages, report, stage
from nullsector.exceptions import InfeasibleError, InputError, NullsectorError
from nullsector.metrics import measure
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.requirement import Requirement
from nullsector.montecarlo import confidence
from nullsector.montecarlo.yields import checked_samples, estimate_yield, needed_back_off_db
from nullsector.pattern.moments import moments
from nullsector.pattern.nominal import active_reflection
from nullsector.studies.scan.cases import Case, Setup, beam_cases, listed_values
from nullsector.studies.scan.results import Scan, ScanCase
from nullsector.synthesis import Method, Quantiser, synthesize
from nullsector.synthesis.solution import DEFAULT_METHOD

PATTERN_COSINES = np.linspace(-1.0, 1.0, 801)
"""Where `ScanCase.pattern_db` is given."""


def scan(
    design: Design | Callable[[Any], Design],
    over: Iterable[Any],
    requirement: Requirement | None = None,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Scan:
    """Steer a design to many beams, and find the share of built units that pass every one.

    Each beam has its own weights, and all are judged on the same builds. The mask moves with the
    beam, and the sectors and nulls stay where they are. A beam that cannot be solved is listed as
    refused, and the scan goes on.

    Parameters
    ----------
    design : Design or callable
        The design to steer. For any other what-if, a function from a value to its design.
    over : iterable
        Up to 5,000 look directions, each a `Direction`, u or (u, v). Or the function's values.
    requirement : Requirement, optional
        What each build must meet. Without it no builds are judged.
    method : Method
    quantiser : Quantiser, optional
    samples : int
        How many units are built. Of each, the scan keeps only whether it has passed so far.
    seed : int
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    Scan

    Raises
    ------
    InputError
        If the samples are too few, the weights cannot be steered, or no case makes sense.
    LimitError
        If there are too many cases.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.8], tolerance=ns.Tolerance(0.02))
    >>> found = ns.scan(design, [-0.4, -0.2, 0.0, 0.2], ns.Requirement(-33))
    >>> found.share < found.worst.share
    True
    >>> spaced = ns.scan(lambda d: ns.Design(ns.periodic_line(8, d), look=0.5), [0.5, 0.75])
    >>> [len(case.metrics.grating_lobes) for case in spaced.cases]
    [0, 1]
    """

    def setup_of(made: Design) -> Setup:
        if not isinstance(made, Design):
            raise InputError(f"A scan takes a Design, or a function that gives one, not {made!r}.")
        return Setup(made, requirement, method, quantiser, seed)

    if requirement is not None:
        checked_samples(requirement, samples)
    if callable(design):
        cases = [
            Case(value, partial(lambda each: setup_of(design(each)), value))
            for value in listed_values(over)
        ]
    else:
        cases = beam_cases(setup_of(design), over)
    scanner = Scanner(cases, samples)
    for _ in scanner.run(progress):
        pass
    return scanner.result()


class Scanner:
    """A scan in progress. `result` is of the cases that are finished."""

    def __init__(self, cases: Sequence[Case], samples: int) -> None:
        self._cases = cases
        self._samples = checks.sample_count(samples)
        self._finished: list[ScanCase] = []
        self._layout: Layout | None = None
        # Which builds have passed every case so far, and the share of them that must.
        self._passing = np.ones(self._samples, dtype=np.bool_)
        self._required: float | None = None
        self._are_alike = True
        # Under a mask in dBi, the most back-off that each build has needed so far.
        self._back_offs_db: Floats | None = None

    def run(self, progress: Progress | None) -> Iterator[ScanCase]:
        """Gives each case as it finishes. A fault that all of them have is raised at the end."""
        fault = None
        for case, step in in_stages(self._cases, progress):
            report(step, 0.0)
            setup = None
            try:
                setup = case.setup()
                found = self._solved(case.value, setup, step)
            except NullsectorError as refusal:
                is_blind = isinstance(refusal, InfeasibleError)
                fault = fault if is_blind else fault or refusal
                look = case.look if setup is None else setup.design.look
                found = ScanCase(case.value, look, str(refusal), is_blind)
            self._finished.append(found)
            yield found
        if fault is not None and all(case.refused for case in self._finished):
            raise fault
        report(progress, 1.0)

    def result(self) -> Scan:
        cases = tuple(self._finished)
        if self._required is None:
            is_lost = all(case.refused for case in cases)
            return Scan(0.0 if is_lost else None, False if is_lost else None, None, None, cases)
        hits = int(np.count_nonzero(self._passing))
        share = hits / self._samples
        low, high = confidence.share_interval(hits, self._samples)
        back_off_db = None
        if self._back_offs_db is not None:
            back_off_db = needed_back_off_db(self._back_offs_db, self._required)
        if any(case.refused for case in cases):
            return Scan(0.0, False, share, (low, high), cases, (), back_off_db)
        warnings = []
        if low < self._required < high and not self._are_alike:
            warnings.append(
                f"The required yield lies inside the confidence interval, so {self._samples:,} "
                "samples cannot tell whether it is met: use more samples."
            )
        met = hits >= confidence.rank_of(self._required, self._samples)
        return Scan(share, met, share, (low, high), cases, tuple(warnings), back_off_db)

    def _solved(self, value: Any, setup: Setup, progress: Progress | None) -> ScanCase:
        solution = synthesize(
            setup.design,
            setup.method,
            quantiser=setup.quantiser,
            samples=self._samples,
            seed=setup.seed,
            progress=stage(progress, 0, 0.2),
        )
        design = solution.design
        weights = solution.weights
        cut = beam_cut(design, azimuth_deg=setup.cut_deg)
        exact = moments(design, weights, cut)
        metrics = measure(
            design, weights, cut=cut, power=exact.power, progress=stage(progress, 0.2, 0.3)
        )
        reflection = None
        if design.coupling is not None:
            reflection = float(np.abs(active_reflection(design, weights)).max())
        found = ScanCase(
            value,
            design.look,
            layout=self._shared(design.layout),
            weights=weights,
            phase_codes=solution.phase_codes,
            gain_codes=solution.gain_codes,
            delays=design.delays,
            metrics=metrics,
            beam_db=float(db(exact.beam)),
            reflection=reflection,
            pattern_db=_thinned_db(cut, exact.power / exact.beam),
            warnings=tuple(dict.fromkeys((*solution.warnings, *metrics.warnings))),
        )
        if setup.requirement is None:
            return found
        built = estimate_yield(
            design,
            weights,
            setup.requirement,
            samples=self._samples,
            seed=setup.seed,
            progress=stage(progress, 0.3, 1),
        )
        self._passing &= built.peaks_db <= built.level_db
        if (needed := built.back_offs_db) is not None:
            earlier = self._back_offs_db
            self._back_offs_db = needed if earlier is None else np.maximum(needed, earlier)
        self._required = max(setup.requirement.probability, self._required or 0.0)
        self._are_alike &= not np.ptp(built.peaks_db)
        return replace(found, share=built.share, excess_db=built.excess_db, worst_line=built.worst)

    def _shared(self, layout: Layout) -> Layout:
        """The last case's layout if this one is equal to it, so that one copy serves them all."""
        last = self._layout
        if last is None or not _are_equal(last, layout):
            last = self._layout = layout
        return last


def _are_equal(first: Layout, second: Layout) -> bool:
    parts = ("positions", "normals", "turns_deg", "names", "aperture")
    return all(np.array_equal(getattr(first, part), getattr(second, part)) for part in parts)


def _thinned_db(cut: Cut, power: Floats) -> NDArray[np.float32]:
    """The highest power (M,) of the cut near each of `PATTERN_COSINES`, so that no lobe is lost."""
    step = PATTERN_COSINES[1] - PATTERN_COSINES[0]
    nearest = np.rint((cut.coordinates + 1) / step).astype(np.intp)
    places, starts = np.unique(nearest, return_index=True)
    thinned = np.full(len(PATTERN_COSINES), np.nan, dtype=np.float32)
    thinned[places] = db(np.maximum.reduceat(power, starts))
    return thinned
