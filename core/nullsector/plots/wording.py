"""Numbers and directions as people read them, and round limits for axes."""

import math
import re

from nullsector.model.naming import angle_text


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
