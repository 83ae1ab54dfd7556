"""The settings that hold a layout whose elements were moved or chosen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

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

    A layout from a file keeps its units, its frame and all that it says of each element.
    """
    old = settings.layout_in_force if settings.geometry == "given" else None
    rows = list(range(len(positions)) if sites is None else sites)
    if old is None:
        new = GivenLayout.from_positions(positions, source)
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
