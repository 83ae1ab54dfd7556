"""Typed text whose meaning depends on other settings, or that sets several at once."""

import re
from collections.abc import Callable, Mapping

from nullsector import units
from nullsector.exceptions import InputError
from nullsector.model.pdfs import PDFS
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.numbers import quoted, split_spread, tidied
from nullsector_app.settings.syntax.options import is_rings, parse_rings, split_grid

Changes = dict[str, object]

_AT = re.compile(r"@|\bat\b", re.IGNORECASE)
# The geometries that keep their shape when they are given sides or a pitch.
_IN_ROWS = ("grid", "triangular", "cylinder")


def enter(study: Study, key: str, typed: object) -> Changes:
    """Sets what was typed into a control or after a flag, and returns every change that made."""
    read = _READERS.get(key) if isinstance(typed, str) else None
    changes = (read and read(study, key, tidied(str(typed)))) or {key: typed}
    for name, value in changes.items():
        # All are checked before any is set.
        declared = study.declaration(name)
        changes[name] = declared.kind.coerce(value, declared.label)
    study.update(changes)
    return changes


def is_line_entry(key: str, typed: str) -> bool:
    """Whether it is a count at a pitch, such as `32 at λ/2`, with no sides of a grid."""
    count, *pitch = _AT.split(tidied(typed), maxsplit=1)
    is_count = key == "elements" and not is_rings(count)
    return is_count and bool(pitch) and split_grid(count.strip()) is None


def depends_on_others(key: str) -> bool:
    return key in _READERS


def _elements(study: Study, key: str, text: str) -> Changes:
    """`12x8` is a grid, and `1+6+12` rings. `32 at λ/2` is a line, unless the array has a pitch."""
    count, *pitch = (part.strip() for part in _AT.split(text, maxsplit=1))
    changes: Changes = {key: count}
    present = study.design.geometry
    if pitch:
        geometry = present if present in (*_IN_ROWS, "ring") else "periodic"
        changes |= {"geometry": geometry, "spacing": pitch[0]}
    if is_rings(count):
        return changes | _rings(study, "rings", count)
    if (rings := study.design.rings) is not None and count != str(sum(parse_rings(rings))):
        changes["rings"] = None
    if (sides := split_grid(count)) is not None:
        columns, rows = sides
        geometry = present if present in _IN_ROWS else "grid"
        changes |= {key: columns * rows, "geometry": geometry, "columns": columns}
    return changes


def _rings(study: Study, key: str, text: str) -> Changes:
    """Rings set the count. Text with no number in it is left to the setting, as a blank."""
    if not any(map(str.isdigit, text)):
        return {}
    counts = parse_rings(text)
    return {key: "+".join(map(str, counts)), "elements": sum(counts), "geometry": "ring"}


def _delta(study: Study, key: str, text: str) -> Changes | None:
    """δ is a half-width for some pdfs and an rms for another, so ± and rms are not just noise."""
    bare, spread = split_spread(text)
    name = study.design.pdf
    if spread == "±" and PDFS[name].delta_means != "half-width":
        raise InputError(
            f"{quoted(text)} reads as a bound, and the {name} pdf has none: give its "
            f"{PDFS[name].delta_means} without ±, or choose the uniform pdf."
        )
    if spread == "rms":
        size, unit = units.split_length(bare)
        return {key: f"{size / PDFS[name].rms:.12g}{unit}"}
    return {key: bare} if spread else None


def _in_wavelengths(study: Study, key: str, text: str) -> Changes | None:
    """The Peak sidelobe screen has no frequency of its own, and borrows the design's."""
    design = study.design
    return None if design.frequency is None else {key: design.in_wavelengths(text)}


_READERS: Mapping[str, Callable[[Study, str, str], Changes | None]] = {
    "elements": _elements,
    "rings": _rings,
    **dict.fromkeys(("delta", "delta_y", "delta_z"), _delta),
    **dict.fromkeys(("sidelobes.aperture", "sidelobes.min_spacing"), _in_wavelengths),
}
