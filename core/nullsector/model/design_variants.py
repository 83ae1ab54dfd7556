"""A design as one stage of its signal sees it, or with a part of its hardware left out."""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes
from nullsector.model.calibration import Calibration, response_at
from nullsector.model.design import Design, check_is_design


def ideal_design(design: Design) -> Design:
    """The design with isotropic, uncoupled elements."""
    return replace(design, element=None, coupling=None, polarisation=None, coupling_drift=False)


def channel_response(design: Design) -> Complexes:
    """What each channel (N,) is known to multiply its weight by at f₀. It is 1 for a dead one."""
    response = np.ones(len(design.layout), dtype=np.complex128)
    if design.calibration is not None and design.calibration.response is not None:
        response[:] = response_at(design.calibration, np.ones(1))[0]
        response[list(design.dead)] = 1
    return response


def at_centre_frequency(design: Design) -> Design:
    """The design without its delay lines, whose pattern at f₀ is the same and is quicker to find.

    Corrected builds keep them, since each finds its own weights over the whole band.
    """
    check_is_design(design)
    if design.delay is None or design.tolerance.is_corrected:
        return design
    return replace(design, delay=None)


def delay_phasors(design: Design) -> Complexes:
    """The part (N,) of each weight that its delay line gives at f₀. The shifter gives the rest."""
    if design.delays is None:
        return np.ones(len(design.layout), dtype=np.complex128)
    return np.asarray(np.exp(-2j * np.pi * design.delays))


def seen_from_the_shifters(design: Design) -> Design:
    """The design whose weights leave out `delay_phasors`, which join the channels' response."""
    if design.delay is None:
        return design
    lines = delay_phasors(design)
    known = design.calibration or Calibration(np.ones(len(lines)))
    response = lines if known.response is None else known.response * lines
    calibration = Calibration(response, offsets=known.offsets, ratios=known.ratios)
    return replace(design, calibration=calibration)


def behind_the_channels(design: Design) -> Design:
    """The design whose weights are the signals wₙhₙ that leave the channels at f₀.

    Of its calibration there remain the offsets, and how the response changes over frequency.
    """
    calibration = design.calibration
    if calibration is None or calibration.response is None:
        return design
    rest = None
    if calibration.ratios is not None:
        response = calibration.response / channel_response(design)
        rest = Calibration(response, offsets=calibration.offsets, ratios=calibration.ratios)
    elif calibration.offsets is not None:
        rest = Calibration(offsets=calibration.offsets)
    return replace(design, calibration=rest)
