"""Expected far-field power averaged over the whole sphere: the denominator of directivity.

Isotropic elements radiate behind the array too, and so do those whose pattern says so.
"""

import dataclasses
import math

from nullsector._common.arrays import Complexes, squared_norm
from nullsector._common.progress import Progress, in_stages
from nullsector.engine.fast import support
from nullsector.engine.fast.sky.cones import mean_by_cones
from nullsector.engine.fast.sky.pair_sums import pair_sum
from nullsector.engine.plain.hemisphere import Hemisphere
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import MAX_WORK
from nullsector.engine.plain.sky_detail import shared_rms
from nullsector.engine.plain.stages.stage import Effect
from nullsector.engine.sky import sky_of
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.tolerance import moving_axes

# Up to this work, pairs are preferred for being exact.
_ALWAYS_BY_PAIRS = 600_000
# A sky this small is added up sooner than the position errors' series is found.
_SMALL_SPAN = 60
_SYMMETRIC_ABOUT_A_LINE = frozenset(Effect) - {
    Effect.COMMON_PATTERN,
    Effect.OWN_PATTERNS,
    Effect.NEAR_FIELD,
}


def depends_on_u_alone(way: SignalWay) -> bool:
    """Whether the sphere's mean is the mean over u, as equal steps of u hold equal areas."""
    design = way.design
    moves_across = way.position_errors.rms[1:].any() or shared_rms(design).any()
    return design.surveyed.is_line and way.has_only(_SYMMETRIC_ABOUT_A_LINE) and not moves_across


def radiated_power(
    design: Design, weights: Complexes, line: Cut | None, progress: Progress | None
) -> float | None:
    """The unscaled mean of E|f|², or None past the limit on work.

    `line` is a cut across the sky along the elements, where they lie on a level line.
    """
    if design.focus is not None:
        design = dataclasses.replace(design, focus=None)
    way = SignalWay(design)
    if line is not None and support.CONES.serves(way):
        return mean_by_cones(way, weights, line, progress)

    # Single precision needs weights of a moderate size.
    scale = math.sqrt(len(weights) * squared_norm(weights))
    front = sky_of(way, weights / scale)
    halves = [Hemisphere.cheapest(front)]
    # A correction undoes errors of height in front of the array, and so not behind it.
    is_corrected_in_front = bool(way.correction.effects) and moving_axes(design.tolerance)[2]
    differs_behind = front.heights or is_corrected_in_front
    if differs_behind if way.element is None else way.element.radiates_behind:
        halves.append(Hemisphere.cheapest(sky_of(way, weights / scale, behind=True)))
    work = sum(half.work for half in halves)

    moves = Effect.POSITION_ERRORS in way.effects
    if support.PAIR_SUMS.serves(way) and (not moves or design.span > _SMALL_SPAN):
        affordable = min(max(work, 0 if moves else _ALWAYS_BY_PAIRS), MAX_WORK)
        if (pairs := pair_sum(way)) is not None and pairs.work(len(weights)) <= affordable:
            sources = way.with_channel_gains(way.sources(weights))
            return pairs.mean(design.surveyed.positions, sources, progress)
    if work > MAX_WORK:
        return None
    total = sum(half.mean(step) for half, step in in_stages(halves, progress))
    # Flat isotropic elements radiate behind just as they do in front.
    return scale**2 * total / (len(halves) if way.element is None else 2)
