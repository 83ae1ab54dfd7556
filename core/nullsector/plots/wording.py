"""Numbers and directions as people read them, and round limits for axes."""

import math
import re

from nullsector.model.directions import Direction, Facing
from nullsector.model.naming import angle_text, bearing_text, worded

_ON_THE_GROUND = {
    "u": "u, toward the east",
    "v": "v, toward the north",
    "Azimuth (degrees)": "Bearing (degrees)",
}


def signed(text: str) -> str:
    """With a true minus sign, and none on a zero."""
    return text.lstrip("-") if not any(c in "123456789" for c in text) else text.replace("-", "−")


def prose(text: str) -> str:
    """A sentence of the library's, with true minus signs."""
    return re.sub(r"(?<![\w:])-(?=\d)", "−", text)


def number(value: float | None, digits: int = 4) -> str:
    return "—" if value is None else signed(f"{value + 0.0:.{digits}g}")


def round_up(value: float) -> float:
    """The next of 1, 1.5, 2, 3, 4, 6, 8 times a power of ten, so that an axis seldom moves."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 6, 8, 10) if step * decade >= value)


def padded(low: float, high: float, share: float = 0.05) -> tuple[float, float]:
    margin = (high - low) * share or 0.5
    return low - margin, high + margin


def degrees(angle_deg: float) -> str:
    """To a hundredth of a degree, or to three figures if that is finer."""
    return signed(angle_text(angle_deg))


def angle_of(cosine: float) -> str:
    """The angle from broadside whose sine is u, or v."""
    return degrees(math.degrees(math.asin(max(-1.0, min(cosine, 1.0)))))


def axis_label(label: str, facing: Facing) -> str:
    """The label of an axis of directions, which facing the zenith goes by the compass."""
    return _ON_THE_GROUND.get(label, label) if facing == "zenith" else label


def heading_in_words(phi_deg: float, facing: Facing) -> str:
    """Which way a cut runs: "at φ = −50°", or facing the zenith "toward bearing 140°"."""
    if facing == "zenith":
        return f"toward {bearing_text(90 - phi_deg)}"
    return f"at φ = {number(phi_deg, 3)}°"


def direction_in_words(at: Direction, *, planar: bool, facing: Facing = "forward") -> str:
    """As "30° from broadside", or on a plane as "azimuth −25°, elevation 15°"."""
    if facing == "zenith":
        return prose(worded(at, facing))
    if not (at.u or at.v or at.behind):
        return "broadside"
    if not (planar or at.v or at.behind):
        return f"{angle_of(at.u)} from broadside"
    return "azimuth {}, elevation {}".format(*map(degrees, at.az_el_deg))
