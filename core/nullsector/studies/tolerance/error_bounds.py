"""The highest pattern, and the lowest beam, that bounded errors allow."""

import math

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector.engine.plain.peak import highest_of
from nullsector.engine.plain.stages.path import distances
from nullsector.engine.plain.variance import through
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design, drift_refusal
from nullsector.pattern.search.specification import Limit, grids_of
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of

_BOUNDED_PDFS = ("uniform", "triangular")


def check_bounded(design: Design) -> None:
    """Refuse a design whose errors have no worst case, and name each of them."""
    if design.coupling_drift and any(design.tolerance.deltas):
        raise drift_refusal("has no known worst case: leave out the worst case")
    tolerance = design.tolerance
    bounds = {"gain": tolerance.gain_bound_db, "phase": tolerance.phase_bound_deg}
    ways, arguments = [], []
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
        if bound is not None and (rms := size_of(tolerance, kind.field)) > bound:
            raise InputError(
                f"An rms {name} error of {rms:g} {kind.unit} cannot stay within ±{bound:g} "
                f"{kind.unit}: raise the bound, or lower the rms.",
                arguments=[f"{name}_bound"],
            )
    if design.coupling and any(tolerance.deltas) and any(bounds.values()):
        raise InfeasibleError(
            "With coupling, an error of gain or phase reaches every displaced element, and their "
            "joint worst case is not known: set δ to 0, or leave out the bounds on gain and phase."
        )


class PatternBounds:
    """The extremes of the pattern of one set of weights, over all builds."""

    def __init__(self, design: Design, weights: Complexes) -> None:
        check_bounded(design)
        self._design = design
        self._weights = weights
        self._response = Response(design)

    def power(self, waves: Floats) -> Floats:
        """The greatest |f|² (M,), in both polarisations."""
        power = np.empty(len(waves))
        for rows in blocks(len(waves), 40 * len(self._weights)):
            swing = self._swing(waves[rows])
            gain = self._gain(waves[rows])
            terms = self._terms(waves[rows])
            power[rows] = sum(_greatest_sum(each, swing, gain) ** 2 for each in terms)
        return power

    def peak(self, lines: list[Limit]) -> tuple[float, Floats]:
        """The greatest |f|² over the lines and the band, and its wave (3,)."""
        grids = [grid for line in lines for grid in grids_of(self._design, line)]
        scale = float(np.abs(self._weights).sum()) ** 2
        power, wave = highest_of(lambda waves: self.power(waves) / scale, grids)
        return power * scale, wave

    def lowest_beam(self) -> float:
        """A power that no build's beam falls under: its least part along the nominal beam."""
        look = self._design.look_wave
        terms = self._terms(look)[0]
        swing = self._swing(look)
        gain = self._gain(look)
        cosines = np.cos(np.minimum(np.abs(np.angle(terms * terms.sum().conj())) + swing, np.pi))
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

    def _swing(self, waves: Floats) -> Floats:
        """The largest phase error (M, 1 or N), in radians."""
        design, deltas = self._design, np.array(self._design.tolerance.deltas)
        cycles = np.abs(self._response.arriving(waves)) @ deltas
        if design.focus is not None:
            # The wavefront's curvature over a displacement.
            nearest = design.focus - np.linalg.norm(design.layout.positions, axis=1)
            gap = np.maximum(nearest - np.linalg.norm(deltas), 1e-12)
            cycles = cycles + np.linalg.norm(waves, axis=1)[:, None] * (deltas @ deltas) / (2 * gap)
        phase = math.radians(design.tolerance.phase_bound_deg or 0.0)
        return np.asarray(np.minimum(2 * np.pi * cycles + phase, np.pi))


def _greatest_sum(terms: Complexes, swing: Floats, gain: Floats) -> Floats:
    """The greatest |Σ terms| (M,) when each of (M, N) may turn by ±`swing` and scale by `gain`^±1.

    As ψ goes round, a term's part along ψ changes form at a few angles. Between two such angles
    the whole sum is Re(Z exp(−jψ)) + C, whose maximum is known, so sorting the angles is exact.
    """
    swing, none = np.broadcast_to(swing, terms.shape), np.zeros(terms.shape)
    behind, ahead = terms * np.exp(-1j * swing), terms * np.exp(1j * swing)
    square = np.minimum(swing + np.pi / 2, np.pi)
    # A term that cannot be turned to within a right angle of ψ takes its least gain.
    far_gain = np.where(square < np.pi, 1 / gain, gain)
    # Each angle from the term's own at which its form changes, and its Z and C from there on.
    stages = [(none - np.pi, behind * far_gain, none)]
    stages += [(-square, behind * gain, none)] if gain.max() > 1 else []
    stages += [(-swing, none + 0j, gain * np.abs(terms)), (swing, ahead * gain, none)]
    stages += [(square, ahead * far_gain, none)] if gain.max() > 1 else []
    offsets, phasors, constants = (np.stack(each, axis=1) for each in zip(*stages, strict=True))
    turns, angles = np.divmod(offsets + np.angle(terms)[:, None] + np.pi, 2 * np.pi)
    turns, angles = turns.reshape(len(terms), -1), angles.reshape(len(terms), -1) - np.pi
    order = np.argsort(angles, axis=1)

    def running(values: Complexes) -> Complexes:
        steps = (values - np.roll(values, 1, axis=1)).reshape(len(terms), -1)
        first = values[:, -1].sum(axis=1) - (turns * steps).sum(axis=1)
        return np.asarray(first[:, None] + np.take_along_axis(steps, order, axis=1).cumsum(axis=1))

    sums, starts = running(phasors), np.take_along_axis(angles, order, axis=1)
    widths = np.diff(starts, axis=1, append=starts[:, :1] + 2 * np.pi)
    # A maximum over ψ lies inside a stretch, where ψ is the angle of Z, or at the start of one.
    past = (np.angle(sums) - starts) % (2 * np.pi)
    heights = np.abs(sums) * np.where(past <= widths, 1.0, np.cos(past)) + running(constants).real
    return np.asarray(heights.max(axis=1))
