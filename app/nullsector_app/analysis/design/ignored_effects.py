"""What it costs to ignore a calibration, coupling, dead elements or shared errors.

Each of these is a `Subject`. For each that a design has, the method is solved a second time, so
that there is one set of weights that ignores it and one that allows for it. The set that is not in
use is the `Rival`, and the figures of both make a `Contrast`.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress
from nullsector.engine.response import Response
from nullsector.exceptions import NullsectorError
from nullsector.metrics import Metrics, gain_loss_db, peak_sidelobe_db, sector_power_db
from nullsector.model.design import Design
from nullsector.model.design_variants import ideal_design
from nullsector.model.tapers import GivenWeights
from nullsector.synthesis import Method, Quantiser, Solution, synthesize

Subject = Literal["calibration", "coupling", "dead", "shared"]
# The curve of the weights that are not in use: those that ignore the subject, or that know of it.
_CURVES = {
    ("calibration", False): "power_before_calibration",
    ("coupling", False): "power_uncompensated",
    ("coupling", True): "power_compensated",
    ("dead", False): "power_before_repair",
    ("shared", False): "power_ignoring_shared",
}


@dataclass(frozen=True)
class Figures:
    """In dB. The sector level is at the centre frequency."""

    sector_power_db: float | None
    gain_loss_db: float
    peak_sidelobe_db: float | None


@dataclass(frozen=True, eq=False)
class Rival:
    """The weights that are not in use, or the reason why there are none.

    `simpler` is the design without the subject. With `knows`, these weights allow for it.
    With `is_same` the method takes no account of the subject, so they are the weights in use.
    `has_promise` is False where given weights are already zero at the dead elements, so that what
    they would give on the `simpler` design is unknown.
    """

    subject: Subject
    simpler: Design
    knows: bool
    weights: Complexes | None
    refusal: str | None = None
    is_same: bool = False
    has_promise: bool = True

    @property
    def curve(self) -> str:
        return _CURVES[self.subject, self.knows]


@dataclass(frozen=True)
class Contrast:
    """`promised` and `ignoring` are of the same weights: on the simpler array, and on the real."""

    promised: Figures | None
    ignoring: Figures | None
    knowing: Figures | None


def rivals(
    design: Design, solution: Solution, quantiser: Quantiser | None, progress: Progress | None
) -> Iterator[Rival]:
    if design.tolerance.is_corrected:
        # Each build has its own weights, so no one other set can stand beside them.
        return
    method = solution.method

    def solved(subject: Subject, simpler: Design, on: Design, how: Method) -> Rival:
        knows = how.uncompensated < method.uncompensated
        try:
            weights = synthesize(on, how, quantiser=quantiser, progress=progress).weights
        except NullsectorError as error:
            return Rival(subject, simpler, knows, None, refusal=str(error))
        overlap = abs(np.vdot(_as_built(design, weights), solution.weights)) / len(weights)
        return Rival(subject, simpler, knows, weights, is_same=overlap > 1 - 1e-12)

    if design.calibration is not None:
        drawn = replace(design, calibration=None)
        yield solved("calibration", drawn, drawn, method)
    if design.has_coupling or method.uncompensated:
        other = replace(method, uncompensated=not method.uncompensated)
        yield solved("coupling", ideal_design(design), design, other)
    if design.dead and (intact := _intact(design)) is not None:
        before = solved("dead", intact, intact, method)
        yield replace(before, has_promise=not _has_lost_weights(design, method))
    if design.tolerance.has_shared_errors:
        rigid = replace(design, tolerance=replace(design.tolerance, shared=None))
        yield solved("shared", rigid, rigid, method)


def _intact(design: Design) -> Design | None:
    """With every element working. None if the calibration itself shows a dead channel."""
    try:
        return replace(design, dead=())
    except NullsectorError:
        return None


def _has_lost_weights(design: Design, method: Method) -> bool:
    """Whether given weights are zero at a dead element, so that its true weight is unknown."""
    given = [option for option in vars(method).values() if isinstance(option, GivenWeights)]
    return any((each.weights[list(design.dead)] == 0).any() for each in given)


def curve_weights(design: Design, found: tuple[Rival, ...]) -> dict[str, Complexes]:
    """The rivals' weights as the real array would apply them, by the name of their curve."""
    response = Response(design)
    kept = {}
    for rival in found:
        if rival.weights is not None and not rival.is_same:
            # Weights that leave the real array no beam have no curve.
            with suppress(NullsectorError):
                weights = _as_built(design, rival.weights)
                response.beam_power(weights)
                kept[rival.curve] = weights
    return kept


def _as_built(design: Design, weights: Complexes) -> Complexes:
    """With the dead elements off, and the usual scale ‖w‖² = N."""
    alive = weights.copy()
    alive[list(design.dead)] = 0
    return np.asarray(alive * np.sqrt(len(alive)) / (np.linalg.norm(alive) or 1))


def contrast(
    design: Design,
    solution: Solution,
    metrics: Metrics,
    rival: Rival,
    progress: Progress | None,
    *,
    search: bool,
) -> Contrast:
    """Without `search`, the other weights' peak sidelobes are left out."""

    def figures(on: Design, weights: Complexes | None) -> Figures | None:
        if weights is None:
            return None
        try:
            applied = _as_built(on, weights)
            sidelobe = peak_sidelobe_db(on, applied, progress=progress) if search else None
            return Figures(sector_power_db(on, applied), gain_loss_db(on, applied), sidelobe)
        except NullsectorError:
            return None

    present = Figures(metrics.sector_power_db, metrics.gain_loss_db, metrics.peak_sidelobe_db)
    ignoring = solution.weights if rival.knows and not rival.is_same else rival.weights
    promised = figures(rival.simpler, ignoring) if rival.has_promise else None
    if rival.is_same:
        return Contrast(promised, present, None)
    other = figures(design, rival.weights)
    return Contrast(promised, present, other) if rival.knows else Contrast(promised, other, present)
