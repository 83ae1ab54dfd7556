"""A map of expected power over the whole sphere, against azimuth and elevation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats
from nullsector._common.printing import readable
from nullsector._common.progress import Progress
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import MAX_WORK
from nullsector.engine.plain.sky_detail import SAMPLES_PER_LOBE
from nullsector.engine.sky import sky_of
from nullsector.exceptions import InputError
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import az_el_vectors, azimuth_range

_FEWEST_ROWS = 72
_MOST_ROWS = 512


@readable
@dataclass(frozen=True, eq=False)
class AzElMap:
    """The expected power over the whole sphere.

    Attributes
    ----------
    power : ndarray, shape (E, A)
        ``E|f|² / N²`` in both polarisations, indexed [elevation, azimuth].
    az_deg, el_deg : ndarray, shapes (A,) and (E,)
        The centres of the pixels. Azimuth runs from +z toward +x, and elevation toward +y. If
        the design faces the zenith, they are the bearing, from 0° to 360°, and the elevation above
        the horizon.
    shows_every_lobe : bool
        False where the limit on work leaves the pixels wider than a third of the finest lobe.
    """

    power: Floats
    az_deg: Floats
    el_deg: Floats
    shows_every_lobe: bool


def az_el_map(design: Design, weights: ArrayLike, *, progress: Progress | None = None) -> AzElMap:
    """The expected power over the whole sphere, against azimuth and elevation, for pictures.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    AzElMap

    Raises
    ------
    InputError
        If the weights do not fit, or the element patterns hold one cut alone.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.cylinder(16), element=ns.CosineElement(1))
    >>> ns.az_el_map(design, ns.synthesize(design).weights).power.shape
    (72, 144)
    """
    values = checked_weights(design, weights)
    element = design.radiator
    if element is not None and element.is_cut:
        raise InputError("The patterns hold one cut alone: a map needs the whole circle of φ.")
    # Single precision needs weights of a moderate size.
    scale = float(np.abs(values).max())
    sky = sky_of(SignalWay(design), values / scale)
    needed = math.ceil(math.pi * SAMPLES_PER_LOBE * sky.span)
    affordable = math.isqrt(int(MAX_WORK / 10 / sky.work(0.0, 1.0, 2.0)))
    rows = max(_FEWEST_ROWS, min(needed, affordable, _MOST_ROWS))
    el_deg = _centres(-90.0, 90.0, rows)
    az_deg = _centres(*azimuth_range(design.facing), 2 * rows)
    waves = az_el_vectors(az_deg, el_deg[:, None], design.facing)
    is_lit = (waves[..., 2] >= 0) | (element is None or element.radiates_behind)
    power = np.zeros(is_lit.shape)
    power[is_lit] = sky.at(waves[is_lit], progress)
    return AzElMap(power * (scale / len(values)) ** 2, az_deg, el_deg, rows >= needed)


def _centres(low_deg: float, high_deg: float, count: int) -> Floats:
    return np.linspace(low_deg, high_deg, 2 * count + 1)[1::2]
