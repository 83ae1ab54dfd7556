"""A tabu search over switches, for a cost that is quadratic in them.

Reference: F. Glover, "Tabu search: part I", ORSA Journal on Computing 1 (1989).
"""

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats

_LONGEST_TABU = 5


def walk(
    singles: Floats, pairs: Floats, prices: Floats, budget: float, steps: int
) -> tuple[NDArray[np.bool_], Floats]:
    """The switches (T, K) that are on after each step, and the change (T,) in the cost.

    Switches a and b add `singles[a] + singles[b] + pairs[a, b]` to the cost, and the `prices` of
    all that are on must stay within the `budget`. Each step throws the best one or two, uphill if
    need be, and those then rest for a few steps.
    """
    count = len(singles)
    # One more switch, which does nothing, makes a single throw a pair like any other.
    singles = np.append(singles, 0)
    prices = np.append(prices, 0)
    pairs = np.pad(pairs, (0, 1))
    np.fill_diagonal(pairs, 0)
    barred = np.diag(np.full(count + 1, np.inf))
    on = np.zeros(count + 1, dtype=np.bool_)
    rests_until = np.zeros(count + 1)
    states = np.empty((steps, count + 1), dtype=np.bool_)
    costs = np.empty(steps)
    cost = 0.0
    rest = min(count // 6, _LONGEST_TABU)
    for step in range(steps):
        free = np.where(rests_until > step, np.inf, singles)
        table = free[:, None] + free + pairs + barred
        table[prices[:, None] > budget - prices] = np.inf
        best = int(table.argmin())
        if table.flat[best] == np.inf:
            return states[:step, :count], costs[:step]
        for switch in divmod(best, count + 1):
            if switch < count:
                cost = cost + singles[switch]
                budget = budget - prices[switch]
                singles += pairs[switch]
                singles[switch] = -singles[switch]
                prices[switch] = -prices[switch]
                pairs[switch] *= -1
                pairs[:, switch] *= -1
                on[switch] = not on[switch]
                rests_until[switch] = step + 2 + rest + step % 2
        states[step] = on
        costs[step] = cost
    return states[:, :count], costs
