"""Hertz, metres and their multiples, as people type them. The library itself uses wavelengths."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType

from nullsector._common import checks
from nullsector.exceptions import InputError

SPEED_OF_LIGHT = 299_792_458.0
SPEED_OF_SOUND = 343.0
"""In dry air at 20 °C, in m/s."""

WAVELENGTHS = "wavelengths"
LENGTH_UNITS: Mapping[str, float | None] = MappingProxyType(
    {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "km": 1e3, "in": 0.0254, "ft": 0.3048}
    | {WAVELENGTHS: None}
)
"""Metres in each unit, under its usual name. `length_unit` knows the other spellings."""

_SPELLINGS = {
    **{unit: unit for unit in LENGTH_UNITS},
    **{
        prefix + metre: symbol + "m"
        for prefix, symbol in {
            "": "",
            "centi": "c",
            "milli": "m",
            "micro": "u",
            "kilo": "k",
        }.items()
        for metre in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("μm", "micron", "microns"), "um"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("wavelength", "λ", "lambda", "lambdas", "wl"), WAVELENGTHS),
}
_HERTZ = {"": 0, "hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}
_METRES_PER_SECOND = {"": 1.0, "m/s": 1.0, "km/s": 1e3, "ft/s": 0.3048}
_NAMED_SPEEDS = {
    **dict.fromkeys(("c", "light"), SPEED_OF_LIGHT),
    **dict.fromkeys(("sound", "air", "sound in air"), SPEED_OF_SOUND),
    # Sound in fresh water at 20 °C, and the nominal speed that sonar uses.
    **dict.fromkeys(("water", "fresh water", "freshwater"), 1482.0),
    **dict.fromkeys(("seawater", "sea water", "sea"), 1500.0),
}
_WAVE = r"(?:λ|lambda|wl|wave(?:length)?s?)"
_DECIMAL = r"[0-9]+(?:\.[0-9]+)?"
_PART_OF_A_WAVE = re.compile(
    rf"(?:({_DECIMAL}) ?\*? ?)?{_WAVE} ?[/⁄] ?({_DECIMAL})|([0-9]) ?[/⁄] ?([0-9]+) ?{_WAVE}?"
)
_NAMED_PART = re.compile(rf"(?:a )?(half|quarter)(?: of)?(?: a)?[ -]?{_WAVE}")
_QUANTITY = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?)\s*([^\d,.]*)")


def parse_frequency(value: str | float) -> float:
    """A frequency in hertz, from text as the dashboard and the command line take it.

    Parameters
    ----------
    value : str or float
        Such as ``"1.4GHz"``. A bare number is in hertz already.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If it is not a positive frequency.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.parse_frequency("1.4GHz"), ns.parse_frequency("2 khz")
    (1400000000.0, 2000.0)
    """
    if not isinstance(value, str):
        return checks.positive(value, "The frequency")
    number, unit = _split(value, "a frequency", "1.4GHz, 150MHz or 2kHz")
    if unit not in _HERTZ:
        raise InputError(f"{value!r} is not a frequency: use Hz, kHz, MHz, GHz or THz.")
    if "mHz" in value:
        raise InputError(f"{value!r} is in millihertz: write MHz for megahertz, or use Hz.")
    return checks.positive(float(number.scaleb(_HERTZ[unit])), "The frequency")


def parse_speed(value: str | float) -> float:
    """A wave speed in m/s, from a number, a number with a unit, or a name.

    Parameters
    ----------
    value : str or float
        The names are "light", and for sound "air" (or "sound"), "water" and "seawater".

    Returns
    -------
    float

    Raises
    ------
    InputError
        If it is not a positive speed.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.parse_speed("1.5 km/s"), ns.parse_speed("air")
    (1500.0, 343.0)
    """
    if not isinstance(value, str):
        return checks.positive(value, "The wave speed")
    if _folded(value) in _NAMED_SPEEDS:
        return _NAMED_SPEEDS[_folded(value)]
    number, unit = _split(value, "a wave speed", "343m/s, light, air or water")
    if unit not in _METRES_PER_SECOND:
        raise InputError(f"{value!r} is not a wave speed: use m/s, km/s or ft/s.")
    return checks.positive(float(number) * _METRES_PER_SECOND[unit], "The wave speed")


def wavelength(frequency: str | float, speed: str | float = SPEED_OF_LIGHT) -> float:
    """The wavelength in metres: λ = c/f.

    Parameters
    ----------
    frequency : str or float
        In hertz, or text such as ``"1.4GHz"``.
    speed : str or float
        In m/s, or text such as ``"1.5 km/s"``, ``"light"`` or ``"sound"``.

    Returns
    -------
    float
        The wavelength. Divide lengths in metres by it, as the library works in wavelengths.

    Raises
    ------
    InputError
        If either is not a positive quantity.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.wavelength("1kHz", speed=343)
    0.343
    """
    metres = parse_speed(speed) / parse_frequency(frequency)
    if not 1e-15 <= metres <= 1e15:
        raise InputError(f"A wavelength of {metres:g} m is out of range: check the frequency.")
    return metres


def find_length_unit(spelling: str) -> str | None:
    """The key of LENGTH_UNITS that `spelling` stands for, if any."""
    return _SPELLINGS.get(_folded(spelling))


def length_unit(spelling: str) -> str:
    """The key of LENGTH_UNITS that `spelling` stands for.

    >>> length_unit("Metres"), length_unit("λ")
    ('m', 'wavelengths')
    """
    unit = find_length_unit(spelling) if isinstance(spelling, str) else None
    if unit is None:
        raise InputError(f"{spelling!r} is not a unit of length: use {', '.join(LENGTH_UNITS)}.")
    return unit


def wavelengths_per(unit: str, wavelength: float | None = None) -> float:
    """How many wavelengths make one `unit`, given the wavelength in metres."""
    name = length_unit(unit)
    metres = LENGTH_UNITS[name]
    if metres is None:
        return 1.0
    if wavelength is None:
        raise InputError(
            f"A length in {name} needs a frequency to become wavelengths: give one, such as "
            "1.4GHz.",
            arguments=["frequency"],
        )
    return metres / checks.positive(wavelength, "The wavelength")


def split_length(value: str | float) -> tuple[float, str]:
    """The number and the unit of a typed length. A bare number is in wavelengths.

    >>> split_length("5 mm"), split_length("0.2"), split_length("λ/2")
    ((5.0, 'mm'), (0.2, 'wavelengths'), (0.5, 'wavelengths'))
    """
    if not isinstance(value, str):
        return checks.finite(value, "A length"), WAVELENGTHS
    if (part := _part_of_a_wave(_folded(value))) is not None:
        return checks.finite(part, "A length"), WAVELENGTHS
    number, unit = _split(value, "a length", "0.2 (wavelengths), λ/2 or 5mm")
    if unit in ("mil", "mils", "thou"):
        number = number.scaleb(-3)
        unit = "in"
    return checks.finite(float(number), "A length"), length_unit(unit or WAVELENGTHS)


def parse_length(value: str | float, wavelength: float | None = None) -> float:
    """A length in wavelengths, from text as the dashboard and the command line take it.

    Parameters
    ----------
    value : str or float
        Such as ``"5mm"`` or ``"λ/2"``. A bare number is in wavelengths already.
    wavelength : float, optional
        The wavelength in metres, which any other unit needs.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If it is not a length, or its unit needs the wavelength and none is given.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.parse_length("0.2λ"), ns.parse_length("5mm", wavelength=0.02)
    (0.2, 0.25)
    """
    number, unit = split_length(value)
    return checks.finite(number * wavelengths_per(unit, wavelength), "A length")


def format_metres(metres: float) -> str:
    """A length for people to read, to four figures.

    >>> format_metres(0.0042), format_metres(2700.0)
    ('4.2 mm', '2.7 km')
    """
    if abs(metres) >= 1e7:
        return f"{metres / 1e3:,.0f} km"
    for symbol, size in (("km", 1e3), ("m", 1.0), ("mm", 1e-3)):
        if abs(metres) >= size:
            return f"{metres / size:.4g} {symbol}"
    return f"{metres * 1e6:.4g} µm" if metres else "0 m"


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().casefold()


def _part_of_a_wave(text: str) -> float | None:
    """The wavelengths in `λ`, `λ/2`, `3λ/4`, `1/2 λ` or `half-wave`."""
    if text in ("λ", "lambda"):
        return 1.0
    if named := _NAMED_PART.fullmatch(text):
        return 0.5 if named[1] == "half" else 0.25
    # One digit only above the line: 1½ folds to 11/2.
    found = _PART_OF_A_WAVE.fullmatch(text) if len(text) <= 100 else None
    if found is None or not (below := float(found[2] or found[4])):
        return None
    return float(found[1] or found[3] or 1) / below


def _split(text: str, what: str, examples: str) -> tuple[Decimal, str]:
    match = _QUANTITY.fullmatch(_folded(text)) if len(text) <= 100 else None
    if match is None:
        hint = " Use a decimal point, and no commas." if "," in text else ""
        raise InputError(f"{text[:100]!r} is not {what}: write it like {examples}.{hint}")
    return Decimal(match[1]), match[2]
