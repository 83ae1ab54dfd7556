"""How a built array differs from its drawing: position, gain and phase errors, and failures."""

import math
from dataclasses import KW_ONLY, dataclass, field

from nullsector._common import checks, limits
from nullsector.exceptions import InputError
from nullsector.model.correction import Adaptive, Probe, Survey
from nullsector.model.pdfs import pdf_named
from nullsector.model.shared_errors import SharedErrors


class LeftOut(float):
    """A default, which can be told from the same number when that is given on purpose."""


_NONE_GIVEN = LeftOut(0.0)


@dataclass(frozen=True)
class Tolerance:
    """How a built array differs from its drawing. But for `shared`, each element errs by itself.

    Parameters
    ----------
    delta : float
        δ along x alone, in wavelengths: the half-width of a uniform or triangular pdf, the standard
        deviation of a Gaussian, or the scale of a Laplace.
    pdf : {"uniform", "gaussian", "triangular", "laplace"}
        The distribution of the position errors.
    delta_y, delta_z : float
        δ along y, and along z, which is broadside. A planar array needs `delta_y` too, and its
        design warns if that is left out.
    gain_db, phase_deg : float
        The rms errors in gain and in phase. They are Gaussian unless they have a bound.
    failure : float
        The probability that an element is dead.
    gain_bound_db, phase_bound_deg : float, optional
        The largest errors in gain and in phase, either way, which the worst case needs. An error
        with a bound follows the beta distribution that has its rms and stays within the bound.
    shared : SharedErrors, optional
        Errors that elements have in common: those of their panel, a warp and a bow.
    delay : float
        The rms Gaussian error of each channel's delay, in periods of the centre frequency. It acts
        over a band alone, since the phase that it gives at the centre is a part of `phase_deg`.
    probe : Probe, optional
    survey : Survey, optional
    adaptive : Adaptive, optional
        How each build is corrected. A probe and a survey may go together. By default every build
        gets the same weights. With a correction, judge a solution's weights on
        ``solution.design``, which knows how to solve each build.

    Raises
    ------
    InputError
        If a size is out of range, or the pdf is unknown.

    Examples
    --------
    >>> import nullsector as ns
    >>> round(ns.Tolerance(0.2, "uniform").rms, 4)
    0.1155
    """

    delta: float = 0.0
    pdf: str = "uniform"
    _: KW_ONLY
    delta_y: float = _NONE_GIVEN
    delta_z: float = 0.0
    gain_db: float = 0.0
    phase_deg: float = 0.0
    failure: float = 0.0
    gain_bound_db: float | None = field(default=None, repr=False)
    phase_bound_deg: float | None = field(default=None, repr=False)
    shared: SharedErrors | None = field(default=None, repr=False)
    delay: float = field(default=0.0, repr=False)
    probe: Probe | None = field(default=None, repr=False)
    survey: Survey | None = field(default=None, repr=False)
    adaptive: Adaptive | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        pdf_named(self.pdf)
        if not isinstance(self.shared, SharedErrors | None):
            raise InputError("Shared errors are an object such as SharedErrors(bow=0.02).")
        for axis, delta in zip(("", " along y", " along z"), self.deltas, strict=True):
            checks.non_negative(delta, f"The tolerance δ (delta){axis}")
            limits.within(delta, limits.MAX_DELTA, "wavelengths of δ", "use a smaller δ")
        checks.between(self.gain_db, "The rms gain error in dB", 0, 20)
        checks.between(self.phase_deg, "The rms phase error in degrees", 0, 180)
        if checks.between(self.failure, "The failure probability", 0, 1) == 1:
            raise InputError("A failure probability of 1 leaves no element: use a value below 1.")
        if self.gain_bound_db is not None:
            checks.between(self.gain_bound_db, "The bound on the gain error in dB", 0, 20)
        if self.phase_bound_deg is not None:
            checks.between(self.phase_bound_deg, "The bound on the phase error in degrees", 0, 180)
        checks.non_negative(self.delay, "The rms delay error")
        limits.within(self.delay, limits.MAX_DELAY, "periods of delay error", "check the units")
        self._check_correction()

    def _check_correction(self) -> None:
        for kind in (Probe, Survey, Adaptive):
            name = kind.__name__.lower()
            if not isinstance(getattr(self, name), kind | None):
                raise InputError(f"A tolerance's {name} is an object such as {kind.__name__}().")
        if self.adaptive is not None and (self.probe or self.survey):
            raise InputError(
                "An adaptive array finds its weights from what it hears, and uses no probe or "
                "survey: choose one or the other."
            )

    @property
    def is_corrected(self) -> bool:
        """Whether each build is probed, surveyed or adaptive."""
        return bool(self.probe or self.survey or self.adaptive)

    @property
    def deltas(self) -> tuple[float, float, float]:
        """δ along x, y and z."""
        return (self.delta, self.delta_y, self.delta_z)

    @property
    def rms(self) -> float:
        """The rms length of an element's own displacement, in wavelengths."""
        return pdf_named(self.pdf).rms * math.hypot(*self.deltas)

    @property
    def has_hardware_errors(self) -> bool:
        """Whether an element's own gain or phase may be off, or an element may fail."""
        return bool(self.gain_db or self.phase_deg or self.failure)

    @property
    def has_shared_errors(self) -> bool:
        """Whether elements have any error in common."""
        return self.shared is not None and bool(self.shared.present)

    @property
    def is_perfect(self) -> bool:
        """Whether every build is the array as it was drawn, with the same weights."""
        if self.probe is not None and (self.probe.gain_db or self.probe.phase_deg):
            return False
        if self.adaptive is not None and self.adaptive.snapshots is not None:
            return False
        return not (self.rms or self.has_hardware_errors or self.has_shared_errors or self.delay)


def moving_axes(tolerance: Tolerance) -> tuple[bool, bool, bool]:
    """Whether an element can be off along x, along y and along z, alone or with others."""
    shared = tolerance.shared or SharedErrors()
    rises = shared.panel_delta_z or shared.panel_tilt_deg or shared.warp or shared.bow
    return (
        bool(tolerance.delta or shared.panel_delta),
        bool(tolerance.delta_y or shared.panel_delta),
        bool(tolerance.delta_z or rises),
    )
