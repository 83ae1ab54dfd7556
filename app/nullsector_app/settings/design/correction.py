"""What is done about each built array's errors, and the channels' unequal delays."""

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
)
from nullsector_app.settings.section import Rule, Section, either, setting
from nullsector_app.settings.syntax import parse_direction
from nullsector_app.settings.syntax.durations import parse_delay_error
from nullsector_app.settings.syntax.numbers import (
    DECIBELS,
    DEGREES,
    NO_UNIT,
    count_of,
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
        Phrase(parse_delay_error, blank="none"),
        "Delay error",
        "The rms delay of each channel, such as 1ns. It limits any null over a band.",
        also="timing error, skew, cable length, channel mismatch",
    )


CORRECTION_KEYS = tuple(key for key in CorrectionSettings.declarations() if key != "delay_error")
