"""The highest pattern, and the lowest beam, that bounded errors allow."""

import math

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.peak import Slope, highest_of
from nullsector.engine.plain.stages.path import distances
from nullsector.engine.plain.variance import through
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError, NullsectorError
from nullsector.model.design import Design
from nullsector.model.design_checks import drift_refusal
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.search.specification import Limit, grids_of, search_size
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of

MOST_DIRECTIONS = 2 * limits.MAX_SECTOR_POINTS
_BOUNDED_PDFS = ("uniform", "triangular")


def check_bounded(design: Design) -> None:
    """Refuse a design whose errors have no worst case, and name each of them."""
    if design.tolerance.is_corrected:
        raise InputError(
            "The worst case is for fixed weights. What a probe, a survey or adaptation leaves is "
            "Gaussian, and has no bound: use the yield, or leave out the correction.",
            arguments=["correction"],
        )
    if design.coupling_drift and any(design.tolerance.deltas):
        raise drift_refusal("has no known worst case: leave out the drift")
    tolerance = design.tolerance
    bounds = hardware_bounds(tolerance)
    ways = []
    arguments = []
    if any(tolerance.deltas) and tolerance.pdf not in _BOUNDED_PDFS:
        ways.append(f"a {tolerance.pdf.capitalize()} δ (use a uniform or triangular pdf)")
        arguments.append("pdf")
    for name, kind in ERROR_KINDS.items():
        if name.startswith("position") or not size_of(tolerance, kind.field):
            continue
        if name not in bounds:
            ways.append(f"{kind.words} (set to 0)")
        elif bounds[name] is None:
            ways.append(f"{kind.words} (state a {name} bound, or set the rms to 0)")
            arguments.append(f"{name}_bound")
    if ways:
        message = f"The worst case needs bounded errors. There is no bound on {'; '.join(ways)}."
        raise InputError(message, arguments=arguments)
    for name, bound in bounds.items():
        kind = ERROR_KINDS[name]
        rms = size_of(tolerance, kind.field)
        if bound is not None and rms > bound:
            raise InputError(
                f"An rms {name} error of {rms:g} {kind.unit} cannot stay within ±{bound:g} "
                f"{kind.unit}: raise the bound, or lower the rms.",
                arguments=[f"{name}_bound"],
            )
    if needs_exact_positions(design) and any(tolerance.deltas):
        raise InfeasibleError(
            "With coupling, an error of gain or phase reaches every displaced element, and their "
            "joint worst case is not known: set δ to 0, or leave out the bounds on gain and phase."
        )


def is_bounded(design: Design) -> bool:
    """Whether the design has a worst case."""
    try:
        check_bounded(design)
    except NullsectorError:
        return False
    return True


def needs_exact_positions(design: Design) -> bool:
    """Whether the worst case is known at δ = 0 alone: with coupling, and bounded gain or phase."""
    return design.coupling is not None and any(hardware_bounds(design.tolerance).values())


def hardware_bounds(tolerance: Tolerance) -> dict[str, float | None]:
    """The bounds on gain and phase, by their names in `ERROR_KINDS`."""
    return {"gain": tolerance.gain_bound_db, "phase": tolerance.phase_bound_deg}


def check_search_size(design: Design) -> None:
    """Refuse a specification with too many directions to search, before any is laid out."""
    what = "directions to search for the worst case"
    way_out = "use a smaller sector, band or aperture"
    limits.within(search_size(design), MOST_DIRECTIONS, what, way_out)


