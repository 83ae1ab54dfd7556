"""The expected power averaged round rings of one elevation, as a sum over pairs of elements.

A wide array has thousands of lobes round a ring. But a pair at the distance ρ and the bearing ψ
gives only a few Bessel functions, by the Jacobi-Anger expansion. With x = 2πρ sin θ, and the
harmonics gₘ of the errors' and the element's power g,

    the mean of g(φ) exp(jx cos(φ − ψ)) is Σ gₘ jᵐ Jₘ(x) exp(jmψ).
"""

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, Indices, blocks
from nullsector._common.progress import Progress, report
from nullsector._kernel.phasors import bulk_phasors
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.model.regions import ElevationBand

_AZIMUTHS = 128
_NEGLIGIBLE = 1e-13
# Pairs pay where a ring has this many directions, and this many for each element.
_LEAST_RING = 1000
_RING_PER_ELEMENT = 24
_PAIRS_AT_ONCE = 1 << 15


def ring_form(
    way: SignalWay, waves: Floats, shares: Floats, progress: Progress | None
) -> tuple[Complexes, float] | None:
    """G (N, N) and v, such that the mean of E|f|² by the sectors' rule is wᴴGw + v‖w‖².

    None unless the sectors are elevation bands, and pairs are the quicker way.
    """
    sectors = way.design.sectors
    positions = way.design.surveyed.positions
    size = len(positions)
    if not sectors or any(type(each) is not ElevationBand for each in sectors):
        return None
    # Each ring starts on the u axis.
    starts = np.flatnonzero((waves[:, 1] == 0) & (waves[:, 0] > 0))
    if not len(starts) or len(waves) < len(starts) * max(_LEAST_RING, _RING_PER_ELEMENT * size):
        return None

    radii, _, cosines = waves[starts].T[:, :, None]
    azimuths = 2 * np.pi / _AZIMUTHS * np.arange(_AZIMUTHS)
    rings = np.broadcast_arrays(radii * np.cos(azimuths), radii * np.sin(azimuths), cosines)
    toward = np.stack(rings, axis=-1).reshape(-1, 3)
    mean, variance = way.error_moments(toward)
    gains = way.element_power(toward)[:, 0] * np.add.reduceat(shares, starts).repeat(_AZIMUTHS)
    harmonics = np.fft.rfft((mean[:, 0] ** 2 * gains).reshape(-1, _AZIMUTHS), norm="forward")
    sizes = np.abs(harmonics).sum(axis=0)
    orders = np.flatnonzero(sizes >= _NEGLIGIBLE * sizes[0])
    if orders[-1] > _AZIMUTHS // 3:
        return None

    gram = np.zeros((size, size), dtype=np.complex128)
    first, second = np.triu_indices(size)
    for some in blocks(len(first), len(starts), _PAIRS_AT_ONCE):
        x, y, z = (positions[second[some]] - positions[first[some]]).T
        phases = 2 * np.pi * radii * np.hypot(x, y)
        terms = _round_rings(phases, np.arctan2(y, x), harmonics, orders)
        gram[first[some], second[some]] = (terms * bulk_phasors(cosines * z)).sum(axis=0)
        report(progress, some.stop / len(first))
    return gram + np.triu(gram, 1).conj().T, float(variance[:, 0] @ gains) / _AZIMUTHS


def _round_rings(x: Floats, bearings: Floats, harmonics: Complexes, orders: Indices) -> Complexes:
    """The mean round each ring (R, P), from the `orders` that count of the harmonics (R, M)."""
    earlier = scipy.special.j0(x)
    # The even orders are real, and the odd ones imaginary.
    parts = np.stack([earlier * harmonics[:, :1].real, np.zeros(x.shape)])
    if orders[-1]:
        bessel = scipy.special.j1(x)
        # The recurrence in the order is stable only while the order is below x.
        is_small = x < orders[-1]
        two_over_x = 2 / np.maximum(x, orders[-1])
        for order in range(1, orders[-1] + 1):
            if order in orders:
                bessel[is_small] = scipy.special.jv(order, x[is_small])
                turned = (harmonics[:, order, None] * np.exp(1j * order * bearings)).real
                parts[order % 2] += 2 * (-1) ** (order // 2) * turned * bessel
            earlier, bessel = bessel, order * two_over_x * bessel - earlier
    return np.asarray(parts[0] + 1j * parts[1])
