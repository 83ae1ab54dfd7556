"""The mutual terms of an array: how they vary with distance, and finding them from its patterns.

They are the entries of M = C⁻¹ off its diagonal. For dipoles M is the loaded impedance matrix.
"""

from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats, phasors
from nullsector._common.memo import kept_with
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.layout import Layout

# Wavelengths within which a mutual term stops growing as 1/R. It was chosen on wire dipoles.
_ELEMENT_RADIUS = 0.25
_DIRECTIONS_PER_ELEMENT = 6
# The fit is refused if it leaves more than this share of the power unexplained.
_MOST_MISFIT = 0.02
# A matrix with a larger condition number counts as singular.
_MOST_CONDITION = 1e3
_GOLDEN = (5**0.5 - 1) / 2


def mutual_factor(drawn: Floats, built: Floats) -> Complexes:
    """The factor on a term, which goes as exp(−j2πR)/(R + ¼), as R goes from drawn to built."""
    return phasors(drawn - built) * ((drawn + _ELEMENT_RADIUS) / (built + _ELEMENT_RADIUS))


def mutual_slope(drawn: Floats) -> Complexes:
    """The derivative of `mutual_factor` in the built distance, at the drawn one."""
    return np.asarray(-2j * np.pi - 1 / (drawn + _ELEMENT_RADIUS))


def is_regular(matrix: Complexes) -> bool:
    sizes = np.linalg.svd(matrix, compute_uv=False)
    return bool(sizes[0] < _MOST_CONDITION * sizes[-1])


class BareElements(ElementPattern):
    """Embedded patterns with their coupling taken out: what each element's own source radiates."""

    def __init__(self, embedded: ElementPattern, layout: Layout, mutual: Complexes) -> None:
        self._embedded = embedded
        self._positions = layout.positions
        self._mutual = mutual

    @property
    def count(self) -> int:
        return self._embedded.count

    def field(self, directions: Floats) -> Complexes:
        return self.field_over_band(directions)

    def field_over_band(self, waves: Floats) -> Complexes:
        fields = np.moveaxis(self._embedded.field_over_band(waves), (0, 1), (-2, -1))
        shifts = phasors(waves @ self._positions.T)
        return np.moveaxis(fields * shifts @ self._mutual * shifts.conj(), (-2, -1), (0, 1))


def fitted_mutual_terms(element: ElementPattern, layout: Layout) -> Complexes | None:
    """M (N, N) with Σₙ bₙ(k) Mₙₘ = h(k) exp(j2π rₘ·k) for embedded patterns b, if there is one."""
    fit = partial(_fitted, element, layout)
    return kept_with(element, "mutual terms", layout.positions.tobytes(), fit, most=2)


def _fitted(element: ElementPattern, layout: Layout) -> Complexes | None:
    """The lone element's pattern h is unknown. It is the one that stays nearest to the span of the
    embedded patterns when it is moved to each element in turn, which is an eigenvector.
    """
    count = len(layout)
    directions = _scattered_directions(_DIRECTIONS_PER_ELEMENT * count + 60, layout.is_line)
    shifts = phasors(directions @ layout.positions.T)
    fields = element.field(directions)
    if fields.ndim == 3:
        strongest = np.linalg.eigh(np.einsum("mna,mnb->mab", fields, fields.conj()))[1][..., -1]
        fields = np.einsum("mna,ma->mn", fields, strongest.conj())
    span, triangle = np.linalg.qr(fields * shifts)
    if not is_regular(triangle):
        return None
    candidates = span * shifts[:, :1].conj()
    # The projection on the span, averaged over the moves to every element.
    projection = (span @ span.conj().T) * (shifts.conj() @ shifts.T / count)
    kept, patterns = np.linalg.eigh(candidates.conj().T @ projection @ candidates)
    if kept[-1] < 1 - _MOST_MISFIT:
        return None
    moved = (candidates @ patterns[:, -1:]) * shifts
    mutual = np.linalg.solve(triangle, span.conj().T @ moved)
    # Two ports at one position, as a dual-polarised element has, get the same column.
    if not is_regular(mutual):
        return None
    return np.asarray(mutual * (count**0.5 / np.linalg.norm(mutual)), dtype=np.complex128)


def _scattered_directions(count: int, in_one_plane: bool) -> Floats:
    """Unit vectors (count, 3) in front of the array, at steps that no lattice repeats."""
    steps = np.arange(count) + 0.5
    turns = steps * _GOLDEN % 1
    if in_one_plane:
        u = 1.9 * turns**1.1 - 0.95
        v = np.zeros(count)
    else:
        radii = 0.95 * np.sqrt(steps / count)
        u = radii * np.cos(2 * np.pi * turns)
        v = radii * np.sin(2 * np.pi * turns)
    return np.column_stack([u, v, np.sqrt(1 - u**2 - v**2)])
