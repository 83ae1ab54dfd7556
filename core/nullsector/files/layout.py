"""Layouts from files, in two steps: what the file holds, then a Layout at a frequency."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files._formats import cst, spreadsheet
from nullsector.files._tables.choices import ColumnChoice, column_question
from nullsector.files._tables.geographic import geographic_points
from nullsector.files._tables.labels import label
from nullsector.files._tables.magnitudes import complex_values
from nullsector.files._tables.normals import NORMAL_ANGLE_ROLES, normals_from
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.polar import polar_points
from nullsector.files._tables.quantities import lengths
from nullsector.files._tables.roles import AXES, layout_roles
from nullsector.files._tables.table import Table, as_text, listed
from nullsector.files.disk import Source, load
from nullsector.files.excitation import FILE_FRAME
from nullsector.files.frames import FRAMES, Frame, describe_length, to_frame
from nullsector.files.reading import naming, table_from
from nullsector.model.facing import as_normals, as_turns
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
_TELLING_OFFSET = 0.01


@dataclass(frozen=True)
class Column:
    r"""A column of an imported table, and what it was read as.

    Attributes
    ----------
    number : int
        Its place, from 1.
    header : str
        Its header, or "" if it has none.
    role : str or None
        Such as "x" or "phase". None if it was not used.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.files.read_layout(b"East (m)\n0\n2.5").columns
    (Column(number=1, header='East (m)', role='x'),)
    """

    number: int
    header: str
    role: str | None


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
        effect = ", enough to fill in deep nulls" if offset > _TELLING_OFFSET else ""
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


def read_layout(
    source: Source,
    *,
    name: str | None = None,
    columns: ColumnChoice | None = None,
    units: str | None = None,
    phase_units: str | None = None,
    magnitude_units: str | None = None,
    frame: str = "auto",
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
    angle_units: str | None = None,
) -> ImportedLayout:
    r"""Read element positions, with any names, normals, weights and panels, from a file.

    Options left at None are worked out. Where that would be a guess, the file is refused with a
    question. So is a file with an unknown column that could change the result.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz, mat or XML. The content decides the format.
    name : str, optional
        What messages call the file.
    columns : str or mapping, optional
        Headers or numbers from 1 for the roles x, y, z, depth, name, panel, real, imag,
        magnitude, loss, phase, weight and ignore, such as ``"x=2,y=3"`` or ``"ignore=cost"``.
        In place of x and y there may be latitude and longitude, or a radius with an angle
        (anticlockwise from x) or a bearing (clockwise from y), and perhaps a zenith angle or an
        elevation. Where an element faces is nx, ny and nz, or normal_theta and normal_phi, or
        normal_az and normal_el. Its turn about that is turn.
    units : str, optional
        The unit of the coordinates, such as "mm", if the file states none.
    phase_units : {"degrees", "radians"}, optional
        For a column that does not state its unit.
    magnitude_units : {"linear", "dB", "power"}, optional
        For a column that does not state its unit.
    frame : {"auto", "local", "earth", "as-is"}
        "auto" lays a line along x, and turns a plane to face +z. "local" also keeps a line's
        small offsets. "earth" only turns Earth-centred coordinates to east, north and up. A
        line or a plane with normals is not turned.
    delimiter : str, optional
        "comma", "semicolon", "tab", "space", "bar", or one character.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    encoding : str, optional
        A text encoding, such as "cp1251".
    sheet : str or int, optional
        A sheet or a variable, by name or by its number from 1.
    transpose : bool, optional
        Whether each column of the file is an element.
    angle_units : {"degrees", "radians"}, optional
        For the angles of polar positions, normals and turns, if a column does not state its unit.

    Returns
    -------
    ImportedLayout

    Raises
    ------
    InputError
        If the file is faulty or leaves a question open. Its ``arguments`` would settle it.
    LimitError
        If the file or the array is too large.

    Examples
    --------
    >>> import nullsector as ns
    >>> imported = ns.files.read_layout(b"name,x (mm)\nA,0\nB,15\nC,45\n")
    >>> imported.units, imported.names
    ('mm', ('A', 'B', 'C'))
    >>> round(imported.to_layout(frequency="10GHz").extent, 3)
    1.501
    """
    if frame not in FRAMES:
        raise InputError(f"{frame!r} is not a frame: use {', '.join(FRAMES)}.", arguments=["frame"])
    units = None if units is None else length_unit(units)
    with naming(source, name):
        table = table_from(load(source), delimiter, decimal, encoding, sheet, transpose)
        checks.element_count(len(table.rows))
        notes = list(table.notes)
        roles = layout_roles(table, columns, units, notes)
        described = describe_columns(table, {role: [i] for role, i in roles.items()}, notes)
        numeric = [index for role, index in roles.items() if role not in ("name", "panel")]
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)
        points, units = _points(reader, roles, units, angle_units, notes)
        weights = weights_from(reader, roles, phase_units, magnitude_units, notes)
        normals, turns_deg = normals_from(reader, roles, angle_units, notes)
        notes += _coincidences(table, points)
        is_on_earth = frame == "earth" and "latitude" in roles
        if is_on_earth or (frame == "auto" and _is_our_export(table)):
            frame = "as-is"
        is_up = _is_topocentric(table, roles)
        framed = to_frame(points, frame, units, topocentric=is_up, has_normals=normals is not None)
        return ImportedLayout(
            framed.points,
            units=units,
            names=names_from(table, roles.get("name"), notes),
            weights=weights,
            residual=framed.residual,
            frame=framed.frame,
            panels=_panels(table, roles.get("panel")),
            frequency=_stated_frequency(table, notes),
            columns=described,
            preview=table.preview(),
            sheets=table.sheets,
            notes=(*notes, *framed.notes),
            normals=None if normals is None else normals @ framed.frame.rotation.T,
            turns_deg=turns_deg,
        )


def _points(
    reader: NumberReader,
    roles: dict[str, int],
    units: str | None,
    angle_units: str | None,
    notes: list[str],
) -> tuple[Floats, str | None]:
    """The Cartesian positions (N, 3), and their unit if anyone states it."""
    if angle_units is not None and not roles.keys() & {"radius", *NORMAL_ANGLE_ROLES}:
        raise InputError(
            "The angle units are for positions in radius and angle: leave them out, or choose "
            "those columns.",
            arguments=["angle_units", "columns"],
        )
    if "latitude" in roles:
        points, units = geographic_points(reader, roles, units, notes)
    elif "radius" in roles:
        points, units = polar_points(reader, roles, units, angle_units, notes)
    else:
        axes = {axis: roles[role] for role, axis in AXES.items() if role in roles}
        points, units = lengths(reader, axes, units, notes)
        if "depth" in roles:
            points[:, 2] = 0.0 - points[:, 2]
    if "depth" in roles:
        notes.append("Depths count downward, so z is minus the depth.")
    return points, units


def _is_topocentric(table: Table, roles: dict[str, int]) -> bool:
    """Whether z is known to point up, so that a slope or a line with heights is not turned."""
    meanings = {label(table.headers[roles[role]]).meaning for role in AXES if role in roles}
    on_the_ground = "east" in meanings or roles.keys() & {"latitude", "bearing"}
    return bool(on_the_ground) or meanings in ({"x", "up"}, {"x", "down"})


def _is_our_export(table: Table) -> bool:
    """Whether this program wrote the table in a design's frame, which must then be kept."""
    last = table.rows[0][-1] if table.headers[-1] == "frame" else ""
    if last == "file" or any(FILE_FRAME in remark for remark in table.remarks):
        return False
    marked = any("nullsector:" in remark for remark in table.remarks)
    return marked or table.headers[1:8] == spreadsheet.WEIGHT_HEADERS


