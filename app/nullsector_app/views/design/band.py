"""The beam and the sector level against frequency."""

import math

from nullsector.plots.along_cut import level_name
from nullsector.plots.description import Colour, Plot, Series
from nullsector.plots.power_axis import PowerAxis
from nullsector_app.analysis.design.result import DesignResult

# An exact null would squeeze the lobes that matter into the top of the plot.
_MOST_RANGE_DB = 70
# Each curve keeps this much of itself under its highest point.
_LOBES_RANGE_DB = 35


def band_plot(result: DesignResult) -> Plot:
    beam = result.extras.band_beam
    nulls = result.extras.band
    assert beam is not None
    series = [
        Series(
            "Beam", beam.ratios, beam.level_db.clip(PowerAxis.LOWEST_DB), Colour.TARGET, pin=True
        )
    ]
    highest = beam.level_db.max()
    lowest = max(beam.level_db.min(), highest - _LOBES_RANGE_DB)
    if nulls is not None:
        level = nulls.level_db.clip(PowerAxis.LOWEST_DB)
        series.append(
            Series(level_name(result.design), nulls.ratios, level, Colour.CONSTRAINED, pin=True)
        )
        highest = max(highest, level.max())
        floor = min(highest - _MOST_RANGE_DB, level.max() - _LOBES_RANGE_DB)
        lowest = min(lowest, max(level.min(), floor))
    half = result.design.bandwidth / 2
    return Plot(
        key="band",
        title=f"{'Beam' if nulls is None else 'Beam and null'} against frequency",
        x_label="Frequency f/f₀",
        y_label="Level (dB, beam at f₀ = 0)",
        x_range=(float(beam.ratios[0]), float(beam.ratios[-1])),
        y_range=(5 * math.floor(lowest / 5 - 0.2), 5 * math.ceil(highest / 5 + 0.1)),
        series=tuple(series),
        shades=((1 - half, 1 + half),),
    )
