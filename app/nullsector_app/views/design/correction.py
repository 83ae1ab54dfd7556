"""What the Design screen says of a correction, and of the SINR."""

from collections.abc import Iterator

from nullsector.model.tolerance import Tolerance
from nullsector.plots.wording import number
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.as_typed import length_as_typed, precise_direction
from nullsector_app.views.display import Figure, Row, Table
from nullsector_app.views.wording import capitalised, decibels


def after(settings: DesignSettings, tolerance: Tolerance) -> str:
    """Such as "After a survey", to begin a sentence. It is empty with no correction."""
    if tolerance.adaptive is not None:
        return "After adaptation"
    steps = ["a survey"] * (tolerance.survey is not None)
    if tolerance.probe is not None:
        steps.append(f"a probe at {precise_direction(settings, tolerance.probe.direction)}")
    return f"After {' and '.join(steps)}" if steps else ""


def how_well(settings: DesignSettings, tolerance: Tolerance) -> str:
    """How each build is measured, or what it hears."""
    parts = []
    if (probe := tolerance.probe) is not None:
        errors = f"{number(probe.gain_db)} dB and {number(probe.phase_deg)}°"
        parts.append(f"probe at {precise_direction(settings, probe.direction)}, errors of {errors}")
    if (survey := tolerance.survey) is not None:
        parts.append(f"survey to {length_as_typed(settings, survey.error, 'survey_error')}")
    if (adaptive := tolerance.adaptive) is not None:
        snapshots = adaptive.snapshots
        heard = "true covariance" if snapshots is None else f"{snapshots:,} snapshots"
        loading = "no" if adaptive.loading_db is None else f"{number(adaptive.loading_db)} dB of"
        power = f"interferers of {number(adaptive.interferer_db)} dB"
        parts.append(f"{heard}, {loading} loading, {power}")
    return "; ".join(parts)


def sinr_figures(result: DesignResult) -> Iterator[Figure]:
    if (found := result.adaptation) is None:
        return
    yield Figure("SINR", decibels(found.sinr_db), "for an SNR of 0 dB at each element")
    if found.sinr_loss_db is not None:
        yield Figure("SINR loss", decibels(found.sinr_loss_db, 2), "below each build's optimum")
    if found.sidelobes_db is not None:
        _, median, high = (decibels(level) for level in found.sidelobes_db)
        yield Figure("Sidelobe of a build", median, f"median; 95% of builds under {high}")


def correction_table(result: DesignResult) -> Iterator[Table]:
    tolerance = result.design.tolerance
    if not tolerance.is_corrected:
        return
    builds = sampled_builds(result.design)
    figures = "Exact, except for the simulated curves"
    if builds is not None:
        figures = f"Sampled from {builds:,} builds"
        if result.design.is_planar:
            figures += ". The map and the directivity use the first few, and are good to about 1 dB"
    each = how_well(result.settings, tolerance)
    rows = [
        ("Each build", capitalised(each)),
        ("Curves and figures", figures),
        ("Weights, shown and exported", "Those of the array as drawn. Each build has its own"),
    ]
    if tolerance.adaptive is not None:
        rows.append(
            ("Wanted signal", "Taken to be absent from the snapshots, or far below the noise")
        )
    else:
        rows.append(("Left out", "Any change after the measurement, as with temperature or age"))
    yield Table("The correction", ("", ""), tuple(Row(cells) for cells in rows))
