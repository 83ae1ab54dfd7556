"""A design: the array, its errors, where it looks and what it must suppress."""

from collections.abc import Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common import checks
from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector.exceptions import InputError
from nullsector.model.antennas.coupling import Coupling
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.calibration import Calibration, added_detail, check_calibration
from nullsector.model.design_checks import check_combination
from nullsector.model.directions import Direction, Facing, Null, as_direction, pair_of
from nullsector.model.geometry.curvature import is_one_sided
from nullsector.model.geometry.facing import element_axes
from nullsector.model.layout import Layout, is_turned
from nullsector.model.misreadings import misreadings
from nullsector.model.regions import Region, Sector
from nullsector.model.regions.point_sets import check_null_count
from nullsector.model.requirement import Mask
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
        check_combination(self)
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


def live_elements(design: Design) -> NDArray[np.bool_]:
    """Which elements (N,) are not known to be dead."""
    live = np.ones(len(design.layout), dtype=np.bool_)
    live[list(design.dead)] = False
    return live


def checked_weights(design: Design, weights: ArrayLike) -> Complexes:
    """One finite complex weight for each element, not all zero."""
    check_is_design(design)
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


def check_is_design(design: object) -> None:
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
