"""How the built array differs from its drawing, and how it is sampled."""

from dataclasses import replace
from typing import Any, Literal

from nullsector.model.bounds import Allowed, Bounded
from nullsector.model.pdfs import PDFS
from nullsector.model.tolerance import Tolerance
from nullsector.synthesis import Quantiser
from nullsector_app.settings.design.array import SEED
from nullsector_app.settings.given import Data, GivenCalibration, GivenGainStates, GivenPhaseStates
from nullsector_app.settings.kinds import Choice, Length, Number, Whole, even_stops
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax.numbers import BITS, DECIBELS, DEGREES, SHARE, count_of

SAMPLES = Whole(
    Allowed.SAMPLES,
    (*(step * 10**power for power in range(1, 6) for step in (1, 2, 5)), 1_000_000),
    unit=count_of("sample, build, array, trial, run"),
)
_DELTA = Length(Allowed.DELTA, even_stops(0, 1, 0.005))
_BITS = Whole(Bounded.between(1, 32), even_stops(1, 12, 1), blank="exact", unit=BITS)
PDF_SYNONYMS = {
    **dict.fromkeys(("normal", "gauss"), "gaussian"),
    **dict.fromkeys(("rectangular", "flat"), "uniform"),
    "triangle": "triangular",
    "laplacian": "laplace",
}


def _has_attenuator_bits(settings: Any) -> bool:
    return settings.attenuator_bits is not None and settings.gain_states is None


