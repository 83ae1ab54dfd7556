"""An import's preview, as plain data for its dialog."""

import math
from typing import Any

import numpy as np

from nullsector._common.arrays import Floats, db
from nullsector.files._solver_data.frequencies import describe
from nullsector.files.frames import describe_length
from nullsector.files.table_kinds import TABLE_KINDS
from nullsector_app.analysis.importing.preview import KINDS, Preview
from nullsector_app.settings.given import (
    Given,
    GivenCalibration,
    GivenFarFields,
    GivenLayout,
    GivenNetwork,
    GivenPattern,
    GivenStates,
)
from nullsector_app.settings.study import Study
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.importing.changes import AS_THEY_ARE, present_changes, summary_of_changes
from nullsector_app.views.importing.measured import present_calibration, present_states
from nullsector_app.views.importing.questions import present_questions
from nullsector_app.views.wording import length

_ROWS = 5
_COLUMNS = 40
_CELL = 60
_POINTS = 4000
_CURVES = 8
_ANGLES = 400
_RANGE_DB = 40.0
_ACCEPT = {
    "layout": "Use this layout",
    "weights": "Start from these weights",
    "patterns": "Use these patterns",
    "pattern": "Use this pattern",
    "network": "Use this S-matrix",
    "calibration": "Use this calibration",
    "phase_states": "Use these states",
    "gain_states": "Use these states",
    "design": "Open this design",
}
_ACCEPT_BOTH = "Use this pattern and S-matrix"


def present_preview(found: Preview) -> dict[str, Any]:
    given = found.given
    accept = _ACCEPT[found.kind] if found.network is None else _ACCEPT_BOTH
    shown: dict[str, Any] = {
        "kind": found.kind,
        "kinds": list(KINDS.items()),
        "accept": accept,
        "as_they_are": found.as_they_are and AS_THEY_ARE,
        "changes": present_changes(found, accept),
        "summary": summary_of_changes(found),
        "table": found.table and _table(found),
        "notes": [] if given is None else [*given.notes, *found.notes],
        "warnings": [*found.warnings, *_link_warning(given)],
        **present_questions(found),
    }
    if isinstance(given, GivenLayout):
        return shown | _layout(given, found)
    if isinstance(given, GivenPattern):
        return shown | _pattern(given)
    if isinstance(given, GivenFarFields | GivenNetwork):
        return shown | _solver_data(given, found)
    if isinstance(given, GivenCalibration):
        return shown | present_calibration(given.table)
    if isinstance(given, GivenStates):
        return shown | present_states(given.table)
    if found.weights is not None:
        return shown | {"facts": [("Weights", f"{len(found.weights):,}")]}
    return shown | ({} if found.study is None else {"facts": _design(found.study)})


def _link_warning(given: Given | None) -> list[str]:
    if given is None or given.fits_link:
        return []
    return ["This is too big for a link: to keep or share the design, save it as a file."]


def _table(found: Preview) -> dict[str, Any]:
    assert found.table is not None
    table = found.table.cells
    return {
        "headers": [header[:_CELL] for header in table.headers[:_COLUMNS]],
        "rows": [[cell[:_CELL] for cell in row[:_COLUMNS]] for row in table.preview(_ROWS)],
        "size": [len(table.rows), len(table.headers)],
        "roles": TABLE_KINDS["states" if found.kind.endswith("_states") else found.kind].roles,
        "taken": [column.role for column in found.columns[:_COLUMNS]] or None,
        "sheets": table.sheets[:200],
    }


def _layout(given: GivenLayout, found: Preview) -> dict[str, Any]:
    points = given.coordinates
    extent = describe_length(given.imported.extent, given.units)
    if found.layout is not None and given.units != "wavelengths":
        extent += f", or {length(found.layout.extent, None)}"
    shape = "with heights" if np.ptp(points[:, 2]) else "flat"
    return {
        "facts": [
            ("Elements", f"{len(points):,}"),
            ("Extent", extent),
            ("Shape", "A line" if given.is_line else f"Planar, {shape}"),
        ],
        "picture": _plan(points),
    }


def _plan(points: Floats) -> dict[str, Any]:
    plan = points[:: math.ceil(len(points) / _POINTS), :2]
    low = plan.min(axis=0)
    high = plan.max(axis=0)
    scaled = (plan - (low + high) / 2) / ((high - low).max() or 1.0)
    return {"points": scaled.round(4).tolist(), "caption": "From broadside: x →, y ↑"}


def _solver_data(given: GivenFarFields | GivenNetwork, found: Preview) -> dict[str, Any]:
    read = given.imported
    if isinstance(given, GivenFarFields):
        theta = given.imported.theta_deg
        phi = given.imported.phi_deg
        facts = [
            ("Patterns", f"{len(read):,}, {given.imported.format}"),
            ("Directions", f"{len(theta)} × {len(phi)}, to θ = {theta[-1]:g}°"),
        ]
    else:
        facts = [("Ports", f"{len(read):,}"), ("Reference", f"{given.imported.impedance:g} Ω")]
    facts.append(
        (
            "Frequency",
            "Not stated"
            if read.frequencies is None
            else describe(read.frequencies).removesuffix(" alone"),
        )
    )
    if found.network is not None:
        facts.append(("S-matrix", found.network.description))
    shown: dict[str, Any] = {"facts": facts}
    if found.layout is not None and len((found.network or given).imported) == len(found.layout):
        shown["picture"] = _plan(found.layout.positions)
    if found.layout is not None and found.pairing:
        places = zip(found.layout.positions.round(3) + 0.0, found.pairing, strict=True)
        shown["pairing"] = {
            "headers": ["Element", "x, y (λ)", "Port", "File"][: 2 + len(found.pairing[0])],
            "rows": [
                [n, f"{x:g}, {y:g}", *texts] for n, ((x, y, _), texts) in enumerate(places, 1)
            ],
        }
    return shown


def _pattern(given: GivenPattern) -> dict[str, Any]:
    angles = given.angles
    step = math.ceil(len(given.angles) / _ANGLES)
    fields = np.abs(given.values.reshape(len(angles), -1))
    levels = db((fields[::step, :_CURVES] / fields.max()) ** 2)
    x = (angles[::step] - angles[0]) / np.ptp(angles) - 0.5
    heights = np.maximum(levels / _RANGE_DB, -1.0) + 0.5
    span = f"{angles[0]:g}° to {angles[-1]:g}°"
    return {
        "facts": [("Patterns", f"{given.count:,}"), ("Angles", f"{len(angles):,}, {span}")],
        "picture": {
            "curves": [np.column_stack([x, y]).round(4).tolist() for y in heights.T],
            "caption": f"The top {_RANGE_DB:g} dB, {span}",
        },
    }


def _design(study: Study) -> list[tuple[str, str]]:
    """The settings that differ from the example's."""
    facts = [
        (study.declaration(key).label, setting_in_words(study, key))
        for key in study.changes()
        if study.applies(key)
    ]
    return facts or [("Settings", "Those of the example")]
