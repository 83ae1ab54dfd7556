"""The expected power over the sky, by the quickest method that supports the design."""

from collections.abc import Callable

from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress
from nullsector.engine.fast import support
from nullsector.engine.fast.sky import coarse_search, near_tiles
from nullsector.engine.fast.sky.sky_tiles import ArrayFactorSky, SharedErrorSky
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import SampledSky, Sky


def sky_of(
    way: SignalWay, weights: Complexes, *, turned: bool = False, behind: bool = False
) -> Sky:
    """The sky of one set of weights. `Sky` and `SkyDetail` explain the options."""
    kind = SampledSky if way.correction.is_sampled else Sky
    if support.SKY_TILES.serves(way):
        kind = ArrayFactorSky if way.shared is None else SharedErrorSky
    elif support.NEAR_TILES.serves(way) and not behind:
        is_worth_it = way.design.focus is not None and len(weights) >= near_tiles.LEAST_ELEMENTS
        kind = near_tiles.NearSky if is_worth_it else Sky
    return kind(way, weights, turned=turned, behind=behind)


def has_coarse_search(sky: Sky) -> bool:
    """Whether a coarse search supports this design. If not, `may_reach` rules nothing out."""
    return support.COARSE_SEARCH.serves(sky.way)


def may_reach(sky: Sky, power: float, progress: Progress | None) -> Callable[[Grid], bool] | None:
    """A test that a piece of the sky passes if it may reach this unscaled `power`.

    None means that every piece may.
    """
    return coarse_search.may_reach(sky, power, progress) if has_coarse_search(sky) else None
