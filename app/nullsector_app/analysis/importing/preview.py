"""What importing files would do, for the user to check and correct before anything changes."""

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector.files.unknown_files import UnknownFiles
from nullsector_app.analysis.importing import measured, solver_files, tables
from nullsector_app.analysis.importing.plan import Plan
from nullsector_app.analysis.importing.reading import LAYOUT_CHOICES, PATTERN_CHOICES
from nullsector_app.analysis.importing.request import Preview, Request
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

    files = UnknownFiles(request.files)
    purpose = request.choices.get("purpose")
    if purpose == "calibration":
        return read_as("calibration")
    # An answer of "weights" takes back an earlier one of "calibration".
    chosen = None if purpose and request.kind == "calibration" else request.kind
    if kind := chosen or _evident_kind(files):
        return read_as(kind)
    if request.likely in _READERS and request.likely != "layout":
        return read_as(request.likely)
    layout = read_as("layout")
    if layout.given is None and files.starts_with_far_field_table:
        return read_as("patterns")
    if layout.table is None:
        return layout
    if request.likely != "layout" and (kind := layout.table.measured_kind):
        return read_as(kind)
    if layout.table.holds_weights_alone:
        return read_as("weights")
    if layout.given is None and request.likely != "layout" and any(layout.table.cells.headers):
        pattern = read_as("pattern")
        asks_more = pattern.error and _PATTERN_QUESTIONS & set(pattern.error.arguments)
        if pattern.given is not None or pattern.columns or asks_more:
            return pattern
    return layout


def _evident_kind(files: UnknownFiles) -> str | None:
    """None for a table, which may be a layout, weights or a pattern."""
    return files.evident_kind or ("design" if looks_like_design(files.head) else None)
