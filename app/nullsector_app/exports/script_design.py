"""The lines of an exported script that build the design, with any imported data."""

import textwrap
from collections.abc import Iterator
from typing import Any

from nullsector.model.design import Design
from nullsector_app.analysis.model.antennas import coupling_options, pattern_options, table_in_force
from nullsector_app.analysis.model.layout import layout_call
from nullsector_app.exports.literals import call, changed_fields, literal, wrapped
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import GivenFarFields, GivenNetwork


def design_lines(settings: DesignSettings, design: Design) -> Iterator[str]:
    values = changed_fields(design)
    made: dict[str, str] = {}
    if settings.patterns is not None or settings.network is not None:
        yield from ("from base64 import b64decode", "", "import nullsector.files", "")
    if settings.patterns is not None:
        yield from _embedded("patterns", settings.patterns, "read_patterns")
        made["element"] = _applied("patterns.to_element", pattern_options(settings))
    if settings.network is not None:
        yield from _embedded("network", settings.network, "read_network")
        made["coupling"] = _applied("network.to_coupling", coupling_options(settings))
    if settings.element_is_given:
        table = table_in_force(settings, design.layout)[0]
        made["element"] = call("TabulatedElement", table.values, angles_deg=table.angles)
    yield from _layout(settings)
    yield "design = ns.Design("
    yield "    layout,"
    for name, value in values.items():
        if name not in ("layout", "production"):
            yield wrapped(f"    {name}={made.get(name) or literal(value)},")
    yield ")"


def _layout(settings: DesignSettings) -> Iterator[str]:
    layout = layout_call(settings)
    options = {key: value for key, value in layout.options.items() if value is not None}
    yield "# Lengths are in wavelengths, and u = sin(theta)."
    if (given := settings.layout_in_force) is not None and (note := given.frame_note):
        yield from textwrap.wrap(note, 96, initial_indent="# ", subsequent_indent="# ")
    names = options.pop("names", None)
    made = call(layout.function.__name__, *layout.arguments, **options)
    if names is not None:
        yield from ("names = [", *(f"    {name!r}," for name in names), "]")
        made = f"{made[:-1]}, names=names)"
    yield wrapped(f"layout = {made}")


def _embedded(name: str, given: GivenFarFields | GivenNetwork, reader: str) -> Iterator[str]:
    """The data goes into the script, so that it runs where the solver's files are not."""
    yield f"# The next line holds {given.source!r}. ns.files.{reader}(path) reads newer files."
    yield f'data = "{given.stored()["npz"]}"'
    yield f"{name} = ns.files.{type(given.imported).__name__}.from_bytes(b64decode(data))"
    yield ""


def _applied(method: str, options: dict[str, Any]) -> str:
    arguments = (f", {name}={literal(value)}" for name, value in options.items() if value)
    return f"{method}(layout{''.join(arguments)})"
