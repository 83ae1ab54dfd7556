"""From a design and a method to finished weights."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import DTypeLike

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, Indices, abs2, db, squared_norm
from nullsector._common.printing import readable
from nullsector._common.progress import Progress
from nullsector._common.randomness import checked_seed
from nullsector.engine.plain.stages.correction import USUAL_SAMPLES
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.model.design_variants import delay_phasors, seen_from_the_shifters
from nullsector.model.tapers import GivenWeights
from nullsector.synthesis.cautions.gather import cautions
from nullsector.synthesis.cautions.idle import idle_settings
from nullsector.synthesis.method import Method
from nullsector.synthesis.methods.given import Given
from nullsector.synthesis.methods.min_variance import MinVariance
from nullsector.synthesis.problem import NO_BEAM, Problem
from nullsector.synthesis.production.run import Run, as_solved, correction_warnings
from nullsector.synthesis.quantiser import Quantiser
from nullsector.synthesis.rounding.controls import Whole
from nullsector.synthesis.rounding.hardware import Hardware
from nullsector.synthesis.rounding.search import searched
from nullsector.synthesis.rounding.size import check_search_size
from nullsector.synthesis.row_order import sorted_design
from nullsector.synthesis.solved import Solved, solve

DEFAULT_METHOD = MinVariance()
_SEARCH_DIGITS = 9


@readable
@dataclass(frozen=True, eq=False)
class Solution:
    """The weights that a method found, and how they came out.

    Every function that takes weights takes a solution in their place.

    Attributes
    ----------
    method : Method
        The method, with its options.
    weights : ndarray, shape (N,)
        What to apply. They have ‖w‖² = N and a real, positive mean beam. Rounding comes last, so
        that phases stay on the hardware's states, and the beam is then only nearly real.
    unconstrained : ndarray, shape (N,)
        The method's weights with no nulls, scaled and rounded alike.
    perturbation : ndarray, shape (N,)
        What the method added to ``unconstrained``, before the sum was scaled.
    null_waves : ndarray, shape (M, 3)
        The point nulls imposed, as wave vectors of length f/f₀.
    rank : int
        How many of their conditions are independent.
    null_depth_db : float or None
        The highest of them in the real array's pattern with no errors, in both polarisations,
        relative to the beam. In the near field minimum variance nulls the mean pattern, which is
        not quite that one.
    change : float or None
        ``Σ cₙ|w − w₀|² / Σ|w₀|²``, for the methods that keep it least.
    controlled : ndarray or None
        The elements that were changed, where only some are.
    subarrays : ndarray or None
        The subarray of each element, where there are any.
    warnings : tuple of str
        What the designer should know, such as a heavy gain loss or a taper that misses its level.
    unrounded : ndarray, shape (N,)
        The weights before the quantiser. Without one they are ``weights``.
    tuned : mapping of str to float
        Options that the method chose by itself. ``replace(method, **tuned)`` repeats the result.
    design : Design
        What to judge the weights on. It is the design that was solved, which with a correction now
        knows how each build finds its own weights in place of these. The other attributes are then
        of the array as drawn.
    phase_codes, gain_codes : ndarray of int, shape (N,), or None
        What selects each weight's state in the quantiser's hardware. With plain bits, phase code k
        advances the phase by k steps, and gain code k attenuates by k steps. None for a part that
        is not rounded, except that equal amplitudes all have the gain code 0.
    excitation : ndarray, shape (N,)
        What to export: ``weights``, except that `Given` weights keep the scale that they came in.

    Examples
    --------
    >>> import nullsector as ns
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(16), sectors=[(0.3, 0.4)]))
    >>> solution.weights.shape, solution.rank, solution.warnings
    ((16,), 3, ())
    """

    method: Method
    weights: Complexes
    unconstrained: Complexes
    perturbation: Complexes
    null_waves: Floats
    rank: int
    null_depth_db: float | None
    change: float | None
    controlled: Indices | None
    subarrays: Indices | None
    warnings: tuple[str, ...]
    unrounded: Complexes = field(default=None, repr=False)  # type: ignore[arg-type]
    tuned: Mapping[str, float] = field(default_factory=dict, repr=False)
    design: Design = field(default=None, repr=False)  # type: ignore[assignment]
    phase_codes: Whole | None = field(default=None, repr=False)
    gain_codes: Whole | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.unrounded is None:
            object.__setattr__(self, "unrounded", self.weights)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Complexes:
        """NumPy reads a solution as its weights, so it may stand wherever weights do."""
        return np.array(self.weights, dtype=dtype, copy=copy)

    @property
    def excitation(self) -> Complexes:
        if not (isinstance(self.method, Given) and isinstance(self.method.weights, GivenWeights)):
            return self.weights
        given = np.where(self.unrounded == 0, 0j, self.method.weights.weights)
        if np.array_equal(self.weights, self.unrounded):
            return given
        # Rounding leaves the largest amplitude where it was.
        return self.weights * float(np.abs(given).max() / np.abs(self.weights).max())


def synthesize(
    design: Design,
    method: Method = DEFAULT_METHOD,
    *,
    quantiser: Quantiser | None = None,
    samples: int = USUAL_SAMPLES,
    seed: int = 0,
    progress: Progress | None = None,
) -> Solution:
    """Find the weights that steer a design's beam and suppress its nulls and sectors.

    Parameters
    ----------
    design : Design
        The array, its errors, and what it must suppress.
    method : Method
        How the weights are chosen. The default is `MinVariance`.
    quantiser : Quantiser, optional
        Rounds the weights to the states that the hardware has.
    samples, seed : int
        For a correction whose moments have no closed form: the builds that they are taken from on
        ``Solution.design``. At most 4,000 are used, and fewer on a large array.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    Solution
        The weights, with any warnings.

    Raises
    ------
    InfeasibleError
        If no weights can meet the nulls and keep a beam.
    InputError
        If the method's options do not fit the design.
    LimitError
        If the design is too large for the method.

    Examples
    --------
    >>> import nullsector as ns
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(16), nulls=[0.3, 0.3, -0.45]))
    >>> solution.rank, solution.null_depth_db < -250
    (2, True)
    """
    if quantiser is not None and not isinstance(quantiser, Quantiser):
        raise InputError(f"Give the bits as Quantiser(phase_bits=...), not as {quantiser!r}.")
    searches = quantiser is not None and quantiser.rounding == "search"
    if searches and isinstance(design, Design):
        check_search_size(design)
    believed, used = as_solved(design, method, quantiser)
    found = solve(believed, used, progress)
    outcome = found.outcome
    warnings = [*design.warnings, *found.outcome.warnings]
    scale = found.scale(outcome.weights)
    quiescent_scale = found.scale(outcome.quiescent)
    weights = unrounded = outcome.weights * scale / found.channels
    unconstrained = outcome.quiescent * quiescent_scale / found.channels
    phase_codes = gain_codes = None
    if quantiser is not None:
        # The shifters give the phase that any delay lines leave, so that is what is rounded.
        lines = delay_phasors(design)
        hardware = Hardware(quantiser, weights / lines)
        states = _searched(quantiser, found, weights / lines) if searches else hardware.nearest
        weights = _normalised(hardware.weights(states) * lines, found)
        phase_codes, gain_codes = hardware.codes(states)
        unconstrained = _normalised(quantiser.apply(unconstrained / lines) * lines, found)
        if searches and not (design.nulls or design.sectors or design.mask):
            warnings.append(
                "The search has no null, sector or mask to lower, so each weight took its nearest "
                "state."
            )
    signals = weights * found.channels
    depth = _depth_db(found, signals)
    warnings += cautions(found, signals, depth)
    if quantiser is not None:
        warnings += quantiser.warnings(unrounded / delay_phasors(design))
    warnings += idle_settings(design, method, is_rounded=quantiser is not None)
    warnings += correction_warnings(design, method)
    if design.tolerance.is_corrected:
        run = Run(
            weights=weights,
            rounds=quantiser is not None,
            samples=checks.sample_count(samples),
            seed=checked_seed(seed),
            believed=believed,
            method=replace(used, **outcome.tuned),  # type: ignore[arg-type]
            quantiser=quantiser,
            unrounded=unrounded,
        )
        design = replace(design, production=run)
    found.problem.report(1.0)
    return Solution(
        method=method,
        weights=weights,
        unconstrained=unconstrained,
        perturbation=weights * (quiescent_scale / scale) - unconstrained,
        null_waves=outcome.nulls.waves,
        rank=outcome.nulls.rank,
        null_depth_db=depth,
        change=outcome.change,
        controlled=outcome.controlled,
        subarrays=outcome.subarrays,
        warnings=tuple(warnings),
        unrounded=unrounded,
        tuned=outcome.tuned,
        design=design,
        phase_codes=phase_codes,
        gain_codes=gain_codes,
    )


def _searched(quantiser: Quantiser, found: Solved, weights: Complexes) -> Whole:
    """The search of the hardware's states, which is random, on the elements in sorted order."""
    problem = found.problem
    design = problem.design
    if design.calibration is not found.design.calibration:
        # The states are those of the commands, so the search needs the whole calibration.
        design = replace(design, calibration=found.design.calibration)
    design, order = sorted_design(seen_from_the_shifters(design))
    # Symmetric arrays tie, and the last digits, which depend on the order, must not break a tie.
    weights = weights.round(_SEARCH_DIGITS) + 0.0
    hardware = Hardware(quantiser, weights[order], order)
    if design is problem.design:
        return searched(hardware, found)
    ranks = np.argsort(order)
    controlled = found.outcome.controlled
    outcome = replace(found.outcome, controlled=None if controlled is None else ranks[controlled])
    problem = Problem(
        design, fresnel=problem.fresnel, copolar=problem.copolar, progress=problem.report
    )
    in_order = replace(found, problem=problem, outcome=outcome)
    return searched(hardware, in_order)[:, ranks]


def _normalised(rounded: Complexes, found: Solved) -> Complexes:
    rounded = rounded * math.sqrt(len(rounded) / squared_norm(rounded))
    if abs(found.real.look @ (rounded * found.channels)) <= NO_BEAM * np.abs(found.channels).sum():
        raise InfeasibleError("Rounded to so few bits the weights leave no beam: use more bits.")
    return rounded


def _depth_db(found: Solved, weights: Complexes) -> float | None:
    waves = found.outcome.nulls.waves
    if not len(waves):
        return None
    peak = max(
        abs2(found.real.steering(waves[part]) @ weights).sum(axis=0).max()
        for part in found.problem.slices(len(waves), 0.9, 1.0)
    )
    return float(db(peak / abs(found.real.look @ weights) ** 2))
