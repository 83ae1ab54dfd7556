"""The curves of a design along a cut, and more of them where the user looks closely."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.montecarlo.percentile_band import percentile_band
from nullsector.montecarlo.simulation import sample_patterns
from nullsector.papers.bar_ness import paper_variance, ratio_pattern
from nullsector.pattern.moments import Moments, moments_of_sets
from nullsector.studies.tolerance.guarantee import Guarantee
from nullsector.synthesis import Solution
from nullsector_app.settings.view import ShowSettings

Span = tuple[float, float]
Curves = dict[str, Floats]

_CLOSE_UP_POINTS = 241
_ZOOM_POINTS = 800


@dataclass(frozen=True, eq=False)
class Trace:
    """Curves by name, on the coordinates `u`. They are linear, but for `ratio_db`."""

    u: Floats
    curves: Curves


def named(constrained: Moments, unconstrained: Moments, suffix: str = "") -> Curves:
    return {
        f"variance{suffix}": constrained.variance,
        f"variance_unconstrained{suffix}": unconstrained.variance,
        f"power{suffix}": constrained.power,
        f"power_unconstrained{suffix}": unconstrained.power,
    }


@dataclass(frozen=True, eq=False)
class Plotted:
    """What the curves are of. `others` are further weights, by the name of their power curve."""

    design: Design
    solution: Solution
    others: Mapping[str, Complexes]


def exact_curves(plotted: Plotted, cut: Cut) -> Curves:
    solution = plotted.solution
    sets = np.array([solution.weights, solution.unconstrained, *plotted.others.values()])
    constrained, unconstrained, *others = moments_of_sets(plotted.design, sets, cut)
    curves = named(constrained, unconstrained)
    if constrained.cross_power is not None:
        curves["power_cross_polar"] = constrained.cross_power
    return curves | {name: each.power for name, each in zip(plotted.others, others, strict=True)}


def exact_trace(plotted: Plotted, cut: Cut, show: ShowSettings, seed: int) -> Trace:
    """Every curve but the simulated averages."""
    design = plotted.design
    solution = plotted.solution
    curves = exact_curves(plotted, cut)
    if (paper := paper_variance(design, solution, cut)) is not None:
        curves["variance_paper"] = paper
    if show.percentile_band is not None:
        band = percentile_band(design, solution.weights, cut, coverage=show.percentile_band / 100)
        curves["power_band_low"], curves["power_band_high"] = band
    worst = Guarantee.power(design, solution.weights, cut) if show.worst_case else None
    if worst is not None:
        curves["power_worst_case"] = worst
        if show.percentile_band is not None:
            # The band takes the field as Gaussian, whose tail goes on past any bound.
            curves["power_band_high"] = np.minimum(curves["power_band_high"], worst)
    if show.ratio:
        curves["ratio_db"] = ratio_pattern(design, solution, cut)
    if show.builds:
        builds = sample_patterns(design, solution.weights, cut, count=show.builds, seed=seed)
        curves |= {f"power_build_{number}": power for number, power in enumerate(builds, 1)}
    return Trace(cut.coordinates, curves)


def window_cut(cut: Cut, window: Span, count: int = _ZOOM_POINTS) -> Cut | None:
    """A cut over the part of `window` that `cut` covers, if it is finer than `cut` itself."""
    low = max(window[0], cut.start)
    high = min(window[1], cut.stop)
    if not 1e-12 < high - low < cut.step * count:
        return None
    return replace(cut, start=low, stop=high, count=count)


def spliced(whole: Trace, detail: Trace) -> Trace:
    """`whole` with `detail` set into it. Curves that `detail` lacks are interpolated."""
    before = whole.u < detail.u[0]
    after = whole.u > detail.u[-1]
    curves = {}
    for name, values in whole.curves.items():
        inside = detail.curves.get(name)
        inside = np.interp(detail.u, whole.u, values) if inside is None else inside
        curves[name] = np.concatenate([values[before], inside, values[after]])
    return Trace(np.concatenate([whole.u[before], detail.u, whole.u[after]]), curves)


def close_up_cut(
    design: Design, cut: Cut, spans: tuple[Span, ...], marks: tuple[float, ...]
) -> Cut | None:
    """A fine cut round the first sector, or else round the point nulls near the first."""
    if spans:
        low, high = spans[0]
    elif marks:
        near = [mark for mark in marks if abs(mark - marks[0]) < 6 / design.span]
        low = min(near)
        high = max(near)
    else:
        return None
    margin = max((high - low) / 4, 1.5 / design.span)
    low = max(low - margin, cut.start)
    high = min(high + margin, cut.stop)
    count = max(_CLOSE_UP_POINTS, round((high - low) / cut.step) + 1)
    return replace(cut, start=low, stop=high, count=count)
