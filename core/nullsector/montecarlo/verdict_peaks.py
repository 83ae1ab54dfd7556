"""The peaks that a verdict needs: those of the highest builds, and upper bounds on the others.

A search for a tolerance asks only which builds pass, and where the required percentile lies. A
build that is surely below both the level and that percentile changes neither answer. It is known
to be so in one of two ways:

- The samples on the grid bound each of its lobes, so that none has to be climbed.
- An earlier trial found the same build's peak with nearly the same errors, and the change in its
  field is bounded. Then it needs no search at all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, db
from nullsector._common.progress import Progress, report
from nullsector.engine.builds import change_bound, fields_of
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.montecarlo import confidence
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.montecarlo.yields import Tally

# The floor lies this many standard errors below the required percentile of the first builds.
_STANDARD_ERRORS = 5
_FLOOR_BUILDS = 4096
# Twice the error of a peak.
_MARGIN_DB = 0.1


@dataclass(frozen=True, eq=False)
class EarlierTrial:
    """The same draws under another tolerance: the weights (1, N), and `Tally.peaks_db`."""

    way: SignalWay
    weights: Complexes
    peaks_db: Floats


class VerdictSampler:
    """Gives a `PeakSampler`'s slices to `tally`, with upper bounds in place of the low peaks."""

    def __init__(self, sampler: PeakSampler, tally: Tally, earlier: EarlierTrial | None) -> None:
        self._sampler = sampler
        self._tally = tally
        self._earlier = None if sampler.has_dbi else earlier
        # What each limit's peak is raised by, to count against the tally's one level.
        self._offsets_db = tally.level_db - tally.line_levels_db

    def slices(
        self, count: int, progress: Progress | None, *, growing: bool = False, done: int = 0
    ) -> Iterator[tuple[Floats, Floats]]:
        """As `PeakSampler.slices`. Each must be in the tally before the next is asked for."""
        for rows in self._sampler.slice_rows(count, growing=growing, done=done):
            found = self._peaks(rows)
            report(progress, rows.stop / count)
            yield found

    def as_earlier(self, most: int) -> EarlierTrial:
        """This trial's first builds, `most` of them at most, for a later trial to use."""
        sampler = self._sampler
        # The sampler's own way would keep its large matrices alive.
        way = SignalWay(sampler.way.design)
        return EarlierTrial(way, sampler.weights[None], self._tally.peaks_db[:most].copy())

    def _peaks(self, rows: slice) -> tuple[Floats, Floats]:
        sampler = self._sampler
        builds = sampler.draw(rows)
        floor_db = self._floor_db()
        bounds_db = np.full(len(builds), np.inf)
        if floor_db > -np.inf:
            known_db = self._bounds_db(
                rows, BuiltArrays(sampler.way, sampler.weights[None], builds)
            )
            bounds_db[: len(known_db)] = known_db
        is_open = ~(bounds_db + _MARGIN_DB < floor_db)
        if is_open.all() and floor_db > -np.inf:
            # The earlier trial is too unlike this one to be worth its cost.
            self._earlier = None

        peaks_db = bounds_db[:, None] - self._offsets_db
        cosines = np.zeros((*peaks_db.shape, 3))
        if is_open.any():
            searched = builds if is_open.all() else builds[is_open]
            found = sampler.peaks_of(searched, floors_db=floor_db - self._offsets_db)
            peaks_db[is_open], cosines[is_open] = found
        return peaks_db, cosines

    def _floor_db(self) -> float:
        """A peak under this passes, and is almost surely under the required percentile."""
        first_db = self._tally.peaks_db[:_FLOOR_BUILDS]
        share = self._tally.requirement.probability
        share -= _STANDARD_ERRORS * math.sqrt(share * (1 - share) / max(len(first_db), 1))
        if share <= 0 or not len(first_db):
            return -math.inf
        return min(confidence.percentile(first_db, share), self._tally.level_db)

    def _bounds_db(self, rows: slice, new: BuiltArrays) -> Floats:
        """Upper bounds on the peaks of as many of these builds as the earlier trial has."""
        earlier = self._earlier
        if earlier is None or rows.start >= len(earlier.peaks_db):
            return np.empty(0)
        sampler = self._sampler
        old = BuiltArrays(earlier.way, earlier.weights, sampler.draw(rows, earlier.way))
        if (change := change_bound(old, new)) is None:
            return np.empty(0)
        old_peaks = 10 ** (earlier.peaks_db[rows] / 20)
        change = change[: len(old_peaks)]
        beam = np.abs(fields_of(new, new.way.design.look_wave)[0, 0, : len(old_peaks), 0])
        beam_element, line_elements = sampler.element_fields
        old_beam = beam + beam_element * change
        line_element = (line_elements * 10 ** (self._offsets_db / 20)).max()
        highest = old_peaks * old_beam + line_element * change
        return db(abs2(np.divide(highest, beam, out=np.full(len(beam), np.inf), where=beam > 0)))
