"""The tables under the Design screen's plots."""

from nullsector._common.arrays import db
from nullsector.metrics import Metrics
from nullsector.papers.steyskal import NullCost
from nullsector.studies.bandwidth import NullsNeeded
from nullsector_app.analysis.result import DesignResult
from nullsector_app.views.as_typed import length_as_typed
from nullsector_app.views.design.weights import size_key
from nullsector_app.views.display import Row, Table
from nullsector_app.views.wording import NONE, counted, decibels, depth, number

_BESIDE_PAPER = ("", "Exact", "Paper's estimate")


def _table(title: str, header: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
    return Table(title, header, tuple(Row(cells) for cells in rows if set(cells[1:]) - {NONE, ""}))


def design_table(result: DesignResult, metrics: Metrics) -> Table:
    design = result.design
    settings = result.settings
    change = result.solution.change
    samples = f"{result.samples:,}"
    if result.samples < result.settings.samples:
        samples += f" of {result.settings.samples:,}"
    rows = [
        ("Elements", f"{len(design.layout):,}"),
        ("Extent", length_as_typed(settings, design.layout.extent, size_key(settings))),
        ("Rms displacement", length_as_typed(settings, design.tolerance.rms)),
        ("Sector peak", depth(metrics.sector_peak_db)),
        ("Cancellation of that peak", depth(result.cancellation_db)),
        ("Sector level over the band", depth(metrics.band_power_db)),
        ("Beam's loss at the band's edge", depth(metrics.band_edge_loss_db, 2)),
        ("Sector level as coupling drifts", depth(result.with_drift_db)),
        ("Sector level, unconstrained", depth(result.levels.unconstrained_db)),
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
    return _table("This design", ("", ""), list(rows))


def bar_ness_table(result: DesignResult) -> Table:
    paper = result.estimates
    error = NONE if paper.norm_error is None else f"{100 * paper.norm_error:.1f}%"
    bounds = (paper.pattern_change_bound, paper.pattern_change_bound_estimate)
    rows = [
        ("Beam α² (eq. 14)", number(paper.beam), number(paper.beam_estimate)),
        ("Error of its ‖w‖² (eq. 13, 47)", "", error),
        ("Pattern change (eq. 21)", number(round(paper.pattern_change, 15)), ""),
        ("Its bound, 4(1 − α) (eq. 26)", *(number(b and round(b, 15)) for b in bounds)),
    ]
    notes = [("Note", warning) for warning in paper.warnings]
    return _table("Against Bar-Ness and Haimovich", _BESIDE_PAPER, [*rows, *notes])


def steyskal_table(cost: NullCost) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            "Pattern change (eq. 38, 41)",
            *map(number, (cost.pattern_change, cost.pattern_change_estimate)),
        ),
        ("Gain cost (eq. 42, 43)", number(cost.gain_cost), number(cost.gain_cost_estimate)),
        ("Directivity lost", decibels(cost.gain_cost_db, 2), ""),
    ]
    rows += [("Note", warning) for warning in cost.warnings]
    return _table("Against Steyskal, as fractions", _BESIDE_PAPER, rows)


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
    return _table(f"{answer} {decibels(cancellation_db)} of cancellation", header, rows)
