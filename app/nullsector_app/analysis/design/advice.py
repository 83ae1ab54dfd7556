"""Other settings that would do clearly better in one way, with all that they would cost."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector.metrics import (
    Margins,
    Metrics,
    band_edge_loss_db,
    margins,
    peak_sidelobe_db,
    sector_power_db,
)
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.ranges import Ranges
from nullsector.plots.viewpoint import Viewpoint
from nullsector.studies.diagnosis import Diagnosis, diagnose
from nullsector.synthesis import LeastSquares, MinSectorPower, UnderMask, synthesize
from nullsector_app.analysis.design.method_costs import dropped_taper, given_up
from nullsector_app.analysis.design.specification import designs_for_yield
from nullsector_app.analysis.levels import CLEARLY_DB, band_level_db, holds_beam, worst_margin_db
from nullsector_app.analysis.model import make_design, make_method, make_quantiser
from nullsector_app.analysis.squint import better_delays
from nullsector_app.settings.design import DesignSettings

# Below this a null is as deep as anything that can be built.
_DEEP_ENOUGH_DB = -80.0
# The mask method is tried unasked only where it takes a moment.
_MOST_MASK_ELEMENTS = 64

Aim = Literal["noise", "band", "main_lobe", "margin", "level", "gain", "taper"]
Changes = Mapping[str, object]


@dataclass(frozen=True)
class CurrentDesign:
    """The design as it stands."""

    settings: DesignSettings
    requirement: Requirement | None
    design: Design
    levels: Diagnosis
    metrics: Metrics
    margins: Margins | None
    ranges: Ranges | None


@dataclass(frozen=True)
class Advice:
    """What `changes` to the settings would give. Levels are over the band, where there is one.

    `yield_` is the share of builds that meet the specification, and `line_yields` that of each of
    its lines. They are known where the present yield is, and come from the same builds.
    With `is_arithmetic` the level is deeper than any real hardware would reach.
    """

    aim: Aim
    changes: Changes
    level_db: float | None
    lower_by_db: float | None
    gain_loss_db: float
    peak_sidelobe_db: float | None
    margin_db: float | None
    gives_up: tuple[str, ...]
    yield_: float | None
    line_yields: tuple[float, ...]
    is_arithmetic: bool
    band_edge_loss_db: float | None


def advise(now: CurrentDesign, progress: Progress | None) -> tuple[Advice, ...]:
    """At most one for each aim. A change that is refused is simply not offered."""
    found: dict[Aim, Advice] = {}
    loss = now.metrics.gain_loss_db
    for aim, changes in _candidates(now):
        saves_gain = any(loss - each.gain_loss_db >= CLEARLY_DB for each in found.values())
        if aim in found or (aim == "gain" and saves_gain):
            continue
        with suppress(NullsectorError):
            if (advice := _tried(now, aim, changes, progress)) is not None:
                found[aim] = advice
    return tuple(found.values())


def _candidates(now: CurrentDesign) -> Iterator[tuple[Aim, Changes]]:
    settings = now.settings
    level = band_level_db(now.metrics)
    if now.levels.with_noise is not None:
        # The present figures cannot be believed, so nothing can be said to beat them.
        yield "noise", _against_noise(now, now.levels.with_noise)
        return
    if not holds_beam(now.metrics.band_edge_loss_db):
        yield from (("band", changes) for changes in better_delays(settings))
    if now.levels.fitting_main_lobe is not None:
        yield "main_lobe", {"main_lobe": f"{now.levels.fitting_main_lobe:g}"}
    if designs_for_yield(settings.method):
        return
    margin = worst_margin_db(now.margins)
    is_small = len(now.design.layout) <= _MOST_MASK_ELEMENTS
    if margin is not None and margin < 0 and is_small and now.design.mask is not None:
        yield "margin", {"method": UnderMask.name}
    drops_taper = dropped_taper(settings) is not None
    if drops_taper:
        yield "taper", {"method": LeastSquares.name}
    if level is None:
        return
    causes = now.levels.causes or ()
    if any(name.endswith("rounding") for name in causes) and settings.rounding != "search":
        yield "level", {"rounding": "search"}
    could_fall = level >= max(_DEEP_ENOUGH_DB, now.levels.lowest_possible_db + CLEARLY_DB)
    if settings.method != MinSectorPower.name and could_fall:
        yield "level", {"method": MinSectorPower.name}
    if now.metrics.gain_loss_db >= CLEARLY_DB:
        if settings.method != LeastSquares.name and not drops_taper:
            yield "gain", {"method": LeastSquares.name}
        yield "gain", {"method": MinSectorPower.name, "max_gain_loss": CLEARLY_DB}


def _against_noise(now: CurrentDesign, with_noise: Tolerance) -> Changes:
    """The noise as gain and phase errors, with least sector power if that gives up nothing."""
    settings = now.settings
    errors = {"gain_error": with_noise.gain_db, "phase_error": with_noise.phase_deg}
    weighing = settings.changed(method=MinSectorPower.name)
    has_own_aim = now.design.mask is not None or designs_for_yield(settings.method)
    if has_own_aim or given_up(settings, weighing) or settings.method == MinSectorPower.name:
        return errors
    return {**errors, "method": MinSectorPower.name}


def _tried(
    now: CurrentDesign, aim: Aim, changes: Changes, progress: Progress | None
) -> Advice | None:
    """Solves exactly as a click on the offer would, and keeps it if it serves its aim."""
    changes = {**changes, **kept_look(now.settings, now.design)} if "method" in changes else changes
    settings = now.settings.changed(**changes)
    design = make_design(settings)
    method = make_method(settings, now.requirement)
    quantiser = make_quantiser(settings)
    solution = synthesize(design, method, quantiser=quantiser, progress=progress)
    weights = solution.weights
    levels = diagnose(design, solution, quantiser=quantiser, solve_again=False)
    if levels.noise_floor_db is not None and aim != "noise":
        return None
    level = sector_power_db(design, weights, over_band=True)
    edge_loss = band_edge_loss_db(design, weights)
    if aim == "band" and not holds_beam(edge_loss):
        return None
    loss = levels.gain_loss_db
    before = band_level_db(now.metrics)
    lower_by = None if level is None or before is None else before - level
    if aim == "level" and (lower_by or 0) < CLEARLY_DB:
        return None
    plain = now.levels.unconstrained_db
    still_nulls = level is not None and plain is not None and level <= plain - CLEARLY_DB
    if aim == "gain" and not (still_nulls and now.metrics.gain_loss_db - loss >= CLEARLY_DB):
        return None
    margin = None
    if now.requirement is not None:
        margin = worst_margin_db(margins(design, weights, now.requirement, progress=progress))
    if aim == "margin" and (margin or 0) <= (worst_margin_db(now.margins) or 0):
        return None
    ranges = None
    if now.requirement is not None and (now.ranges is not None or aim == "noise"):
        ranges = Ranges.sampled(
            design,
            weights,
            now.requirement,
            samples=settings.samples,
            seed=settings.errors_seed,
            asked=now.ranges is not None,
            progress=progress,
        )
    return Advice(
        aim=aim,
        changes=changes,
        level_db=level,
        lower_by_db=lower_by,
        gain_loss_db=loss,
        peak_sidelobe_db=peak_sidelobe_db(design, weights, progress=progress),
        margin_db=margin,
        gives_up=given_up(now.settings, settings),
        yield_=None if ranges is None else ranges.yield_,
        line_yields=() if ranges is None or ranges.shares is None else tuple(ranges.shares),
        is_arithmetic=levels.on_hardware_db is not None,
        band_edge_loss_db=edge_loss,
    )


def kept_look(settings: DesignSettings, design: Design) -> Changes:
    """A look direction that was found from given weights, as a setting for another method."""
    if not settings.finds_beam:
        return {}
    if design.look.behind:
        az, el = Viewpoint(design.facing).angles(design.look)
        return {"look": f"az={az!r},el={el!r}"}
    u = design.look.u
    v = design.look.v
    return {"look": f"{u!r},{v!r}" if v else repr(u)}
