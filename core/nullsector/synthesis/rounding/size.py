"""The limit on the search of the hardware's states, which is checked before any of its work."""

from nullsector._common import limits
from nullsector.model.design import Design
from nullsector.montecarlo.yields import has_own_levels
from nullsector.pattern.search.specification import limits_of
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis.mask.bound import bound_grids

MAX_SEARCH_TERMS = 20_000_000
"""The most directions times elements."""


def check_search_size(design: Design) -> None:
    """Refuse a design that has too many directions for the search."""
    terms = _directions(design) * len(design.layout)
    way_out = "use plain rounding, or a smaller sector, band or array"
    limits.within(terms, MAX_SEARCH_TERMS, "directions times elements to search", way_out)


def _directions(design: Design) -> int:
    if not has_own_levels(design):
        return len(sector_rule(design, over_band=True)[1]) if limits_of(design) else 0
    grids = [grid for grid, _ in bound_grids(design, finer_cuts=True)]
    size = sum(grid.size for grid in grids)
    if size * len(design.layout) > 2 * MAX_SEARCH_TERMS:
        # Leaving out the grids' corners would not be enough, and finding them takes memory.
        return size
    return sum(int(grid.holds(grid.indices).sum()) for grid in grids)
