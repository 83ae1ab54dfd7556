"""The moments of the field. Solvers and metrics all ask this one object.

They are exact, but for a correction that has no closed form. Then they are those of a sample.
"""

from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.engine.builds import built_fields
from nullsector.engine.fast import support
from nullsector.engine.fast.moments import array_factor
from nullsector.engine.plain import moments as plain
from nullsector.engine.plain.sample_moments import moments_of
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.model.cuts import Cut


class Response(SignalWay):
    """A design's signal way, with its moments by the quickest method that supports it."""

    def moments(self, weights: Complexes, where: Cut | Floats) -> tuple[Complexes, Floats]:
        """E f and var f (P, ..., M) of the weights (..., N), along a cut or toward waves (M, 3)."""
        sets = weights.reshape(-1, weights.shape[-1])
        if self.correction.is_sampled:
            mean, variance = moments_of(partial(built_fields, self, sets, where=where), self.sample)
        elif support.ARRAY_FACTOR.serves(self):
            mean, variance = array_factor.moments(self, sets, where)
        else:
            waves = where.waves() if isinstance(where, Cut) else where
            mean, variance = plain.moments(self, sets, waves)
        shape = (self.polarisations, *weights.shape[:-1], mean.shape[-1])
        return mean.reshape(shape), variance.reshape(shape)

    def power(self, weights: Complexes, where: Cut | Floats) -> Floats:
        """E|f|² (..., M) of the weights (..., N), in both polarisations."""
        mean, variance = self.moments(weights, where)
        return np.asarray((abs2(mean) + variance).sum(axis=0))

    def pseudo_variance(self, weights: Complexes, cut: Cut) -> Complexes:
        """E (f − E f)² (M,) of the weights (N,), if the field is a sum of independent terms."""
        if support.ARRAY_FACTOR.serves(self):
            return array_factor.pseudo_variance(self, weights, cut)
        return plain.pseudo_variance(self, weights, cut.waves())

    def variance_form(
        self, waves: Floats, shares: Floats, *, copolar: bool = False
    ) -> tuple[Floats, Complexes]:
        """The sum of var f over the waves, each times its share, as a form in the weights.

        It is Σ diagonalₙ|wₙ|² + ‖rows @ w‖², for the `diagonal` (1 or N,) and the `rows` (R, N)
        that are returned. There are rows only where errors are not independent at the ports.
        With `copolar` the beam's polarisation alone counts.
        """
        diagonal = np.zeros(1)
        rows = [np.empty((0, len(self.design.layout)), dtype=np.complex128)]
        for group, term in plain.variance_terms(self, waves, slice(1 if copolar else None)):
            own_diagonal, own_rows = term.form(shares[group])
            diagonal = diagonal + own_diagonal
            if own_rows is not None:
                rows.append(own_rows)
        return diagonal, np.concatenate(rows)
