"""The printed output of NEC-2 and NEC-4: a pattern for each excitation and frequency."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import IO

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats, phasors
from nullsector.exceptions import InputError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import Block, Samples

_FREQUENCY = re.compile(rb"FREQUENCY ?[:=] *(%b) *(?i:MHZ)" % text.NUMBER)
_RANGE = re.compile(rb"EXP\(-JKR\)/R ?[:=] *(%b) AT PHASE:? *(%b)" % (text.NUMBER, text.NUMBER))
_ROW = re.compile(rb"^ *-?\d*\.?\d+ +[-.\d]", re.MULTILINE)
_END_OF_TABLE = re.compile(rb"\n[ \t\r]*(?:\n|[A-Z*])")
# Fortran's columns touch when a number is negative.
_TOUCHING = re.compile(rb"(?<=\d)-")
_METRES_PER_MICROSECOND = 299.8
_PHASE_ROUNDING = float(np.radians(0.005))
_SWITCHED_OFF = 1e-5
_NO_FIELD_DB = -200


@dataclass(frozen=True)
class _Source:
    tag: int
    segment: int
    volts: complex


def recognises(head: bytes) -> bool:
    return any(
        title in head for title in (b"NUMERICAL ELECTROMAGNETICS CODE", b"STRUCTURE SPECIFICATION")
    )


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    parts = text.sections(stream, b"ANTENNA INPUT PARAMETERS")
    first = last = next(parts)
    centres = {row[0]: row[1:4] for row in _table(first, b"SEGMENTATION DATA")}
    frequency = None
    loaded = False
    found = False
    near = False
    ports: dict[tuple[int, ...], str] = {}
    for last in chain([first], parts):
        tables = last.split(b"RADIATION PATTERNS")[1:]
        near = near or b"NEAR ELECTRIC" in last or b"NEAR MAGNETIC" in last
        if tables and last is not first:
            found = True
            sources = _driven(last)
            port = _port(sources, ports)
            yield Block(
                partial(_samples, tables, sources[0].volts),
                frequency=frequency,
                port=port,
                position=_position(sources, centres, last, frequency),
                notes=_notes(sources, shorted=len(ports) > 1 and not loaded),
            )
        if named := _FREQUENCY.findall(last):
            frequency = 1e6 * checks.positive(text.number(named[-1]), "The file's frequency")
        if b"IMPEDANCE LOADING" in last:
            loaded = b"IS NOT LOADED" not in last
        loaded = loaded or b"NETWORK DATA" in last
    if b"(nec2c)" in first[:2000] and b"RUN TIME" not in last[-2000:]:
        raise InputError(f"{text.CUT_SHORT}: NEC did not finish writing it. Run NEC again.")
    if not found:
        held = "near fields, and no far field" if near else "no radiation pattern of a source"
        raise InputError(
            f"This NEC output holds {held}: give each port an EX card of type 0, and an RP card."
        )


def _body(part: bytes, start: int) -> bytes:
    """The first run of rows of numbers after `start`."""
    if not (row := _ROW.search(part, start, start + 3000)):
        return b""
    end = _END_OF_TABLE.search(part, row.start())
    return part[row.start() : end.start() + 1 if end else None]


def _table(part: bytes, title: bytes) -> list[list[bytes]]:
    if (start := part.find(title)) < 0:
        return []
    lines = _TOUCHING.sub(b" -", _body(part, start).replace(b"*", b" ")).splitlines()
    return [words for line in lines if len(words := line.split()) >= 5]


def _driven(part: bytes) -> list[_Source]:
    """The voltage sources. A deck may switch one off by giving it a tiny voltage."""
    numbers = [[*map(text.number, row[:4])] for row in _table(part, b"ANTENNA INPUT PARAMETERS")]
    sources = [_Source(int(tag), int(segment), complex(*v)) for tag, segment, *v in numbers]
    if not (strongest := max((abs(source.volts) for source in sources), default=0)):
        raise InputError("An excitation lists no source: if the file is cut short, run NEC again.")
    return [source for source in sources if abs(source.volts) > _SWITCHED_OFF * strongest]


def _port(sources: list[_Source], ports: dict[tuple[int, ...], str]) -> str:
    """A port is named for its wire's tag, and for its segment too if the tag does not tell."""
    segments = tuple(source.segment for source in sources)
    name = "+".join(str(source.tag) for source in sources)
    if name in ports.values() or not sources[0].tag:
        name = "+".join(f"{source.tag}/{source.segment}" for source in sources)
    return ports.setdefault(segments, name)


