"""The mean power of a pattern over all directions, as a form in the weights.

This is the Gram matrix of Steyskal's Appendix A. It is the identity only for isotropic elements a
whole number of half waves apart.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, squared_norm
from nullsector._common.memo import kept_with
from nullsector._common.quadrature import check_node_count, interval_rule
from nullsector.exceptions import InputError, LimitError
from nullsector.model.antennas.far_fields import FarFieldElement
from nullsector.model.design import Design
from nullsector.model.design_variants import channel_response
from nullsector.model.directions import on_side
from nullsector.model.layout import height_range
from nullsector.model.regions import ElevationBand, Region, Sector
from nullsector.pattern.nominal import nominal_design
from nullsector.pattern.targets import pattern_extent
from nullsector.synthesis._solvers.algebra import Inverse, nearest, split_change
from nullsector.synthesis._solvers.forms import MOST_DENSE, DenseForm, Form, LowRankForm, dense_sum
from nullsector.synthesis.cautions.gain import superdirective
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.nulls import Nulls
from nullsector.synthesis.problem import Problem

# Close elements make the matrix nearly singular, so this share of its diagonal is added to it.
_REGULARISATION = 1e-6
# In wavelengths of aperture. It covers the edge that an element pattern has at the horizon.
_HORIZON_DETAIL = 8.0
# The matrix of tabulated far fields is cached for up to so many elements.
_MOST_KEPT_ELEMENTS = 512


class PatternMetric:
    """The power of a pattern over all directions, with `weighting` regions counted differently."""

    def __init__(self, problem: Problem, weighting: Sequence[Region] = ()) -> None:
        self._form: Form
        self._plain = problem.look.conj()
        if not weighting and _is_orthogonal(problem.design):
            self._form = LowRankForm(np.empty((0, problem.size), np.complex128))
            self._unit = 1.0
            self._loading = 1.0
        else:
            matrix = _port_gram(problem, weighting)
            self._form = DenseForm(matrix)
            self._unit = float(matrix.diagonal().real[problem.live].mean())
            self._loading = _REGULARISATION * self._unit
        try:
            self.inverse: Inverse = self._form.inverse(np.array([self._loading]))
        except np.linalg.LinAlgError:
            raise InputError(
                "Sectors of the angular weighting overlap, and leave some directions a negative "
                "weight: part them, or raise their weights."
            ) from None

    def nulled(self, quiescent: Complexes, nulls: Nulls) -> Outcome:
        """The weights that meet `nulls` with the pattern nearest to that of `quiescent`."""
        weights = nearest(nulls.basis, quiescent, self.inverse)
        warnings = superdirective(self._radiated_share(weights), self._radiated_share(self._plain))
        return Outcome(
            weights,
            quiescent,
            nulls,
            beams=lambda: split_change(self.inverse(nulls.rows.conj()), weights - quiescent),
            warnings=warnings,
            explains_loss=bool(warnings),
        )

    def _radiated_share(self, weights: Complexes) -> float:
        return (self._form.value(weights) / squared_norm(weights) + self._loading) / self._unit


def is_isotropic(design: Design) -> bool:
    """Whether the Gram matrix of the sources is sinc 2|rₘ − rₙ|."""
    channels_are_alike = np.allclose(channel_response(design), 1, rtol=0, atol=1e-9)
    return design.radiator is None and design.focus is None and channels_are_alike


def sky_rule(design: Design, region: Region | None = None) -> tuple[Floats, Floats]:
    """Wave vectors (Q, 3) in `region`, or in the whole sky, and their shares of that sky.

    On a line of scalar elements the sky is ½ du along v = 0. Polarised elements fill the cone
    round the line at each u. Otherwise shares go by solid angle.
    """
    element = design.radiator
    span, depth = pattern_extent(nominal_design(design))
    span += 0.0 if is_isotropic(design) else _HORIZON_DETAIL
    behind = design.covers_sphere or (element is not None and element.radiates_behind)
    whole = region is None
    if region is None:
        region = ElevationBand(0, 90) if design.is_planar else Sector(-1, 1)
    waves, shares = region.rule(span, depth)
    if isinstance(region, Sector) and not design.is_planar:
        shares = shares * (region.high - region.low) / 2
        if element is None or not (element.is_polarised or behind):
            return waves, shares
        waves, shares = _round_the_line(waves, shares, design.detail)
        whole = True
    else:
        shares = shares * region.size(design.span) / (2 * np.pi * np.maximum(waves[:, 2], 1e-9))
    if behind and whole:
        return np.concatenate([waves, waves * (1, 1, -1)]), np.tile(shares, 2)
    return on_side(waves, region.behind), shares


def _round_the_line(waves: Floats, shares: Floats, detail: float) -> tuple[Floats, Floats]:
    """Each wave of v = 0 spread over the front half of its cone round the x axis."""
    turns, parts = interval_rule(0, np.pi, np.pi * (detail + 1))
    check_node_count(len(waves) * len(turns))
    u = waves[:, :1]
    radius = waves[:, 2:]
    cones = np.stack(np.broadcast_arrays(u, radius * np.cos(turns), radius * np.sin(turns)), -1)
    return cones.reshape(-1, 3), np.outer(shares, parts / parts.sum()).ravel()


def _is_orthogonal(design: Design) -> bool:
    layout = design.surveyed
    if not (is_isotropic(design) and design.coupling is None and layout.is_line):
        return False
    halves = 2 * np.sort(layout.positions[:, 0] - layout.positions[0, 0])
    return bool(np.abs(halves - np.rint(halves)).max() < 1e-9 and (np.diff(halves) > 0.5).all())


def _port_gram(problem: Problem, weighting: Sequence[Region]) -> NDArray[Any]:
    """The upper triangle of the form in the weights: Cᴴ G C, for the sources' form G."""
    design = problem.design
    element = problem.array.element
    if problem.size > MOST_DENSE:
        raise LimitError(
            f"Measuring the whole pattern takes an N×N matrix, and {problem.size:,} elements is "
            f"past its limit of {MOST_DENSE:,}: use least squares on the weights, or minimum "
            "variance."
        )
    if isinstance(element, FarFieldElement) and problem.size <= _MOST_KEPT_ELEMENTS:
        # Interpolating the fields over the sky is slow, and no slider but the layout's changes it.
        paths = (design.focus, design.spreading, problem.fresnel)
        unit = (design.surveyed.positions.tobytes(), channel_response(design).tobytes())
        key = (*unit, *paths, design.is_planar, repr(weighting))
        matrix = kept_with(element, "gram", key, lambda: _source_gram(problem, weighting), most=8)
    else:
        matrix = _source_gram(problem, weighting)
    if (coupling := problem.array.feed()) is not None:
        matrix = coupling.conj().T @ (np.triu(matrix) + np.triu(matrix, 1).conj().T) @ coupling
    return matrix * np.outer(problem.live, problem.live) if design.dead else matrix


def _source_gram(problem: Problem, weighting: Sequence[Region]) -> NDArray[Any]:
    design = problem.design
    size = problem.size
    positions = problem.design.surveyed.positions

    def integral(region: Region | None) -> Complexes:
        waves, shares = sky_rule(design, region)

        def rows() -> Iterator[Complexes]:
            for part in problem.slices(len(waves), 0.0, 0.5):
                yield from problem.array.source_steering(waves[part]) * np.sqrt(shares[part, None])

        return dense_sum(rows(), size)

    matrix: NDArray[Any]
    # With heights the back of the sky differs from the front, where the weighting lies.
    if is_isotropic(design) and not (weighting and height_range(design.surveyed)):
        matrix = np.empty((size, size), order="F")
        for part in problem.slices(size, 0.0, 0.3):
            matrix[:, part] = np.sinc(2 * scipy.spatial.distance.cdist(positions, positions[part]))
    else:
        matrix = integral(None)
    for region in weighting:
        matrix = matrix + (region.weight - 1) * integral(region)
    return matrix
