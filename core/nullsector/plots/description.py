"""A plot as plain data. Matplotlib draws it here, and Bokeh in the dashboard."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import Final, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common.arrays import Floats
from nullsector.plots.envelope import Envelope, envelope
from nullsector.plots.scene import Scene

Span = tuple[float, float]
_MOST_STEMS = 300
_HEIGHT_INCHES = {"tall": 3.8, "short": 3.0, "square": 5.0}


class Colour:
    """After Okabe and Ito, so that colour-blind readers tell them apart, on white and on black."""

    CONSTRAINED: Final = "#1f7fd0"
    UNCONSTRAINED: Final = "#e08a00"
    NEUTRAL: Final = "#868e99"
    TARGET: Final = "#00a37a"
    ALERT: Final = "#d5501e"
    OTHERS: Final = ("#cc79a7", "#00a37a", "#d5501e", "#56b4e9", "#8b6fd8", "#a39a00", "#868e99")
    CROSS_POLAR: Final = "#a39a00"
    # The weights that are not in use, by what they ignore or know of.
    RIVALS: Final = {
        "coupling": "#cc79a7",
        "dead": "#8b6fd8",
        "shared": "#a9714b",
        "calibration": "#c7407b",
    }
    # The colour map of images.
    PALETTE: Final = "viridis"


@dataclass(frozen=True)
class Stroke:
    width: float
    alpha: float
    dash: tuple[int, ...] = ()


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

    @classmethod
    def for_stems(cls, count: int) -> "Style":
        """Too many stems would merge into a block."""
        return cls.STEMS if count <= _MOST_STEMS else cls.DOTS

    @property
    def stroke(self) -> Stroke | None:
        """The pen of a line. None for marks and areas."""
        return _STROKES.get(self)

    @property
    def is_curve(self) -> bool:
        """Whether x ascends, so that an envelope can stand in for the points."""
        return self is Style.BAND or (self.stroke is not None and self is not Style.OUTLINE)


_STROKES: Mapping[Style, Stroke] = {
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

    @property
    def bar_width(self) -> float:
        return 0.9 * float(np.diff(self.x).min()) if len(self.x) > 1 else 0.5

    def envelope(self, window: Span | None = None, beside: Iterable["Series"] = ()) -> Envelope:
        """The points to draw, finest inside `window`. They serve the series `beside` it too."""
        are_curves = all(series.style.is_curve for series in (self, *beside))
        return envelope(self.x, window) if are_curves else Envelope(self.x)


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

    @property
    def height_inches(self) -> float:
        return _HEIGHT_INCHES[self.height]

    def in_degrees(self) -> "Plot":
        """With an axis of directions as angles. Any other plot stays as it is."""
        if not self.directions:
            return self
        angles = {id(series.x): series.x for series in self.series}
        angles = {key: to_degrees(x) for key, x in angles.items()}
        return replace(
            self,
            x_label="θ from broadside (degrees)"
            if self.x_label.startswith("u ")
            else self.x_label.replace("Direction cosine", "Angle") + " (degrees)",
            x_range=_span_in_degrees(self.x_range),
            series=tuple(replace(series, x=angles[id(series.x)]) for series in self.series),
            shades=tuple(map(_span_in_degrees, self.shades)),
            marks=tuple(to_degrees(self.marks).tolist()),
        )


def to_degrees(u: ArrayLike) -> Floats:
    return np.asarray(np.degrees(np.arcsin(np.clip(np.asarray(u, dtype=np.float64), -1, 1))))


def _span_in_degrees(span: Span) -> Span:
    low, high = to_degrees(span)
    return float(low), float(high)
