"""The least change to a quiescent pattern that nulls it (Steyskal)."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from nullsector._common.arrays import Complexes
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.regions import Region
from nullsector.synthesis._solvers.algebra import least_controls, project_out, split_change
from nullsector.synthesis.gram import PatternMetric
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.options import option
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import (
    ElementCosts,
    TaperedMethod,
    checked_costs,
    costs_option,
    freedom,
    weight_change,
)

METRICS = ("weights", "pattern")
"""What least squares keeps close to the quiescent one."""


@dataclass(frozen=True)
class LeastSquares(TaperedMethod):
    """Exact nulls in a tapered pattern, with the least change to it.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.
    element_costs : {"uniform", "inverse", "inverse-square"} or array_like
        The cost cₙ of changing each element: 1, ``1/|w₀ₙ|``, ``1/|w₀ₙ|²``, or N positive numbers.
    metric : {"weights", "pattern"}
        What is kept least: ``Σ cₙ|w − w₀|²``, or the mean of ``|f − f₀|²`` over all directions. The
        two agree at half-wave spacing. The first is the default, because the floor that errors set
        grows with the weights, and because it needs no N×N matrix.
    angular_weighting : sequence of Region
        For the pattern metric: regions that count by their ``weight``. The rest of the sky counts
        1.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> solution = ns.synthesize(design, ns.LeastSquares(ns.Chebyshev(30)))
    >>> solution.null_depth_db < -250, solution.change < 0.001
    (True, True)

    References
    ----------
    H. Steyskal, "Synthesis of antenna patterns with null constraints", RADC-TR-80-402, 1981,
    and its Appendix A for the pattern metric.
    """

    name: ClassVar[str] = "least-squares"
    label: ClassVar[str] = "Least squares"

    _: KW_ONLY
    element_costs: ElementCosts = costs_option()  # noqa: RUF009
    metric: Literal["weights", "pattern"] = option(
        "weights",
        "Stay close to",
        "Whether to change the taper's weights or its pattern as little as possible. On a "
        "half-wave line the two are the same.",
        choices={name: f"The {name}" for name in METRICS},
    )
    angular_weighting: Sequence[Region] = option(
        (),
        "Angular weighting",
        "Sectors where the pattern counts more: -0.2:0.2@weight=10.",
        kind="regions",
        only_with={"metric": "pattern"},
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "element_costs", checked_costs(self.element_costs))
        regions = self.angular_weighting
        if not isinstance(regions, Sequence) or not all(isinstance(r, Region) for r in regions):
            raise InputError(
                "An angular weighting is a list such as [Sector(0.1, 0.4, weight=10)]."
            )
        object.__setattr__(self, "angular_weighting", tuple(regions))
        if self.metric == "weights" and regions:
            raise InputError(
                "An angular weighting applies to the pattern, not to the weights: choose the "
                "pattern metric, or drop the weighting."
            )
        if self.metric == "pattern" and self.element_costs != "uniform":
            raise InputError(
                "Element costs apply to the weights, not to the pattern: choose the weights "
                "metric, or uniform costs."
            )

    def solve(self, problem: Problem) -> Outcome:
        quiescent = self.quiescent(problem)
        if self.metric == "pattern":
            return self._on_pattern(problem, quiescent)
        freedoms = freedom(self.element_costs, quiescent)
        nulls = problem.exact_nulls()
        weights = quiescent
        if freedoms.min() < freedoms.max():
            ease = np.sqrt(freedoms / freedoms.max())
            effects = nulls.basis * ease
            wanted = -(nulls.basis @ quiescent)
            weights = quiescent + ease * least_controls(effects, wanted, problem.rounding)
        if freedoms.all():
            weights = project_out(nulls.basis, weights)
        elif np.count_nonzero(freedoms) <= nulls.rank:
            raise InfeasibleError(
                f"{nulls.rank:,} nulls need more than the {np.count_nonzero(freedoms):,} elements "
                "that the taper leaves on: use fewer nulls, or uniform element costs."
            )
        return Outcome(
            weights,
            quiescent,
            nulls,
            change=weight_change(weights, quiescent, freedoms),
            beams=lambda: split_change(nulls.rows.conj() * freedoms, weights - quiescent),
        )

    def _on_pattern(self, problem: Problem, quiescent: Complexes) -> Outcome:
        metric = PatternMetric(problem, self.angular_weighting)
        outcome = metric.nulled(quiescent, problem.exact_nulls())
        return replace(outcome, change=weight_change(outcome.weights, quiescent))
