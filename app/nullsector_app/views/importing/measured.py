"""The facts and the picture in the preview of a calibration, or of a table of states."""

from typing import Any

import numpy as np

from nullsector._common.arrays import Complexes, db
from nullsector.files._measured.calibration_table import CalibrationTable
from nullsector.files._solver_data.frequencies import describe
from nullsector.files.states import StateTable

_POINTS = 4000


def present_calibration(table: CalibrationTable) -> dict[str, Any]:
    facts = [("Channels", f"{len(table):,}")]
    shown: dict[str, Any] = {"facts": facts}
    if table.frequencies is not None:
        facts.append(("Frequency", describe(table.frequencies).removesuffix(" alone")))
    if table.response is not None:
        middle = table.live_response()
        # Phases count from the channels' mean, so that their range does not wrap.
        middle = middle * np.exp(-1j * np.angle(np.sign(middle).sum()))
        facts.append(("Gains differ by", f"{_range_db(middle):.1f} dB"))
        facts.append(("Phases differ by", f"{np.ptp(np.angle(middle, deg=True)):.0f}°"))
        shown["picture"] = {
            "curves": [[[0, 0], tip] for tip in _in_the_complex_plane(middle)],
            "caption": "Each channel's response, as a phasor",
        }
    if table.axes:
        facts.append(("Offsets" if table.are_offsets else "Positions", ", ".join(table.axes)))
    return shown


def present_states(table: StateTable) -> dict[str, Any]:
    states = table.states
    facts = [
        ("States", f"{len(states.codes):,}, codes {states.codes.min()} to {states.codes.max()}"),
        ("Channels", "One table for all" if table.labels is None else f"{len(table.labels):,}"),
        ("Gains differ by", f"{_range_db(states.values):.1f} dB"),
    ]
    points = _in_the_complex_plane(states.values.ravel())
    return {"facts": facts, "picture": {"points": points, "caption": "Real →, imaginary ↑"}}


def _range_db(values: Complexes) -> float:
    powers = np.abs(values[values != 0]) ** 2
    return float(np.ptp(db(powers))) if powers.size else 0.0


def _in_the_complex_plane(values: Complexes) -> Any:
    scaled = values[:_POINTS] / (2 * np.abs(values).max() or 1.0)
    return np.column_stack([scaled.real, scaled.imag]).round(4).tolist()
