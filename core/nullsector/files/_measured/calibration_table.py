"""What a calibration's file holds, and how that becomes the calibration of a layout."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._measured.matching import element_order
from nullsector.files._solver_data import frequencies as band
from nullsector.files.columns import Column
from nullsector.files.frames import to_frame
from nullsector.files.imported_layout import ImportedLayout
from nullsector.model.calibration import Calibration
from nullsector.model.layout import Layout
from nullsector.units import LENGTH_UNITS, wavelength, wavelengths_per

# In wavelengths. A survey whose centre is further than this from the layout's has another origin.
_OTHER_ORIGIN = 0.25
# Gains whose median is further than this from 0 dB include a cable or an amplifier that all share.
_OTHER_REFERENCE_DB = 3.0
_AXES = ("x", "y", "z", "xy", "xz", "yz", "xyz")
_HOLDER = "The calibration holds"


@dataclass(frozen=True, eq=False, kw_only=True)
class CalibrationTable:
    """The M channels of a file, in its own order and units.

    `response` is (F, M), at the rising `frequencies` (F,) in hertz if the file states them.
    `coordinates` (M, A) are along the `axes`, such as "xz". They are surveyed positions, or
    offsets from the drawn ones if `are_offsets`.
    """

    labels: tuple[str, ...] | None = None
    frequencies: Floats | None = None
    response: Complexes | None = None
    coordinates: Floats | None = None
    axes: str = ""
    are_offsets: bool = False
    units: str | None = None
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        count = len(self)
        frequencies = 1 if self.frequencies is None else len(self.frequencies)
        is_whole = count > 0 and (self.labels is None or len(self.labels) == count)
        if self.frequencies is not None:
            is_whole &= frequencies > 0 and bool((np.diff(self.frequencies, prepend=0) > 0).all())
        if self.response is not None:
            is_whole &= self.response.shape == (frequencies, count) and bool(self.response.any())
        if self.coordinates is not None:
            is_whole &= self.coordinates.shape == (count, len(self.axes))
            is_whole &= self.axes in _AXES and self.units in LENGTH_UNITS
        if not is_whole:
            raise InputError("The parts of the calibration do not fit together: import it again.")

    def __len__(self) -> int:
        if self.response is not None:
            return int(self.response.shape[1])
        return 0 if self.coordinates is None else len(self.coordinates)

    @property
    def has_positions(self) -> bool:
        return "x" in self.axes and not self.are_offsets

    def surveyed_layout(self) -> ImportedLayout:
        """A layout at the surveyed positions. What makes it a line comes back as their offsets."""
        assert self.coordinates is not None
        points = np.zeros((len(self), 3))
        points[:, ["xyz".index(axis) for axis in self.axes]] = self.coordinates
        framed = to_frame(points, "auto", self.units, topocentric=False)
        return ImportedLayout(
            framed.points, units=self.units, names=self.labels, frame=framed.frame
        )

    def to_calibration(
        self,
        layout: Layout,
        frequency: str | float | None,
        speed: str | float,
        imported: ImportedLayout | None,
    ) -> Calibration:
        """The calibration of `layout`, which was made from `imported` if that is given."""
        order = element_order(self.labels, len(self), layout)
        ratios = None
        if self.frequencies is not None:
            frequency = band.design_frequency(self.frequencies, frequency, _HOLDER)
            band.needed(self.frequencies, frequency, 0.0, _HOLDER)
            ratios = band.ratios(self.frequencies, frequency, 0.0)
        offsets = None
        if self.coordinates is not None:
            metres = None if frequency is None else wavelength(frequency, speed)
            offsets = self._offsets(self.coordinates[order], layout, metres, imported)
        if self.response is None:
            return Calibration(offsets=offsets)
        response = self.response[:, order]
        typical = np.median(np.abs(response[response != 0]))
        if abs(20 * np.log10(typical)) > _OTHER_REFERENCE_DB:
            response = response / typical
        return Calibration(response, offsets=offsets, ratios=ratios)

    def _offsets(
        self,
        coordinates: Floats,
        layout: Layout,
        metres: float | None,
        imported: ImportedLayout | None,
    ) -> Floats:
        """In wavelengths, in the design's frame. The file's frame is that of the layout's file."""
        assert self.units is not None
        if LENGTH_UNITS[self.units] and metres is None:
            raise InputError(
                f"The calibration's positions are in {self.units}, so it needs a frequency: give "
                "one, such as 1.4GHz.",
                arguments=["frequency"],
            )
        rotation = np.eye(3) if imported is None else imported.frame.rotation
        axes = ["xyz".index(axis) for axis in self.axes]
        moves = coordinates * wavelengths_per(self.units, metres)
        if not self.are_offsets:
            drawn = layout.positions @ rotation
            if imported is not None and imported.units is not None:
                drawn = drawn + imported.frame.origin * wavelengths_per(imported.units, metres)
            moves = moves - drawn[:, axes]
            if np.linalg.norm(moves.mean(axis=0)) > _OTHER_ORIGIN:
                moves = moves - moves.mean(axis=0)
        return np.asarray(moves @ rotation.T[axes])
