"""Far fields that hold one great circle of directions, and so can serve a line in its plane."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from nullsector._common.arrays import Floats, abs2
from nullsector.exceptions import InputError
from nullsector.files._solver_data.grids import SAME_DEG, Grid, unit_vectors

_SLACK_DEG = 1.0
_WIDEST_STEP_DEG = 30.0
# The cut through z is preferred, unless another has this many times its power at broadside.
_CLEAR_LEAD = 2.0
_EXPORT = (
    "export θ from 0° to 90° or more, over the whole circle of φ. For a line along x, the cut "
    "from θ = −90° to 90° at φ = 0° is enough"
)


def plane_of(grid: Grid) -> Floats | None:
    """The normal of the plane that holds all the directions, if they are a polar or level cut."""
    theta = grid.theta_deg
    phi = grid.phi_deg
    if len(theta) == 1 and abs(theta[0] - 90) < SAME_DEG:
        return np.array([0.0, 0.0, 1.0])
    if len(phi) == 1 or (len(phi) == 2 and abs(phi[1] - phi[0] - 180) < SAME_DEG):
        return unit_vectors(np.array(90.0), np.array(phi[0]))[2]
    return None


def describe(grid: Grid) -> str:
    if len(grid.theta_deg) == 1:
        return f"the cut at θ = {grid.theta_deg[0]:g}°"
    if plane_of(grid) is not None:
        return f"the cut at φ = {grid.phi_deg[0]:g}°"
    return f"the grid of {grid}"


def axes_of_line(line: Floats) -> Floats:
    """As rows: the unit vector `line`, an axis across it, and the broadside nearest to +z."""
    upward = np.array([0.0, 0.0, 1.0] if abs(line[2]) < 0.999 else [1.0, 0.0, 0.0])
    across = np.cross(upward, line)
    across /= np.linalg.norm(across)
    return np.array([line, across, np.cross(line, across)])


def best_cut(grids: Sequence[Grid], rotation: Floats) -> tuple[int, Grid] | None:
    """The cut that serves a line best, and which of the grids (2, F, N, T, P) it is part of.

    The rows of `rotation` are the layout's axes in the grids' frame.
    """
    best = None
    best_score = -1.0
    for index, grid in enumerate(grids):
        for cut, normal in _cuts_in_plane(grid, rotation[0]):
            with suppress(InputError):
                half, axes = along_line(cut, normal, rotation)
                at_broadside = half.fields[..., np.abs(half.phi_deg).argmin()]
                score = float(abs2(at_broadside.astype(np.complex128)).mean())
                if axes[0] @ rotation[2] > 0.99:
                    score *= _CLEAR_LEAD
                if score > 1.01 * best_score:
                    best = (index, cut)
                    best_score = score
    return best


def _cuts_in_plane(grid: Grid, line: Floats) -> Iterator[tuple[Grid, Floats]]:
    """Each polar or level cut of a grid whose plane holds `line`, with that plane's normal."""
    theta = grid.theta_deg
    phi = grid.phi_deg
    slack = np.sin(np.radians(_SLACK_DEG))
    planes = phi.round(2) % 180
    for plane in np.unique(planes):
        normal = unit_vectors(np.array(90.0), plane)[2]
        if len(theta) > 1 and abs(normal @ line) <= slack:
            yield Grid(theta, phi[planes == plane], grid.fields[..., planes == plane]), normal
    level = np.abs(theta - 90) < SAME_DEG
    if level.any() and len(phi) > 2 and abs(line[2]) <= slack:
        yield Grid(theta[level], phi, grid.fields[..., level, :]), np.array([0.0, 0.0, 1.0])


def uncovered(grid: Grid) -> InputError:
    return InputError(
        f"The patterns hold {grid}, which does not cover the directions in front of the array: "
        f"{_EXPORT}."
    )


def along_line(grid: Grid, normal: Floats, rotation: Floats) -> tuple[Grid, Floats]:
    """The half of a cut (2, F, N, T, P) that is in front of a line, in a frame of its own.

    The rows of `rotation` are the layout's axes in the grid's frame. The new frame, whose axes are
    returned likewise, has x toward broadside and y along the line. So the cut is its θ = 90°, and
    its φ is the angle from broadside.
    """
    line = rotation[0]
    if abs(line @ normal) > np.sin(np.radians(_SLACK_DEG)):
        raise InputError(
            f"The patterns hold {grid}. The array does not lie in that plane, so the cut does not "
            f"cover the directions that it scans: {_EXPORT}."
        )
    side = np.cross(line, normal)
    side /= np.linalg.norm(side)
    line = np.cross(normal, side)
    # A line has no front of its own. The cut θ = 90° is in front of it toward +y or toward −y.
    facing = side @ rotation[2]
    sides = [side * np.sign(facing)] if abs(facing) > 0.5 else [-side, side]
    halves = [half for front in sides if (half := _half(grid, front, line))]
    if not halves:
        raise uncovered(grid)
    powers = [abs2(half.fields.astype(np.complex128)).mean() for half, _ in halves]
    # The second side is taken only if the elements clearly face it.
    return halves[-1] if powers[-1] > 1.1 * powers[0] else halves[0]


def _half(grid: Grid, front: Floats, line: Floats) -> tuple[Grid, Floats] | None:
    """The cut from −90° to 90° about `front`, and its axes. None if it leaves directions out."""
    axes = np.array([front, line, np.cross(front, line)])
    directions, down, across = (
        vectors.reshape(-1, 3) @ axes.T
        for vectors in unit_vectors(grid.theta_deg[:, None], grid.phi_deg)
    )
    angles = np.degrees(np.arctan2(directions[:, 1], directions[:, 0])).round(6)
    angles, rows = np.unique(angles, return_index=True)
    first = max(np.searchsorted(angles, _SLACK_DEG / 100 - 90) - 1, 0)
    last = np.searchsorted(angles, 90 - _SLACK_DEG / 100)
    angles = angles[first : last + 1]
    rows = rows[first : last + 1]
    if min(-angles[0], angles[-1]) < 90 - _SLACK_DEG or np.diff(angles).max() > _WIDEST_STEP_DEG:
        return None
    e_theta, e_phi = grid.fields.reshape(*grid.fields.shape[:3], -1)[..., rows]
    fields = [
        e_theta * (down[rows] * axis).sum(axis=1) + e_phi * (across[rows] * axis).sum(axis=1)
        for axis in unit_vectors(np.array(90.0), angles)[1:]
    ]
    return Grid(np.array([90.0]), angles, np.array(fields)[..., None, :]), axes


def notes(broadside: Floats, layouts_own: Floats) -> list[str]:
    """What a cut alone means. Both directions are in the files' frame."""
    said = [
        "The patterns hold one cut alone. They serve a line in its plane, and give no directivity."
    ]
    if broadside @ layouts_own < np.cos(np.radians(_SLACK_DEG)):
        x, y, z = broadside.round(3) + 0.0
        said.append(
            f"Broadside is in that plane, toward ({x:g}, {y:g}, {z:g}) in the files. Heights and "
            "polarisations refer to it as z.".replace("-", "−")
        )
    return said
