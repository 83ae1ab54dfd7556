"""Least expected power over the sectors, for a given mean beam."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from nullsector._common.arrays import Complexes
from nullsector.exceptions import InfeasibleError
from nullsector.synthesis._solvers.algebra import nearest, project_out, scaled_toward
from nullsector.synthesis.cautions.gain import uneven_weighting
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.options import gain_cap_option
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.sector_average import SectorAverage

LEAST_VARIANCE = 1e-8
"""The error assumed of a perfect element: −80 dB, or 0.006° of phase."""
_NEGLIGIBLE = 1e-6 * LEAST_VARIANCE
# Past this multiple of the form's largest eigenvalue, more diagonal loading changes nothing.
_MOST_LOADING = 1e9


@dataclass(frozen=True)
class MinSectorPower(Method):
    """The least expected power over the sectors and the band, for a given mean beam.

    That power is ``wᴴ(AᴴA + V)w``, where A holds the mean steering vectors over the sectors and V
    is the variance from all errors, shared ones included. So w is ``(AᴴA + V)⁻¹`` times the beam's
    conjugate. No continuous weights do better under the same cap and exact nulls. Once weights are
    rounded to a few bits, another method's may.

    Sectors count by their size and their ``weight``. Point nulls beside sectors are exact, and so
    are derivative nulls. Point nulls alone are averaged over, as a sector is. V never falls below
    −80 dB an element, which keeps the weights finite at δ = 0.

    Parameters
    ----------
    max_gain_loss_db : float, optional
        A cap on the gain loss, including what the errors cost. It adds diagonal loading.

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(0.01)
    >>> design = ns.Design(ns.periodic_line(20), tolerance=errors, sectors=[(0.1, 0.5)])
    >>> weights = ns.synthesize(design, ns.MinSectorPower(max_gain_loss_db=1)).weights
    >>> round(ns.measure(design, weights).gain_loss_db, 3)
    1.0
    """

    name: ClassVar[str] = "min-sector-power"
    label: ClassVar[str] = "Least sector power"
    weighs_sectors: ClassVar[bool] = True

    max_gain_loss_db: float | None = gain_cap_option()

    def solve(self, problem: Problem) -> Outcome:
        design = problem.design
        quiescent = problem.look.conj()
        held = [null for null in design.nulls if design.sectors or null.order]
        exact = problem.exact_nulls(held, on_mean=True, until=0.1)
        if not design.sectors and not design.nulls:
            return Outcome(quiescent, quiescent, exact)
        points = exact if design.sectors else problem.nulls(until=0.1)
        average = SectorAverage(problem)
        form = average.form(_NEGLIGIBLE)
        diagonal = np.maximum(average.variance, LEAST_VARIANCE)
        aim = problem.mean_look.conj()

        @functools.cache
        def loaded(loading: float) -> Complexes:
            problem.report(0.85)
            inverse = form.inverse(diagonal + loading, average.blocks)
            return nearest(exact.basis, inverse(aim), inverse)

        weights = loaded(0.0)
        cap = self.max_gain_loss_db
        if cap is not None and problem.gain_loss_db(weights) > cap:
            loadings = (1e-9 * diagonal.min(), _MOST_LOADING * problem.size)
            weights = _capped(problem, loaded, cap, loadings, project_out(exact.basis, aim))
        uneven = () if design.sectors else uneven_weighting(problem, self, weights, points)
        return Outcome(
            scaled_toward(weights, quiescent),
            quiescent,
            points,
            sector_waves=average.waves,
            warnings=(*average.warnings, *uneven),
            explains_loss=bool(uneven),
        )


def _capped(
    problem: Problem,
    loaded: Callable[[float], Complexes],
    cap: float,
    loadings: tuple[float, float],
    best: Complexes,
) -> Complexes:
    """The weights whose loading brings the gain loss down to `cap`. `best` have the most gain."""
    least = problem.gain_loss_db(best)
    if least > cap + 1e-9:
        raise InfeasibleError(
            f"The gain loss cannot be capped at {cap:g} dB, as the errors and any exact nulls "
            f"alone cost {least:.3g} dB: raise the cap above that."
        )

    def excess(log_loading: float) -> float:
        return problem.gain_loss_db(loaded(math.exp(log_loading))) - cap

    low, high = map(math.log, loadings)
    if excess(high) >= 0:
        return best
    if excess(low) <= 0:
        return loaded(math.exp(low))
    # A step past the root's own tolerance lands on the safe side of the cap.
    return loaded(math.exp(scipy.optimize.brentq(excess, low, high, xtol=1e-9) + 2e-9))
