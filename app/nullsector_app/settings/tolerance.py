"""What the built arrays must achieve."""

from nullsector.model.bounds import Allowed
from nullsector_app.settings.kinds import Number, Switch, even_stops
from nullsector_app.settings.section import Section, setting
from nullsector_app.settings.syntax.numbers import LEVEL_DB, SHARE

LEVEL = Number(Allowed.REQUIRED_LEVEL_DB, even_stops(-60, -1, 0.5), unit=LEVEL_DB)


class ToleranceSettings(Section):
    level: float = setting(
        -20.0,
        LEVEL,
        "Required level, dB",
        "The highest level allowed in the sectors and nulls, relative to each build's beam, "
        "unless one has its own.",
        also="spec, specification, requirement, null depth, required depth, target level, "
        "rejection, suppression, deep null, threshold",
    )
    yield_: float = setting(
        0.95,
        Number(Allowed.PROBABILITY, (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99), unit=SHARE),
        "Required yield",
        "The share of built arrays that must meet every required level.",
        also="pass rate, confidence, percentile, production",
    )
    fewest: bool = setting(
        True,
        Switch(),
        "Find the fewest elements",
        "Searches for the fewest elements that meet the requirement. It is slow on a large array.",
        also="minimum number of elements",
    )
    worst_case: bool = setting(
        False,
        Switch(),
        "Worst case",
        "What every build is sure to meet. It needs bounded errors.",
        also="guarantee, interval analysis",
    )
