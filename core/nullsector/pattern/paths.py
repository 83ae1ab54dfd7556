"""The path from a source to each element, in the far field and the near field.

A wave vector points toward the source and has length f/f₀, so a band needs no code of its own.
"""

import numpy as np

from nullsector._common.arrays import Floats


def path_cycles(positions: Floats, waves: Floats, focus: float | None) -> Floats:
    """The phase lead (..., M, N) in cycles of positions (..., N, 3) over the origin."""
    along = np.asarray(waves @ positions.swapaxes(-1, -2))
    if focus is None:
        return along
    scale = np.linalg.norm(waves, axis=-1)[..., None]
    # ρ − |ρk − r|, arranged so that no two large distances are subtracted.
    shortfall = 2 * focus * along / scale - (positions**2).sum(axis=-1)[..., None, :]
    return np.asarray(scale * shortfall / (focus + np.sqrt(np.maximum(focus**2 - shortfall, 0))))


def fresnel_cycles(positions: Floats, waves: Floats, focus: float) -> Floats:
    """`path_cycles` to second order in the positions, without the factor cos²θ."""
    sag = np.outer(np.linalg.norm(waves, axis=1), (positions**2).sum(axis=1))
    return np.asarray(waves @ positions.T - sag / (2 * focus))


def arriving_waves(positions: Floats, waves: Floats, focus: float | None) -> Floats:
    """The wave vector that each element sees: (M, 1, 3) in the far field, else (M, N, 3).

    Errors take the wavefront as flat over a displacement d. In the near field that leaves out a
    phase of at most π|d|²/R at range R.
    """
    if focus is None:
        return waves[:, None, :]
    scale = np.linalg.norm(waves, axis=-1)[:, None]
    # Each axis is kept whole in memory, which is how the errors read it.
    rays = focus * (waves / scale).T[:, :, None] - np.ascontiguousarray(positions.T)[:, None]
    rays *= scale / np.sqrt(np.einsum("amn,amn->mn", rays, rays))
    return np.asarray(rays.transpose(1, 2, 0))
