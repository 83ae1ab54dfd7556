"""Polarised element patterns, tabulated over θ and φ."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, abs2, blocks, read_only
from nullsector._common.memo import kept_with
from nullsector.exceptions import InputError
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.frequencies import checked_ratios, neighbours
from nullsector.model.antennas.polarisation import spherical_angles, spherical_axes

_WIDEST_PHI_STEP_DEG = 90
# A layout may be turned this far against a half sphere of data, whose edge is then held.
_SLACK_DEG = 1.0
_SAME_DEG = 1e-4
# The fields toward so many waves or more are cached.
_WORTH_KEEPING = 64
# The most great circles that `sampled_cuts` holds.
_MERIDIANS = 6


class FarFieldElement(ElementPattern):
    """Complex far fields Eθ and Eφ from a solver or a range, for all elements or for each.

    A pattern for each element is an embedded pattern: its port is driven while the others are
    terminated, so it has the coupling in it. The fields are scaled so that the mean element's
    peak is 1. Cubic splines of their x, y and z parts fill in between the directions, and
    straight lines between the frequencies.

    Parameters
    ----------
    e_theta, e_phi : array_like, shape (T, P), (N, T, P) or (F, N, T, P)
        The fields, with their phases referred to each element's own position.
    theta_deg : array_like, shape (T,)
        Rising angles from +z, from 0° to 90° or more. Nothing is radiated past the last.
    phi_deg : array_like, shape (P,)
        Azimuths from +x toward +y, round the whole circle, in any order and from any start.
    ratios : array_like, shape (F,), optional
        The frequencies f/f₀. One set of fields serves at every frequency.
    rotation : array_like, shape (3, 3), optional
        The matrix that takes a vector from the frame of the data to that of the layout.
    precision : float
        The share of the peak field below which the data is only rounding error.

    Raises
    ------
    InputError
        If the shapes do not agree, or the directions do not cover the front of the array.

    Examples
    --------
    >>> import numpy as np, nullsector as ns
    >>> theta, phi = np.arange(0, 181, 10), np.arange(0, 360, 30)
    >>> e_theta = np.outer(np.sin(np.radians(theta)), np.ones(12))
    >>> upright = ns.FarFieldElement(e_theta, 0 * e_theta, theta_deg=theta, phi_deg=phi)
    >>> design = ns.Design(ns.periodic_line(1), look=1.0, element=upright)
    >>> abs(ns.array_pattern(design, [1], theta_deg=35)).round(3).item()
    0.574
    """

    def __init__(
        self,
        e_theta: ArrayLike,
        e_phi: ArrayLike,
        *,
        theta_deg: ArrayLike,
        phi_deg: ArrayLike,
        ratios: ArrayLike | None = None,
        rotation: ArrayLike | None = None,
        precision: float = 1e-4,
    ) -> None:
        theta, phi, fields = _checked_grid(theta_deg, phi_deg, e_theta, e_phi)
        self.ratios = checked_ratios(ratios, fields.shape[1])
        self.precision = checks.between(precision, "The patterns' precision", 0, 1)
        self._rotation = _checked_rotation(rotation, theta[-1])
        self.radiates_behind = bool(theta[-1] > 90 + _SLACK_DEG)
        theta = np.radians(theta)
        phi = np.radians(phi)
        self._last_theta = theta[-1]
        self._first_phi = phi[0]
        # Splines through the rows of an identity turn any values into spline coefficients.
        self._theta_spline = scipy.interpolate.make_interp_spline(
            theta, np.eye(len(theta)), min(3, len(theta) - 1)
        )
        closed = np.eye(len(phi))[[*range(len(phi)), 0]]
        self._phi_spline = scipy.interpolate.make_interp_spline(
            [*phi, phi[0] + 2 * np.pi], closed, bc_type="periodic"
        )
        axes = spherical_axes(theta[:, None], phi) @ self._rotation.T
        frequencies, count = fields.shape[1:3]
        shape = (len(self._theta_spline.c), len(self._phi_spline.c))
        table = np.empty((frequencies, *shape, count, 3), dtype=np.complex64)
        scale = 1 / float(np.abs(fields).max())
        for frequency, element in np.ndindex(frequencies, count):
            parts = scale * fields[:, frequency, element, ..., None].astype(np.complex128)
            vectors = (parts[0] * axes[0] + parts[1] * axes[1]).view(np.float64)
            splined = self._phi_spline.c @ np.tensordot(self._theta_spline.c, vectors, 1)
            table[frequency, :, :, element] = splined.view(np.complex128)
        peak, self.shares_polarisation = peak_and_sharing(
            fields, scale, self.ratios, self.precision
        )
        table /= np.sqrt(peak)
        self._table = table
        self.sampled_cuts = [cut @ self._rotation.T for cut in _meridians(theta, phi)]

    @property
    def count(self) -> int:
        return int(self._table.shape[3])

    def field(self, directions: Floats) -> Complexes:
        return self.field_over_band(directions)

    def field_over_band(self, waves: Floats) -> Complexes:
        if len(waves) < _WORTH_KEEPING:
            return self._interpolated(waves)
        # A change of the errors or the nulls asks for the same cut and map again.
        return kept_with(
            self, "fields", waves.tobytes(), lambda: read_only(self._interpolated(waves)), most=256
        )

    def _interpolated(self, waves: Floats) -> Complexes:
        fields = np.empty((len(waves), self.count, 3), dtype=np.complex128)
        rows = self._table.reshape(-1, 3 * self.count)
        for part in blocks(len(waves), 3 * self.count + 32):
            cells, shares = self._taps(waves[part])
            # Only the rows in use are raised to double precision.
            used, columns = np.unique(cells[shares != 0], return_inverse=True)
            starts = np.append(0, np.count_nonzero(shares, axis=1).cumsum())
            blend = scipy.sparse.csr_array(
                (shares[shares != 0], columns, starts), (len(cells), len(used))
            )
            values = blend @ rows[used].astype(np.complex128).view(np.float64)
            fields[part] = values.view(np.complex128).reshape(len(cells), -1, 3)
        return fields

    def _taps(self, waves: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The rows of the table (M, taps) that make up each wave's field, and their shares."""
        theta, phi = spherical_angles(waves @ self._rotation)
        cells, shares = neighbours(self.ratios, np.linalg.norm(waves, axis=1))
        shares = shares * (theta <= self._last_theta + np.radians(_SLACK_DEG))[:, None]
        angles = (
            np.minimum(theta, self._last_theta),
            self._first_phi + (phi - self._first_phi) % (2 * np.pi),
        )
        for spline, at in zip((self._theta_spline, self._phi_spline), angles, strict=True):
            basis = scipy.interpolate.BSpline.design_matrix(
                at, spline.t, spline.k, extrapolate=True
            )
            index, value = (x.reshape(len(waves), 1, -1) for x in (basis.indices, basis.data))
            cells = (cells[..., None] * len(spline.c) + index).astype(np.intp)
            cells = cells.reshape(len(waves), -1)
            shares = (shares[..., None] * value).reshape(len(waves), -1)
        return cells, shares


