"""Weights from a file: how they join the present array, and what keeps them as they are."""

from collections.abc import Mapping
from dataclasses import replace

from nullsector.files.weights import ImportedWeights
from nullsector.synthesis import Given as GivenMethod
from nullsector.synthesis import LeastSquares
from nullsector_app.analysis.model.antennas import port_names
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import GEOMETRIES
from nullsector_app.settings.given import GivenLayout
from nullsector_app.settings.syntax.options import parse_taper

# Bits would round the weights, and a look direction would measure the beam where it is not.
AS_THEY_ARE: Mapping[str, object] = {
    "method": GivenMethod.name,
    "look": "0",
    "find_beam": True,
    "phase_bits": None,
    "attenuator_bits": None,
    "phase_states": None,
    "gain_states": None,
}
_WITH = " + "
_WEIGHTS_NOTE = "The weights come from "


def uses_file_weights(settings: DesignSettings) -> bool:
    """Whether the weights of the layout's file are the taper, or are used as they are."""
    is_taper = settings.applies("taper") and parse_taper(settings.taper) is None
    return is_taper or settings.method == GivenMethod.name


def start_from_weights(settings: DesignSettings) -> dict[str, object]:
    """The changes that make a file's weights the taper, with a method that follows one."""
    method = settings.method if settings.applies("taper") else LeastSquares.name
    return {"taper": "given", "method": method}


def layout_with_weights(
    settings: DesignSettings, read: ImportedWeights, source: str
) -> GivenLayout:
    """The array of the settings in force, with these weights in place of any that it had.

    Weights belong to one set of positions, so a generated array becomes a fixed one.
    """
    array = make_layout(settings)
    weights = read.for_elements(port_names(settings, array) or len(array))
    present = settings.layout or _fixed(settings)
    in_order = "row by row" if weights is read.values else "by the elements' names or numbers"
    notes = [note for note in present.notes if not note.startswith(_WEIGHTS_NOTE)]
    notes.append(" ".join([f"{_WEIGHTS_NOTE}{source}, {in_order}.", *read.notes]))
    name = present.source.partition(_WITH)[0] + _WITH + source
    return replace(present, weights=weights, source=name, notes=tuple(notes))


def _fixed(settings: DesignSettings) -> GivenLayout:
    """An array that was sized with a unit stays in metres, so another frequency rescales it."""
    layout = make_layout(settings)
    name = GEOMETRIES[settings.geometry]
    is_metric = isinstance(settings.spacing, str) or isinstance(settings.aperture, str)
    if is_metric and settings.wavelength is not None:
        metres = layout.positions * settings.wavelength
        return GivenLayout(metres, "m", normals=layout.normals, source=name)
    return replace(GivenLayout.from_positions(layout.positions, name), normals=layout.normals)
