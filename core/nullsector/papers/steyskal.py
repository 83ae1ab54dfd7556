"""What nulls cost the pattern, exactly and by Steyskal's estimates (his eq. 38 to 43)."""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, stage
from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.papers.nominal import beyond_the_papers, nominal, sky_mean
from nullsector.synthesis.solution import Solution

# Steering vectors that overlap more than this are well within a beamwidth of each other.
_OVERLAP = 0.5


@readable
@dataclass(frozen=True)
class NullCost:
    """What the nulls cost the pattern with no errors.

    The estimates are None without point nulls, and where ``warnings`` says that they do not apply.

    Attributes
    ----------
    pattern_change, pattern_change_estimate : float
        The mean of ``|f − f₀|²`` over all directions, as a fraction of that of ``|f₀|²``.
    gain_cost, gain_cost_estimate : float
        The directivity lost, as a fraction of the unconstrained directivity.
    gain_cost_db : float
        The exact cost in dB.
    warnings : tuple of str
        Where the estimates should not be trusted.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> round(ns.null_cost(design, ns.synthesize(design)).gain_cost_db, 2)
    0.04
    """

    pattern_change: float
    pattern_change_estimate: float | None
    gain_cost: float
    gain_cost_estimate: float | None
    gain_cost_db: float
    warnings: tuple[str, ...]


def null_cost(design: Design, solution: Solution, *, progress: Progress | None = None) -> NullCost:
    """The pattern change and gain cost of a solution's nulls, exact and by Steyskal's estimates.

    The estimates are for least squares at half-wave spacing, with nulls a beamwidth or more apart.
    That of the gain cost is nearer an upper bound: for a uniform taper it is twice the true cost.

    Parameters
    ----------
    design : Design
        The array.
    solution : Solution
        What `synthesize` gave for it.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    NullCost
        The exact figures and the estimates.

    Raises
    ------
    InputError
        If the solution is not of this design's size.
    LimitError
        If the array is too large to average its pattern over the sky.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.25])
    >>> cost = ns.null_cost(design, ns.synthesize(design))
    >>> round(cost.pattern_change, 5), round(cost.pattern_change_estimate, 5)
    (0.01707, 0.01707)

    References
    ----------
    H. Steyskal, "Synthesis of antenna patterns with null constraints", RADC-TR-80-402, 1981,
    eq. 38 to 43.
    """
    perfect = nominal(design, solution)
    quiescent = solution.unconstrained
    waves = solution.null_waves
    sets = np.stack([quiescent, solution.weights, solution.perturbation])
    before, after, moved = (
        sky_mean(perfect, weights, stage(progress, index / 3, (index + 1) / 3))
        for index, weights in enumerate(sets)
    )
    array = Response(perfect)
    beam, beam_after = np.abs(sets[:2] @ array.look)
    kept = float((beam_after / beam) ** 2 * before / after)
    change = cost = None
    warnings = []
    if beyond := beyond_the_papers(perfect):
        warnings.append(f"Steyskal's estimates do not apply to an array with {beyond}.")
    elif len(waves):
        change, cost, overlap = _estimates(array, quiescent, waves)
        if overlap > _OVERLAP or any(null.order for null in design.nulls):
            warnings.append(
                "Steyskal's estimates take the nulls to be simple and a beamwidth or more apart, "
                "and these are not: go by the exact figures."
            )
    return NullCost(
        pattern_change=moved / before,
        pattern_change_estimate=change,
        gain_cost=1 - kept,
        gain_cost_estimate=cost,
        gain_cost_db=-10 * math.log10(kept),
        warnings=tuple(warnings),
    )


def _estimates(array: Response, quiescent: Complexes, waves: Floats) -> tuple[float, float, float]:
    """Eq. 41 and 43, and the largest overlap of two nulls' steering vectors."""
    look = array.look
    change = 0.0
    cost = 0.0
    overlap = 0.0
    for part in blocks(len(waves), len(look)):
        rows = array.steering(waves[part])[0]
        norms = abs2(rows).sum(axis=1) + 1e-300
        levels = np.abs(rows @ quiescent)
        change += float((levels**2 / norms).sum() / squared_norm(quiescent))
        cost += float(2 * (levels * np.abs(rows @ look.conj()) / norms).sum())
        units = rows / np.sqrt(norms)[:, None]
        overlap = max(overlap, float(np.abs(np.triu(units @ units.conj().T, 1)).max()))
    return change, cost / float(abs(look @ quiescent)), overlap