class PatternBounds:
    """The extremes of the pattern of one set of weights, over all builds."""

    def __init__(self, design: Design, weights: Complexes) -> None:
        check_bounded(design)
        self._design = design
        self._weights = weights
        self._response = Response(design)

    def power(self, waves: Floats, progress: Progress | None = None) -> Floats:
        """The greatest |f|² (M,), in both polarisations."""
        power = np.empty(len(waves))
        for rows in blocks(len(waves), 40 * len(self._weights)):
            terms = self._terms(waves[rows])
            swing = self._phase_swing(waves[rows])
            gain = self._gain(waves[rows])
            power[rows] = sum(_greatest_sum(each, swing, gain) ** 2 for each in terms)
            report(progress, rows.stop / len(waves))
        return power

    def peak(
        self, target: Limit, progress: Progress | None = None, slope: Slope | None = None
    ) -> tuple[float, Floats]:
        """The greatest |f|² over a sector, null or mask and over the band, and its wave (3,).

        With a `slope`, it is the greatest |f|² over that.
        """
        scale = float(np.abs(self._weights).sum()) ** 2
        power, wave = highest_of(
            lambda waves: self.power(waves, progress) / scale, grids_of(self._design, target), slope
        )
        return power * scale, wave

    def lowest_beam(self) -> float:
        """A power that no build's beam falls under: its least projection on the nominal beam."""
        look = self._design.look_wave
        terms = self._terms(look)[0]
        off_beam = np.abs(np.angle(terms * terms.sum().conj()))
        cosines = np.cos(np.minimum(off_beam + self._phase_swing(look), np.pi))
        gain = self._gain(look)
        gains = np.where(cosines > 0, 1 / gain, gain)
        return max(float((np.abs(terms) * gains * cosines).sum()), 0.0) ** 2

    def _terms(self, waves: Floats) -> Complexes:
        """The terms (P, M, N) that the errors multiply: δ acts after coupling, the rest before."""
        response = self._response
        if not any(self._design.tolerance.deltas):
            return response.steering(waves) * self._weights
        terms = response.source_steering(waves)
        for rows, ratio in response.frequencies(waves):
            terms[:, rows] *= through(response.feed(ratio), self._weights)
        return terms

    def _gain(self, waves: Floats) -> Floats:
        """The largest factor (1 or M, 1 or N) on an amplitude."""
        design = self._design
        gain = np.full((1, 1), 10 ** ((design.tolerance.gain_bound_db or 0.0) / 20))
        if design.focus is None or not design.spreading:
            return gain
        # A displacement toward a near source makes the signal stronger too.
        ranges = distances(design, waves)
        nearest = np.maximum(ranges - math.hypot(*design.tolerance.deltas), 1e-12)
        return np.asarray(gain * ranges / nearest)

    def _phase_swing(self, waves: Floats) -> Floats:
        """The largest phase error (M, 1 or N), in radians."""
        design = self._design
        deltas = np.array(design.tolerance.deltas)
        cycles = np.abs(self._response.arriving(waves)) @ deltas
        if design.focus is not None:
            # The wavefront's curvature over a displacement.
            nearest = design.focus - np.linalg.norm(design.surveyed.positions, axis=1)
            gap = np.maximum(nearest - np.linalg.norm(deltas), 1e-12)
            cycles = cycles + np.linalg.norm(waves, axis=1)[:, None] * (deltas @ deltas) / (2 * gap)
        phase = math.radians(design.tolerance.phase_bound_deg or 0.0)
        return np.asarray(np.minimum(2 * np.pi * cycles + phase, np.pi))


def _greatest_sum(terms: Complexes, swing: Floats, gain: Floats) -> Floats:
    """The greatest |Σ terms| (M,) when each of (M, N) may turn by ±`swing` and scale by `gain`^±1.

    It is the greatest projection of the sum on a direction ψ of the complex plane. Each term's
    greatest projection is Re(Z exp(−jψ)) + C, with a Z and a C that change at a few values of ψ.
    Between two neighbouring changes the whole sum has that form too, and its maximum is known.
    So a sweep of ψ over the sorted changes is exact.
    """
    swing = np.broadcast_to(swing, terms.shape)
    zero = np.zeros(terms.shape)
    turned_back = terms * np.exp(-1j * swing)
    turned_on = terms * np.exp(1j * swing)
    # Further than this from ψ, a term always projects negatively and so takes its least gain.
    negative_from = np.minimum(swing + np.pi / 2, np.pi)
    far_gain = np.where(negative_from < np.pi, 1 / gain, gain)
    # Each piece: where it starts, as ψ less the term's own angle, and its Z and C.
    pieces = [(zero - np.pi, turned_back * far_gain, zero)]
    if gain.max() > 1:
        pieces.append((-negative_from, turned_back * gain, zero))
    pieces.append((-swing, zero + 0j, gain * np.abs(terms)))
    pieces.append((swing, turned_on * gain, zero))
    if gain.max() > 1:
        pieces.append((negative_from, turned_on * far_gain, zero))
    offsets, phasors, constants = (np.stack(each, axis=1) for each in zip(*pieces, strict=True))
    # Wrap each start into −π to π, and note the whole turns that it was moved by.
    turns, angles = np.divmod(offsets + np.angle(terms)[:, None] + np.pi, 2 * np.pi)
    turns = turns.reshape(len(terms), -1)
    angles = angles.reshape(len(terms), -1) - np.pi
    order = np.argsort(angles, axis=1)

    def swept(values: Complexes) -> Complexes:
        """The sum over the terms of Z or of C, after each change."""
        steps = (values - np.roll(values, 1, axis=1)).reshape(len(terms), -1)
        first = values[:, -1].sum(axis=1) - (turns * steps).sum(axis=1)
        return np.asarray(first[:, None] + np.take_along_axis(steps, order, axis=1).cumsum(axis=1))

    sums = swept(phasors)
    starts = np.take_along_axis(angles, order, axis=1)
    widths = np.diff(starts, axis=1, append=starts[:, :1] + 2 * np.pi)
    # A maximum over ψ lies inside an interval, where ψ is the angle of Z, or at the start of one.
    past = (np.angle(sums) - starts) % (2 * np.pi)
    heights = np.abs(sums) * np.where(past <= widths, 1.0, np.cos(past)) + swept(constants).real
    return np.asarray(heights.max(axis=1))
