"""Each kind of random error, for the studies that take them one at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from nullsector.model.tolerance import Tolerance


@dataclass(frozen=True)
class ErrorKind:
    """The tolerance's `field` that holds its size, its `label`, and its `words` in a sentence.

    A search for the largest size ends at `most`.
    """

    field: str
    label: str
    words: str
    unit: str = "wavelengths"
    most: float = 1.0


ERROR_KINDS = {
    "position_x": ErrorKind("delta", "Position along x", "δ"),
    "position_y": ErrorKind("delta_y", "Position along y", "δ along y"),
    "position_z": ErrorKind("delta_z", "Position along z", "δ along z"),
    "gain": ErrorKind("gain_db", "Gain errors", "the gain errors", "dB", 20.0),
    "phase": ErrorKind("phase_deg", "Phase errors", "the phase errors", "degrees", 180.0),
    "failures": ErrorKind("failure", "Failures", "the failure rate", "", 0.99),
    "panel_delta": ErrorKind("shared.panel_delta", "Panel shift", "the panels' shift"),
    "panel_delta_z": ErrorKind("shared.panel_delta_z", "Panel height", "the panels' height errors"),
    "panel_tilt": ErrorKind(
        "shared.panel_tilt_deg", "Panel tilt", "the panels' tilt", "degrees", 10.0
    ),
    "panel_gain_error": ErrorKind(
        "shared.panel_gain_db", "Panel gain", "the panels' gain errors", "dB", 20.0
    ),
    "panel_phase_error": ErrorKind(
        "shared.panel_phase_deg", "Panel phase", "the panels' phase errors", "degrees", 180.0
    ),
    "panel_failure": ErrorKind(
        "shared.panel_failure", "Panel failures", "the panels' failure rate", "", 0.99
    ),
    "warp": ErrorKind("shared.warp", "Warp", "the warp"),
    "bow": ErrorKind("shared.bow", "Bow", "the bow"),
    "delay_error": ErrorKind("delay", "Delay errors", "the delay errors", "periods", 100.0),
    "probe_gain_error": ErrorKind(
        "probe.gain_db", "Probe's gain error", "the probe's gain error", "dB", 20.0
    ),
    "probe_phase_error": ErrorKind(
        "probe.phase_deg", "Probe's phase error", "the probe's phase error", "degrees", 180.0
    ),
    "survey_error": ErrorKind("survey.error", "Survey error", "the survey's error"),
}


def size_of(tolerance: Tolerance, field: str) -> float:
    return float(attrgetter(field)(tolerance)) if has_field(tolerance, field) else 0.0


def has_field(tolerance: Tolerance, field: str) -> bool:
    """A field such as "probe.gain_db" belongs to a part that a tolerance need not have."""
    part, dot, _ = field.partition(".")
    return not dot or getattr(tolerance, part) is not None


def with_sizes(tolerance: Tolerance, sizes: Mapping[str, Any]) -> Tolerance:
    changes: dict[str, Any] = {}
    for field, size in sizes.items():
        part, dot, name = field.partition(".")
        if not dot:
            changes[field] = size
        elif has_field(tolerance, field):
            changes[part] = replace(changes.get(part, getattr(tolerance, part)), **{name: size})
    return replace(tolerance, **changes)
