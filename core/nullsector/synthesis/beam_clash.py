"""Whether a null falls on the beam's main lobe, or on one of its grating lobes."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, squared_norm
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError
from nullsector.model.design import Design
from nullsector.model.directions import is_behind
from nullsector.model.naming import named, worded
from nullsector.synthesis.placement import Target, is_flat, target_at

# Nulls 1/(2L) apart cannot straddle a grating lobe with both of them below this part of its power.
_NEAR_PEAK = 0.45
# The rms spread of phase, in cycles, past which no taper's main lobe reaches.
_WIDEST_LOBE = 1.5
# How many of the nulls that are nearest the beam are tested, and in how many steps from it.
# The cosine of 120°. The straight path to a null further from the beam would skip its lobes.
_FAR_SIDE = -0.5
_NEAREST = 4
_STEPS = 32
# From the beam to a null. One step past it tells a null at the first minimum from one inside it.
_PATH = np.append(np.linspace(0, 1, _STEPS), 1.001)[:, None]
# Coupling can fill the first minimum. Below this share of the beam the main lobe has ended anyway.
_FILLED = 3e-3


@dataclass(frozen=True)
class Clash:
    """A null or sector that holds the peak of `lobe`, which is the beam or a copy of it."""

    target: Target
    lobe: str

    def refusal(self, design: Design) -> InfeasibleError:
        return InfeasibleError(
            f"The {named(self.target, design.facing)} is on {self.lobe} at "
            f"{worded(design.look, design.facing)}, and the array cannot tell the two apart: move "
            "it, steer elsewhere, or change the layout."
        )


def refuse_band_on_beam(design: Design) -> None:
    """Refuse a null or sector that moves onto the beam at some frequency of the band."""
    look = design.look
    if design.bandwidth and is_flat(design) and (target := target_at(design, look.u, look.v)):
        raise InfeasibleError(
            f"Over the band the {named(target, design.facing)} moves onto the beam at "
            f"{worded(look, design.facing)}: narrow the band, move them apart, or steer by time "
            "delay.",
            suggestion={"delay": "element"},
        )


def find_clash(design: Design, waves: Floats, rows: Complexes, look: Complexes) -> Clash | None:
    """A null or sector where the array responds just as it does toward the beam.

    `rows` (M, N) are the responses toward `waves`.
    """
    sizes = np.vecdot(rows, rows).real + 1e-300
    likeness = np.abs(rows @ look.conj()) ** 2 / (sizes * squared_norm(look))
    (near,) = (likeness > _NEAR_PEAK).nonzero()
    (used,) = look.nonzero()
    if not near.size or len(used) == 1:
        return None
    offsets = design.layout.positions[used, :2] - design.layout.positions[used, :2].mean(axis=0)
    for index in near[np.argsort(-likeness[near])][: 4 * _NEAREST]:
        # Beside a grating lobe the phases differ from the beam's by a pure tilt.
        relative = (rows[index] * look.conj())[used]
        cycles = np.angle(relative * relative.sum().conj()) / (2 * np.pi)
        cycles -= cycles.mean()
        tilt = np.linalg.lstsq(offsets, cycles, rcond=1e-10)[0]
        if np.abs(offsets @ tilt - cycles).max() > 1e-7:
            continue
        u, v = waves[index, :2] - tilt
        is_beam = np.abs(offsets @ (u - design.look.u, v - design.look.v)).max() < 0.1
        target = target_at(design, u, v, slack=1e-7 / design.span, behind=is_behind(waves[index]))
        if target is not None:
            return Clash(target, "the beam" if is_beam else "a grating lobe of the beam")
    return None


def wave_in_main_lobe(array: Response, weights: Complexes, waves: Floats) -> Floats | None:
    """One of `waves` that the pattern of `weights` falls to from the beam without a minimum."""
    design = array.design
    positions = array.design.layout.positions
    offsets = positions - positions.sum(axis=0) / len(positions)
    look = design.look_wave
    gaps = waves - look
    spreads = np.vecdot(gaps @ (offsets.T @ offsets), gaps) / len(positions)
    for index in spreads.argsort()[:_NEAREST]:
        if spreads[index] >= _WIDEST_LOBE**2:
            break
        if design.covers_sphere and waves[index] @ look[0] < _FAR_SIDE:
            continue
        path = look + _PATH * gaps[index]
        if not design.covers_sphere:
            path[:, 2] = np.maximum(path[:, 2], 1e-9)
        if design.coupling is not None or design.covers_sphere:
            # One frequency, as each would need its own coupling matrix.
            path /= np.linalg.norm(path, axis=1, keepdims=True)
        power = abs2(array.steering(path)[0] @ weights)
        falling = power[power[: _STEPS // 2].argmax() :]
        is_filled = (design.coupling or array.polarisations > 1) and power[-1] < _FILLED * power[0]
        if (falling[1:] <= falling[:-1]).all() and not is_filled:
            return np.asarray(waves[index])
    return None
