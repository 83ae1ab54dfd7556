"""Cautions and remedies that several screens share: noise, the mask, coupling drift and squint."""

from collections.abc import Iterator, Mapping

from nullsector.studies.diagnosis import Diagnosis
from nullsector_app.analysis.coupling_drift import DriftRisk
from nullsector_app.analysis.levels import holds_beam
from nullsector_app.analysis.squint import BetterDelay
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import decibels, depth

AGAINST_NOISE = "Design against the noise"
WIDEN_MAIN_LOBE = "Widen the main lobe"
STEER_BY_DELAY = "Steer by time delay"


def yield_doubts(levels: Diagnosis, *, has_errors: bool) -> Iterator[str]:
    if levels.noise_floor_db is not None:
        floor = decibels(levels.noise_floor_db, 0)
        yield f"That leaves out the measured data's noise, which sets a floor of about {floor}."
    elif not has_errors:
        yield "With no errors every build is the same, so this yield exists only on paper."
    if levels.fitting_main_lobe is not None:
        yield "The mask starts on the beam's own skirt."


def yield_offers(levels: Diagnosis) -> Iterator[Offer]:
    if (errors := levels.with_noise) is not None:
        reason = (
            f"Treating the noise as part of errors that total {errors.gain_db:g} dB and "
            f"{errors.phase_deg:g}° would give a realistic yield. It may be far lower."
        )
        changes = {"gain_error": errors.gain_db, "phase_error": errors.phase_deg}
        yield Offer(AGAINST_NOISE, changes, reason)
    if (width := levels.fitting_main_lobe) is not None:
        reason = (
            f"A main lobe half-width of {width:g} would start the mask past the beam's skirt. It "
            "only relaxes the mask, so the yield of these weights cannot fall."
        )
        yield Offer(WIDEN_MAIN_LOBE, {"main_lobe": f"{width:g}"}, reason)


def drift_offers(risk: DriftRisk | None) -> tuple[Offer, ...]:
    if risk is None or not risk.is_large:
        return ()
    where = "At the largest δ, this" if risk.is_at_largest else "This"
    reason = (
        "Moving the elements also changes their coupling, which these figures leave out. "
        f"{where} raises the mean sector level from {depth(risk.frozen_db)} to about "
        f"{depth(risk.drifting_db)}."
    )
    label = "Allow for the drift" if risk.can_try else ""
    return (Offer(label, {"coupling_drift": True}, reason, warns=True),)


def band_loss_sentence(loss_db: float | None) -> str:
    if holds_beam(loss_db):
        return ""
    return f"At the worse edge of the band the beam falls by {depth(loss_db)}."


def delay_in_words(changes: Mapping[str, object]) -> str:
    kind = "A continuous" if "delay_step" in changes else "A"
    return f"{kind} time delay for each {changes['delay']}"


def delay_offers(better: BetterDelay | None) -> Iterator[Offer]:
    if better is not None:
        reason = (
            f"{delay_in_words(better.changes)} would cut the loss at the band's edge to about "
            f"{depth(better.loss_db)}. It moves the lobes over the band, so the yield may change."
        )
        yield Offer(STEER_BY_DELAY, better.changes, reason)
