"""What the screens say, and offer, where the band costs the beam."""

from collections.abc import Iterator, Mapping

from nullsector_app.analysis.levels import holds_beam
from nullsector_app.analysis.time_delay import BetterDelay
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import depth

STEER_BY_DELAY = "Steer by time delay"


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
