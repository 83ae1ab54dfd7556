"""Choosing one cut of a pattern from a table of several."""

import math
import re
from collections.abc import Collection

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.labels import Variation, folded
from nullsector.files._tables.table import Table, as_text, listed, quoted

ANGLE_ORIGINS = ("broadside", "horizon")
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) *(.*)")
_HEADER = re.compile(r"([^(\[]*)[(\[]?([^)\]]*)")


def rows_by_cut(table: Table, variables: list[int]) -> dict[Variation, list[int]]:
    """The rows for each set of values of the columns `variables`."""
    parts = {i: match.groups() for i in variables if (match := _HEADER.match(table.headers[i]))}
    cuts: dict[Variation, list[int]] = {}
    for row, cells in enumerate(table.rows):
        key = tuple((name.strip(), as_text(cells[i]) + unit) for i, (name, unit) in parts.items())
        cuts.setdefault(key, []).append(row)
    return cuts


def describe(variation: Variation) -> str:
    return ",".join(f"{name}={value}" for name, value in variation)


def choose_cut(
    cuts: Collection[Variation], wanted: str | None
) -> tuple[Variation, Variation | None]:
    """The cut that `wanted` names, or the only one, and the cut at the opposite φ if any."""
    terms = [term.partition("=")[::2] for term in (wanted or "").split(",") if term.strip()]
    matching = [cut for cut in cuts if all(_has(cut, *term) for term in terms)]
    if len(matching) == 2 and _are_opposite(*matching):
        matching = [min(matching, key=lambda cut: _azimuth(cut) % 360)]
    if len(matching) == 1:
        if not any(_is_phi(name.strip()) for name, _ in terms):
            _check_in_plane(matching[0])
        return matching[0], next((cut for cut in cuts if _are_opposite(matching[0], cut)), None)
    offered = matching or list(cuts)
    common = set.intersection(*map(set, offered)) if len(offered) == len(cuts) > 1 else set()
    names = [describe(tuple(each for each in cut if each not in common)) for cut in offered]
    if not any(names):
        raise InputError("The table has only one cut: leave the cut out.", arguments=["cut"])
    fault = f"holds {len(matching)} cuts" if matching else f"has no cut {quoted(wanted or '')}"
    in_plane = [name for name, cut in zip(names, offered, strict=True) if _azimuth(cut) == 0]
    raise InputError(
        f"The table {fault}: choose the cut in the plane of the array's x axis, at its frequency, "
        f"from {listed([quoted(name) for name in names], 6)}.",
        arguments=["cut"],
        suggestion={"cut": in_plane[0]} if len(in_plane) == 1 else None,
    )


def _check_in_plane(cut: Variation) -> None:
    """A cut at another φ is the plane of the x axis only if the user says so."""
    if _azimuth(cut) % 360 > 0:
        raise InputError(
            f"The cut {quoted(describe(cut))} is not at φ = 0, the plane of the array's x axis: "
            "export that cut, or choose this one if the array runs along it.",
            arguments=["cut"],
            suggestion={"cut": describe(cut)},
        )


def _quantity(text: str) -> tuple[float | str, str]:
    plain = folded(text).strip("'")
    match = _QUANTITY.fullmatch(plain)
    return (float(match[1]), match[2]) if match else (plain, "")


def _has(cut: Variation, name: str, value: str) -> bool:
    number, unit = _quantity(value)
    held = [_quantity(text) for key, text in cut if folded(key).startswith(folded(name))]
    return any(
        number == each and (not unit or not own or own[:3] == unit[:3]) for each, own in held
    )


def _is_phi(name: str) -> bool:
    return folded(name) in ("phi", "φ")


def _azimuth(cut: Variation) -> float:
    """A cut's φ in degrees, or NaN."""
    values = (_quantity(value)[0] for name, value in cut if _is_phi(name))
    return next((value for value in values if isinstance(value, float)), np.nan)


def fixed_theta(cut: Variation) -> float | None:
    """The θ in degrees at which a cut sweeps φ, if the table states it."""
    for name, text in cut:
        value, unit = _quantity(text)
        if folded(name) in ("theta", "θ") and isinstance(value, float):
            return round(math.degrees(value) if unit.startswith("rad") else value, 1)
    return None


def _are_opposite(first: Variation, second: Variation) -> bool:
    same_otherwise = all(_is_phi(name) for name, _ in {*first} ^ {*second})
    return same_otherwise and abs(_azimuth(first) - _azimuth(second)) == 180


def join_halves(
    angles: Floats, values: Complexes, far_angles: Floats, far_values: Complexes
) -> tuple[Floats, Complexes]:
    """One cut from θ ≥ 0 at φ and θ ≥ 0 at φ + 180°, which becomes its negative side."""
    if far_values.shape[1] != values.shape[1]:
        raise InputError("The two halves of the cut have different elements: give each both.")
    # The unit vectors of θ and φ change sign across the pole.
    sign = -1 if np.vdot(values[0], far_values[0]).real < 0 else 1
    rows = np.flatnonzero(far_angles > 0)[::-1]
    return np.r_[-far_angles[rows], angles], np.vstack([sign * far_values[rows], values])
