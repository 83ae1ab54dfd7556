"""One number of a paper beside ours, and what the paper's way of stating it allows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from nullsector_app.validation.expected import EXPECTED

ROUGH_DB = 1.0
ROUGH_SHARE = 0.1
# An exact null is rounding error, which differs between machines.
FLOOR_DB = -150.0
_IDENTITY = 1e-6


@dataclass(frozen=True)
class Claim:
    """What a paper says, and the values that bear it out."""

    text: str
    low: float = -math.inf
    high: float = math.inf


def figure(value: float, digits: int | None = None) -> str:
    text = f"{value:g}" if digits is None else f"{round(value, digits) + 0.0:.{digits}f}"
    return text.replace("-", "−")


def printed(text: str) -> Claim:
    """A plain number: good to half a unit of its last digit."""
    value = float(text)
    half = 0.5 * 10.0 ** -len(text.partition(".")[2])
    return Claim(text.replace("-", "−"), value - half, value + half)


def about(value: float) -> Claim:
    """A number that the paper calls approximate, or reads off a plot."""
    margin = ROUGH_SHARE * abs(value)
    return Claim(f"about {figure(value)}", value - margin, value + margin)


def about_db(level: float) -> Claim:
    return Claim(f"about {figure(level)}", level - ROUGH_DB, level + ROUGH_DB)


def exactly(value: float) -> Claim:
    return Claim(figure(value), value - _IDENTITY, value + _IDENTITY)


def below(limit: float, name: str | None = None) -> Claim:
    return Claim(f"below {name or figure(limit)}", high=limit)


def above(limit: float, name: str | None = None) -> Claim:
    return Claim(f"above {name or figure(limit)}", low=limit)


def middle(values: ArrayLike) -> tuple[float, float]:
    """The range that holds the middle 90% of the values."""
    low, high = np.percentile(np.asarray(values, dtype=np.float64), [5, 95])
    return float(low), float(high)


def known(value: float | None) -> float:
    """A figure that should exist. One that does not is NaN here, and so counts as a drift."""
    return math.nan if value is None else value


@dataclass(frozen=True)
class Check:
    """Our value, or our range over random draws, for one `claim`.

    `key` names its expected value. Ours may stray from that by half a unit of the last of its
    `digits`, or by `sampling` where the expected value comes from other random draws.
    """

    key: str
    quantity: str
    claim: Claim
    ours: float | tuple[float, float]
    digits: int
    note: str = ""
    _: KW_ONLY
    sampling: float | None = None

    @property
    def values(self) -> tuple[float, ...]:
        return tuple(np.atleast_1d(self.ours).tolist())

    @property
    def expected(self) -> tuple[float, ...]:
        return tuple(np.atleast_1d(EXPECTED[self.key]).tolist())

    @property
    def allowed_drift(self) -> float:
        return self.sampling or 0.5 * 10.0**-self.digits

    @property
    def verdict(self) -> Literal["agrees", "overlaps", "differs"]:
        """A range over random draws can reach a paper's one draw, but cannot confirm it."""
        if not (self.values[0] <= self.claim.high and self.values[-1] >= self.claim.low):
            return "differs"
        return "overlaps" if len(self.values) > 1 else "agrees"

    @property
    def holds(self) -> bool:
        pairs = zip(self.values, self.expected, strict=True)
        return all(abs(ours - expected) <= self.allowed_drift for ours, expected in pairs)


@dataclass(frozen=True)
class Paper:
    """A paper's `checks`, the `setting` that they share, and what is left `unchecked`."""

    authors: str
    title: str
    setting: str
    unchecked: str
    checks: Callable[[], Iterator[Check]]
