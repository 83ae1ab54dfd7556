"""A design: the array, its errors, where it looks and what it must suppress."""

import math
from collections.abc import Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks, limits
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector.exceptions import InfeasibleError, InputError, LimitError, NullsectorError
from nullsector.model.antennas.coupling import Coupling
from nullsector.model.antennas.dipoles import DipoleCoupling, are_along_y
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.polarisation import POLARISATIONS
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.calibration import Calibration, added_detail, check_calibration, response_at
from nullsector.model.directions import Direction, Facing, Null, as_direction, pair_of
from nullsector.model.facing import element_axes
from nullsector.model.layout import Layout, height_range, is_turned
from nullsector.model.misreadings import misreadings
from nullsector.model.naming import named, worded
from nullsector.model.point_sets import check_null_count
from nullsector.model.regions import Region, Sector
from nullsector.model.requirement import Mask
from nullsector.model.sides import is_one_sided
from nullsector.model.time_delay import TimeDelay, steering_delays
from nullsector.model.tolerance import Tolerance

# One element has no extent, but a grid or a null spacing still needs a scale.
_LEAST_APERTURE = 0.5
_KINDS: dict[str, tuple[Any, str]] = {
    "layout": (Layout, "Layout(positions)"),
    "tolerance": (Tolerance, "Tolerance(delta)"),
    "element": (ElementPattern | None, "CosineElement(1)"),
    "coupling": (Coupling | None, "DipoleCoupling()"),
    "mask": (Mask | None, "Mask(-25)"),
    "calibration": (Calibration | None, "Calibration(response)"),
    "delay": (TimeDelay | None, "TimeDelay()"),
}


