"""What the Tolerance screen says, and offers, where its yield would mislead."""

from collections.abc import Iterator

from nullsector.studies.diagnosis import Diagnosis
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import decibels

AGAINST_NOISE = "Design against the noise"
WIDEN_MAIN_LOBE = "Widen the main lobe"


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
