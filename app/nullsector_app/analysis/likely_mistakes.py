"""Settings that are valid and probably not meant: a slip in units or axes, or the example's δ."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

import numpy as np
import scipy

from nullsector import units
from nullsector.exceptions import NullsectorError
from nullsector.units import format_metres
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import ArraySettings
from nullsector_app.settings.syntax.numbers import write_frequency

# In wavelengths. A pitch outside the first range is absurd, and one inside the second is usual.
_POSSIBLE_PITCH = (0.02, 50.0)
_USUAL_PITCH = (0.1, 10.0)
_POSSIBLE_DELTA = (1e-6, 10.0)
_USUAL_DELTA = (3e-4, 0.3)
# A bare number is more likely to be a length in metres or millimetres if it then gives this pitch.
_LATTICE_PITCH = (0.3, 1.0)
# In metres: the radio wavelength at 100 kHz.
_LONGEST_RADIO_WAVE = 3000.0
_PREFIXES = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3}

# A likely cause in words, and what mending it multiplies the sizes in wavelengths by.
_Slip = tuple[str, float]
# On the first screen these explore the example, with the slider of δ beside them.
_EXPLORING = {"elements", "aperture", "seed"}


def scale_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """Only a design with a frequency has units to mix up. The settings are those in force."""
    with suppress(NullsectorError):
        wavelength = settings.wavelength
        if wavelength is not None and (warning := _warning(settings, wavelength)):
            return (warning,)
    return ()


def bearing_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """Whoever surveyed an array on the ground is likely to mean a compass bearing by az."""
    given = settings.layout_in_force
    if given is None or not given.is_on_the_ground or settings.facing == "zenith":
        return ()
    if not any("az=" in text.lower() for text in (settings.look, *settings.null, *settings.region)):
        return ()
    return (
        "This array lies on the ground, but az and el are measured from its broadside, which is "
        "straight up. For compass bearings, set Array faces to The zenith.",
    )


@contextmanager
def naming_mistakes(settings: DesignSettings) -> Iterator[None]:
    """Adds the warnings to a refusal, which the mistake has then probably caused."""
    try:
        yield
    except NullsectorError as error:
        is_about_aim = bool({"look", "nulls", "sectors"} & set(error.arguments))
        bearings = bearing_warnings(settings) if is_about_aim else ()
        if not (warnings := (*scale_warnings(settings), *bearings)):
            raise
        explained = error.reworded(" ".join([str(error), *warnings]))
        if bearings:
            explained.arguments = (*error.arguments, "facing")
        raise explained from None


def _warning(settings: DesignSettings, wavelength: float) -> str | None:
    assert settings.frequency is not None
    frequency = write_frequency(units.parse_frequency(settings.frequency))
    opening = f"At {frequency}, λ is {units.format_metres(wavelength)}"
    pitch_m = _metric_pitch(settings)
    if pitch_m and not _within(pitch := pitch_m / wavelength, _POSSIBLE_PITCH):
        slips = [*_slips_of_the_file(settings), *_slips_of_the_wave(settings)]
        causes = [words for words, factor in slips if _within(pitch * factor, _USUAL_PITCH)]
        apart = f"{pitch:,.0f} λ apart, which suits only an interferometer"
        if pitch < 1:
            apart = f"{pitch:.2g} λ apart"
        return f"{opening}, so the elements stand {apart}. {_advice(causes)}"
    delta = settings.in_wavelengths(settings.delta)
    if isinstance(settings.delta, str) and delta and not _within(delta, _POSSIBLE_DELTA):
        slips = list(_slips_of_the_wave(settings))
        causes = [words for words, factor in slips if _within(delta * factor, _USUAL_DELTA)]
        return f"{opening}, so δ = {settings.delta} is {delta:.2g} λ. {_advice(causes)}"
    if settings.speed is None and wavelength > _LONGEST_RADIO_WAVE:
        slips = list(_slips_of_the_wave(settings))
        causes = [words for words, factor in slips if _within(wavelength / factor, (0.003, 10))]
        return f"{opening}. {_advice(causes)}"
    return _bare_length(settings, wavelength)


def _metric_pitch(settings: DesignSettings) -> float | None:
    """The usual distance between neighbours in metres, if the array was sized with a unit."""
    given = settings.layout
    if given is not None:
        metres = None if given.units is None else units.LENGTH_UNITS[given.units]
        places = np.unique(given.coordinates, axis=0)
        if metres is None or len(places) < 2:
            return None
        distances, _ = scipy.spatial.KDTree(places).query(places, k=[2])
        return float(np.median(distances)) * metres
    if isinstance(settings.spacing, str):
        return units.parse_length(settings.spacing, 1.0)
    if isinstance(settings.aperture, str):
        across = math.sqrt(settings.elements) if settings.is_planar else settings.elements
        return units.parse_length(settings.aperture, 1.0) / across
    return None


def _slips_of_the_wave(settings: DesignSettings) -> Iterator[_Slip]:
    assert settings.frequency is not None
    hertz = units.parse_frequency(settings.frequency)
    if _is_bare(settings.frequency):
        for unit, factor in _PREFIXES.items():
            yield f"{hertz:g}{unit} was meant: a frequency with no unit is in hertz", factor
    if settings.speed is None:
        slower = units.parse_speed("light") / units.parse_speed("sound")
        yield "the waves are sound: set the wave speed to air or water", slower
    elif settings.is_sound:
        faster = units.parse_speed(settings.speed) / units.parse_speed("light")
        yield "the waves are radio: set the wave speed to light", faster
    if not _is_bare(settings.frequency):
        for factor in (1e3, 1e-3):
            yield f"{write_frequency(hertz * factor)} was meant", factor


def _slips_of_the_file(settings: DesignSettings) -> Iterator[_Slip]:
    given = settings.layout
    if given is None or given.units is None or (metres := units.LENGTH_UNITS[given.units]) is None:
        return
    for unit in ("mm", "m"):
        factor = units.wavelengths_per(unit, 1.0) / metres
        yield f"{given.source} is in {unit}, and not in {given.units}", factor


def _bare_length(settings: DesignSettings, wavelength: float) -> str | None:
    """A spacing with no unit, which makes a usual lattice only in metres or millimetres."""
    spacing = settings.spacing
    if isinstance(spacing, str) or _within(spacing, (0.1, 5)):
        return None
    for unit in ("m", "mm"):
        if _within(spacing * units.wavelengths_per(unit, wavelength), _LATTICE_PITCH):
            return (
                f"A spacing with no unit is in wavelengths, so the elements stand {spacing:g} λ "
                f"apart. Probably {spacing:g}{unit} was meant."
            )
    return None


def _advice(causes: list[str]) -> str:
    if not causes:
        return "If that is a slip, check the frequency, the wave speed and the units."
    return f"If that is a slip, then probably {'. Or else '.join(causes)}."


def _is_bare(frequency: str) -> bool:
    return not frequency.lower().endswith("hz")


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def example_delta(
    settings: DesignSettings, typed: Collection[str] = (), *, scanned: str | None = None
) -> tuple[str, ...]:
    """A remark, if one is due. `typed` are the keys given as flags, and `scanned` is a scan's."""
    changes = settings.changes()
    own = changes.keys() & (ArraySettings.declarations().keys() - _EXPLORING)
    own |= changes.keys() & typed & {"elements", "aperture"}
    if not own or "delta" in changes or "delta" in typed or scanned == "delta":
        return ()
    delta = settings.in_wavelengths(settings.delta)
    wavelength = settings.wavelength
    metric = "" if wavelength is None else f" ({format_metres(delta * wavelength)})"
    return (
        f"These figures rest on δ = {delta:g} λ{metric}, which is the example's tolerance and far "
        "coarser than most arrays are built to. Set δ to your own.",
    )
