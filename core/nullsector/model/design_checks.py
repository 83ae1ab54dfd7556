"""The refusals of a design whose parts are each valid, but do not go together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from nullsector._common import checks, limits
from nullsector.exceptions import InfeasibleError, InputError, LimitError, NullsectorError
from nullsector.model.antennas.dipoles import DipoleCoupling, are_along_y
from nullsector.model.antennas.polarisation import POLARISATIONS
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.directions import Direction, Null
from nullsector.model.layout import height_range, is_turned
from nullsector.model.naming import named, worded
from nullsector.model.regions import Region

if TYPE_CHECKING:
    from nullsector.model.design import Design


def check_combination(design: Design) -> None:
    _check_turning(design)
    _check_sides(design)
    _check_elements(design)
    _check_shared_errors(design)
    _check_focus(design)
    _check_drift(design)
    _check_delay(design)
    _check_beam_is_clear(design)


def _check_turning(design: Design) -> None:
    if not isinstance(turned := design.radiator, TurnedElements):
        return
    if turned.pattern.count > 1:
        raise InputError(
            "A pattern for each element says already where each one faces, so the layout's "
            "normals would turn it twice: leave the normals out, or give one pattern for all.",
            arguments=["layout", "element"],
        )
    if turned.pattern.is_cut:
        raise InputError(
            "The pattern holds one cut alone, so it cannot be turned to the layout's normals: "
            "export the whole circle of φ, or leave the normals out.",
            arguments=["layout", "element"],
        )
    if isinstance(design.coupling, DipoleCoupling) and not are_along_y(design.layout):
        raise InputError(
            "The dipoles' coupling is modelled for wires along y, and this layout turns them "
            "elsewhere: give an S-matrix or embedded patterns, or leave the coupling out.",
            arguments=["coupling"],
        )


def _check_sides(design: Design) -> None:
    probes = [] if design.tolerance.probe is None else [design.tolerance.probe.direction]
    aims: dict[str, Sequence[Direction | Region]] = {
        "look": [design.look],
        "nulls": design.nulls,
        "sectors": design.sectors,
        "probe": probes,
    }
    for name, targets in aims.items():
        if (aim := next((each for each in targets if each.behind), None)) is None:
            continue
        subject = "the " + "direction " * isinstance(aim, Direction) + worded(aim, design.facing)
        if design.facing == "zenith":
            keep = "keep above the horizon"
            only = "keep above the horizon. Only a curved array can tell below from above."
        else:
            keep = "keep θ within ±90°"
            only = (
                "θ lies between -90° and 90°, as the azimuth does. Only a curved array can "
                "tell back from front."
            )
        if design.radiator is not None and not design.radiator.radiates_behind:
            raise InputError(
                f"No element sees {subject}, since all face +z and radiate nothing behind: "
                f"{keep}, or give the layout its normals.",
                arguments=[name],
            )
        if not (height_range(design.layout) or is_turned(design.layout)):
            raise InputError(
                f"For a flat array, {subject} is outside visible space: {only}",
                arguments=[name],
            )


def _check_elements(design: Design) -> None:
    coupling = design.coupling
    element = design.element or (coupling.element if coupling else None)
    if element is not None and element.count not in (1, len(design.layout)):
        raise InputError(
            f"{element.count} element patterns for {len(design.layout)} elements: give one for "
            "all, or one each."
        )
    if element is not None and element.is_cut and design.is_planar:
        raise InputError(
            "The patterns hold one cut alone, which does not cover the directions off it: keep "
            "to a line along x, with directions in u alone, or export the whole circle of φ."
        )
    if coupling is not None:
        if element is not None and element.count > 1:
            raise InputError(
                "A pattern for each element has the coupling in it already, so a coupling "
                "model would count it twice: leave one of the two out."
            )
        coupling.check(design.surveyed)
    for data, name in (
        (element, "element patterns"),
        (coupling, "S-matrix"),
        (design.calibration, "calibration"),
    ):
        ratios = None if data is None else data.ratios
        half = design.bandwidth / 2
        if ratios is not None and min(1 - ratios[0], ratios[-1] - 1) < half - 1e-6:
            raise InputError(
                f"The band runs from {1 - half:g} to {1 + half:g} times its centre frequency, "
                f"and the {name} only from {ratios[0]:.6g} to {ratios[-1]:.6g}: narrow the "
                "band, or give more frequencies."
            )
    if design.polarisation is None:
        return
    if design.polarisation not in POLARISATIONS:
        raise InputError(
            f"There is no polarisation called {design.polarisation!r}: choose from "
            f"{', '.join(POLARISATIONS)}."
        )
    if element is None or not element.is_polarised:
        raise InputError(
            "These elements have no polarisation: give far-field patterns or dipole coupling, "
            "or leave the polarisation out."
        )


def _check_shared_errors(design: Design) -> None:
    shared = design.tolerance.shared
    if shared is None:
        return
    shared.panel_numbers(design.layout)
    if shared.has_shape_errors and design.focus is not None:
        raise InputError(
            "Panels that move, a warp and a bow are modelled for the far field alone: leave "
            "them out, or the focus."
        )
    hardware = shared.has_hardware_errors or design.tolerance.has_hardware_errors
    if design.coupling is not None and shared.present and (hardware or design.tolerance.delay):
        raise InputError(
            "With a coupling model, shared errors can be combined with position errors but not "
            "with gain errors, phase errors, delay errors or failures: leave one of the three "
            "out, or use embedded patterns."
        )


def _check_focus(design: Design) -> None:
    if design.focus is None:
        return
    reach = float(np.linalg.norm(design.surveyed.positions, axis=1).max())
    if checks.between(design.focus, "The focus distance", 0, 1e15) <= reach:
        raise InputError(
            f"A focus {design.focus:g} wavelengths from the origin is among the elements, which "
            f"reach to {reach:.4g}: move it further out.",
            arguments=["focus"],
        )


def _check_drift(design: Design) -> None:
    if not design.coupling_drift:
        return
    if not design.has_coupling:
        raise drift_refusal("needs a coupling, or a pattern for each element: give one")
    if design.focus is not None:
        raise drift_refusal("is modelled for the far field alone: leave out the focus")
    if design.tolerance.has_shared_errors:
        raise drift_refusal("is modelled for independent errors alone: leave out shared ones")
    if design.coupling is None and design.surveyed is not design.layout:
        raise drift_refusal("needs embedded patterns as drawn: leave out the surveyed offsets")
    if len(design.layout) > (most := limits.MAX_DRIFTING_ELEMENTS):
        reason = f"solves every build afresh, and is limited to {most} elements: use fewer"
        raise drift_refusal(reason, LimitError)


def _check_delay(design: Design) -> None:
    if design.delay is not None:
        design.delay._panels.panel_numbers(design.layout)


def _check_beam_is_clear(design: Design) -> None:
    u, v, w = design.look_wave.T

    def is_on_its_side(target: Null | Region) -> bool:
        return target.behind == design.look.behind or abs(w[0]) < 1e-7

    for null in design.nulls:
        if is_on_its_side(null) and math.dist((null.u, null.v), (u[0], v[0])) <= 1e-12:
            raise InfeasibleError(
                f"The {named(null, design.facing)} is on the beam: move the null or the look "
                "direction.",
                arguments=["nulls"],
            )
    for region in design.sectors:
        if is_on_its_side(region) and region.contains(u, v)[0]:
            raise InfeasibleError(
                f"The {named(region, design.facing)} puts a null on the beam at "
                f"{worded(design.look, design.facing)}: move it or the look direction.",
                arguments=["sectors"],
            )


def drift_refusal(reason: str, kind: type[NullsectorError] = InputError) -> NullsectorError:
    """The error for what cannot be done while coupling drifts. `reason` ends with one way out."""
    return kind(
        f"The drift of coupling {reason}, or turn the drift off.",
        arguments=["coupling_drift"],
        suggestion={"coupling_drift": False},
    )
