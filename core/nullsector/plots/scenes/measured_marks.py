"""A calibration on the picture of the array: a hand for each channel, and what a pointer reads."""

from collections.abc import Iterator

import numpy as np

from nullsector._common.arrays import Complexes, Floats, db
from nullsector.model.design import Design
from nullsector.model.design_variants import channel_response
from nullsector.plots.description import Colour
from nullsector.plots.scene import Mark, Reading

# The longest hand, against that of a channel with no error.
_LONGEST = 2.0


def _channel_errors(design: Design) -> Complexes | None:
    """Each channel's response (N,) against the typical one. That of a dead channel is 1."""
    if design.calibration is None or design.calibration.response is None:
        return None
    response = channel_response(design)
    live = np.delete(response, design.dead)
    typical = np.median(np.abs(live)) * np.exp(1j * np.angle(np.sign(live).sum()))
    errors = response / typical
    errors[list(design.dead)] = 1
    return np.asarray(errors)


def measured_readings(design: Design, per_wavelength: float, unit: str) -> Iterator[Reading]:
    """The measured errors of every element. Lengths are in `unit`."""
    if (errors := _channel_errors(design)) is not None:
        yield Reading("Gain error", db(np.abs(errors) ** 2), " dB")
        yield Reading("Phase error", np.angle(errors, deg=True), "°")
    offsets = design.surveyed.positions - design.layout.positions
    for axis, values in zip("xyz", offsets.T, strict=True):
        if values.any():
            yield Reading(f"Offset d{axis}", per_wavelength * values, f" {unit}")


def channel_hands(design: Design, places: Floats, length: float) -> Iterator[Mark]:
    """A clock hand from each of the `places` (N, 3), as long as the gain, turned by the phase.

    With no error it has the given `length`, and points up on a line, or along y on a plane.
    """
    if (errors := _channel_errors(design)) is None:
        return
    hands = length * np.sign(errors) * np.minimum(np.abs(errors), _LONGEST)
    tips = places.copy()
    tips[:, 0] += hands.imag
    tips[:, 1 if design.is_planar else 2] += hands.real
    strokes = np.delete(np.stack([places, tips, np.nan * tips], axis=1), design.dead, axis=0)
    label = "Measured gain (length) and phase (tilt)"
    yield Mark(label, "line", strokes.reshape(-1, 3), Colour.RIVALS["calibration"])
