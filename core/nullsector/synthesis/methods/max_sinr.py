"""Applebaum's greatest signal to interference and noise ratio (Steyskal, eq. 21 to 32)."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.model.directions import Null
from nullsector.synthesis._solvers.algebra import split_change
from nullsector.synthesis._solvers.forms import LowRankForm
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.options import option
from nullsector.synthesis.placement import Placed
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import TaperedMethod, weight_change


@dataclass(frozen=True)
class MaxSinr(TaperedMethod):
    """Applebaum's weights, whose nulls are only as deep as their interferers call for.

    They are ``w = (I + Σ Pₘ aₘᴴaₘ)⁻¹ w₀``. Each null and each sector is one interferer, and a
    sector or a band shares that power among its point nulls. As the powers grow this becomes least
    squares.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.
    interferer_db : float
        Each interferer's power over one element's noise, unless its null has a ``power_db``.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> round(ns.synthesize(design, ns.MaxSinr(interferer_db=10)).null_depth_db)
    -66

    References
    ----------
    H. Steyskal, "Synthesis of antenna patterns with null constraints", RADC-TR-80-402, 1981,
    eq. 21 to 32.
    """

    name: ClassVar[str] = "max-sinr"
    label: ClassVar[str] = "Maximum SINR"
    weighs_interferers: ClassVar[bool] = True

    _: KW_ONLY
    interferer_db: float = option(
        30.0,
        "Interferer power, dB",
        "Each interferer's power over one element's noise. A null may give its own, as "
        "0.3@power=20.",
        key="interferer",
        low=-200,
        high=200,
        slider=(-10, 80, 1),
        noun="An interferer's power in dB",
    )

    def solve(self, problem: Problem) -> Outcome:
        if any(null.order for null in problem.design.nulls):
            raise InputError(
                "Maximum SINR has interferers rather than exact nulls, so it takes no derivative "
                "order: use least squares, or a narrow sector."
            )
        quiescent = self.quiescent(problem)
        nulls = problem.nulls()
        powers = np.concatenate([np.empty(0), *map(self._powers, nulls.placed)])
        rows = nulls.fields * np.sqrt(powers)[nulls.owners, None]
        weights = LowRankForm(rows).inverse(np.ones(1))(quiescent)
        return Outcome(
            weights,
            quiescent,
            nulls,
            change=weight_change(weights, quiescent),
            beams=lambda: split_change(nulls.rows.conj(), weights - quiescent),
        )

    def _powers(self, placed: Placed) -> Floats:
        own = placed.target.power_db if isinstance(placed.target, Null) else None
        count = len(placed.waves)
        return np.full(count, 10 ** ((self.interferer_db if own is None else own) / 10) / count)
