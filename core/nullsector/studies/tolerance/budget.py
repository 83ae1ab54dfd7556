"""Which error sets the floor: the expected sector level, split by cause."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, abs2, db
from nullsector._common.printing import readable
from nullsector.engine.response import Response
from nullsector.model.design import Design, checked_weights
from nullsector.pattern.targets import sector_rule
from nullsector.studies.tolerance.corrected_budget import corrected_powers
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of, with_sizes

_WORDS = {
    "nominal": ("Nominal pattern", "choose weights with a lower nominal pattern"),
    **{name: (kind.label, f"lower {kind.words}") for name, kind in ERROR_KINDS.items()},
    "snapshots": ("Finite snapshots", "take more snapshots, or add loading"),
    "adaptation": ("Adaptation itself", "lower any loading, or use more elements"),
    "quantisation": ("Quantisation", "use more bits"),
    "uncompensated": ("Weights for ideal elements", "design for the real elements"),
}


@readable
@dataclass(frozen=True)
class Cause:
    """One cause in an error budget.

    Attributes
    ----------
    name, label : str
        Its name for programs, such as ``"phase"``, and for people.
    power, level_db : float
        The power that it adds, relative to the mean beam, and the same in dB.
    share : float
        Its share of the total power.
    """

    name: str
    label: str
    power: float
    level_db: float
    share: float

    @property
    def remedy(self) -> str:
        """What lowers it, such as "use more bits"."""
        return _WORDS[self.name][1]


@readable
@dataclass(frozen=True)
class Budget:
    """The expected level, split by cause.

    Attributes
    ----------
    total_db : float
        The level relative to the mean beam. The causes' powers add up to it.
    causes : tuple of Cause
        The nominal pattern, and each error that the design has.
    largest : Cause
    """

    total_db: float
    causes: tuple[Cause, ...]
    largest: Cause


def error_budget(
    design: Design,
    weights: ArrayLike,
    *,
    unquantised: ArrayLike | None = None,
    compensated: ArrayLike | None = None,
) -> Budget:
    """Split the exact mean power over the sectors and the band by cause.

    The total is ``E|f|² / |E f(u₀)|²``. The mean pattern's power is the nominal pattern's share.
    The random errors share the variance in proportion to what each would give alone.

    After a correction the errors count as far as it leaves them, and the measurement's own errors
    are causes too. An adaptive array has ``"snapshots"`` for their being finite, and
    ``"adaptation"`` for the level that the true covariance gives.

    Parameters
    ----------
    design : Design
    weights : array_like, shape (N,)
    unquantised : array_like, shape (N,), optional
        The weights before rounding. The rise in the mean pattern's power from these to `weights`
        is then the share of quantisation.
    compensated : array_like, shape (N,), optional
        Weights designed for the real elements, where `weights` were designed for ideal ones. The
        rise from these is then the share named ``"uncompensated"``.

    Returns
    -------
    Budget

    Raises
    ------
    InputError
        If the design has nothing to suppress.
    InfeasibleError
        If the weights leave no mean beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(0.01, phase_deg=5)
    >>> design = ns.Design(ns.periodic_line(4), nulls=[0.5], tolerance=errors)
    >>> ns.error_budget(design, [1, 1, 1, 1]).largest.name
    'phase'
    """
    values = checked_weights(design, weights)
    correction = Response(design).correction
    if correction.solves_each_build and correction.scale_of(values):
        powers = corrected_powers(design, _powers)
    else:
        powers = _powers(design, values, unquantised, compensated)
    total = sum(powers.values())
    causes = tuple(
        Cause(name, _WORDS[name][0], power, float(db(power)), power / total if total else 0.0)
        for name, power in powers.items()
    )
    return Budget(float(db(total)), causes, max(causes, key=lambda cause: cause.power))


def _powers(
    design: Design,
    values: Complexes,
    unquantised: ArrayLike | None = None,
    compensated: ArrayLike | None = None,
) -> dict[str, float]:
    """The power of each cause, where every build has the same weights."""
    response = Response(design)
    waves, shares = sector_rule(design, over_band=True)

    def levels(applied: Complexes) -> tuple[float, Floats]:
        """The mean pattern's power, and each direction's part of the variance."""
        mean, variance = response.moments(applied, waves)
        per_beam = shares / response.beam_power(applied)
        return float(per_beam @ abs2(mean).sum(axis=0)), per_beam * variance.sum(axis=0)

    nominal, variance = levels(values)
    parts = _variances_alone(design, values, waves)
    # Scales the errors' separate variances, in each direction, to add up to their joint variance.
    scales = variance / np.maximum(sum(parts.values()), 1e-300)
    powers = {"nominal": nominal} | {name: float(scales @ part) for name, part in parts.items()}
    for name, before in (("quantisation", unquantised), ("uncompensated", compensated)):
        if before is not None:
            nominal_before, _ = levels(checked_weights(design, before))
            remaining = min(nominal_before, powers["nominal"])
            powers[name] = powers["nominal"] - remaining
            powers["nominal"] = remaining
    return powers


def _variances_alone(design: Design, weights: Complexes, waves: Floats) -> dict[str, Floats]:
    """The variance (M,) that each error would give alone, for the same mean power fed."""
    tolerance = design.tolerance
    present = {
        name: kind.field for name, kind in ERROR_KINDS.items() if size_of(tolerance, kind.field)
    }
    if len(present) == 1:
        return dict.fromkeys(present, np.ones(len(waves)))
    variances = {}
    for name, field in present.items():
        others = {other: 0.0 for other in present.values() if other != field}
        alone = Response(replace(design, tolerance=with_sizes(tolerance, others)))
        fed = alone.channel.hardware.mean**2 + alone.channel.hardware.variance
        variances[name] = alone.moments(weights, waves)[1].sum(axis=0) / fed
    return variances
