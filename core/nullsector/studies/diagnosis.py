"""What limits the level of a solution, and how far that level can be believed."""

from dataclasses import dataclass, field, replace

import numpy as np

from nullsector._common.arrays import FLOOR_DB, Complexes, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress
from nullsector.engine.plain.stages.stage import ALIKE_ELEMENTS
from nullsector.engine.response import Response
from nullsector.model.design import Design, checked_weights
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.moments import sector_power
from nullsector.pattern.sector_means import sector_means
from nullsector.pattern.targets import point_waves
from nullsector.studies.level_causes import EXACT_DB, evident_causes, tried_causes
from nullsector.synthesis import Quantiser, Solution
from nullsector.synthesis.cautions.main_lobe import cut_skirt
from nullsector.synthesis.cautions.noise import noise_floor

_GOOD_HARDWARE = Tolerance(gain_db=0.1, phase_deg=1.0)
# No array holds a level below this, whatever errors were set.
_BEYOND_HARDWARE_DB = -80.0


@readable
@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The level of a solution, what sets it, and what it leaves out.

    Levels are means over the sectors, or else the point nulls, at the centre frequency and relative
    to the mean beam. They are None where the design has neither.

    Attributes
    ----------
    gain_loss_db, beam_db : float
        The gain loss, and the mean beam relative to N².
    sector_db, unconstrained_db : float or None
        The level, and that of the method's weights with no nulls.
    target_levels_db : tuple of float
        The level of each sector, and then of each null.
    floor_db : float or None
        The part of `sector_db` that is variance, which the errors alone cause.
    causes : tuple of str, or None
        What sets the level, the largest first. None if that takes solves that were not allowed.

        - Errors: ``"position"``, and the other names of `error_budget`.
        - Rounding: ``"phase_rounding"``, ``"attenuator_rounding"``.
        - What holds the weights back: ``"cap"``, ``"band"``, ``"interferer"``, ``"errors"``,
          ``"sector_weights"``, ``"null_spacing"``, ``"specification"``, or one of the method's
          switches, such as ``"fresnel"``.
        - ``"noise"`` in measured data, or ``"weights"`` where nothing else explains it.
    without_db : float or None
        The level without those causes, where it took another solve to find them.
    lowest_possible_db : float
        A level that no weights beat with these errors. It is −300 dB where no bound is known.
    noise_floor_db : float or None
        The floor that noise in measured patterns or a measured S-matrix sets, where it matters.
    with_noise : Tolerance or None
        The design's tolerance with that noise counted as gain and phase errors, to design against.
    on_hardware_db : float or None
        The level with errors of only 0.1 dB and 1° rms, where `sector_db` is mere arithmetic: it
        is under −80 dB, or there are no errors and these would at least double it.
    fitting_main_lobe : float or None
        The half-width that fits the beam, where a mask of one level starts on the beam's own skirt.
    beam_dbi : float or None
        The mean beam's gain, where the mask is in dBi.
    """

    gain_loss_db: float
    beam_db: float
    sector_db: float | None = None
    unconstrained_db: float | None = None
    target_levels_db: tuple[float, ...] = ()
    floor_db: float | None = None
    causes: tuple[str, ...] | None = ()
    without_db: float | None = None
    lowest_possible_db: float = field(default=FLOOR_DB, repr=False)
    noise_floor_db: float | None = None
    with_noise: Tolerance | None = None
    on_hardware_db: float | None = None
    fitting_main_lobe: float | None = None
    beam_dbi: float | None = None


def diagnose(
    design: Design,
    solution: Solution,
    *,
    quantiser: Quantiser | None = None,
    solve_again: bool = True,
    progress: Progress | None = None,
) -> Diagnosis:
    """Find what limits the level that a solution reaches.

    Errors and rounding are named where they make up half of the level. Otherwise the design is
    solved again without each thing that holds the weights back, and then without each pair, until
    the level falls by 3 dB.

    Parameters
    ----------
    design : Design
        The array, and what it must suppress.
    solution : Solution
        What `synthesize` found for it.
    quantiser : Quantiser, optional
        The one that rounded the solution.
    solve_again : bool
        Whether those other solves are allowed.
    progress : callable, optional
        Called as they go on. It may raise, to cancel.

    Returns
    -------
    Diagnosis

    Raises
    ------
    InputError
        If the solution does not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(0.001, phase_deg=5)
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=errors)
    >>> found = diagnose(design, ns.synthesize(design))
    >>> round(found.sector_db), found.causes
    (-33, ('phase',))
    """
    if design.tolerance.is_corrected and design.production is None:
        design = solution.design or design
    array = Response(design)
    weights = checked_weights(design, solution.weights)
    found = Diagnosis(
        gain_loss_db=array.gain_loss_db(weights),
        beam_db=float(db(array.beam_power(weights) / len(weights) ** 2)),
    )
    mask = design.mask
    if mask is not None and mask.dbi:
        found = replace(found, beam_dbi=beam_on_mask_db(design, weights))
    if mask is not None and not mask.corners and (skirt := cut_skirt(design, weights)) is not None:
        found = replace(found, fitting_main_lobe=skirt.fitting_width)
    # An adaptive array hears the real elements, whatever the data says of them.
    noise = None if design.tolerance.adaptive else noise_floor(array, weights)
    if noise is not None:
        with_noise = noise.added_to(design.tolerance)
        found = replace(found, noise_floor_db=noise.level_db, with_noise=with_noise)
    if not (design.sectors or design.nulls):
        return found

    both = np.array([weights, solution.unconstrained])
    beams = np.array([array.beam_power(each) for each in both])
    coherent, scattered = sector_means(array, both)
    level_db, unconstrained_db = db((coherent + scattered) / beams).tolist()
    floor_db = float(db(scattered[0] / beams[0]))
    found = replace(
        found,
        sector_db=level_db,
        unconstrained_db=unconstrained_db,
        target_levels_db=_target_levels_db(array, weights, level_db),
        floor_db=floor_db,
        lowest_possible_db=_lowest_possible_db(array, floor_db, found.gain_loss_db),
    )
    if noise is not None and noise.level_db > level_db:
        return replace(found, causes=("noise",))
    found = replace(found, on_hardware_db=_on_hardware_db(design, weights, level_db))
    if level_db < -EXACT_DB:
        return found
    causes = evident_causes(design, solution, quantiser, floor_db - level_db)
    if causes is not None or not solve_again:
        return replace(found, causes=causes)
    causes, without_db = tried_causes(design, solution, progress)
    return replace(found, causes=causes, without_db=without_db)


def _target_levels_db(array: Response, weights: Complexes, level_db: float) -> tuple[float, ...]:
    design = array.design
    if len(design.sectors) + len(design.nulls) == 1:
        return (level_db,)
    powers = [
        sector_power(replace(design, sectors=(region,), nulls=()), weights)
        for region in design.sectors
    ]
    if design.nulls:
        powers += (array.power(weights, point_waves(design)) / array.beam_power(weights)).tolist()
    return tuple(db(np.array(powers)).tolist())


def _lowest_possible_db(array: Response, floor_db: float, gain_loss_db: float) -> float:
    """Where the variance goes with ‖w‖² alone, the floor is lowest with no gain loss."""
    if array.has_only(ALIKE_ELEMENTS) and not array.design.bandwidth:
        return floor_db - gain_loss_db
    return FLOOR_DB


def _on_hardware_db(design: Design, weights: Complexes, level_db: float) -> float | None:
    is_beyond = level_db <= _BEYOND_HARDWARE_DB
    if design.tolerance.adaptive or not (is_beyond or design.tolerance.is_perfect):
        return None
    built_db = float(db(sector_power(replace(design, tolerance=_GOOD_HARDWARE), weights)))
    return built_db if built_db > level_db + 3 else None
