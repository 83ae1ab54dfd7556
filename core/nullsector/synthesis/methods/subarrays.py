"""Nulls from one complex weight for each subarray (Steyskal, Haupt and Shore, section 4)."""

import functools
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Indices, abs2
from nullsector.exceptions import InputError
from nullsector.model.geometry.apertures import subarray_labels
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

_WHAT = "subarrays"


@dataclass(frozen=True)
class Subarrays(TaperedMethod):
    """Least squares in which each group of neighbours is scaled as a whole.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.
    count : int, optional
        The number of groups. By default there are two a null, and more where so few would cost 3 dB
        more gain than full control.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> ns.synthesize(design, ns.Subarrays(count=4)).subarrays[3:7].tolist()
    [0, 0, 1, 1]

    References
    ----------
    H. Steyskal, R. Haupt and R. Shore, "Null placement in array antenna patterns",
    section 4.
    """

    name: ClassVar[str] = "subarrays"
    label: ClassVar[str] = "Subarrays"
    sets_every_amplitude: ClassVar[bool] = False

    _: KW_ONLY
    count: int | None = option(
        None,
        "Subarrays",
        "How many groups of neighbouring elements there are. Each has one control.",
        key="subarrays",
        low=1,
        high=limits.MAX_ELEMENTS,
        slider=(1, 32, 1),
        blank="auto",
        noun="The number of subarrays",
    )

    def solve(self, problem: Problem) -> Outcome:
        if self.count is not None and self.count > problem.size:
            raise InputError(
                f"{self.count:,} subarrays need more than {problem.size:,} elements: use fewer."
            )
        quiescent = self.quiescent(problem)
        nulls = problem.exact_nulls()
        wanted = -(nulls.basis @ quiescent)

        @functools.cache
        def grouped(count: int) -> _Groups:
            return _Groups(subarray_labels(problem.design.layout.positions, count), quiescent)

        def using(count: int) -> Complexes:
            groups = grouped(count)
            amounts = least_controls(groups.responses(nulls.basis), wanted, problem.rounding)
            return quiescent + groups.weights(amounts)

        count = self.count or enough_controls(problem, nulls, quiescent, using, problem.size)
        # Scaling every subarray alike moves no null, so one control is spent on the beam.
        check_controls(nulls, count, _WHAT, spare=1)
        weights = using(count)
        groups = grouped(count)
        check_nulled(nulls, quiescent, weights, _WHAT)
        return Outcome(
            weights,
            quiescent,
            nulls,
            change=weight_change(weights, quiescent),
            subarrays=groups.labels,
            beams=lambda: split_change(
                groups.weights(groups.responses(nulls.rows).conj()), weights - quiescent
            ),
        )


class _Groups:
    """Subarrays as ports. Each drives its share of the quiescent weights, at unit norm."""

    def __init__(self, labels: Indices, quiescent: Complexes) -> None:
        sizes = np.sqrt(np.bincount(labels, abs2(quiescent)))
        self.labels = labels
        self._shares = quiescent / np.where(sizes > 0, sizes, 1.0)[labels]

    def responses(self, rows: Complexes) -> Complexes:
        """Each port's response (K, count), from each element's (K, N)."""
        order = np.argsort(self.labels)
        starts = np.flatnonzero(np.diff(self.labels[order], prepend=-1))
        return np.add.reduceat((rows * self._shares)[:, order], starts, axis=1)

    def weights(self, amounts: Complexes) -> Complexes:
        """The elements' weights (..., N), from the ports' (..., count)."""
        return np.asarray(amounts[..., self.labels] * self._shares)
