"""The beam and the nulls in a scene: as arrows with their names, and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Facing, wave_vectors
from nullsector.model.naming import worded
from nullsector.model.regions import Disc, Region, Sector
from nullsector.plots.description import Colour, to_degrees
from nullsector.plots.scene import Mark, Text
from nullsector.plots.scenes.shapes import ORIGIN, joined, text, wedge
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import angle_of, degrees, prose

_MOST_NAMED = 6


def centre_of(region: Region) -> Direction:
    return Direction(*region.centre, behind=region.behind)


def edges_of(region: Region) -> list[Floats]:
    """A region's outline, as lines of unit vectors (K, 3)."""
    return [wave_vectors(*_finer(edge).T, behind=region.behind) for edge in region.outline()]


def region_in_words(region: Region, facing: Facing) -> str:
    if facing == "zenith":
        return prose(worded(region, facing))
    if isinstance(region, Sector) and region.behind:
        low, high = (Direction(u, behind=True).az_el_deg[0] for u in (region.high, region.low))
        return f"sector {degrees(low)} to {degrees(high)}"
    if isinstance(region, Sector):
        return f"sector {angle_of(region.low)} to {angle_of(region.high)}"
    if isinstance(region, Disc):
        return f"disc: {Viewpoint(facing).direction(centre_of(region), planar=True)}"
    return prose(str(region))


@dataclass(frozen=True, eq=False)
class Aims:
    """The beam, the nulls and the regions: drawn, named on the picture, and all in words."""

    marks: tuple[Mark, ...]
    texts: tuple[Text, ...]
    words: str


class _Targets(NamedTuple):
    look: Direction
    nulls: Sequence[Direction]
    sectors: Sequence[Region]
    is_planar: bool
    facing: Facing


def aims(design: Design, radius: float) -> Aims:
    targets = _Targets(design.look, design.nulls, design.sectors, design.is_planar, design.facing)
    return _aims(targets, radius)


# Most changes leave the aims as they are.
@lru_cache(maxsize=64)
def _aims(targets: _Targets, radius: float) -> Aims:
    named = list(_names(targets))
    texts = tuple(text(words, radius * at, colour) for words, at, colour in named[:_MOST_NAMED])
    return Aims(_marks(targets, radius), texts, " ".join(f"{words}." for words, _, _ in named))


def _names(targets: _Targets) -> Iterator[tuple[str, Floats, str]]:
    """The words, their place and the colour of the beam, of each null and of each region."""

    def aim(name: str, at: Direction, colour: str) -> tuple[str, Floats, str]:
        words = Viewpoint(targets.facing).direction(at, planar=targets.is_planar)
        return f"{name}: {words}", at.vector, colour

    yield aim("Beam", targets.look, Colour.CONSTRAINED)
    yield from (aim("Null", null, Colour.TARGET) for null in targets.nulls)
    for region in targets.sectors:
        # On a plane the words stand clear of the outline.
        at = centre_of(region).vector * (1.12 if targets.is_planar else 1.0)
        yield f"Null {region_in_words(region, targets.facing)}", at, Colour.TARGET


def _marks(targets: _Targets, radius: float) -> tuple[Mark, ...]:
    """On a plane, a dashed line drops from each arrow's tip to its (u, v)."""

    def arrow(label: str, at: Direction, colour: str) -> Iterator[Mark]:
        tip = radius * at.vector
        if targets.is_planar:
            yield Mark(label, "dashed", np.array([tip, tip * (1, 1, 0), ORIGIN]), colour)
        yield Mark(label, "arrow", np.array([ORIGIN, tip]), colour)

    marks = [mark for null in targets.nulls for mark in arrow("Null", null, Colour.TARGET)]
    for region in targets.sectors:
        if isinstance(region, Sector) and not targets.is_planar:
            low, high = to_degrees([region.low, region.high])
            marks.append(Mark("Null", "area", wedge(low, high, radius), Colour.TARGET))
        else:
            edges = (radius * edge for edge in edges_of(region))
            pointer = np.array([ORIGIN, radius * centre_of(region).vector])
            marks += [
                Mark("Null", "dashed", pointer, Colour.TARGET),
                Mark("Null", "line", joined(edges), Colour.TARGET),
            ]
    return (*marks, *arrow("Beam", targets.look, Colour.CONSTRAINED))


def _finer(edge: Floats) -> Floats:
    """A side that is straight in (u, v) curves on the dome, so it needs points along it."""
    corners = np.arange(len(edge))
    places = np.linspace(0, corners[-1], corners[-1] * max(1, 120 // len(edge)) + 1)
    return np.column_stack([np.interp(places, corners, side) for side in edge.T[:2]])
