"""The u-v map of a planar design, for the whole sky or the part that the user zoomed to."""

import math
from dataclasses import dataclass
from functools import cached_property

from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress
from nullsector.exceptions import LimitError
from nullsector.model.design import Design
from nullsector.pattern.maps import PowerMap, power_map
from nullsector_app.analysis.design.curves import Span

Window = tuple[Span, Span]

WHOLE_SKY: Window = ((-1.0, 1.0), (-1.0, 1.0))
_NARROWEST = 1e-9


@dataclass(frozen=True, eq=False)
class Sky:
    """Makes maps when they are first wanted, and keeps the whole one and the latest zoom."""

    design: Design
    weights: Complexes

    @cached_property
    def _kept(self) -> dict[bool, tuple[Window, PowerMap]]:
        return {}

    def map(self, window: Window, progress: Progress | None) -> PowerMap:
        """Where the window is too much to draw, its middle is drawn."""
        window = _visible(window)
        kept = self._kept.get(window == WHOLE_SKY)
        if kept is None or kept[0] != window:
            kept = self._kept[window == WHOLE_SKY] = (window, self._draw(window, progress))
        return kept[1]

    def _draw(self, window: Window, progress: Progress | None) -> PowerMap:
        look = self.design.look
        centre = (
            (look.u, look.v) if window == WHOLE_SKY else tuple(sum(side) / 2 for side in window)
        )
        while True:
            u, v = window
            try:
                return power_map(
                    self.design,
                    self.weights,
                    u_range=u,
                    v_range=v,
                    progress=progress,
                )
            except LimitError:
                if u[1] - u[0] < 1e3 * _NARROWEST:
                    raise
                window = (_halved(u, centre[0]), _halved(v, centre[1]))


def _halved(side: Span, centre: float) -> Span:
    return (side[0] + centre) / 2, (side[1] + centre) / 2


def _visible(window: Window) -> Window:
    u, v = ((max(low, -1.0), min(high, 1.0)) for low, high in window)
    nearest = math.hypot(*(max(low, min(high, 0.0)) for low, high in (u, v)))
    if min(u[1] - u[0], v[1] - v[0]) < _NARROWEST or nearest >= 1:
        return WHOLE_SKY
    return u, v
