"""The beam at frequencies other than the centre of the band."""

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, abs2, db
from nullsector.metrics.pattern import Pattern
from nullsector.model.design import Design

# A change of fewer decibels than this is rounding error.
_NO_CHANGE_DB = 1e-9


def band_edge_loss_db(design: Design, weights: ArrayLike) -> float | None:
    """How far the beam falls from the centre of the band to its worse edge.

    Phase shifters steer one frequency, so elsewhere the beam squints off the look direction. This
    compares the mean beam ``|E f(u₀)|²`` at the two frequencies, and comes on top of
    `gain_loss_db`. A beam that has left the look direction altogether is lower still on its way to
    the edge, which `beam_over_band` shows.

    Parameters
    ----------
    design : Design
        The array, its look direction and its band.
    weights : array_like, shape (N,)
        The complex weights that are applied at the centre frequency.

    Returns
    -------
    float or None
        The loss in dB. None if the design has no band.

    Raises
    ------
    InputError
        If the weights do not fit the design.
    InfeasibleError
        If they leave no mean beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(64), look=0.5**0.5, bandwidth=0.2)
    >>> round(ns.band_edge_loss_db(design, ns.synthesize(design).weights), 2)
    19.69
    """
    pattern = Pattern(design, weights)
    if not design.bandwidth:
        return None
    edges = 1 + np.array([-0.5, 0.5]) * design.bandwidth
    loss = -float(beam_levels_db(pattern, edges).min())
    return loss if abs(loss) > _NO_CHANGE_DB else 0.0


def beam_levels_db(pattern: Pattern, ratios: Floats) -> Floats:
    """The mean beam (F,) at the frequencies f/f₀ (F,), relative to that at f₀."""
    waves = np.append(1.0, ratios)[:, None] * pattern.design.look_wave
    mean, _ = pattern.response.moments(pattern.weights, waves)
    beams = abs2(mean[0])
    return db(beams[1:] / beams[0])
