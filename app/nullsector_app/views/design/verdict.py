"""The Design screen's sentence: the level, what sets it, and any heavy loss of gain."""

from nullsector.synthesis import Given, MaxGain
from nullsector_app.analysis.design.method_costs import follows_taper
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.levels import CLEARLY_DB, EXACT_DB
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.views.cautions import band_loss_sentence
from nullsector_app.views.design.correction import after
from nullsector_app.views.design.specification import main_lobe_sentence, margin_sentence
from nullsector_app.views.design.targets import yield_sentence
from nullsector_app.views.wording import capitalised, decibels, depth, listed

# Sidelobes under this take errors far smaller than is usual.
_LOWEST_BUILT_SIDELOBE_DB = -55.0
_NOTHING_ASKED = "No null is asked for."
_SINGULAR = {
    "phase_rounding": "rounding the phases",
    "attenuator_rounding": "rounding to the attenuators' steps",
    "fresnel": "the Fresnel form",
    "uncompensated": "designing for ideal elements",
    "copolar": "nulling one polarisation only",
    "linearised": "linearising the phases",
    "cap": "the cap on gain loss",
    "interferer": "the interferer's limited power",
    "band": "covering the band",
    "warp": "the warp",
    "bow": "the bow",
    "probe_gain_error": "the probe's gain error",
    "probe_phase_error": "the probe's phase error",
    "survey_error": "the survey's error",
    "quantisation": "rounding",
}
_PLURAL = {
    "panel_delta": "the panels' shifts",
    "panel_delta_z": "the panels' heights",
    "panel_tilt": "the panels' tilts",
    "panel_gain_error": "the panels' gain errors",
    "panel_phase_error": "the panels' phase errors",
    "panel_failure": "failures of whole panels",
    "failures": "failures",
    "sector_weights": "the sectors' weights",
    "errors": "the errors",
    "delay_error": "delay errors",
    "snapshots": "the finite snapshots",
}


def sentence(result: DesignResult, *, yield_first: bool = False) -> str:
    """The level, and then whether the specification is met.

    With `yield_first` the specification leads. That suits a finished result: on a live screen the
    yield arrives last, and would push the other words about. A finished result with no nulls
    also gives its peak sidelobe.
    """
    level = [
        _corrected(result, _level(result)),
        _noise(result),
        _unrealistic(result),
        _with_drift(result),
        _over_the_band(result),
    ]
    margin = margin_sentence(result.settings, result.margins)
    about_mask = [_skirt(result), main_lobe_sentence(result)]
    if yield_first:
        level = [_without_nulls(result) if text == _NOTHING_ASKED else text for text in level]
        parts = [yield_sentence(result, "the specification"), margin, *about_mask, *level]
    else:
        parts = [*level, margin, yield_sentence(result, "it"), *about_mask]
    parts += [
        _gain(result),
        _how_weighted(result),
        band_loss_sentence(None if result.metrics is None else result.metrics.band_edge_loss_db),
    ]
    if result.is_draft:
        parts.append("Tuning…")
    return " ".join(filter(None, parts))


def _without_nulls(result: DesignResult) -> str:
    sidelobe_db = None if result.metrics is None else result.metrics.peak_sidelobe_db
    if sidelobe_db is None:
        return "No null is asked for, and the pattern has no sidelobe."
    return f"{_NOTHING_ASKED} The peak sidelobe is {decibels(sidelobe_db)}."


def _corrected(result: DesignResult, level: str) -> str:
    lead = after(result.settings, result.design.tolerance)
    if not lead or result.levels.sector_db is None:
        return level
    return f"{lead}, {level[0].lower()}{level[1:]}"


def _how_weighted(result: DesignResult) -> str:
    """Says whether builds are corrected, since that can change the level by tens of decibels."""
    tolerance = result.design.tolerance
    if (builds := sampled_builds(result.design)) is not None:
        return f"Figures are sampled from {builds:,} builds."
    is_run = not (tolerance.is_perfect or result.design.calibration is not None)
    is_fixed = is_run and not tolerance.is_corrected and result.levels.sector_db is not None
    return "Every build gets the same weights." if is_fixed else ""


