"""Where the parts of a scene lie on a flat picture, for whichever toolkit draws it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.description import Plot, Span
from nullsector.plots.scene import Camera, Mark, Scene, Text

_MARGIN = 0.1
# As shares of the font's size.
_LINE_HEIGHT = 1.3
_LETTER_WIDTH = 0.58


@dataclass(frozen=True)
class Label:
    """A text, whose middle stands `rise` font sizes above the point (x, y) of the picture."""

    text: Text
    x: float
    y: float
    rise: float


@dataclass(frozen=True, eq=False)
class FlatScene:
    """The scene of a plot, as its camera sees it."""

    plot: Plot

    @property
    def scene(self) -> Scene:
        assert self.plot.scene is not None
        return self.plot.scene

    @property
    def camera(self) -> Camera:
        return self.scene.camera or Camera()

    def marks(self) -> list[tuple[Mark, Floats]]:
        """Each mark, and its points as (right, up, toward the viewer)."""
        return [(mark, self.camera.project(mark.points)) for mark in self.scene.marks]

    def frame(self) -> tuple[Span, Span]:
        """The picture's ranges in x and y, with a margin."""
        left, right = self.plot.x_range
        low, high = self.plot.y_range
        if self.scene.camera is not None:
            low = min(low, -math.sin(math.radians(self.scene.camera.rise_deg)))
            high = 1.0
        return (left - _MARGIN, right + _MARGIN), (low - _MARGIN, high + _MARGIN)

    def labels(self, font_size: float) -> Iterator[Label]:
        """Words that would cover others move up, or are left out if they are minor.

        `font_size` is in the scene's units.
        """
        taken: list[tuple[float, float, float]] = []

        def covers(x: float, y: float, half_width: float) -> bool:
            return any(
                abs(x - other_x) < half_width + other_half and abs(y - other_y) < _LINE_HEIGHT
                for other_x, other_y, other_half in taken
            )

        for text in self.scene.texts:
            x, y, _ = self.camera.project(np.array(text.at)) / font_size
            half_width = _LETTER_WIDTH * len(text.words) / 2
            rise = -1.0 if text.at[2] < 0 else 1.0
            while text.colour is not None and covers(x, y + rise, half_width):
                rise += 0.5
            if not covers(x, y + rise, half_width):
                taken.append((x, y + rise, half_width))
                yield Label(text, x * font_size, y * font_size, rise)

    def top(self, font_size: float) -> float:
        """How high the picture must reach to hold its labels."""
        return max(
            (label.y + (label.rise + 1) * font_size for label in self.labels(font_size)),
            default=-math.inf,
        )

    @staticmethod
    def facets(seen: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The corners (K, 4, 2) and the values (K,) of a surface's facets, the farthest first."""

        def corners(grid: Floats) -> Floats:
            four = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
            return four.reshape(-1, *four.shape[2:])

        facets = corners(seen)
        by_depth = np.argsort(facets[..., 2].mean(axis=1))
        return facets[by_depth, :, :2], corners(values).mean(axis=1)[by_depth]
