"""The cut file of TICRA's GRASP: for each cut a line of text, a line of seven numbers, and rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO

import numpy as np

from nullsector.exceptions import InputError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import (
    Block,
    Samples,
    complex_pairs,
    from_circular,
    from_ludwig3,
)
from nullsector.units import parse_frequency

# The start, step and count of the angle that runs, the other angle, the basis, the kind of cut,
# and the number of components.
_HEADER_FIELDS = (text.NUMBER, text.NUMBER, rb"\d{1,7}", text.NUMBER, rb"-?\d", b"[12]", b"[23]")
_SEVEN = re.compile(
    rb"[ \t]*" + rb"[ \t,;]+".join(b"(%b)" % field for field in _HEADER_FIELDS) + rb"[\s,;]*$"
)
_FREQUENCY = re.compile(rb"(?<![\w.])%b\s*[kMG]?Hz" % text.NUMBER, re.IGNORECASE)
_MAX_LINE_BYTES = 4096
_THETA_PHI = 1
_CIRCULAR = 2
_LUDWIG3 = 3


@dataclass(frozen=True)
class _Cut:
    """One angle runs from `start` in steps, and the other is `constant`: φ in a polar cut."""

    start: float
    step: float
    count: int
    constant: float
    basis: int
    polar: bool
    frequency: float | None
    body: bytes


def components(head: bytes) -> int | None:
    """2 for a far field, 3 for a near field, and None for another kind of file."""
    lines = head.split(b"\n", 3)
    if len(lines) < 3 or not (header := _SEVEN.match(lines[1])):
        return None
    return int(header[7]) if len(text.cells(lines[2], 4)) != 7 else None


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    """A new set of cuts begins where a cut repeats. Sets are frequencies if their text says so."""
    cuts: dict[tuple[bool, float], _Cut] = {}
    counts: dict[float | None, int] = {}
    size = None
    for cut in _cuts(stream):
        if (cut.polar, cut.constant) in cuts:
            size = size or len(cuts)
            yield _block(list(cuts.values()), counts)
            cuts = {}
        cuts[cut.polar, cut.constant] = cut
    if len(cuts) < (size or 1):
        raise InputError(f"{text.CUT_SHORT}: its last set lacks some cuts. Export it again.")
    yield _block(list(cuts.values()), counts)


def _block(cuts: list[_Cut], counts: dict[float | None, int]) -> Block:
    frequency = cuts[0].frequency
    counts[frequency] = counts.get(frequency, 0) + 1
    note = "Each set of cuts was taken as one element's. If they are frequencies, export just one."
    return Block(
        partial(_samples, cuts),
        frequency=frequency,
        port=str(counts[frequency]),
        notes=(note,) if counts[frequency] > 1 else (),
    )


def _cuts(stream: IO[bytes]) -> Iterator[_Cut]:
    lines = iter(partial(stream.readline, _MAX_LINE_BYTES), b"")
    for number, title in enumerate(lines, 1):
        line = next(lines, b"")
        if not (title + line).strip() and not any(rest.strip() for rest in lines):
            return
        if not (header := _SEVEN.match(line)):
            raise InputError(
                f"Cut {number} lacks its line of seven numbers: if the file is cut short, export "
                "it again."
            )
        if header[7] == b"3":
            raise InputError("This is a near field, with three components: export the far field.")
        start, step, count, constant, basis, kind = map(text.number, header.groups()[:6])
        if basis not in (_THETA_PHI, _CIRCULAR, _LUDWIG3):
            reason = "refers to another frame" if basis < 0 else "does not keep the field's phase"
            raise InputError(
                f"The polarisation basis {basis:g} {reason}: export the cuts as theta_phi, "
                "circular or linear (1, 2 or 3)."
            )
        named = _FREQUENCY.search(title)
        frequency = parse_frequency(named[0].decode().lower()) if named else None
        body = b"".join(islice(lines, int(count)))
        if body.count(b"\n") < count - 1 or not count:
            text.rows(body, 4, int(count) or 1, f" in cut {number}")
        yield _Cut(start, step, int(count), constant, int(basis), kind == 1, frequency, body)


def _samples(cuts: list[_Cut]) -> Samples:
    """Cuts of one kind, over the same angles, make up one request."""
    angles = []
    fields = []
    precisions = []
    requests: list[int] = []
    numbers: dict[tuple[float, ...], int] = {}
    for cut in cuts:
        table = text.rows(cut.body, 4, cut.count, f" in the cut at {cut.constant:g}°")
        running = cut.start + cut.step * np.arange(cut.count)
        fixed = np.full(cut.count, cut.constant)
        theta = running if cut.polar else fixed
        phi = fixed if cut.polar else running
        one, two, precision = complex_pairs(cut.body, table, 0)
        if cut.basis == _CIRCULAR:
            one, two = from_circular(one, two)
        if cut.basis != _THETA_PHI:
            one, two = from_ludwig3(one, two, phi)
        angles.append([theta, phi])
        fields.append([one, two])
        precisions.append(precision)
        sweep = (cut.polar, cut.start, cut.step, cut.count)
        requests += [numbers.setdefault(sweep, len(numbers))] * cut.count
    theta, phi = np.hstack(angles)
    e_theta, e_phi = np.hstack(fields)
    precision = float(np.median(precisions))
    return Samples(theta, phi, e_theta, e_phi, precision, requests=np.array(requests))
