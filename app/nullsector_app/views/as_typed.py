"""Settings, lengths, directions, nulls and sectors, in the units that the user typed."""

import math
from dataclasses import replace

from nullsector.model.directions import Direction, Null
from nullsector.model.regions import Sector
from nullsector.model.requirement import Mask
from nullsector.pattern.search.specification import Limit
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import angle_of, degrees, number, prose
from nullsector.studies.tolerance.limit_search import rounded_down
from nullsector.units import LENGTH_UNITS, format_metres, split_length
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import Given
from nullsector_app.settings.given.layout import GivenLayout
from nullsector_app.settings.kinds import Choice, Switch
from nullsector_app.settings.study import Study
from nullsector_app.views.wording import capitalised, direction, length

_LONGEST = 200


def typed_unit(settings: DesignSettings, key: str = "delta") -> tuple[str, float] | None:
    """The unit in which the length `key` was typed, and how many of it make a wavelength.

    For "layout", it is the unit of the imported file.
    """
    typed = getattr(settings, key)
    wavelength = settings.wavelength
    if isinstance(typed, GivenLayout):
        unit = typed.units if LENGTH_UNITS.get(typed.units or "") else None
    else:
        unit = split_length(typed)[1] if isinstance(typed, str) else None
    if unit is None or wavelength is None:
        return None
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
    # A search leaves a trace of v in a direction that lies on the u axis, and the other way round.
    trace = 1e-4 * max(abs(at.u), abs(at.v))
    u, v = (cosine if abs(cosine) > trace else 0.0 for cosine in (at.u, at.v))
    at = replace(at, u=u, v=v)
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


def precise_direction(settings: DesignSettings, direction: Direction) -> str:
    """As `direction_as_typed`, but with direction cosines to four decimals."""
    if settings.direction_style != "u" or direction.behind:
        return direction_as_typed(settings, direction)
    u, v = (number(round(cosine, 4)) for cosine in (direction.u, direction.v))
    return f"u = {u}" if v == "0" else f"(u, v) = ({u}, {v})"


def bound_as_typed(settings: DesignSettings, wavelengths: float, key: str = "delta") -> str | None:
    """A length in the unit in which `key` was typed, if it had one. It is never rounded up."""
    if (typed := typed_unit(settings, key)) is None:
        return None
    return f"{number(rounded_down(wavelengths * typed[1] * (1 + 1e-12), 4), 4)} {typed[0]}"


def line_as_typed(settings: DesignSettings, line: Limit) -> str:
    """Such as "the mask", "the null at 30°" or "the sector 20° to 25°"."""
    if isinstance(line, Mask):
        return "the mask"
    if isinstance(line, Null):
        where = prose(str(line)) if settings.direction_style == "u" else None
        return f"the null at {where or direction_as_typed(settings, line)}"
    if settings.direction_style == "compass":
        return prose(f"the {Viewpoint('zenith').words(line)}")
    if isinstance(line, Sector) and line.behind:
        low, high = (Direction(u, behind=True).az_el_deg[0] for u in (line.high, line.low))
        return prose(f"the sector {low:.5g}° to {high:.5g}°")
    if isinstance(line, Sector) and settings.direction_style != "u":
        return f"the sector {angle_of(line.low)} to {angle_of(line.high)}"
    return prose(f"the {line}")


def row_name(settings: DesignSettings, line: Limit) -> str:
    return capitalised(line_as_typed(settings, line).removeprefix("the "))


def setting_in_words(study: Study, key: str) -> str:
    kind, value, _ = study.in_use(key)
    if isinstance(value, Given):
        return value.description
    if isinstance(kind, Choice):
        return kind.options[value]
    if isinstance(kind, Switch):
        return "on" if value else "off"
    return kind.text(value)[:_LONGEST] or getattr(kind, "blank", None) or "none"