class ErrorSettings(Section):
    delta: float | str = setting(
        0.2,
        _DELTA,
        "Tolerance δ",
        "How far an element may be off.",
        also="position error, position tolerance, placement accuracy, manufacturing tolerance, "
        "jitter, sigma",
    )
    pdf: str = setting(
        "uniform",
        Choice({name: name.capitalize() for name in PDFS}, PDF_SYNONYMS),
        "Error pdf",
        "How the position errors are distributed.",
        also="distribution, probability density",
    )
    delta_y: float | str | None = setting(
        None,
        replace(_DELTA, blank="auto"),
        "δ along y",
        "The tolerance along y. Auto is δ on a planar array, and 0 on a line.",
        also="position error along y",
    )
    delta_z: float | str = setting(
        0.0,
        _DELTA,
        "δ along z",
        "The tolerance out of the array's plane. Errors that way also cost gain.",
        also="position error along z, height error, flatness, out of plane",
    )
    gain_error: float = setting(
        0.0,
        Number(
            Bounded(lambda value, _: Tolerance(gain_db=value), 0, 20),
            even_stops(0, 3, 0.05),
            unit=DECIBELS.rms,
        ),
        "Gain error, dB",
        "The rms error of each element's gain.",
        also="amplitude error, magnitude error, gain mismatch, amplitude imbalance",
    )
    phase_error: float = setting(
        0.0,
        Number(
            Bounded(lambda value, _: Tolerance(phase_deg=value), 0, 180),
            even_stops(0, 30, 0.5),
            unit=DEGREES.rms,
        ),
        "Phase error, °",
        "The rms error of each element's phase.",
        also="phase mismatch, phase noise, phase imbalance",
    )
    failure: float = setting(
        0.0,
        Number(
            Bounded(lambda value, _: Tolerance(failure=value), 0, 1, inclusive=(True, False)),
            even_stops(0, 0.2, 0.002),
            unit=SHARE,
        ),
        "Failure probability",
        "The chance that an element is dead.",
        also="failure rate, random failures, reliability, graceful degradation",
    )
    gain_bound: float | None = setting(
        None,
        Number(
            Bounded(lambda value, _: Tolerance(gain_bound_db=value), 0, 20),
            even_stops(0, 3, 0.05),
            "none",
            DECIBELS.bound,
        ),
        "Gain bound, dB",
        "The largest error of any element's gain. With gain errors, the worst case needs it.",
        also="amplitude bound, largest gain error",
    )
    phase_bound: float | None = setting(
        None,
        Number(
            Bounded(lambda value, _: Tolerance(phase_bound_deg=value), 0, 180),
            even_stops(0, 30, 0.5),
            "none",
            DEGREES.bound,
        ),
        "Phase bound, °",
        "The largest error of any element's phase. With phase errors, the worst case needs it.",
        also="largest phase error",
    )
    phase_bits: int | None = setting(
        None,
        _BITS,
        "Phase-shifter bits",
        "Rounds the phases of the weights.",
        Rule(
            lambda settings: settings.phase_states is None,
            "without measured phase states",
            first="phase_states",
        ),
        also="bits, quantisation, phase quantisation, phase resolution, phase step, "
        "digital phase shifter",
    )
    attenuator_bits: int | None = setting(
        None,
        _BITS,
        "Attenuator bits",
        "Rounds the magnitudes of the weights.",
        Rule(
            lambda settings: settings.gain_states is None,
            "without measured gain states",
            first="gain_states",
        ),
        also="amplitude bits, amplitude quantisation, gain bits, amplitude resolution",
    )
    gain_code: Literal["db", "linear"] = setting(
        "db",
        Choice({"db": "Steps in dB", "linear": "Linear in amplitude"}),
        "Gain code",
        "Whether the attenuator's steps are even in dB, or even in amplitude from off to "
        "full scale.",
        Rule(_has_attenuator_bits, "with attenuator bits", first="attenuator_bits"),
        also="VGA, variable gain amplifier",
    )
    attenuator_step: float = setting(
        0.5,
        Number(
            Bounded(lambda value, _: Quantiser(attenuator_step_db=value), 1e-6, 100),
            (0.1, 0.25, 0.5, 1, 2),
            unit=DECIBELS,
        ),
        "Attenuator step, dB",
        "The attenuation of the least significant bit.",
        Rule(
            lambda settings: _has_attenuator_bits(settings) and settings.gain_code == "db",
            "with attenuator bits that count steps in dB",
            met_by=({"gain_code": "db"},),
            first="attenuator_bits",
        ),
        also="LSB, gain step",
    )
    rounding: Literal["nearest", "search"] = setting(
        "nearest",
        Choice({"nearest": "To the nearest state", "search": "Search the states"}),
        "Rounding",
        "Take each weight's nearest hardware state, or search for the states that give the "
        "deepest nulls or the best margin.",
        Rule(
            lambda settings: settings.is_quantised,
            "with phase-shifter or attenuator bits or states",
            first="phase_bits",
        ),
        also="quantisation search, discrete optimisation",
    )
    calibration: GivenCalibration | None = setting(
        None,
        Data(GivenCalibration),
        "Calibration",
        "One unit's measured gains, phases and positions. The errors are then what is left.",
        also="measured unit, measured errors, channel response, cal file",
    )
    phase_states: GivenPhaseStates | None = setting(
        None,
        Data(GivenPhaseStates),
        "Phase states",
        "The gain and the phase that each code of the phase shifters really gives.",
        also="measured phase shifter, look-up table, LUT",
    )
    gain_states: GivenGainStates | None = setting(
        None,
        Data(GivenGainStates),
        "Gain states",
        "The gain and the phase that each code of the attenuators really gives.",
        also="measured attenuator, look-up table, LUT",
    )
    samples: int = setting(
        1000,
        SAMPLES,
        "Samples",
        "How many built arrays are simulated.",
        also="Monte Carlo, trials, runs, builds, iterations, realisations",
    )
    sample_seed: int | None = setting(
        None,
        replace(SEED, blank="as the seed"),
        "Sample seed",
        "Picks other errors for the same layout.",
    )

    @property
    def is_quantised(self) -> bool:
        parts = (self.phase_bits, self.attenuator_bits, self.phase_states, self.gain_states)
        return any(part is not None for part in parts)
