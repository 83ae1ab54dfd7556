"""What every far-field format hands over: one port's pattern at one frequency."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.exceptions import InputError
from nullsector.files._solver_data.text import rounding


@dataclass(frozen=True)
class Samples:
    """Eθ and Eφ (M,) toward directions (M,) in any order. `precision` is relative to the peak.

    `stated` repeats the solver's own figure for the pattern, as a sentence. `requests` (M,) has
    the number of the grid or cut that each direction belongs to, if there are several.
    """

    theta_deg: Floats
    phi_deg: Floats
    e_theta: Complexes
    e_phi: Complexes
    precision: float
    stated: str = ""
    requests: np.ndarray | None = None

    def only(self, kept: np.ndarray) -> "Samples":
        """The samples that the mask `kept` (M,) picks."""
        arrays = (self.theta_deg[kept], self.phi_deg[kept], self.e_theta[kept], self.e_phi[kept])
        return Samples(*arrays, self.precision, self.stated)


@dataclass(frozen=True)
class Block:
    """A pattern whose numbers are parsed only if `read` is called.

    `port` tells the patterns of one file apart. `position` is in metres, and `axes` (3, 3) has the
    pattern's own x, y and z as rows, both in the solver's frame. Blocks with the same `request`
    have the same directions, and only those of one request are used.
    """

    read: Callable[[], Samples]
    _: KW_ONLY
    frequency: float | None = None
    port: str = ""
    position: Floats | None = None
    axes: Floats | None = None
    request: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()


def complex_pairs(text: bytes, table: Floats, first: int) -> tuple[Complexes, Complexes, float]:
    """Two components from four columns of real and imaginary parts, and their precision."""
    parts = table[:, first : first + 4]
    peak = float(np.abs(parts).max()) or 1.0
    precision = rounding(text, table.shape[1], slice(first, first + 4), peak) / peak
    return parts[:, 0] + 1j * parts[:, 1], parts[:, 2] + 1j * parts[:, 3], precision


def from_ludwig3(x: Complexes, y: Complexes, phi_deg: Floats) -> tuple[Complexes, Complexes]:
    """Eθ and Eφ from the components along Ludwig's third x and y."""
    cos = np.cos(np.radians(phi_deg))
    sin = np.sin(np.radians(phi_deg))
    return x * cos + y * sin, y * cos - x * sin


def from_circular(right: Complexes, left: Complexes) -> tuple[Complexes, Complexes]:
    """Linear components from circular ones. With exp(+jωt), right-handed is (e₁ − j e₂)/√2."""
    return (right + left) / np.sqrt(2), 1j * (left - right) / np.sqrt(2)


def is_ludwig3(theta: Floats, phi: Floats, one: Complexes, two: Complexes) -> bool:
    """Circular and slant components may rest on θ̂ and φ̂ or on Ludwig 3, and no label says which.

    The field at the pole is one vector whatever φ is, so its Ludwig 3 components stay constant.
    Where it vanishes, as a monopole's does, θ̂ and φ̂ are taken, which CST and HFSS use by default.
    """
    pole = np.abs(theta) == np.abs(theta).min()
    given = np.array([one[pole], two[pole]])
    turned = np.array(from_ludwig3(given[0], given[1], -phi[pole]))
    if abs2(given).max() <= 1e-8 * (abs2(one) + abs2(two)).max():
        return False
    return bool(given.var(axis=1).sum() <= turned.var(axis=1).sum())


def axes_from(x: Floats, y: Floats) -> Floats | None:
    """The rows x, y and z of a turned frame, or None for one that is not turned."""
    z = np.cross(x, y)
    if not np.linalg.norm(z) > 1e-9:
        raise InputError("The axes of the pattern's frame are zero or parallel: export it again.")
    axes = np.array([x, np.cross(z, x), z])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    return None if np.allclose(axes, np.eye(3), atol=1e-6) else axes
