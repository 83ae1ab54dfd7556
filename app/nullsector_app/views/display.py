"""What a screen shows, as plain data. The page, the terminal and the exports all draw from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from nullsector.plots.description import Plot, to_degrees

Span = tuple[float, float]
Box = tuple[Span, Span]


@dataclass(frozen=True)
class Offer:
    """A button that changes settings: setting keys and their new values.

    Without a reason it stands beside the offer before it. Without a label it only keeps a place.
    With `warns`, the reason is a caution.
    """

    label: str
    changes: Mapping[str, object]
    reason: str = ""
    warns: bool = False


@dataclass(frozen=True)
class Figure:
    """A headline number, and perhaps an offer to put it to use."""

    label: str
    value: str
    note: str = ""
    offer: Offer | None = None


@dataclass(frozen=True)
class Share:
    """A part of a bar: its `fraction` of the whole, and its own size in words."""

    label: str
    fraction: float
    value: str
    colour: str


@dataclass(frozen=True)
class Bar:
    """A whole, split into shares."""

    title: str
    note: str
    shares: tuple[Share, ...]


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    colour: str | None = None
    offer: Offer | None = None


@dataclass(frozen=True)
class Table:
    """A row with fewer cells than the header stretches its last cell."""

    title: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True, eq=False)
class Display:
    """A whole screen. `bars` and `tables` stand above the plots, and `details` below them.

    `hints` replace the line of help under the controls with those keys. `notes` say how imported
    files were read, where there is no form to say it.
    """

    sentence: str
    figures: tuple[Figure, ...] = ()
    offers: tuple[Offer, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    bars: tuple[Bar, ...] = ()
    tables: tuple[Table, ...] = ()
    plots: tuple[Plot, ...] = ()
    details: tuple[Table, ...] = ()
    hints: Mapping[str, str] = field(default_factory=dict)


def span_in_degrees(span: Span) -> Span:
    low, high = to_degrees(span)
    return float(low), float(high)


def span_in_u(span: Span) -> Span:
    low, high = np.sin(np.radians(np.clip(span, -90, 90)))
    return float(low), float(high)
