"""The rough costs in nanoseconds by which one accelerator is preferred to another."""

from nullsector._kernel.phasors import PHASOR_NS
from nullsector.model.design import Design

PRODUCT_NS = 0.25
"""One term of a complex matrix product, in double precision."""


def phasor_ns(design: Design) -> float:
    """One element's phasor in one direction. In the near field it takes a square root too."""
    return PHASOR_NS * (1 if design.focus is None else 2)
