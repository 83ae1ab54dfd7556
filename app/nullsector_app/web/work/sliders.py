"""Where a slider stands, and the round steps that it takes in the unit that was typed."""

import math
from bisect import bisect
from contextlib import suppress
from functools import lru_cache
from typing import Any

from nullsector import units
from nullsector.exceptions import NullsectorError
from nullsector_app.settings import kinds
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.nulls import Sectors
from nullsector_app.settings.syntax import parse_sector

SECTOR_CENTRES = kinds.even_stops(-1, 1, 0.005)
SECTOR_WIDTHS = kinds.even_stops(0, 0.3, 0.005)
_SECTOR_IN_DEGREES = {
    "stops": kinds.even_stops(-90, 90, 0.5),
    "widths": kinds.even_stops(0, 30, 0.5),
}


def position(kind: kinds.Kind, value: Any, design: DesignSettings, *, in_percent: bool) -> object:
    """A number, or a sector's two ends. With a unit, a mapping that has its own stops too.

    It is "text" for a value that no slider can show.
    """
    if isinstance(kind, Sectors) and value:
        return _sector_position(value[0])
    if not isinstance(kind, kinds.Number):
        return None
    if in_percent and isinstance(value, float):
        return {"value": 100 * value, "unit": "%", "stops": _in_percent(kind.stops)}
    if not isinstance(value, str):
        return value
    if isinstance(kind, kinds.MaskLevels):
        # No one number stands for a slope, and a nudge of the slider would wipe out its corners.
        return "text"
    with suppress(NullsectorError):
        if isinstance(kind, kinds.Bandwidth):
            unit = value.lstrip("0123456789.e+-")
            typed = float(value.removesuffix(unit))
            own = design.fractional_bandwidth
            # No stop is at zero, which has no unit to keep.
            stops = round_stops(kind.stops[1:], typed / own)
        else:
            typed, unit = units.split_length(value)
            stops = round_stops(kind.stops, 1 / units.wavelengths_per(unit, design.wavelength))
        return {"value": typed, "unit": unit, "stops": stops}
    return None


@lru_cache(maxsize=64)
def round_stops(stops: kinds.Stops, scale: float) -> kinds.Stops:
    """Round numbers over the range of `stops` times `scale`, and about as far apart."""
    scaled = [stop * scale for stop in stops]
    value = scaled[0]
    rounded = [] if scaled[0] else [0.0]
    while True:
        above = min(bisect(scaled, value), len(scaled) - 1)
        step = _round_step(scaled[above] - scaled[above - 1])
        steps = value / step
        value = step * (math.floor(steps + 1e-6) + 1 if rounded else math.ceil(steps - 1e-6))
        if value > scaled[-1] * (1 + 1e-9):
            return tuple(rounded)
        rounded.append(float(f"{value:.10g}"))


def _round_step(gap: float) -> float:
    decade = 10.0 ** math.floor(math.log10(gap))
    return min((decade * n for n in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / gap)))


def _in_percent(stops: kinds.Stops) -> kinds.Stops:
    return tuple(round(100 * stop, 10) for stop in stops)


@lru_cache(maxsize=64)
def _sector_position(text: str) -> object:
    sector = parse_sector(text)
    head = text.partition("@")[0].lower()
    if "°" not in head and "deg" not in head:
        return [sector.low, sector.high]
    ends = [round(math.degrees(math.asin(end)), 9) for end in (sector.low, sector.high)]
    return {"value": ends, "unit": "°" if "°" in head else "deg", **_SECTOR_IN_DEGREES}
