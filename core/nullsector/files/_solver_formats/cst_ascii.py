"""The ASCII export of a CST far-field plot. Its header names the basis and the unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO

import numpy as np

from nullsector.exceptions import InputError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import (
    Block,
    Samples,
    from_circular,
    from_ludwig3,
    is_ludwig3,
)

_HEADER = re.compile(rb"^[^\n]{0,80}\[deg[^\n]{0,80}Abs ?\([^\n]{0,400}$", re.MULTILINE | re.I)
# Components go by the first three letters of their names.
_BASES = (("the", "phi"), ("hor", "ver"), ("cro", "cop"), ("rig", "lef"))
# The share by which one decibel changes an amplitude.
_AMPLITUDE_PER_DB = 0.115
_FIELDS = ("e", "v", "h", "f")
_POWERS = ("dir", "gain", "grlz", "rlzd", "p")
_EXPORT = "export the E-field in the θ and φ basis, with its phases"
OWN_SCALE = "The values are a directivity or a gain, which leaves out the port's mismatch."


@dataclass(frozen=True)
class _Header:
    """The quantity, the basis, and the columns of the two magnitudes and the two phases."""

    units: list[str]
    quantity: str
    basis: tuple[str, str]
    magnitudes: list[int]
    phases: list[int]


def recognises(head: bytes) -> bool:
    return bool(_HEADER.search(head[:4096]))


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    data = text.whole(stream)
    if not (line := _HEADER.search(data[:4096])):
        raise InputError(f"The file has no line that names its columns: {_EXPORT}.")
    header = _header(line[0].decode("latin-1").lower())
    notes = []
    if header.quantity in ("dir", "gain"):
        notes.append(OWN_SCALE)
    if header.basis[0] == "cro":
        notes.append("The file does not name its co-polar direction: CST's default, y, was taken.")
    body = re.sub(rb"\A\s*-{3,}[^\n]*", b"", data[line.end() :])
    yield Block(partial(_samples, header, body), notes=tuple(notes))


def _header(line: str) -> _Header:
    columns = re.findall(r"([^\[\]]+)\[([^\]]*)\]", re.sub(r"[\s#.]", "", line))
    labels = [label for label, _ in columns]
    if labels[:2] != ["theta", "phi"] or len(labels) < 3:
        raise InputError(f"The angles are {' and '.join(labels[:2])}, not θ and φ: {_EXPORT}.")
    quantity = labels[2].removeprefix("abs(").removesuffix(")")
    if quantity not in _FIELDS + _POWERS:
        raise InputError(f"The file holds {quantity!r}, which is no antenna pattern: {_EXPORT}.")
    # Both Abs(Theta) and Theta(Abs) occur.
    found = {
        (parts[0][:3], parts[1][:3]): index
        for index, label in enumerate(labels)
        if len(words := re.findall(r"[a-z]+", label)) == 2
        for parts in (words, words[::-1])
    }
    for basis in _BASES:
        if all((part, name) in found for part in ("abs", "pha") for name in basis):
            magnitudes, phases = ([found[part, name] for name in basis] for part in ("abs", "pha"))
            return _Header([unit for _, unit in columns], quantity, basis, magnitudes, phases)
    raise InputError(
        "The file needs the magnitudes and phases of two components, in the θ and φ, Ludwig 3 or "
        f"circular basis: {_EXPORT}."
    )


def _samples(header: _Header, body: bytes) -> Samples:
    table = text.rows(body, len(header.units))
    theta = table[:, 0]
    phi = table[:, 1]
    values = table[:, header.magnitudes]

    def rounding(column: int, largest: float) -> float:
        return text.rounding(body, len(header.units), slice(column, column + 1), largest)

    if "db" in header.units[header.magnitudes[0]]:
        values = 10 ** (np.minimum(values, 600) / 20)
        precision = _AMPLITUDE_PER_DB * rounding(header.magnitudes[0], 50)
    elif values.min() < 0:
        raise InputError("The magnitudes are negative, but their unit is not dB: export again.")
    else:
        peak = float(values.max())
        values = np.sqrt(values) if header.quantity in _POWERS else values
        precision = rounding(header.magnitudes[0], peak) / (peak or 1.0)
    precision = max(precision, np.radians(rounding(header.phases[0], 180)))
    one, two = (values * np.exp(1j * np.radians(table[:, header.phases]))).T
    if header.basis[0] == "rig":
        one, two = from_circular(one, two)
    named_ludwig3 = header.basis[0] == "hor"
    if named_ludwig3 or (header.basis[0] != "the" and is_ludwig3(theta, phi, one, two)):
        one, two = from_ludwig3(one, two, phi)
    if header.quantity == "h":  # In the far field, Eθ goes as Hφ, and Eφ as −Hθ.
        return Samples(theta, phi, two, -one, float(precision))
    return Samples(theta, phi, one, two, float(precision))
