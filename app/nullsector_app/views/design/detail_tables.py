"""The tables under the Design screen's plots."""

from nullsector._common.arrays import db
from nullsector.metrics import Metrics
from nullsector.plots.along_cut import level_name
from nullsector.plots.wording import number
from nullsector.studies.bandwidth import NullsNeeded
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.views.as_typed import length_as_typed
from nullsector_app.views.design.weights import size_key
from nullsector_app.views.display import Row, Table
from nullsector_app.views.wording import NONE, counted, decibels, depth


def filled_table(title: str, header: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
    """A table without the rows that have no value."""
    return Table(title, header, tuple(Row(cells) for cells in rows if set(cells[1:]) - {NONE, ""}))


def design_table(result: DesignResult, metrics: Metrics) -> Table:
    design = result.design
    settings = result.settings
    change = result.solution.change
    samples = f"{result.samples:,}"
    if result.samples < result.settings.samples:
        samples += f" of {result.settings.samples:,}"
    level = level_name(design)
    rows = [
        ("Elements", f"{len(design.layout):,}"),
        ("Extent", length_as_typed(settings, design.layout.extent, size_key(settings))),
        ("Rms displacement", length_as_typed(settings, design.tolerance.rms)),
        ("Sector peak" if design.sectors else "Highest null", depth(metrics.sector_peak_db)),
        ("Cancellation of that peak", depth(result.cancellation_db)),
        (f"{level} over the band", depth(metrics.band_power_db)),
        ("Beam's loss at the band's edge", depth(metrics.band_edge_loss_db, 2)),
        (f"{level} as coupling drifts", depth(result.with_drift_db)),
        (f"{level}, unconstrained", depth(result.levels.unconstrained_db)),
        ("Shallowest point null, no errors", depth(result.solution.null_depth_db)),
        ("Directivity", decibels(metrics.directivity_db).replace("dB", "dBi")),
        ("Weight dynamic range", decibels(metrics.dynamic_range_db)),
        ("Change of the weights", depth(float(db(change))) if change else NONE),
        *(
            (f"Tuned {name}".replace("kappa", "margin κ"), number(value, 3))
            for name, value in result.solution.tuned.items()
        ),
        ("Arrays simulated", samples),
    ]
    return filled_table("This design", ("", ""), list(rows))


def needed_table(needed: NullsNeeded, cancellation_db: float) -> Table:
    enough = needed.enough
    answer = (
        f"{counted(enough.nulls, 'null')} give at least" if enough else "No count of nulls gives"
    )
    rows: list[tuple[str, ...]] = [
        (str(trial.nulls), number(trial.spacing), decibels(trial.cancellation_db))
        for trial in sorted(needed.trials, key=lambda trial: trial.nulls)[-12:]
    ]
    if needed.reason is not None:
        rows.append(("Why not", needed.reason))
    header = ("Nulls", "Null spacing", "Cancellation, no errors")
    return filled_table(f"{answer} {decibels(cancellation_db)} of cancellation", header, rows)
