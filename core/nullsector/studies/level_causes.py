"""What sets the sector level: errors, rounding, or something in how the weights were chosen."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

from nullsector._common.arrays import Complexes, db
from nullsector._common.progress import Progress
from nullsector.engine.response import Response
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design
from nullsector.model.design_variants import delay_phasors
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.moments import sector_power
from nullsector.studies.tolerance.budget import error_budget
from nullsector.synthesis import Method, Quantiser, Solution, synthesize
from nullsector.synthesis.cautions.noise import noise_floor

EXACT_DB = 200.0
"""A level this far down is rounding error."""

# The largest causes are named until they make up this share of them all.
_NAMED_SHARE = 2 / 3
# A restriction is the cause if the level falls this far without it.
_CLEAR_FALL_DB = 3.0

_Relaxation = Callable[[Design, Method], tuple[Design, Method]]


def evident_causes(
    design: Design, solution: Solution, quantiser: Quantiser | None, variance_share_db: float
) -> tuple[str, ...] | None:
    """The causes, where these weights alone show them. Otherwise see `tried_causes`."""
    other_errors = replace(design.tolerance, delta=0.0, delta_y=0.0, delta_z=0.0)
    if quantiser is None and other_errors.is_perfect and not design.tolerance.is_corrected:
        shares = {"position": 10 ** (variance_share_db / 10)}
    else:
        shares = _shares(replace(design, bandwidth=0.0), solution, quantiser)
    total = sum(shares.values())
    if total >= 0.5:
        names: list[str] = []
        for name in sorted(shares, key=shares.__getitem__, reverse=True):
            if sum(shares[each] for each in names) < _NAMED_SHARE * total:
                names.append(name)
        return tuple(names)
    method = solution.method
    if any(isinstance(option, Requirement) for option in vars(method).values()):
        return ("specification",)
    fills_with_nulls = design.sectors and not (method.weighs_sectors or design.bandwidth)
    nulls_are_exact = solution.null_depth_db is not None and solution.null_depth_db < -EXACT_DB
    if fills_with_nulls and nulls_are_exact:
        return ("null_spacing",)
    # Relaxing a design would mean solving all its builds again.
    return ("weights",) if Response(design).correction.is_sampled else None


def _shares(design: Design, solution: Solution, quantiser: Quantiser | None) -> dict[str, float]:
    """Each error's share of the level. What is left over belongs to the nominal pattern."""
    unrounded = None if quantiser is None else solution.unrounded
    shares: dict[str, float] = {}
    for cause in error_budget(design, solution.weights, unquantised=unrounded).causes:
        if cause.name == "quantisation" and quantiser is not None:
            drawn = design if design.production is None else design.production.believed
            parts = _rounding_parts(drawn, solution.unrounded, quantiser)
            shares |= {name: cause.share * part for name, part in parts.items()}
        elif cause.name != "nominal":
            name = "position" if cause.name.startswith("position") else cause.name
            shares[name] = shares.get(name, 0.0) + cause.share
    return shares


def _rounding_parts(design: Design, unrounded: Complexes, quantiser: Quantiser) -> dict[str, float]:
    """Splits the rounding by how far each part alone raises the level."""
    if not quantiser._rounds_gains:
        return {"phase_rounding": 1.0}
    if not quantiser._rounds_phases:
        return {"attenuator_rounding": 1.0}
    alone = {
        "phase_rounding": replace(quantiser, attenuator_bits=None, gain_states=None),
        "attenuator_rounding": replace(quantiser, phase_bits=None, phase_states=None),
    }
    before = sector_power(design, unrounded)
    delays = delay_phasors(design)
    rises = {
        name: max(sector_power(design, part.apply(unrounded / delays) * delays) - before, 1e-300)
        for name, part in alone.items()
    }
    return {name: rise / sum(rises.values()) for name, rise in rises.items()}


def tried_causes(
    design: Design, solution: Solution, progress: Progress | None
) -> tuple[tuple[str, ...], float | None]:
    """The one or two restrictions without which the level clearly falls, and that level."""
    relaxations = dict(_relaxations(design, solution.method))
    present_db = _credible_level_db(design, solution.unrounded)

    def level_without_db(names: tuple[str, ...]) -> float:
        relaxed = design
        method = solution.method
        try:
            for name in names:
                relaxed, method = relaxations[name](relaxed, method)
            weights = synthesize(relaxed, method, progress=progress).weights
            return _credible_level_db(relaxed, weights)
        except NullsectorError:
            return present_db

    for count in (1, 2):
        levels_db = {names: level_without_db(names) for names in combinations(relaxations, count)}
        best = min(levels_db, key=levels_db.__getitem__, default=None)
        if best is not None and levels_db[best] <= present_db - _CLEAR_FALL_DB:
            return best, levels_db[best]
    return ("weights",), None


def _credible_level_db(design: Design, weights: Complexes) -> float:
    """The sector level, or the floor that noise in the data sets if that is higher."""
    level_db = float(db(sector_power(design, weights)))
    noise = noise_floor(Response(design), weights)
    return level_db if noise is None else max(level_db, noise.level_db)


def _relaxations(design: Design, method: Method) -> Iterator[tuple[str, _Relaxation]]:
    """What holds the weights back in this design, and the change that lifts it."""

    def of_design(**values: Any) -> _Relaxation:
        return lambda design, method: (replace(design, **values), method)

    def of_method(**values: Any) -> _Relaxation:
        return lambda design, method: (design, replace(method, **values))

    def with_endless_power(design: Design, method: Method) -> tuple[Design, Method]:
        nulls = [replace(null, power_db=None) for null in design.nulls]
        return of_method(interferer_db=200.0)(replace(design, nulls=nulls), method)

    for switch in ("fresnel", "uncompensated", "copolar", "linearised"):
        if getattr(method, switch, False):
            yield switch, of_method(**{switch: False})
    if getattr(method, "max_gain_loss_db", None) is not None:
        yield "cap", of_method(max_gain_loss_db=None)
    if hasattr(method, "interferer_db"):
        yield "interferer", with_endless_power
    if design.bandwidth:
        yield "band", of_design(bandwidth=0.0)
    if method.weighs_sectors and len({region.weight for region in design.sectors}) > 1:
        alike = [replace(region, weight=1.0) for region in design.sectors]
        yield "sector_weights", of_design(sectors=alike)
    if not design.tolerance.is_perfect:
        yield "errors", of_design(tolerance=Tolerance())
