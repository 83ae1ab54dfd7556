"""What a method gives up besides gain: a taper, simple hardware, or low sidelobes."""

import numpy as np

from nullsector._common.arrays import db
from nullsector._common.progress import Progress
from nullsector.metrics import Metrics, peak_sidelobe_db
from nullsector.model.design import Design
from nullsector.model.tapers import Uniform
from nullsector.synthesis import (
    Given,
    Method,
    PhaseOnly,
    SelectedElements,
    Solution,
    Subarrays,
    TaperedMethod,
)
from nullsector_app.analysis.design.curves import Trace
from nullsector_app.settings.design import DesignSettings

_SIMPLE_CONTROL = {
    PhaseOnly.name: "phase-only control",
    SelectedElements.name: "control of only some elements",
    Subarrays.name: "control by subarrays",
}
# Any null raises some sidelobe a little. Twice the field is worth a warning.
_RISE_DB = 6.0
# The curve's highest sample of a lobe may be this far below the lobe's top.
_GRID_LOSS_DB = 0.5


def _taper_words(taper: str | None) -> str | None:
    if taper is None or taper.strip().lower() == "uniform":
        return None
    return "the given weights" if taper.strip().lower() == "given" else f"the taper {taper}"


def dropped_taper(settings: DesignSettings) -> str | None:
    """The taper that was set, in words, if the method does not use it."""
    if settings.method == Given.name:
        return None
    return _taper_words(settings.set_aside.get("taper"))


def follows_taper(method: Method) -> bool:
    """For these the library itself warns of raised sidelobes."""
    return isinstance(method, TaperedMethod) and method.taper != Uniform()


def given_up(before: DesignSettings, after: DesignSettings) -> tuple[str, ...]:
    """What the method in `before` keeps to, and that in `after` does not."""

    def kept(settings: DesignSettings) -> list[str | None]:
        taper = "given" if settings.method == Given.name else settings.taper
        return [_taper_words(taper), _SIMPLE_CONTROL.get(settings.method)]

    return tuple(each for each in kept(before) if each is not None and each not in kept(after))


def sidelobe_before_db(
    design: Design, solution: Solution, metrics: Metrics, trace: Trace, progress: Progress | None
) -> float | None:
    """The unconstrained pattern's peak sidelobe, if the nulls raise it clearly."""
    after = metrics.peak_sidelobe_db
    if after is None or not (design.sectors or design.nulls) or follows_taper(solution.method):
        return None
    # No lobe's field changes by more than the sum of the changes of the weights.
    change = np.abs(solution.weights - solution.unconstrained).mean()
    beam = 10 ** (-metrics.gain_loss_db / 20)
    if design.radiator is None and change < 0.4 * beam * 10 ** (after / 20) and beam > 0.9:
        return None
    # Any lobe on the cut bounds the peak from below, which mostly saves the search.
    power = trace.curves["power_unconstrained"]
    tops = power[1:-1][(power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])]
    least_db = float(db(np.sort(tops)[-2] / tops.max())) if len(tops) > 1 else -np.inf
    if after - least_db < _RISE_DB - _GRID_LOSS_DB:
        return None
    return if_raised(peak_sidelobe_db(design, solution.unconstrained, progress=progress), after)


def if_raised(before_db: float | None, after_db: float | None) -> float | None:
    """`before_db`, if `after_db` is clearly higher."""
    if before_db is None or after_db is None or after_db - before_db < _RISE_DB:
        return None
    return before_db
