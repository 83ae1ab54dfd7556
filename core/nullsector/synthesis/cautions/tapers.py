"""Cautions about a taper or given weights that do not come out as they were meant."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, db
from nullsector.engine.plain.stages.stage import Effect
from nullsector.engine.response import Response
from nullsector.metrics.summary import peak_sidelobe_db
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.geometry.apertures import is_round, is_staggered, long_axis
from nullsector.model.layout import is_turned
from nullsector.model.naming import worded
from nullsector.model.tapers import MOST_NBAR, Chebyshev, GivenWeights, Taylor, Uniform
from nullsector.pattern.nominal import nominal_design
from nullsector.synthesis.cautions.nulls import suppressed_waves
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import TaperedMethod
from nullsector.synthesis.solved import Solved

_MISSED_DB = 1.0
_REACHED_DB = 0.25
# One phase-only null always doubles the lobe at its mirror image. This is just past that.
_RAISED_DB = 6.5
_GRATING_LOBE_DB = -3.0
_AZIMUTHS_DEG = (0, 90, 30, 60, 120, 150, 45, 135)
_POINTS_PER_LOBE = 6
# These bound the work on a cut. Past them only the lobes nearest the beam are looked at.
_MOST_POINTS = 16_384
_MOST_TERMS = 200_000
# Elements times lobes in the sky, up to which a taper's sidelobes are sought over all of it.
_MOST_FOR_THE_SKY = 2_000_000
_MOST_NAMED = 8
_NBARS_AT_ONCE = 6


def missed_beam(found: Solved) -> Iterator[str]:
    look = found.real.look
    quiescent = found.outcome.quiescent
    share = abs(look @ quiescent) / (np.abs(look) @ np.abs(quiescent))
    if share**2 < 0.5:
        design = found.real.design
        yield (
            f"The given weights do not point at {worded(design.look, design.facing)}: their field "
            f"there is {-20 * math.log10(share):.1f} dB below what it could be. Move the look "
            "direction to their beam, or give amplitudes alone."
        )


def switched_on(found: Solved, given: GivenWeights) -> Iterator[str]:
    sizes = np.abs(found.outcome.weights)
    numbers = np.flatnonzero((given.weights == 0) & (sizes > 1e-9 * sizes.max())) + 1
    if len(numbers):
        listed = ", ".join(map(str, numbers[:_MOST_NAMED]))
        listed += f" and {len(numbers) - _MOST_NAMED:,} more" * (len(numbers) > _MOST_NAMED)
        subject, them = (
            ("Element {} is", "it") if len(numbers) == 1 else ("Elements {} are", "them")
        )
        yield (
            f"{subject.format(listed)} switched off in the given weights, and "
            f"{found.method.label.lower()} switches {them} on: mark {them} as dead to keep "
            f"{them} off."
        )


def sidelobes(found: Solved, method: TaperedMethod) -> Iterator[str]:
    """A taper that misses its level, and nulls that raise its sidelobes. Errors play no part."""
    outcome = found.outcome
    wanted = getattr(method.taper, "sidelobe_db", None)
    aims = suppressed_waves(found)
    if isinstance(method.taper, Uniform) or (wanted is None and not len(aims)):
        return
    cuts = _Cuts(found.real)
    (before,) = cuts.peak_sidelobes_db(outcome.quiescent[None])
    if wanted is not None:
        in_sky = _peak_off_the_cuts_db(found)
        before = before if in_sky is None else in_sky
        level = f"{before:z.0f} dB{cuts.or_higher}" if in_sky is None else f"{in_sky:z.1f} dB"
        if before > _MISSED_DB - wanted:
            yield (
                f"The taper misses its level of {-wanted:g} dB: on its own it has sidelobes of "
                f"{level}. {_why_missed(found, method, cuts, -wanted, before)}"
            )
    if not len(aims) or not -math.inf < before < -_RAISED_DB:
        return
    cuts = _Cuts(found.real, aims[len(aims) // 2])
    (after,) = cuts.peak_sidelobes_db(outcome.weights[None])
    if after > before + _RAISED_DB:
        yield (
            f"The nulls raise the sidelobes from the taper's {before:.0f} dB to {after:z.0f} dB"
            f"{cuts.or_higher}: use fewer nulls, or move them further from the beam."
        )


def _peak_off_the_cuts_db(found: Solved) -> float | None:
    """The taper's peak sidelobe over the whole sky, for a layout where a few cuts may miss it."""
    design = nominal_design(found.real.design)
    positions = design.layout.positions
    if design.covers_sphere or len(positions) * design.span**2 > _MOST_FOR_THE_SKY:
        return None
    if not (is_staggered(positions) or is_round(positions)):
        return None
    return peak_sidelobe_db(design, found.outcome.quiescent)


