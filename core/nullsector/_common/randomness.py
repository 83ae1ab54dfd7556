"""Seeded random numbers that are the same in every release and for every chunk size."""

from enum import IntEnum
from functools import lru_cache

import numpy as np
import scipy

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError

# The largest whole number that a browser holds exactly.
MAX_SEED = 2**53 - 1


class Stream(IntEnum):
    """Independent streams of one seed. Stored designs depend on these numbers."""

    LAYOUT = 0
    X = 1
    Y = 2
    Z = 3
    GAIN = 4
    PHASE = 5
    FAILURE = 6
    RANDOM_ARRAYS = 7
    PERTURBATION = 8
    SOLVER_STARTS = 9
    PANEL_X = 10
    PANEL_Y = 11
    PANEL_Z = 12
    PANEL_TILT_X = 13
    PANEL_TILT_Y = 14
    PANEL_GAIN = 15
    PANEL_PHASE = 16
    PANEL_FAILURE = 17
    WARP = 18
    BOW = 19
    DELAY = 20
    PROBE_GAIN = 21
    PROBE_PHASE = 22
    SURVEY = 23
    SNAPSHOTS = 24
    SNAPSHOT_POWERS = 25


class OwnSeed(IntEnum):
    """Seeds of the library's own, beyond any that a user can give."""

    TUNING = MAX_SEED + 1


def checked_seed(seed: object) -> int:
    if isinstance(seed, OwnSeed):
        return seed
    number = checks.whole(seed, "The seed")
    if abs(number) > MAX_SEED:
        raise InputError(f"The seed must lie within ±{MAX_SEED}: use a shorter one.")
    return number


def uniforms(seed: int, stream: Stream, rows: int, columns: int, *, first_row: int = 0) -> Floats:
    """Rows `first_row` onward of an endless table of uniform numbers in (0, 1).

    NumPy keeps only the bit generator's raw stream stable, so the table is built on that.
    """
    bits = np.random.PCG64(_entropy(checked_seed(seed) % 2**64, int(stream)))
    bits.advance(first_row * columns)
    raw = bits.random_raw(rows * columns)
    return np.asarray(((raw >> np.uint64(12)) + 0.5) * 2.0**-52).reshape(rows, columns)


def normals(seed: int, stream: Stream, rows: int, columns: int, *, first_row: int = 0) -> Floats:
    """The same table as standard normal numbers."""
    return np.asarray(
        scipy.special.ndtri(uniforms(seed, stream, rows, columns, first_row=first_row))
    )


def complex_normals(
    seed: int, stream: Stream, rows: int, columns: int, *, first_row: int = 0
) -> Complexes:
    """A table of circular complex normal numbers of unit power."""
    parts = normals(seed, stream, rows, 2 * columns, first_row=first_row)
    parts *= np.sqrt(0.5)
    return parts.view(np.complex128)


@lru_cache(maxsize=64)
def _entropy(seed: int, stream: int) -> "np.random.SeedSequence":
    return np.random.SeedSequence(seed, spawn_key=(stream,))