@dataclass(frozen=True, eq=False)
class Design:
    """Everything about a problem but the weights.

    Parameters
    ----------
    layout : Layout
        Where the elements are meant to be.
    tolerance : Tolerance
        How the built array differs from that. By default it does not.
    look : Direction, float or (float, float)
        The one beam's direction: u, an angle such as "30deg", or (u, v). So ``look=[0.1, 0.3]`` is
        one beam off the x axis, and not two.
    nulls : sequence of Null, float or (float, float)
        Point nulls, each given as `look` is. So ``nulls=[0.1, 0.3]`` is two nulls, and
        ``nulls=[(0.1, 0.3)]`` is one.
    sectors : sequence of Region or (float, float)
        Parts of the sky to suppress. A pair is the sector (low, high), in u or as angles.
    null_spacing : float, optional
        The largest step between the point nulls that fill a sector. By default 1/(2L).
    focus : float, optional
        The distance from the origin to the beam's focus and the nulls, in wavelengths. By
        default they are in the far field.
    bandwidth : float
        The whole band, as a fraction of its centre frequency.
    element : ElementPattern, optional
        The elements' own pattern. By default they are isotropic.
    coupling : Coupling, optional
        Mutual coupling, for elements that share one pattern.
    polarisation : {"theta", "phi", "x", "y", "rhcp", "lhcp"}, optional
        The beam's, for polarised elements. x and y follow Ludwig's third definition. By default
        it is the array's own in the look direction.
    mask : Mask, optional
        The level that holds everywhere outside the main lobe.
    dead : sequence of int
        Elements, counted from 0, that are known to be off. Every method gives them zero weight.
    coupling_drift : bool
        Let position errors change the coupling too, for a `coupling` or embedded patterns. Moments
        count that to first order, and each sampled build is solved afresh. By default the
        coupling is frozen as drawn.
    spreading : bool
        With a `focus`, each element sees the source from its own place: its signal falls as 1/R,
        and its pattern is read in its own direction. False keeps the phase alone, as the papers do.
    calibration : Calibration, optional
        What was measured on one built unit. The weights are then the commands to that unit, and
        the `tolerance` is what the measurement left unknown.
    delay : TimeDelay, optional
        Steer by true time delay. By default phase shifters alone steer, so the beam squints.
    facing : {"forward", "zenith"}
        Where +z points. Facing the zenith, plots give directions as compass bearings, from north
        (+y) toward east (+x), and as elevations above the horizon. No level depends on it.
    production : optional
        How each build of a corrected design is solved. `synthesize` sets it in ``Solution.design``.

    Raises
    ------
    InputError
        If a value, or a combination of them, makes no sense.
    InfeasibleError
        If a null or a sector lies on the beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Design(ns.Layout([0, 0.5, 1.0]), look=0.2, sectors=[(0.6, 0.7)]).sectors
    (Sector(weight=1.0, low=0.6, high=0.7),)
    """

    layout: Layout
    _: KW_ONLY
    tolerance: Tolerance = field(default_factory=Tolerance)
    look: Direction = field(default_factory=Direction)
    nulls: Sequence[Null] = ()
    sectors: Sequence[Region] = ()
    null_spacing: float | None = None
    focus: float | None = None
    bandwidth: float = 0.0
    element: ElementPattern | None = None
    coupling: Coupling | None = None
    polarisation: str | None = None
    mask: Mask | None = None
    dead: Sequence[int] = ()
    coupling_drift: bool = False
    spreading: bool = True
    calibration: Calibration | None = None
    delay: TimeDelay | None = None
    facing: Facing = field(default="forward", repr=False)
    production: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name, (kind, example) in _KINDS.items():
            value = getattr(self, name)
            if not isinstance(value, kind):
                raise InputError(f"A design's {name} is an object such as {example}.")
        if self.facing not in ("forward", "zenith"):
            raise InputError(f"A design faces 'forward' or the 'zenith', not {self.facing!r}.")
        look = self.look
        nulls = _listed(self.nulls)
        sectors = _listed(self.sectors)
        check_null_count(len(nulls) + len(sectors))
        object.__setattr__(self, "look", as_direction(self.look, "The look direction"))
        object.__setattr__(self, "nulls", tuple(map(_as_null, nulls)))
        object.__setattr__(self, "sectors", tuple(map(_as_region, sectors)))
        if self.null_spacing is not None:
            checks.positive(self.null_spacing, "The null spacing")
        if checks.non_negative(self.bandwidth, "The bandwidth") >= 2:
            raise InputError(
                f"A bandwidth of {self.bandwidth:g} reaches zero frequency: it is a fraction of "
                "the centre frequency, such as 0.02 for 2%."
            )
        self._check_dead()
        if self.calibration is not None:
            check_calibration(self.calibration, self.layout, self.dead)
        self._check_turning()
        self._check_sides()
        self._check_elements()
        self._check_shared_errors()
        self._check_focus()
        self._check_drift()
        self._check_delay()
        self._check_beam_is_clear()
        object.__setattr__(self, "_warnings", misreadings(self.layout, self.tolerance, look, nulls))

    @property
    def warnings(self) -> tuple[str, ...]:
        """How its arguments were read, where they are easily meant otherwise."""
        return tuple(getattr(self, "_warnings", ()))

    @property
    def is_planar(self) -> bool:
        """Whether the problem needs (u, v) rather than u alone."""
        return (
            not self.layout.is_line
            or self.covers_sphere
            or any(direction.v for direction in (self.look, *self.nulls))
            or not all(isinstance(region, Sector) for region in self.sectors)
        )

    @cached_property
    def covers_sphere(self) -> bool:
        """Whether the peak sidelobe and the mask cover the whole sphere, and not just its front.

        They do where the array is not flat and radiates behind itself, and wherever the beam, a
        null or a sector lies behind it.
        """
        if self.radiator is not None and not self.radiator.radiates_behind:
            return False
        aims: list[Direction | Region] = [self.look, *self.nulls, *self.sectors]
        return any(aim.behind for aim in aims) or not is_one_sided(self.layout)

    @property
    def span(self) -> float:
        """The length in wavelengths that sets how fine the pattern's detail is."""
        return max(self.layout.aperture, self.layout.extent, _LEAST_APERTURE)

    @cached_property
    def surveyed(self) -> Layout:
        """Where the elements are known to be: `layout`, moved by the calibration's offsets."""
        if self.calibration is None or self.calibration.offsets is None:
            return self.layout
        return Layout(self.layout.positions + self.calibration.offsets, names=self.layout.names)

    @cached_property
    def delays(self) -> Floats | None:
        """Each element's time delay (N,), in periods of the centre frequency. None with no `delay`.

        They follow the look direction and the focus, for the layout as it is drawn.
        """
        if self.delay is None:
            return None
        return read_only(steering_delays(self.delay, self.layout, self.look_wave[0], self.focus))

    @cached_property
    def radiator(self) -> ElementPattern | None:
        """The pattern in force: `element` or the coupling's own, turned as the layout says."""
        pattern = self.element or (self.coupling.element if self.coupling else None)
        layout = self.layout
        if pattern is None or layout.normals is None or not is_turned(layout):
            return pattern
        return TurnedElements(pattern, element_axes(layout.normals, layout.turns_deg))

    @property
    def has_coupling(self) -> bool:
        """Whether a coupling model, or a pattern for each element, holds the mutual coupling."""
        return self.coupling is not None or (self.element is not None and self.element.count > 1)

    @property
    def detail(self) -> float:
        """What the element pattern and the calibration add to `span`, in wavelengths."""
        detail = 0.0 if self.radiator is None else self.radiator.detail
        if self.calibration is not None:
            detail += added_detail(self.calibration, self.bandwidth)
        return detail

    @property
    def spacing(self) -> float:
        """The null spacing in force."""
        return self.null_spacing or 1 / (2 * max(self.layout.aperture, _LEAST_APERTURE))

    @property
    def look_wave(self) -> Floats:
        """The wave vector (1, 3) of the beam."""
        return self.look.vector[None]

    def _check_dead(self) -> None:
        if np.ndim(self.dead) != 1:
            raise InputError(f"List the dead elements' indices, not {self.dead!r}.")
        dead = sorted({checks.whole(index, "A dead element's index", 0) for index in self.dead})
        object.__setattr__(self, "dead", tuple(dead))
        if dead and dead[-1] >= len(self.layout):
            raise InputError(
                f"Element number {dead[-1] + 1:,}, counting from 1, is dead, but the array has "
                f"{len(self.layout):,} elements: choose among those.",
                arguments=["dead"],
            )
        if len(dead) == len(self.layout):
            raise InputError("Every element is dead: leave at least one on.", arguments=["dead"])

    def _check_turning(self) -> None:
        if not isinstance(turned := self.radiator, TurnedElements):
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
        if isinstance(self.coupling, DipoleCoupling) and not are_along_y(self.layout):
            raise InputError(
                "The dipoles' coupling is modelled for wires along y, and this layout turns them "
                "elsewhere: give an S-matrix or embedded patterns, or leave the coupling out.",
                arguments=["coupling"],
            )

    def _check_sides(self) -> None:
        probes = [] if self.tolerance.probe is None else [self.tolerance.probe.direction]
        aims: dict[str, Sequence[Direction | Region]] = {
            "look": [self.look],
            "nulls": self.nulls,
            "sectors": self.sectors,
            "probe": probes,
        }
        for name, targets in aims.items():
            if (aim := next((each for each in targets if each.behind), None)) is None:
                continue
            subject = "the " + "direction " * isinstance(aim, Direction) + worded(aim, self.facing)
            if self.facing == "zenith":
                keep = "keep above the horizon"
                only = "keep above the horizon. Only a curved array can tell below from above."
            else:
                keep = "keep θ within ±90°"
                only = (
                    "θ lies between -90° and 90°, as the azimuth does. Only a curved array can "
                    "tell back from front."
                )
            if self.radiator is not None and not self.radiator.radiates_behind:
                raise InputError(
                    f"No element sees {subject}, since all face +z and radiate nothing behind: "
                    f"{keep}, or give the layout its normals.",
                    arguments=[name],
                )
            if not (height_range(self.layout) or is_turned(self.layout)):
                raise InputError(
                    f"For a flat array, {subject} is outside visible space: {only}",
                    arguments=[name],
                )

    def _check_elements(self) -> None:
        coupling = self.coupling
        element = self.element or (coupling.element if coupling else None)
        if element is not None and element.count not in (1, len(self.layout)):
            raise InputError(
                f"{element.count} element patterns for {len(self.layout)} elements: give one for "
                "all, or one each."
            )
        if element is not None and element.is_cut and self.is_planar:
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
            coupling.check(self.surveyed)
        for data, name in (
            (element, "element patterns"),
            (coupling, "S-matrix"),
            (self.calibration, "calibration"),
        ):
            ratios = None if data is None else data.ratios
            half = self.bandwidth / 2
            if ratios is not None and min(1 - ratios[0], ratios[-1] - 1) < half - 1e-6:
                raise InputError(
                    f"The band runs from {1 - half:g} to {1 + half:g} times its centre frequency, "
                    f"and the {name} only from {ratios[0]:.6g} to {ratios[-1]:.6g}: narrow the "
                    "band, or give more frequencies."
                )
        if self.polarisation is None:
            return
        if self.polarisation not in POLARISATIONS:
            raise InputError(
                f"There is no polarisation called {self.polarisation!r}: choose from "
                f"{', '.join(POLARISATIONS)}."
            )
        if element is None or not element.is_polarised:
            raise InputError(
                "These elements have no polarisation: give far-field patterns or dipole coupling, "
                "or leave the polarisation out."
            )

    def _check_shared_errors(self) -> None:
        shared = self.tolerance.shared
        if shared is None:
            return
        shared.panel_numbers(self.layout)
        if shared.has_shape_errors and self.focus is not None:
            raise InputError(
                "Panels that move, a warp and a bow are modelled for the far field alone: leave "
                "them out, or the focus."
            )
        hardware = shared.has_hardware_errors or self.tolerance.has_hardware_errors
        if self.coupling is not None and shared.present and (hardware or self.tolerance.delay):
            raise InputError(
                "With a coupling model, shared errors can be combined with position errors but not "
                "with gain errors, phase errors, delay errors or failures: leave one of the three "
                "out, or use embedded patterns."
            )

    def _check_focus(self) -> None:
        if self.focus is None:
            return
        reach = float(np.linalg.norm(self.surveyed.positions, axis=1).max())
        if checks.between(self.focus, "The focus distance", 0, 1e15) <= reach:
            raise InputError(
                f"A focus {self.focus:g} wavelengths from the origin is among the elements, which "
                f"reach to {reach:.4g}: move it further out.",
                arguments=["focus"],
            )

    def _check_drift(self) -> None:
        if not self.coupling_drift:
            return
        if not self.has_coupling:
            raise drift_refusal("needs a coupling, or a pattern for each element: give one")
        if self.focus is not None:
            raise drift_refusal("is modelled for the far field alone: leave out the focus")
        if self.tolerance.has_shared_errors:
            raise drift_refusal("is modelled for independent errors alone: leave out shared ones")
        if self.coupling is None and self.surveyed is not self.layout:
            raise drift_refusal("needs embedded patterns as drawn: leave out the surveyed offsets")
        if len(self.layout) > (most := limits.MAX_DRIFTING_ELEMENTS):
            reason = f"solves every build afresh, and is limited to {most} elements: use fewer"
            raise drift_refusal(reason, LimitError)

    def _check_delay(self) -> None:
        if self.delay is not None:
            self.delay._panels.panel_numbers(self.layout)

    def _check_beam_is_clear(self) -> None:
        u, v, w = self.look_wave.T

        def is_on_its_side(target: Null | Region) -> bool:
            return target.behind == self.look.behind or abs(w[0]) < 1e-7

        for null in self.nulls:
            if is_on_its_side(null) and math.dist((null.u, null.v), (u[0], v[0])) <= 1e-12:
                raise InfeasibleError(
                    f"The {named(null, self.facing)} is on the beam: move the null or the look "
                    "direction.",
                    arguments=["nulls"],
                )
        for region in self.sectors:
            if is_on_its_side(region) and region.contains(u, v)[0]:
                raise InfeasibleError(
                    f"The {named(region, self.facing)} puts a null on the beam at "
                    f"{worded(self.look, self.facing)}: move it or the look direction.",
                    arguments=["sectors"],
                )


