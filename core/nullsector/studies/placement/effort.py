"""What the searches share: their budget of work, their random numbers, and what they find."""

from dataclasses import dataclass

from nullsector._common.arrays import Floats, Indices
from nullsector._common.progress import Progress, report
from nullsector._common.randomness import Stream, uniforms


@dataclass(frozen=True, eq=False)
class Found:
    """Positions (N, 3) that keep the rules, and in thinning the `sites` (N,) that they are.

    One that is not final is a step on the way, which need not be judged.
    """

    positions: Floats
    sites: Indices | None
    is_final: bool


class Effort:
    """Work is counted in nominal seconds and never timed, so a seed always gives one layout."""

    def __init__(self, seconds: float, progress: Progress | None) -> None:
        self.seconds = seconds
        self._spent = 0.0
        self._progress = progress

    @property
    def done(self) -> float:
        return self._spent / self.seconds

    def spend(self, seconds: float) -> None:
        self._spent += seconds
        self.pulse()

    def pulse(self, _: float = 0.0) -> None:
        """Lets the caller cancel. The last descent may overrun the budget, so this stops short."""
        report(self._progress, min(0.9 * self.done, 0.97))


class RandomNumbers:
    """Uniform numbers between 0 and 1, one after another from a seed."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._used = 0

    def uniform(self, rows: int, columns: int) -> Floats:
        count = rows * columns
        draws = uniforms(self._seed, Stream.SOLVER_STARTS, count, 1, first_row=self._used)
        self._used += count
        return draws.reshape(rows, columns)
