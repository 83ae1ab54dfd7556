"""Choosing among the requests of one pattern: the grids and cuts that a solver was asked for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._solver_data import coverage, cuts
from nullsector.files._solver_data.blocks import Samples
from nullsector.files._solver_data.grids import Grid, to_grid
from nullsector.files._tables.table import listed


def best_grid(grids: Sequence[Grid], line: Floats) -> int:
    """Which of the patterns (2, T, P) serves an array best.

    That is the largest that covers the front. Failing that, it is one with a cut in the plane of
    `line`, the direction along which the array lies. Failing that too, it is the largest.
    """
    stacked = [replace(grid, fields=grid.fields[:, None, None]) for grid in grids]
    largest_first = sorted(range(len(grids)), key=lambda index: -grids[index].fields.size)
    for index in largest_first:
        if coverage.covers_front(stacked[index]):
            return index
    found = cuts.best_cut([stacked[index] for index in largest_first], cuts.axes_of_line(line))
    return largest_first[0 if found is None else found[0]]


def serving_grid(samples: Samples, line: Floats, like: Grid | None, notes: list[str]) -> Grid:
    """The grid of all the samples, or else of the requests that serve best.

    `like` is the grid of the patterns that were read before, which all must share.
    """
    if samples.requests is None or not np.ptp(samples.requests):
        return to_grid(samples)
    grids = []
    groups = []
    for group in _groups(samples, samples.requests):
        with suppress(InputError):
            grids.append(to_grid(samples.only(np.isin(samples.requests, group))))
            groups.append(group)
    if not grids:
        return to_grid(samples)
    matching = [index for index, grid in enumerate(grids) if like and grid.matches(like)]
    chosen = matching[0] if matching else best_grid(grids, line)
    unused = [
        cuts.describe(grid)
        for grid, group in zip(grids, groups, strict=True)
        if len(group) == 1 and group[0] not in groups[chosen]
    ]
    if unused:
        notes.append(choice_note(cuts.describe(grids[chosen]), unused))
    return grids[chosen]


def choice_note(used: str, unused: Sequence[str]) -> str:
    return f"Of several requests, {used} was used. Not used: {listed(unused, 4)}."


def _groups(samples: Samples, requests: np.ndarray) -> list[tuple[int, ...]]:
    """Requests that may make a grid together: all, the polar cuts, those in one plane, and each."""
    everything = tuple(np.unique(requests).tolist())
    by_plane: dict[float, list[int]] = {}
    for request in everything:
        planes = np.unique(samples.phi_deg[requests == request].round(2) % 180)
        if len(planes) == 1:
            by_plane.setdefault(float(planes[0]), []).append(request)
    polar = tuple(sorted(request for group in by_plane.values() for request in group))
    groups = [everything, polar, *map(tuple, by_plane.values())]
    groups += [(request,) for request in everything]
    return [group for group in dict.fromkeys(groups) if group]
