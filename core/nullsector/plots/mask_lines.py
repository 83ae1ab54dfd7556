"""The lines that show a mask, along a cut and on the map of the sky."""

import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.pattern.search.specification import line_azimuth_deg, main_lobe_half_width
from nullsector.plots.description import TARGET, Series, Span, Style
from nullsector.plots.wording import angle_of, number

# The usual green would vanish on the map.
_ON_THE_MAP = "#c77dff"


def main_lobe_on(design: Design, cut: Cut) -> Span:
    """The stretch of a cut through the beam that the mask leaves free."""
    middle = cut.coordinate_of(design.look.u, design.look.v)
    width = main_lobe_half_width(design)
    if (azimuth_deg := line_azimuth_deg(design)) is not None:
        # A line's main lobe is a strip, which a slanting cut stays in for longer.
        width /= max(abs(math.cos(math.radians(azimuth_deg - cut.azimuth_deg))), 1e-9)
    low, high = np.clip([middle - width, middle + width], cut.start, cut.stop).tolist()
    return low, high


def mask_name(design: Design, cut: Cut, *, degrees: bool) -> str:
    if degrees and not design.is_planar:
        return "Mask, outside {} to {}".format(*map(angle_of, main_lobe_on(design, cut)))
    return f"Mask, from {number(main_lobe_half_width(design), 3)} off the beam"


def mask_series(design: Design, cut: Cut, beam_db: float, *, degrees: bool = False) -> list[Series]:
    """Each side of the mask: from the cut's end to the main lobe, and then up to the beam."""
    if design.mask is None:
        return []
    label = mask_name(design, cut, degrees=degrees)
    levels = beam_db + design.mask.level_db * np.array([1.0, 1.0, 0.0])
    return [
        Series(label, np.array([end, edge, edge]), levels, TARGET, Style.OUTLINE)
        for end, edge in zip((cut.start, cut.stop), main_lobe_on(design, cut), strict=True)
        if edge != end
    ]


def mask_on_map(design: Design) -> list[Series]:
    """Where the mask starts, in (u, v)."""
    edges = [] if design.mask is None else _main_lobe_edges(design)
    return [Series("Mask starts", u, v, _ON_THE_MAP, Style.OUTLINE) for u, v in edges]


def _main_lobe_edges(design: Design) -> list[Floats]:
    """Outlines (2, K): a circle round the beam, or the two sides of a line array's strip."""
    look = complex(design.look.u, design.look.v)
    width = main_lobe_half_width(design)
    if (azimuth_deg := line_azimuth_deg(design)) is None:
        edges = [look + width * np.exp(2j * np.pi * np.linspace(0, 1, 73))]
    else:
        turn = np.exp(1j * math.radians(azimuth_deg))
        sides = [side for sign in (-1, 1) if abs(side := (look / turn).real + sign * width) < 1]
        edges = [turn * (side + np.array([-1j, 1j]) * math.sqrt(1 - side**2)) for side in sides]
    return [np.array([edge.real, edge.imag]) for edge in edges]
