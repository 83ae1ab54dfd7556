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
    gain_loss_db,
    margins,
    peak_sidelobe_db,
    sector_power_db,
)
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.studies.diagnosis import Diagnosis
from nullsector.synthesis import LeastSquares, MinSectorPower, UnderMask, synthesize
from nullsector_app.analysis.design.sacrifices import dropped_taper, given_up
from nullsector_app.analysis.design.specification import designs_for_yield
from nullsector_app.analysis.levels import CLEARLY_DB, band_level_db, worst_margin_db
from nullsector_app.analysis.model import make_design, make_method, make_quantiser
from nullsector_app.settings.design import DesignSettings

# Below this a null is as deep as anything that can be built.
_DEEP_ENOUGH_DB = -80.0
# The mask method is tried unasked only where it takes a moment.
_MOST_MASK_ELEMENTS = 64

Aim = Literal["margin", "level", "gain", "taper"]
Changes = Mapping[str, object]


@dataclass(frozen=True)
class Present:
    """The design as it stands."""

    settings: DesignSettings
    requirement: Requirement | None
    design: Design
    levels: Diagnosis
    metrics: Metrics
    margins: Margins | None


@dataclass(frozen=True)
class Advice:
    """What `changes` to the settings would give. Levels are over the band, where there is one."""

    aim: Aim
    changes: Changes
    level_db: float | None
    lower_by_db: float | None
    gain_loss_db: float
    peak_sidelobe_db: float | None
    margin_db: float | None
    gives_up: tuple[str, ...]


def advise(now: Present, progress: Progress | None) -> tuple[Advice, ...]:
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


def _candidates(now: Present) -> Iterator[tuple[Aim, Changes]]:
    settings, level = now.settings, band_level_db(now.metrics)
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


def _tried(now: Present, aim: Aim, changes: Changes, progress: Progress | None) -> Advice | None:
    """Solves exactly as a click on the offer would, and keeps it if it serves its aim."""
    changes = {**changes, **kept_look(now.settings, now.design)} if "method" in changes else changes
    settings = now.settings.changed(**changes)
    design, method = make_design(settings), make_method(settings, now.requirement)
    quantiser = make_quantiser(settings)
    weights = synthesize(design, method, quantiser=quantiser, progress=progress).weights
    level, loss = sector_power_db(design, weights, over_band=True), gain_loss_db(design, weights)
    before, plain = band_level_db(now.metrics), now.levels.unconstrained_db
    lower_by = None if level is None or before is None else before - level
    if aim == "level" and (lower_by or 0) < CLEARLY_DB:
        return None
    still_nulls = level is not None and plain is not None and level <= plain - CLEARLY_DB
    if aim == "gain" and not (still_nulls and now.metrics.gain_loss_db - loss >= CLEARLY_DB):
        return None
    margin = None
    if now.requirement is not None:
        margin = worst_margin_db(margins(design, weights, now.requirement, progress=progress))
    if aim == "margin" and (margin or 0) <= (worst_margin_db(now.margins) or 0):
        return None
    sidelobe = peak_sidelobe_db(design, weights, progress=progress)
    lost = given_up(now.settings, settings)
    return Advice(aim, changes, level, lower_by, loss, sidelobe, margin, lost)


def kept_look(settings: DesignSettings, design: Design) -> Changes:
    """A look direction that was found from given weights, as a setting for another method."""
    if not (settings.applies("find_beam") and settings.find_beam):
        return {}
    u, v = design.look.u, design.look.v
    return {"look": f"{u!r},{v!r}" if v else repr(u)}
