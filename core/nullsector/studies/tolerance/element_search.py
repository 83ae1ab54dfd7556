"""The fewest elements that meet a requirement."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from nullsector._common import checks
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.exceptions import InputError, NullsectorError
from nullsector.metrics.beam import beamwidth, lobes_along
from nullsector.metrics.pattern import Pattern
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.requirement import Requirement
from nullsector.montecarlo.yields import Yield
from nullsector.studies.tolerance.count_search import CHECKED_BELOW, CountSearch
from nullsector.studies.tolerance.trials import Trials
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD

USUAL_COUNT_TRIALS = 18
# A beam that is wider by a smaller ratio than this is not worth a remark.
_WIDER_BEAM = 1.1


@readable
@dataclass(frozen=True, eq=False)
class FewestElements:
    """The fewest elements found that meet a requirement.

    Attributes
    ----------
    elements : int or None
        None if no count that was tried passes, as are `design` and `achieved`.
    design : Design or None
        The design with that count.
    achieved : Yield or None
        Its yield.
    tried : mapping of int to bool
        Each count that was simulated, in rising order, and whether it passed.
    statement : str
        The answer in words.
    certain_elements : int or None
        A count at or a little above `elements` whose whole confidence interval passes.
    refused : mapping of int to str
        Each count that could not be simulated, and why. Nothing is known of its yield.
    beamwidth_deg, present_beamwidth_deg : float or None
        The half-power beamwidth with `elements`, and with the present count if one was given.
    """

    elements: int | None
    design: Design | None
    achieved: Yield | None
    tried: Mapping[int, bool]
    statement: str
    certain_elements: int | None = None
    refused: Mapping[int, str] = field(default_factory=dict)
    beamwidth_deg: float | None = None
    present_beamwidth_deg: float | None = None

    @property
    def widens_beam(self) -> bool:
        """Whether the beam is over a tenth wider than with the present count."""
        if self.beamwidth_deg is None or self.present_beamwidth_deg is None:
            return False
        return self.beamwidth_deg > _WIDER_BEAM * self.present_beamwidth_deg


def fewest_elements(
    design_for: Callable[[int], Design],
    requirement: Requirement,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    least: int = 2,
    most: int = 2000,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
    present: int | None = None,
) -> FewestElements:
    """Find a count of elements that meets a requirement while the four below it do not pass.

    The count doubles from `least` until it passes, and bisection closes in. The yield need not rise
    with the count: each is another layout with other weights. So a smaller count that was not
    tried may pass, and a larger one may fail.

    Parameters
    ----------
    design_for : callable
        Gives the design with a count of elements. A count that it or the method refuses is listed
        in `refused`.
    requirement : Requirement
    method : Method
    quantiser : Quantiser, optional
    samples : int
    seed : int
    progress : callable, optional
        Told the fraction done.
    least, most : int
        The range of the search.
    present : int, optional
        The count that you have now. It is tried too, so if it passes the answer is no larger, and
        the result compares the two beamwidths.

    Returns
    -------
    FewestElements

    Raises
    ------
    InputError
        If the range is reversed, or the samples are too few.

    Examples
    --------
    >>> import nullsector as ns
    >>> def design_for(n):
    ...     return ns.Design(ns.periodic_line(n), nulls=[0.5], tolerance=ns.Tolerance(0.05))
    >>> 17 <= ns.fewest_elements(design_for, ns.Requirement(-30, 0.9)).elements <= 21
    True
    """
    if checks.element_count(least) > checks.element_count(most):
        raise InputError(f"The range {least} to {most} elements is reversed: put the lower first.")
    # Each count puts its own design in the place of this one.
    trials = Trials(Design(Layout([0.0])), requirement, method, quantiser, samples, seed)
    trials.reporting(progress, USUAL_COUNT_TRIALS)
    counts = CountSearch(lambda count: replace(trials, design=design_for(count)))
    found = find_fewest(counts, requirement, least, most, present and checks.element_count(present))
    if found.elements is not None:
        chosen = counts.trials(found.elements)
        found = replace(found, achieved=chosen.achieved(chosen.design.tolerance))
    report(progress, 1.0)
    return found


def find_fewest(
    counts: CountSearch, requirement: Requirement, least: int, most: int, present: int | None
) -> FewestElements:
    """`fewest_elements`, without the yield at the answer, which takes every sample."""
    elements = counts.fewest(least, most, present)
    certain = None if elements is None else counts.certain(elements, most, present)
    simulated = counts.simulated()
    goal = counts.trials(min(simulated)).goal if simulated else str(requirement)
    found = FewestElements(elements, None, None, simulated, "", certain, counts.refused())
    if elements is None:
        return replace(found, statement=_why_none(found, goal))
    found = replace(
        found,
        design=counts.trials(elements).design,
        beamwidth_deg=_beamwidth_deg(counts.trials(elements)),
    )
    if present is not None and present in simulated:
        found = replace(found, present_beamwidth_deg=_beamwidth_deg(counts.trials(present)))
    return replace(found, statement=_statement(found, elements, goal, present))


def _beamwidth_deg(trials: Trials) -> float | None:
    design = trials.design
    try:
        solution = trials.solution(design.tolerance)
        pattern = Pattern(solution.design, solution.weights)
        cut = beam_cut(design)
        return beamwidth(pattern, cut, lobes_along(pattern, cut, pattern.along(cut))).degrees
    except NullsectorError:
        return None


def _why_none(found: FewestElements, goal: str) -> str:
    tried = list(found.tried)
    refused = list(found.refused)
    if not tried:
        return (
            f"No count from {refused[0]:,} to {refused[-1]:,} that was tried could be simulated. "
            f"With {refused[-1]:,}: {found.refused[refused[-1]]}"
        )
    span = f"from {tried[0]:,} to {tried[-1]:,}" if len(tried) > 1 else f"only {tried[0]:,}"
    statement = f"No count that was simulated, {span}, meets {goal}."
    larger = [count for count in refused if count > tried[-1]]
    if not larger:
        return f"{statement} Ask for less, or see what sets the floor."
    return f"{statement} {larger[0]:,} could not be simulated: {found.refused[larger[0]]}"


def _statement(found: FewestElements, elements: int, goal: str, present: int | None) -> str:
    just_below = range(elements - CHECKED_BELOW, elements)
    failed = [count for count in just_below if count in found.tried]
    refused = [count for count in just_below if count in found.refused]
    statement = f"{elements:,} elements meet {goal}"
    if failed:
        statement += f", and {_counts_in_words(failed)} do not"
    elif not refused:
        statement += ", and no fewer were tried"
    statement += "."
    if found.widens_beam:
        statement += (
            f" They widen the beam from {found.present_beamwidth_deg:.3g}° to "
            f"{found.beamwidth_deg:.3g}°."
        )
    if larger := [count for count, met in found.tried.items() if count > elements and not met]:
        example = present if present in larger else larger[-1]
        statement += f" Each count is another array: some larger ones fail, such as {example:,}."
    if refused:
        statement += (
            f" {_counts_in_words(refused)} could not be simulated, so their yield is not known. "
            f"With {refused[-1]:,}: {found.refused[refused[-1]]}"
        )
    return statement


def _counts_in_words(counts: Sequence[int]) -> str:
    """
    >>> _counts_in_words([7]), _counts_in_words([7, 8, 9]), _counts_in_words([6, 8, 9])
    ('7', '7 to 9', '6, 8 and 9')
    """
    words = [f"{count:,}" for count in counts]
    if len(counts) == 1:
        return words[0]
    if counts[-1] - counts[0] == len(counts) - 1:
        return f"{words[0]} to {words[-1]}"
    return f"{', '.join(words[:-1])} and {words[-1]}"
