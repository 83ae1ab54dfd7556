"""Whether a grid of directions covers the front of the array, and finely enough."""

import math

import numpy as np
import scipy

from nullsector._common.arrays import Floats, abs2, db
from nullsector.files._solver_data.cuts import uncovered
from nullsector.files._solver_data.grids import SAME_DEG, Grid, unit_vectors

_WIDEST_PHI_STEP_DEG = 90.0
_FINE_PHI_STEP_DEG = 15.0
# A component vanishes on a plane of symmetry if it is under this share of the peak.
_VANISHING = 1e-3
_DIFFERENCES = 8
_HARMLESS_FLOOR_DB = -60.0


def covers_front(grid: Grid) -> bool:
    """Whether the fields (2, F, N, T, P) cover the front of the array, once they are mirrored."""
    theta = grid.theta_deg
    if theta[0] > 1 or theta[-1] < 89 or len(theta) < 3:
        return False
    return _goes_round(_full_turn(grid).phi_deg)


def covering(given: Grid, notes: list[str]) -> Grid:
    """The fields (2, F, N, T, P) over the whole front of the array at least."""
    if not covers_front(given):
        raise uncovered(given)
    grid = _full_turn(given)
    if grid is not given:
        notes.append(
            f"The pattern ends at φ = {given.phi_deg[-1]:g}°. Its edges have the fields of planes "
            "of symmetry, so the rest of the circle was taken as its mirror image."
        )
    if given.theta_deg[-1] < 179:
        notes.append(
            f"The patterns end at θ = {given.theta_deg[-1]:g}°: nothing radiates past that."
        )
    return grid


def _full_turn(grid: Grid) -> Grid:
    """A lone pattern may be mirrored. Embedded ones may not, since their neighbours differ."""
    if grid.fields.shape[2] > 1 or _goes_round(grid.phi_deg):
        return grid
    return _mirrored(grid) or grid


def _goes_round(phi_deg: Floats) -> bool:
    """Whether φ makes a full turn, with no gap much wider than its other steps."""
    gaps = np.sort(np.diff(phi_deg, append=phi_deg[0] + 360))
    return len(gaps) > 3 and gaps[-1] <= min(2 * gaps[-2], _WIDEST_PHI_STEP_DEG) + SAME_DEG


def _mirrored(grid: Grid) -> Grid | None:
    """The full turn of a pattern given between two planes of symmetry, if its edges are such.

    On a plane of symmetry Eθ or Eφ vanishes. Across it that component is odd, and the other even.
    """
    phi = grid.phi_deg
    fields = grid.fields
    if len(phi) < 2 or phi[0] != 0 or phi[-1] not in (90, 180):
        return None
    floor = _VANISHING * np.abs(fields).max()
    if not all((_edge_peaks(fields, edge) <= floor).any() for edge in (0, -1)):
        return None
    while phi[-1] < 360:
        signs = np.where(np.arange(2) == _edge_peaks(fields, -1).argmin(), -1, 1).astype(np.int8)
        images = np.einsum("c,c...->c...", signs, fields[..., -2::-1])
        phi = np.concatenate([phi, 2 * phi[-1] - phi[-2::-1]])
        fields = np.concatenate([fields, images], axis=-1)
    return Grid(grid.theta_deg, phi[:-1], fields[..., :-1])


def _edge_peaks(fields: np.ndarray, edge: int) -> Floats:
    return np.asarray(np.abs(fields[..., edge]).reshape(2, -1).max(axis=1))


