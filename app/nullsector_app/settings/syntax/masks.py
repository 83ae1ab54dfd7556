"""A sloped mask's corners, as they are typed and as a table of two columns."""

import re
from collections.abc import Sequence

from nullsector import InputError, Mask
from nullsector_app.settings.syntax.numbers import (
    DEGREES,
    LEVEL_DB,
    NUMBER,
    quoted,
    tidied,
    write_number,
)

_EXAMPLE = "4deg:-20,40deg:-45"
_FIELD = re.compile(rf"({NUMBER})\s*(°|[a-z]*)", re.IGNORECASE)
_SEPARATORS = re.compile(r"""[\s,;:()\[\]"']*""")
_HEADER = re.compile(r"[^0-9]*?(?=[-+.]*[0-9])|.*", re.DOTALL)
_COMMENT = re.compile(r"[#!%].*")
_WORD = re.compile(r"°|[a-z]+")
# Numbers up to this may have been meant as distances in u.
_WIDEST_IN_U = 2.0


def is_corners(text: str) -> bool:
    """Whether the text is meant as corners, and not as one level."""
    fields = _FIELD.findall(text)
    units = {unit.lower() for _, unit in fields}
    return ":" in text or len(fields) > 2 or bool(units & {"dbi", *DEGREES.words})


def parse_corners(text: str) -> Mask:
    """Angles and levels by turns. Words before them, such as a table's header, may give units."""
    header = _HEADER.match(text)
    assert header is not None
    body = text[header.end() :]
    words = _WORD.findall(header[0].lower())
    fields = [(float(number), unit.lower()) for number, unit in _FIELD.findall(body)]
    if not fields or len(fields) % 2 or not _SEPARATORS.fullmatch(_FIELD.sub("", body)):
        raise InputError(
            f"{quoted(text)} is not a list of a mask's corners. Give each an angle from the beam "
            f"and a level, as in {_EXAMPLE}, or as in 2deg:20dBi,48deg:-10dBi."
        )
    angles = _in_degrees(fields[::2], [word for word in words if word in DEGREES.words])
    levels = [level for level, _ in fields[1::2]]
    units = {unit for _, unit in fields[1::2] if unit} or {"dbi"}.intersection(words)
    if unknown := units - {"dbi", *LEVEL_DB.words}:
        raise InputError(
            f"A mask's level is in dB or dBi, not in {quoted(min(unknown))}. Give each corner's "
            f"angle and then its level, as in {_EXAMPLE}."
        )
    if "dbi" in units and len(units) > 1:
        raise InputError("The mask has levels in both dB and dBi: give them all in one.")
    return Mask(corners=list(zip(angles, levels, strict=True)), dbi="dbi" in units)


def parse_corner_table(text: str) -> Mask:
    """A file's text: a row for each corner, after any header. The comments may give units too."""
    header = []
    rows: list[str] = []
    for number, whole in enumerate(map(tidied, text.splitlines()), start=1):
        line = _COMMENT.sub("", whole).strip()
        if not _FIELD.match(line.lstrip("\"'")):
            if line and rows:
                raise InputError(f"Line {number}, {quoted(line)}, is not an angle and a level.")
            header += _WORD.findall(whole.lower())
            continue
        if ";" in line or "\t" in line:
            # With these between the columns, a comma is a decimal comma.
            line = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", line)
        if len(_FIELD.findall(line)) != 2:
            raise InputError(
                f"Line {number}, {quoted(line)}, does not have two columns: give the angle from "
                "the beam in degrees, and then the level."
            )
        rows.append(line)
    if not rows:
        raise InputError("It holds no corners: give a row for each, with an angle and a level.")
    return parse_corners(" ".join([*header, *rows]))


def write_corners(corners: Sequence[tuple[float, float]], *, dbi: bool) -> str:
    unit = "dBi" if dbi else ""
    return ",".join(
        f"{write_number(angle)}deg:{write_number(level + 0.0)}{unit}" for angle, level in corners
    )


def _in_degrees(angles: list[tuple[float, str]], header_units: list[str]) -> list[float]:
    """An angle with no unit takes that of the others, or of the header."""
    units = [unit for _, unit in angles if unit] or header_units
    if unknown := set(units) - DEGREES.words.keys():
        raise InputError(
            f"A mask's corner is at an angle, not at a number of {quoted(min(unknown))}. Give each "
            f"corner's angle and then its level, as in {_EXAMPLE}."
        )
    if not units and all(0 < angle <= _WIDEST_IN_U for angle, _ in angles):
        raise InputError(
            "A mask's corners are at angles from the beam, and these may be in u. If they are in "
            f"degrees, say so, as in {_EXAMPLE}."
        )
    usual = units[-1] if units else "deg"
    return [angle * DEGREES.words[unit or usual] for angle, unit in angles]
