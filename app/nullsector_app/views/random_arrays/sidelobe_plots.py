"""The peak sidelobe's distribution, the expected upcrossings, and the level against L."""

import numpy as np

from nullsector.papers.random_sidelobes import SidelobeStudy
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector_app.analysis.sidelobes import Curves, SidelobeResult
from nullsector_app.views.sweep_series import drawn_values, log_range, ring, stepped_range, swept
from nullsector_app.views.wording import counted, percent

_PINK, _, _RED, _SKY, _OWN, _OLIVE, _GREY = Colour.OTHERS
_COMPARED = (_RED, _SKY, _OLIVE, _PINK, _GREY)
_LEVEL = "Level (dB, 0 = the beam)"
_FEWEST_UPCROSSINGS = 1e-3


def _asked(study: SidelobeStudy) -> Series:
    ends = study.distribution.levels_db[[0, -1]]
    return Series("Probability", ends, np.full(2, study.probability), Colour.TARGET, Style.OUTLINE)


def distribution_plot(study: SidelobeStudy) -> Plot:
    curves = study.distribution
    x = curves.levels_db
    return Plot(
        key="distribution",
        title="Distribution of the peak",
        x_label=_LEVEL,
        y_label="Chance of exceeding it",
        x_range=(float(x[0]), float(x[-1])),
        y_range=(-0.02, 1.04),
        series=(
            Series("Simulated", x, curves.simulated, _OWN, Style.SIMULATED),
            Series("Eq. 9", x, curves.nonstationary, _OWN),
            Series("Eq. 8", x, curves.stationary, _OWN, Style.PAPER),
            Series("Steinberg", x, curves.steinberg, _OWN, Style.REFERENCE),
            _asked(study),
        ),
        link="level",
        width="half",
    )


def upcrossings_plot(study: SidelobeStudy) -> Plot:
    curves = study.distribution
    x = curves.levels_db
    floor = min(_FEWEST_UPCROSSINGS, study.probability / 10)
    # A log axis has no zero, so the curves run out below the frame.
    nonstationary, stationary = (
        np.maximum(counts, floor / 1000)
        for counts in (curves.nonstationary_upcrossings, curves.stationary_upcrossings)
    )
    return Plot(
        key="upcrossings",
        title="Expected upcrossings",
        x_label=_LEVEL,
        y_label="Upcrossings of it",
        x_range=(float(x[0]), float(x[-1])),
        y_range=(floor, max(100.0, 2 * float(nonstationary.max()))),
        series=(
            Series("Eq. 9", x, nonstationary, _OWN),
            Series("Eq. 8", x, stationary, _OWN, Style.PAPER),
            _asked(study),
        ),
        y_log=True,
        link="level",
        width="half",
    )


def aperture_plot(result: SidelobeResult) -> Plot:
    x = np.array(result.apertures)
    dots = np.array(result.dots)
    levels = result.study.levels
    kinds = [("eq. 9", "nonstationary_db", Style.EXACT), ("eq. 8", "stationary_db", Style.PAPER)]
    if result.settings.steinberg:
        kinds.append(("Steinberg", "steinberg_db", Style.REFERENCE))
    series = []
    colours = iter(_COMPARED)
    for row, count in enumerate(result.counts):
        colour = _OWN if count == levels.array.elements else next(colours)
        name = f"N = {count:,}"
        series += [
            swept(f"{name}, {kind}", x, _column(result.theory, row, field), colour, style)
            for kind, field, style in kinds
        ]
        simulated = _column(result.simulated, row, "simulated_db")
        series.append(swept(f"{name}, simulated", dots, simulated, colour, Style.DOTS))
    known = (levels.simulated_db, levels.nonstationary_db, levels.steinberg_db)
    own = next(level for level in known if level is not None)
    series.append(ring("This array", levels.array.aperture, own, _OWN))
    return Plot(
        key="aperture",
        title=f"Level exceeded by {percent(result.study.probability, 6)} of arrays, against L "
        f"({counted(result.sweep_samples, 'array')} per point)",
        x_label="Aperture L (wavelengths)",
        y_label="Peak sidelobe (dB, 0 = the beam)",
        x_range=log_range(result.apertures),
        y_range=stepped_range([*drawn_values(series), own - 4, min(own + 4, -1)], 2),
        series=tuple(series),
        x_log=True,
        height="tall",
    )


def _column(curves: Curves | None, row: int, field: str) -> list[float | None] | None:
    return None if curves is None else [getattr(point, field) for point in curves[row]]
