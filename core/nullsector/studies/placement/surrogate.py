"""A smooth model of the goal, with its exact gradient, which stands in for it in the search.

Its weights are the method's taper with the nulls projected out. Its pattern has the element's own,
and the mean and variance of independent errors. Its cost is the logarithm of a p-norm of the
levels, which nears their peak as p grows. What it leaves out, such as coupling, `Goal` counts.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.design_variants import ideal_design
from nullsector.model.directions import Direction
from nullsector.model.layout import Layout
from nullsector.model.tapers import Uniform
from nullsector.studies.placement.feasible_set import is_level
from nullsector.studies.placement.goal import DEEP_DB, HALF_POWER_DB, Goal, Kind
from nullsector.studies.placement.samples import Part, Sampler, Samples, null_offsets
from nullsector.synthesis import MaxSinr, MinSectorPower, UnderMask

Singles = NDArray[np.float32]
SingleComplexes = NDArray[np.complex64]
Flags = NDArray[np.bool_]

# Of a scan with nulls, this many beams are followed with weights of their own.
_MOST_OWN_BEAMS = 6
# The diagonal loading of exact nulls. At about this level the methods drop a condition.
_LEAST_LOADING = 1e-22
# A held level that rises costs this, times p, times the square of the rise.
_HOLDING = 2.0
# With no levels to meet, a decibel of gain lost to the nulls costs as much as this of sidelobe.
_GAIN_WORTH = 1.0
# A held limit may always rise to this level.
_HARMLESS_DB = {"sidelobes": DEEP_DB, "nulls": DEEP_DB, "beam": HALF_POWER_DB}
_MOST_CORRECTION_DB = 2.0
_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class Cost:
    """The cost, and its slopes with each element's position (N, 3) and its presence (N,)."""

    value: float
    by_position: Floats
    by_presence: Floats


class Beam:
    """The surrogate's pattern on one set of samples. `solve` sets what the other methods read."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.nulls = np.empty((0, 3))
        self.loading = _LEAST_LOADING
        self._offsets = np.concatenate([samples.rows, samples.columns, samples.points])
        self._ends = (len(samples.rows), len(samples.rows) + len(samples.columns))

    @property
    def work(self) -> tuple[int, int]:
        """For each element: the products in the lattice, and the phasors."""
        count = len(self.nulls)
        phasors = len(self._offsets) + 12 * count + count**2 // 2
        return len(self.samples.rows) * len(self.samples.columns), phasors

    def move(self, positions: Floats) -> None:
        cycles = self._offsets @ positions.T
        angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
        phasors = np.empty(angles.shape, dtype=np.complex64)
        phasors.real = np.cos(angles)
        phasors.imag = np.sin(angles)
        self._rows = phasors[: self._ends[0]]
        self._columns = phasors[self._ends[0] : self._ends[1]]
        self._points = phasors[self._ends[1] :]
        if len(self.nulls):
            self._conditions = np.exp(2j * np.pi * (self.nulls @ positions.T))

    def solve(self, taper: Floats, is_on: Flags) -> None:
        """`wanted` (N,) is each element's weight, or what it would be if it were on."""
        self.wanted = taper.astype(np.complex128)
        if len(self.nulls):
            left, sizes, right = np.linalg.svd(self._conditions * is_on, full_matrices=False)
            self._inverse = (left * (sizes / (sizes**2 + self.loading * len(taper)))) @ right
            self._multipliers = self._inverse @ taper
            self.wanted -= self._multipliers @ self._conditions.conj()
        self.weights = self.wanted * is_on
        self.total = complex(self.weights.sum()) or _TINY
        self.norm = float(np.vdot(self.weights, self.weights).real)
        scaled = (self.weights / abs(self.total)).astype(np.complex64)
        lattice = (self._rows * scaled) @ self._columns.T
        self.fields: SingleComplexes = np.concatenate([lattice.ravel(), self._points @ scaled])
        self.levels: Singles = self.samples.gain * np.abs(self.fields) ** 2
        self.levels += self.samples.floor * (self.norm / abs(self.total) ** 2) + _TINY

    def steering(self, samples: NDArray[np.intp], elements: NDArray[np.intp]) -> SingleComplexes:
        """The phasors (E, S) of some elements, toward samples that are in rising order."""
        size = len(self._rows) * len(self._columns)
        split = int(samples.searchsorted(size))
        rows, columns = np.divmod(samples[:split], max(len(self._columns), 1))
        lattice = self._rows.T[elements][:, rows] * self._columns.T[elements][:, columns]
        return np.concatenate([lattice, self._points.T[elements][:, samples[split:] - size]], 1)

    def slopes(self, shares: Singles, by_loss: float) -> tuple[Floats, Floats]:
        """The slopes of Σ share·log(level) + by_loss·log(Σ|w|² / |Σ w|²), as in `Cost`."""
        size = abs(self.total)
        by_level = shares / self.levels
        pulls = (2 / size) * (by_level * self.samples.gain) * self.fields.conj()
        count = len(self._rows) * len(self._columns)
        lattice = pulls[:count].reshape(len(self._rows), len(self._columns))
        # Each row is the sum, over the samples that use one offset, of pull times phasor.
        sums = np.concatenate(
            [
                self._rows * (lattice @ self._columns),
                self._columns * (lattice.T @ self._rows),
                self._points * pulls[count:, None],
            ]
        )
        by_position = -(sums * self.weights.astype(np.complex64)).imag.T @ self._offsets
        # The cost changes by Re(by_weight · dw).
        by_weight: Complexes = sums[self._ends[0] :].sum(axis=0).astype(np.complex128)
        by_norm = float(by_level @ self.samples.floor) / size**2 + by_loss / self.norm
        by_weight += 2 * by_norm * self.weights.conj()
        by_weight -= 2 * (float(shares.sum()) + by_loss) / self.total
        if len(self.nulls):
            # The weights follow the nulls: these are the two terms of a projector's derivative.
            adjoint = self._inverse.conj() @ by_weight
            by_weight -= adjoint @ self._conditions
            kept = by_weight.conj() * (self.weights != 0)
            terms = np.outer(self._multipliers.conj(), kept) + np.outer(adjoint, self.weights)
            by_position += (terms * self._conditions).imag.T @ self.nulls
        return 2 * np.pi * by_position, (by_weight * self.wanted).real


