"""Errors that elements have in common: those of their panel, a warp and a bow."""

from nullsector.model.bounds import Allowed
from nullsector_app.settings.kinds import Length, Number, Phrase, even_stops, growing_stops
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax.numbers import DECIBELS, DEGREES, NO_UNIT, SHARE
from nullsector_app.settings.syntax.options import parse_panel_size, restate_panel_size

_WITH_PANELS = Rule(
    lambda settings: settings.panel_size is not None or settings.layout_names_panels,
    "with a panel size, or a layout that names its panels",
    first="panel_size",
)
_LENGTHS = even_stops(0, 0.2, 0.002)


class SharedErrorSettings(Section):
    panel_size: str | None = setting(
        None,
        Phrase(parse_panel_size, blank="none", restate=restate_panel_size),
        "Panel size",
        "The elements in each panel: 8 on a line, or 8x8 on a grid. A column of a layout "
        "file can name the panels instead.",
        also="tile, module, subarray size, shared errors, correlated errors",
    )
    panel_delta: float | str = setting(
        0.0,
        Length(Allowed.shared_error("panel_delta"), _LENGTHS, unit=NO_UNIT.rms),
        "Panel shift",
        "The rms shift of a whole panel along x, and likewise along y.",
        _WITH_PANELS,
        also="panel position error, tile offset",
    )
    panel_delta_z: float | str = setting(
        0.0,
        Length(Allowed.shared_error("panel_delta_z"), _LENGTHS, unit=NO_UNIT.rms),
        "Panel height",
        "The rms shift of a whole panel out of the array's plane.",
        _WITH_PANELS,
    )
    panel_tilt: float = setting(
        0.0,
        Number(Allowed.shared_error("panel_tilt_deg"), even_stops(0, 3, 0.05), unit=DEGREES.rms),
        "Panel tilt, °",
        "The rms tilt of a panel about its centre.",
        _WITH_PANELS,
        also="panel rotation, tile tilt",
    )
    panel_gain_error: float = setting(
        0.0,
        Number(Allowed.shared_error("panel_gain_db"), even_stops(0, 3, 0.05), unit=DECIBELS.rms),
        "Panel gain error, dB",
        "The rms error of the gain that a panel shares.",
        _WITH_PANELS,
    )
    panel_phase_error: float = setting(
        0.0,
        Number(Allowed.shared_error("panel_phase_deg"), even_stops(0, 30, 0.5), unit=DEGREES.rms),
        "Panel phase error, °",
        "The rms error of the phase that a panel shares.",
        _WITH_PANELS,
    )
    panel_failure: float = setting(
        0.0,
        Number(Allowed.shared_error("panel_failure"), even_stops(0, 0.2, 0.002), unit=SHARE),
        "Panel failure probability",
        "The chance that a whole panel is dead.",
        _WITH_PANELS,
    )
    warp: float | str = setting(
        0.0,
        Length(Allowed.shared_error("warp"), _LENGTHS, unit=NO_UNIT.rms),
        "Warp",
        "The rms height of a smooth, random warp of the whole array.",
        also="surface error, deformation, distortion, Ruze",
    )
    warp_length: float | str | None = setting(
        None,
        Length(Allowed.POSITIVE, growing_stops(0.5, 100), blank="auto"),
        "Warp length ℓ",
        "The distance over which the warp changes. Auto is a quarter of the array's extent.",
        Rule(lambda settings: bool(settings.warp), "with a warp", first="warp"),
        also="correlation length",
    )
    bow: float | str = setting(
        0.0,
        Length(Allowed.shared_error("bow"), _LENGTHS, unit=NO_UNIT.rms),
        "Bow",
        "The rms height of the rim over the centre, when the whole array bends like a dish.",
        also="sag, bending, curvature, thermal, gravity",
    )


SHARED_ERROR_KEYS = tuple(SharedErrorSettings.declarations())
