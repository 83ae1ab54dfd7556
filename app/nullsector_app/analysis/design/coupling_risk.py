"""Whether coupling could spoil a level that was found for uncoupled elements."""

from dataclasses import dataclass

from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress
from nullsector.exceptions import InfeasibleError, NullsectorError
from nullsector.model.design import Design
from nullsector.studies.dipole_check import dipole_fit, level_on_dipoles_db
from nullsector_app.analysis.levels import CLEARLY_DB, EXACT_DB
from nullsector_app.settings.design import DesignSettings

# With no figure for dipoles, a level below this is taken to be at risk.
_DEEP_DB = -30.0


@dataclass(frozen=True)
class CouplingRisk:
    """The level of the same weights on dipoles, or None where dipoles along y do not fit."""

    dipole_level_db: float | None
    is_estimate: bool = False
    can_try: bool = False


def coupling_risk(
    settings: DesignSettings,
    design: Design,
    weights: Complexes,
    level_db: float | None,
    progress: Progress | None,
) -> CouplingRisk | None:
    count = len(weights)
    if level_db is None or settings.is_sound or design.has_coupling or count == 1:
        return None
    if design.tolerance.adaptive is not None:
        # It hears the interferers through any coupling, and nulls them all the same.
        return None
    try:
        coupled = level_on_dipoles_db(design, weights, progress=progress)
    except InfeasibleError:
        return CouplingRisk(None) if level_db < _DEEP_DB else None
    except NullsectorError:
        return None
    if coupled - max(level_db, -EXACT_DB) < CLEARLY_DB:
        return None
    fit = dipole_fit(design)
    return CouplingRisk(coupled, is_estimate=not fit.is_exact, can_try=fit.is_valid)
