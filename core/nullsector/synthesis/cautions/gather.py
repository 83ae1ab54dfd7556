"""Every caution about a solution, in the order in which it is told."""

from nullsector._common.arrays import Complexes
from nullsector.model.tapers import GivenWeights
from nullsector.synthesis.cautions import (
    antennas,
    bounds,
    facing,
    gain,
    main_lobe,
    measured,
    noise,
    nulls,
    tapers,
)
from nullsector.synthesis.problem import too_small
from nullsector.synthesis.quiescent import TaperedMethod
from nullsector.synthesis.solved import Solved


def cautions(found: Solved, weights: Complexes, depth_db: float | None) -> list[str]:
    """`weights` are the finished ones, and `depth_db` is their shallowest null."""
    design = found.real.design
    method = found.method
    taper = method.taper if isinstance(method, TaperedMethod) else None
    has_targets = bool(len(nulls.suppressed_waves(found)))
    is_given = found.outcome.keeps_phase or isinstance(taper, GivenWeights)
    said = [*tapers.missed_beam(found)] if is_given else []
    explained = found.outcome.explains_loss or bool(said)
    said += filter(None, [too_small(design)])
    said += facing.missing_normals(design)
    said += facing.flat_errors(design)
    said += bounds.unused_bounds(design.tolerance)
    said += noise.noisy_data(found.real, weights)
    said += main_lobe.narrow_main_lobe(design, weights)
    said += gain.gain_loss(found, weights, explained)
    if isinstance(taper, GivenWeights):
        said += tapers.switched_on(found, taper)
    if isinstance(method, TaperedMethod):
        said += tapers.sidelobes(found, method)
    if has_targets:
        said += nulls.vanishing_eta(found)
        said += nulls.wide_band(design)
        said += nulls.unused_options(design, method)
    said += antennas.simpler_model(found, depth_db)
    said += antennas.near_field(found, weights)
    said += antennas.bad_reflection(design, weights)
    said += antennas.single_frequency(design)
    said += antennas.doubtful_drift(found)
    said += measured.doubtful_calibration(found.design)
    return said
