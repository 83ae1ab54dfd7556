"""The cases of a scan. Each is the same design, with one thing replaced."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from nullsector._common import limits
from nullsector.exceptions import InputError, LimitError
from nullsector.model.design import Design
from nullsector.model.directions import Direction, as_direction
from nullsector.model.requirement import Requirement
from nullsector.model.tapers import GivenWeights
from nullsector.montecarlo.yields import checked_samples
from nullsector.synthesis import Given, Method, Quantiser

MAX_CASES = 5_000
"""The most cases in one scan."""


@dataclass(frozen=True, eq=False)
class Setup:
    """All that it takes to solve one case and to judge it. With no requirement it has no yield."""

    design: Design
    requirement: Requirement | None
    method: Method
    quantiser: Quantiser | None = None
    seed: int = 0
    cut_deg: float | None = None

    def check_samples(self, samples: int) -> None:
        """Refuses too few builds to judge the requirement, before anything is solved."""
        if self.requirement is not None:
            checked_samples(self.requirement, samples)


@dataclass(frozen=True, eq=False)
class Case:
    """One value of what is scanned. `setup` makes its design, and may refuse to.

    `look` is given where it is known without the design, so that a blind beam has one too.
    """

    value: Any
    setup: Callable[[], Setup]
    look: Direction | None = None


def check_case_count(count: float) -> None:
    limits.within(count, MAX_CASES, "cases", "use a larger step, or a smaller range")


def listed_values(values: Iterable[Any]) -> list[Any]:
    """The values of a scan, if there are any and not too many."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"A scan runs over a list of values, not over {values!r}.")
    if isinstance(values, Sequence | np.ndarray):
        check_case_count(len(values))
    listed = list(islice(values, MAX_CASES + 1))
    if len(listed) > MAX_CASES:
        raise LimitError(f"A scan is limited to {MAX_CASES:,} cases: give fewer.")
    if not listed:
        raise InputError("A scan needs cases: give at least one value.")
    return listed


def directions_of(looks: Iterable[Any]) -> list[Direction]:
    """Look directions, each given as `Design` takes one."""
    return [as_direction(look, "The look direction") for look in listed_values(looks)]


def steered(design: Design, look: Direction) -> Design:
    """The design with another beam. The mask follows it, and the sectors and nulls stay."""
    return replace(design, look=look)


def check_steers(method: Method) -> None:
    """Refuses weights that are used as they came, whose beam stays where it is."""
    taper = getattr(method, "taper", None)
    has_phases = isinstance(taper, GivenWeights) and np.iscomplexobj(taper.weights)
    if isinstance(method, Given) or has_phases:
        raise InputError(
            "Given weights make one beam, and cannot be steered: choose a method that finds "
            "weights. Its taper may be given, as amplitudes with no phases.",
            arguments=["method", "taper"],
        )


def beam_cases(setup: Setup, looks: Iterable[Any]) -> list[Case]:
    """A case for each look direction."""
    check_steers(setup.method)
    values = listed_values(looks)

    def toward(look: Direction) -> Setup:
        return replace(setup, design=steered(setup.design, look))

    return [
        Case(value, partial(toward, look), look)
        for value, look in zip(values, directions_of(values), strict=True)
    ]
