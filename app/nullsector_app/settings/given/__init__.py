"""Imported data as the value of a setting: frozen, cheap to compare, and stored as plain JSON."""

from nullsector_app.settings.given.base import Data, Given
from nullsector_app.settings.given.element_table import GivenPattern
from nullsector_app.settings.given.layout import GivenLayout
from nullsector_app.settings.given.measured import (
    GivenCalibration,
    GivenGainStates,
    GivenPhaseStates,
    GivenStates,
)
from nullsector_app.settings.given.solver_data import GivenFarFields, GivenNetwork

__all__ = [
    "Data",
    "Given",
    "GivenCalibration",
    "GivenFarFields",
    "GivenGainStates",
    "GivenLayout",
    "GivenNetwork",
    "GivenPattern",
    "GivenPhaseStates",
    "GivenStates",
]
