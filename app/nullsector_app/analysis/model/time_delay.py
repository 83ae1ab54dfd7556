"""From the settings to the library's time delay."""

from nullsector.exceptions import InputError
from nullsector.model.time_delay import TimeDelay
from nullsector.units import parse_frequency
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.syntax.durations import parse_delay_error, parse_delay_step
from nullsector_app.settings.syntax.options import parse_panel_size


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
