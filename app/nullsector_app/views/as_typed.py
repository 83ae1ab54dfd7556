"""Lengths and directions in the units that the user typed."""

import math

from nullsector.model.directions import Direction
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import angle_of, degrees, number
from nullsector.units import LENGTH_UNITS, format_metres, split_length
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.wording import direction, length


def typed_unit(settings: DesignSettings, key: str = "delta") -> tuple[str, float] | None:
    """The unit in which the length `key` was typed, and how many of it make a wavelength."""
    typed = getattr(settings, key)
    wavelength = settings.wavelength
    if not isinstance(typed, str) or wavelength is None:
        return None
    unit = split_length(typed)[1]
    return unit.replace("um", "µm"), wavelength / (LENGTH_UNITS[unit] or wavelength)


def length_as_typed(
    settings: DesignSettings, wavelengths: float, key: str = "delta", *, brief: bool = False
) -> str:
    """As "0.1 mm (0.00314 λ)", in the unit of the setting `key`. `brief` drops the brackets.

    Where `key` is at its default and other lengths have units, it is metric too.
    """
    plain = length(wavelengths, None)
    wavelength = settings.wavelength
    if (typed := typed_unit(settings, key)) is not None:
        text = f"{number(wavelengths * typed[1])} {typed[0]}"
    elif wavelength is not None and settings.has_metric_lengths and key not in settings.changes():
        text = format_metres(wavelengths * wavelength)
    else:
        return plain if brief else length(wavelengths, wavelength)
    return text if brief or not wavelengths else f"{text} ({plain})"


def length_setting(settings: DesignSettings, wavelengths: float, key: str = "delta") -> float | str:
    """A value for the setting `key` that keeps its unit. It is rounded down, to four figures."""
    if (typed := typed_unit(settings, key)) is None or not wavelengths:
        return wavelengths
    value = wavelengths * typed[1]
    step = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.floor(value / step + 1e-9) * step:.4g}{typed[0]}"


def theta_and_phi(at: Direction) -> tuple[str, str]:
    theta = math.atan2(math.hypot(at.u, at.v), at.vector[2])
    return degrees(math.degrees(theta)), degrees(math.degrees(math.atan2(at.v, at.u)))


def direction_as_typed(settings: DesignSettings, at: Direction) -> str:
    """Briefly, in the way that the design's own directions were typed."""
    style = settings.direction_style
    if style == "compass":
        return Viewpoint("zenith").direction(at, planar=True).replace("elevation", "el")
    if style == "u" and not at.behind:
        return direction(at)
    if not (settings.is_planar or at.v or at.behind):
        return angle_of(at.u)
    if style == "theta-phi":
        return "θ = {}, φ = {}".format(*theta_and_phi(at))
    words = Viewpoint().direction(at, planar=True)
    return words.replace("azimuth", "az").replace("elevation", "el")
