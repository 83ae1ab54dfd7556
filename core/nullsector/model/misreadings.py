"""Arguments of a design that are valid, but easily mean something else than their author thinks.

Programs that mean them must keep working, also where Python's warnings are errors. So each remark
is logged, which shows it on standard error, and a solution repeats it among its `warnings`.
"""

import logging
from collections.abc import Iterator, Sequence
from functools import lru_cache
from numbers import Real

from nullsector.model.directions import Direction
from nullsector.model.layout import Layout
from nullsector.model.tolerance import LeftOut, Tolerance


def misreadings(
    layout: Layout, tolerance: Tolerance, look: object, nulls: Sequence[object]
) -> tuple[str, ...]:
    """The remarks on some checked arguments, as they were given. Each is logged once."""
    remarks = tuple(_on_a_line(look) if layout.is_line else _on_a_plane(tolerance, nulls))
    for remark in remarks:
        _log_once(remark)
    return remarks


def _on_a_line(look: object) -> Iterator[str]:
    if isinstance(look, Direction | Real | str):
        return
    u, v = map(float, look)  # type: ignore[call-overload]
    if v:
        yield (
            f"look=({u:g}, {v:g}) is one beam, at (u, v) = ({u:g}, {v:g}), and not two beams. A "
            f"line array needs u alone. If you do mean that, write Direction({u:g}, {v:g})."
        )


def _on_a_plane(tolerance: Tolerance, nulls: Sequence[object]) -> Iterator[str]:
    if len(nulls) == 2 and all(isinstance(null, Real) for null in nulls):
        u, v = nulls
        yield (
            f"nulls=[{u}, {v}] is two nulls, both at v = 0. For one null at (u, v), write "
            f"nulls=[({u}, {v})]. If you do mean two, write nulls=[({u}, 0), ({v}, 0)]."
        )
    if tolerance.delta and isinstance(tolerance.delta_y, LeftOut):
        yield (
            "This array is planar, and its tolerance's delta is along x alone. Give delta_y too: "
            "the same value for errors along both x and y, or 0 for none along y."
        )


@lru_cache(maxsize=100)
def _log_once(remark: str) -> None:
    logging.getLogger("nullsector").warning("nullsector: %s", remark)
