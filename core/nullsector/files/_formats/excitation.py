"""What every weights file is written from."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.table import as_text
from nullsector.files.frames import Frame, describe_direction
from nullsector.units import LENGTH_UNITS, SPEED_OF_LIGHT, WAVELENGTHS

FILE_FRAME = "frame: the layout file's own"


@dataclass(frozen=True, eq=False, kw_only=True)
class Excitation:
    """Checked weights (N,), at `positions` (N, 3) in `units`.

    `frame` leads from an imported layout's file to the design, and `in_file_frame` says in which
    of the two the positions are. The frequency is in Hz, and the speed in m/s. Any
    `delays` (N,) are in periods.
    """

    positions: Floats
    weights: Complexes
    labels: tuple[str, ...] | None
    frequency: float | None
    speed: float
    units: str = WAVELENGTHS
    frame: Frame | None = None
    in_file_frame: bool = False
    straightened: bool = False
    delays: Floats | None = None
    normals: Floats | None = None
    turns_deg: Floats | None = None

    @property
    def names(self) -> list[str] | None:
        return None if self.labels is None else list(map(as_text, self.labels))

    @property
    def is_moved(self) -> bool:
        """Whether the design's frame differs from that of its layout's file."""
        return self.frame is not None and not self.frame.is_identity

    @property
    def frame_statement(self) -> str:
        """One line of ASCII that says which frame the positions are in."""
        if not self.in_file_frame or self.frame is None:
            moved = ", turned or shifted from the layout file's" if self.is_moved else ""
            return f"frame: the design's{moved}. Broadside is +z, and theta runs toward +x."
        x, y, z = map(describe_direction, self.frame.rotation)
        line = " The positions are on the design's straight line." if self.straightened else ""
        return f"{FILE_FRAME}. Broadside is {z}, u runs along {x} and v along {y}.{line}"

    @property
    def physical(self) -> dict[str, float]:
        if self.frequency is None:
            return {}
        return {"frequency_hz": self.frequency, "wavelength_m": self.speed / self.frequency}

    @property
    def metres(self) -> Floats:
        return self.positions * (LENGTH_UNITS[self.units] or self.physical["wavelength_m"])

    @property
    def delay_columns(self) -> dict[str, Floats]:
        """What sets the delay lines, and the phase shifters beside them."""
        return delay_columns(self.weights, self.delays, self.frequency)

    def metres_for(self, tool: str) -> Floats:
        """Positions (N, 3) for a field solver, which takes the wavelength to be c/f."""
        if self.frequency is None:
            raise InputError(
                f"{tool} takes physical positions, so the export needs a frequency: give one, "
                "such as 1.4GHz, or export csv, npz or mat.",
                arguments=["frequency"],
            )
        if abs(self.speed / SPEED_OF_LIGHT - 1) > 1e-3:
            raise InputError(
                f"{tool} works at the speed of light, not {self.speed:g} m/s: export csv, npz or "
                "mat."
            )
        return self.metres

    def facing(self) -> dict[str, Floats]:
        """The `normals` (N, 3) and the `turns_deg` (N,), where the layout has them."""
        arrays = {"normals": self.normals, "turns_deg": self.turns_deg}
        return {name: array for name, array in arrays.items() if array is not None}

    def variables(self) -> dict[str, str | float]:
        """What a file of named arrays says beside its positions and weights."""
        return {"units": self.units, "frame": self.frame_statement, **self.physical}


def delay_columns(
    weights: Complexes, delays: Floats | None, frequency: float | None = None
) -> dict[str, Floats]:
    """The delays (..., N), and the part of each weight's phase that they leave to its shifter."""
    if delays is None:
        return {}
    columns = {"delay_periods": delays}
    if frequency is not None:
        columns["delay_s"] = delays / frequency
    columns["shifter_deg"] = np.angle(weights * np.exp(2j * np.pi * delays), deg=True)
    return columns


def decimal_text(value: float) -> str:
    """Every digit that a double holds, with no exponent for a unit's letters to run into."""
    return np.format_float_positional(value + 0.0, precision=20, trim="-")
