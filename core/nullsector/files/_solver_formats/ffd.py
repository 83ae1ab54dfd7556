"""The far-field data file of Ansys HFSS: ranges of θ and φ, then rows in which φ runs fastest."""

import re
from collections.abc import Iterator
from functools import partial
from typing import IO

import numpy as np

from nullsector.exceptions import InputError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import Block, Samples, complex_pairs
from nullsector.units import parse_frequency

# HFSS takes spaces, commas or semicolons between numbers.
_RANGE = rb"\s*(%b)[ \t,;]+(%b)[ \t,;]+(\d{1,9})(?:\.0*)?[ \t,;\r]*\n" % (text.NUMBER, text.NUMBER)
_HEADER = re.compile(_RANGE * 2 + rb"(?:\s*frequencies[ \t,;]+(\d{1,9}))?", re.IGNORECASE)


def recognises(head: bytes) -> bool:
    if not (header := _HEADER.match(head)):
        return False
    line = head[header.end() :].lstrip().partition(b"\n")[0]
    return bool(header[7]) or len(text.cells(line, 4)) == 4 or line.lower().startswith(b"frequency")


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    # The marker lacks its first letter, which may be a capital or not.
    parts = text.sections(stream, b"requency")
    first = next(parts)
    if not (header := _HEADER.match(first)):
        raise InputError("An ffd file starts with the ranges of θ and φ: export it again.")
    count = 0
    for count, part in enumerate(parts, 1):  # noqa: B007
        line, _, body = part.partition(b"\n")
        written = text.shown(line.partition(b"requency")[2]).strip(",; \t")
        frequency = parse_frequency(written.replace(",", "."))
        where = f" at {frequency:g} Hz"
        yield Block(partial(_samples, header.groups(), body, where), frequency=frequency)
    if header[7] and count < int(header[7]):
        raise InputError(
            f"{text.CUT_SHORT}: it has {count} of the {int(header[7])} frequencies that its header "
            "promises. Export it again."
        )
    if not count:
        yield Block(partial(_samples, header.groups(), first[header.end() :], ""))


def _samples(header: tuple[bytes, ...], body: bytes, where: str) -> Samples:
    table = text.rows(body, 4, max(int(header[2]) * int(header[5]), 1), where)
    theta, phi = (
        np.linspace(text.number(start), text.number(stop), max(int(count), 1))
        for start, stop, count in (header[:3], header[3:6])
    )
    return Samples(theta.repeat(len(phi)), np.tile(phi, len(theta)), *complex_pairs(body, table, 0))