class Surrogate:
    """The cost of a layout over all its beams. The first of `looks` matter most."""

    def __init__(
        self, goal: Goal, looks: Sequence[Direction], sides: Floats, per_lobe: float
    ) -> None:
        design = goal.design
        self._goal = goal
        self._sampler = Sampler(goal, sides, per_lobe)
        self._has_nulls = bool(design.nulls or design.sectors)
        own = looks[:_MOST_OWN_BEAMS] if self._has_nulls or not is_level(design) else []
        self.beams = [Beam(self._sampler.own(look)) for look in own]
        if len(own) < len(looks) and is_level(design):
            self.beams.append(Beam(self._sampler.shared(looks)))
        self.is_live = np.ones(len(design.layout), dtype=np.bool_)
        self.is_live[list(design.dead)] = False
        self._taper = np.ones(len(design.layout))
        self._tuned_for: float | None = None
        self._references: list[Singles] = []
        self._ceilings: dict[tuple[int, float], float] = {}
        self._lowered = dict.fromkeys(_HARMLESS_DB, 0.0)
        self.corrections = 0

    @property
    def seconds(self) -> float:
        """About how long one cost takes. It is a count of work, and is the same everywhere."""
        count = len(self._taper)
        total = 0.0
        for beam in self.beams:
            products, phasors = beam.work
            total += 2.5e-4 + 2e-4 * bool(len(beam.nulls))
            total += count * (5e-10 * products + 1.5e-8 * phasors) + 2.5e-8 * products
        return total

    def tune(self, positions: Floats, aperture: float | None = None) -> None:
        """Takes the taper and the point nulls that the method would use on these positions."""
        goal = self._goal
        taper = getattr(goal.method, "taper", Uniform())
        if isinstance(taper, Uniform) and not self._has_nulls:
            return
        layout = Layout(positions, aperture=aperture)
        self._taper = np.real(taper.values(layout))
        if not self._has_nulls or layout.aperture == self._tuned_for:
            return
        self._tuned_for = layout.aperture
        for beam in self.beams:
            if (look := beam.samples.look) is None:
                continue
            design = replace(ideal_design(goal.design), layout=layout, look=look)
            beam.nulls = null_offsets(design)
            if isinstance(goal.method, MinSectorPower | MaxSinr | UnderMask):
                mean, variance = self._sampler.factors(look, beam.nulls + design.look_wave)
                loading = len(beam.nulls) * variance.sum() / max(mean.sum(), _TINY)
                beam.loading = max(loading / len(layout), _LEAST_LOADING)

    def hold(self, positions: Floats, is_on: Flags) -> None:
        """From now on, the held levels must not rise above what they are on this layout."""
        layout = self._goal.design.layout
        self.tune(
            positions, layout.aperture if np.array_equal(positions, layout.positions) else None
        )
        self.move(positions)
        for beam in self.beams:
            beam.solve(self._taper, is_on)
        self._references = [beam.levels for beam in self.beams]

    def correct(self, rises_db: Mapping[Kind, float]) -> None:
        """Lowers the ceilings of held levels by as much as the whole model found them to rise."""
        self.corrections += 1
        for kind, rise_db in rises_db.items():
            self._lowered[kind] += min(rise_db, _MOST_CORRECTION_DB) * math.log(10) / 10

    def move(self, positions: Floats) -> None:
        for beam in self.beams:
            beam.move(positions)

    def cost(self, is_on: Flags, p: float) -> Cost:
        """The cost where the elements were last moved to, with some of them on."""
        for beam in self.beams:
            beam.solve(self._taper, is_on)
        value, all_shares = self._weighed(p)
        by_position = np.zeros((len(is_on), 3))
        by_presence = np.zeros(len(is_on))
        for beam, shares in zip(self.beams, all_shares, strict=True):
            own_position, own_presence = beam.slopes(shares, self._by_loss(beam))
            by_position += own_position
            by_presence += own_presence
        return Cost(value, by_position, by_presence)

    def value(self, p: float) -> float:
        """The last cost again, with another p."""
        return self._weighed(p)[0]

    def _weighed(self, p: float) -> tuple[float, list[Singles]]:
        """The cost, and for each beam its slope with the logarithm of each level."""
        aimed: list[tuple[float, Singles]] = []
        all_shares = []
        value = 0.0
        for beam, reference in zip(self.beams, self._references, strict=True):
            value += self._by_loss(beam) * math.log(beam.norm / abs(beam.total) ** 2)
            shares = np.empty_like(beam.levels)
            all_shares.append(shares)
            for part in beam.samples.parts:
                own_p = p if part.kind == "sidelobes" or not part.is_held else 2.0
                log_norm, shares[part.where] = _log_norm(beam.levels[part.where], own_p)
                if part.is_held:
                    rise = max(log_norm - self._ceiling(part, reference, own_p), 0.0)
                    value += _HOLDING * p * rise**2
                    shares[part.where] *= 2 * _HOLDING * p * rise
                else:
                    aimed.append((log_norm, shares[part.where]))
        top = max(log_norm for log_norm, _ in aimed)
        terms = [math.exp(max(p * (log_norm - top), -30)) for log_norm, _ in aimed]
        total = sum(terms)
        for term, (_, shares) in zip(terms, aimed, strict=True):
            shares *= term / total
        return value + top + math.log(total) / p, all_shares

    def _by_loss(self, beam: Beam) -> float:
        counts = len(beam.nulls) and not self._goal.has_levels
        return _GAIN_WORTH / len(self.beams) if counts else 0.0

    def _ceiling(self, part: Part, reference: Singles, p: float) -> float:
        key = (id(part), p)
        if key not in self._ceilings:
            levels = reference[part.where]
            harmless = np.full_like(levels, 10 ** (_HARMLESS_DB[part.kind] / 10))
            self._ceilings[key] = max(_log_norm(levels, p)[0], _log_norm(harmless, p)[0])
        return self._ceilings[key] - self._lowered[part.kind]


def _log_norm(levels: Singles, p: float) -> tuple[float, Singles]:
    """log (Σ levelᵖ)^(1/p), and each level's share of the sum."""
    top = levels.max()
    # The floor keeps the powers clear of subnormal numbers, which are slow.
    terms = np.exp(np.maximum(p * (np.log(levels) - np.log(top)), -30))
    total = float(terms.sum())
    return math.log(top) + math.log(total) / p, terms / total
