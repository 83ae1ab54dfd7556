"""Sample matrix inversion: weights from the covariance of what an array hears."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import scipy

from nullsector._common import checks, limits
from nullsector._common.arrays import Complexes, blocks
from nullsector._common.randomness import Stream, complex_normals, uniforms
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.exceptions import InputError
from nullsector.model.correction import MOST_INTERFERER_DB, Adaptive
from nullsector.model.design import Design, live_elements
from nullsector.pattern.interference import interference_rows, interferers, loaded_solve
from nullsector.synthesis._solvers.algebra import scaled_toward
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.problem import Problem

_ENTRIES_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Adapted(Method):
    """What the array as drawn adapts to, given the true covariance."""

    name: ClassVar[str] = "adaptive"
    label: ClassVar[str] = "Adaptation"
    weighs_interferers: ClassVar[bool] = True

    def solve(self, problem: Problem) -> Outcome:
        design = problem.design
        adaptive = design.tolerance.adaptive
        assert adaptive is not None
        # Placing all the nulls refuses an interferer on the beam. Only the point nulls are kept.
        nulls = problem.nulls(until=0.1)
        if design.sectors:
            nulls = problem.nulls(design.nulls, until=0.1)
        drawn = Builds.perfect(1, problem.size)
        listener = Listener(design)
        weights = listener.weights(replace(adaptive, snapshots=None), problem.array, drawn, 0, 0)[0]
        quiescent = problem.look.conj()
        return Outcome(scaled_toward(weights, quiescent), quiescent, nulls)


def check_adaptive(design: Design, adaptive: Adaptive) -> None:
    """Refuse what an adaptive array cannot do."""
    elements = len(design.layout) - len(design.dead)
    limits.within(elements, limits.MAX_ADAPTIVE_ELEMENTS, "adaptive elements", "use fewer")
    if adaptive.snapshots is not None and adaptive.snapshots < elements and not adaptive.loading:
        raise InputError(
            f"With {adaptive.snapshots:,} snapshots for {elements:,} elements the sample "
            f"covariance has no inverse: take at least {elements:,} snapshots, or add loading.",
            arguments=["snapshots", "loading"],
            suggestion={"snapshots": 2 * elements},
        )
    for null in design.nulls:
        if null.order:
            raise InputError(
                "An adaptive array has interferers rather than exact nulls, so it takes no "
                "derivative order: use a narrow sector."
            )
        name = "The power in dB of an adaptive array's interferer"
        checks.between(null.power_db or 0.0, name, -200, MOST_INTERFERER_DB)


class Listener:
    """The interferers of a design, and the steering vector that its adaptive builds believe in."""

    def __init__(self, design: Design) -> None:
        adaptive = design.tolerance.adaptive
        assert adaptive is not None
        self._waves, self._powers = interferers(design, adaptive.interferer_db)
        self._live = live_elements(design)
        self._aim = SignalWay(design).look.conj()[None, self._live]

    def weights(
        self, adaptive: Adaptive, way: SignalWay, builds: Builds, seed: int, first: int
    ) -> Complexes:
        """The weights (S, N) of the seed's builds from `first` on, with a real beam as drawn."""
        weights = np.zeros((len(builds), len(self._live)), dtype=np.complex128)
        elements = self._aim.size
        entries = elements * (len(self._waves) + (elements if adaptive.snapshots else 1))
        for part in blocks(len(builds), entries, _ENTRIES_AT_ONCE):
            steering = way.built_steering(builds[part], self._waves)
            rows = interference_rows(steering[..., self._live], self._powers)
            if adaptive.snapshots is None:
                found = loaded_solve(rows, 1 + adaptive.loading, self._aim)
            else:
                snapshots = _snapshots(rows, adaptive.snapshots, seed, first + part.start)
                found = loaded_solve(snapshots, adaptive.loading, self._aim)
            weights[part, self._live] = found
        return weights


def _snapshots(rows: Complexes, count: int, seed: int, first: int) -> Complexes:
    """Rows X (S, ≤N, N), such that XᴴX is the sample covariance of `count` snapshots.

    The true covariance is R = I + BᴴB = LLᴴ, for the `rows` B. So a snapshot is a row of white
    noise times Lᴴ.
    """
    builds, _, elements = rows.shape
    covariance = rows.conj().swapaxes(1, 2) @ rows + np.eye(elements)
    colouring = np.linalg.cholesky(covariance, upper=True)
    return np.asarray(_white(builds, count, elements, seed, first) @ colouring / np.sqrt(count))


def _white(builds: int, count: int, elements: int, seed: int, first: int) -> Complexes:
    """The triangular factor (S, ≤N, N) in the QR decomposition of `count` rows of white noise.

    It has the same sample covariance as the rows do, and costs no more however many they are. By
    Bartlett's decomposition its entries are independent: complex normal above the diagonal, and the
    root of a gamma variate of the shape `count` − n in row n of the diagonal.
    """
    rank = min(count, elements)
    factor = np.zeros((builds, rank, elements), dtype=np.complex128)
    above = np.triu_indices(rank, 1, elements)
    factor[:, *above] = complex_normals(
        seed, Stream.SNAPSHOTS, builds, len(above[0]), first_row=first
    )
    shares = uniforms(seed, Stream.SNAPSHOT_POWERS, builds, rank, first_row=first)
    diagonal = np.arange(rank)
    factor[:, diagonal, diagonal] = np.sqrt(scipy.special.gammaincinv(count - diagonal, shares))
    return factor
