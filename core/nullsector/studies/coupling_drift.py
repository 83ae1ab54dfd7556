"""What the drift of coupling would do to a level that was found with the coupling frozen."""

from dataclasses import replace

from numpy.typing import ArrayLike

from nullsector._common.arrays import db
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design, checked_weights
from nullsector.pattern.moments import sector_power


def level_with_coupling_drift_db(design: Design, weights: ArrayLike) -> float | None:
    """The sector level that these weights would give with the design's `coupling_drift` on.

    That setting refuses shared errors. Here they keep the coupling frozen, and the elements' own
    position errors change it.

    Parameters
    ----------
    design : Design
        An array with a coupling or with embedded patterns, and with sectors or nulls.
    weights : array_like, shape (N,)
        The weights that are applied.

    Returns
    -------
    float or None
        The mean level in the sectors at the centre frequency, in dB relative to the mean beam.
        None with no coupling, targets or position errors, and where the drift cannot be modelled:
        past 256 elements, with a focus, or for patterns that are not those of like elements.

    Examples
    --------
    >>> import nullsector as ns
    >>> real = {"tolerance": ns.Tolerance(0.01), "coupling": ns.DipoleCoupling()}
    >>> design = ns.Design(ns.periodic_line(8), nulls=[0.3], **real)
    >>> -55 < level_with_coupling_drift_db(design, ns.synthesize(design).weights) < -45
    True
    """
    values = checked_weights(design, weights)
    tolerance = design.tolerance
    if not (design.has_coupling and any(tolerance.deltas) and (design.sectors or design.nulls)):
        return None
    own = replace(design, tolerance=replace(tolerance, shared=None))
    try:
        level = sector_power(replace(own, coupling_drift=True), values)
    except NullsectorError:
        return None
    if tolerance.has_shared_errors:
        level += max(sector_power(design, values) - sector_power(own, values), 0.0)
    return float(db(level))
