"""The power that a level in dBi is relative to."""

from nullsector._common.arrays import Complexes, db
from nullsector.engine.response import Response
from nullsector.engine.sphere import radiated_power
from nullsector.exceptions import InfeasibleError, InputError, LimitError
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.pattern.search.specification import line_azimuth_deg

_WAY_OUT = "give the mask in dB relative to the beam"


def isotropic_power(design: Design, weights: Complexes) -> float:
    """The unscaled E|f|², averaged over the whole sphere. That is 0 dBi."""
    if design.focus is not None:
        raise InputError(
            f"A level in dBi is for the far field: leave out the focus, or {_WAY_OUT}.",
            arguments=("mask", "focus"),
        )
    if design.radiator is not None and design.radiator.is_cut:
        raise InputError(
            "A level in dBi needs the power over the whole sphere, and the element patterns hold "
            f"one cut alone: export the whole circle of φ, or {_WAY_OUT}.",
            arguments=("mask",),
        )
    line = None
    if (azimuth_deg := line_azimuth_deg(design)) is not None:
        line = Cut(-1.0, 1.0, beam_cut(design).count, azimuth_deg=azimuth_deg)
    power = radiated_power(design, weights, line, None)
    if power is None:
        raise LimitError(f"The sky holds too many lobes to add up for a level in dBi: {_WAY_OUT}.")
    if power <= 0:
        raise InfeasibleError(f"The weights radiate too little for a level in dBi: {_WAY_OUT}.")
    return power


def beam_on_mask_db(design: Design, weights: Complexes) -> float:
    """The mean beam on the scale of the design's mask: its gain in dBi, or else 0."""
    if design.mask is None or not design.mask.dbi:
        return 0.0
    scaled = weights / abs(weights).max()
    return float(db(Response(design).beam_power(scaled) / isotropic_power(design, scaled)))
