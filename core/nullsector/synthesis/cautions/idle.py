"""Cautions about parts of a design that have no effect on its pattern."""

from collections.abc import Iterator

from nullsector.model.design import Design
from nullsector.synthesis.method import Method


def idle_settings(design: Design, method: Method, *, is_rounded: bool) -> Iterator[str]:
    if method.weighs_sectors and design.null_spacing is not None:
        yield f"{method.label} places no nulls in a sector: null spacing has no effect."
    if design.delay is not None and not design.bandwidth:
        # The phase shifters take the phase that the delay lines leave, and that is rounded.
        rounding = ", except on how the phases are rounded" if is_rounded else ""
        yield f"The time delay has no effect at a single frequency{rounding}: give a bandwidth."
