"""The expected power on a mesh over the sky, to draw as a surface."""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress
from nullsector.model.design import Design
from nullsector.model.directions import Facing, az_el_vectors
from nullsector.pattern.az_el_map import AzElMap
from nullsector.pattern.maps import PowerMap
from nullsector.pattern.toward import power_toward

_RINGS = 60
_SPOKES = 144


@dataclass(frozen=True, eq=False)
class Surface:
    """Expected power over N² (rings, spokes) toward unit vectors over the sky.

    That is its front half, unless the design covers the sphere. With `holds_peaks` the lobes are
    finer than the mesh, and each point has the highest level near it.
    """

    waves: Floats
    power: Floats
    holds_peaks: bool

    @staticmethod
    def misses_lobes(design: Design) -> bool:
        """Whether the lobes are finer than the mesh, so that a map must supply their peaks."""
        return design.span * math.pi / 2 / _RINGS > 0.5

    @classmethod
    def of(
        cls,
        design: Design,
        weights: Complexes,
        sky: PowerMap | AzElMap | None,
        progress: Progress | None,
    ) -> "Surface":
        """`sky` supplies the peaks between the points of the mesh."""
        rings = 2 * _RINGS if design.covers_sphere else _RINGS
        theta, phi = np.meshgrid(
            np.arange(rings + 1) * (np.pi / 2 / _RINGS),
            np.linspace(0, 2 * np.pi, _SPOKES, endpoint=False),
            indexing="ij",
        )
        waves = np.stack(
            [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1
        )
        if not design.covers_sphere:
            waves[-1, :, 2] = 0
        # The mesh passes through the beam and the nulls, so that it shows their true levels.
        for at in (*design.nulls, design.look):
            if 0 < (nearest := _nearest(at.vector))[0] < 2 * _RINGS:
                waves[nearest] = at.vector
        power = power_toward(design, weights[None], waves.reshape(-1, 3), progress).reshape(
            waves.shape[:2]
        )
        if sky is not None:
            pixels, levels = _pixels(sky, design.facing)
            np.maximum.at(power, _nearest(pixels), levels)
            poles = power[:: 2 * _RINGS]
            poles[:] = poles.max(axis=1, keepdims=True)
        closed = np.arange(_SPOKES + 1) % _SPOKES
        return cls(waves[:, closed], power[:, closed], sky is not None)


def _pixels(sky: PowerMap | AzElMap, facing: Facing) -> tuple[Floats, Floats]:
    """The unit vectors (..., 3) of a map's pixels, and their power (...)."""
    if isinstance(sky, AzElMap):
        return az_el_vectors(sky.az_deg, sky.el_deg[:, None], facing), sky.power
    u, v = (cosines[sky.visible] for cosines in np.meshgrid(sky.u, sky.v))
    ahead = np.sqrt(np.maximum(1 - u * u - v * v, 0))
    return np.column_stack([u, v, ahead]), sky.power[sky.visible]


def _nearest(vectors: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The ring and the spoke of the mesh that are nearest to unit vectors (..., 3)."""
    u, v, w = np.moveaxis(vectors, -1, 0)
    ring = np.arctan2(np.hypot(u, v), w) / (np.pi / 2) * _RINGS
    spoke = np.arctan2(v, u) / (2 * np.pi) * _SPOKES
    return np.rint(ring).astype(np.intp), np.rint(spoke).astype(np.intp) % _SPOKES
