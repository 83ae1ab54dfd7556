"""The Tolerance screen's plots: the builds' peaks, and the level against δ."""

from dataclasses import replace

import numpy as np

from nullsector.model.requirement import Mask
from nullsector.montecarlo.yields import Yield
from nullsector.plots.along_cut import level_name
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.wording import padded, round_up
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.views.as_typed import typed_unit
from nullsector_app.views.masks import is_sloped
from nullsector_app.views.sweep_series import drawn_values, log_range, ring, stepped_range, swept
from nullsector_app.views.wording import counted, percent

_EXCESS = "Worst excess over the specification (dB)"


def plots(result: ToleranceResult) -> tuple[Plot, ...]:
    both = _histogram(result.achieved), _against_delta(result)
    # There is no trade where the design fails with neither error.
    return (*both, _trade(result)) if result.seeks_workshop and result.trade != () else both


def has_one_level(achieved: Yield) -> bool:
    """If not, the screen shows each build's worst excess over the lines in place of its peak."""
    return len({line.level_db for line in achieved.lines}) == 1 and not is_sloped(
        achieved.lines[-1].line
    )


def _delta_axis(result: ToleranceResult) -> tuple[str, float]:
    """Its label, and how many of its unit make a wavelength."""
    unit, scale = typed_unit(result.settings) or ("wavelengths", 1.0)
    return f"Tolerance δ ({unit})", scale


def _zero_db(achieved: Yield) -> float:
    return 0.0 if has_one_level(achieved) else achieved.level_db


def _histogram(achieved: Yield) -> Plot:
    level = achieved.level_db - _zero_db(achieved)
    edges = achieved.bin_edges_db - _zero_db(achieved)
    over = "the sectors" if not isinstance(achieved.lines[-1].line, Mask) else "the mask"
    label = f"Peak over {over} (dB, 0 = its own beam)" if has_one_level(achieved) else _EXCESS
    width = float(edges[1] - edges[0])
    # An empty bin at each end gives even a lone bar its width.
    centres = edges[0] + width * (np.arange(len(edges) + 1) - 0.5)
    heights = np.pad(100 * achieved.bin_shares, 1)
    top = round_up(1.05 * float(heights.max()))
    return Plot(
        key="histogram",
        title=f"The peaks of {counted(len(achieved.peaks_db), 'built array')}",
        x_label=label,
        y_label="Share of builds (%)",
        x_range=padded(min(float(edges[0]), level), max(float(edges[-1]), level)),
        y_range=(0, top),
        series=(
            Series("Pass", centres, heights * (centres < level), Colour.CONSTRAINED, Style.BARS),
            Series("Fail", centres, heights * (centres > level), Colour.ALERT, Style.BARS),
            Series(
                "Requirement", np.full(2, level), np.array([0, top]), Colour.TARGET, Style.OUTLINE
            ),
        ),
        width="half",
        height="tall",
    )


def _against_delta(result: ToleranceResult) -> Plot:
    achieved = result.achieved
    points = result.curve or ()
    largest = result.largest
    axis, scale = _delta_axis(result)
    zero = _zero_db(achieved)
    is_excess = not has_one_level(achieved)
    own = scale * (result.delta or 0.1)
    level = achieved.level_db - zero
    share = percent(achieved.requirement.probability, 6)
    x = np.array([scale * point.delta for point in points] or [own / 8, 3 * own])
    ends = log_range(x.tolist())
    own_db = achieved.percentile_db - zero if result.delta else None
    limit = own
    limit_db = None
    if largest and largest.delta and largest.achieved and not largest.every_delta_passes:
        limit = scale * largest.delta
        limit_db = largest.achieved.percentile_db - zero
    peaks = {
        scale * point.delta: point.percentile_db - zero
        for point in points
        if point.percentile_db is not None
    }
    if peaks:
        # The curve goes through the two rings, since the yield may jump between its own points.
        peaks |= {at: y for at, y in ((own, own_db), (limit, limit_db)) if y is not None}
    label = f"{'Excess' if is_excess else 'Peak'} in {share} of builds"
    deltas = sorted(peaks)
    peak = swept(
        label,
        np.array(deltas or x),
        [peaks[at] for at in deltas],
        Colour.CONSTRAINED,
        Style.SIMULATED,
    )
    only_sectors = not is_excess and result.design.mask is None
    mean = swept(
        "Mean level, exact", x, [point.expected_db for point in points], Colour.CONSTRAINED
    )
    series = (
        Series("Requirement", np.array(ends), np.full(2, level), Colour.TARGET, Style.OUTLINE),
        replace(peak, x=peak.x.copy(), style=Style.DOTS),
        peak,
        *([mean] if only_sectors else []),
        ring("This design", own, own_db, Colour.CONSTRAINED),
        ring("Largest δ", limit, limit_db, Colour.TARGET),
    )
    margins = (level - 15, min(level + 10, -1)) if only_sectors else (level - 2, level + 2)
    name = level_name(result.design) if only_sectors else "Excess" if is_excess else "Peak"
    return Plot(
        key="delta",
        title=f"{name} against δ",
        x_label=axis,
        y_label="Worst excess (dB)" if is_excess else "Level (dB, 0 = the beam)",
        x_range=ends,
        y_range=stepped_range([*drawn_values(series), *margins], 10 if only_sectors else 5),
        series=series,
        x_log=True,
        width="half",
        height="tall",
    )


def _trade(result: ToleranceResult) -> Plot:
    own_phase = result.design.tolerance.phase_deg
    points = dict(result.trade or ())
    if points and result.largest and result.largest.delta is not None:
        points[own_phase] = result.largest.delta
    axis, scale = _delta_axis(result)
    phases = sorted(points)
    points = {phase: scale * delta for phase, delta in points.items()}
    own = scale * result.delta
    x = np.array(phases or [0.0, 1.0])
    edge = swept("Largest δ", x, [points[phase] for phase in phases], Colour.TARGET, Style.OUTLINE)
    return Plot(
        key="trade",
        title="Trade of δ against phase error",
        x_label="Phase error (degrees rms)",
        y_label=axis,
        x_range=padded(0, max(*x.tolist(), own_phase), 0.02),
        y_range=padded(0, 1.1 * max([*points.values(), own])),
        series=(
            edge,
            replace(edge, x=edge.x.copy(), style=Style.DOTS),
            ring("This design", own_phase, own, Colour.CONSTRAINED),
        ),
    )
