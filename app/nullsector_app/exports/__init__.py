"""The files that leave the dashboard and the command line, by format name."""

from collections.abc import Mapping
from functools import partial

from nullsector_app.analysis.scan import ScanResult
from nullsector_app.exports.beam_tables import BEAM_TABLES
from nullsector_app.exports.curves import curves_file
from nullsector_app.exports.export import Export, Exportable
from nullsector_app.exports.pictures import picture_file
from nullsector_app.exports.report import report_file
from nullsector_app.exports.script import has_script, script_file
from nullsector_app.exports.weights import CODES_EXPORT, WEIGHT_EXPORTS

__all__ = ["EXPORTS", "Export", "Exportable", "exports_for"]

EXPORTS: Mapping[str, Export] = {
    **WEIGHT_EXPORTS,
    "codes": CODES_EXPORT,
    "curves": Export(
        "Curves, CSV", "Every curve at full resolution.", "curves.csv", "text/csv", curves_file
    ),
    "png": Export(
        "Plots, PNG",
        "One picture of all plots.",
        "plots.png",
        "image/png",
        partial(picture_file, "png"),
    ),
    "svg": Export(
        "Plots, SVG",
        "The same, as vectors.",
        "plots.svg",
        "image/svg+xml",
        partial(picture_file, "svg"),
    ),
    "html": Export(
        "Report, HTML",
        "Settings, figures, plots and warnings in one file that opens offline.",
        "report.html",
        "text/html",
        report_file,
    ),
    "python": Export(
        "Copy as Python",
        "A script against the library that gives the numbers on screen.",
        "design.py",
        "text/x-python",
        script_file,
        has_script,
    ),
}


def exports_for(result: object) -> Mapping[str, Export]:
    """The formats in which a screen's result can be exported."""
    tables = BEAM_TABLES if isinstance(result, ScanResult) else {}
    return tables | {name: each for name, each in EXPORTS.items() if each.applies(result)}
