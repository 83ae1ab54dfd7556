"""A layout as its file holds it, and the step from there to wavelengths."""

from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files.columns import Column
from nullsector.files.frames import Frame, describe_length
from nullsector.model.geometry.facing import as_normals, as_turns
from nullsector.model.layout import Layout, extent
from nullsector.units import (
    LENGTH_UNITS,
    SPEED_OF_LIGHT,
    length_unit,
    parse_frequency,
    wavelength,
    wavelengths_per,
)

# Offsets of this many wavelengths rms scatter -24 dB of each element's power.
_HARMFUL_OFFSET = 0.01


@readable
@dataclass(frozen=True, eq=False)
class ImportedLayout:
    """What a layout's file holds, in its own units. `to_layout` turns it into wavelengths.

    Attributes
    ----------
    coordinates : ndarray, shape (N, 3)
        The positions in the design's frame, with broadside along +z, in `units`.
    units : str or None
        A unit of length, or None if neither the file nor the user has stated it.
    names : tuple of str or None
        The elements' names.
    weights : ndarray, shape (N,), or None
        The file's complex weights, in this library's convention.
    residual : float
        The rms offset that was dropped to make the layout a line, in `units`.
    frame : Frame
        The rotation and shift from the file's coordinates to `coordinates`.
    panels : tuple of str or None
        The label of each element's panel.
    normals, turns_deg : ndarray, shape (N, 3) and (N,), or None
        Where each element faces in the design's frame, and its turn about that, as in `Layout`.
    frequency : float or None
        The design frequency that the file states, in hertz.
    columns : tuple of Column
        The file's columns and their roles.
    preview : tuple of tuple of str
        The first rows, as text.
    sheets : tuple of str
        The sheets or variables that the file offers.
    notes : tuple of str
        What the reader decided or skipped.

    Examples
    --------
    >>> import nullsector as ns
    >>> imported = ns.files.ImportedLayout([[0, 0, 0], [343, 0, 0]], units="mm")
    >>> round(imported.to_layout(frequency="2kHz", speed="sound").extent, 3)
    2.0
    """

    coordinates: Floats
    _: KW_ONLY
    units: str | None = None
    names: tuple[str, ...] | None = None
    weights: Complexes | None = None
    residual: float = 0.0
    frame: Frame = field(default_factory=Frame)
    panels: tuple[str, ...] | None = None
    frequency: float | None = None
    columns: tuple[Column, ...] = ()
    preview: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    sheets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    normals: Floats | None = None
    turns_deg: Floats | None = None

    def __post_init__(self) -> None:
        try:
            points = np.array(self.coordinates, dtype=np.float64)
            weights = None if self.weights is None else np.array(self.weights, dtype=np.complex128)
        except (TypeError, ValueError, OverflowError):
            raise InputError("Coordinates and weights must be arrays of numbers.") from None
        if points.ndim != 2 or points.shape[1] != 3 or not (np.abs(points) < 1e120).all():
            raise InputError("Coordinates must be three finite numbers for each element.")
        count = checks.element_count(len(points))
        if weights is not None:
            if weights.shape != (count,) or not np.isfinite(weights).all():
                raise InputError(f"Give one finite weight for each of the {count} elements.")
            object.__setattr__(self, "weights", read_only(weights))
        for what, texts in (("names", self.names), ("panels", self.panels)):
            if texts is not None:
                if len(texts) != count:
                    raise InputError(f"{len(texts)} {what} for {count} elements: give one each.")
                object.__setattr__(self, what, tuple(map(str, texts)))
        if self.normals is not None:
            object.__setattr__(self, "normals", read_only(as_normals(self.normals, count)))
        if self.turns_deg is not None:
            object.__setattr__(self, "turns_deg", read_only(as_turns(self.turns_deg, count)))
        if self.units is not None:
            object.__setattr__(self, "units", length_unit(self.units))
        if self.frequency is not None:
            object.__setattr__(self, "frequency", parse_frequency(self.frequency))
        checks.non_negative(self.residual, "The residual")
        object.__setattr__(self, "coordinates", read_only(points))

    def __len__(self) -> int:
        return len(self.coordinates)

    @property
    def extent(self) -> float:
        """The largest distance between two elements, in `units`."""
        return extent(self.coordinates)

    def to_layout(
        self,
        *,
        frequency: str | float | None = None,
        speed: str | float = SPEED_OF_LIGHT,
        units: str | None = None,
    ) -> Layout:
        """The layout in wavelengths.

        Parameters
        ----------
        frequency : str or float, optional
            Such as "1.4GHz", or a number of hertz. By default, the one that the file states.
        speed : str or float
            The wave speed in m/s, or "light" or "sound".
        units : str, optional
            The unit of the coordinates, if it is not known yet.

        Returns
        -------
        Layout

        Raises
        ------
        InputError
            If the unit or the frequency is needed and not known.
        """
        positions = self.coordinates * self._scale(frequency, speed, units)
        return Layout(positions, names=self.names, normals=self.normals, turns_deg=self.turns_deg)

    def warnings(
        self,
        *,
        frequency: str | float | None = None,
        speed: str | float = SPEED_OF_LIGHT,
        units: str | None = None,
    ) -> tuple[str, ...]:
        """A warning of the offsets dropped to make a line. The arguments are `to_layout`'s."""
        offset = self.residual * self._scale(frequency, speed, units)
        if not offset:
            return ()
        unit = self.units or length_unit(units or "")
        physical = f"{describe_length(self.residual, unit)} or " if LENGTH_UNITS[unit] else ""
        effect = ", enough to fill in deep nulls" if offset > _HARMFUL_OFFSET else ""
        return (
            f"The layout is taken as a line. That leaves out offsets of {physical}{offset:.2g} "
            f"wavelengths rms{effect}: import it with the frame local to keep them.",
        )

    def _scale(self, frequency: str | float | None, speed: str | float, units: str | None) -> float:
        unit = self.units if units is None else length_unit(units)
        if unit is None:
            raise InputError(
                f"The file does not state its units: give them, as {', '.join(LENGTH_UNITS)}.",
                arguments=["units"],
            )
        if self.units not in (None, unit):
            raise InputError(
                f"The layout is in {self.units}, but {unit} was asked for: leave the units out, "
                "or correct the file.",
                arguments=["units"],
            )
        frequency = self.frequency if frequency is None else frequency
        return wavelengths_per(unit, None if frequency is None else wavelength(frequency, speed))
