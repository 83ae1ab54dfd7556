"""How each build of a corrected design gets its weights, and what a method should design for."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from nullsector._common.arrays import Complexes, abs2
from nullsector._common.memo import kept_with
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.correction import (
    Measurements,
    Production,
    inverse_or_zero,
    kept_builds,
)
from nullsector.engine.plain.stages.stage import Builds
from nullsector.exceptions import InputError
from nullsector.model.design import Design, live_elements
from nullsector.model.design_checks import drift_refusal
from nullsector.model.design_variants import delay_phasors
from nullsector.model.tolerance import Tolerance, moving_axes
from nullsector.synthesis.method import Method
from nullsector.synthesis.methods.given import Given
from nullsector.synthesis.methods.max_sinr import MaxSinr
from nullsector.synthesis.methods.min_variance import MinVariance
from nullsector.synthesis.methods.phase_only import PhaseOnly
from nullsector.synthesis.methods.selected_elements import SelectedElements
from nullsector.synthesis.methods.subarrays import Subarrays
from nullsector.synthesis.production.adaptive import Adapted, Listener, check_adaptive
from nullsector.synthesis.production.batched import BatchedSolver
from nullsector.synthesis.production.resolving import solved_again
from nullsector.synthesis.quantiser import Quantiser

# Builds that are solved between two reports of progress, as a share of those before them.
_GROWTH = 0.5
_FIRST_BUILDS = 4
_MOST_UNBATCHED = 16
_NO_SHAPE_ERRORS: dict[str, Any] = dict.fromkeys(
    ("panel_delta", "panel_delta_z", "panel_tilt_deg", "warp", "bow"), 0.0
)


def as_solved(design: Design, method: Method, quantiser: Quantiser | None) -> tuple[Design, Method]:
    """The design and the method that give a corrected design's weights as drawn.

    A method that weighs the errors should see those that the correction leaves. After a probe,
    little is left of the errors that elements share, and that is left out.
    """
    # `solve` refuses what is no design or no method.
    if not (isinstance(design, Design) and isinstance(method, Method)):
        return design, method
    tolerance = design.tolerance
    if not tolerance.is_corrected:
        return design, method
    if design.calibration is not None:
        raise InputError(
            "A calibration is one unit that has been measured already, and a correction is what is "
            "done to every unit of a production run: leave one of the two out.",
            arguments=["calibration", "correction"],
            suggestion={"correction": "none"},
        )
    if quantiser is not None and quantiser.rounding == "search":
        raise InputError(
            "After a correction each build has its own weights, and a search of the states for "
            "every one would take too long: round to the nearest state.",
            arguments=["rounding"],
            suggestion={"rounding": "nearest"},
        )
    if tolerance.adaptive is not None:
        check_adaptive(design, tolerance.adaptive)
        left = Tolerance(adaptive=replace(tolerance.adaptive, snapshots=None))
        return replace(design, tolerance=left, production=None), Adapted()
    way = SignalWay(design)
    way.correction.check_heard(way.steering)
    left = replace(tolerance, survey=None)
    if tolerance.probe is not None:
        left = replace(left, failure=0.0, shared=None)
    if tolerance.survey is not None:
        if isinstance(method, Given):
            raise InputError(
                "A survey solves the method again on each build, and given weights have no method "
                "to solve: choose one, or correct with a probe alone.",
                arguments=["method", "correction"],
            )
        if design.coupling_drift and design.coupling is None:
            raise drift_refusal("in embedded patterns is unknown to a survey: leave out the survey")
        x, y, z = (tolerance.survey.error * moves for moves in moving_axes(tolerance))
        left = replace(left, delta=x, delta_y=y, delta_z=z, pdf="gaussian")
        if left.shared is not None:
            left = replace(left, shared=replace(left.shared, **_NO_SHAPE_ERRORS))
    return replace(design, tolerance=left, production=None), method


@dataclass(frozen=True, eq=False)
class Run(Production):
    """The builds solve `method` for `believed`, which is the design that `as_solved` gave.

    `unrounded` are its weights as drawn. The design that is built is passed to `own_weights`, so a
    study may change its errors, or judge it in other directions.
    """

    believed: Design
    method: Method
    quantiser: Quantiser | None
    unrounded: Complexes
    # Stands for this solve in the layout's cache, which must hold nothing that leads back to it.
    token: object = field(default_factory=object)

    def own_weights(
        self, design: Design, builds: Builds, measured: Measurements, seed: int, first: int
    ) -> Complexes:
        known = self._known(design, seed)
        weights = known[0][first : first + len(builds)]
        if (done := len(weights)) < len(builds):
            rest = Measurements(
                None if measured.offsets is None else measured.offsets[done:],
                None if measured.channels is None else measured.channels[done:],
            )
            solved = self._solved(design, builds[done:], rest, seed, first + done)
            if first + done == len(known[0]):
                room = kept_builds(len(design.layout)) - len(known[0])
                known[0] = np.concatenate([known[0], solved[:room]]) if room else known[0]
            weights = np.concatenate([weights, solved])
        return weights

    def _known(self, design: Design, seed: int) -> list[Complexes]:
        """A box for the weights of the first builds, which many figures ask for."""

        def empty() -> list[Complexes]:
            return [np.empty((0, len(design.layout)), dtype=np.complex128)]

        believed = self.believed
        if design.element is not believed.element or design.coupling is not believed.coupling:
            return empty()
        key = (self.token, self.quantiser is None, design.tolerance, design.coupling_drift, seed)
        return kept_with(design.layout, "own weights", key, empty, most=4)

    def _solved(
        self, design: Design, builds: Builds, measured: Measurements, seed: int, first: int
    ) -> Complexes:
        if (adaptive := design.tolerance.adaptive) is not None:
            way = SignalWay(replace(design, focus=self.believed.focus))
            weights = _normalised(self._listener.weights(adaptive, way, builds, seed, first))
        else:
            weights = self._solved_again(len(builds), measured)
        if self.quantiser is None:
            return weights
        # What is rounded is the command, which a probe's measurement and any delay line divide.
        channels = np.ones_like(weights) if measured.channels is None else measured.channels
        channels = channels * delay_phasors(self.believed)
        commands = weights * inverse_or_zero(channels)
        for row in np.flatnonzero(commands.any(axis=1)):
            commands[row] = self.quantiser.apply(commands[row])
        return _normalised(commands * channels)

    def _solved_again(self, count: int, measured: Measurements) -> Complexes:
        """A build with no solution, as when too few channels work, keeps the weights as drawn."""
        weights = np.tile(self.unrounded, (count, 1))
        offsets = np.zeros((*weights.shape, 3)) if measured.offsets is None else measured.offsets
        live = np.broadcast_to(live_elements(self.believed), weights.shape)
        differ = offsets.any(axis=(1, 2))
        if measured.channels is not None:
            differ |= (live & (measured.channels == 0)).any(axis=1)
            live = live & (measured.channels != 0)
        if not differ.any():
            return weights
        weights[differ] = _normalised(self.batched.weights(offsets[differ], live[differ]))
        for row in np.flatnonzero(~weights.any(axis=1)):
            found = solved_again(self.believed, self.method, offsets[row], live[row])
            weights[row] = self.unrounded if found is None else found
        return weights

    @cached_property
    def batched(self) -> BatchedSolver:
        return BatchedSolver(self.believed, self.method)

    @cached_property
    def _listener(self) -> Listener:
        return Listener(self.believed)

    def __getstate__(self) -> dict[str, object]:
        """The solvers are made again where they are needed."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