def _meridians(theta: Floats, phi: Floats) -> list[Floats]:
    """Unit vectors (A, 3) at the grid's angles θ, along a few circles through the pole."""
    through_pole = np.append(-theta[theta > 0][::-1], theta)
    half_turn = phi[phi < phi[0] + np.pi - 1e-6]
    sines = np.sin(through_pole)
    return [
        np.column_stack([sines * np.cos(azimuth), sines * np.sin(azimuth), np.cos(through_pole)])
        for azimuth in half_turn[:: math.ceil(len(half_turn) / _MERIDIANS)]
    ]


def peak_and_sharing(
    fields: NDArray[Any], scale: float, ratios: Floats | None, precision: float
) -> tuple[float, bool]:
    """The peak power at f₀ of scaled fields (2, F, N, ...), and `shares_polarisation`."""
    strong, weak = np.array([_peak_powers(scale, *pair) for pair in fields.swapaxes(0, 1)]).T
    peak = max(float(strong[0 if ratios is None else np.abs(ratios - 1).argmin()]), 1e-30)
    return peak, bool(weak.max() <= (2 * max(precision, 1e-6)) ** 2 * peak)


def _peak_powers(scale: float, e_theta: NDArray[Any], e_phi: NDArray[Any]) -> tuple[float, float]:
    """The mean element's peak power, and the peak of the part that no one polarisation holds."""
    # The coherency matrix [[a, c], [c*, b]], summed over the elements. Its smaller eigenvalue is
    # the power outside the one polarisation that fits them best.
    a, b, c = np.zeros((3, *e_theta.shape[1:]), dtype=np.complex128)
    for pair in zip(e_theta, e_phi, strict=True):
        first, second = scale * np.array(pair, dtype=np.complex128)
        a = a + abs2(first)
        b = b + abs2(second)
        c = c + first * second.conj()
    weak = (a + b).real / 2 - np.hypot((a - b).real / 2, np.abs(c))
    return float((a + b).real.max()) / len(e_theta), float(weak.max()) / len(e_theta)


