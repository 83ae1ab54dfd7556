"""A first, quick pass over pattern files: which ports and frequencies they hold, and where."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, report
from nullsector.exceptions import InputError
from nullsector.files._solver_data import cuts, requests
from nullsector.files._solver_data import frequencies as bands
from nullsector.files._solver_data.blocks import Block
from nullsector.files._solver_data.grids import to_grid
from nullsector.files._solver_data.pattern_files import PatternFile, PatternFiles, named_frequency
from nullsector.files.reading import naming

Place = tuple[int, int]
"""The number of a file, and of a block within it."""


@dataclass
class Port:
    name: str
    file: str
    position: Floats | None
    axes: Floats | None
    request: tuple[float, ...]
    places: dict[float | None, Place] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def frequencies(self) -> Floats:
        return np.sort([frequency or 0.0 for frequency in self.places])

    def places_at(self, frequencies: Floats | None) -> list[Place]:
        if frequencies is None:
            return list(self.places.values())
        own = self.frequencies
        return [self.places[own[np.abs(own - wanted).argmin()]] for wanted in frequencies]


def each_block(
    found: PatternFiles, progress: Progress | None, only: Container[int] | None = None
) -> Iterator[tuple[Place, PatternFile, Block]]:
    assert found.format.blocks is not None
    total = sum(file.member.size for file in found.files) or 1
    done = 0
    for index, file in enumerate(found.files):
        if only is None or index in only:
            with naming(name=file.member.name), file.member.text() as stream:
                for number, block in enumerate(found.format.blocks(stream)):
                    report(progress, (done + min(stream.tell(), file.member.size)) / total)
                    yield (index, number), file, block
        done += file.member.size


def list_ports(
    found: PatternFiles, frequency: float | None, bandwidth: float, progress: Progress | None
) -> list[Port]:
    """Each port of each file. Files whose names differ only in a frequency share their ports."""
    ports: dict[tuple[str, str], Port] = {}
    first_of_request: dict[tuple[float, ...], tuple[PatternFile, Block]] = {}
    for place, file, block in each_block(found, progress):
        if place == (1, 0) and frequency and file.port != found.files[0].port:
            # A band that a sweep does not cover is refused before the other files are read.
            sweep = next(iter(ports.values())).frequencies
            if len(sweep) > 1:
                bands.needed(sweep, frequency, bandwidth, "The patterns hold")
        key = (file.port, block.port)
        if key not in ports:
            position = block.position if file.position is None else file.position
            ports[key] = Port(block.port, file.member.name, position, block.axes, block.request)
            checks.element_count(len(ports))
        port = ports[key]
        notes = list(block.notes)
        at = block.frequency or named_frequency(file.member.path.name, frequency, notes)
        if at in port.places or (port.places and None in (at, *port.places)):
            raise _twice(port, file, at)
        port.places[at] = place
        port.notes += [note for note in notes if note not in port.notes]
        first_of_request.setdefault(block.request, (file, block))
    if len(first_of_request) > 1:
        ports = _of_best_request(ports, list(first_of_request.values()))
    _name(ports, found.mapped)
    return list(ports.values())


def line_direction(ports: Iterable[Port]) -> Floats:
    """The unit vector, in the solver's frame, along which the ports lie. If they do not tell, x."""
    points = np.array([port.position for port in ports if port.position is not None])
    if not len(points) or not np.ptp(points, axis=0).any():
        return np.array([1.0, 0.0, 0.0])
    centred = points - points.mean(axis=0)
    return np.asarray(np.linalg.eigh(centred.T @ centred)[1][:, -1])


def _of_best_request(
    ports: dict[tuple[str, str], Port], examples: list[tuple[PatternFile, Block]]
) -> dict[tuple[str, str], Port]:
    """The ports of the request that serves best. `examples` has a block of each request."""
    grids = []
    for file, block in examples:
        with naming(name=file.member.name):
            grids.append(to_grid(block.read()))
    best = requests.best_grid(grids, line_direction(ports.values()))
    request = examples[best][1].request
    kept = {key: port for key, port in ports.items() if port.request == request}
    unused = sorted({port.name.strip() for port in ports.values() if port.request != request})
    next(iter(kept.values())).notes.append(requests.choice_note(cuts.describe(grids[best]), unused))
    return kept


def _twice(port: Port, file: PatternFile, frequency: float | None) -> InputError:
    if frequency is None and port.file != file.member.name:
        return InputError(
            f"{port.file} and {file.member.name} seem to be one port's, and do not state their "
            "frequencies: put those in their names, such as _2GHz, or keep one of them."
        )
    where = port.file if port.file == file.member.name else f"{port.file} and {file.member.name}"
    at = f" at {bands.format_hertz(frequency)}" if frequency else ""
    return InputError(f"One port has two patterns{at} in {where or 'the file'}: export just one.")


def _name(ports: dict[tuple[str, str], Port], mapped: bool) -> None:
    """A port takes the name that tells it from the others: its own, its file's, or both."""
    in_files = {file for file, _ in ports}
    own = {name for _, name in ports}
    for (file, name), port in ports.items():
        if len(own) == len(ports) > 1 and not mapped:
            port.name = name.strip()
        else:
            port.name = file if len(in_files) == len(ports) else f"{file} {name.strip()}"


def shared_frequencies(ports: list[Port]) -> Floats | None:
    """The rising frequencies that every port has, or None if the files state none."""
    first = ports[0].frequencies
    for port in ports:
        own = port.frequencies
        if len(own) != len(first) or not np.allclose(own, first, rtol=1e-4, atol=0):
            held = [bands.describe(f) if f[0] else "no frequency" for f in (first, own)]
            raise InputError(
                f"The port {ports[0].name} holds {held[0]}, and {port.name} holds {held[1]}: if a "
                "file is cut short export it again, or else export all at the same frequencies."
            )
    return first if first[0] else None
