"""Minimum variance under point nulls (Bar-Ness and Haimovich, sections III and VI)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nullsector._common.arrays import Floats, abs2
from nullsector.engine.plain.stages.stage import Effect
from nullsector.synthesis._solvers.algebra import Inverse, nearest, scaled_toward, split_change
from nullsector.synthesis._solvers.forms import summed
from nullsector.synthesis.cautions.gain import uneven_weighting
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.problem import Problem

# An element that errors happen not to disturb must not take all the weight.
_LEAST_SHARE = 1e-6
_NEGLIGIBLE = 1e-6 * _LEAST_SHARE


@dataclass(frozen=True)
class MinVariance(Method):
    """Exact nulls in the mean pattern, with the least variance at them for a given mean beam.

    In the far field every element adds the same variance, so these are the weights of least norm,
    ``w = (I − A⁺A) w₀``, for plain steering w₀ and the nulls' steering vectors A. With a focus, a
    pattern for each element or coupling, the variance depends on which elements carry the weight.
    The method then favours those that errors disturb least, which can cost gain. It takes no
    account of shared errors.

    Elements that face different ways keep the weights of least norm. Those that cannot see a null
    add no variance to it, so the least variance would leave the whole beam to those few.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> ns.synthesize(design, ns.MinVariance()).null_depth_db < -250
    True

    References
    ----------
    Y. Bar-Ness and A. M. Haimovich, "Synthesis of random antenna array patterns with prescribed
    nulls", 1984, sections III and VI.
    """

    name: ClassVar[str] = "min-variance"
    label: ClassVar[str] = "Minimum variance"

    def solve(self, problem: Problem) -> Outcome:
        quiescent = problem.look.conj()
        nulls = problem.exact_nulls(on_mean=True)
        are_turned = Effect.TURNED_ELEMENTS in problem.array.effects
        if nulls.rank and problem.elements_differ and not are_turned:
            independent = problem.without_shared_errors()
            inverse = _variance_inverse(independent, nulls.waves)
            weights = nearest(nulls.basis, inverse(independent.mean_look.conj()), inverse)
            uneven = uneven_weighting(problem, self, weights, nulls)
            weights = scaled_toward(weights, quiescent)
            return Outcome(weights, quiescent, nulls, warnings=uneven, explains_loss=bool(uneven))
        weights = problem.nulled(quiescent, nulls)
        return Outcome(
            weights,
            quiescent,
            nulls,
            beams=lambda: split_change(nulls.rows.conj(), weights - quiescent),
        )


def _variance_inverse(problem: Problem, waves: Floats) -> Inverse:
    """The inverse of the variance at `waves`, as a form in the weights."""
    diagonal = np.zeros(problem.size)
    batches = []
    for part in problem.slices(len(waves), 0.6, 0.8):
        variance, rows = problem.variance_form(waves[part], np.ones(len(waves[part])))
        diagonal += variance
        batches.append(rows)
    largest = float((diagonal + sum(abs2(rows).sum(axis=0) for rows in batches)).max()) or 1.0
    form = summed((rows / np.sqrt(largest) for rows in batches), problem.size, _NEGLIGIBLE)
    return form.inverse(np.maximum(diagonal / largest, _LEAST_SHARE))
