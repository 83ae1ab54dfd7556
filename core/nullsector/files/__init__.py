"""Layouts, element patterns and networks coming in; weights going out."""

from nullsector.files.beam_table import export_beam_table
from nullsector.files.calibration import read_calibration
from nullsector.files.codes import export_codes
from nullsector.files.columns import Column
from nullsector.files.export import export_weights, write_weights
from nullsector.files.far_fields import read_patterns
from nullsector.files.frames import Frame
from nullsector.files.imported_layout import ImportedLayout
from nullsector.files.imported_patterns import ImportedPatterns, PatternPairing
from nullsector.files.layout import read_layout
from nullsector.files.networks import ImportedNetwork, read_network
from nullsector.files.patterns import ElementTable, read_element_table
from nullsector.files.states import read_states
from nullsector.files.weights import ImportedWeights, read_weights

__all__ = [
    "Column",
    "ElementTable",
    "Frame",
    "ImportedLayout",
    "ImportedNetwork",
    "ImportedPatterns",
    "ImportedWeights",
    "PatternPairing",
    "export_beam_table",
    "export_codes",
    "export_weights",
    "read_calibration",
    "read_element_table",
    "read_layout",
    "read_network",
    "read_patterns",
    "read_states",
    "read_weights",
    "write_weights",
]
