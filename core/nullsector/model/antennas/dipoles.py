"""Thin half-wave dipoles along y: their pattern, and their coupling by induced EMF."""

from dataclasses import dataclass

import numpy as np
import scipy

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, blocks, phasors
from nullsector._common.memo import kept_with
from nullsector.exceptions import InfeasibleError
from nullsector.model.antennas.coupling import Coupling
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.geometry.facing import element_axes
from nullsector.model.layout import Layout

_WIRE_DIAMETER = 0.002
# Keeps the logarithms finite for dipoles on one axis. They cancel as it goes to zero.
_LEAST_DISTANCE = 1e-9


@dataclass(frozen=True)
class DipoleElement(ElementPattern):
    """A half-wave dipole in free space, along the element's own y axis, with no coupling.

    Its field is cos(π/2 cos ψ)/sin ψ at the angle ψ from the wire, and is polarised.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(1), element=ns.DipoleElement())
    >>> round(ns.measure(design, [1]).directivity_db, 2)
    2.15
    """

    radiates_behind = True

    def field(self, directions: Floats) -> Complexes:
        v = directions[:, 1:2]
        # cos(πv/2)/(1 − v²), in a form with no 0/0 along the wire.
        size = np.pi / 2 * np.sinc((1 - np.abs(v)) / 2) / (1 + np.abs(v))
        return np.asarray(size * ((0, 1, 0) - v * directions), dtype=np.complex128)[:, None]


@dataclass(frozen=True)
class DipoleCoupling(Coupling):
    """The coupling of half-wave dipoles along y, for any layout.

    The impedance matrix Z is that of thin dipoles with sinusoidal currents in free space, with
    each one's own reactance tuned out. Then C = 2Z₀(Z + Z₀)⁻¹. Over a band the distances scale,
    and the dipoles are taken to stay tuned. This shows well what coupling does to weights that
    ignore it. It is only a guide to the depth that weights made with it reach on real wires.

    Parameters
    ----------
    port_impedance : float
        The impedance Z₀ of the sources, in ohms.

    Raises
    ------
    InfeasibleError
        From `Design`, if two dipoles of the layout would overlap.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.DipoleCoupling().impedance(ns.periodic_line(2))[0].round(2).tolist()
    [(73.13+0j), (-12.53-29.93j)]
    """

    port_impedance: float = 50.0
    element = DipoleElement()

    def __post_init__(self) -> None:
        name = "The port impedance in ohms"
        checks.between(checks.positive(self.port_impedance, name), name, 0, 1e6)

    @property
    def varies(self) -> bool:
        return True

    def check(self, layout: Layout) -> None:
        super().check(layout)
        check_apart(layout)

    def impedance(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        """The impedance matrix (N, N) in ohms, at the frequency `ratio` times f₀."""
        positions = ratio * layout.positions
        count = len(layout)
        matrix = np.empty((count, count), dtype=np.complex128)
        for rows in blocks(count, count, 1 << 16):
            x, y, z = np.moveaxis(positions[rows, None] - positions[rows.start :], -1, 0)
            matrix[rows, rows.start :] = mutual_impedance(np.hypot(x, z), y)
            matrix[rows.start :, rows] = matrix[rows, rows.start :].T
        np.fill_diagonal(matrix, matrix[0, 0].real)
        return matrix

    def scattering(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        identity = np.eye(len(layout))
        loaded = self.impedance(layout, ratio) / self.port_impedance + identity
        return np.asarray(identity - 2 * np.linalg.inv(loaded))


def are_along_y(layout: Layout) -> bool:
    """Whether the layout leaves each dipole along +y, as a cylinder round that axis does."""
    if layout.normals is None:
        return True
    wires = element_axes(layout.normals, layout.turns_deg)[:, 1]
    return np.allclose(wires, (0, 1, 0), rtol=0, atol=1e-6)


def check_apart(layout: Layout) -> None:
    """Refuse a layout on which two dipoles would overlap."""
    if pair := kept_with(layout, "overlap", None, lambda: _overlapping(layout), most=1):
        first, second = pair
        raise InfeasibleError(
            f"As half-wave dipoles along y, elements {first} and {second} would overlap: part "
            "them by half a wavelength along y, or by more than a wire's width across it."
        )


def _overlapping(layout: Layout) -> list[int]:
    """The numbers of two dipoles that overlap, if any do."""
    boxes = layout.positions / (_WIRE_DIAMETER, 0.5, _WIRE_DIAMETER)
    gaps, nearest = scipy.spatial.KDTree(boxes).query(boxes, 2, p=np.inf)
    # A grid at half a wavelength that was typed in millimetres may fall a little short of it.
    touching = np.flatnonzero(np.asarray(gaps)[:, 1] < 0.96)
    return sorted(np.asarray(nearest)[touching[:1]].ravel() + 1)


def mutual_impedance(across: Floats, along: Floats) -> Complexes:
    """Z₁₂ in ohms of parallel half-wave dipoles whose centres are so many wavelengths apart.

    One dipole's field is two spherical waves, from its ends. Their integral against the other's
    current is a sum of the sine and cosine integrals of R ± t, at distances R and offsets t.
    """
    total = np.zeros(np.shape(across), np.complex128)
    across = np.maximum(across, _LEAST_DISTANCE)
    turn = 1j * phasors(along)
    for shift, factor in ((-0.5, 1), (0.0, -2), (0.5, 1)):
        offset = along + shift
        longer = np.hypot(across, offset) + np.abs(offset)
        # R − |t|, with no two large numbers subtracted.
        shorter = across**2 / longer
        plus, minus = np.where(offset > 0, (longer, shorter), (shorter, longer))
        for path, phase in ((plus, turn), (minus, -turn.conj())):
            sine, cosine = scipy.special.sici(2 * np.pi * path)
            total += factor * phase * (cosine - 1j * sine)
    return np.asarray(15j * total)
