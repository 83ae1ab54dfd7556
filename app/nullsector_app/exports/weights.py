"""The design's weights, in the library's formats."""

from functools import partial

from nullsector.exceptions import InputError
from nullsector.files import export_codes, export_weights
from nullsector.files.export import WEIGHT_FORMATS
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model.antennas import port_names
from nullsector_app.analysis.place import LayoutResult
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.exports.export import Export, Exportable
from nullsector_app.settings.given import GivenLayout

_MOVED = ("were turned to east", "It is now the x axis", "which was turned", "moved to the centre")
_HELP = {
    "csv": "Name, position, magnitude, phase, real and imaginary parts.",
    "npz": "Arrays for NumPy.",
    "mat": "Conjugated, as MATLAB's array functions expect.",
    "hfss": "A custom array file. It needs a frequency, and cannot hold normals.",
    "hfss-sources": "Watts or volts for each port, as its name shows: feed:1 or feed_T1.",
    "hfss-watts": "Edit Sources in watts, whatever the ports' names.",
    "hfss-volts": "Edit Sources in incident volts, whatever the ports' names.",
    "cst": "An array layout table. It needs a frequency.",
}


def has_lost_frame(given: GivenLayout) -> bool:
    """Whether a layout was turned or shifted, and saved by a release that kept no record of how."""
    return given.frame.is_identity and any(words in n for n in given.notes for words in _MOVED)


def _weights_file(name: str, source: Exportable) -> bytes:
    result: DesignResult | ToleranceResult | LayoutResult = source.result
    settings = result.settings
    layout = result.design.layout
    given = settings.layout_in_force
    imported = None if given is None else given.imported
    if source.file_frame and settings.layout is not None and has_lost_frame(settings.layout):
        raise InputError(
            f"This design was saved without its layout's frame: import {settings.layout.source} "
            "again, or export in the design's frame."
        )
    return export_weights(
        layout,
        result.solution.excitation,
        name,
        frequency=settings.frequency,
        speed=settings.speed or "light",
        imported=imported,
        frame="file" if source.file_frame and imported is not None else "design",
        ports=port_names(settings, layout) if WEIGHT_FORMATS[name].names_ports else None,
        delays=result.design.delays,
    )


def _has_weights(result: object) -> bool:
    """Tolerance for a scan has no one set of weights."""
    if isinstance(result, ToleranceResult):
        return result.covered is None
    return isinstance(result, DesignResult | LayoutResult)


CODES_EXPORT = Export(
    "Hardware codes, CSV",
    "Each element's phase code and gain code. It needs bits or measured states.",
    "codes.csv",
    "text/csv",
    lambda source: export_codes(source.result.design.layout, source.result.solution),
    _has_weights,
)
WEIGHT_EXPORTS = {
    name: Export(
        f"Weights, {form.title}",
        _HELP.get(name, ""),
        f"weights{form.suffix}",
        "text/csv" if form.suffix.endswith(".csv") else "application/octet-stream",
        partial(_weights_file, name),
        _has_weights,
    )
    for name, form in WEIGHT_FORMATS.items()
}