def drift_refusal(reason: str, kind: type[NullsectorError] = InputError) -> NullsectorError:
    """The error for what cannot be done while coupling drifts. `reason` ends with one way out."""
    return kind(
        f"The drift of coupling {reason}, or turn the drift off.",
        arguments=["coupling_drift"],
        suggestion={"coupling_drift": False},
    )


def ideal_design(design: Design) -> Design:
    """The design with isotropic, uncoupled elements."""
    return replace(design, element=None, coupling=None, polarisation=None, coupling_drift=False)


def channel_response(design: Design) -> Complexes:
    """What each channel (N,) is known to multiply its weight by at f₀. It is 1 for a dead one."""
    response = np.ones(len(design.layout), dtype=np.complex128)
    if design.calibration is not None and design.calibration.response is not None:
        response[:] = response_at(design.calibration, np.ones(1))[0]
        response[list(design.dead)] = 1
    return response


def at_centre_frequency(design: Design) -> Design:
    """The design without its delay lines, whose pattern at f₀ is the same and is quicker to find.

    Corrected builds keep them, since each finds its own weights over the whole band.
    """
    _check_is_design(design)
    if design.delay is None or design.tolerance.is_corrected:
        return design
    return replace(design, delay=None)


def delay_phasors(design: Design) -> Complexes:
    """The part (N,) of each weight that its delay line gives at f₀. The shifter gives the rest."""
    if design.delays is None:
        return np.ones(len(design.layout), dtype=np.complex128)
    return np.asarray(np.exp(-2j * np.pi * design.delays))


