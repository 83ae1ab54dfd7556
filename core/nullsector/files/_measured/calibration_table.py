"""What a calibration's file holds, how it is read, and how it fits a layout."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._measured import columns as measured
from nullsector.files._measured.matching import element_order, row_grid
from nullsector.files._measured.unread import gains_with_gaps, unread_channels
from nullsector.files._solver_data import frequencies as bands
from nullsector.files._tables.choices import ColumnChoice, column_question
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.quantities import lengths
from nullsector.files._tables.table import Table, listed, quoted
from nullsector.files.columns import Column, describe_columns
from nullsector.files.frames import to_frame
from nullsector.files.imported_layout import ImportedLayout
from nullsector.files.reading import table_from
from nullsector.model.calibration import DEAD_DB, Calibration, gains_over_median_db
from nullsector.model.layout import Layout
from nullsector.units import LENGTH_UNITS, length_unit, wavelength, wavelengths_per

# In wavelengths. A survey whose centre is further than this from the layout's has another origin.
_OTHER_ORIGIN = 0.25
# Gains whose median is further than this from 0 dB include a cable or an amplifier that all share.
_OTHER_REFERENCE_DB = 3.0
_AXES = ("x", "y", "z", "xy", "xz", "yz", "xyz")
_HOLDER = "The calibration holds"
HOLDS = ("response", "correction")
_POSITIONS = ("x", "y", "z")
CALIBRATION_ROLES = ("name", "frequency", *_POSITIONS, *measured.OFFSETS, *measured.VALUE_ROLES)
# A correction this far below the largest one switches its channel off.
_OFF = 1e-12
_KEEP_THE_ROW = "For a dead channel, keep its row and write NaN for its gain and phase."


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

    def live_response(self) -> Complexes:
        """The response at the middle frequency, without dead channels, whose reading is noise."""
        assert self.response is not None
        middle: Complexes = self.response[len(self.response) // 2]
        return middle[gains_over_median_db(middle) > -DEAD_DB] if middle.any() else middle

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
        order = element_order(self.labels, len(self), layout, if_missing=_KEEP_THE_ROW)
        ratios = None
        if self.frequencies is not None:
            frequency = bands.design_frequency(self.frequencies, frequency, _HOLDER)
            bands.needed(self.frequencies, frequency, 0.0, _HOLDER)
            ratios = bands.ratios(self.frequencies, frequency, 0.0)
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

    @classmethod
    def read(
        cls,
        data: bytes,
        *,
        holds: str | None = None,
        columns: ColumnChoice | None = None,
        units: str | None = None,
        phase_units: str | None = None,
        magnitude_units: str | None = None,
        frequency_units: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | int | None = None,
        transpose: bool | None = None,
    ) -> "CalibrationTable":
        """What the file holds, before it is matched to a layout."""
        if holds not in (None, *HOLDS):
            raise InputError(
                f"A calibration holds the {' or the '.join(HOLDS)}, not {quoted(str(holds))}.",
                arguments=["holds"],
            )
        table = table_from(data, delimiter, decimal, encoding, sheet, transpose)
        notes = list(table.notes)
        roles = measured.measured_roles(table, columns, CALIBRATION_ROLES, notes)
        if not roles.keys() - {"name", "frequency"}:
            raise column_question(
                "No column holds a gain, a phase or a position: head them as in gain (dB), phase "
                "(deg) and dx (mm), or choose them, such as magnitude=2,phase=3."
            )
        described = describe_columns(table, {role: [index] for role, index in roles.items()}, notes)
        numeric = [index for role, index in roles.items() if role != "name"]
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)

        has_frequencies = "frequency" in roles
        hertz = np.zeros(len(table.rows))
        if has_frequencies:
            hertz = measured.hertz(reader, roles["frequency"], frequency_units)
        labels = measured.row_labels(table, roles.get("name"))
        frequencies, channels, rows = row_grid(
            table, hertz.tolist(), labels or _numbered(hertz.tolist()), _describe
        )
        rows = rows[np.argsort(frequencies)]

        unread = unread_channels(table, roles, rows)
        if unread.any():
            names = listed([quoted(channels[index]) for index in np.flatnonzero(unread)])
            notes.append(f"There is no reading for element {names}, which is taken as no signal.")
        response = gains_with_gaps(
            reader, roles, rows[:, unread].ravel(), phase_units, magnitude_units, notes
        )
        if response is not None:
            response = _as_response(response, _meaning(table, roles, holds), notes)[rows]
        axes, are_offsets = _axes(roles)
        coordinates = None
        if axes:
            coordinates, units = _coordinates(reader, roles, axes, are_offsets, units, notes)
            coordinates = coordinates[rows]
            moved = np.ptp(coordinates, axis=0).any(axis=1)
            if moved.any():
                raise InputError(
                    f"The position of element {quoted(channels[moved.argmax()])} differs from one "
                    "frequency to another: give it the same one in every row."
                )
        return cls(
            labels=tuple(channels) if labels else None,
            frequencies=np.sort(frequencies) if has_frequencies else None,
            response=response,
            coordinates=None if coordinates is None else coordinates[0],
            axes=axes,
            are_offsets=are_offsets,
            units=units if axes else None,
            columns=described,
            notes=tuple(notes),
        )


def _numbered(frequencies: list[float]) -> list[str]:
    """Labels for rows that have none: each frequency lists the elements in order."""
    counts: Counter[float] = Counter()
    labels = []
    for frequency in frequencies:
        counts[frequency] += 1
        labels.append(str(counts[frequency]))
    return labels


def _describe(frequency: float, label: str) -> str:
    return f"element {quoted(label)}" + (
        f" at {bands.format_hertz(frequency)}" if frequency else ""
    )


def _meaning(table: Table, roles: dict[str, int], holds: str | None) -> str:
    """Response or correction, from the headers of the values or from the user."""
    headers = [table.headers[roles[role]] for role in measured.VALUE_ROLES if role in roles]
    text = " ".join(map(measured.plain_header, headers))
    told = None
    if measured.CORRECTION.search(text):
        told = "correction"
    elif measured.RESPONSE.search(text):
        told = "response"
    if holds and told and holds != told:
        raise InputError(
            f"The header says that this is the {told}, but the {holds} was asked for: leave the "
            "choice out, or correct the header.",
            arguments=["holds"],
        )
    if (meaning := holds or told) is None:
        raise InputError(
            "The gains and phases may be each channel's measured response, or the correction that "
            "undoes it, and the wrong one doubles every error: say which.",
            arguments=["holds"],
        )
    return meaning


def _as_response(values: Complexes, meaning: str, notes: list[str]) -> Complexes:
    is_on = np.abs(values) > _OFF * np.abs(values).max()
    if not is_on.any():
        raise InputError("Every gain is zero: correct them, or their unit.")
    notes.append(f"The gains and phases were read as the {meaning}.")
    if meaning == "response":
        return values
    return np.asarray(np.divide(1, values, out=np.zeros_like(values), where=is_on))


def _axes(roles: dict[str, int]) -> tuple[str, bool]:
    """The axes that were surveyed, and whether the file has offsets along them."""
    positions = "".join(role for role in _POSITIONS if role in roles)
    offsets = "".join(role[1] for role in measured.OFFSETS if role in roles)
    if positions and offsets:
        only_offsets = ",".join(f"{axis}=none" for axis in positions)
        raise column_question(
            "The table has both positions and offsets, and the positions may be drawn or surveyed. "
            f"Choose the columns: {only_offsets} keeps the offsets alone.",
            only_offsets,
        )
    return offsets or positions, bool(offsets)


def _coordinates(
    reader: NumberReader,
    roles: dict[str, int],
    axes: str,
    are_offsets: bool,
    units: str | None,
    notes: list[str],
) -> tuple[Floats, str]:
    columns = {"xyz".index(axis): roles["d" * are_offsets + axis] for axis in axes}
    points, units = lengths(reader, columns, units and length_unit(units), notes)
    if units is None:
        raise InputError(
            f"The positions have no unit: give one of {', '.join(LENGTH_UNITS)}.",
            arguments=["units"],
        )
    return points[:, list(columns)], units
