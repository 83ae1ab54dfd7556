"""Figures of merit of the expected power pattern."""

from nullsector.metrics.band import band_edge_loss_db
from nullsector.metrics.levels import gain_loss_db, sector_peak_db, sector_power_db
from nullsector.metrics.line_margins import LineMargin, Margins, margins
from nullsector.metrics.summary import Metrics, measure, peak_sidelobe_db
from nullsector.pattern.search.specification import main_lobe_half_width

__all__ = [
    "LineMargin",
    "Margins",
    "Metrics",
    "band_edge_loss_db",
    "gain_loss_db",
    "main_lobe_half_width",
    "margins",
    "measure",
    "peak_sidelobe_db",
    "sector_peak_db",
    "sector_power_db",
]