def seen_from_the_shifters(design: Design) -> Design:
    """The design whose weights leave out `delay_phasors`, which join the channels' response."""
    if design.delay is None:
        return design
    lines = delay_phasors(design)
    known = design.calibration or Calibration(np.ones(len(lines)))
    response = lines if known.response is None else known.response * lines
    calibration = Calibration(response, offsets=known.offsets, ratios=known.ratios)
    return replace(design, calibration=calibration)


def behind_the_channels(design: Design) -> Design:
    """The design whose weights are the signals wₙhₙ that leave the channels at f₀.

    Of its calibration there remain the offsets, and how the response changes over frequency.
    """
    calibration = design.calibration
    if calibration is None or calibration.response is None:
        return design
    rest = None
    if calibration.ratios is not None:
        response = calibration.response / channel_response(design)
        rest = Calibration(response, offsets=calibration.offsets, ratios=calibration.ratios)
    elif calibration.offsets is not None:
        rest = Calibration(offsets=calibration.offsets)
    return replace(design, calibration=rest)


def checked_weights(design: Design, weights: ArrayLike) -> Complexes:
    """One finite complex weight for each element, not all zero."""
    _check_is_design(design)
    try:
        values = np.asarray(weights, dtype=np.complex128)
    except (TypeError, ValueError):
        raise InputError("Weights must be complex numbers, one for each element.") from None
    if values.shape != (len(design.layout),):
        raise InputError(
            f"Weights of shape {values.shape} for {len(design.layout)} elements: give one each."
        )
    if not np.isfinite(values).all() or not values.any():
        raise InputError("Weights must be finite numbers, and not all zero.")
    return values


def _check_is_design(design: object) -> None:
    if not isinstance(design, Design):
        raise InputError(f"The first argument is a Design, not a {type(design).__name__}.")


def _listed(value: Any) -> Sequence[Any]:
    """One null or one region may stand for a list of them."""
    return [value] if isinstance(value, str) or not isinstance(value, Sized) else value  # type: ignore[return-value]


def _as_null(value: object) -> Null:
    if isinstance(value, Null):
        return value
    at = as_direction(value, "A null")
    return Null(at.u, at.v, behind=at.behind)


def _as_region(value: object) -> Region:
    return (
        value
        if isinstance(value, Region)
        else Sector(*pair_of(value, "Write sectors=[(low, high)]: each is a pair"))
    )
