"""Layouts that are made from a few numbers."""

from nullsector.model.standard_layouts.curved import cylinder, facing_outward
from nullsector.model.standard_layouts.lattices import grid, periodic_line, triangular
from nullsector.model.standard_layouts.random_layouts import (
    random_disc,
    random_line,
    random_rectangle,
)
from nullsector.model.standard_layouts.rings import ring

__all__ = [
    "cylinder",
    "facing_outward",
    "grid",
    "periodic_line",
    "random_disc",
    "random_line",
    "random_rectangle",
    "ring",
    "triangular",
]
