"""An imported layout as the value of a setting."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from nullsector import Layout, facing_outward
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files import Frame, ImportedLayout
from nullsector.files.frames import ON_THE_GROUND
from nullsector_app.settings import stored
from nullsector_app.settings.given.base import Given
from nullsector_app.settings.kinds import quoted


@dataclass(frozen=True, eq=False)
class GivenLayout(Given):
    """Coordinates (N, 3) stay in `units`, so that another frequency rescales them.

    `residual` is the rms offset that was dropped to make a line, and `frame` leads back to the
    file's own axes. `frequency` is the one that the file states. It is not stored, since the
    import makes it a setting.

    >>> GivenLayout.from_positions([0.0, 0.5, 2.0], "a sampled array").summary
    '3 elements on a line'
    """

    KEYS = (
        "units",
        "residual",
        "coordinates",
        "names",
        "weights",
        "frame",
        "panels",
        "normals",
        "turns_deg",
    )
    coordinates: Floats
    units: str | None
    names: tuple[str, ...] | None = None
    weights: Complexes | None = None
    residual: float = 0.0
    frame: Frame = field(default_factory=Frame)
    panels: tuple[str, ...] | None = None
    frequency: float | None = None
    normals: Floats | None = None
    turns_deg: Floats | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checked = self.imported
        for name in ("coordinates", "units", "weights", "normals", "turns_deg"):
            object.__setattr__(self, name, getattr(checked, name))
        for name, texts in (("names", checked.names), ("panels", checked.panels)):
            if texts is not None:
                object.__setattr__(self, name, tuple(map(stored.printable, texts)))
        object.__setattr__(self, "residual", float(self.residual))

    @classmethod
    def from_positions(cls, positions: ArrayLike, source: str) -> Self:
        """From one, two or three coordinates for each element, in wavelengths."""
        return cls(Layout(positions).positions, "wavelengths", source=source)

    @classmethod
    def from_imported(cls, read: ImportedLayout, source: str) -> Self:
        data = (read.coordinates, read.units, read.names, read.weights, read.residual)
        more = (read.frame, read.panels, read.frequency, read.normals, read.turns_deg)
        return cls(*data, *more, source=source, notes=read.notes)

    @cached_property
    def imported(self) -> ImportedLayout:
        return ImportedLayout(
            self.coordinates,
            units=self.units,
            names=self.names,
            weights=self.weights,
            residual=self.residual,
            frame=self.frame,
            panels=self.panels,
            normals=self.normals,
            turns_deg=self.turns_deg,
        )

    @cached_property
    def outward(self) -> Self:
        """The same elements, facing outward. A curve that the import laid flat stands up again."""
        coordinates = self.coordinates
        frame = self.frame
        if not coordinates[:, 2].any():
            coordinates = coordinates @ frame.rotation
            frame = Frame(origin=frame.origin)
        centred = coordinates - coordinates.mean(axis=0)
        normals = facing_outward(Layout(centred / (self.imported.extent or 1))).normals
        return replace(self, coordinates=coordinates, frame=frame, normals=normals)

    @cached_property
    def is_curved(self) -> bool:
        """Whether it has no normals, and lies on a curve that is not level."""
        if self.normals is not None:
            return False
        try:
            return bool(np.ptp(self.outward.coordinates[:, 2]))
        except InputError:
            return False

    @cached_property
    def is_line(self) -> bool:
        return not np.ptp(self.coordinates[:, 1:], axis=0).any()

    @property
    def is_on_the_ground(self) -> bool:
        """Whether the import found that x is east and y is north."""
        return ON_THE_GROUND in self.notes

    @property
    def nbytes(self) -> int:
        return self.coordinates.nbytes

    @property
    def is_version_1(self) -> bool:
        """Whether version 1 of the design file can hold it."""
        return self.frame.is_identity and self.panels is None

    @property
    def frame_note(self) -> str | None:
        """What an export must say where its positions are not those of the file."""
        if self.frame.is_identity:
            return None
        return (
            "Positions and directions are in the design's frame, with broadside along z, which is "
            f"turned or shifted from that of {self.source}."
        )

    @property
    def summary(self) -> str:
        count = len(self.coordinates)
        shape = " on a line" if self.is_line and count > 1 else ""
        weights = "" if self.weights is None else ", with weights"
        facing = "" if self.normals is None else ", with normals"
        return f"{count:,} element{'s' * (count != 1)}{shape}{facing}{weights}"

    def _data(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "units": self.units,
            "residual": self.residual,
            "coordinates": self.coordinates.tolist(),
            "names": None if self.names is None else list(self.names),
            "weights": None if self.weights is None else stored.pairs(self.weights),
        }
        if not self.frame.is_identity:
            rotation = self.frame.rotation
            origin = self.frame.origin
            data["frame"] = {"rotation": rotation.tolist(), "origin": origin.tolist()}
        if self.panels is not None:
            data["panels"] = list(self.panels)
        for key in ("normals", "turns_deg"):
            if (values := getattr(self, key)) is not None:
                data[key] = values.tolist()
        return data

    @classmethod
    def _from_data(cls, data: Mapping[str, Any], source: str, notes: tuple[str, ...]) -> Self:
        units, names, weights, panels = map(data.get, ("units", "names", "weights", "panels"))
        normals = data.get("normals")
        turns = data.get("turns_deg")
        return cls(
            stored.numbers(data.get("coordinates"), "coordinates", (2,)),
            None if units is None else stored.texts([units], "units")[0],
            None if names is None else stored.texts(names, "names"),
            None if weights is None else stored.complexes(weights, "weights", (1,)),
            float(stored.numbers(data.get("residual", 0.0), "residual", (0,))),
            _frame(data.get("frame")),
            None if panels is None else stored.texts(panels, "panels"),
            normals=None if normals is None else stored.numbers(normals, "normals", (2,)),
            turns_deg=None if turns is None else stored.numbers(turns, "turns_deg", (1,)),
            source=source,
            notes=notes,
        )


def _frame(data: object) -> Frame:
    if data is None:
        return Frame()
    if not isinstance(data, dict):
        raise InputError(f"'frame' must hold a rotation and an origin, not {quoted(data)}.")
    stored.refuse_unknown(data, ("rotation", "origin"))
    return Frame(
        stored.numbers(data.get("rotation"), "rotation", (2,)),
        stored.numbers(data.get("origin"), "origin", (1,)),
    )
