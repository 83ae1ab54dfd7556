"""Point nulls as linear conditions on the weights."""

from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, Indices, abs2, phasors
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.engine.plain.stages.stage import Effect
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.design import Design
from nullsector.model.layout import height_range
from nullsector.model.regions import Sector
from nullsector.synthesis._solvers import derivatives
from nullsector.synthesis.placement import Placed

_MOST_CURVED_ORDER = 100
_NO_AMPLITUDES_OF_THEIR_OWN = frozenset(Effect) - {Effect.SPREADING, Effect.OWN_PATTERNS}
# Splitting a field into polarisations leaves this much of the peak where there should be none.
_LEAST_FIELD = 1e-12
# Far fields are held in single precision, so a second component under this share of the first is
# rounding error.
_LEAST_SECOND_COMPONENT = 1e-6
_SOFTER = "least sector power (min-sector-power)"


@dataclass(frozen=True, eq=False)
class Nulls:
    """Point nulls, as conditions ``rows @ w = 0`` on the weights. `Problem.nulls` makes them.

    Attributes
    ----------
    placed : list
        Each null or sector, as ``target``, with the ``waves`` that stand for it.
    waves : ndarray, shape (M, 3)
        The nulls' wave vectors, of length f/f₀.
    strengths : ndarray, shape (S,)
        What each of the first S rows was divided by. Those rows are fields: one for each wave,
        and then one for each wave that has a second, independent polarisation.
    rows : ndarray, shape (K, N)
        The conditions, with entries of about 1. Any past the first S null derivatives.
    owners : ndarray, shape (K,)
        The wave that each row belongs to.
    basis : ndarray, shape (rank, N)
        Orthonormal rows that span the conditions.

    Examples
    --------
    >>> import nullsector as ns
    >>> nulls = ns.Problem(ns.Design(ns.periodic_line(8), nulls=[0.3, 0.3])).exact_nulls()
    >>> nulls.rows.shape, nulls.rank
    ((2, 8), 1)
    """

    placed: list[Placed]
    waves: Floats
    strengths: Floats
    rows: Complexes
    owners: Indices
    basis: Complexes

    @property
    def rank(self) -> int:
        """How many of the conditions are independent. Each uses up one element."""
        return len(self.basis)

    @property
    def fields(self) -> Complexes:
        """The responses (S, N) toward the nulls, at their true sizes."""
        return self.rows[: len(self.strengths)] * self.strengths[:, None]


def independent_components(fields: Complexes, element: ElementPattern) -> tuple[Complexes, Indices]:
    """Rows (S, N) that carry the power of polarised `fields` (P, M, N), and the wave of each.

    Each wave's two components are mixed into a strong one and a weak one that is independent of
    it. A component below the data's precision asks for nothing: a strong one becomes a row of
    zeros, and a weak one is left out.
    """
    waves = np.arange(fields.shape[1])
    if len(fields) == 2:
        _, sizes, mixes = np.linalg.svd(fields.swapaxes(0, 1), full_matrices=False)
        fields = (sizes[..., None] * mixes).swapaxes(0, 1)
    rms = np.sqrt(abs2(fields).mean(axis=2))
    real = rms > np.maximum(max(element.precision, _LEAST_FIELD), _LEAST_SECOND_COMPONENT * rms[0])
    second = np.flatnonzero(real[1:] & (not element.shares_polarisation))
    rows = np.concatenate([fields[0] * real[0, :, None], fields[-1, second]])
    return rows, np.concatenate([waves, second])


def normalise_rows(rows: Complexes) -> Floats:
    """Divide each row in place by its largest entry, so weak rows count. Returns the divisors."""
    peaks: Floats = np.abs(rows).max(axis=1)
    peaks[peaks < 1e-150] = 1.0
    rows /= peaks[:, None]
    return peaks


def derivative_factors(
    array: Response, wave: Floats, order: int, fresnel: bool, polarisation: int
) -> Complexes:
    """Factors (K, N) on the sources' response toward `wave` (3,) that null its derivatives."""
    design = array.design
    if design.element is not None and design.element.count > 1:
        raise InputError(
            "A table for each element does not fix the derivatives of its pattern: replace "
            "the derivative null with a narrow sector."
        )
    positions = design.surveyed.positions
    focus = None if fresnel else design.focus
    # A factor that all the elements share plays no part where the sum is zero.
    differs = not array.has_only(_NO_AMPLITUDES_OF_THEIR_OWN)
    if focus is None and not height_range(design.surveyed) and not differs:
        # A line's directions have no v, so its surveyed offsets along y play no part.
        across = positions if design.is_planar else design.layout.positions
        xy = np.column_stack([positions[:, 0], across[:, 1]])
        return derivatives.polynomials(xy, order).astype(np.complex128)
    if order > _MOST_CURVED_ORDER:
        raise InputError(
            f"With heights or a focus a null's derivative order stops at {_MOST_CURVED_ORDER}: "
            "use a lower order, or a sector."
        )

    def amplitudes(waves: Floats) -> Complexes:
        response = array.source_steering(waves)[polarisation]
        return np.asarray(response * phasors(-path_cycles(positions, waves, focus)))

    return derivatives.taylor_factors(
        positions, wave, focus, order, design.is_planar, amplitudes if differs else None
    )


def condition_count(design: Design, placed: list[Placed]) -> int:
    """The conditions asked for, counting derivatives that others already span."""
    # A plane has more conditions than a line only where derivatives are nulled.
    planar = any(part.order for part in placed) and design.is_planar
    return sum(len(p.waves) * derivatives.condition_count(p.order, planar) for p in placed)


def nulls_need(count: int) -> str:
    return "1 null needs" if count == 1 else f"{count:,} nulls need"


def refusal(design: Design, nulls: Nulls, cause: str) -> InfeasibleError:
    """The error for nulls that no weights can meet: `cause`, and then the ways out."""
    regions = [part.target for part in nulls.placed if part.target in design.sectors]
    fewer = "use fewer nulls" + " or a narrower band" * bool(design.bandwidth)
    if regions:
        line = all(isinstance(region, Sector) for region in regions)
        smaller = "narrow the sector" if line else "shrink the region"
        way_out = f"{smaller}, space the nulls wider, or use {_SOFTER}"
    elif len(nulls.rows) > len(nulls.strengths):
        way_out = "use fewer nulls or a lower derivative order, or add elements"
    else:
        way_out = f"{fewer}, or add elements" if design.sectors else f"{fewer}, or use {_SOFTER}"
    both = len(nulls.strengths) > len(nulls.waves)
    return InfeasibleError(
        f"{cause} {way_out}."
        + " Each null takes an element for each polarisation: you may null the beam's alone."
        * both,
        arguments=["sectors" if regions else "nulls"],
        suggestion={"method": "min-sector-power"} if _SOFTER in way_out else None,
    )