class _Cuts:
    """A few cuts through the beam, on which sidelobes are quick to read. One runs toward `aim`."""

    def __init__(self, array: Response, aim: Floats | None = None) -> None:
        design = nominal_design(array.design)
        self._array = array if design is array.design else Response(design)
        self._look = design.look
        axis, is_line = long_axis(design.layout.positions)
        self.or_higher = "" if is_line else " or higher"
        along = math.degrees(math.atan2(axis[1], axis[0]))
        azimuths = [along] if is_line else [along + turn for turn in _AZIMUTHS_DEG]
        if aim is not None and not is_line:
            u, v, _ = aim - design.look_wave[0]
            azimuths.append(math.degrees(math.atan2(v, u)))
        # The beam of a mast is a cone, which every cut would cross twice.
        is_mast = is_line and abs(axis[2]) * design.span > 0.25
        self._cuts = [cut for a in azimuths if not is_mast and (cut := self._cut(design, a))]

    def peak_sidelobes_db(self, weights: Complexes) -> Floats:
        """The highest sidelobe (K,) of each set of weights (K, N), or −inf where there is none."""
        highest = np.zeros(len(weights))
        for cut in self._cuts:
            look = cut.coordinate_of(self._look.u, self._look.v)
            start = min(max(round((look - cut.start) / cut.step), 0), cut.count - 1)
            powers = abs2(self._array.moments(weights, cut)[0]).sum(axis=0)
            highest = np.maximum(highest, [_highest_sidelobe(each, start) for each in powers])
        beams = abs2(weights @ self._array.look)
        return np.where(highest > 0, db(highest / beams), -math.inf)

    def _cut(self, design: Design, azimuth_deg: float) -> Cut | None:
        east = math.cos(math.radians(azimuth_deg))
        north = math.sin(math.radians(azimuth_deg))
        u = design.look.u
        v = design.look.v
        along = u * east + v * north
        offset = v * east - u * north
        has_fft = self._array.effects.isdisjoint({Effect.NEAR_FIELD, Effect.OWN_PATTERNS})
        most = _MOST_POINTS if has_fft else _MOST_TERMS // len(design.layout)
        step = 1 / (_POINTS_PER_LOBE * (design.span + 8))
        reach = math.sqrt(max(1 - offset**2, 0.0))
        window = step * max(most, 128) / 2
        start = max(-reach, along - window)
        stop = min(reach, along + window)
        if stop - start < 4 * step:
            return None
        count = math.ceil((stop - start) / step) + 1
        return Cut(
            start, stop, count, azimuth_deg=azimuth_deg, offset=offset, behind=self._look.behind
        )


def _highest_sidelobe(power: Floats, look: int) -> float:
    """The highest power past the first minimum on either side of the sample `look`."""
    highest = 0.0
    for side in (power[look:], power[look::-1]):
        falling = np.maximum.accumulate(side[1:] < side[:-1])
        rising = np.flatnonzero(falling & (side[1:] > side[:-1] * (1 + 1e-9)))
        if len(rising):
            top = rising[0] + int(side[rising[0] :].argmax())
            highest = max(highest, _vertex(np.sqrt(side[top - 1 : top + 2])) ** 2)
    return highest


