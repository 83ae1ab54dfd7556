"""The highest level that each built array lets through where it should suppress."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks, limits
from nullsector._common.arrays import Complexes, Floats, blocks, db
from nullsector._common.progress import Progress, report
from nullsector.exceptions import InputError
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Null
from nullsector.montecarlo.built_patterns import BuiltPatterns
from nullsector.montecarlo.screening import Screens
from nullsector.pattern.error_model import Builds
from nullsector.pattern.response import Response
from nullsector.pattern.search.peaks import COARSE, FINE, Indices, highest
from nullsector.pattern.search.specification import Line, lines_of, patches_of
from nullsector.pattern.targets import point_waves

Threads = Callable[[], int]
"""Asked between slices of builds how many threads may work now."""

# A slice of builds holds about this many elements, and sums about this many terms.
_SLICE_ELEMENTS, _SLICE_TERMS = 1 << 17, 1 << 27
# A first slice is this share of a whole one, within these bounds.
_FIRST_SHARE, _FIRST_BUILDS = 8, (8, 128)
# Drawing this many elements that are not wanted costs about as much as starting a draw.
_DRAW_ELEMENTS = 1 << 14
# Rough costs: of a screened term, of an element in a patch's climbs, and of a pair that drifts.
_TERM_NS, _CLIMB_NS, _DRIFT_NS = 0.25, 18.0, 90.0


def sector_peaks_db(
    design: Design,
    weights: ArrayLike,
    *,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Floats:
    """Each sampled build's peak over the sectors, point nulls and band, relative to its own beam.

    The beam is that build's co-polar power in the look direction, at the centre frequency. A
    build that has lost it suppresses nothing, and counts as 0 dB.

    Parameters
    ----------
    design : Design
        The array, its errors and what it must suppress.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    samples : int
        How many arrays to build. More samples keep the first ones.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    ndarray, shape (samples,)
        The peaks in dB, each to within 0.05 dB.

    Raises
    ------
    InputError
        If the design has no sector or null, or the weights do not fit it.
    LimitError
        If the sectors hold too many lobes to search.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(100), sectors=[(0.02, 0.04)])
    >>> sector_peaks_db(design, [1] * 100, samples=2).round(2).tolist()
    [-13.26, -13.26]
    """
    values, count = checked_weights(design, weights), checks.sample_count(samples, 1)
    lines: list[Line] = [*design.sectors, *design.nulls]
    peaks, done = np.empty(count), 0
    for levels, _ in PeakSampler(design, values, seed, lines).slices(count, progress):
        peaks[done : done + len(levels)] = levels.max(axis=1)
        done += len(levels)
    return peaks


def line_peak_slices(
    design: Design, weights: Complexes, count: int, seed: int, progress: Progress | None
) -> Iterator[tuple[Floats, Floats]]:
    """Each build's peaks (S, L) in dB, and their (u, v) (S, L, 2), a few builds at a time.

    The L lines are the sectors, the nulls and then the mask. The first slice is small.
    """
    return PeakSampler(design, weights, seed).slices(count, progress, growing=True)


class PeakSampler:
    """Finds the peaks (S, L) in dB of a seed's builds over L lines, and their (u, v) (S, L, 2).

    `build_ns` is the rough cost of one build.
    """

    def __init__(
        self, design: Design, weights: Complexes, seed: int, lines: list[Line] | None = None
    ) -> None:
        lines = lines_of(design) if lines is None else lines
        if not lines:
            raise InputError("The design has nothing to suppress: add a sector or a null.")
        self.design, self._seed, self._lines = design, seed, len(lines)
        # With no band the nulls need no search, and are summed together with the beam.
        self._points = [
            n for n, line in enumerate(lines) if isinstance(line, Null) and not design.bandwidth
        ]
        self._searched = {
            n: patches_of(design, line) for n, line in enumerate(lines) if n not in self._points
        }
        patches = [patch for group in self._searched.values() for patch in group]
        limits.within(
            sum(patch.size for patch in patches),
            2 * limits.MAX_SECTOR_POINTS,
            "directions to search",
            "use a smaller sector, band or aperture",
        )
        self._fixed = np.vstack([design.look_wave, point_waves(design)[: len(self._points)]])
        elements, self._response = len(weights), Response(design)
        scaled = weights / weights[np.abs(weights).argmax()] / elements
        self._screens = Screens(self._response, scaled)
        terms = elements * (len(self._fixed) + sum(map(self._screens.cost, patches)))
        self._most = max(1, min(_SLICE_ELEMENTS // elements, int(_SLICE_TERMS // terms)))
        drift_ns = _DRIFT_NS * elements**2 * self._response.errors.drifts
        self.build_ns = _TERM_NS * terms + _CLIMB_NS * elements * (2 + len(patches)) + drift_ns

    def slices(
        self,
        count: int,
        progress: Progress | None,
        threads: Threads | None = None,
        *,
        growing: bool = False,
        done: int = 0,
    ) -> Iterator[tuple[Floats, Floats]]:
        """Builds `done` up to `count`, in slices that are the same for any number of threads.

        `growing` slices start small, for a caller that may stop early.
        """
        if self.design.tolerance.is_perfect:
            levels, cosines = self._in_run(range(1))
            for part in blocks(count - done, self._lines, _SLICE_ELEMENTS):
                report(progress, (done + part.stop) / count)
                size = part.stop - part.start
                yield levels.repeat(size, axis=0), cosines.repeat(size, axis=0)
            return
        first = np.clip(self._most // _FIRST_SHARE, *_FIRST_BUILDS) if growing else self._most
        start = done
        while done < count:
            runs: list[range] = []
            # The first slice prepares what the rest share, and a small one is not worth a thread.
            for _ in range(threads() if threads and done - start >= self._most else 1):
                size = min(max(int(first), done // 2), self._most, count - done)
                runs += [range(done, done := done + size)] if size else []
            found = self._side_by_side(runs) if len(runs) > 1 else [self._in_run(runs[0])]
            report(progress, done / count)
            yield from found

    def chosen(self, rows: Indices, progress: Progress | None = None) -> Floats:
        """The peaks (S, L) of the builds `rows` (S,), which must rise."""
        peaks, errors = np.empty((len(rows), self._lines)), self._response.errors
        for part in blocks(len(rows), 1, self._most):
            groups = rows[part] * len(self.design.layout) // _DRAW_ELEMENTS
            drawn = [
                errors.draw(int(run[-1] - run[0]) + 1, seed=self._seed, first=int(run[0]))[
                    run - run[0]
                ]
                for run in np.split(rows[part], np.flatnonzero(np.diff(groups)) + 1)
            ]
            gains = [each.gains for each in drawn if each.gains is not None]
            moves = np.concatenate([each.displacements for each in drawn])
            peaks[part] = self._of(Builds(moves, np.concatenate(gains) if gains else None))[0]
            report(progress, part.stop / len(rows))
        return peaks

    def _side_by_side(self, runs: list[range]) -> list[tuple[Floats, Floats]]:
        with ThreadPoolExecutor(len(runs)) as pool:
            others = pool.map(self._in_run, runs[1:])
            return [self._in_run(runs[0]), *others]

    def _in_run(self, run: range) -> tuple[Floats, Floats]:
        return self._of(self._response.errors.draw(len(run), seed=self._seed, first=run.start))

    def _of(self, builds: Builds) -> tuple[Floats, Floats]:
        size, points, fixed = len(builds), self._points, self._fixed
        power, waves = np.empty((size, self._lines)), np.empty((size, self._lines, 3))
        built = BuiltPatterns(self._screens, builds)
        at_fixed = built.toward_all(fixed)
        power[:, points], waves[:, points] = at_fixed[..., 1:].sum(axis=0), fixed[1:]
        beam, stride = at_fixed[0, :, :1], FINE if self.design.tolerance.is_perfect else COARSE
        for n, group in self._searched.items():
            power[:, n], waves[:, n] = highest(built, size, group, stride)
        levels = db(np.divide(power, beam, out=np.ones_like(power), where=beam > 1e-28))
        return levels, waves[..., :2] / np.linalg.norm(waves, axis=-1, keepdims=True)
