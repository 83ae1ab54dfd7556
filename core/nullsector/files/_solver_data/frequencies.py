"""Which of a file's frequencies a design needs."""

from collections.abc import Sequence

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.units import parse_frequency

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
HERTZ_PER = {unit.lower(): scale for unit, scale in FREQUENCY_UNITS.items()}
# Solvers print five digits, and people write 300 MHz for a wavelength of one metre.
_SAME = 1e-3
_SAME_TO_FIVE_DIGITS = 5e-5


def format_hertz(frequency: float) -> str:
    for unit, scale in reversed(FREQUENCY_UNITS.items()):
        if frequency >= scale:
            return f"{frequency / scale:.6g} {unit}"
    return f"{frequency:.6g} Hz"


def describe(frequencies: Floats) -> str:
    if len(frequencies) == 1:
        return f"{format_hertz(frequencies[0])} alone"
    low = format_hertz(frequencies[0])
    high = format_hertz(frequencies[-1])
    return f"{len(frequencies)} frequencies from {low} to {high}"


def kept_note(held: Floats, kept: Floats) -> str:
    return f"The files hold {describe(held)}. Kept: {describe(kept)}."


def design_frequency(frequencies: Floats, frequency: str | float | None, holder: str) -> float:
    """The frequency asked for, or else the only one. `holder` is as "The patterns hold"."""
    if frequency is not None:
        return parse_frequency(frequency)
    if len(frequencies) > 1:
        raise InputError(
            f"{holder} {describe(frequencies)}: give the design's frequency.",
            arguments=["frequency"],
            suggestion={"frequency": float(frequencies[len(frequencies) // 2])},
        )
    return float(frequencies[0])


def needed(
    frequencies: Floats | Sequence[float], frequency: float, bandwidth: float, holder: str
) -> slice:
    """The shortest run of the rising `frequencies` that spans the band."""
    held = np.asarray(frequencies, dtype=np.float64)
    half = checks.non_negative(bandwidth, "The bandwidth") / 2
    low = frequency * (1 - half)
    high = frequency * (1 + half)
    if low < held[0] * (1 - _SAME) or high > held[-1] * (1 + _SAME):
        inside = held[0] * (1 - _SAME) <= frequency <= held[-1] * (1 + _SAME)
        asked = f"the band from {format_hertz(low)} to {format_hertz(high)}"
        nearest = float(held[np.abs(held - frequency).argmin()])
        raise InputError(
            f"{holder} {describe(held)}, which does not cover "
            f"{asked if half else format_hertz(frequency)}: "
            f"{'narrow the band' if inside else 'change the frequency'}, or export data that do.",
            arguments=["bandwidth" if inside else "frequency"],
            suggestion={"bandwidth": 0.0} if inside else {"frequency": nearest},
        )
    return slice(_neighbour(held, low, above=False), _neighbour(held, high, above=True) + 1)


def _neighbour(held: Floats, edge: float, above: bool) -> int:
    nearest = int(np.abs(held - edge).argmin())
    if abs(held[nearest] - edge) <= _SAME_TO_FIVE_DIGITS * edge:
        return nearest
    return int(np.clip(np.searchsorted(held, edge) - (not above), 0, len(held) - 1))


def ratios(kept: Floats, frequency: float, bandwidth: float) -> Floats:
    """f/f₀ of the frequencies that `needed` kept, with the rounding at the band's edges undone."""
    if len(kept) == 1:
        return np.ones(1)
    result = kept / frequency
    if abs(result[nearest := np.abs(result - 1).argmin()] - 1) <= _SAME_TO_FIVE_DIGITS:
        result[nearest] = 1.0
    result[0] = min(result[0], 1 - bandwidth / 2)
    result[-1] = max(result[-1], 1 + bandwidth / 2)
    return result


def interpolation_notes(kept: Floats, frequency: float, what: str) -> list[str]:
    """Say so if the design's frequency is not one of the file's. `what` is as "The patterns"."""
    if np.abs(kept / frequency - 1).min() <= _SAME_TO_FIVE_DIGITS:
        return []
    above = int(np.searchsorted(kept, frequency))
    if above in (0, len(kept)):
        nearest = format_hertz(kept[min(above, len(kept) - 1)])
        return [f"{what} at {nearest} stand for those at {format_hertz(frequency)}."]
    return [
        f"{what} at {format_hertz(frequency)} are interpolated between "
        f"{format_hertz(kept[above - 1])} and {format_hertz(kept[above])}. A deep null needs data "
        "at the design's own frequency."
    ]