def _checked_grid(
    theta_deg: ArrayLike, phi_deg: ArrayLike, e_theta: ArrayLike, e_phi: ArrayLike
) -> tuple[Floats, Floats, NDArray[np.complex64]]:
    """θ (T,), rising φ (P,) with no azimuth twice, and the fields (2, F, N, T, P)."""
    try:
        theta, phi = (np.array(angles, dtype=np.float64) for angles in (theta_deg, phi_deg))
        fields = np.array([np.array(e, ndmin=4, copy=None) for e in (e_theta, e_phi)], np.complex64)
    except (TypeError, ValueError):
        raise InputError("Eθ and Eφ must be arrays of numbers, of one shape.") from None
    if theta.ndim != 1 or phi.ndim != 1 or fields.shape[3:] != (len(theta), len(phi)):
        raise InputError(
            f"Far fields of shape {np.shape(e_theta)} for {theta.size} angles θ and {phi.size} "
            "angles φ: give a row for each θ and a column for each φ."
        )
    if not (all(np.isfinite(values).all() for values in (theta, phi, fields)) and fields.any()):
        raise InputError("Far fields and their angles must be finite numbers, and not all zero.")
    if (np.diff(theta) <= 0).any() or theta[0] < -_SAME_DEG or theta[-1] > 180 + _SAME_DEG:
        raise InputError("The far fields' angles θ must rise, and lie between 0° and 180°.")
    if theta[0] > _SLACK_DEG or theta[-1] < 90 - _SLACK_DEG:
        raise InputError(
            f"The far fields run from θ = {theta[0]:g}° to {theta[-1]:g}°, which leaves directions "
            "out: export at least 0° to 90°."
        )
    phi, columns = np.unique((phi % 360).round(4) % 360, return_index=True)
    if (gap := np.diff(phi, append=phi[0] + 360).max()) > _WIDEST_PHI_STEP_DEG + _SAME_DEG:
        raise InputError(
            f"The far fields have a gap of {gap:g}° in φ, which leaves directions out: export the "
            "whole circle of φ."
        )
    in_order = np.array_equal(columns, np.arange(len(columns)))
    return theta, phi, fields[..., slice(len(columns)) if in_order else columns]


def _checked_rotation(rotation: ArrayLike | None, last_theta_deg: float) -> Floats:
    try:
        matrix = np.eye(3) if rotation is None else np.array(rotation, dtype=np.float64)
        is_rotation = np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-6)
    except (TypeError, ValueError):
        is_rotation = False
    if not is_rotation or matrix.shape != (3, 3) or np.linalg.det(matrix) < 0:
        raise InputError("The far fields' rotation must be a 3 × 3 rotation matrix.")
    tilt = np.degrees(np.arccos(matrix[2, 2].clip(-1, 1)))
    if min(90 + tilt, 180) > last_theta_deg + _SLACK_DEG:
        raise InputError(
            f"The array faces {tilt:.3g}° away from the far fields' z axis, and they end at θ = "
            f"{last_theta_deg:g}°, which leaves directions out: export the whole sphere."
        )
    return matrix
