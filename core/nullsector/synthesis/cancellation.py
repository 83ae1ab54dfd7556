"""The beams that a method adds to its quiescent pattern (Steyskal, eq. 37)."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.printing import readable
from nullsector._common.progress import Progress
from nullsector.model.design import Design
from nullsector.synthesis.method import Method
from nullsector.synthesis.solution import DEFAULT_METHOD
from nullsector.synthesis.solved import solve


@readable
@dataclass(frozen=True, eq=False)
class CancellationBeams:
    """The beams that a method adds to its quiescent pattern, one for each point null.

    Attributes
    ----------
    waves : ndarray, shape (M, 3)
        The point nulls.
    weights : ndarray, shape (M, N)
        Each null's beam, on the scale of the solution's ``unconstrained`` weights. They sum to its
        ``perturbation`` before any rounding. Nulls within a beamwidth of each other have large
        beams that nearly cancel.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> ns.cancellation_beams(design).waves.round(3).tolist()
    [[0.35, 0.0, 0.937]]
    """

    waves: Floats
    weights: Complexes


def cancellation_beams(
    design: Design, method: Method = DEFAULT_METHOD, *, progress: Progress | None = None
) -> CancellationBeams | None:
    """Split a method's change to the weights into the beam that makes each null.

    Parameters
    ----------
    design : Design
        The array and its nulls.
    method : Method
        The method. Linearised phase only gives each null a pair of beams, mirrored about the look
        direction, which sum to the change to first order in the phases.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    CancellationBeams or None
        None where the change is no sum of such beams: for least sector power, for full phase only,
        and for minimum variance when errors disturb the elements unequally.

    Raises
    ------
    NullsectorError
        As `synthesize` does.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.3, -0.45])
    >>> ns.cancellation_beams(design).weights.shape
    (2, 16)

    References
    ----------
    H. Steyskal, "Synthesis of antenna patterns with null constraints", RADC-TR-80-402, 1981,
    eq. 37.
    """
    found = solve(design, method, progress)
    problem = found.problem
    outcome = found.outcome
    nulls = found.outcome.nulls
    if outcome.beams is None or not len(nulls.waves):
        return None
    weights = np.zeros((len(nulls.waves), problem.size), dtype=np.complex128)
    # The beams of a null's derivatives and polarisations count as one.
    np.add.at(weights, nulls.owners, outcome.beams())
    commands = problem.without_dead(weights) / found.channels
    return CancellationBeams(nulls.waves, commands * found.scale(outcome.quiescent))
