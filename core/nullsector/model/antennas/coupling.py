"""Mutual coupling as a matrix: incident waves w radiate as the sources C w."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector.exceptions import InputError
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.frequencies import checked_ratios, neighbours
from nullsector.model.layout import Layout

RADIATES = ("current", "voltage")
# A measured matrix may seem to gain a little, through the error of its calibration.
_MOST_GAIN_DB = 0.1


class Coupling(ABC):
    """Base of `SMatrixCoupling` and `DipoleCoupling`.

    The weights are the waves incident on the ports. Elements that radiate as their current have
    the sources (I − S) w, and those that radiate as their voltage have (I + S) w.

    Attributes
    ----------
    radiates : {"current", "voltage"}
        Which of the two the elements do.
    element : ElementPattern or None
        The pattern that the elements have unless the design gives one.
    ratios : ndarray or None
        The frequencies f/f₀ of the data, if it has several.
    """

    radiates: str = "current"
    element: ElementPattern | None = None
    ratios: Floats | None = None

    @property
    def varies(self) -> bool:
        """Whether the matrix changes with frequency."""
        return self.ratios is not None

    def check(self, layout: Layout) -> None:
        """Refuse a layout that this coupling does not fit."""
        limits.within(
            len(layout), limits.MAX_COUPLED_ELEMENTS, "coupled elements", "use fewer elements"
        )

    @abstractmethod
    def scattering(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        """The S-matrix (N, N) at the frequency `ratio` times f₀."""

    def matrix(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        """The matrix C (N, N) that takes weights to radiating sources."""
        reflected = reflection_sign(self) * self.scattering(layout, ratio)
        return np.asarray(np.eye(len(layout)) + reflected)


def reflection_sign(coupling: Coupling) -> int:
    """The sign of S in C = I ± S. A reflected wave adds to the voltage, and opposes the current."""
    return -1 if coupling.radiates == "current" else 1


class SMatrixCoupling(Coupling):
    """Coupling from a measured or simulated S-matrix, with a port for each element.

    Parameters
    ----------
    s : array_like, shape (N, N) or (F, N, N)
        The matrix, referred to the impedance of the sources that drive the ports.
    ratios : array_like, shape (F,), optional
        The frequencies f/f₀ of several matrices, which are interpolated linearly. One matrix
        serves at every frequency.
    radiates : {"current", "voltage"}
        Dipoles radiate as their current, and slots as their voltage.

    Raises
    ------
    InputError
        If the matrix is not square, finite and passive.

    Examples
    --------
    >>> import nullsector as ns
    >>> coupling = ns.SMatrixCoupling([[0, 0.25], [0.25, 0]])
    >>> ns.array_pattern(ns.Design(ns.periodic_line(2), coupling=coupling), [1, 1], u=0).item()
    (1.5+0j)
    """

    def __init__(
        self, s: ArrayLike, *, ratios: ArrayLike | None = None, radiates: str = "current"
    ) -> None:
        if radiates not in RADIATES:
            raise InputError(f"Elements radiate as their current or voltage, not {radiates!r}.")
        try:
            matrices = np.array(s, dtype=np.complex128, ndmin=3)
        except (TypeError, ValueError):
            raise InputError("An S-matrix must hold numbers, in rows of equal length.") from None
        if matrices.ndim != 3 or not matrices.size or matrices.shape[1] != matrices.shape[2]:
            raise InputError(f"An S-matrix is square, and this one has the shape {np.shape(s)}.")
        limits.within(matrices.shape[1], limits.MAX_COUPLED_ELEMENTS, "ports", "use fewer")
        if not np.isfinite(matrices).all():
            raise InputError("An S-matrix must hold finite numbers.")
        gain = float(np.linalg.svd(matrices, compute_uv=False).max())
        if gain > 10 ** (_MOST_GAIN_DB / 20):
            raise InputError(
                f"The S-matrix is not passive: it can return {20 * np.log10(gain):.2f} dB more "
                "power than it takes. Check that it is the antenna's, and its calibration."
            )
        self.s = read_only(matrices)
        self.radiates = radiates
        self.ratios = checked_ratios(ratios, len(matrices))

    def check(self, layout: Layout) -> None:
        if self.s.shape[1] != len(layout):
            raise InputError(
                f"The S-matrix has {self.s.shape[1]:,} ports, and the array {len(layout):,} "
                "elements: give a port for each element."
            )

    def scattering(self, layout: Layout, ratio: float = 1.0) -> Complexes:
        indices, shares = neighbours(self.ratios, np.array([ratio]))
        return np.asarray(np.tensordot(shares[0], self.s[indices[0]], 1))