def describe_columns(
    table: Table, roles: Mapping[str, list[int]], notes: list[str]
) -> tuple[Column, ...]:
    """Each column with its role. The same is added to `notes` in words."""
    by_index = {index: role for role, indices in roles.items() for index in indices}
    taken = (f"{role} from {listed([*map(table.title, each)], 3)}" for role, each in roles.items())
    notes.append(f"Took {', '.join(taken)}.")
    unused = [i for i in range(len(table.headers)) if i not in by_index]
    if filled := [table.title(i) for i in unused if any(cell != "" for cell in table.column(i))]:
        notes.append(f"Not used: {listed(filled)}.")
    return tuple(Column(i + 1, header, by_index.get(i)) for i, header in enumerate(table.headers))


def _stated_frequency(table: Table, notes: list[str]) -> float | None:
    for remark in table.remarks:
        if stated := re.fullmatch(
            r"[# ]*design frequency: *(\S+ ?[kmg]?hz)", remark, re.IGNORECASE
        ):
            with suppress(InputError):
                hertz = parse_frequency(stated[1])
                notes.append(f"The file states its design frequency: {stated[1]}.")
                return hertz
    return None


def _panels(table: Table, column: int | None) -> tuple[str, ...] | None:
    if column is None:
        return None
    labels = tuple(map(as_text, table.column(column)))
    if "" in labels:
        raise column_question(
            f"{table.place(labels.index(''), column)} is empty: name the element's panel, or "
            "choose the columns, with panel=none.",
            "panel=none",
        )
    return labels


def weights_from(
    reader: NumberReader,
    roles: dict[str, int],
    phase_units: str | None,
    magnitude_units: str | None,
    notes: list[str],
) -> Complexes | None:
    if "phase" in roles and reader.table.headers == cst.HEADERS:
        phase_units = phase_units or "degrees"
    weights = complex_values(reader, roles, phase_units, magnitude_units, notes)
    if weights is None:
        return None
    if not weights.any():
        raise InputError(
            "The weights are all zero: correct them, or choose weight=none.", arguments=["columns"]
        )
    if reader.table.matlab and "weight" in roles and weights.imag.any():
        notes.append("The weights were conjugated, since MATLAB responds with w′v.")
        return weights.conj()
    return weights


def names_from(table: Table, column: int | None, notes: list[str]) -> tuple[str, ...] | None:
    if column is None:
        return None
    names = [as_text(cell) for cell in table.column(column)]
    if table.delimiter:
        names = list(map(spreadsheet.unguarded, names))
    if blank := [line for line, name in zip(table.lines, names, strict=True) if not name]:
        notes.append(f"Elements with no name ({table.counted_in} {listed(blank)}) were numbered.")
    return tuple(name or str(number) for number, name in enumerate(names, 1))


def _coincidences(table: Table, points: Floats) -> list[str]:
    first = np.unique(points + 0.0, axis=0, return_index=True)[1]
    repeats = [table.lines[row] for row in np.setdiff1d(np.arange(len(points)), first)]
    if not repeats:
        return []
    return [
        f"An earlier position is repeated on {table.counted_in} {listed(repeats)}: all were kept."
    ]
