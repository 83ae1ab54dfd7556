"""Files into settings: the choices that a user has, and what to say of the data afterwards."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nullsector.exceptions import InputError
from nullsector.files import read_element_table, read_layout, read_network
from nullsector.files._measured.calibration_table import CalibrationTable
from nullsector.files.columns import Column
from nullsector.files.reading import naming
from nullsector.files.states import StateTable
from nullsector.files.table_kinds import TABLE_KINDS
from nullsector.files.weights import ImportedWeights, read_weights
from nullsector.units import parse_frequency
from nullsector_app.analysis.model.measured_unit import measured_files
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import (
    GivenCalibration,
    GivenLayout,
    GivenNetwork,
    GivenPattern,
    GivenStates,
)
from nullsector_app.settings.kinds import Switch, write_frequency
from nullsector_app.settings.syntax.options import parse_taper

Choices = Mapping[str, str]


@dataclass(frozen=True)
class ReadingChoice:
    """One of a reader's options. Without `options` it takes any text."""

    label: str
    help: str
    options: tuple[str, ...] = ()


YES_OR_NO = ("yes", "no")
_LABELS = {
    "units": "Units",
    "columns": "Columns",
    "frame": "Frame",
    "angle_units": "Angle in",
    "angle_from": "Angle from",
    "cut": "Cut",
    "skip_gaps": "Skip gaps",
    "holds": "Gains and phases are",
    "frequency_units": "Frequency in",
    "phase_units": "Phase in",
    "magnitude_units": "Magnitude in",
    "sheet": "Sheet",
    "delimiter": "Delimiter",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "transpose": "Sideways",
}
_SHARED_HELP = {
    "phase_units": "The unit of a column of phases.",
    "magnitude_units": "The scale of a column of magnitudes that states none.",
    "sheet": "A sheet or a variable, by name or by number from 1.",
    "delimiter": "What separates the cells.",
    "decimal": "The decimal mark.",
    "encoding": "The encoding of a text file, such as cp1251.",
    "transpose": "Whether the table lies sideways.",
}


def _choices(kind: str, **own_help: str) -> dict[str, ReadingChoice]:
    """Each option of a kind of table's reader, with the words for it."""
    helps = _SHARED_HELP | own_help
    options = TABLE_KINDS[kind].options
    return {name: ReadingChoice(_LABELS[name], helps[name], options[name]) for name in options}


TABLE_CHOICES = _choices("unknown")
LAYOUT_CHOICES = _choices(
    "layout",
    units="The unit of the coordinates, if the file has none.",
    columns="Roles by header or number, such as x=4,y=5 or z=RL or ignore=7.",
    frame="How the coordinates are turned to face broadside.",
    angle_units="The unit of the angles of positions in radius and angle.",
)
WEIGHTS_CHOICES = _choices("weights", columns="Roles by header or number: magnitude=1,phase=2.")
PATTERN_CHOICES = _choices(
    "pattern",
    columns="Roles by header or number: angle=1,magnitude=2,phase=3.",
    angle_units="The unit of the angles.",
    angle_from="Where the angle is 0°. An elevation starts at the horizon.",
    cut="One of several cuts or frequencies, such as Phi=0,Freq=10GHz.",
    skip_gaps="Whether to leave out the angles at which a reading is missing.",
)
CALIBRATION_CHOICES = _choices(
    "calibration",
    holds="The channels' measured response, or the correction that undoes it.",
    units="The unit of positions or offsets, if the file has none.",
    columns="Roles by header or number: name=1,magnitude=2,dx=4.",
    frequency_units="The unit of a column of frequencies.",
)
STATES_CHOICES = _choices("states", columns="Roles by header or number: code=1,loss=2,phase=3.")


def reader_options(choices: Choices) -> dict[str, Any]:
    options: dict[str, Any] = dict(choices)
    for name, choice in PATTERN_CHOICES.items():
        if name in options and choice.options == YES_OR_NO:
            options[name] = Switch().coerce(options[name], choice.label)
    return options


def given_layout(
    data: bytes, name: str, choices: Choices
) -> tuple[GivenLayout, tuple[Column, ...]]:
    read = read_layout(data, name=name, **reader_options(choices))
    return GivenLayout.from_imported(read, name), read.columns


def given_pattern(
    data: bytes, name: str, choices: Choices
) -> tuple[GivenPattern, tuple[Column, ...]]:
    read = read_element_table(data, name=name, **reader_options(choices))
    return GivenPattern(read.angles, read.values, source=name, notes=read.notes), read.columns


def weights_alone(
    data: bytes, name: str, choices: Choices
) -> tuple[ImportedWeights, tuple[Column, ...]]:
    read = read_weights(data, name=name, **reader_options(choices))
    return read, read.columns


def given_calibration(
    data: bytes, name: str, choices: Choices
) -> tuple[GivenCalibration, tuple[Column, ...]]:
    with naming(data, name):
        table = CalibrationTable.read(data, **reader_options(choices))
    return GivenCalibration(table, source=name, notes=table.notes), table.columns


def given_states(
    kind: type[GivenStates], data: bytes, name: str, choices: Choices
) -> tuple[GivenStates, tuple[Column, ...]]:
    with naming(data, name):
        table = StateTable.read(data, **reader_options(choices))
        roles = {column.role for column in table.columns}
        own = {"phase"} if kind.PART == "phase" else {"magnitude", "loss"}
        if not roles & (own | {"real", "weight"}):
            raise InputError(
                f"No column holds the {kind.PART}, so these are no {kind.PART} states: add one, or "
                "give the file as the other kind of states."
            )
    return kind(table, source=name, notes=table.notes), table.columns


def given_network(data: bytes, name: str, impedance: float | None) -> GivenNetwork:
    return GivenNetwork(read_network(data, name=name, impedance=impedance), source=name)


def reading_notes(settings: DesignSettings) -> tuple[str, ...]:
    """What the readers did, in a paragraph for each file. The settings are those in force."""
    files = (settings.layout, settings.element_table, *measured_files(settings))
    return tuple(f"{f.source}: {' '.join(f.notes)}" for f in files if f is not None and f.notes)


def frequency_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """For a layout that has just been read, and states another frequency than the design's."""
    given = settings.layout
    if given is None or given.frequency is None or settings.frequency is None:
        return ()
    if math.isclose(given.frequency, parse_frequency(settings.frequency), rel_tol=1e-6):
        return ()
    stated = write_frequency(given.frequency)
    return (f"{given.source} was made for {stated}, and is used at {settings.frequency}.",)


def line_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """The offsets that were dropped to make a line, at the design's frequency."""
    if settings.layout is None:
        return ()
    speed = settings.speed or "light"
    return settings.layout.imported.warnings(frequency=settings.frequency, speed=speed)


def data_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """What the design leaves out of its layout's file. The settings are valid and in force."""
    given = settings.layout
    warnings = line_warnings(settings)
    if given is None or given.weights is None or settings.method == "given":
        return warnings
    if settings.calibration is not None and settings.calibration.source == given.source:
        # The file's gains and phases are in use, as the calibration.
        return warnings
    is_uniform = (given.weights == given.weights[0]).all()
    if not is_uniform and parse_taper(settings.taper) is not None:
        method = "" if settings.applies("taper") else ", with a method such as least squares"
        warnings += (
            f"The weights in {given.source} are not used. To start from them, choose the taper "
            f"given{method}. To judge them as they are, choose the method given. If they are one "
            "unit's measured gains and phases, import the file as a calibration too.",
        )
    return warnings
