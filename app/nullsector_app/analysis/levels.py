"""The figures that need no search, for the weights with and without nulls at once."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import db
from nullsector.engine.response import Response
from nullsector.metrics import Margins, Metrics
from nullsector.model.design import Design
from nullsector.pattern.sector_means import sector_means
from nullsector.synthesis import Solution

# A factor of two in power: the least difference that is worth a remark.
CLEARLY_DB = 3.0
# A level this far down is rounding error.
EXACT_DB = 200.0


@dataclass(frozen=True)
class Levels:
    """In dB. Those of the sectors are None where there is no null.

    `floor_db` is the part of the sector level that is variance, which errors alone cause. `beam_db`
    is the mean beam relative to N². `unconstrained_peak_db` takes a search, and is filled in later.
    """

    gain_loss_db: float
    beam_db: float
    sector_db: float | None = None
    floor_db: float | None = None
    unconstrained_db: float | None = None
    unconstrained_peak_db: float | None = None


def band_level_db(metrics: Metrics) -> float | None:
    """The sector level, over the band where there is one."""
    return metrics.sector_power_db if metrics.band_power_db is None else metrics.band_power_db


def worst_margin_db(margins: Margins | None) -> float | None:
    return None if margins is None or margins.worst is None else margins.worst.margin_db


def quick_levels(design: Design, solution: Solution) -> Levels:
    response, sets = Response(design), np.array([solution.weights, solution.unconstrained])
    beams = np.array([response.beam_power(weights) for weights in sets])
    loss = response.gain_loss_db(solution.weights)
    beam_db = float(db(beams[0] / len(solution.weights) ** 2))
    if not (design.sectors or design.nulls):
        return Levels(loss, beam_db)
    coherent, scattered = sector_means(response, sets)
    floors = scattered / beams
    level, plain = db(coherent / beams + floors).tolist()
    return Levels(loss, beam_db, level, float(db(floors[0])), plain)
