"""The far-field file of Feko: a block for each configuration, request and frequency."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import IO

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import Block, Samples, axes_from, complex_pairs

_KEY = re.compile(rb"^#([^#:\n]{1,60}):([^\n]*)", re.MULTILINE)
_ROW = re.compile(rb"^[ \t]*[-+.\d]", re.MULTILINE)
_COLUMNS = [b"theta", b"phi", b"re(etheta)", b"im(etheta)", b"re(ephi)", b"im(ephi)"]
_DEFAULT_AXES = (("u-vector", b"1 0 0"), ("v-vector", b"0 1 0"))


def recognises(head: bytes) -> bool:
    return bool(re.search(rb"^##\s*File Type:\s*Far ?field", head, re.MULTILINE | re.IGNORECASE))


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    parts = text.sections(stream, b"#Frequency")
    before = next(parts)
    seen: Counter[tuple[str, float]] = Counter()
    for part in parts:
        # A block's names stand above its frequency, and so at the end of the part before.
        if not (row := _ROW.search(part)):
            raise InputError(f"{text.CUT_SHORT}: a block has no rows. Export it again.")
        end = part.find(b"#", row.start())
        end = len(part) if end < 0 else end
        header = before + part[: row.start()]
        body = part[row.start() : end]
        before = part[end:]
        keys = {text.shown(key).lower(): value.strip() for key, value in _KEY.findall(header)}
        columns = re.findall(rb'"([^"\n]*)"', header.lower().rpartition(b"header lines")[2])
        _check_kind(keys, columns)
        frequency = checks.positive(text.number(keys.get("frequency", b"")), "The file's frequency")
        names = (keys.get(f"{kind} name", b"") for kind in ("configuration", "request"))
        port = " ".join(filter(None, map(text.shown, names)))
        seen[port, frequency] += 1
        counts = [text.number(keys.get(f"no. of {a} samples", b"")) for a in ("theta", "phi")]
        first_row = body.partition(b"\n")[0].split()
        yield Block(
            partial(_samples, body, max(len(first_row), 6), int(counts[0] * counts[1]), frequency),
            frequency=frequency,
            port=port if port and seen[port, frequency] == 1 else f"{port} {seen[port, frequency]}",
            request=(*counts, *map(text.number, first_row[:2])),
            position=_vector(keys.get("origin", b"0 0 0")),
            axes=axes_from(*(_vector(keys.get(k, v)) for k, v in _DEFAULT_AXES)),
        )
    if not seen or _KEY.search(before):
        raise InputError(f"{text.CUT_SHORT}: a block has no rows. Export it again.")


def _check_kind(keys: dict[str, bytes], columns: list[bytes]) -> None:
    if keys.get("result type", b"").lower() == b"rcs" or "incident wave direction" in keys:
        raise InputError(
            "The file holds a scattered field (RCS): export a driven port's far field."
        )
    spherical = keys.get("coordinate system", b"spherical").lower() == b"spherical"
    if not spherical or (columns and [name.rstrip(b"'") for name in columns[:6]] != _COLUMNS):
        raise InputError(
            "The file does not hold Eθ and Eφ over θ and φ: request the far field in spherical "
            "coordinates."
        )


def _vector(value: bytes) -> Floats:
    numbers = re.findall(text.NUMBER, value)
    if len(numbers) != 3:
        raise InputError(f"{text.shown(value)!r} is not a point (x, y, z): export the file again.")
    return np.array([text.number(number) for number in numbers])


def _samples(body: bytes, width: int, size: int, frequency: float) -> Samples:
    if b"**" in body:
        body = re.sub(rb"\*\*[^\n]*", b"", body)
    table = text.rows(body, width, max(size, 1), f" at {frequency:g} Hz")
    return Samples(table[:, 0], table[:, 1], *complex_pairs(body, table, 2))
