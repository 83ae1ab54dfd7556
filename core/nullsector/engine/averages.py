"""Quicker forms of the expected power's mean over sectors. Each is None where it does not serve.

Their callers then sum the plain engine's steering rows and variance over the sectors' directions.
"""

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress
from nullsector.engine.fast import support
from nullsector.engine.fast.moments import ring_sums
from nullsector.engine.fast.moments.panel_power import Blocks as Blocks
from nullsector.engine.fast.moments.panel_power import PanelPower, has_small_panels
from nullsector.engine.plain.signal_way import SignalWay


def ring_form(
    way: SignalWay, waves: Floats, shares: Floats, progress: Progress | None = None
) -> tuple[Complexes, float] | None:
    """G (N, N) and v, such that the mean of E|f|² over elevation bands is wᴴGw + v‖w‖²."""
    if not support.RING_SUMS.serves(way):
        return None
    return ring_sums.ring_form(way, waves, shares, progress)


def panel_power(way: SignalWay) -> PanelPower | None:
    """An object that sums the variance of panel errors, in one small matrix for each panel."""
    return PanelPower(way) if support.PANEL_POWER.serves(way) and has_small_panels(way) else None
