"""The search for the fewest elements, or the fewest bits, that meet a requirement.

Each count is another array with other weights, so the yield need not rise with the count.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from nullsector.exceptions import NullsectorError
from nullsector.studies.tolerance.trials import Trials, Verdict

CHECKED_BELOW = 4
"""How many counts just below the answer are tried too."""


@dataclass
class CountSearch:
    """Looks for the lowest count that passes, and keeps the verdict on each count that it tried.

    A count that the design or the method refuses does not pass, and is not said to fail.
    """

    trials_for: Callable[[int], Trials]
    tried: dict[int, Verdict] = field(default_factory=dict)
    _trials: dict[int, Trials] = field(default_factory=dict)

    def simulated(self) -> dict[int, bool]:
        """The counts that were simulated, in rising order, and whether each passed."""
        verdicts = sorted(self.tried.items())
        return {count: verdict.met for count, verdict in verdicts if verdict.refusal is None}

    def refused(self) -> dict[int, str]:
        """The counts that could not be simulated, in rising order, and why not."""
        verdicts = sorted(self.tried.items())
        return {count: str(each.refusal) for count, each in verdicts if each.refusal is not None}

    def trials(self, count: int) -> Trials:
        if count not in self._trials:
            self._trials[count] = self.trials_for(count)
        return self._trials[count]

    def judge(self, count: int) -> Verdict:
        if count not in self.tried:
            try:
                trials = self.trials(count)
                self.tried[count] = trials.judge(trials.design.tolerance, stop_early=True)
            except NullsectorError as refusal:
                self.tried[count] = Verdict(False, math.inf, refusal=refusal)
        return self.tried[count]

    def fewest(self, least: int, most: int, present: int | None) -> int | None:
        """Doubles from `least` until a count passes, and then bisects. It tries `present` too."""
        count = least
        while not self.judge(count).met and count < most:
            count = min(2 * count, most)
        if not self.tried[count].met:
            self._try_largest_that_fits()
        self._descend(least)
        if present is not None:
            self.judge(present)
        return self._descend(least)

    def certain(self, fewest: int, most: int, present: int | None) -> int | None:
        """A count from `fewest` up at which the yield's whole confidence interval passes."""
        steps = {0, 1, 2, 3, *(math.ceil(fewest * share) for share in (0.04, 0.08, 0.15, 0.3, 0.5))}
        counts = {fewest + step for step in steps if fewest + step <= most}
        if present is not None and present > fewest:
            counts.add(present)
        for count in sorted(counts):
            if self.judge(count).met:
                trials = self.trials(count)
                if trials.is_sure(trials.design.tolerance):
                    return count
        return None

    def _try_largest_that_fits(self) -> None:
        """Doubling may jump from a count that fails to one that does not fit in the aperture."""
        fitting = self.simulated()
        if not fitting or max(fitting) == max(self.tried):
            return
        low = max(fitting)
        high = min(count for count in self.tried if count > low)
        while high - low > 1:
            middle = (low + high) // 2
            verdict = self.judge(middle)
            if verdict.met:
                return
            if verdict.refusal is None:
                low = middle
            else:
                high = middle

    def _descend(self, least: int) -> int | None:
        """From the lowest count that passed, down to one with no pass just below it."""
        high = min((count for count, verdict in self.tried.items() if verdict.met), default=None)
        if high is None:
            return None
        low = max((count for count in self.tried if count < high), default=least - 1)
        while high - low > 1:
            middle = (low + high) // 2
            if self.judge(middle).met:
                high = middle
            else:
                low = middle
        below = high - 1
        while below >= max(least, high - CHECKED_BELOW):
            if self.judge(below).met:
                high = below
            below -= 1
        return high
