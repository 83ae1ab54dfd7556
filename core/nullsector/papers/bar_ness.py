"""The approximations of Bar-Ness and Haimovich, to set beside the exact results.

Their eq. 13 to 15 hold on average over random layouts, not for any one. They know of position
errors alone, and M counts the nulls without the beam.
"""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats, db, squared_norm
from nullsector._common.printing import readable
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.response import Response
from nullsector.exceptions import LimitError
from nullsector.model.cuts import Cut, check_cut
from nullsector.model.design import Design
from nullsector.model.design_variants import ideal_design
from nullsector.papers.nominal import beyond_the_papers, check_solution, cut_integral, nominal
from nullsector.synthesis.placement import place
from nullsector.synthesis.solution import Solution

# Relative to N². Where both patterns are below this, their ratio is rounding error.
_RATIO_FLOOR_DB = -200.0
_NO_ESTIMATES = "The estimates of Bar-Ness and Haimovich do not apply to an array with {}."


@readable
@dataclass(frozen=True)
class PaperEstimates:
    """The figures of Bar-Ness and Haimovich beside the exact ones.

    An estimate is None where it would need M ≥ N, or where ``warnings`` says that it does not
    apply.

    Attributes
    ----------
    nulls : int or None
        M, the independent nulls. For least sector power, the nulls that the paper would place.
    beam : float
        The exact α², the mean beam over N².
    beam_estimate : float or None
        Eq. 14, η²(u₀)(N − M)/N.
    norm_error : float or None
        Eq. 47: how far ‖w‖² is from N when α comes from eq. 14, as a fraction.
    unknown_positions_variance : float
        1/N, the variance of an array whose positions are wholly unknown.
    pattern_change : float
        Eq. 21, ``∫|f − f₀|² du / N²`` of the nominal array factors.
    pattern_change_bound : float
        Eq. 26, 4(1 − α), with α the exact overlap of the two sets of weights. It always holds, and
        is about N times too high.
    pattern_change_bound_estimate : float or None
        Eq. 26 with the α of eq. 14. A null near the beam breaks it.
    warnings : tuple of str
        Why the estimates do not apply: coupling, embedded patterns, dead elements or shared errors.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.random_line(20, 100), sectors=[(0.36, 0.38)])
    >>> ns.paper_estimates(design, ns.synthesize(design)).nulls
    5
    """

    nulls: int | None
    beam: float
    beam_estimate: float | None
    norm_error: float | None
    unknown_positions_variance: float
    pattern_change: float
    pattern_change_bound: float
    pattern_change_bound_estimate: float | None
    warnings: tuple[str, ...] = ()


def paper_estimates(design: Design, solution: Solution) -> PaperEstimates:
    """Set the estimates of Bar-Ness and Haimovich beside a solution's exact figures.

    Parameters
    ----------
    design : Design
        The array.
    solution : Solution
        What `synthesize` gave for it.

    Returns
    -------
    PaperEstimates
        The figures. On a planar array eq. 21 runs along the cut through the beam.

    Raises
    ------
    InputError
        If the solution is not of this design's size.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.random_line(20, 100), sectors=[(0.36, 0.38)])
    >>> ns.paper_estimates(design, ns.synthesize(design)).beam_estimate
    0.75

    References
    ----------
    Y. Bar-Ness and A. M. Haimovich, "Synthesis of random antenna array patterns with prescribed
    nulls", 1984, eq. 14, 21, 26 and 47.
    """
    perfect = nominal(design, solution)
    size = len(design.layout)
    if design.element or design.coupling:
        perfect = ideal_design(perfect)
    nulls = _null_count(design, solution)
    beam = 10 ** (-Response(design).gain_loss_db(solution.weights) / 10)
    estimate = _beam(design, nulls)
    beyond = beyond_the_papers(design)
    difference = solution.weights - solution.unconstrained
    return PaperEstimates(
        nulls=nulls,
        beam=beam,
        beam_estimate=estimate,
        norm_error=None if estimate is None else abs(1 - estimate / beam),
        unknown_positions_variance=1 / size,
        pattern_change=cut_integral(perfect, difference) / size**2,
        pattern_change_bound=2 * squared_norm(difference) / size,
        pattern_change_bound_estimate=None if estimate is None else 4 * (1 - math.sqrt(estimate)),
        warnings=(_NO_ESTIMATES.format(beyond),) if beyond else (),
    )


def paper_variance(design: Design, solution: Solution, cut: Cut) -> Floats | None:
    """The paper's estimate of the variance along a cut: σ² = (1 − η²(u)) / (η²(u₀)(N − M)).

    Parameters
    ----------
    design : Design
        The array.
    solution : Solution
        What `synthesize` gave for it.
    cut : Cut
        The M directions.

    Returns
    -------
    ndarray or None
        The variance in each direction, relative to the mean beam. None wherever `paper_estimates`
        has no estimate.

    Raises
    ------
    InputError
        If the solution is not of this design's size.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(11), tolerance=ns.Tolerance(0.5), nulls=[0.4])
    >>> ns.paper_variance(design, ns.synthesize(design), ns.Cut(0, 1, 2)).round(6).tolist()
    [0.0, 0.1]

    References
    ----------
    Y. Bar-Ness and A. M. Haimovich, "Synthesis of random antenna array patterns with prescribed
    nulls", 1984, eq. 15.
    """
    check_cut(design, cut)
    check_solution(design, solution)
    beam = _beam(design, _null_count(design, solution))
    if beam is None:
        return None
    loss = SignalWay(design).position_errors.loss(cut.waves())
    return loss * (2 - loss) / (beam * len(design.layout))


def ratio_pattern(design: Design, solution: Solution, cut: Cut) -> Floats:
    """The unconstrained pattern over the constrained one, with no errors.

    Parameters
    ----------
    design : Design
        The array.
    solution : Solution
        What `synthesize` gave for it.
    cut : Cut
        The M directions.

    Returns
    -------
    ndarray, shape (M,)
        The ratio in dB. Each pattern stops at −200 dB relative to N².

    Raises
    ------
    InputError
        If the solution is not of this design's size.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> ns.ratio_pattern(design, ns.synthesize(design), ns.Cut(0, 0.35, 2)).round().tolist()
    [0.0, 180.0]

    References
    ----------
    Y. Bar-Ness and A. M. Haimovich, "Synthesis of random antenna array patterns with prescribed
    nulls", 1984, Fig. 12 and 13.
    """
    check_cut(design, cut)
    array = Response(nominal(design, solution))
    sets = [solution.unconstrained, solution.weights]
    before, after = db(
        array.power(np.stack(sets), cut) / len(design.layout) ** 2, floor=_RATIO_FLOOR_DB
    )
    return np.asarray(before - after)


def _null_count(design: Design, solution: Solution) -> int | None:
    if not (solution.method.weighs_sectors and design.sectors):
        return solution.rank
    try:
        placed = place(design, design.sectors, design.spacing)
    except LimitError:
        return None
    return solution.rank + sum(len(part.waves) for part in placed)


def _beam(design: Design, nulls: int | None) -> float | None:
    size = len(design.layout)
    eta = 1 - float(SignalWay(design).position_errors.loss(design.look_wave)[0])
    if nulls is None or nulls >= size or not eta or beyond_the_papers(design):
        return None
    return eta**2 * (size - nulls) / size
