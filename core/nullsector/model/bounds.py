"""The values that a quantity may take: its check, together with the ends that the check keeps."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from nullsector._common import checks, limits
from nullsector._common.arrays import FLOOR_DB
from nullsector._common.randomness import MAX_SEED, checked_seed
from nullsector.model.correction import Adaptive, Survey
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.shared_errors import SIZES, SharedErrors
from nullsector.model.tolerance import Tolerance

_Value = TypeVar("_Value", covariant=True)


@dataclass(frozen=True)
class Bounded(Generic[_Value]):
    """A check of a value and its name, with ends for a control to show. None is an open end."""

    check: Callable[[Any, str], _Value]
    low: float | None
    high: float | None = None
    inclusive: tuple[bool, bool] = (True, True)

    def __call__(self, value: Any, name: str) -> _Value:
        return self.check(value, name)

    @staticmethod
    def between(low: float, high: float) -> "Bounded[float]":
        """Any number from `low` to `high`."""
        return Bounded(lambda value, name: checks.between(value, name, low, high), low, high)


_NEITHER_END = (False, False)
_UPPER_END = (False, True)


class Allowed:
    """What the library allows of each quantity whose ends it sets."""

    POSITIVE = Bounded(checks.positive, 0, inclusive=_UPPER_END)
    NON_NEGATIVE = Bounded(checks.non_negative, 0)
    PROBABILITY = Bounded(checks.probability, 0, 1, _NEITHER_END)
    ELEMENTS = Bounded(lambda value, _: checks.element_count(value), 1, limits.MAX_ELEMENTS)
    APERTURE = Bounded(lambda value, _: checks.aperture(value), 0, limits.MAX_APERTURE, _UPPER_END)
    SAMPLES = Bounded(lambda value, _: checks.sample_count(value), 2, limits.MAX_SAMPLES)
    LAYOUTS = Bounded.between(1, limits.MAX_SAMPLES)
    SEED = Bounded(lambda value, _: checked_seed(value), -MAX_SEED, MAX_SEED)
    DELTA = Bounded(lambda value, _: Tolerance(value), 0, limits.MAX_DELTA)
    SURVEY_ERROR = Bounded(lambda value, _: Survey(value), 0, limits.MAX_DELTA)
    SNAPSHOTS = Bounded(lambda value, _: Adaptive(value), 1, limits.MAX_SNAPSHOTS)
    LEVEL_DB = Bounded(checks.level_db, FLOOR_DB, 0, _NEITHER_END)
    MASK_LEVEL_DB = Bounded(lambda value, _: Mask(value), FLOOR_DB, 0, _NEITHER_END)
    REQUIRED_LEVEL_DB = Bounded(lambda value, _: Requirement(value), FLOOR_DB, 0, _NEITHER_END)

    @staticmethod
    def shared_error(field: str) -> Bounded[SharedErrors]:
        """The size of one of the errors in `SharedErrors`."""

        def check(value: float, _name: str) -> SharedErrors:
            size: dict[str, Any] = {field: value}
            return SharedErrors(panel_size=1, warp_length=1, **size)

        _, most = SIZES[field]
        return Bounded(check, 0, most)
