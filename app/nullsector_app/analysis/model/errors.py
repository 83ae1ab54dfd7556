"""From the errors' settings to the library's tolerance."""

from typing import Any

from nullsector.model.layout import Layout
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.tolerance import Tolerance
from nullsector_app.analysis.model.correction import correction_fields
from nullsector_app.analysis.model.time_delay import delay_error_periods
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.syntax.options import parse_panel_size


def make_tolerance(settings: DesignSettings, layout: Layout) -> Tolerance:
    delta = settings.in_wavelengths(settings.delta)
    delta_y = 0.0 if layout.is_line else delta
    if settings.delta_y is not None:
        delta_y = settings.in_wavelengths(settings.delta_y)
    return Tolerance(
        delta,
        settings.pdf,
        delta_y=delta_y,
        delta_z=settings.in_wavelengths(settings.delta_z),
        gain_db=settings.gain_error,
        phase_deg=settings.phase_error,
        failure=settings.failure,
        gain_bound_db=settings.gain_bound,
        phase_bound_deg=settings.phase_bound,
        shared=_shared_errors(settings, layout),
        delay=delay_error_periods(settings),
        **correction_fields(settings),
    )


def warp_length(settings: DesignSettings, layout: Layout) -> float:
    """In wavelengths. Left out, it gives the array about two hills and two hollows."""
    if settings.warp_length is not None:
        return settings.in_wavelengths(settings.warp_length)
    return layout.extent / 4 or 1.0


def _shared_errors(settings: DesignSettings, layout: Layout) -> SharedErrors | None:
    length = settings.in_wavelengths
    values: dict[str, Any] = {
        "panel_delta": length(settings.panel_delta),
        "panel_delta_z": length(settings.panel_delta_z),
        "panel_tilt_deg": settings.panel_tilt,
        "panel_gain_db": settings.panel_gain_error,
        "panel_phase_deg": settings.panel_phase_error,
        "panel_failure": settings.panel_failure,
        "warp": length(settings.warp),
        "bow": length(settings.bow),
    }
    if not any(values.values()):
        return None
    if values["warp"]:
        values["warp_length"] = warp_length(settings, layout)
    if settings.panel_size is not None:
        values["panel_size"] = parse_panel_size(settings.panel_size)
    elif settings.layout is not None:
        values["panels"] = settings.layout.panels
    return SharedErrors(**values)
