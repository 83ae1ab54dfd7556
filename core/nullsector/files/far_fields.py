"""Far fields from a solver's files, read one file and one frequency at a time."""

from contextlib import ExitStack, suppress

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Floats, read_only
from nullsector._common.progress import Progress, report, stage
from nullsector.exceptions import InputError, LimitError
from nullsector.files._solver_data import frequencies as bands
from nullsector.files._solver_data.grids import Grid
from nullsector.files._solver_data.pattern_files import PatternFiles, find_patterns
from nullsector.files._solver_data.poles import with_single_vectors
from nullsector.files._solver_data.ports import (
    Port,
    each_block,
    line_direction,
    list_ports,
    shared_frequencies,
)
from nullsector.files._solver_data.requests import serving_grid
from nullsector.files._solver_data.sources import MAX_TEXT_BYTES, Sources, single
from nullsector.files._solver_formats import field_table
from nullsector.files.disk import Source
from nullsector.files.imported_patterns import ImportedPatterns
from nullsector.files.reading import naming
from nullsector.units import parse_frequency

MAX_PATTERN_DIRECTIONS = 40_000_000
"""Over all the ports and frequencies that are kept. Each takes 16 bytes."""
_SINGLE_PRECISION = 2e-7
_LISTING_SHARE = 0.15


def read_patterns(
    source: Sources,
    *,
    frequency: str | float | None = None,
    bandwidth: float = 0.0,
    progress: Progress | None = None,
    max_bytes: int | None = None,
) -> ImportedPatterns:
    r"""Read the complex far fields of one element, or of each port of an array.

    The formats are HFSS ffd with its element map or index, CST ffs and ASCII, Feko ffe, GRASP cut,
    NEC output, and tables over θ and φ. Without a map, files go by their numbers.

    Parameters
    ----------
    source : path, bytes, or a sequence of paths or of (name, path or bytes) pairs
        A file, a folder, a zip, or a map that lies beside its files.
    frequency : str or float, optional
        Keep only the frequencies that a design at this one needs. By default all are kept.
    bandwidth : float
        The design's whole band, as a fraction of `frequency`.
    progress : callable, optional
        Called with the fraction done. It may raise to cancel.
    max_bytes : int, optional
        A lower limit on the size of the unpacked files.

    Returns
    -------
    ImportedPatterns

    Raises
    ------
    InputError
        If a file is no far field, is cut short, or does not cover the band.
    LimitError
        If the files are too large, or a zip would unpack to far more than patterns do.

    Examples
    --------
    >>> import nullsector as ns
    >>> rows = b"1 0 0 0\n" * 15
    >>> patterns = ns.files.read_patterns(b"0 90 3\n0 360 5\nFrequencies 1\nFrequency 1e9\n" + rows)
    >>> patterns.format, patterns.frequency, patterns.e_theta.shape
    ('HFSS ffd', 1000000000.0, (1, 1, 3, 4))
    """
    frequency = None if frequency is None else parse_frequency(frequency)
    with ExitStack() as stack:
        found = find_patterns(source, stack)
        size = sum(file.member.size for file in found.files)
        limit = MAX_TEXT_BYTES if max_bytes is None else min(max_bytes, MAX_TEXT_BYTES)
        limits.within(size, limit, "bytes of patterns", "export fewer directions or frequencies")
        ports = list_ports(found, frequency, bandwidth, stage(progress, 0, _LISTING_SHARE))
        held = kept = shared_frequencies(ports)
        if frequency is not None and held is not None:
            kept = held[bands.needed(held, frequency, bandwidth, "The patterns hold")]
        notes = [*found.notes, *(note for port in ports for note in port.notes)]
        if held is not None and kept is not None and len(kept) < len(held):
            notes.append(bands.kept_note(held, kept))
        reading = stage(progress, _LISTING_SHARE, 1)
        grid, precision = _read_fields(found, ports, kept, reading, notes)
    report(progress, 1.0)
    return ImportedPatterns(
        *read_only(grid.fields),
        theta_deg=grid.theta_deg,
        phi_deg=grid.phi_deg,
        names=tuple(port.name for port in ports),
        files=tuple(port.file for port in ports),
        frequencies=kept,
        positions=_positions(ports),
        axes=_axes(ports),
        phase="origin" if found.at_one_point else found.format.phase,
        precision=min(max(precision, _SINGLE_PRECISION), 1.0),
        format=found.format.title,
        notes=tuple(dict.fromkeys(notes)),
    )


def is_far_field_table(source: Source) -> bool:
    """Whether a file is a table for `read_patterns`, with more than `read_element_table` takes."""
    with suppress(InputError), single(source).text() as stream:
        return field_table.is_more_than_cuts(stream)
    return False


def _read_fields(
    found: PatternFiles,
    ports: list[Port],
    kept: Floats | None,
    progress: Progress | None,
    notes: list[str],
) -> tuple[Grid, float]:
    """The fields (2, F, N, T, P) and their precision."""
    slots = {
        place: (row, column)
        for column, port in enumerate(ports)
        for row, place in enumerate(port.places_at(kept))
    }
    line = line_direction(ports)
    if ports[0].axes is not None:
        line = ports[0].axes @ line
    table = None
    precision = 0.0
    for place, file, block in each_block(found, progress, {file for file, _ in slots}):
        if place not in slots:
            continue
        with naming(name=file.member.name):
            samples = block.read()
            grid = serving_grid(samples, line, table, notes)
            table = table or _empty_table(grid, kept, len(ports))
            if not grid.matches(table):
                raise InputError(
                    f"This pattern has {grid}, and the first has {table}: if a file is cut short "
                    "export it again, or else export all on one grid."
                )
            if not 1e-30 < np.abs(grid.fields).max() < 1e30:
                raise InputError("A pattern is zero everywhere, or out of range: check its source.")
        table.fields[:, *slots[place]] = with_single_vectors(grid, samples.precision, notes).fields
        precision = max(precision, samples.precision)
        if samples.stated and len(slots) == 1:
            notes.append(samples.stated)
    assert table is not None
    return table, precision


def _empty_table(grid: Grid, kept: Floats | None, ports: int) -> Grid:
    count = 1 if kept is None else len(kept)
    each = ports * grid.fields[0].size
    if count * each > MAX_PATTERN_DIRECTIONS:
        one_would_fit = each <= MAX_PATTERN_DIRECTIONS
        narrower = "give one frequency or a narrower band, or " if one_would_fit else ""
        raise LimitError(
            f"{ports:,} patterns of {each // ports:,} directions at {count:,} frequencies are past "
            f"the limit of {MAX_PATTERN_DIRECTIONS:,} directions in all: "
            f"{narrower}export a coarser grid.",
            arguments=["frequency", "bandwidth"] if one_would_fit else [],
            source="",
        )
    shape = (2, count, ports, *grid.fields.shape[1:])
    return Grid(grid.theta_deg, grid.phi_deg, np.zeros(shape, dtype=np.complex64))


def _positions(ports: list[Port]) -> Floats | None:
    """Ports that all report one point have named their common origin, and not their places."""
    if any(port.position is None for port in ports):
        return None
    points = np.array([port.position for port in ports])
    return points if np.ptp(points, axis=0).any() else None


def _axes(ports: list[Port]) -> Floats | None:
    turns = np.array([np.eye(3) if port.axes is None else port.axes for port in ports])
    if not np.allclose(turns, turns[0], atol=1e-5):
        raise InputError(
            "The patterns are in frames that are turned differently: export all in one."
        )
    return ports[0].axes
