"""The caution, on the Design and Tolerance screens, that frozen coupling is too hopeful."""

from nullsector_app.analysis.drift_risk import DriftRisk
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import depth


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
