"""A table whose purpose is not known yet, and what its header and its values suggest."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from nullsector.files._layout_tables.roles import VALUE_ROLES
from nullsector.files._measured.columns import (
    CORRECTION,
    OFFSETS,
    RESPONSE,
    likely_role,
    plain_header,
)
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import rough_values
from nullsector.files._tables.table import Table
from nullsector.files.reading import read_table
from nullsector.files.solver_formats import solver_format
from nullsector.files.weights import holds_weights_alone

# An attenuator turns the phase by less than this many degrees, and spans more decibels.
_QUARTER_TURN = 90.0
_LEAST_RANGE_DB = 6.0


@dataclass(frozen=True, eq=False)
class UnknownTable:
    """A file's `cells`, before a reader has given a meaning to its columns."""

    cells: Table

    @classmethod
    def read(cls, data: bytes, name: str, **options: Any) -> Self | None:
        """None for a solver's file. The options are those of `read_table`."""
        if solver_format(data, name) is not None:
            return None
        return cls(read_table(data, name=name, **options))

    @property
    def holds_weights_alone(self) -> bool:
        return holds_weights_alone(self.cells)

    @property
    def measured_kind(self) -> str | None:
        """Which of "calibration", "phase_states" and "gain_states" it plainly is, if any."""
        table = self.cells
        columns = range(len(table.headers))
        meanings = {label(header).meaning for header in table.headers}
        of_states = {likely_role(table, index, has_codes=True): index for index in columns}
        if "code" in of_states and of_states.keys() & VALUE_ROLES and "x" not in of_states:
            return "phase_states" if _turns_the_phase(table, of_states) else "gain_states"
        roles = [likely_role(table, index, has_codes=False) for index in columns]
        if "angle" in meanings or None in roles:
            return None
        if {*roles} & {*OFFSETS} and "x" not in roles:
            return "calibration"
        values = [table.headers[index] for index in columns if roles[index] in VALUE_ROLES]
        text = " ".join(map(plain_header, values))
        is_told = RESPONSE.search(text) or CORRECTION.search(text)
        return "calibration" if is_told or (values and "frequency" in roles) else None

    @property
    def may_be_a_calibration(self) -> bool:
        """Whether it has gains or phases, under no word that is used of weights alone."""
        meanings = {label(header).meaning for header in self.cells.headers}
        return bool(meanings & {"gain", "phase"}) and not meanings & {"magnitude", "weight", "real"}


def _turns_the_phase(table: Table, roles: dict[str | None, int]) -> bool:
    def span(role: str) -> float:
        values = rough_values(table, roles[role]) if role in roles else np.zeros(1)
        return float(np.ptp(np.nan_to_num(values)))

    if "phase" not in roles:
        return False
    return span("phase") > _QUARTER_TURN or max(span("magnitude"), span("loss")) < _LEAST_RANGE_DB
