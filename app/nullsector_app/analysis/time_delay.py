"""From the settings to the library's time delay, and the delays that would do better."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from nullsector.exceptions import InputError, NullsectorError
from nullsector.metrics import band_edge_loss_db
from nullsector.model.time_delay import TimeDelay
from nullsector.synthesis import Solution
from nullsector.units import parse_frequency
from nullsector_app.analysis.levels import holds_beam
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.syntax.durations import parse_delay_error, parse_delay_step
from nullsector_app.settings.syntax.options import parse_panel_size


@dataclass(frozen=True)
class BetterDelay:
    """Changes to the settings, and what the present weights would then lose at the band's edge."""

    changes: Mapping[str, object]
    loss_db: float | None


def make_delay(settings: DesignSettings) -> TimeDelay | None:
    if settings.delay == "none":
        return None
    step = None
    if settings.delay_step is not None:
        duration = parse_delay_step(settings.delay_step)
        # A step of zero rounds nothing.
        step = _in_periods(settings, duration, f"A delay step of {settings.delay_step}") or None
    if settings.delay == "element":
        return TimeDelay(step=step)
    if settings.panel_size is not None:
        return TimeDelay(panel_size=parse_panel_size(settings.panel_size), step=step)
    if settings.layout is None or not settings.layout_names_panels:
        raise InputError(
            "A delay for each panel needs panels: give their size, or a layout that names them.",
            arguments=["panel_size"],
        )
    return TimeDelay(panels=settings.layout.panels, step=step)


def delay_error_periods(settings: DesignSettings) -> float:
    """The rms delay error, in periods of the centre frequency."""
    if settings.delay_error is None:
        return 0.0
    duration = parse_delay_error(settings.delay_error)
    return _in_periods(settings, duration, f"A delay error of {settings.delay_error}")


def _in_periods(settings: DesignSettings, duration: tuple[float, bool], subject: str) -> float:
    """What `parse_duration` gave, in periods of the design's frequency."""
    size, is_in_seconds = duration
    if not is_in_seconds:
        return size
    if settings.frequency is None:
        raise InputError(
            f"{subject} needs a frequency: give one, such as 1575MHz, or give it in periods.",
            arguments=["frequency"],
        )
    return size * parse_frequency(settings.frequency)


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
