"""The u-v map against phased-array-modeling, and its memory on large arrays."""

import sys

import numpy as np
from phased_array import array_factor_uv

from benchmarks.report import best_times, peak_memory_mb, row
from nullsector.model.design import Design
from nullsector.model.standard_layouts import random_disc
from nullsector.pattern.maps import power_map

_PIXELS = 512
_LARGE = """
import numpy as np
import nullsector as ns
positions = ns.random_disc({elements}, {aperture}).positions.copy()
positions[:, 2] = np.linspace(0, {depth}, {elements})
design = ns.Design(ns.Layout(positions), tolerance=ns.Tolerance(0.1, delta_y=0.1))
weights = np.exp(-2j * np.pi * positions[:, 2])
ns.power_map(design, weights, pixels=512)
assert not ns.measure(design, weights).warnings
"""


def _speed() -> bool:
    design = Design(random_disc(256, 30))
    x, y, _ = design.layout.positions.T
    weights = np.exp(-2j * np.pi * (0.3 * x - 0.2 * y))
    picture = power_map(design, weights, pixels=_PIXELS)
    u, v = np.meshgrid(picture.u, picture.v)

    def theirs() -> np.ndarray:
        # In one call it needs over 2 GB. Strips spare that, and are no slower.
        strips = zip(np.split(u, 32), np.split(v, 32), strict=True)
        return np.vstack([array_factor_uv(*strip, x, y, weights, 2 * np.pi) for strip in strips])

    error = np.abs(np.sqrt(picture.power) - np.abs(theirs()) / 256)[picture.visible].max()
    slow, fast = best_times(theirs, lambda: power_map(design, weights, pixels=_PIXELS), rounds=3)
    return all(
        [
            row(
                "512 × 512 map of 256 elements, against array_factor_uv",
                f"{slow / fast:.0f} times faster ({1e3 * fast:.1f} ms, {1e3 * slow:.0f} ms)",
                "50 times",
                slow >= 50 * fast,
            ),
            row("Their largest difference, of the beam", f"{error:.1e}", "1e-5", error < 1e-5),
        ]
    )


def _memory(elements: int, aperture: float, depth: float) -> bool:
    size = peak_memory_mb(_LARGE.format(elements=elements, aperture=aperture, depth=depth))
    what = f"{elements:,} elements, {aperture:,g} λ across, {depth:g} λ of heights"
    return row(f"Memory for a map and the metrics: {what}", f"{size:.0f} MB", "1 GB", size < 1000)


def main() -> bool:
    return all([_speed(), _memory(2600, 40, 0), _memory(2600, 1500, 0), _memory(128, 1500, 5)])


if __name__ == "__main__":
    sys.exit(not main())
