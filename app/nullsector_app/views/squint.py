"""What the screens say where the band costs the beam."""

from nullsector_app.analysis.levels import BAND_LOSS_DB
from nullsector_app.views.wording import depth


def band_loss_sentence(loss_db: float | None) -> str:
    if loss_db is None or loss_db < BAND_LOSS_DB:
        return ""
    return f"At the worse edge of the band the beam falls by {depth(loss_db)}."
