"""The accelerators, and the effects that each one supports.

An accelerator serves a design only if it names every effect that the design has. So a new effect
is computed by the plain engine until it is added here, and tested.

`NULLSECTOR_PLAIN=1` in the environment turns them all off. A list of names, with commas between
them, turns off only those.
"""

import os
from dataclasses import dataclass

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Effect


@dataclass(frozen=True)
class Accelerator:
    """A quicker way to one of the plain engine's results."""

    name: str
    supports: frozenset[Effect]

    def serves(self, way: SignalWay) -> bool:
        """Whether it is switched on, and supports all the effects of this design."""
        switched_off = os.environ.get("NULLSECTOR_PLAIN", "").split(",")
        if "1" in switched_off or self.name in switched_off:
            return False
        return way.has_only(self.supports)


# The pattern is the common element's times an array factor.
_ARRAY_FACTOR = frozenset({Effect.FAR_FIELD, Effect.COMMON_PATTERN})
_SPHERICAL_WAVES = frozenset({Effect.NEAR_FIELD, Effect.SPREADING})
_ANY_RESPONSE = _ARRAY_FACTOR | _SPHERICAL_WAVES | {Effect.OWN_PATTERNS}

_INDEPENDENT_ERRORS = frozenset({Effect.CHANNEL_ERRORS, Effect.POSITION_ERRORS})
_ERRORS = _INDEPENDENT_ERRORS | {Effect.PANEL_ERRORS, Effect.SURFACE_ERRORS}

_FIXED_COUPLING = frozenset({Effect.COUPLING, Effect.COUPLING_OVER_BAND})
# Whoever takes each build's sources from the plain engine need not know what made them.
_ANY_SOURCES = _FIXED_COUPLING | {Effect.COUPLED_CHANNEL_ERRORS, Effect.DRIFT}

# The coarse methods are accurate against the errors as built, and a corrected null is far deeper.
_CORRECTED_SOURCES = _ANY_SOURCES | {Effect.PROBE, Effect.SAMPLED_CORRECTION, Effect.DELAY_ERRORS}
_PROBED_ERRORS = _ERRORS | {Effect.PROBE, Effect.DELAY_ERRORS}

_CALIBRATION = frozenset({Effect.MEASURED_RESPONSE, Effect.SURVEYED_OFFSETS})
# These change with frequency, so a method must work at f₀ alone, or through `source_steering`.
_GAINS_OVER_BAND = frozenset({Effect.RESPONSE_OVER_BAND, Effect.STEERING_DELAY})
_CHANNEL_GAINS = _GAINS_OVER_BAND | {Effect.MEASURED_RESPONSE}
_KNOWN = _CALIBRATION | _GAINS_OVER_BAND

ARRAY_FACTOR = Accelerator(
    "array_factor", _ARRAY_FACTOR | _PROBED_ERRORS | _FIXED_COUPLING | _CALIBRATION
)
CUT_SUMS = Accelerator("cut_sums", _ARRAY_FACTOR | _ERRORS | _CORRECTED_SOURCES | _KNOWN)
INTERPOLATED_FIELDS = Accelerator(
    "interpolated_fields", _ANY_RESPONSE | _ERRORS | _CORRECTED_SOURCES | _KNOWN
)
PAIR_ESTIMATOR = Accelerator("pair_estimator", _ANY_RESPONSE | _ERRORS | _FIXED_COUPLING | _KNOWN)
SPECTRUM_ESTIMATOR = Accelerator(
    "spectrum_estimator", _ARRAY_FACTOR | _ERRORS | _CORRECTED_SOURCES | _KNOWN
)
COARSE_BY_KEYS = Accelerator(
    "coarse_by_keys", _ANY_RESPONSE | {Effect.TURNED_ELEMENTS} | _ERRORS | _ANY_SOURCES | _KNOWN
)
COARSE_BY_TRANSFORM = Accelerator(
    "coarse_by_transform", _ARRAY_FACTOR | _ERRORS | _ANY_SOURCES | _CALIBRATION
)
CHANGE_BOUND = Accelerator(
    "change_bound",
    _ARRAY_FACTOR
    | {Effect.OWN_PATTERNS, Effect.TURNED_ELEMENTS, Effect.COUPLING, Effect.COUPLED_CHANNEL_ERRORS}
    | _ERRORS
    | _CALIBRATION,
)
SKY_TILES = Accelerator("sky_tiles", _ARRAY_FACTOR | _PROBED_ERRORS | _FIXED_COUPLING | _KNOWN)
NEAR_TILES = Accelerator(
    "near_tiles",
    _SPHERICAL_WAVES | {Effect.COMMON_PATTERN} | _INDEPENDENT_ERRORS | _FIXED_COUPLING | _KNOWN,
)
COARSE_SEARCH = Accelerator(
    "coarse_search", _ARRAY_FACTOR | _INDEPENDENT_ERRORS | _FIXED_COUPLING | _KNOWN
)
CONES = Accelerator("cones", _ARRAY_FACTOR | _ERRORS | _FIXED_COUPLING | _CHANNEL_GAINS)
PAIR_SUMS = Accelerator(
    "pair_sums", _INDEPENDENT_ERRORS | {Effect.FAR_FIELD} | _FIXED_COUPLING | _KNOWN
)
RING_SUMS = Accelerator(
    "ring_sums", _ARRAY_FACTOR | _INDEPENDENT_ERRORS | {Effect.SURVEYED_OFFSETS}
)
PANEL_POWER = Accelerator(
    "panel_power", _ANY_RESPONSE | _INDEPENDENT_ERRORS | {Effect.PANEL_ERRORS} | _KNOWN
)

ACCELERATORS = tuple(each for each in list(globals().values()) if isinstance(each, Accelerator))