def refined(grid: Grid) -> Grid:
    """A few evenly spaced cuts, filled in by their Fourier series in φ. It is exact for a horn."""
    count = len(grid.phi_deg)
    step = 360 / count
    if step <= _FINE_PHI_STEP_DEG or not np.allclose(np.diff(grid.phi_deg), step):
        return grid
    offsets = np.arange(0, 360, step / np.ceil(step / 5))
    orders = np.fft.fftfreq(count, 1 / count)
    waves = np.exp(1j * np.outer(orders, np.radians(offsets)))
    if count % 2 == 0:
        waves[count // 2] = waves[count // 2].real
    phi = (grid.phi_deg[0] + offsets) % 360
    fields = np.fft.fft(grid.fields, norm="forward") @ waves[:, np.argsort(phi)]
    return Grid(grid.theta_deg, np.sort(phi), fields)


def front_share(grid: Grid, broadside: Floats) -> float:
    """The share of the power of `grid.fields` (..., T, P) that goes to the side of `broadside`."""
    directions = unit_vectors(grid.theta_deg[:, None], grid.phi_deg)[0]
    power = (np.abs(grid.fields).astype(np.float64) ** 2).reshape(-1, *directions.shape[:2]).sum(0)
    power *= np.sin(np.radians(grid.theta_deg))[:, None]
    front = (1 + np.sign((directions @ broadside).round(6))) / 2
    return float((power * front).sum() / power.sum()) if power.any() else 1.0


def directivity_note(grid: Grid) -> str:
    """The peak of one pattern (2, T, P), by which a user can check it against the solver's."""
    power = abs2(grid.fields.astype(np.complex128)).sum(axis=0)
    gaps = np.diff(grid.phi_deg, append=grid.phi_deg[0] + 360)
    theta = np.radians(grid.theta_deg)
    rings = power @ (gaps + np.roll(gaps, 1)) / 720
    mean = (
        scipy.interpolate.CubicSpline(theta, rings * np.sin(theta)).integrate(theta[0], theta[-1])
        / 2
    )
    row, column = np.unravel_index((power / power.max()).round(4).argmax(), power.shape)
    peak = float(db(power.max() / mean))
    azimuth = f", φ = {grid.phi_deg[column]:g}°" if grid.theta_deg[row] % 180 else ""
    toward = f"θ = {grid.theta_deg[row]:g}°{azimuth}"
    return f"The pattern's own directivity is {peak:.2f} dBi, toward {toward}."


def coarseness_warnings(grid: Grid, *, along_phi: bool) -> list[str]:
    """Far neighbours put a fine ripple on embedded patterns (2, N, T, P), which a grid can miss.

    High differences remove the smooth part, and leave the ripple at the grid's own scale. What
    interpolation misses is about as large, and independent from element to element.
    """
    if along_phi and len(grid.phi_deg) <= _DIFFERENCES:
        return [
            f"The patterns have only {len(grid.phi_deg)} values of φ, and embedded patterns vary "
            "too fast to be filled in between them: export finer steps, or keep to those planes."
        ]
    count = grid.fields.shape[1]
    fields = grid.fields[:, :: max(count // 8, 1)].astype(np.complex128)
    is_cut = len(grid.theta_deg) == 1
    # Powers are averaged over all but the angle that the cuts run along.
    averaged = (0, 1, 2) if is_cut else (0, 1, 3)
    angles_by_axis = {2: grid.theta_deg}
    if along_phi or is_cut:
        angles_by_axis[3] = grid.phi_deg
    # The differences multiply the power of independent errors by this.
    gain = math.comb(2 * _DIFFERENCES, _DIFFERENCES)
    ripple = 0.0
    for axis, angles in angles_by_axis.items():
        if len(angles) > _DIFFERENCES and np.ptp(np.diff(angles)) < SAME_DEG:
            rough = abs2(np.diff(fields, _DIFFERENCES, axis)).mean(axis=averaged)
            # The median passes over the step at the edge of a ground plane.
            ripple = max(ripple, float(np.median(rough)) / gain)
    floor_db = float(db(ripple / abs2(fields).mean(axis=averaged).max() / count))
    if floor_db < _HARMLESS_FLOOR_DB:
        return []
    level = f"{floor_db:.0f}".replace("-", "−")
    return [
        "The patterns ripple faster than their grid follows, or are noisy, so a level under about "
        f"{level} dB cannot be trusted: export a solver's in finer steps."
    ]
