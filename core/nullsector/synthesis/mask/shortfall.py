"""What to say when a mask is missed, or is met at a heavy cost in gain."""

import math

import numpy as np

from nullsector._common.arrays import Complexes
from nullsector.model.design import Design
from nullsector.model.directions import Direction, direction_of
from nullsector.model.naming import angle_text, named, worded
from nullsector.model.regions import Region, Sector
from nullsector.model.requirement import Mask
from nullsector.pattern.search.specification import limits_of, main_lobe_half_width
from nullsector.synthesis.cautions.gain import HEAVY_LOSS_DB
from nullsector.synthesis.mask.bound import Bound
from nullsector.synthesis.problem import Problem

# A lobe of plain steering with this share of the beam's amplitude is a copy of it.
_GRATING = 0.98


def missed(bound: Bound, limit: int, excess_db: float, measure: str, last_way: str) -> str:
    """`measure` says what `excess_db` is of, and `last_way` is the last way out."""
    design = bound.problem.design
    target = limits_of(design)[limit]
    if lobe := _grating_lobe(bound):
        way_out = f". {lobe}"
    else:
        ways = [_more_room(design), "raise the levels"]
        if not design.tolerance.is_perfect:
            ways.append("tighten the tolerances")
        way_out = f": {', '.join(ways)}, or {last_way}."
    where = "the sidelobes" if isinstance(target, Mask) else f"the {named(target, design.facing)}"
    where += _in_degrees(design, target)
    return (
        f"{measure} the nearest weights miss the specification by {excess_db:.2f} dB, chiefly at "
        f"{where}{way_out}"
    )


def heavy_loss(problem: Problem, weights: Complexes) -> tuple[str, ...]:
    """Says so when the mask is the main cause of a heavy gain loss."""
    total = problem.gain_loss_db(weights)
    cost = total - problem.gain_loss_db(problem.mean_look.conj())
    if total <= HEAVY_LOSS_DB or cost < total / 2:
        return ()
    why = ", partly to cancel the shared errors" * problem.design.tolerance.has_shared_errors
    return (
        f"Staying furthest under the mask costs {cost:.1f} dB of gain{why}: cap the gain loss, or "
        "raise the lowest levels.",
    )


def _more_room(design: Design) -> str:
    if design.mask is not None and design.mask.corners:
        return f"start the mask further out than {design.mask.corners[0][0]:g}°"
    width = main_lobe_half_width(design)
    # On a line, a half-width in u spans the least angle on the side toward broadside.
    sine = 0.0 if design.is_planar or design.covers_sphere else abs(design.look.u)
    angle = math.degrees(math.asin(sine) - math.asin(max(sine - width, -1.0)))
    return f"widen the main lobe from {width:.3g} in u (about {angle:.3g}°)"


def _in_degrees(design: Design, target: Direction | Region | Mask) -> str:
    """The angles, in brackets, of a place that is named in direction cosines."""
    if design.facing == "zenith":
        return ""
    if isinstance(target, Sector):
        ends = (Direction(u, behind=target.behind).az_el_deg[0] for u in (target.low, target.high))
        return " ({} to {})".format(*map(angle_text, sorted(ends)))
    if not isinstance(target, Direction):
        return ""
    azimuth, elevation = map(angle_text, target.az_el_deg)
    return f" (azimuth {azimuth}, elevation {elevation})" if design.is_planar else f" ({azimuth})"


def _grating_lobe(bound: Bound) -> str | None:
    problem = bound.problem
    lowest = 0.5 / bound.levels(bound.samples()).max()
    peaks, heights = bound.peaks(problem.mean_look.conj(), 0.0, lowest)
    sizes = heights * bound.levels(peaks)
    gaps = peaks.waves - problem.design.look_wave
    offsets = np.linalg.norm(gaps if problem.design.covers_sphere else gaps[:, :2], axis=1)
    sizes[offsets <= main_lobe_half_width(problem.design) + 0.5 / problem.design.span] = 0
    if sizes.max(initial=0) < _GRATING:
        return None
    top = direction_of(peaks.waves[sizes.argmax()])
    where = (
        f"(u, v) = ({top.u:.2f}, {top.v:.2f})" if problem.design.is_planar else f"u = {top.u:.3g}"
    )
    where += " behind the array" * top.behind + _in_degrees(problem.design, top)
    if problem.design.facing == "zenith":
        where = worded(top, "zenith")
    return (
        f"There is a grating lobe at {where}, which weights cannot lower: steer elsewhere, or "
        "change the layout."
    )
