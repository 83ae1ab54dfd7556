"""What squint costs the beam at the edge of the band, and the time delay that would cure it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from nullsector.exceptions import NullsectorError
from nullsector.metrics import band_edge_loss_db
from nullsector.synthesis import Solution
from nullsector_app.analysis.levels import holds_beam
from nullsector_app.analysis.model.time_delay import make_delay
from nullsector_app.settings.design import DesignSettings


@dataclass(frozen=True)
class BetterDelay:
    """Changes to the settings, and what the present weights would then lose at the band's edge."""

    changes: Mapping[str, object]
    loss_db: float | None


def better_delays(settings: DesignSettings) -> list[dict[str, object]]:
    """The changes to the settings that could hold the beam better, with the cheapest first."""
    has_panels = settings.panel_size is not None or settings.layout_names_panels
    changes: list[dict[str, object]] = []
    if settings.delay == "none" and has_panels:
        changes.append({"delay": "panel"})
    if settings.delay != "element":
        changes.append({"delay": "element"})
    if settings.delay_step is not None:
        changes.append({"delay": "element", "delay_step": None})
    return changes


def worst_band_loss_db(solutions: Sequence[Solution]) -> float | None:
    """The most that any of these beams loses at the edge of its band."""
    losses = (band_edge_loss_db(each.design, each.weights) for each in solutions)
    return max((loss for loss in losses if loss is not None), default=None)


def better_delay(settings: DesignSettings, solutions: Sequence[Solution]) -> BetterDelay | None:
    """The cheapest delay that holds the beams of these weights, if the band costs any."""
    if holds_beam(worst_band_loss_db(solutions)):
        return None
    for changes in better_delays(settings):
        # A delay that is refused is simply not offered.
        with suppress(NullsectorError):
            delay = make_delay(settings.changed(**changes))
            delayed = [
                replace(each, design=replace(each.design, delay=delay)) for each in solutions
            ]
            if holds_beam(loss_db := worst_band_loss_db(delayed)):
                return BetterDelay(changes, loss_db)
    return None
