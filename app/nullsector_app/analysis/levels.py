"""How the screens read levels: which one counts, and which differences matter."""

from nullsector.metrics import Margins, Metrics

# A factor of two in power: the least difference that is worth a remark.
CLEARLY_DB = 3.0
# A beam that loses this much at the edge of the band is worth a remark.
_BAND_LOSS_DB = 1.0
# A level this far down is rounding error.
EXACT_DB = 200.0


def band_level_db(metrics: Metrics) -> float | None:
    """The sector level, over the band where there is one."""
    return metrics.sector_power_db if metrics.band_power_db is None else metrics.band_power_db


def holds_beam(band_edge_loss_db: float | None) -> bool:
    """Whether the beam loses too little at the edge of the band, if any, for a remark."""
    return band_edge_loss_db is None or band_edge_loss_db < _BAND_LOSS_DB


def worst_margin_db(margins: Margins | None) -> float | None:
    return None if margins is None or margins.worst is None else margins.worst.margin_db
