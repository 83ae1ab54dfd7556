"""What the methods share that stay close to a tapered pattern."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, abs2, phasors, squared_norm
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.layout import seen_from
from nullsector.model.tapers import Chebyshev, GivenWeights, Taper, Taylor, Uniform
from nullsector.synthesis._solvers.decoupling import radiating
from nullsector.synthesis.method import Method
from nullsector.synthesis.options import option
from nullsector.synthesis.problem import Problem

ELEMENT_COSTS = ("uniform", "inverse", "inverse-square")
"""cₙ = 1, 1/|w₀ₙ| and 1/|w₀ₙ|²: the named costs of changing an element."""
ElementCosts = Literal["uniform", "inverse", "inverse-square"] | ArrayLike
_WIDEST_COSTS = 1e12
# An element with less than this share of the strongest field does not see the beam.
_UNLIT = 1e-6


@dataclass(frozen=True)
class TaperedMethod(Method):
    """Base of the methods that start from a taper, steered to the look direction.

    Parameters
    ----------
    taper : Taper
        The excitation with no nulls. The default is `Uniform`.

    Attributes
    ----------
    sets_every_amplitude : bool
        Whether the method can undo coupling. If so, a taper other than `Uniform` or `GivenWeights`
        shapes what the elements radiate. Otherwise the ports keep the taper's amplitudes, and
        only their phases allow for the coupling.

    Examples
    --------
    >>> import nullsector as ns
    >>> problem = ns.Problem(ns.Design(ns.periodic_line(4)))
    >>> abs(ns.LeastSquares(ns.Chebyshev(20)).quiescent(problem)).round(3).tolist()
    [0.576, 1.0, 1.0, 0.576]
    """

    sets_every_amplitude: ClassVar[bool] = True

    taper: Taper = option(  # noqa: RUF009
        Uniform(),
        "Taper",
        "uniform, chebyshev:20, taylor:30, or given (a file's weights).",
        kind="taper",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.taper, Taper):
            raise InputError(f"A taper is an object such as Chebyshev(30), not {self.taper!r}.")

    def quiescent(self, problem: Problem) -> Complexes:
        """The weights (N,) with no nulls, of magnitude up to 1. Dead elements get 0."""
        values = _taper_values(self.taper, problem)
        if np.iscomplexobj(values):
            return problem.without_dead(values * _undoing_offsets(problem.design))
        amplitudes = np.asarray(values, dtype=np.float64)
        at_ports = isinstance(self.taper, Uniform | GivenWeights)
        weights = None if at_ports else radiating(problem, amplitudes)
        if weights is None:
            return problem.without_dead(amplitudes * np.exp(-1j * np.angle(problem.look)))
        if self.sets_every_amplitude:
            return weights / float(np.abs(weights).max())
        return problem.without_dead(np.abs(amplitudes) * np.exp(1j * np.angle(weights)))


def _taper_values(taper: Taper, problem: Problem) -> Floats | Complexes:
    """The taper (N,). Where the elements face different ways, it is that of the beam's aperture.

    That aperture holds the elements that see the beam, as they are seen from it. Each amplitude is
    then multiplied by the element's own field toward the beam, as it is for the highest gain.
    """
    design = problem.design
    normals = design.layout.normals
    if normals is None or not np.ptp(normals, axis=0).any() or isinstance(taper, GivenWeights):
        return taper.values(design.layout)
    fields = np.abs(problem.array.element_fields(design.look_wave)[0, 0]) * np.ones(problem.size)
    fields /= fields.max()
    if isinstance(taper, Chebyshev | Taylor):
        is_lit = fields > _UNLIT
        amplitudes = np.zeros(problem.size)
        amplitudes[is_lit] = taper.values(seen_from(design.layout, design.look_wave[0], is_lit))
    elif np.iscomplexobj(values := taper.values(design.layout)):
        return values
    else:
        amplitudes = values.real
    amplitudes = amplitudes * fields
    return np.asarray(amplitudes / (np.abs(amplitudes).max() or 1.0))


def _undoing_offsets(design: Design) -> Complexes:
    """The phases (N,) that undo the surveyed offsets toward the beam."""
    drawn = path_cycles(design.layout.positions, design.look_wave, design.focus)
    surveyed = path_cycles(design.surveyed.positions, design.look_wave, design.focus)
    return phasors(drawn[0] - surveyed[0])


def costs_option() -> Any:
    """The field of a method that takes a cost for changing each element."""
    help = (
        "How much a change to each element's weight counts: uniform, inverse (1 over its "
        "taper weight), inverse-square, or a number for each."
    )
    return option("uniform", "Element costs cₙ", help, kind="costs")


def checked_costs(costs: ElementCosts) -> str | tuple[float, ...]:
    """One of the named costs, or a tuple of positive numbers."""
    if isinstance(costs, str):
        if costs not in ELEMENT_COSTS:
            raise InputError(
                f"There are no element costs called {costs!r}: choose from "
                f"{', '.join(ELEMENT_COSTS)}, or give a number for each element."
            )
        return costs
    try:
        values = np.asarray(costs)
    except ValueError:
        values = np.empty(0)
    usable = values.dtype.kind in "iuf" and values.ndim == 1 and values.size
    if not (
        usable and np.isfinite(values).all() and values.min() > values.max() / _WIDEST_COSTS > 0
    ):
        raise InputError(
            "Element costs must be one row of positive numbers, within a factor of "
            f"{_WIDEST_COSTS:g} of each other."
        )
    return tuple(map(float, values))


def freedom(costs: ElementCosts, quiescent: Complexes) -> Floats:
    """1/cₙ (N,), which is 0 for an element that may not change."""
    if isinstance(costs, str):
        return np.asarray(np.abs(quiescent) ** ELEMENT_COSTS.index(costs))
    values = np.asarray(costs, dtype=np.float64)
    if len(values) != len(quiescent):
        raise InputError(
            f"{len(values):,} element costs for {len(quiescent):,} elements: give one each."
        )
    return 1 / values


def weight_change(
    weights: Complexes, quiescent: Complexes, freedoms: Floats | None = None
) -> float:
    """Σ cₙ|w − w₀|² / Σ|w₀|² (Steyskal, Haupt and Shore, eq. 2b)."""
    moved = abs2(weights - quiescent)
    if freedoms is not None:
        moved = moved[freedoms > 0] / freedoms[freedoms > 0]
    return float(moved.sum() / squared_norm(quiescent))