def correction_warnings(design: Design, method: Method) -> list[str]:
    """What of a design's correction, or of its method, has no effect or needs more hardware."""
    tolerance = design.tolerance
    warnings = []
    if tolerance.delay and not design.bandwidth:
        warnings.append("The delay error has no effect at a single frequency: give a bandwidth.")
    if tolerance.survey is not None and not any(moving_axes(tolerance)):
        warnings.append("There are no position errors, so the survey changes nothing.")
    if tolerance.adaptive is not None and method not in (MinVariance(), _max_sinr(tolerance)):
        warnings.append(
            f"An adaptive array finds its own weights, so the method ({method.label}) and its "
            "options are not used."
        )
    if tolerance.probe is not None and isinstance(method, PhaseOnly | SelectedElements | Subarrays):
        warnings.append(
            "A probe corrects the gain and the phase of every channel, which takes more control "
            f"than the method ({method.label}) does."
        )
    if tolerance.probe is not None and method.uncompensated and (design.element or design.coupling):
        warnings.append(
            "The probe is referred to the real elements as drawn, so it does not undo the patterns "
            "or the coupling that these weights ignore. One that is referred to ideal elements "
            "would, in its own direction."
        )
    return warnings


def _max_sinr(tolerance: Tolerance) -> Method:
    assert tolerance.adaptive is not None
    return MaxSinr(interferer_db=tolerance.adaptive.interferer_db)


def solve_sample(design: Design, progress: Progress | None) -> None:
    """Solve the builds that stand for the moments now, in steps that can be cancelled."""
    way = SignalWay(design)
    correction = way.correction
    if not correction.solves_each_build:
        return
    run = design.production
    is_quick = design.tolerance.adaptive is not None or run.batched.serves
    done = 0
    while done < correction.samples:
        size = max(_FIRST_BUILDS, round(_GROWTH * done))
        size = min(size if is_quick else min(size, _MOST_UNBATCHED), correction.samples - done)
        way.draw(size, seed=correction.seed, first=done)
        done += size
        report(progress, done / correction.samples)


def _normalised(weights: Complexes) -> Complexes:
    """Each row of (S, N) with ‖w‖² = N, unless it is all zeros."""
    powers = abs2(weights).mean(axis=1, keepdims=True)
    return np.asarray(weights / np.sqrt(np.where(powers > 0, powers, 1.0)))
