"""A perturbed array's peak sidelobe against the spread, and it and the beamwidth against N."""

from collections.abc import Sequence

from nullsector.papers.perturbed_patterns import PerturbedFigures
from nullsector.plots.description import Colour, Plot, Series, Style
from nullsector.plots.wording import padded
from nullsector_app.analysis.perturbed import PerturbedResult, Sweep
from nullsector_app.views.display import Span
from nullsector_app.views.random_arrays.perturbed_plots import (
    COHERENT,
    COMPARED,
    MEAN_POWER,
    SINGLE,
    spread_symbol,
)
from nullsector_app.views.sweep_series import drawn_values, log_range, ring, stepped_range, swept
from nullsector_app.views.wording import counted

_SIDELOBE = "Peak sidelobe (dB)"
# A Gaussian's exact coherent average falls without end, and would flatten the other curves.
_LOWEST_DB = -79.0


def sweep_plots(result: PerturbedResult) -> tuple[Plot, ...]:
    figures = result.studies[0].figures
    array = figures.array
    symbol = spread_symbol(figures.array)
    names = [f"N = {sweep.arrays[0].elements:,}" for sweep in result.against_spread[1:]]
    by_spread = _series(result.against_spread, names, "psl_db", figures, array.scale)
    names = [sweep.arrays[0].pdf.capitalize() for sweep in result.against_elements[1:]]
    sidelobes, widths = (
        _series(result.against_elements, names, field, figures, array.elements)
        for field in ("psl_db", "beamwidth_deg")
    )
    counts = log_range(result.against_elements[0].x.tolist())
    plots = (
        Plot(
            key="spread",
            title=f"Peak sidelobe against {symbol} "
            f"({counted(result.settings.sweep_samples, 'array')} per point)",
            x_label=f"{symbol} (half wavelengths)",
            y_label=_SIDELOBE,
            x_range=padded(0, max(float(sweep.x[-1]) for sweep in result.against_spread), 0.015),
            y_range=_level_range(by_spread),
            series=by_spread,
            height="tall",
        ),
        Plot(
            key="elements",
            title=f"Peak sidelobe against N, at the paper's {symbol}",
            x_label="Elements N",
            y_label=_SIDELOBE,
            x_range=counts,
            y_range=_level_range(sidelobes),
            series=sidelobes,
            x_log=True,
            link="count",
            width="half",
            height="tall",
        ),
        Plot(
            key="beamwidth",
            title=f"Beamwidth against N, at the paper's {symbol}",
            x_label="Elements N",
            y_label="3 dB width (degrees)",
            x_range=counts,
            y_range=log_range([*drawn_values(widths), 0.03, 12]),
            series=widths,
            x_log=True,
            y_log=True,
            link="count",
            width="half",
            height="tall",
        ),
    )
    # Two pinned elements have no sidelobe at any spread.
    return plots if drawn_values(by_spread) else plots[1:]


def _level_range(series: Sequence[Series]) -> Span:
    return stepped_range([max(value, _LOWEST_DB) for value in (*drawn_values(series), -25, -2)], 10)


def _series(
    sweeps: Sequence[Sweep], names: Sequence[str], field: str, figures: PerturbedFigures, at: float
) -> tuple[Series, ...]:
    """All three kinds for the first sweep, and the coherent average of the rest, by `names`."""

    def values(points: Sequence[object] | None, kind: str) -> list[float | None] | None:
        return None if points is None else [getattr(getattr(p, kind), field) for p in points]

    def pair(sweep: Sweep, name: str, kind: str, colour: str) -> list[Series]:
        simulated = values(sweep.simulated, f"{kind}_simulated")
        return [
            swept(f"{name}, simulated", sweep.dots, simulated, colour, Style.DOTS),
            swept(name, sweep.x, values(sweep.exact, kind), colour),
        ]

    own, *others = sweeps
    single = values(own.simulated, "single_array")
    series = [
        swept("Periodic", own.x, values(own.exact, "periodic"), Colour.NEUTRAL, Style.REFERENCE),
        swept("Single arrays", own.dots, single, SINGLE, Style.SIMULATED),
        *pair(own, "Mean power", "mean_power", MEAN_POWER),
        *pair(own, "Coherent average", "coherent", COHERENT),
    ]
    for other, name, colour in zip(others, names, COMPARED, strict=False):
        series += pair(other, f"{name} coherent", "coherent", colour)
    return (*series, ring("This setting", at, getattr(figures.single_array, field), SINGLE))
