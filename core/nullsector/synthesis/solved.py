"""A method run on a design, before its weights are scaled and rounded."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, squared_norm
from nullsector._common.progress import Progress
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.model.design_variants import behind_the_channels, channel_response, ideal_design
from nullsector.model.naming import worded
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.problem import NO_BEAM, Problem


@dataclass(frozen=True, eq=False)
class Solved:
    """The `problem` that a method saw, its `outcome`, and the `real` array that judges it.

    The two arrays differ for a method that is uncompensated, or that uses the Fresnel form.

    Most methods solve a calibrated `design` for the signals that leave its channels. Then the
    problem, the outcome and the real array are in those terms, and `channels` (N,) is what the
    commands are multiplied by on the way there. Otherwise it is all ones.
    """

    method: Method
    problem: Problem
    outcome: Outcome
    real: Response
    design: Design
    channels: Complexes

    def scale(self, weights: Complexes) -> complex:
        """The factor that gives the commands ‖w‖² = N, and a real, positive mean beam."""
        turn = 0.0 if self.outcome.keeps_phase else cmath.phase(self.real.mean_look @ weights)
        return cmath.rect(math.sqrt(len(weights) / squared_norm(weights / self.channels)), -turn)


def check_method(method: object) -> None:
    if not isinstance(method, Method):
        given = repr(method) if isinstance(method, str | type) else f"a {type(method).__name__}"
        raise InputError(f"A method is an object such as MinVariance(), not {given}.")


def solve(design: Design, method: Method, progress: Progress | None) -> Solved:
    """Run `method`, zero the dead elements, and refuse weights that leave no beam."""
    if not isinstance(design, Design):
        raise InputError("Weights are found for a Design: wrap the layout as Design(layout, ...).")
    check_method(method)
    whole = design
    channels = np.ones(len(design.layout), dtype=np.complex128)
    if not method._sets_commands:
        channels = channel_response(design)
        design = behind_the_channels(design)
    seen = design
    if method.uncompensated and (design.element or design.coupling):
        seen = ideal_design(design)
    problem = Problem(seen, fresnel=method.fresnel, copolar=method.copolar, progress=progress)
    real = problem.array if seen is design and not method.fresnel else Response(design)
    outcome = method.solve(problem)

    def checked(weights: Complexes, subject: str, way_out: str) -> Complexes:
        if np.shape(weights) != (problem.size,) or not np.isfinite(weights).all():
            raise InputError(f"{type(method).__name__} must give a finite weight for each element.")
        weights = problem.without_dead(np.asarray(weights, dtype=np.complex128))
        if real.gain_loss_db(weights) >= -20 * math.log10(NO_BEAM):
            look = worded(design.look, design.facing)
            raise InfeasibleError(f"{subject} no beam at {look}: {way_out}.")
        return weights

    quiescent = checked(
        outcome.quiescent, "The quiescent weights have", "change them, or look elsewhere"
    )
    weights = checked(outcome.weights, f"{method.label} leaves", "move the nulls, or use fewer")
    outcome = replace(outcome, weights=weights, quiescent=quiescent)
    return Solved(method, problem, outcome, real, whole, channels)
