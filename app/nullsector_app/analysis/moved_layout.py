"""The settings that hold a layout whose elements were moved or chosen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nullsector.units import LENGTH_UNITS, split_length
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import GivenLayout


def layout_changes(
    settings: DesignSettings,
    positions: NDArray[np.float64],
    source: str,
    sites: Sequence[int] | None = None,
) -> dict[str, object]:
    """Positions (N, 3) in wavelengths as an imported layout. `sites` are the old rows that stay.

    A layout from a file keeps its units, its frame and all that it says of each element. Any
    other takes the unit in which its size was typed, so a board in mm stays in mm.
    """
    old = settings.layout_in_force if settings.geometry == "given" else None
    rows = list(range(len(positions)) if sites is None else sites)
    if old is None:
        new = _in_typed_unit(settings, positions, source)
        if (normals := make_layout(settings).normals) is not None:
            new = replace(new, normals=normals[rows])
        return {"geometry": "given", "layout": new}
    before = make_layout(settings).positions
    per_wavelength = np.ptp(old.coordinates) / (np.ptp(before) or 1.0)
    new = replace(
        old,
        coordinates=old.coordinates[rows] + per_wavelength * (positions - before[rows]),
        names=old.names and tuple(old.names[row] for row in rows),
        panels=old.panels and tuple(old.panels[row] for row in rows),
        weights=old.weights if sites is None else None,
        normals=None if old.normals is None else old.normals[rows],
        turns_deg=None if old.turns_deg is None else old.turns_deg[rows],
        source=source,
    )
    return {"geometry": "given", "layout": new}


def _in_typed_unit(
    settings: DesignSettings, positions: NDArray[np.float64], source: str
) -> GivenLayout:
    for key in ("spacing", "aperture"):
        typed = getattr(settings, key)
        if settings.applies(key) and isinstance(typed, str) and settings.wavelength is not None:
            unit = split_length(typed)[1]
            if metres := LENGTH_UNITS[unit]:
                return GivenLayout(positions * (settings.wavelength / metres), unit, source=source)
    return GivenLayout.from_positions(positions, source)
