"""The simulation's speed and memory, against FINUFFT and phased-array-modeling.

The job is the mean power of random line arrays with δ = 0.2, on 16L + 1 directions and one thread.
FINUFFT gets the same draws, a tolerance of 1e-9, a plan that is made off the clock and reused, and
the quicker of its two oversampling ratios. Our time includes all set-up, and gives the mean and the
variance too. The best wall time counts, and memory is the peak resident size of a fresh process.
"""

import sys

import finufft
import numpy as np
from phased_array import array_factor_uv
from threadpoolctl import threadpool_limits

from benchmarks.report import best_times, peak_memory_mb, row
from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.standard_layouts import random_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.simulation import simulate

# Elements, aperture, samples, and how many times as fast as FINUFFT to be.
SIZES = ((20, 100, 1000, 2), (100, 100, 1000, 2), (1000, 1000, 100, 2), (10_000, 10_000, 8, 2))
ACCURACY = 1e-9
_CHECKED_DIRECTIONS = 101


class Problem:
    """The mean power of a random line array with δ = 0.2, on 16L + 1 directions."""

    def __init__(self, elements: int, aperture: int, samples: int) -> None:
        self.design = Design(random_line(elements, aperture), tolerance=Tolerance(0.2))
        self.weights: Complexes = np.exp(0.3j * np.sin(np.arange(elements)))
        self.cut = Cut(-1, 1, 16 * aperture + 1)
        self.samples = samples

    def __str__(self) -> str:
        layout = self.design.layout
        return f"N = {len(layout):,}, L = {layout.aperture:,.0f}, {self.samples:,} samples"

    def built_positions(self) -> Floats:
        layout = self.design.layout
        builds = SignalWay(self.design).draw(self.samples, seed=0)
        return layout.positions[:, 0] + builds.displacements[..., 0]

    def ours(self) -> Floats:
        return simulate(self.design, self.weights, self.cut, samples=self.samples).power

    def by_finufft(self, plan: finufft.Plan) -> Floats:
        field = np.empty(self.cut.count, dtype=np.complex128)
        parts = field.view(np.float64)
        squares = np.zeros(len(parts))
        for angles in 2 * np.pi * self.cut.step * self.built_positions():
            plan.setpts(angles)
            plan.execute(self.weights, out=field)
            squares += np.square(parts, out=parts)
        return (squares[::2] + squares[1::2]) / (self.samples * len(self.weights) ** 2)

    def by_array_factor(self, u: Floats) -> Floats:
        v = np.zeros(len(u))
        y = np.zeros(len(self.weights))
        total = np.zeros(len(u))
        for x in self.built_positions():
            total += abs2(array_factor_uv(u, v, x, y, self.weights, 2 * np.pi))
        return total / (self.samples * len(self.weights) ** 2)

    def error(self) -> float:
        """Our worst error relative to the beam, against the direct sum in some directions."""
        some = np.linspace(0, self.cut.count - 1, _CHECKED_DIRECTIONS).astype(int)
        exact = self.by_array_factor(self.cut.coordinates[some])
        return float(np.abs(self.ours()[some] - exact).max() / exact.max())


def against_finufft(problem: Problem, factor: float) -> bool:
    """FINUFFT's plans are made off the clock, and its quicker oversampling is the one counted."""
    plans = [
        finufft.Plan(1, (problem.cut.count,), eps=ACCURACY, isign=1, nthreads=1, upsampfac=ratio)
        for ratio in (1.25, 2.0)
    ]
    ours, *theirs = best_times(
        problem.ours, *(lambda plan=plan: problem.by_finufft(plan) for plan in plans), rounds=9
    )
    power = problem.ours()
    apart = np.abs(power - problem.by_finufft(plans[1])).max() / power.max()
    error = problem.error()
    ratio = min(theirs) / ours
    return row(
        f"Mean power against FINUFFT, {problem}",
        f"{ratio:.2f} times as fast ({ours * 1e3:.1f} ms, {min(theirs) * 1e3:.1f} ms); "
        f"error {error:.0e}; the two differ by {apart:.0e}",
        f"at least {factor} times; error under {ACCURACY:g}",
        ratio >= factor and error < ACCURACY and apart < 10 * ACCURACY,
    )


def against_array_factor(problem: Problem) -> bool:
    (theirs,) = best_times(lambda: problem.by_array_factor(problem.cut.coordinates), rounds=2)
    (ours,) = best_times(problem.ours, rounds=9)
    return row(
        f"Mean power against array_factor_uv, {problem}",
        f"{theirs / ours:.0f} times as fast ({ours * 1e3:.1f} ms, {theirs * 1e3:,.0f} ms)",
        "at least 200 times",
        theirs / ours >= 200,
    )


def scaling(small: Problem, large: Problem) -> bool:
    before, after = best_times(small.ours, large.ours, rounds=5)
    return row(
        f"From {small} to {large}",
        f"{after / before:.1f} times the time ({before * 1e3:.1f} ms, {after * 1e3:.1f} ms)",
        "at most 15 times",
        after / before <= 15,
    )


def _memory_mb(elements: int, aperture: int, samples: int) -> float:
    return peak_memory_mb(
        f"from benchmarks.kernel import Problem\nProblem({elements}, {aperture}, {samples}).ours()"
    )


def flat_memory(elements: int, aperture: int, samples: int) -> bool:
    few, many = (_memory_mb(elements, aperture, count) for count in (samples, 10 * samples))
    return row(
        f"Peak memory of the process, {Problem(elements, aperture, samples)} and ten times as many",
        f"{few:.0f} MB and {many:.0f} MB",
        "within 5% of each other, and under 500 MB",
        many <= 1.05 * few and max(few, many) < 500,
    )


def main() -> bool:
    with threadpool_limits(1):
        met = [against_finufft(Problem(*size), factor) for *size, factor in SIZES]
        met.append(against_array_factor(Problem(100, 100, 1000)))
        met.append(scaling(Problem(100, 100, 100), Problem(1000, 1000, 100)))
        met.append(scaling(Problem(1000, 1000, 100), Problem(10_000, 10_000, 100)))
        met.append(scaling(Problem(100, 100, 1000), Problem(100, 100, 10_000)))
    met.append(flat_memory(20, 100, 100_000))
    met.append(flat_memory(10_000, 10_000, 100))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
