"""How far the level of each sector and null ranges over built arrays."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress, report
from nullsector.exceptions import LimitError
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.montecarlo import confidence
from nullsector.montecarlo.sector_peaks import line_peak_slices
from nullsector.montecarlo.yields import back_offs_db, line_levels_db, needed_back_off_db
from nullsector.pattern.search.specification import search_size

RANGE = (0.05, 0.5, 0.95)
"""The percentiles of the builds' peaks that are reported."""
# Enough for that range. A yield takes every sample, as `estimate_yield` does.
_RANGE_BUILDS = 200
# Elements times directions times builds, up to which builds are sampled without being asked for.
_UNASKED_TERMS = 20_000_000
_UNASKED_YIELD_TERMS = 500_000_000


@dataclass(frozen=True, eq=False)
class Ranges:
    """The peaks of sampled builds over each of a design's L limits, relative to their own beams.

    `peaks_db` (L, 3) are the percentiles in `RANGE`. The rest need a requirement: `shares` (L,) of
    the builds stay under each limit's `required_db`, and `passed` builds stay under them all.
    `back_off_db` is that of `Yield`.
    """

    builds: int
    peaks_db: Floats
    required_db: Floats | None = None
    shares: Floats | None = None
    passed: int | None = None
    back_off_db: float | None = None

    @property
    def yield_(self) -> float | None:
        return None if self.passed is None else self.passed / self.builds

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% confidence interval of the yield."""
        return None if self.passed is None else confidence.share_interval(self.passed, self.builds)

    @classmethod
    def sampled(
        cls,
        design: Design,
        weights: Complexes,
        requirement: Requirement | None,
        *,
        samples: int,
        seed: int,
        asked: bool,
        progress: Progress | None,
    ) -> "Ranges | None":
        """None where it would be slow and was not `asked` for."""
        count = samples if asked or requirement else min(samples, _RANGE_BUILDS)
        report(progress, 0)
        try:
            most = _UNASKED_YIELD_TERMS if requirement else _UNASKED_TERMS
            if not asked and len(weights) * count * search_size(design) > most:
                return None
            slices = line_peak_slices(design, weights, count, seed, progress)
            peaks = np.concatenate([levels for levels, _ in slices])
        except LimitError:
            if asked:
                raise
            return None
        spread = np.array(
            [[confidence.percentile(line, share) for share in RANGE] for line in peaks.T]
        )
        if requirement is None:
            return Ranges(count, spread)
        required = line_levels_db(design, requirement)
        holds = peaks <= required
        passed = int(holds.all(axis=1).sum())
        back_off_db = None
        if design.mask is not None and design.mask.dbi:
            back_off_db = needed_back_off_db(
                back_offs_db(peaks - required), requirement.probability
            )
        return Ranges(count, spread, required, holds.mean(axis=0), passed, back_off_db)
