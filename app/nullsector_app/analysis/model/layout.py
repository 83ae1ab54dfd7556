"""From the array's settings to the library's layout."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from nullsector import cylinder, grid, ring, triangular
from nullsector._common.memo import kept_with
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import (
    periodic_line,
    random_disc,
    random_line,
    random_rectangle,
)
from nullsector.units import LENGTH_UNITS, wavelengths_per
from nullsector_app.settings.design.array import ArraySettings
from nullsector_app.settings.syntax.options import parse_rings


@dataclass(frozen=True)
class LayoutCall:
    """The library call that makes a layout."""

    function: Callable[..., Layout]
    arguments: tuple[Any, ...]
    options: dict[str, Any] = field(default_factory=dict)


def layout_call(settings: ArraySettings) -> LayoutCall:
    count = settings.elements
    length = settings.in_wavelengths
    if settings.geometry == "given":
        return _given_call(settings)
    if settings.geometry == "periodic":
        return LayoutCall(periodic_line, (count, length(settings.spacing)))
    if settings.geometry in ("grid", "triangular"):
        return _lattice_call(settings)
    if settings.geometry == "ring":
        return _ring_call(settings)
    if settings.geometry == "cylinder":
        shape = {"columns": settings.columns, "arc_deg": settings.arc}
        return LayoutCall(cylinder, (count, length(settings.spacing)), shape)
    options = {"seed": settings.seed, "min_spacing": length(settings.min_spacing)}
    if settings.height is not None:
        options["height"] = length(settings.height)
    makers: dict[str, Callable[..., Layout]] = {
        "random": random_line,
        "disc": random_disc,
        "rectangle": random_rectangle,
    }
    return LayoutCall(makers[settings.geometry], (count, length(settings.aperture)), options)


def _lattice_call(settings: ArraySettings) -> LayoutCall:
    options: dict[str, Any] = {"columns": settings.columns}
    if settings.row_spacing is not None:
        options["row_spacing"] = settings.in_wavelengths(settings.row_spacing)
    if settings.outline == "circle":
        options["circular"] = True
    sizes = (settings.elements, settings.in_wavelengths(settings.spacing))
    return LayoutCall(grid if settings.geometry == "grid" else triangular, sizes, options)


def _ring_call(settings: ArraySettings) -> LayoutCall:
    counts: int | tuple[int, ...] = settings.elements
    if settings.rings is not None:
        counts = parse_rings(settings.rings)
        if sum(counts) != settings.elements:
            raise InputError(
                f"The rings {settings.rings} hold {sum(counts):,} elements, and N is "
                f"{settings.elements:,}: give the count of each ring, or use one ring.",
                arguments=["rings", "elements"],
                suggestion={"rings": None},
            )
    options = {"outward": True} if settings.outward else {}
    return LayoutCall(ring, (counts, settings.in_wavelengths(settings.spacing)), options)


def _given_call(settings: ArraySettings) -> LayoutCall:
    given = settings.layout_in_force
    if given is None:
        raise InputError(
            "This design needs an imported layout, and has none: import the layout or open the "
            "design file, or choose another geometry.",
            arguments=["layout"],
        )
    if given.units is None:
        raise InputError(
            f"{given.source} does not state its units: import it with one of "
            f"{', '.join(LENGTH_UNITS)}."
        )
    if LENGTH_UNITS[given.units] and settings.wavelength is None:
        raise InputError(
            f"{given.source} is in {given.units}, so it needs a frequency: give one, such as "
            "1.4GHz, and for sound a wave speed too.",
            arguments=["frequency"],
        )
    positions = given.coordinates * wavelengths_per(given.units, settings.wavelength)
    # A line on the x axis reads better in a script as one list.
    shown = positions if positions[:, 1:].any() else positions[:, 0]
    options = {"names": given.names, "normals": given.normals, "turns_deg": given.turns_deg}
    return LayoutCall(Layout, (shown,), options)


def make_layout(settings: ArraySettings) -> Layout:
    """The same object while the array's settings stay, so what was worked out for it is reused."""
    call = layout_call(settings)
    if settings.geometry != "given":
        return _standard_layout(call.function, *call.arguments, **call.options)
    make = partial(call.function, *call.arguments, **call.options)
    return kept_with(settings.layout_in_force, "layout", settings.wavelength, make, most=1)


@lru_cache(maxsize=2)
def _standard_layout(function: Callable[..., Layout], *arguments: Any, **options: Any) -> Layout:
    return function(*arguments, **options)
