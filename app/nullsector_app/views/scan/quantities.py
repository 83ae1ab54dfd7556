"""The figures that each case of a scan has, for its plots, its table and its report."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.wording import number
from nullsector.studies.scan.results import Scan
from nullsector_app.views.wording import NONE, decibels, depth, percent


@dataclass(frozen=True, eq=False)
class Quantity:
    """`values` (K,) are NaN for a case that has none."""

    key: str
    label: str
    unit: str
    values: Floats

    def text(self, index: int) -> str:
        value = float(self.values[index])
        if np.isnan(value):
            return NONE
        if self.unit == "%":
            return percent(value / 100)
        if self.unit == "dBi":
            return f"{decibels(value)}i"
        return depth(value) if self.unit == "dB" else number(value, 3)


def quantities(scan: Scan) -> dict[str, Quantity]:
    """Those that some case has, by key."""
    cases = scan.cases

    def metric(name: str) -> Floats:
        return _floats(None if c.metrics is None else getattr(c.metrics, name) for c in cases)

    every = (
        Quantity("yield", "Yield", "%", 100 * _floats(case.share for case in cases)),
        Quantity("margin", "Margin", "dB", -_floats(case.excess_db for case in cases)),
        Quantity("level", "Null level", "dB", metric("sector_power_db")),
        Quantity("sidelobe", "Peak sidelobe", "dB", metric("peak_sidelobe_db")),
        Quantity("directivity", "Directivity", "dBi", metric("directivity_db")),
        Quantity("scan_loss", "Scan loss", "dB", _floats(scan.scan_loss_db)),
        Quantity("gain_loss", "Gain loss", "dB", metric("gain_loss_db")),
        Quantity("band_edge", "Band-edge loss", "dB", metric("band_edge_loss_db")),
        Quantity("reflection", "Active reflection", "", _floats(c.reflection for c in cases)),
    )
    return {each.key: each for each in every if not np.isnan(each.values).all()}


def _floats(values: Iterable[float | None]) -> Floats:
    return np.array([np.nan if value is None else value for value in values], dtype=np.float64)
