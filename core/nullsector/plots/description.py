"""A plot as plain data. Matplotlib draws it here, and Bokeh in the dashboard."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.plots.scene import Scene

# After Okabe and Ito, so that colour-blind readers can tell them apart, on white and on black.
CONSTRAINED = "#1f7fd0"
UNCONSTRAINED = "#e08a00"
NEUTRAL = "#868e99"
TARGET = "#00a37a"
ALERT = "#d5501e"
OTHERS = ("#cc79a7", "#00a37a", "#d5501e", "#56b4e9", "#8b6fd8", "#a39a00", "#868e99")
CROSS_POLAR = "#a39a00"
# The weights that are not in use, by what they ignore or know of.
RIVALS = {"coupling": "#cc79a7", "dead": "#8b6fd8", "shared": "#a9714b", "calibration": "#c7407b"}
PALETTE = "viridis"
Span = tuple[float, float]


class Style(Enum):
    """How a series is drawn. The line styles mean the same on every screen."""

    EXACT = "exact"
    SIMULATED = "simulated"
    PAPER = "paper"
    DASHED = "dashed"
    DOTTED = "dotted"
    REFERENCE = "reference"
    FAINT = "faint"
    PINNED = "pinned"
    OUTLINE = "outline"
    BAND = "band"
    DOTS = "dots"
    RINGS = "rings"
    STEMS = "stems"
    BARS = "bars"


@dataclass(frozen=True)
class Stroke:
    width: float
    alpha: float
    dash: tuple[int, ...] = ()


STROKES: Mapping[Style, Stroke] = {
    Style.EXACT: Stroke(1.25, 1.0),
    Style.SIMULATED: Stroke(4.0, 0.3),
    Style.PAPER: Stroke(1.75, 1.0, (7, 4)),
    Style.DASHED: Stroke(1.5, 1.0, (10, 3)),
    Style.DOTTED: Stroke(2.0, 1.0, (2, 2)),
    Style.REFERENCE: Stroke(1.5, 1.0, (2, 3)),
    Style.FAINT: Stroke(1.0, 0.4),
    Style.PINNED: Stroke(1.75, 0.75),
    Style.OUTLINE: Stroke(2.0, 1.0),
}


@dataclass(frozen=True, eq=False)
class Series:
    """One curve or set of marks. Series with the same `x` object are read together on hover.

    `y` is None while it is still being computed. A band runs from `y` up to `upper`. Series with
    one label share a legend entry. `pin` marks the curves that "Pin" keeps in grey.
    Curves have ascending x; only an outline may turn back.
    """

    label: str
    x: Floats
    y: Floats | None
    colour: str
    style: Style = Style.EXACT
    upper: Floats | None = None
    pin: bool = False


@dataclass(frozen=True)
class Scale:
    """What the colours of an image or of a scene stand for."""

    label: str
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Image:
    """`values` indexed [y, x] over the given ranges, drawn only where `visible`."""

    values: Floats
    visible: NDArray[np.bool_]
    x_range: Span
    y_range: Span


@dataclass(frozen=True)
class Handle:
    """A line that can be dragged: up and down, sideways, in and out about its centre, or freely.

    It is not drawn: a series shows it. `selects` names the screen's handler.
    """

    selects: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    moves: Literal["x", "y", "radius", "free"]
    label: str


@dataclass(frozen=True, eq=False)
class Plot:
    """One figure. Plots with the same `link` zoom together along x.

    With `directions`, x is a direction cosine and can be shown in degrees. `shades` are ranges of
    x to tint and `marks` are places to rule. `selects` names the screen's handler for a drag,
    and `clicks` that for a click on a mark. `pinned_label` is the pinned curves' legend entry.
    A `scene` takes the place of the axes and the series.
    """

    key: str
    title: str
    x_label: str
    y_label: str
    x_range: Span
    y_range: Span
    series: tuple[Series, ...]
    shades: tuple[Span, ...] = ()
    marks: tuple[float, ...] = ()
    directions: bool = False
    x_log: bool = False
    y_log: bool = False
    link: str | None = None
    selects: str | None = None
    clicks: str | None = None
    handles: tuple[Handle, ...] = ()
    width: Literal["full", "half", "third"] = "full"
    height: Literal["tall", "short", "square"] = "short"
    scale: Scale | None = None
    image: Image | None = None
    pinned_label: str = "Pinned"
    scene: Scene | None = None
