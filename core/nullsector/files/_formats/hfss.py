"""Ansys HFSS's custom array file, and its table for Edit Sources."""

import re

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats.excitation import Excitation, decimal_text
from nullsector.files._formats.spreadsheet import csv_bytes, text_cell
from nullsector.files._tables.table import quoted
from nullsector.units import WAVELENGTHS

# HFSS names a modal source after its port and mode, and a terminal after its conductor.
_MODE = re.compile(r":\d+$")
_TERMINAL = re.compile(r"_T\d+(?![A-Za-z\d])")
_SOURCE_HEADERS = ("Source", "Magnitude", "Phase")


def write_hfss(excitation: Excitation) -> bytes:
    # A bare length would be in the model's units, whatever they are.
    points = 1e3 * excitation.metres_for("HFSS")
    unit = "mm"
    if excitation.units != WAVELENGTHS:
        points = excitation.positions
        unit = "meter" if excitation.units == "m" else excitation.units
    lines = [
        f"! nullsector: custom array for {decimal_text(excitation.frequency or 0)} Hz",
        "! The array factor is the sum of A exp(jP) exp(+jk r.n), with no conjugate.",
        f"! {excitation.frame_statement}",
        *(["! This format cannot hold the elements' normals."] * (excitation.normals is not None)),
        "! The count comes first. Then, with amplitudes in volts and phases in radians:",
        "! x y z amplitude phase(rad)",
        str(len(points)),
    ]
    for point, weight in zip(points, excitation.weights, strict=True):
        place = [f"{decimal_text(value)}{unit}" for value in point]
        lines.append(" ".join([*place, decimal_text(abs(weight)), decimal_text(np.angle(weight))]))
    return "\n".join([*lines, ""]).encode("ascii")


def write_sources(excitation: Excitation) -> bytes:
    """Edit Sources for terminals if the ports' names show them, and otherwise for modal ports."""
    names = excitation.names or []
    terminals = [name for name in names if _TERMINAL.search(name) and not _MODE.search(name)]
    modes = [name for name in names if _MODE.search(name)]
    if terminals and modes:
        raise InputError(
            f"The port {quoted(modes[0])} is named as a mode, which takes watts, and "
            f"{quoted(terminals[0])} as a terminal, which takes volts: export hfss-watts or "
            "hfss-volts.",
            arguments=["format"],
        )
    return write_volts(excitation) if terminals else write_watts(excitation)


def write_watts(excitation: Excitation) -> bytes:
    """A modal port's magnitude is its incident power. The table has no positions, so no frame."""
    rows = _source_rows(excitation, np.abs(excitation.weights) ** 2, "W", "{}:1")
    return csv_bytes(_SOURCE_HEADERS, rows)


def write_volts(excitation: Excitation) -> bytes:
    """A terminal's magnitude is its voltage. The load counts only for a terminal that is idle."""
    rows = _source_rows(excitation, np.abs(excitation.weights), "V", "Port{}_T1")
    driven = ((*row, "0", "50ohm", "0ohm") for row in rows)
    return csv_bytes((*_SOURCE_HEADERS, "Terminated", "Resistance", "Reactance"), driven)


def _source_rows(
    excitation: Excitation, magnitudes: Floats, unit: str, numbered: str
) -> list[tuple[str, str, str]]:
    """Each port's name, magnitude and phase. `numbered` names the ports if nothing else does."""
    ports = excitation.names or [numbered.format(n) for n in range(1, len(magnitudes) + 1)]
    if len(set(ports)) < len(ports):
        raise InputError(
            "Edit Sources finds each port by its name, and two share one: rename one of them.",
            arguments=["ports"],
        )
    phases = np.angle(excitation.weights, deg=True)
    return [
        (text_cell(port, "_:[]. -"), f"{decimal_text(size)}{unit}", f"{decimal_text(phase)}deg")
        for port, size, phase in zip(ports, magnitudes, phases, strict=True)
    ]
