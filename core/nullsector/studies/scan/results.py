"""What a scan found: for each case, and for a unit that must pass them all."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.printing import readable
from nullsector.metrics import Metrics
from nullsector.model.directions import Direction
from nullsector.model.layout import Layout
from nullsector.montecarlo.yields import LineYield
from nullsector.synthesis.rounding.controls import Whole


@readable
@dataclass(frozen=True, eq=False)
class ScanCase:
    """One beam of a scan, or one value of a what-if. A refused case has no figures.

    Attributes
    ----------
    value : object
        The value that it was made from.
    look : Direction or None
        Its beam. None for a what-if whose design was refused.
    refused : str or None
        Why it has no weights.
    is_blind : bool
        Whether that is because no weights can do it, as for a beam that falls on a sector.
    layout : Layout or None
        Its elements.
    weights : ndarray, shape (N,), or None
    phase_codes, gain_codes : ndarray of int, shape (N,), or None
        As in `Solution`.
    delays : ndarray, shape (N,), or None
        Its `Design.delays`.
    metrics : Metrics or None
    beam_db : float or None
        The mean beam's power over that of N equal, perfect, isotropic elements. It falls with the
        element's pattern and with the power that the ports reflect.
    reflection : float or None
        The largest magnitude of the ports' active reflection, for a design with a coupling.
    pattern_db : ndarray, shape (801,), or None
        The expected power relative to the beam, on `beam_cut`, at even steps of the direction
        cosine from −1 to 1. Each is the highest within its step, and is NaN past the horizon.
    share : float or None
        The yield of this case alone. None where there is no requirement.
    excess_db : float or None
        The worst excess over the specification that the required share of builds stay within.
    worst_line : LineYield or None
        The sector, null or mask that fails most, as `Yield.worst`, with where it fails.
    warnings : tuple of str

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), sectors=[(0.4, 0.5)])
    >>> [case.is_blind for case in ns.scan(design, [0.0, 0.45]).cases]
    [False, True]
    """

    value: Any
    look: Direction | None
    refused: str | None = None
    is_blind: bool = False
    layout: Layout | None = field(default=None, repr=False)
    weights: Complexes | None = None
    phase_codes: Whole | None = field(default=None, repr=False)
    gain_codes: Whole | None = field(default=None, repr=False)
    metrics: Metrics | None = None
    beam_db: float | None = None
    reflection: float | None = None
    pattern_db: NDArray[np.float32] | None = field(default=None, repr=False)
    share: float | None = None
    excess_db: float | None = None
    warnings: tuple[str, ...] = ()
    delays: Floats | None = field(default=None, repr=False)
    worst_line: LineYield | None = field(default=None, repr=False)


@readable
@dataclass(frozen=True, eq=False)
class Scan:
    """The cases of a scan, and the share of built units that pass every one.

    The shares are None where there is no requirement.

    Attributes
    ----------
    share : float or None
        The share of the builds that pass every case. A refused case is no pass, so it makes this 0.
    met : bool or None
        Whether `share` reaches the required share.
    solved_share : float or None
        The share that pass every case that was not refused. None if all were.
    interval : (float, float) or None
        The 95% Clopper-Pearson confidence interval of `solved_share`.
    cases : tuple of ScanCase
    warnings : tuple of str
        About the joint yield. Each case has its own.
    back_off_db : float or None
        With a mask in dBi, the one back-off in power at which the required share of builds pass
        every case that was not refused. It is None where `Yield.back_off_db` would be.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), element=ns.CosineElement(1))
    >>> found = ns.scan(design, [0.0, 0.5])
    >>> [round(loss, 1) for loss in found.scan_loss_db]
    [0.0, 1.2]
    """

    share: float | None
    met: bool | None
    solved_share: float | None
    interval: tuple[float, float] | None
    cases: tuple[ScanCase, ...]
    warnings: tuple[str, ...] = ()
    back_off_db: float | None = None

    @property
    def worst(self) -> ScanCase | None:
        """Of the cases with weights, the one that fails most or comes nearest to failing.

        With no requirement, it is the one with the highest sidelobe.
        """
        solved = [case for case in self.cases if case.refused is None]
        return max(solved, key=badness, default=None)

    @property
    def scan_loss_db(self) -> tuple[float | None, ...]:
        """How far each case's beam lies below the strongest in the scan, for the same power in."""
        gains = [case.beam_db for case in self.cases]
        best = max((gain for gain in gains if gain is not None), default=0.0)
        return tuple(None if gain is None else best - gain for gain in gains)


def badness(case: ScanCase) -> tuple[float, float]:
    """What orders the cases from the best to the worst."""
    if case.share is not None and case.excess_db is not None:
        return -case.share, case.excess_db
    sidelobe_db = None if case.metrics is None else case.metrics.peak_sidelobe_db
    return 0.0, -math.inf if sidelobe_db is None else sidelobe_db
