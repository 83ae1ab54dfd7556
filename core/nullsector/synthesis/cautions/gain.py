"""Cautions about a heavy gain loss, each with its cause."""

import math
from collections.abc import Iterator

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.model.design import Design
from nullsector.model.directions import direction_of
from nullsector.model.naming import worded
from nullsector.synthesis.beam_clash import wave_in_main_lobe
from nullsector.synthesis.cautions.nulls import suppressed_waves
from nullsector.synthesis.method import Method
from nullsector.synthesis.nulls import Nulls
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.solved import Solved

HEAVY_LOSS_DB = 6.0
"""A gain loss above this gets a warning."""
_AVOIDABLE_LOSS_DB = 3.0
# A ratio of powers: how much less than their size would suggest the weights may radiate.
_SUPERDIRECTIVE = 4.0
# The test for superdirectivity sums over all pairs of elements.
_MOST_PAIRED = 512


def gain_loss(found: Solved, weights: Complexes, explained: bool) -> Iterator[str]:
    """`weights` are the finished ones. `explained` says that a warning already names the cause."""
    real = found.real
    outcome = found.outcome
    total = real.gain_loss_db(weights)
    inside = wave_in_main_lobe(real, outcome.quiescent, suppressed_waves(found))
    if inside is not None:
        null = worded(direction_of(inside), real.design.facing)
        yield (
            f"The null at {null} is inside the main lobe, and the gain loss is "
            f"{total:.1f} dB: move it further from the beam."
        )
    elif total > HEAVY_LOSS_DB and not explained:
        yield _main_cause(found, total)
    if total > _AVOIDABLE_LOSS_DB and not explained:
        yield from _superdirective_sources(found)


def uneven_weighting(
    problem: Problem, method: Method, weights: Complexes, nulls: Nulls
) -> tuple[str, ...]:
    """Says so when leaning on the elements that errors disturb least has cost much gain."""
    if not problem.elements_differ or nulls.rank >= np.count_nonzero(problem.live):
        return ()
    loss = problem.gain_loss_db(weights)
    steering = problem.look.conj()
    if problem.design.focus is not None and problem.design.radiator is None:
        # Least squares starts from equal amplitudes, however near an element is.
        steering = np.sign(steering)
    least = problem.gain_loss_db(problem.nulled(steering, nulls))
    if not loss - least > _AVOIDABLE_LOSS_DB:
        return ()
    why = (
        "At this range, position errors hardly disturb the elements that face the null"
        if problem.design.focus is not None and problem.design.radiator is None
        else "Errors disturb some elements less than others toward the nulls"
    )
    return (
        f"{method.label} loses {loss:.1f} dB of gain here, where least squares loses "
        f"{least:.1f} dB. {why}, and the method gives those most of the weight to deepen the null.",
    )


def superdirective(share: float, plain_share: float) -> tuple[str, ...]:
    """A share is the power radiated over ‖w‖², for the weights and for plain steering."""
    # A wide grid radiates less than its weights' size with plain steering too.
    ratio = min(plain_share, 1.0) / max(share, 1e-16)
    if ratio <= _SUPERDIRECTIVE:
        return ()
    return (
        f"These weights are superdirective: they are {10 * math.log10(ratio):.0f} dB larger "
        "than the power that they radiate needs, so small errors will ruin the pattern. Use "
        "least squares on the weights with fewer nulls, or space the elements wider.",
    )


def _superdirective_sources(found: Solved) -> tuple[str, ...]:
    real = found.real
    positions = real.design.surveyed.positions
    if len(positions) > _MOST_PAIRED:
        return ()
    gram = np.sinc(2 * np.linalg.norm(positions[:, None] - positions, axis=-1))
    gram *= _polarisation_match(real.design)
    sources = real.sources(np.stack([found.outcome.weights, real.look.conj()]))
    shares = np.vecdot(sources, sources @ gram).real / abs2(sources).sum(axis=1)
    return superdirective(*shares)


def _polarisation_match(design: Design) -> Floats | float:
    """For each pair of ports (N, N), toward the beam. Orthogonal ones cannot cancel each other."""
    if design.radiator is None or design.radiator.count == 1:
        return 1.0
    fields = design.radiator.field(design.look_wave)[0]
    if fields.ndim == 1:
        return 1.0
    sizes = np.linalg.norm(fields, axis=1, keepdims=True)
    units = fields / np.where(sizes, sizes, 1)
    match = abs2(units @ units.conj().T)
    np.fill_diagonal(match, 1.0)
    return match


def _main_cause(found: Solved, total: float) -> str:
    """Each step from a perfect array to the finished weights adds a loss. Name the largest."""
    real = found.real
    outcome = found.outcome
    method = found.method
    plain = real.look.conj()
    steps = (plain, found.problem.without_dead(plain), outcome.quiescent, outcome.weights)
    costs = np.diff([0.0, *map(real.gain_loss_db, steps), total])
    if not method.weighs_sectors:
        fewer = "use fewer nulls, or least sector power with a cap on the gain loss"
    elif getattr(method, "max_gain_loss_db", None) is None:
        fewer = "cap the gain loss, or narrow the sector"
    else:
        fewer = "lower the cap on the gain loss, or narrow the sector"
    quiescent = ("The taper costs", "use a milder one")
    if found.problem.design is not real.design:
        quiescent = ("Ignoring the real elements costs", "design for them")
    elif method.fresnel:
        quiescent = ("The Fresnel form costs", "design on the exact paths")
    elif not hasattr(method, "taper"):
        quiescent = ("Even with no nulls these weights cost", "try another method")
    cause, way_out = (
        ("The errors cost", "tighten the tolerances"),
        ("The dead elements cost", "repair some"),
        quiescent,
        ("The nulls cost", fewer),
        ("Rounding costs", "use more bits"),
    )[int(costs.argmax())]
    whole = f", of {total:.1f} dB in all" * bool(total - costs.max() > 0.05)
    return f"{cause} {costs.max() if whole else total:.1f} dB of gain{whole}: {way_out}."
