"""What is done about each built array's errors, and the channels' unequal delays."""

import re

from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed, Bounded
from nullsector.model.correction import Adaptive, Probe
from nullsector.model.directions import Direction
from nullsector_app.settings.kinds import (
    Choice,
    Length,
    Number,
    Phrase,
    Whole,
    even_stops,
    growing_stops,
    quoted,
)
from nullsector_app.settings.section import Rule, Section, either, setting
from nullsector_app.settings.syntax import parse_direction
from nullsector_app.settings.syntax.numbers import (
    DECIBELS,
    DEGREES,
    NO_UNIT,
    NUMBER,
    count_of,
    split_spread,
)
from nullsector_app.settings.syntax.restating import restate_direction

NO_CORRECTION = "none"
CORRECTIONS = {
    NO_CORRECTION: "None: fixed weights",
    "probe": "Probe each channel",
    "survey": "Survey the positions",
    "probe,survey": "Probe and survey",
    "adaptive": "Adaptive",
}
_SYNONYMS = {
    **dict.fromkeys(("fixed", "off", "no"), NO_CORRECTION),
    **dict.fromkeys(("survey,probe", "probe+survey", "survey+probe", "both"), "probe,survey"),
    **dict.fromkeys(("adapt", "smi", "mvdr", "capon"), "adaptive"),
    "probed": "probe",
    "surveyed": "survey",
}


def _with_correction(name: str) -> Rule:
    values = [value for value in CORRECTIONS if name in value.split(",")]
    return Rule(
        lambda settings: settings.correction in values,
        f"with the correction {name}",
        met_by=({"correction": name},),
        needs_on_screen=f"with the correction {either([f'“{CORRECTIONS[v]}”' for v in values])}",
    )


PROBED = _with_correction("probe")
SURVEYED = _with_correction("survey")
ADAPTIVE = _with_correction("adaptive")

_DELAY = re.compile(rf"({NUMBER})\s*(\D*)")
# The second μ is the Greek letter, and the first the micro sign.
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_PERIODS = ("period", "periods", "cycle", "cycles")


def parse_delay(text: str) -> tuple[float, bool]:
    """A delay's size, and whether that is in seconds. Otherwise it is in periods.

    >>> parse_delay("1 ns rms"), parse_delay("0.5 periods")
    ((1e-09, True), (0.5, False))
    """
    bare, spread = split_spread(text)
    if spread == "±":
        raise InputError(
            f"The delay error is an rms value, and {quoted(text)} reads as a bound. If that is the "
            "rms, leave ± out."
        )
    found = _DELAY.fullmatch(bare.lower())
    if found is not None and 0 <= (size := float(found[1])) < float("inf"):
        if found[2] in _SECONDS:
            return size * _SECONDS[found[2]], size > 0
        if found[2] in _PERIODS or not (size or found[2]):
            return size, False
    raise InputError(
        f"The delay error cannot be {quoted(text)}: give a time with its unit, such as 1ns or "
        "50ps, or periods of the centre frequency, such as 0.5 periods."
    )


class CorrectionSettings(Section):
    correction: str = setting(
        NO_CORRECTION,
        Choice(CORRECTIONS, _SYNONYMS),
        "Correction",
        "Whether each built array gets its own weights: from a probe of its channels, from "
        "a survey of its positions, or by adapting.",
        also="calibrate each build, adaptive nulling, sample matrix inversion",
    )
    probe: str | None = setting(
        None,
        Phrase(
            lambda text: parse_direction(text, "The probe"),
            blank="auto",
            wide=True,
            restate=restate_direction,
        ),
        "Probe direction",
        "Where the measuring source is. Auto is the middle of the first sector, or the first null.",
        PROBED,
        also="calibration source",
    )
    probe_gain_error: float = setting(
        0.0,
        Number(
            Bounded(lambda value, _: Probe(Direction(), gain_db=value), 0, 20),
            even_stops(0, 1, 0.01),
            unit=DECIBELS.rms,
        ),
        "Probe gain error, dB",
        "The rms error in measuring each channel's gain.",
        PROBED,
    )
    probe_phase_error: float = setting(
        0.0,
        Number(
            Bounded(lambda value, _: Probe(Direction(), phase_deg=value), 0, 180),
            even_stops(0, 10, 0.1),
            unit=DEGREES.rms,
        ),
        "Probe phase error, °",
        "The rms error in measuring each channel's phase.",
        PROBED,
    )
    survey_error: float | str = setting(
        0.0,
        Length(
            Allowed.SURVEY_ERROR,
            (0, *growing_stops(0.0001, 0.1)),
            unit=NO_UNIT.rms,
        ),
        "Survey error",
        "The rms error in measuring each position, along each axis that has a tolerance.",
        SURVEYED,
        also="metrology, photogrammetry",
    )
    snapshots: int | None = setting(
        None,
        Whole(
            Allowed.SNAPSHOTS,
            tuple(2**power for power in range(2, 15)),
            blank="unlimited",
            unit=count_of("snapshot, sample"),
        ),
        "Snapshots",
        "The samples of the signals from which the array estimates their covariance. "
        "Unlimited gives the true covariance.",
        ADAPTIVE,
        also="training samples, sample support",
    )
    loading: float | None = setting(
        None,
        Number(
            Bounded(lambda value, _: Adaptive(loading_db=value), -30, 100),
            even_stops(-10, 40, 1),
            blank="none",
            unit=DECIBELS,
        ),
        "Loading, dB",
        "Diagonal loading of the covariance, in dB over one element's noise.",
        ADAPTIVE,
        also="diagonal loading, regularisation, robust",
    )
    delay_error: str | None = setting(
        None,
        Phrase(parse_delay, blank="none"),
        "Delay error",
        "The rms delay of each channel, such as 1ns. It limits any null over a band.",
        also="timing error, skew, cable length, channel mismatch",
    )


CORRECTION_KEYS = tuple(key for key in CorrectionSettings.declarations() if key != "delay_error")
