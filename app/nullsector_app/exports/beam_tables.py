"""A scan's weights, which take the place of one design's under the same format names."""

from functools import partial

from nullsector.files import export_beam_table
from nullsector_app.exports.export import Export, Exportable

_BINARY = "application/octet-stream"
_FORMS = {
    "csv": ("CSV", "A row for each element of each beam.", "beams.csv", "text/csv"),
    "npz": ("NumPy", "Weights as beams by elements.", "beams.npz", _BINARY),
    "mat": ("MATLAB", "A column for each beam, conjugated.", "beams.mat", _BINARY),
    "codes": (
        "hardware codes",
        "Each beam's phase and gain codes. It needs bits or measured states.",
        "beam-codes.csv",
        "text/csv",
    ),
}


def _table_file(name: str, source: Exportable) -> bytes:
    return export_beam_table(source.result.scan, name)


BEAM_TABLES = {
    name: Export(f"Beam table, {title}", help, filename, media_type, partial(_table_file, name))
    for name, (title, help, filename, media_type) in _FORMS.items()
}
