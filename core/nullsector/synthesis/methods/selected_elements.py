"""Nulls from a few controlled elements (Steyskal, Haupt and Shore, section 4)."""

import functools
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Indices
from nullsector.exceptions import InputError
from nullsector.model.geometry.apertures import outermost_first
from nullsector.synthesis._solvers.algebra import least_controls, split_change
from nullsector.synthesis._solvers.partial_control import (
    check_controls,
    check_nulled,
    enough_controls,
)
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.options import option
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import TaperedMethod, weight_change

_WHAT = "controlled elements"


@dataclass(frozen=True)
class SelectedElements(TaperedMethod):
    """Least squares in which only some elements change.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.
    controlled : sequence of int, optional
        The elements that may change, counted from 0. By default they are the outermost live ones:
        two a null, and more where so few would cost 3 dB more gain than full control.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> ns.synthesize(design, ns.SelectedElements()).controlled.tolist()
    [0, 19]

    References
    ----------
    H. Steyskal, R. Haupt and R. Shore, "Null placement in array antenna patterns",
    section 4.
    """

    name: ClassVar[str] = "selected-elements"
    label: ClassVar[str] = "Selected elements"
    sets_every_amplitude: ClassVar[bool] = False

    _: KW_ONLY
    controlled: Sequence[int] | None = option(
        None,
        "Controlled elements",
        "The elements whose weights may change, counted from 1, such as 1,2,19-20.",
        kind="elements",
        blank="the outermost",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.controlled is None:
            return
        if np.ndim(self.controlled) != 1 or not len(self.controlled):
            raise InputError("List the controlled elements' indices, or give None for the default.")
        indices = {checks.whole(i, "A controlled element's index", 0) for i in self.controlled}
        object.__setattr__(self, "controlled", tuple(sorted(indices)))

    def solve(self, problem: Problem) -> Outcome:
        if self.controlled is not None and max(self.controlled) >= problem.size:
            raise InputError(
                f"Element number {max(self.controlled) + 1:,}, counting from 1, is controlled, "
                f"but the array has {problem.size:,} elements: choose among those."
            )
        quiescent = self.quiescent(problem)
        nulls = problem.exact_nulls()
        wanted = -(nulls.basis @ quiescent)

        def using(chosen: Indices) -> Complexes:
            weights = quiescent.copy()
            weights[chosen] += least_controls(nulls.basis[:, chosen], wanted, problem.rounding)
            return weights

        if self.controlled is None:
            order = outermost_first(problem.design.layout.positions)
            order = order[problem.live[order]]
            outermost = functools.cache(lambda count: using(order[:count]))
            count = enough_controls(problem, nulls, quiescent, outermost, len(order))
            chosen = np.sort(order[:count])
            weights = outermost(count)
        else:
            chosen = np.array([n for n in self.controlled if problem.live[n]], dtype=np.intp)
            check_controls(nulls, len(chosen), _WHAT + " that are live" * bool(problem.design.dead))
            weights = using(chosen)
        check_nulled(nulls, quiescent, weights, _WHAT)
        mask = np.isin(np.arange(problem.size), chosen)
        return Outcome(
            weights,
            quiescent,
            nulls,
            change=weight_change(weights, quiescent),
            controlled=chosen,
            beams=lambda: split_change(nulls.rows.conj() * mask, weights - quiescent),
        )
