"""What each reader of tables can be told: the roles of columns, and its options' values."""

from collections.abc import Mapping
from dataclasses import dataclass

from nullsector.files._formats.delimited import DELIMITERS
from nullsector.files._layout_tables.roles import ROLES
from nullsector.files._measured.calibration_table import CALIBRATION_ROLES, HOLDS
from nullsector.files._pattern_tables.cuts import ANGLE_ORIGINS
from nullsector.files._pattern_tables.roles import PATTERN_ROLES
from nullsector.files._solver_data.frequencies import FREQUENCY_UNITS
from nullsector.files._tables.magnitudes import MAGNITUDE_UNITS
from nullsector.files.frames import FRAMES
from nullsector.files.states import STATE_ROLES
from nullsector.files.weights import WEIGHT_ROLES
from nullsector.units import LENGTH_UNITS


@dataclass(frozen=True)
class TableKind:
    """The `roles` that a column can have, and the reader's `options`, in the order to offer them.

    Each option has the values that it takes, or none if it takes any text.
    """

    roles: tuple[str, ...]
    options: Mapping[str, tuple[str, ...]]


_LENGTHS = tuple(LENGTH_UNITS)
_ANGLES = ("degrees", "radians")
_YES_OR_NO = ("yes", "no")
_OF_CELLS = {
    "sheet": (),
    "delimiter": tuple(DELIMITERS),
    "decimal": ("point", "comma"),
    "encoding": (),
    "transpose": _YES_OR_NO,
}
_OF_VALUES = {"phase_units": _ANGLES, "magnitude_units": MAGNITUDE_UNITS, **_OF_CELLS}

TABLE_KINDS = {
    "unknown": TableKind((), _OF_CELLS),
    "layout": TableKind(
        ROLES,
        {"units": _LENGTHS, "columns": (), "frame": FRAMES, "angle_units": _ANGLES, **_OF_VALUES},
    ),
    "weights": TableKind(WEIGHT_ROLES, {"columns": (), **_OF_VALUES}),
    "pattern": TableKind(
        PATTERN_ROLES,
        {
            "columns": (),
            "angle_units": _ANGLES,
            "angle_from": ANGLE_ORIGINS,
            "cut": (),
            "skip_gaps": _YES_OR_NO,
            **_OF_VALUES,
        },
    ),
    "calibration": TableKind(
        CALIBRATION_ROLES,
        {
            "holds": HOLDS,
            "units": _LENGTHS,
            "columns": (),
            "frequency_units": tuple(FREQUENCY_UNITS),
            **_OF_VALUES,
        },
    ),
    "states": TableKind(STATE_ROLES, {"columns": (), **_OF_VALUES}),
}
