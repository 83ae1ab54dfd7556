"""Where the angle of an element table starts: at broadside, or in the plane of the array."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._pattern_tables.roles import angle_kind
from nullsector.files._tables.labels import folded
from nullsector.files._tables.table import Table

# Ratios of amplitudes: one that shows which way a pattern faces, and one that no ripple explains.
_STRONGER = 1.1
_FAR_STRONGER = 2.0
_SLACK_DEG = 1.0
_FLAT = 1e-3


def from_broadside(
    table: Table,
    column: int,
    angles: Floats,
    values: Complexes,
    *,
    origin: str | None,
    theta_deg: float | None,
    notes: list[str],
) -> tuple[Floats, Complexes]:
    """The rising `angles` of `column` as angles from broadside, with their `values` (A, N).

    `origin` is the user's word for where they start, and `theta_deg` the fixed θ of a sweep of φ.
    """
    levels = np.abs(values).max(axis=1)
    kind = _kind(table, column)
    if origin is None and kind == "azimuth" and theta_deg == 90:
        if (broadside := _broadside_phi(table, column, angles, levels)) is not None:
            notes.append(
                f"The table sweeps φ at θ = 90°. The array lies along x, so broadside is at φ = "
                f"{broadside:g}°."
            )
            return _turned(angles if broadside == 90 else -angles, values)
        notes.append("The table sweeps φ at θ = 90°, about φ = 0°. That was taken as broadside.")
    elif origin == "horizon" or (
        origin is None and _starts_at_horizon(table, column, kind, angles, values)
    ):
        notes.append("The angles start at the horizon, so θ is 90° less each of them.")
        return _turned(angles, values)
    return angles, values


def _kind(table: Table, column: int) -> str | None:
    header = table.headers[column]
    is_remarked = not header and "elevation" in folded(" ".join(table.remarks[:100]))
    return "elevation" if is_remarked else angle_kind(header)


def _turned(from_horizon: Floats, values: Complexes) -> tuple[Floats, Complexes]:
    angles, rows = np.unique(180 - (from_horizon + 90) % 360, return_index=True)
    return angles, values[rows]


def _covers(angles: Floats, start: float) -> bool:
    """Whether rising angles span the half circle from `start`, give or take whole turns."""
    first = angles[0] + (start - angles[0] + _SLACK_DEG) % 360 - _SLACK_DEG
    goes_round = angles[-1] - angles[0] + np.diff(angles).max() >= 360 - _SLACK_DEG
    return bool(goes_round or first + 180 <= angles[-1] + _SLACK_DEG)


def _broadside_phi(table: Table, column: int, phi: Floats, levels: Floats) -> float | None:
    """90° or 270°, as for a far field: the side of the x axis that the sweep covers and faces."""
    sides = [side for side in (90.0, 270.0) if _covers(phi, side - 90)]
    if not sides:
        return None
    at_sides = np.interp(sides, phi, levels, period=360)
    if np.interp(0, phi, levels, period=360) > _FAR_STRONGER * at_sides.max():
        raise _question(table, column)
    return sides[-1] if at_sides[-1] > _STRONGER * at_sides[0] else sides[0]


def _starts_at_horizon(
    table: Table, column: int, kind: str | None, angles: Floats, values: Complexes
) -> bool:
    """Whether the header and the pattern's shape agree on that. If they leave it open, it asks."""
    if kind in ("theta", "sine"):
        return False
    at_zero, at_ninety = np.interp([0, 90], angles, np.abs(values).max(axis=1))
    peaks_at_ninety = angles[-1] >= 90 and at_ninety > _STRONGER * at_zero
    if kind == "elevation" and peaks_at_ninety and angles[0] >= 0:
        return True
    # An omnidirectional element shows no broadside, and its phases still depend on the choice.
    is_flat = np.abs(values - values[0]).max() <= _FLAT * np.abs(values).max()
    shows_no_front = not is_flat and at_zero <= _STRONGER * at_ninety
    from_endfire = _covers(angles, 0) and (kind == "azimuth" or np.ptp(angles) <= 180)
    if kind == "elevation" or peaks_at_ninety or (shows_no_front and from_endfire):
        raise _question(table, column)
    return False


def _question(table: Table, column: int) -> InputError:
    return InputError(
        f"The angles in {table.title(column)} may start at broadside, or at the horizon with "
        "broadside at 90°: say which, as broadside or horizon.",
        arguments=["angle_from"],
    )
