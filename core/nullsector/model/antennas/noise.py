"""The noise in measured antenna data, estimated from the data alone.

Currents within R wavelengths of a point radiate a pattern that, with its phase referred to that
point, ripples no faster than R cycles a radian. What a table holds above that band is noise. It is
found by projecting each cut on the discrete prolate spheroidal (Slepian) sequences outside it.

Reference: D. Slepian, "Prolate spheroidal wave functions, Fourier analysis, and uncertainty V: the
discrete case", Bell System Technical Journal 57 (1978).
"""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, phasors
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.layout import Layout

# In wavelengths: what the elements' own size and their surroundings add to the array's size.
_SURROUNDINGS = 2.0
# In cycles a sample. Splines cannot follow a faster ripple, so it does the same harm as noise.
_FASTEST_RIPPLE = 0.4
# A sequence with less than this share of its energy in the band counts as outside it.
_LEAKAGE = 1e-10
# Directions within 10° of the array's plane are left out, as a ground plane puts a step there.
_LEAST_HEIGHT = math.sin(math.radians(9.9))
_FEWEST_SAMPLES = 9
_MOST_SAMPLES = 400
# In radians: the rms width of the part of the sky that the noise is averaged over.
_NEIGHBOURHOOD = 0.35


@dataclass(frozen=True, eq=False)
class PatternNoise:
    """What is left of a table's samples (S,) outside the band, toward their `directions` (S, 3).

    `residuals` are powers, averaged over the elements. `shares` say how much of white noise each
    would keep. With `is_coarse` the steps are too wide to tell noise from a true ripple.
    """

    directions: Floats
    residuals: Floats
    shares: Floats
    is_coarse: bool

    def variance_near(self, directions: Floats) -> float:
        """The variance of one element's field, around the unit vectors (M, 3)."""
        nearness = np.exp(((self.directions @ directions.T).max(axis=1) - 1) / _NEIGHBOURHOOD**2)
        return float((nearness @ self.residuals) / (nearness @ self.shares))


def pattern_noise(element: ElementPattern, layout: Layout) -> PatternNoise | None:
    """The noise in a pattern for each element.

    None if the patterns are no table, or too short a one. One pattern for all has none that
    matters: it multiplies the array factor, and moves no null.
    """
    if element.count == 1:
        return None
    cuts = [_cut_noise(element, cut, layout) for cut in element.sampled_cuts]
    found = [cut for cut in cuts if cut is not None]
    if not found:
        return None
    return PatternNoise(
        directions=np.concatenate([cut.directions for cut in found]),
        residuals=np.concatenate([cut.residuals for cut in found]),
        shares=np.concatenate([cut.shares for cut in found]),
        is_coarse=any(cut.is_coarse for cut in found),
    )


def _cut_noise(element: ElementPattern, cut: Floats, layout: Layout) -> PatternNoise | None:
    steps = 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(cut, axis=0), axis=1) / 2, 1))
    angles = np.append(0.0, steps.cumsum())
    kept = np.flatnonzero(cut[:, 2] >= _LEAST_HEIGHT)
    if len(kept) < _FEWEST_SAMPLES:
        return None
    kept = kept[:: math.ceil(len(kept) / _MOST_SAMPLES)]
    directions = cut[kept]
    fields = element.field(directions).reshape(len(kept), element.count, -1)
    about_elements = _roughness(fields, directions, angles[kept], layout.extent)
    if not about_elements.is_coarse:
        return about_elements
    # About the array's centre the band is half as wide, so the same steps may still resolve it.
    offsets = layout.positions - (layout.positions.min(axis=0) + layout.positions.max(axis=0)) / 2
    fields = fields * phasors(directions @ offsets.T)[..., None]
    radius = float(np.linalg.norm(offsets, axis=1).max())
    about_centre = _roughness(fields, directions, angles[kept], radius)
    return min(about_elements, about_centre, key=lambda n: n.residuals.sum() / n.shares.sum())


def _roughness(fields: Complexes, directions: Floats, angles: Floats, reach: float) -> PatternNoise:
    """Of the fields (A, N, parts) of currents up to `reach` from their phase reference."""
    band = reach + _SURROUNDINGS
    highest = _FASTEST_RIPPLE / float(np.median(np.diff(angles)))
    outside = _out_of_band(angles, min(band, highest))
    columns = fields.reshape(len(angles), -1)
    rough = _unlike_parts(outside @ (outside.T @ columns), columns)
    residuals = abs2(rough).sum(axis=1) / (fields.shape[1] - 1)
    return PatternNoise(directions, residuals, (outside**2).sum(axis=1), is_coarse=band > highest)


def _out_of_band(angles: Floats, band: float) -> Floats:
    """Orthonormal columns (A, K) with next to nothing below `band` cycles a radian."""
    energies, sequences = np.linalg.eigh(np.sinc(2 * band * (angles[:, None] - angles)))
    outside = int(np.count_nonzero(energies < _LEAKAGE * energies[-1]))
    # A coarse table has none so clean, and its cleanest must serve.
    return np.asarray(sequences[:, : max(outside, len(angles) // 16, 1)])


def _unlike_parts(rough: Complexes, fields: Complexes) -> Complexes:
    """`rough` (A, N) less its part along `fields`: a factor that all share moves no null."""
    powers = np.maximum(abs2(fields).sum(axis=1), 1e-300)
    common = np.vecdot(fields, rough) / powers
    return np.asarray(rough - common[:, None] * fields)


def scattering_noise(s: Complexes) -> float:
    """The variance of an entry of an S-matrix (N, N), from how far it is from reciprocal."""
    ports = len(s)
    return float(abs2(s - s.T).sum()) / (2 * max(ports * (ports - 1), 1))
