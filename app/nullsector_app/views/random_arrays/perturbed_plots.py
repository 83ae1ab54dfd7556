"""A perturbed array's positions and its three patterns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.standard_layouts import periodic_line
from nullsector.papers.perturbed_array import PerturbedArray
from nullsector.papers.perturbed_patterns import PerturbedStudy
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.wording import padded
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.patterns import power_range

_PINK, _GREEN, COHERENT, SINGLE, MEAN_POWER, _OLIVE, _ = Colour.OTHERS
COMPARED = (_OLIVE, _PINK, _GREEN, "#a2714f", "#5f7f8f")
_CLOSE_UP_LOBES = 4


def spread_symbol(array: PerturbedArray) -> str:
    return "a" if array.pdf == "uniform" else "σ"


def pattern_plot(studies: Sequence[PerturbedStudy], view: ViewSettings) -> Plot:
    sidelobes = [study.figures.coherent_simulated.psl_db for study in studies]
    lowest = min((each for each in sidelobes if each is not None), default=None)
    return Plot(
        key="patterns",
        title="Patterns",
        x_label="u = sin θ",
        y_label=PowerAxis.LABEL,
        x_range=(-1, 1),
        y_range=power_range(view, None if lowest is None else lowest - 10),
        series=_patterns(studies, 1.0),
        directions=True,
        height="tall",
    )


def main_lobe_plot(studies: Sequence[PerturbedStudy], view: ViewSettings) -> Plot:
    # Each lobe of the periodic array is 2/N wide.
    reach = min(_CLOSE_UP_LOBES * 2 / studies[0].figures.array.elements, 0.3)
    return replace(
        pattern_plot(studies, view),
        key="main-lobe",
        title="The main lobe, close up",
        x_range=(-reach, reach),
        series=tuple(s for s in _patterns(studies, reach) if s.style is not Style.SIMULATED),
        width="half",
        height="short",
    )


def _patterns(studies: Sequence[PerturbedStudy], reach: float) -> tuple[Series, ...]:
    def curves(study: PerturbedStudy, *rows: tuple[str, Floats, str, Style]) -> list[Series]:
        # The patterns are even, and only u ≥ 0 was computed.
        kept = min(int(np.searchsorted(study.u, reach)) + 1, len(study.u))
        steps = np.arange(1 - kept, kept)
        both = np.abs(steps)
        u = np.sign(steps) * study.u[both]
        return [
            Series(name, u, PowerAxis.level(y[both]), colour, style)
            for name, y, colour, style in rows
        ]

    own, *others = studies
    series = curves(
        own,
        ("Periodic", own.periodic, Colour.NEUTRAL, Style.REFERENCE),
        ("Single array", own.single_array, SINGLE, Style.EXACT),
        ("Mean power, simulated", own.mean_power_simulated, MEAN_POWER, Style.SIMULATED),
        ("Mean power", own.mean_power, MEAN_POWER, Style.EXACT),
        ("Coherent average, simulated", own.coherent_simulated, COHERENT, Style.SIMULATED),
        ("Coherent average", own.coherent, COHERENT, Style.EXACT),
    )
    for other, colour in zip(others, COMPARED, strict=False):
        name = f"{other.figures.array.pdf.capitalize()} coherent"
        series += curves(
            other,
            (f"{name}, simulated", other.coherent_simulated, colour, Style.SIMULATED),
            (name, other.coherent, colour, Style.EXACT),
        )
    return tuple(series)


def positions_plot(studies: Sequence[PerturbedStudy]) -> Plot:
    count = studies[0].figures.array.elements
    numbers = np.arange(1.0, count + 1)
    rows = [("Periodic", periodic_line(count), Colour.NEUTRAL)]
    rows += [
        (f"{study.figures.array.pdf.capitalize()}, one array", study.layout, colour)
        for study, colour in zip(studies, (SINGLE, *COMPARED), strict=False)
    ]
    reach = max(float(np.abs(layout.positions[:, 0]).max()) for _, layout, _ in rows)
    return Plot(
        key="positions",
        title="Positions",
        x_label="x (wavelengths)",
        y_label="Element, from the left",
        x_range=padded(-reach, reach),
        y_range=padded(1, count, 0.1),
        series=tuple(
            Series(name, layout.positions[:, 0], numbers, colour, Style.DOTS)
            for name, layout, colour in rows
        ),
        width="half",
    )
