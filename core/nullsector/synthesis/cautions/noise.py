"""The floor that noise in measured patterns, or in a measured S-matrix, puts under every level.

Weights can cancel the noise in the data, but the real array does not have that noise. On it they
leave the noise's variance times ‖w‖².
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats, db, squared_norm
from nullsector._common.memo import kept_with
from nullsector.engine.response import Response
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.antennas.noise import pattern_noise, scattering_noise
from nullsector.model.design import Design
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.moments import sector_power
from nullsector.pattern.search.specification import placed_mask
from nullsector.pattern.targets import sector_rule

# Below this, a floor is the rounding of a solver's digits, which no hardware comes near.
_HARMLESS_DB = -80.0
# The highest of many lobes of noise stands about this far above their mean.
_PEAK_DB = 8.0
_MOST_DIRECTIONS = 64
# Noise as strong as the field itself leaves nothing to design with.
_MOST_RELATIVE_VARIANCE = 1.0


@dataclass(frozen=True)
class NoiseFloor:
    """The mean level that the noise leaves for some weights, relative to their beam.

    `relative` is the noise's variance over the power of an element's field toward the targets.
    `source` names the noise in words.
    """

    level_db: float
    relative: float
    source: str

    def as_errors(self) -> tuple[float, float]:
        """The rms gain error in dB and phase error in degrees that scatter as much, rounded up."""
        each = math.sqrt(math.log1p(min(self.relative, _MOST_RELATIVE_VARIANCE)) / 2)
        return _rounded_up(each * 20 / math.log(10)), _rounded_up(math.degrees(each))

    def added_to(self, tolerance: Tolerance) -> Tolerance:
        """The tolerance with the noise counted among its gain and phase errors."""
        gain_db, phase_deg = self.as_errors()
        return replace(
            tolerance,
            gain_db=min(_rounded_up(math.hypot(tolerance.gain_db, gain_db)), 20.0),
            phase_deg=min(_rounded_up(math.hypot(tolerance.phase_deg, phase_deg)), 180.0),
        )


def noise_floor(array: Response, weights: Complexes) -> NoiseFloor | None:
    """None unless the noise matters to the sectors or the mask, and outweighs the errors."""
    design = array.design
    has_targets = bool(design.sectors or design.nulls)
    if not design.has_coupling or not (has_targets or design.mask):
        return None
    found = _estimated(array, weights, has_targets)
    if found is None or found.level_db < _HARMLESS_DB:
        return None
    tolerance = design.tolerance
    counted = (tolerance.gain_db * math.log(10) / 20) ** 2 + math.radians(tolerance.phase_deg) ** 2
    if counted >= math.log1p(min(found.relative, _MOST_RELATIVE_VARIANCE)):
        return None
    if design.mask is not None:
        lowest_db = placed_mask(design).levels_db.min() - beam_on_mask_db(design, weights)
        if found.level_db + _PEAK_DB > lowest_db - 6:
            return found
    if has_targets and found.level_db > db(sector_power(design, weights)) - 3:
        return found
    return None


def noisy_data(array: Response, weights: Complexes) -> Iterator[str]:
    if (floor := noise_floor(array, weights)) is None:
        return
    gain_db, phase_deg = floor.as_errors()
    yield (
        f"{floor.source}, about {-db(floor.relative):.0f} dB under an element's field. With these "
        f"weights that sets a floor of about {floor.level_db:.0f} dB: a lower level only fits the "
        "noise, and yields are too hopeful. To design against it, add errors of "
        f"{gain_db:g} dB in gain and {phase_deg:g}° in phase, and use least sector power or the "
        "mask method."
    )


def _estimated(array: Response, weights: Complexes, has_targets: bool) -> NoiseFloor | None:
    design = array.design
    if isinstance(design.coupling, SMatrixCoupling):
        # Each source sums the noise of a whole row of the matrix.
        relative = len(weights) * scattering_noise(design.coupling.scattering(design.layout))
        field_power = float(array.element_power(_directions(design, has_targets)).mean())
        variance = relative * field_power
        source = "The S-matrix is not reciprocal, which shows noise in its measurement"
    elif (element := design.element) is not None and element.count > 1:
        # Every solve asks, and on a large planar table this takes longer than the solve.
        estimate = partial(pattern_noise, element, design.layout)
        noise = kept_with(element, "noise", design.layout.positions.tobytes(), estimate, most=1)
        if noise is None:
            return None
        directions = _directions(design, has_targets)
        variance = noise.variance_near(directions)
        relative = variance / max(float(array.element_power(directions).mean()), 1e-300)
        source = "The element patterns hold noise"
        if noise.is_coarse:
            source += " or a ripple too fine for their steps"
    else:
        return None
    level = variance * squared_norm(weights) / array.beam_power(weights)
    return NoiseFloor(float(db(level)), relative, source)


def _directions(design: Design, has_targets: bool) -> Floats:
    """Some unit vectors (M, 3) spread over the sectors or nulls, or else that of the beam."""
    if not has_targets:
        return design.look_wave
    waves, _ = sector_rule(design)
    return waves[:: math.ceil(len(waves) / _MOST_DIRECTIONS)]


def _rounded_up(value: float) -> float:
    """To two figures."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{np.ceil(value / step - 1e-9) * step:.2g}")
