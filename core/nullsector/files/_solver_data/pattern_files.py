"""Which of the given files are patterns, in what order, and what their names say."""

import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._solver_data import sources, text
from nullsector.files._solver_data.frequencies import HERTZ_PER, format_hertz
from nullsector.files._solver_data.sources import Member, Sources
from nullsector.files._solver_formats import field_table
from nullsector.files._solver_formats.element_map import ElementMap, read_map
from nullsector.files._tables.table import listed
from nullsector.files.reading import naming
from nullsector.files.solver_formats import SolverFormat, solver_format

FORMATS = "HFSS ffd, CST ffs or ASCII, Feko ffe, GRASP cut, NEC output, or a table over θ and φ"
# With nothing else to go by, CST's (f=28) is in gigahertz, and its (f=868) in megahertz.
_MOST_GIGAHERTZ = 100
_MOST_MEGAHERTZ = 100_000
# HFSS keeps the files of an index in the folder COMPONENT/element_pattern.
_DEEPEST_FOLDER = 3
_FREQUENCY_TAG = re.compile(
    r"\(f=(?P<bare>\d{1,12}(?:[.,]\d+)?) ?(?P<its>[kmg]?hz)?\)"
    r"|(?<![\d.])(?P<value>\d{1,12}(?:[.p]\d+)?)[ _]?(?P<unit>[kmg]hz)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class PatternFile:
    """`port` is the name from the map, or else the file's own without its frequency."""

    member: Member
    port: str
    position: Floats | None = None


@dataclass(frozen=True)
class PatternFiles:
    """`at_one_point` is for a map that refers all its patterns to the same point."""

    files: list[PatternFile]
    format: SolverFormat
    notes: list[str]
    mapped: bool = False
    at_one_point: bool = False


def find_patterns(source: Sources, stack: ExitStack) -> PatternFiles:
    members = sources.members(source, stack)
    formats = _formats(members)
    kinds = {member: found.holds if found else None for member, found in formats.items()}
    patterns = [member for member in members if kinds[member] == "patterns"]
    element_map = _the_map([member for member in members if kinds[member] == "map"])
    notes: list[str] = []
    if (
        element_map
        and isinstance(source, str | os.PathLike)
        and members[0].name == Path(source).name
    ):
        patterns = _near_map(Path(source).parent, element_map, notes)
        formats = _formats(patterns)
    if element_map:
        files = _mapped(element_map, patterns)
    elif patterns:
        files = [PatternFile(m, _untagged(m, patterns)) for m in patterns]
    else:
        raise _no_patterns(members, kinds)
    if empty := [file.member for file in files if not file.member.head.strip()]:
        raise _no_patterns(empty[:1], {empty[0]: None})
    used = {file.member for file in files}
    found = {format for member in used if (format := formats[member])}
    if len(found) != 1:
        titles = " and ".join(sorted(format.title for format in found)) or "unknown"
        raise InputError(f"The files are in the formats {titles}: give one set, in {FORMATS}.")
    unused = [m.name for m in members if m not in used and kinds[m] != "map"]
    if unused:
        notes.append(f"Not used: {listed(unused)}.")
    at_one_point = bool(element_map and element_map.positions is None)
    return PatternFiles(files, found.pop(), notes, bool(element_map), at_one_point)


def _formats(members: list[Member]) -> dict[Member, SolverFormat | None]:
    """Tables count as patterns only where no file is in a solver's own format."""
    formats = {member: solver_format(member.head, member.name) for member in members}
    if any(found and found.holds == "patterns" for found in formats.values()):
        return formats
    for member in members:
        if formats[member] is None:
            with member.text() as stream:
                formats[member] = field_table.FORMAT if field_table.recognises(stream) else None
    return formats


def _the_map(members: list[Member]) -> ElementMap | None:
    """An export may hold both a map and an index of the same ports."""
    maps = []
    for member in members:
        with naming(name=member.name), member.text() as stream:
            maps.append(read_map(text.whole(stream)))
    if len({found.names for found in maps}) > 1 or len({m.path.parent for m in members}) > 1:
        raise InputError(
            f"There are several element maps ({listed([m.name for m in members])}): give one of "
            "them, or one export's folder."
        )
    return maps[0] if maps else None


def _key(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2].casefold().removesuffix(".ffd")


def _near_map(folder: Path, element_map: ElementMap, notes: list[str]) -> list[Member]:
    """The map's files, from its own folder or else one under it, and from nowhere else."""
    wanted = set(map(_key, element_map.files))
    beside = [path for path in folder.iterdir() if _key(path.name) in wanted and path.is_file()]
    if beside:
        return [sources.single(path) for path in beside]
    below = sources.folder(folder, lambda name: _key(name) in wanted, _DEEPEST_FOLDER)
    if below:
        folders = sorted({member.path.parent.as_posix() for member in below})
        notes.append(f"The map's files were found in {listed(folders, 3)}.")
    return below


def _mapped(element_map: ElementMap, members: list[Member]) -> list[PatternFile]:
    by_name: dict[str, list[Member]] = {}
    for member in members:
        for key in {_key(member.name), _key(member.path.stem)}:
            by_name.setdefault(key, []).append(member)
    if missing := [name for name in element_map.files if _key(name) not in by_name]:
        raise InputError(
            f"The element map names {len(element_map.files):,} pattern files, and "
            f"{len(missing):,} of them {'is' if len(missing) == 1 else 'are'} missing "
            f"({listed(missing)}): keep the ffd files with the map, or import it as a layout "
            "for the positions alone."
        )
    if len(set(element_map.names)) < len(element_map.names):
        raise InputError("The element map names a source twice: keep one line for each.")
    files = []
    for index, (port, name) in enumerate(zip(element_map.names, element_map.files, strict=True)):
        found = by_name[_key(name)]
        ending = name.replace("\\", "/").removeprefix("./")
        found = [m for m in found if ending in m.path.as_posix()] or found
        if len(found) > 1:
            raise InputError(f"Several files are named {name}: give one export's folder.")
        position = None if element_map.positions is None else element_map.positions[index]
        files.append(PatternFile(found[0], port, position))
    return files


def _untagged(member: Member, members: list[Member]) -> str:
    """Files that differ only in a frequency in their names are one port's."""
    same_folder = member.path.parent == members[0].path.parent == members[-1].path.parent
    stem = member.path.stem if same_folder else str(member.path.parent / member.path.stem)
    return " ".join(_FREQUENCY_TAG.sub(" ", stem).split()).strip("_-/ ") or "1"


def named_frequency(name: str, near: float | None, notes: list[str] | None = None) -> float | None:
    """The frequency in a file's name.

    CST writes no unit. The one that comes nearest to `near` is taken, or else the likeliest.
    """
    if not (tags := list(_FREQUENCY_TAG.finditer(name))):
        return None
    tag = tags[-1]
    value = float(re.sub("[pP,]", ".", tag["bare"] or tag["value"]))
    if not value:
        return None
    if unit := tag["its"] or tag["unit"]:
        return value * HERTZ_PER[unit.lower()]
    if near is not None:
        return float(value * 1000.0 ** np.clip(round(np.log10(near / value) / 3), 0, 4))
    likeliest = "ghz" if value <= _MOST_GIGAHERTZ else "mhz" if value <= _MOST_MEGAHERTZ else "hz"
    hertz = value * HERTZ_PER[likeliest]
    if notes is not None:
        notes.append(
            f"The name's {tag[0]} has no unit, and was taken as {format_hertz(hertz)}. If it is "
            "in another unit, give the design's frequency."
        )
    return hertz


def has_bare_frequency(name: str) -> bool:
    """Whether a file's name gives a frequency with no unit, as CST's (f=2.4) does."""
    tags = list(_FREQUENCY_TAG.finditer(name))
    return bool(tags and tags[-1]["bare"] and not tags[-1]["its"])


def _no_patterns(members: list[Member], kinds: Mapping[Member, str | None]) -> InputError:
    for kind, reason in (
        (
            "near field",
            "holds a near field, and not a far field: export the far field over θ and φ",
        ),
        ("network", "is a Touchstone file, and not a pattern: give it as the coupling"),
    ):
        if found := [member.name for member in members if kinds[member] == kind]:
            return InputError(f"{found[0] or 'The file'} {reason}.", source=found[0])
    if len(members) != 1:
        return InputError(f"None of the {len(members)} files is a far field: give {FORMATS}.")
    name = members[0].name
    if not members[0].head.strip():
        return InputError(f"{name or 'The file'} is empty: export it again.", source=name)
    if re.search(rb"(?m)^GW[ \t,]", members[0].head):
        return InputError(
            f"{name or 'The file'} is an input deck for NEC: run NEC, and give its output.",
            source=name,
        )
    return InputError(
        f"{name or 'The file'} is not a far field in {FORMATS}. A table needs the headers theta "
        "and phi. Import one against a single angle as an element table.",
        suggestion={"reader": "element-table"},
        source=name,
    )