def _vertex(fields: Floats) -> float:
    """The top of the parabola through a lobe's three highest samples, or the last at an edge."""
    if len(fields) < 3:
        return float(fields[-1])
    before, top, after = fields.tolist()
    return float(top + (after - before) ** 2 / (8 * max(2 * top - before - after, 1e-300)))


def _why_missed(
    found: Solved, method: TaperedMethod, cuts: _Cuts, wanted_db: float, level_db: float
) -> str:
    design = found.real.design
    taper = method.taper
    no_nbar = ""
    on_cuts_db = cuts.peak_sidelobes_db(found.outcome.quiescent[None])[0]
    is_off_the_cuts = level_db > on_cuts_db + _REACHED_DB
    if isinstance(taper, Taylor) and not is_off_the_cuts:
        if nbar := _nbar_that_reaches(found.problem, method, taper, cuts):
            return f"n̄ = {nbar} reaches it, where this one has {taper.nbar}."
        no_nbar = "No n̄ reaches it. "
        dolph = replace(method, taper=Chebyshev(taper.sidelobe_db)).quiescent(found.problem)
        if cuts.peak_sidelobes_db(dolph[None])[0] <= wanted_db + _REACHED_DB:
            return "No n̄ reaches it, but a Chebyshev taper does."
    is_real = design.radiator or design.coupling or design.calibration
    if (is_real or design.focus or design.dead) and not (design.covers_sphere or is_off_the_cuts):
        bare = Problem(Design(design.layout, look=design.look))
        (bare_db,) = _Cuts(bare.array).peak_sidelobes_db(method.quiescent(bare)[None])
        if bare_db <= max(wanted_db + _MISSED_DB, level_db - _RAISED_DB):
            causes = {
                "the dead elements": design.dead,
                "the near focus": design.focus,
                "the coupling": design.coupling,
                "the unit's measured errors": design.calibration,
                "the element patterns": design.element,
            }
            return f"{no_nbar}That is due to {' or '.join(k for k, v in causes.items() if v)}."
    if design.covers_sphere or is_turned(design.layout):
        cause = (
            "On curved or turned elements a taper is only approximate: a mask can hold the level."
        )
    elif level_db > _GRATING_LOBE_DB and design.layout.extent > 1:
        cause = "The elements are too far apart, for this look direction, for any taper to help."
    elif is_staggered(design.layout.positions):
        cause = (
            "On a triangular lattice the sidelobes of a grating lobe add to those of the beam: ask "
            "the taper for 6 dB more, or hold the level with a mask."
        )
    elif is_round(design.layout.positions):
        cause = "An outline that is no rectangle gets a circular taper, which needs a filled disc."
    else:
        cause = "A taper needs enough elements, evenly spaced about half a wavelength apart."
    return no_nbar + cause


def _nbar_that_reaches(
    problem: Problem, method: TaperedMethod, taper: Taylor, cuts: _Cuts
) -> int | None:
    def misses_db(nbars: Sequence[int]) -> Floats:
        methods = (replace(method, taper=replace(taper, nbar=nbar)) for nbar in nbars)
        weights = np.array([each.quiescent(problem) for each in methods])
        return cuts.peak_sidelobes_db(weights) + taper.sidelobe_db

    # Where even the textbook's n̄ is far off, something other than n̄ sets the sidelobes.
    usual = min(taper.usual_nbar, MOST_NBAR)
    if misses_db([usual])[0] > _RAISED_DB:
        return None
    nbars = range(max(1, usual // 2), min(2 * usual + 8, MOST_NBAR) + 1)
    best = (math.inf, 0)
    for part in blocks(len(nbars), 1, _NBARS_AT_ONCE):
        misses = np.maximum(misses_db(nbars[part]), _REACHED_DB)
        best = min(best, *zip(misses.tolist(), nbars[part], strict=True))
        if best[0] <= _REACHED_DB:
            break
    return best[1] if best[0] <= _MISSED_DB else None
