"""From settings in force to the library's design, method and quantiser."""

from dataclasses import replace
from typing import Any

import numpy as np

from nullsector._common.arrays import Complexes
from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.directions import Direction
from nullsector.model.layout import Layout
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.tapers import GivenWeights, Taper
from nullsector.synthesis import METHODS, Method, Option, Quantiser, beam_direction
from nullsector_app.analysis.model.antennas import make_coupling, make_element, refuse_clashes
from nullsector_app.analysis.model.errors import make_tolerance
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.analysis.model.measured_unit import make_calibration, make_states
from nullsector_app.analysis.model.time_delay import make_delay
from nullsector_app.settings import syntax
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.methods import (
    OPTIONS,
    PLAIN_KINDS,
    REQUIREMENT,
    WEIGHTS,
    option_value,
)
from nullsector_app.settings.syntax.masks import parse_corners
from nullsector_app.settings.syntax.options import parse_dead
from nullsector_app.settings.tolerance import ToleranceSettings


def make_design(settings: DesignSettings) -> Design:
    refuse_clashes(settings)
    layout = make_layout(settings)
    facing = settings.facing
    look = syntax.parse_direction(settings.look, facing=facing)
    nulls = [syntax.parse_null(text, settings.null_order, facing=facing) for text in settings.null]
    for direction in (look, *nulls):
        if direction.v and not settings.is_planar and layout.is_line:
            raise InputError(
                f"A line array cannot tell directions apart in v, as {direction} asks: give u "
                "or one angle alone, with a decimal point, and put semicolons between several "
                "nulls. For azimuth and elevation, choose a planar array, such as 16x16 elements.",
                arguments=["look" if direction is look else "nulls"],
            )
    array: dict[str, Any] = {
        "focus": None if settings.focus is None else settings.in_wavelengths(settings.focus),
        "spreading": settings.spreading or settings.focus is None,
        "coupling": make_coupling(settings, layout),
        "element": make_element(settings, layout),
        "dead": dead_elements(settings),
        "calibration": make_calibration(settings, layout),
    }
    regions = [
        each for text in settings.region for each in syntax.parse_regions(text, facing=facing)
    ]
    sectors = [syntax.parse_sector(text, facing=facing) for text in settings.sector]
    if settings.finds_beam:
        look = _beam_of_given_weights(settings, layout, array)
        if "sector" not in settings.changes():
            # The example's sector was not chosen, so it gives way to the beam.
            sectors = [
                each for each in sectors if look.behind or not each.low <= look.u <= each.high
            ]
    design = Design(
        layout,
        tolerance=make_tolerance(settings, layout),
        look=look,
        nulls=nulls,
        sectors=[*regions, *sectors],
        null_spacing=settings.null_spacing,
        bandwidth=settings.fractional_bandwidth,
        polarisation=None if settings.polarisation == "auto" else settings.polarisation,
        mask=_mask(settings, look),
        coupling_drift=settings.coupling_drift,
        delay=make_delay(settings),
        facing=facing,
        **array,
    )
    if design.mask is not None and design.covers_sphere:
        # On the sphere a main lobe is the sine of a true angle, wherever the beam points.
        return replace(design, mask=_mask(settings, Direction()))
    return design


def _beam_of_given_weights(
    settings: DesignSettings, layout: Layout, array: dict[str, Any]
) -> Direction:
    weights = _file_weights(settings, "method", "The method 'given'", "choose another method")
    assert settings.layout is not None
    key = (layout.positions.tobytes(), *array.values())
    return settings.layout.built(key, lambda: beam_direction(Design(layout, **array), weights))


def _mask(settings: DesignSettings, look: Direction) -> Mask | None:
    if settings.mask is None:
        return None
    if isinstance(settings.mask, str):
        return parse_corners(settings.mask)
    if settings.main_lobe is None:
        return Mask(settings.mask)
    width = syntax.parse_half_width(settings.main_lobe, look, planar=settings.is_planar)
    return Mask(settings.mask, width)


def dead_elements(settings: DesignSettings) -> tuple[int, ...]:
    """Counted from 0."""
    if settings.dead is None:
        return ()
    numbered, zeros = parse_dead(settings.dead)
    if not zeros:
        return numbered
    weights = _file_weights(settings, "dead", "The word zeros", "name the dead elements by number")
    return tuple(sorted({*numbered, *np.flatnonzero(weights == 0).tolist()}))


def _given_weights(settings: DesignSettings) -> Taper:
    weights = _file_weights(settings, "taper", "The taper 'given'", "choose another taper")
    return GivenWeights(weights)


def _file_weights(settings: DesignSettings, key: str, user: str, way_out: str) -> Complexes:
    if settings.layout is None or settings.layout.weights is None:
        raise InputError(
            f"{user} takes the weights of an imported layout, and there are none: import a file "
            f"with weights, or {way_out}.",
            arguments=[key],
        )
    return settings.layout.weights


def make_requirement(settings: ToleranceSettings) -> Requirement:
    return Requirement(settings.level, settings.yield_)


def make_method(settings: DesignSettings, requirement: Requirement | None = None) -> Method:
    """`requirement` goes to a method that designs for one, and such a method needs it."""
    kind = METHODS[settings.method]
    values = dict[str, Any]()
    for name, option in OPTIONS[kind.name].items():
        value = _option_value(settings, option, requirement)
        if value is None and option.required:
            raise InputError(
                f"{kind.label} needs a value for: {option.label}.", arguments=[option.key]
            )
        if value is not None or (option.blank is not None and option.kind in PLAIN_KINDS):
            values[name] = value
    return kind(**values)


def _option_value(
    settings: DesignSettings, option: Option, requirement: Requirement | None
) -> object:
    if option.kind == REQUIREMENT:
        if requirement is None:
            raise InputError("This method needs a required level and yield.")
        return requirement
    if option.kind == WEIGHTS:
        user = f"The method {settings.method!r}"
        return GivenWeights(_file_weights(settings, "method", user, "choose another method"))
    held = getattr(settings, option.key)
    value = option_value(option, held, settings.facing)
    is_given = option.kind == "taper" and held is not None and value is None
    return _given_weights(settings) if is_given else value


def make_quantiser(settings: DesignSettings) -> Quantiser | None:
    if not settings.is_quantised:
        return None
    bits = (settings.phase_bits, settings.attenuator_bits)
    return Quantiser(
        *bits,
        settings.attenuator_step,
        rounding=settings.rounding,
        gain_code=settings.gain_code,
        phase_states=make_states(settings, "phase_states"),
        gain_states=make_states(settings, "gain_states"),
    )
