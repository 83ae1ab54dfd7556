"""By how much the expected pattern meets each limit of a specification.

The public results call a limit a line, as in a table: it is one sector, one null or the mask.
"""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from nullsector._common.arrays import db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, in_stages
from nullsector.metrics.levels import peak_over
from nullsector.metrics.pattern import Pattern
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Null, direction_of
from nullsector.model.regions import Region
from nullsector.model.requirement import Mask, Requirement
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.search.specification import (
    grids_of,
    limits_of,
    main_lobe_half_width,
    slope_of,
)


@readable
@dataclass(frozen=True)
class LineMargin:
    """How the expected pattern stands against one line of a specification.

    Attributes
    ----------
    line : Region, Null or Mask
        The design's sector, null or mask.
    level_db : float or None
        The level that it must stay under: its own, or else the requirement's, if there is one.
        For a sloped mask it is the level toward `at`.
    peak_db : float
        The highest expected power over it and over the band, relative to the mean beam.
        Under a sloped mask it is the power where the margin is least, in dBi if the mask is.
    at : Direction
        Where that peak is.
    margin_db : float or None
        `level_db` less `peak_db`, which is negative where the level is missed.
    """

    line: Region | Null | Mask
    level_db: float | None
    peak_db: float
    at: Direction
    margin_db: float | None


@readable
@dataclass(frozen=True)
class Margins:
    """How the expected pattern stands against a whole specification.

    Attributes
    ----------
    lines : tuple of LineMargin
        One for each sector, then for each null, and last for the mask.
    worst : LineMargin or None
        The line with the least margin. None if no line has a level.
    main_lobe : float or None
        The half-width at which the mask starts, if there is a mask.
    """

    lines: tuple[LineMargin, ...]
    worst: LineMargin | None
    main_lobe: float | None


def margins(
    design: Design,
    weights: ArrayLike,
    requirement: Requirement | None = None,
    *,
    progress: Progress | None = None,
) -> Margins:
    """The peak and the margin of the expected pattern, for each sector, null and mask.

    Single builds scatter about the expected pattern: `estimate_yield` says how many pass.

    Parameters
    ----------
    design : Design
        The array, and the lines of its specification.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    requirement : Requirement, optional
        Its level holds for the sectors and nulls that have none of their own.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    Margins

    Raises
    ------
    InputError
        If the weights do not fit the design.
    LimitError
        If a line covers too many lobes to search.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), mask=ns.Mask(-15, main_lobe=0.125))
    >>> worst = ns.margins(design, [1] * 16).worst
    >>> round(worst.margin_db, 2), round(abs(worst.at.u), 3)
    (-1.85, 0.179)
    """
    pattern = Pattern(design, weights)
    lines = limits_of(design)
    found = []
    for line, part in in_stages(lines, progress):
        power, wave = peak_over(pattern, line, grids_of(design, line), part)
        level = requirement.level_db if line.level_db is None and requirement else line.level_db
        peak = float(db(power))
        if isinstance(line, Mask):
            peak += beam_on_mask_db(design, pattern.weights)
            if (slope := slope_of(design, line)) is not None:
                level = line.level_db + float(db(slope(wave)))
        margin = None if level is None else level - peak
        found.append(LineMargin(line, level, peak, direction_of(wave), margin))
    judged = (line for line in found if line.margin_db is not None)
    worst = min(judged, key=lambda line: line.margin_db or 0.0, default=None)
    return Margins(tuple(found), worst, main_lobe_half_width(design) if design.mask else None)
