"""What importing files would do, for the user to check and correct before anything changes."""

import zipfile
from pathlib import Path

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector.files._solver_data.sources import single
from nullsector.files.far_fields import is_far_field_table
from nullsector.files.weights import holds_weights_alone
from nullsector_app.analysis.preview import measured, solver_files, tables
from nullsector_app.analysis.preview.plan import Plan
from nullsector_app.analysis.preview.request import Preview, Request
from nullsector_app.analysis.preview.table_kinds import measured_kind
from nullsector_app.analysis.reading import LAYOUT_CHOICES, PATTERN_CHOICES
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design_file import looks_like_design

__all__ = ["KINDS", "Plan", "Preview", "Request", "preview"]

KINDS = {
    "layout": "Layout",
    "weights": "Weights for the present array",
    "patterns": "Far-field patterns",
    "pattern": "Element pattern in one cut",
    "network": "S-matrix",
    "calibration": "Calibration of one unit",
    "phase_states": "States of the phase shifters",
    "gain_states": "States of the attenuators",
    "design": "Design file",
}
_READERS = {
    "layout": tables.layout,
    "weights": tables.weights,
    "patterns": solver_files.patterns,
    "pattern": tables.pattern,
    "network": solver_files.network,
    "calibration": measured.calibration,
    "phase_states": measured.states,
    "gain_states": measured.states,
    "design": tables.design,
}
_KIND_OF_CONTENT = {"map": "layout", "near field": "patterns"}
# A question about one of these shows that a table was understood as a pattern.
_PATTERN_QUESTIONS = PATTERN_CHOICES.keys() - LAYOUT_CHOICES.keys()


def preview(request: Request, settings: DesignSettings, progress: Progress) -> Preview:
    def read_as(kind: str) -> Preview:
        found = Preview(kind, request, Plan(settings))
        try:
            _READERS[kind](found, progress)
        except NullsectorError as error:
            found.error = error
        return found

    purpose = request.choices.get("purpose")
    if purpose == "calibration":
        return read_as("calibration")
    # An answer of "weights" takes back an earlier one of "calibration".
    chosen = None if purpose and request.kind == "calibration" else request.kind
    if kind := chosen or _evident_kind(request):
        return read_as(kind)
    if request.likely in _READERS and request.likely != "layout":
        return read_as(request.likely)
    layout = read_as("layout")
    if layout.given is None and is_far_field_table(request.files[0][1]):
        return read_as("patterns")
    if layout.table is None:
        return layout
    if request.likely != "layout" and (kind := measured_kind(layout.table)):
        return read_as(kind)
    if holds_weights_alone(layout.table):
        return read_as("weights")
    if layout.given is None and request.likely != "layout" and any(layout.table.headers):
        pattern = read_as("pattern")
        asks_more = pattern.error and _PATTERN_QUESTIONS & set(pattern.error.arguments)
        if pattern.given is not None or pattern.columns or asks_more:
            return pattern
    return layout


def _evident_kind(request: Request) -> str | None:
    """None for a table, which may be a layout, weights or a pattern."""
    members = [single(path, name) for name, path in request.files]
    held = [solver_files.holds(member) for member in members]
    if len(members) > 1:
        has_zip = any(member.head.startswith(b"PK") for member in members)
        is_network = "network" in held and "patterns" not in held and not has_zip
        return "network" if is_network else "patterns"
    if held[0] is not None:
        return _KIND_OF_CONTENT.get(held[0], held[0])
    if looks_like_design(members[0].head):
        return "design"
    is_zip = members[0].head.startswith(b"PK") and not _is_zipped_table(*request.files[0])
    return "patterns" if is_zip else None


def _is_zipped_table(name: str, path: Path) -> bool:
    """Spreadsheets and npz files are zips too."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return not name.lower().endswith(".zip")
    is_spreadsheet = {"[Content_Types].xml", "mimetype"} & set(members)
    return bool(is_spreadsheet) or all(member.endswith(".npy") for member in members)