def _notes(sources: list[_Source], shorted: bool) -> tuple[str, ...]:
    notes = []
    if len(sources) > 1:
        notes.append(
            f"NEC drove {len(sources)} sources at once, and they were taken as one element. For a "
            "pattern of each port, put an RP card after each EX card."
        )
    if shorted:
        notes.append(
            "The structure has no loads, so the idle ports were short circuits and the weights "
            "are the voltages of ideal sources. For 50 Ω feeds, give each port an LD card."
        )
    return tuple(notes)


def _position(
    sources: list[_Source], centres: dict[bytes, list[bytes]], part: bytes, frequency: float | None
) -> Floats | None:
    """Four decimals are printed in metres and in wavelengths, and the finer of the two serves."""
    segments = [b"%d" % source.segment for source in sources]
    scale = _METRES_PER_MICROSECOND * 1e6 / (frequency or 1.0)
    currents = _currents(part, segments) if scale < 0.99 else {}
    if len(currents) < len(segments):
        currents = centres
        scale = 1.0
    if not all(segment in currents for segment in segments):
        return None
    points = [[text.number(word) for word in currents[segment]] for segment in segments]
    return np.asarray(scale * np.mean(points, axis=0))


def _currents(part: bytes, segments: list[bytes]) -> dict[bytes, list[bytes]]:
    start = part.find(b"CURRENTS AND LOCATION")
    body = _body(part, start) if start >= 0 else b""
    rows = (re.search(rb"^ *%b .*" % segment, body, re.MULTILINE) for segment in segments)
    words = (_TOUCHING.sub(b" -", row[0]).split() for row in rows if row)
    return {row[0]: row[2:5] for row in words if len(row) >= 5}


def _samples(tables: list[bytes], volts: complex) -> Samples:
    """The field of one volt. Each RP card is a request."""
    parts = [_pattern(table, volts) for table in tables]
    theta, phi = np.hstack([[part.theta_deg, part.phi_deg] for part in parts])
    e_theta, e_phi = np.hstack([[part.e_theta, part.e_phi] for part in parts])
    stated = max(part.stated for part in parts)
    requests = np.arange(len(parts)).repeat([len(part.theta_deg) for part in parts])
    return Samples(theta, phi, e_theta, e_phi, _PHASE_ROUNDING, stated, requests)


def _pattern(part: bytes, volts: complex) -> Samples:
    body = _body(part, 0)
    # The sense of polarisation is a word, or blank where the field vanishes.
    for sense in (b"LINEAR", b"RIGHT", b"LEFT"):
        body = body.replace(sense, b"")
    table = text.rows(body, 11, where=" of a radiation pattern")
    scale = volts
    if distance := _RANGE.search(part, 0, 1000):
        scale *= text.number(distance[1]) * np.exp(1j * np.radians(text.number(distance[2]))) or 1
    fields = np.asarray(table[:, [7, 9]] * phasors(table[:, [8, 10]] / 360) / scale)
    zenith = table[(table[:, 0] == 0) & (table[:, 4] > _NO_FIELD_DB), 4]
    stated = f"NEC's own gain toward θ = 0° is {zenith[0]:.2f} dB." if zenith.size else ""
    return Samples(table[:, 0], table[:, 1], fields[:, 0], fields[:, 1], _PHASE_ROUNDING, stated)