def _level(result: DesignResult) -> str:
    design = result.design
    level = result.levels.sector_db
    causes = result.levels.causes
    if level is None and design.mask is not None:
        return "" if result.margins else "The pattern is being measured against the mask."
    if level is None:
        return _NOTHING_ASKED
    count = len(design.sectors or design.nulls)
    noun = "null" if not design.sectors else "region" if design.is_planar else "sector"
    subject, verb = (f"this {noun}", "is") if count == 1 else (f"these {noun}s", "are")
    perfect = design.tolerance.is_perfect
    if causes == ("noise",):
        where = "exact" if level < -EXACT_DB else f"at {decibels(level)}"
        return f"On the measured data {subject} {verb} {where}."
    if level < -EXACT_DB and design.tolerance.is_corrected:
        return f"{subject.capitalize()} {verb} exact."
    if level < -EXACT_DB and perfect:
        return f"With no errors {subject} {verb} exact."
    if level < -EXACT_DB:
        return f"The errors have no effect there, so {subject} {verb} exact."
    is_given = isinstance(result.method, Given)
    where = f"at {decibels(level)}" + ("" if is_given else f", {_gap(result, level)}")
    if not causes or causes == ("adaptation",):
        return f"{subject.capitalize()} {verb} {where}."
    if causes == ("specification",):
        return f"The weights for the specification put {subject} {where}."
    if causes in (("weights",), ("null_spacing",)):
        weights = "The weights" if perfect else "The weights, more than the errors,"
        why = ": the pattern rises between the nulls" if causes != ("weights",) else ""
        return f"{weights} leave {subject} {where}{why}."
    causes = tuple(name for name in causes if name != "adaptation")
    words = listed([_words(name) for name in causes])
    holds = "holds" if len(causes) == 1 and causes[0] in _SINGULAR else "hold"
    return f"{capitalised(words)} {holds} {subject} {where}.{_without(result)}"


def _words(name: str) -> str:
    return _SINGULAR.get(name) or _PLURAL.get(name) or f"{name} errors"


def _gap(result: DesignResult, level: float) -> str:
    method = result.method
    before = result.levels.unconstrained_db
    assert before is not None
    shaped = isinstance(method, MaxGain) or follows_taper(method)
    plain = "the unconstrained pattern" if shaped else "plain steering"
    if before < -EXACT_DB:
        return f"where {plain} has an exact null"
    if abs(before - level) < 0.05:
        return f"the same as {plain}"
    return f"{decibels(abs(before - level))} {'below' if level < before else 'above'} {plain}"


def _without(result: DesignResult) -> str:
    causes = result.levels.causes
    without_db = result.levels.without_db
    if not causes or without_db is None:
        return ""
    level = depth(without_db) + ("" if result.quantiser is None else " before rounding")
    if causes == ("errors",):
        return f" The weights give up depth to resist them: with no errors it would be {level}."
    if causes == ("uncompensated",):
        return f" Weights designed for the real elements would give {level}."
    return f" Without {'that' if len(causes) == 1 else 'both'} it would be {level}."


def _noise(result: DesignResult) -> str:
    if (floor_db := result.levels.noise_floor_db) is None:
        return ""
    floor = f"about {decibels(floor_db, 0)}"
    if result.levels.causes == ("noise",):
        return f"That is under the data's noise: on the real array, expect {floor}."
    return f"Noise in the measured data adds a floor of {floor}."


def only_on_paper(on_hardware_db: float) -> str:
    level = decibels(on_hardware_db, 0)
    return f"exists only on paper: errors of just 0.1 dB and 1° would leave {level}."


def _unrealistic(result: DesignResult) -> str:
    """A level that is deep only because the errors are missing, or are too small to be real."""
    is_perfect = result.design.tolerance.is_perfect
    if (built_db := result.levels.on_hardware_db) is not None:
        is_exact = (result.levels.sector_db or 0) < -EXACT_DB
        subject = "With no errors, that depth" if is_perfect and not is_exact else "That depth"
        return f"{subject} {only_on_paper(built_db)}"
    sidelobe_db = None if result.metrics is None else result.metrics.peak_sidelobe_db
    if is_perfect and sidelobe_db is not None and sidelobe_db < _LOWEST_BUILT_SIDELOBE_DB:
        level = depth(sidelobe_db, 0)
        return f"Sidelobes of {level} exist only on paper, since the design has no errors."
    return ""


def _with_drift(result: DesignResult) -> str:
    if (risk := result.drift_risk) is None or not risk.is_large:
        return ""
    return f"With the drift of the coupling, expect about {depth(risk.drifting_db)}."


def _over_the_band(result: DesignResult) -> str:
    if result.metrics is None or result.metrics.band_power_db is None:
        return ""
    level = f"Over the whole band the level is {depth(result.metrics.band_power_db)}"
    return f"{level}, which delay errors set." if result.delays_limit_band else f"{level}."


def _skirt(result: DesignResult) -> str:
    if result.levels.fitting_main_lobe is None:
        return ""
    return "The mask starts on the beam's own skirt."


def _gain(result: DesignResult) -> str:
    loss = result.levels.gain_loss_db
    return f"The beam loses {decibels(loss)} of gain." if loss >= CLEARLY_DB else ""
