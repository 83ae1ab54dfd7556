"""A bound on how far a build's field moves when its errors, or its weights, change a little.

Since |exp(jφ) − 1| ≤ |φ|, the triangle inequality gives, for sources s at the positions r,

    |Σₙ s′ₙ exp(j2π r′ₙ·k) − Σₙ sₙ exp(j2π rₙ·k)| ≤ Σₙ (|s′ₙ − sₙ| + 2π |k| |sₙ| |r′ₙ − rₙ|).

That holds in every direction, and costs only one pass over the elements.
"""

import numpy as np

from nullsector._common.arrays import Floats, squared_norm
from nullsector.engine.plain.builds import BuiltArrays


def largest_change(old: BuiltArrays, new: BuiltArrays) -> Floats:
    """The most (S,) by which each new field differs from the old, anywhere in the band.

    It is per unit of an element's own field. Each has one set of weights, and the old fields are
    first multiplied by the constant that best fits the old weights to the new.
    """
    way = new.way
    scale = np.vdot(old.weights, new.weights) / squared_norm(old.weights[0])
    before = way.with_channel_gains(scale * old.sources()[0])
    after = way.with_channel_gains(new.sources()[0])
    moves = new.builds.displacements - old.builds.displacements
    distances = np.sqrt(np.einsum("sna,sna->sn", moves, moves))
    wavenumber = 2 * np.pi * (1 + way.design.bandwidth / 2)
    changes = np.abs(after - before) + wavenumber * np.abs(before) * distances
    return np.asarray(changes.sum(axis=1))
