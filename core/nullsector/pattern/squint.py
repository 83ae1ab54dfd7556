"""How the pattern moves with frequency.

With phase shifters alone, the direction u at r times the centre frequency acts as r·u: the pattern
shrinks toward broadside. Delays that steer toward p make that p + r·(u − p): it shrinks toward p.
"""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.design import Design

# So few periods are rounding error.
_NO_RIPPLE = 1e-9


@dataclass(frozen=True, eq=False)
class Pivot:
    """The (u, v) that does not move with frequency.

    The delays of a plane wave from there fit the design's best. `ripple` is the range, in periods,
    of what the fit leaves: panels and steps leave some.
    """

    at: Floats
    ripple: float


def pivot_of(design: Design) -> Pivot:
    if design.delays is None or not design.delays.any():
        return Pivot(np.zeros(2), 0.0)
    places = design.layout.positions[:, :2] - design.layout.positions[:, :2].mean(axis=0)
    delays = design.delays - design.delays.mean()
    # Across a line the delays say nothing, and the pivot is taken to be at the beam.
    look = design.look_wave[0, :2]
    at = look + np.linalg.lstsq(places, delays - places @ look, rcond=1e-9)[0]
    ripple = float(np.ptp(delays - places @ at))
    return Pivot(at, ripple if ripple > _NO_RIPPLE else 0.0)


def beam_drift(design: Design, azimuth_deg: float | None = None) -> float:
    """How far in (u, v) the beam squints at an edge of the band: in all, or along an azimuth."""
    u, v = (design.look_wave[0, :2] - pivot_of(design).at) * design.bandwidth / 2
    if azimuth_deg is None:
        return math.hypot(u, v)
    azimuth = math.radians(azimuth_deg)
    return float(abs(u * math.cos(azimuth) + v * math.sin(azimuth)))
