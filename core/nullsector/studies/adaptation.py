"""What an array that weighs interferers achieves: its SINR, and each build's own sidelobes."""

from dataclasses import dataclass, replace

from nullsector._common.progress import Progress, stage
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import NullsectorError
from nullsector.metrics import Metrics
from nullsector.model.requirement import Mask
from nullsector.montecarlo.ranges import Ranges
from nullsector.montecarlo.sinr import estimate_sinr, expected_sinr_db
from nullsector.synthesis import MaxSinr, Solution

# Only the mask's main lobe is used, to say where the sidelobes begin.
_ANY_LEVEL_DB = -10.0


@dataclass(frozen=True)
class Adaptation:
    """The SINR is that of a signal as strong as one element's noise.

    The others are for an adaptive array alone. `sidelobes_db` are the 5%, 50% and 95% points of the
    builds' own peak sidelobes, where they are quick to find.
    """

    sinr_db: float
    sinr_loss_db: float | None = None
    sidelobes_db: tuple[float, ...] | None = None

    @classmethod
    def of(
        cls, solution: Solution, metrics: Metrics, progress: Progress | None
    ) -> "Adaptation | None":
        design = solution.design
        if design.tolerance.adaptive is None:
            if not isinstance(method := solution.method, MaxSinr):
                return None
            return Adaptation(expected_sinr_db(design, solution.weights, method.interferer_db))
        correction = SignalWay(design).correction
        sinr = estimate_sinr(
            design,
            solution.weights,
            samples=correction.samples,
            seed=correction.seed,
            progress=stage(progress, 0, 0.5),
        )
        sidelobes = _sidelobes_db(solution, metrics, stage(progress, 0.5, 1))
        return Adaptation(sinr.mean_db, sinr.loss_db, sidelobes)


def _sidelobes_db(
    solution: Solution, metrics: Metrics, progress: Progress | None
) -> tuple[float, ...] | None:
    design = solution.design
    correction = SignalWay(design).correction
    if metrics.peak_sidelobe_db is None or not correction.is_sampled:
        return None
    low, high = metrics.main_lobe
    try:
        mask = Mask(_ANY_LEVEL_DB, (high - low) / 2)
        ranges = Ranges.sampled(
            replace(design, sectors=(), nulls=(), mask=mask, bandwidth=0.0),
            solution.weights,
            None,
            samples=correction.samples,
            seed=correction.seed,
            asked=False,
            progress=progress,
        )
    except NullsectorError:
        return None
    return None if ranges is None else tuple(ranges.peaks_db[0].tolist())
