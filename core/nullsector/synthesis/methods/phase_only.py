"""Nulls from phase shifters alone (Steyskal, Haupt and Shore, section 3)."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, db
from nullsector._common.randomness import Stream, uniforms
from nullsector.model.tapers import Uniform
from nullsector.synthesis._solvers.algebra import singular_rows
from nullsector.synthesis._solvers.phase_search import real_rows, restore, search
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.nulls import Nulls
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

# Past this rms, in radians, the second-order term of exp(jφ) fills a null to about −30 dB.
_SMALL_PHASES = 0.25
_SINGULAR = 1e-9
_LAST_ROUNDS = 16


@dataclass(frozen=True)
class PhaseOnly(TaperedMethod):
    """Nulls from phase shifters alone: the taper's magnitudes stay, and ``Σ cₙ|w − w₀|²`` is least.

    Where no phases are found that meet the nulls, a warning gives the depth reached. With a
    calibration and the `Uniform` taper, the commands keep equal magnitudes.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.
    element_costs : {"uniform", "inverse", "inverse-square"} or array_like
        The cost cₙ of changing each element: 1, ``1/|w₀ₙ|``, ``1/|w₀ₙ|²``, or N positive numbers.
    linearised : bool
        Take exp(jφ) as 1 + jφ. That has a closed form, but its nulls are only approximate, and two
        of them cannot lie symmetric about the beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(20), nulls=[0.35])
    >>> weights = ns.synthesize(design, ns.PhaseOnly()).weights
    >>> set(abs(weights).round(9).tolist())
    {1.0}

    References
    ----------
    H. Steyskal, R. Haupt and R. Shore, "Null placement in array antenna patterns",
    section 3.
    """

    name: ClassVar[str] = "phase-only"
    label: ClassVar[str] = "Phase only"
    sets_every_amplitude: ClassVar[bool] = False

    _: KW_ONLY
    element_costs: ElementCosts = costs_option()  # noqa: RUF009
    linearised: bool = option(
        False,
        "Linearised",
        "Uses the formula for small phase changes, so the nulls are only approximate.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "element_costs", checked_costs(self.element_costs))

    @property
    def _sets_commands(self) -> bool:
        # With no taper the hardware need have no attenuators, so it cannot level the channels.
        return isinstance(self.taper, Uniform)

    def solve(self, problem: Problem) -> Outcome:
        quiescent = self.quiescent(problem)
        freedoms = freedom(self.element_costs, quiescent)
        nulls = problem.exact_nulls(until=0.1)
        if not nulls.rank:
            return Outcome(quiescent, quiescent, nulls, change=0.0)
        on = np.abs(quiescent) > _SINGULAR
        costs = abs2(quiescent[on]) / freedoms[on]
        solver = _linearised if self.linearised else _nonlinear
        phases = np.zeros(problem.size)
        phases[on], trouble = solver(problem, nulls, quiescent, on, costs / costs.mean())
        weights = quiescent * np.exp(1j * phases)
        beam = abs(problem.look @ weights) ** 2
        depth = float(db(abs2(nulls.fields @ weights).max() / max(beam, 1e-300)))

        def beam_pairs() -> Complexes:
            shapes = np.zeros((2 * len(nulls.rows), problem.size))
            shapes[:, on] = real_rows(1j * (nulls.rows * quiescent)[:, on]) / costs
            parts = np.linalg.lstsq(shapes.T, phases, rcond=None)[0][:, None] * shapes
            return np.asarray(1j * quiescent * parts.reshape(2, -1, problem.size).sum(axis=0))

        return Outcome(
            weights,
            quiescent,
            nulls,
            change=weight_change(weights, quiescent, freedoms),
            beams=beam_pairs if self.linearised else None,
            warnings=(trouble.format(depth=f"{depth:.1f} dB"),) if trouble else (),
        )


def _linearised(
    problem: Problem, nulls: Nulls, quiescent: Complexes, on: NDArray[np.bool_], costs: Floats
) -> tuple[Floats, str]:
    conditions = (nulls.basis * quiescent)[:, on]
    ease = costs**-0.5
    slopes = real_rows(1j * conditions) * ease
    miss = real_rows(conditions.sum(axis=1))
    scaled = np.linalg.lstsq(slopes, -miss, rcond=max(_SINGULAR, 100 * problem.rounding))[0]
    phases = ease * scaled
    trouble = ""
    rms = math.sqrt(np.average(phases**2, weights=np.abs(quiescent[on])))
    if np.linalg.norm(slopes @ scaled + miss) > 1e-6 * np.linalg.norm(quiescent):
        trouble = (
            "The linearised phase-only method has no solution for nulls that are symmetric about "
            "the beam, or so many. It reaches only {depth}: use the full method."
        )
    elif rms > _SMALL_PHASES:
        trouble = (
            f"These nulls need phases of {math.degrees(rms):.0f}° rms, too large to linearise. "
            "They reach only {depth}: use the full phase-only method."
        )
    return phases, trouble


def _nonlinear(
    problem: Problem, nulls: Nulls, quiescent: Complexes, on: NDArray[np.bool_], costs: Floats
) -> tuple[Floats, str]:
    conditions = (nulls.basis * quiescent)[:, on]
    phases = search(conditions, costs, lambda done: problem.report(0.1 + 0.7 * done))
    if phases is not None:
        return phases, ""
    # The nulls themselves, not their basis, say which misses matter most.
    rows = (nulls.rows * quiescent)[:, on]
    if len(rows) > len(costs):
        sizes, basis = singular_rows(rows)
        rows = sizes[:, None] * basis
    phases = 0.2 * (uniforms(0, Stream.SOLVER_STARTS, 1, len(costs))[0] - 0.5)
    tried = []
    for _ in range(_LAST_ROUNDS):
        phases, met = restore(rows, phases, lambda: problem.report(0.85), steps=12)
        if met:
            return phases, ""
        tried.append(phases)
    # Deeper nulls can cost more in the beam than they gain.
    turns = np.exp(1j * np.array(tried)).T
    kept = abs2((problem.look * quiescent)[on] @ turns) / abs2(rows @ turns).sum(axis=0)
    return tried[int(kept.argmax())], (
        "No phases were found that meet all these nulls. The shallowest reaches {depth}: use "
        "fewer nulls, or a method that also sets amplitudes."
    )
