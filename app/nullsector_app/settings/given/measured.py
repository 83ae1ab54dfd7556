"""A unit's calibration and its hardware's states as the values of settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from nullsector.exceptions import InputError
from nullsector.files._measured.calibration_table import CalibrationTable
from nullsector.files.states import StateTable
from nullsector.synthesis import States
from nullsector_app.settings import stored
from nullsector_app.settings.given.base import Given


@dataclass(frozen=True, eq=False)
class GivenCalibration(Given):
    """It stays in the file's order and units, and is matched to the layout when it is used."""

    KEYS = ("elements", "frequencies_hz", "response", "positions", "offsets", "axes", "units")
    table: CalibrationTable

    @property
    def nbytes(self) -> int:
        parts = (self.table.response, self.table.coordinates)
        return sum(part.nbytes for part in parts if part is not None)

    @property
    def summary(self) -> str:
        table = self.table
        parts = ["response"] * (table.response is not None) + ["position"] * bool(table.axes)
        count = 1 if table.frequencies is None else len(table.frequencies)
        band = f" at {count:,} frequencies" * (count > 1)
        return f"{' and '.join(parts)} of {len(table):,} channel{'s' * (len(table) != 1)}{band}"

    def _data(self) -> dict[str, Any]:
        table = self.table
        data: dict[str, Any] = {}
        if table.labels is not None:
            data["elements"] = list(table.labels)
        if table.frequencies is not None:
            data["frequencies_hz"] = table.frequencies.tolist()
        if table.response is not None:
            data["response"] = stored.pairs(table.response)
        if table.coordinates is not None:
            data["offsets" if table.are_offsets else "positions"] = table.coordinates.tolist()
            data |= {"axes": table.axes, "units": table.units}
        return data

    @classmethod
    def _from_data(cls, data: Mapping[str, Any], source: str, notes: tuple[str, ...]) -> Self:
        if "offsets" in data and "positions" in data:
            raise InputError("It has both 'positions' and 'offsets': keep one.")
        parts: dict[str, Any] = {"are_offsets": "offsets" in data}
        if "elements" in data:
            parts["labels"] = stored.texts(data["elements"], "elements")
        if "frequencies_hz" in data:
            parts["frequencies"] = stored.numbers(data["frequencies_hz"], "frequencies_hz", (1,))
        if "response" in data:
            parts["response"] = stored.complexes(data["response"], "response", (2,))
        for key in data.keys() & {"positions", "offsets"}:
            parts["coordinates"] = stored.numbers(data[key], key, (2,))
            [parts["axes"]] = stored.texts([data.get("axes")], "axes")
            [parts["units"]] = stored.texts([data.get("units")], "units")
        return cls(CalibrationTable(**parts), source=source, notes=notes)


@dataclass(frozen=True, eq=False)
class GivenStates(Given):
    """`PART` says which control of a channel they are the states of."""

    KEYS = ("elements", "codes", "values")
    PART: ClassVar[str]
    table: StateTable

    @property
    def nbytes(self) -> int:
        return self.table.states.values.nbytes

    @property
    def summary(self) -> str:
        labels = self.table.labels
        whose = "all channels" if labels is None else f"each of {len(labels):,} channels"
        return f"{len(self.table.states.codes):,} states for {whose}"

    def _data(self) -> dict[str, Any]:
        states = self.table.states
        data = {"codes": states.codes.tolist(), "values": stored.pairs(states.values)}
        return data if self.table.labels is None else {"elements": list(self.table.labels), **data}

    @classmethod
    def _from_data(cls, data: Mapping[str, Any], source: str, notes: tuple[str, ...]) -> Self:
        labels = stored.texts(data["elements"], "elements") if "elements" in data else None
        values = stored.complexes(data.get("values"), "values", (1 if labels is None else 2,))
        if labels is not None and len(labels) != values.shape[1]:
            raise InputError("'values' must have a column for each of the 'elements'.")
        states = States(values, stored.numbers(data.get("codes"), "codes", (1,)))
        return cls(StateTable(states, labels), source=source, notes=notes)


class GivenPhaseStates(GivenStates):
    PART = "phase"


class GivenGainStates(GivenStates):
    PART = "gain"
