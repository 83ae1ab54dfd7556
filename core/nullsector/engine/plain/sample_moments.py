"""The sample mean and variance of the field, from running sums over builds."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector.engine.plain.stages.stage import Builds

_FIELDS_AT_ONCE = 1 << 21


class Estimator(Protocol):
    """One way to gather the sample statistics of K weight sets along a cut.

    Each sums deviations from a reference array, so that a small variance survives rounding.
    """

    def add(self, builds: Builds) -> None: ...

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        """New arrays of the mean and variance (P, K, M) over the `count` builds added."""


def moments_of(
    fields_of: Callable[[Builds], Complexes], builds: Builds
) -> tuple[Complexes, Floats]:
    """The sample mean and variance (P, K, M) of the fields (P, K, S, M) of some builds."""
    estimator = FieldEstimator(fields_of, builds.displacements.shape[1])
    estimator.add(builds)
    mean, variance = estimator.moments(len(builds))
    return mean, np.maximum(variance, 0)


class FieldEstimator:
    """Sums every build's field in every direction. `fields_of` gives those (P, K, S, M)."""

    def __init__(self, fields_of: Callable[[Builds], Complexes], elements: int) -> None:
        self._fields_of = fields_of
        self._nominal = fields_of(Builds.perfect(1, elements))
        self._sums = np.zeros_like(self._nominal[:, :, 0])
        self._squares = np.zeros(self._sums.shape)

    def add(self, builds: Builds) -> None:
        if builds.are_perfect:
            return
        for rows in blocks(len(builds), self._sums.size, _FIELDS_AT_ONCE):
            deviations = self._fields_of(builds[rows])
            deviations -= self._nominal
            self._sums += deviations.sum(axis=2)
            parts = deviations.view(np.float64)
            squares = np.einsum("pksm,pksm->pkm", parts, parts)
            self._squares += squares[..., ::2] + squares[..., 1::2]

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        shift = self._sums / count
        return self._nominal[:, :, 0] + shift, self._squares / count - abs2(shift)
