"""The pattern toward any list of directions, in blocks that report their progress."""

import math

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress, report
from nullsector.engine.response import Response
from nullsector.model.design import Design

# Elements times directions between two reports of progress.
_TERMS_AT_ONCE = 2_000_000


def power_toward(
    design: Design, sets: Complexes, waves: Floats, progress: Progress | None
) -> Floats:
    """Expected power over N² (K, M) of sets of weights (K, N) toward unit vectors (M, 3)."""
    response = Response(design)
    count = len(design.layout)
    blocks = np.array_split(waves, min(len(waves), math.ceil(count * len(waves) / _TERMS_AT_ONCE)))
    parts = []
    for done, block in enumerate(blocks):
        report(progress, done / len(blocks))
        parts.append(response.power(sets, block))
    return np.concatenate(parts, axis=-1) / count**2
