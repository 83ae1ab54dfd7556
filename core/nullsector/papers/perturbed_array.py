"""A half-wave periodic array whose elements are moved at random (Sallam and Attiya)."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import scipy

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats
from nullsector._common.randomness import Stream, uniforms
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout
from nullsector.model.pdfs import PDFS

PERTURBATION_PDFS = ("uniform", "gaussian")
ENDS = ("pinned", "free")
_PITCH = 0.5
# The few elements beyond this many σ are still followed well by a grid made for the rest.
_GAUSSIAN_REACH = 2.5


@dataclass(frozen=True)
class PerturbedArray:
    """All line arrays with elements at (n + εₙ)·d, where d is half a wavelength and ε is random.

    Parameters
    ----------
    elements : int
        N, which is at least 2.
    pdf : {"uniform", "gaussian"}
        The distribution of ε.
    ends : {"pinned", "free"}
        Pinned end elements do not move.
    spread : float, optional
        The half-width a of a uniform ε, or the deviation σ of a Gaussian, in units of d. By default
        it is the paper's choice: a = 2N/3, or σ = (N − 1)/2.

    Raises
    ------
    InputError
        If a value is out of range.

    References
    ----------
    T. Sallam and A. Attiya, "Sidelobe Reduction and Resolution Enhancement by Random
    Perturbations in Periodic Antenna Arrays".

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.PerturbedArray(12).scale, ns.PerturbedArray(12, "gaussian").scale
    (8.0, 5.5)
    """

    elements: int
    pdf: str = "uniform"
    _: KW_ONLY
    ends: str = "pinned"
    spread: float | None = None

    def __post_init__(self) -> None:
        checks.whole(checks.element_count(self.elements), "The number of elements", 2)
        if self.pdf not in PERTURBATION_PDFS:
            raise InputError(
                f"A perturbation has no pdf called {self.pdf!r}: choose uniform or gaussian."
            )
        if self.ends not in ENDS:
            raise InputError(f"The ends cannot be {self.ends!r}: choose pinned or free.")
        if self.spread is not None:
            checks.non_negative(self.spread, "The spread a or σ")
        limits.within(self.span, limits.MAX_APERTURE, "wavelengths of aperture", "lower a or σ")

    @property
    def scale(self) -> float:
        """The a or σ in force, in units of d."""
        if self.spread is not None:
            return float(self.spread)
        return 2 * self.elements / 3 if self.pdf == "uniform" else (self.elements - 1) / 2

    @property
    def span(self) -> float:
        """The length in wavelengths that sets how fine a pattern's detail is."""
        reach = self.scale * (1 if self.pdf == "uniform" else _GAUSSIAN_REACH)
        return _PITCH * (self.elements - 1 + 2 * reach)


def sample_positions(array: PerturbedArray, count: int, *, seed: int, first: int = 0) -> Floats:
    """x (count, N) in wavelengths of arrays `first` onward. Another spread rescales the draws."""
    draws = uniforms(seed, Stream.PERTURBATION, count, array.elements, first_row=first)
    moves = array.scale * PDFS[array.pdf].quantile(draws)
    if array.ends == "pinned":
        moves[:, [0, -1]] = 0
    return _PITCH * (np.arange(array.elements) - (array.elements - 1) / 2 + moves)


def sample_layout(array: PerturbedArray, *, seed: int = 0, index: int = 0) -> Layout:
    """Array number `index` of those that a study with this seed samples, in order along x.

    >>> sample_layout(PerturbedArray(3, spread=0)).positions[:, 0].tolist()
    [-0.5, 0.0, 0.5]
    """
    first = checks.whole(index, "The index of a sampled array", 0)
    return Layout(np.sort(sample_positions(array, 1, seed=seed, first=first)[0]))


def periodic_field(elements: int, u: Floats) -> Floats:
    """F of the unperturbed array, which is real and 1 at u = 0."""
    return np.asarray(scipy.special.diric(2 * np.pi * _PITCH * u, elements), dtype=np.float64)


def exact_moments(array: PerturbedArray, u: Floats) -> tuple[Floats, Floats]:
    """E F, which is real, and E|F|². Each moved element adds η to one, and 1 − η² to the other."""
    n = array.elements
    loss = PDFS[array.pdf].one_minus_eta(_PITCH * array.scale * u)
    fixed = 2 if array.ends == "pinned" else 0
    ends = fixed / n * np.cos(np.pi * _PITCH * (n - 1) * u)
    mean = ends + (1 - loss) * (periodic_field(n, u) - ends)
    return mean, mean**2 + loss * (2 - loss) * (n - fixed) / n**2
