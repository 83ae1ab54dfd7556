"""Touchstone files, versions 1 and 2.

Only scikit-rf's Touchstone reader sees the file: its `Network` would first try to unpickle it.
"""

import io
import math
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._solver_data import text

# One or more reference impedances may follow the R. scikit-rf leaves it bare when comments give
# them, and its early releases wrote (50+0j).
_OHMS = rb"[ \t]*(?:[\d.e+]{1,30}|\([\d.e+]{1,30}\+0j\))"
_OPTIONS = re.compile(
    rb"^[ \t]*#((?:[ \t]*(?:(?:[kmg]?hz|[syzgh]|db|ma|ri)\b|r(?:%b){0,9999}+))*+)"
    rb"[ \t\r]*(?:!.*)?$" % _OHMS,
    re.MULTILINE | re.IGNORECASE,
)
_NOT_RENORMALISED = re.compile(rb"^[ \t]*![^\n]{0,40}not renormali[sz]ed", re.MULTILINE | re.I)
_PORT_IMPEDANCE = re.compile(rb"^[ \t]*![ \t]*port impedance(?=[ \t]*[-+.\d])", re.MULTILINE | re.I)
_REFERENCE = re.compile(rb"^[ \t]*\[Reference\]", re.MULTILINE | re.IGNORECASE)
# For each port, +1 if the parameters give its voltage from its current, and −1 for the reverse.
_PORT_SIGNS = {"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}
_EXTENSION = re.compile(r"\.[syzgh](\d{1,5})p$", re.IGNORECASE)
_SKIPPED = re.compile(rb"\[Begin Information\].*?\[End Information\]", re.DOTALL | re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Touchstone:
    """S (F, N, N) against `references` (F, N) in ohms, by scikit-rf's `definition` of a wave."""

    frequencies: Floats
    s: Complexes
    references: Complexes
    definition: str
    names: tuple[str, ...] | None


def recognises(head: bytes) -> bool:
    first = re.search(rb"^[ \t]*[^!\s].*", head, re.MULTILINE)
    if first is None:
        return bool(re.search(rb"Touchstone|! *Port ?\[1\]", head))
    options = _OPTIONS.match(first[0])
    stated = options and re.search(rb"hz|db|ma|ri", options[1].lower())
    return bool(stated) or first[0].lower().lstrip().startswith(b"[version]")


def named(name: str) -> bool:
    return bool(_EXTENSION.search(name))


def read(data: bytes, name: str, impedance: float | None, notes: list[str]) -> Touchstone:
    """`impedance` is the ports' reference in ohms, for a file that does not state it."""
    data = _PORT_IMPEDANCE.sub(b"! Port Impedance", data)
    if not (line := _OPTIONS.search(data)):
        raise InputError(
            "This is not a Touchstone file: it has no option line such as '# GHz S MA R 50'."
        )
    options = line[1].decode().lower().replace("+0j)", "").replace("(", "")

    def option(words: str, default: str) -> str:
        found = re.search(rf"\b(?:{words})\b", options)
        return found[0] if found else default

    unit = option("[kmg]?hz", "ghz")
    kind = option("[syzgh]", "s")
    form = option("db|ma|ri", "ma")
    ohms = _option_ohms(data, options, impedance, notes)
    if re.search(rb"^\s*\[Mixed-Mode Order\]", data, re.MULTILINE | re.IGNORECASE):
        raise InputError("The file holds mixed-mode data: export one port for each element.")
    text.check_last_number(data)
    version2 = bool(re.search(rb"^\s*\[Version\]\s*2", data, re.MULTILINE | re.IGNORECASE))
    # The reader wants the options in one order, and scales version 1 admittances the wrong way.
    # So it is told that the numbers are S, and they are converted here.
    data = data[: line.start()] + f"# {unit} s {form} r {ohms}".encode() + data[line.end() :]
    if re.search(rb"\[Matrix Format\]\s*(upper|lower)", data, re.IGNORECASE):
        data = re.sub(rb"(?im)^\s*\[Two-Port Data Order\].*", b"", data)
        data = re.sub(rb"(?i)(?=\[Matrix Format\])", b"[Two-Port Data Order] 12_21\n", data)
    file = _parsed(_SKIPPED.sub(b"", data), "ts" if version2 else f"s{_ports(data, name)}p")
    references = np.asarray(file.z0, dtype=np.complex128)
    if references.shape != file.s.shape[:2] or len(file.f) < (file.frequency_nb or 1):
        raise InputError(f"{text.CUT_SHORT}: it lacks data that it promises. Export it again.")
    if not all(np.isfinite(part).all() for part in (file.f, file.s, references)):
        raise InputError("The file holds numbers that are not finite: export it again.")
    if (references.real < 0).any() or not references.all():
        raise InputError("A reference impedance is zero or negative: export the file for 50 Ω.")
    s = file.s
    definition = file.s_def or "traveling"
    if kind != "s":
        s = _scattering(s, kind, references, normalised=not version2)
        definition = "traveling" if version2 else definition
    names = tuple(n.strip() for n in file.port_names or ())
    frequencies, order = np.unique(file.f, return_index=True)
    return Touchstone(
        frequencies,
        s[order],
        references[order],
        definition,
        names if names and all(names) else None,
    )


def _option_ohms(data: bytes, options: str, impedance: float | None, notes: list[str]) -> str:
    """What should follow the R of the option line. Impedances stated elsewhere override it."""
    on_line = re.search(r"\br\s*([\d.][\d.e+\s]*)", options)
    stated_by_port = _PORT_IMPEDANCE.search(data) or _REFERENCE.search(data)
    if on_line or stated_by_port:
        if impedance is not None:
            raise InputError(
                "The file states its reference impedance: leave it out. For feeds of another "
                "impedance, give the port impedance.",
                arguments=["impedance"],
            )
        if _NOT_RENORMALISED.search(data) and not stated_by_port:
            notes.append(
                "The file says that it is not renormalised, and lists no port impedances. The "
                "impedance on its option line was taken as the ports' own."
            )
        return on_line[1] if on_line else "50"
    if impedance is not None:
        notes.append(f"The file states no reference impedance, and {impedance:g} Ω was given.")
        return repr(impedance)
    if _NOT_RENORMALISED.search(data) or re.search(r"\br\b", options):
        raise InputError(
            "The data refer to the ports' own impedances, and the file does not state them: give "
            "the ports' impedance, or export the file renormalised or with its port impedances.",
            arguments=["impedance"],
        )
    return "50"  # The format's default.


def _ports(data: bytes, name: str) -> int:
    """Version 1 states its size in its name alone. A frequency starts a line of odd length."""
    count = 0
    for row in re.finditer(rb"^[ \t]*[-+.\d][^!\n]*", data, re.MULTILINE):
        size = len(row[0].split())
        if count and size % 2:
            break
        count += size
    ports = math.isqrt(count // 2)
    fits = ports > 0 and count == 2 * ports**2 + 1
    stated = _EXTENSION.search(name)
    if stated and fits and ports != int(stated[1]):
        raise InputError(
            f"The name says {int(stated[1])} ports, but the first frequency has data for {ports}: "
            f"if the file is cut short export it again, or else name it .s{ports}p."
        )
    if not stated and not fits:
        raise InputError(f"{text.CUT_SHORT}, or damaged: its rows do not make a square matrix.")
    return checks.element_count(int(stated[1]) if stated else ports)


def _parsed(data: bytes, extension: str) -> Any:
    from skrf.io.touchstone import Touchstone as Reader  # type: ignore[import-untyped]

    stream = io.StringIO(text.decoded(data), newline=None)
    stream.name = f"network.{extension}"
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return Reader(stream)
    except Exception as error:  # It raises nearly anything on a damaged file.
        raise InputError(
            f"{text.CUT_SHORT}, or damaged: its rows do not make a full matrix at each frequency. "
            "Export it again."
        ) from error


def _scattering(values: Complexes, kind: str, references: Complexes, normalised: bool) -> Complexes:
    """S = D (P + I)⁻¹(P − I), for parameters P that are divided by their references.

    D is diagonal, with the signs of the ports: I for impedances, and −I for admittances.
    """
    count = values.shape[-1]
    if kind in "gh" and count != 2:
        raise InputError(f"{kind.upper()}-parameters are for two ports: export S, Y or Z.")
    signs = np.resize(_PORT_SIGNS[kind], count)
    if not normalised:
        roots = np.sqrt(references) ** -signs
        values = values * roots[:, :, None] * roots[:, None, :]
    identity = np.eye(count)
    try:
        s = np.linalg.solve(values + identity, values - identity)
    except np.linalg.LinAlgError:
        raise InputError("The matrix is not passive: it has a negative resistance.") from None
    return np.asarray(signs[:, None] * s, dtype=np.complex128)
