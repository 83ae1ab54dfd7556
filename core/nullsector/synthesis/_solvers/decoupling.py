"""Weights that make coupled elements radiate a wanted taper."""

import math

import numpy as np

from nullsector._common.arrays import Complexes, Floats, phasors
from nullsector._common.memo import kept_with
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.model.antennas.far_fields import FarFieldElement
from nullsector.model.directions import wave_vectors
from nullsector.synthesis.problem import Problem

# This share of the fit's diagonal is added to it, so that close elements are not superdirective.
_REGULARISATION = 3e-3
# The fit is skipped past so many directions times elements. So sparse an array hardly couples.
_MOST_ENTRIES = 2_000_000


def radiating(problem: Problem, amplitudes: Floats) -> Complexes | None:
    """The weights (N,) whose pattern is that of the steered `amplitudes` on uncoupled elements.

    With a coupling matrix that is exact: C w is the taper. With embedded far fields it is a fit.
    None where there is no coupling to undo.
    """
    design = problem.design
    live = problem.live
    element = problem.array.element
    coupling = problem.array.feed()
    weights = np.zeros(problem.size, dtype=np.complex128)
    if coupling is not None:
        look = problem.array.source_steering(design.look_wave)[0, 0]
        wanted = amplitudes * np.exp(-1j * np.angle(look))
        try:
            weights[live] = np.linalg.solve(coupling[np.ix_(live, live)], wanted[live])
        except np.linalg.LinAlgError:
            return None
        return weights
    if not isinstance(element, FarFieldElement) or element.count == 1 or design.focus is not None:
        return None
    positions = design.surveyed.positions
    key = (positions.tobytes(), design.is_planar, design.dead)
    fit = kept_with(element, "taper", key, lambda: _pattern_fit(problem), most=8)
    if fit is None:
        return None
    wanted = amplitudes * phasors(-path_cycles(positions, design.look_wave, None)[0])
    weights[live] = fit @ wanted[live]
    return weights


def _pattern_fit(problem: Problem) -> Complexes | None:
    """The matrix that takes sources of the elements' common pattern to the nearest weights."""
    design = problem.design
    live = problem.live
    axis = np.linspace(-1, 1, math.ceil(3 * design.span) + 17)
    if len(axis) ** (2 if design.is_planar else 1) * problem.size > _MOST_ENTRIES:
        return None
    u, v = np.meshgrid(axis, axis if design.is_planar else 0.0)
    waves = wave_vectors(*(part[np.hypot(u, v) <= 1] for part in (u, v)))
    paths = np.tile(phasors(path_cycles(design.surveyed.positions[live], waves, None)), (2, 1))
    fields = problem.array.element_fields(waves)[..., live].reshape(paths.shape)
    # The fields are nearly one pattern, times a phase for each port.
    turns = np.exp(1j * np.angle(np.linalg.eigh(fields.conj().T @ fields)[1][:, -1]))
    rows = fields * turns * paths
    common = (fields * turns).mean(axis=1, keepdims=True) * paths
    gram = rows.conj().T @ rows
    identity = np.eye(len(turns))
    loaded = gram + _REGULARISATION * gram.diagonal().real.mean() * identity
    correction = np.linalg.solve(loaded, rows.conj().T @ (common - rows))
    return np.asarray(turns[:, None] * (identity + correction))
