"""What is done about each built array's errors: a probe, a survey, or adaptation."""

from dataclasses import KW_ONLY, dataclass

from nullsector._common import checks, limits
from nullsector.model.directions import Direction, as_direction

MOST_INTERFERER_DB = 100.0
"""Past this power, a covariance in double precision has lost the noise beside the interferer."""


@dataclass(frozen=True)
class Probe:
    """Each build's channels are measured with a source in one direction kₚ.

    The weights are divided by that measurement, which is made at the centre frequency, in the
    beam's polarisation, and from the design's focus distance. That removes the channels' gain and
    phase errors, and leaves exp(j2π d·(k − kₚ)) of an element's displacement d. A channel that has
    failed is found, and the weights are solved again without it.

    Parameters
    ----------
    direction : Direction, float or (float, float)
        Where the source is, which may be given as u or (u, v).
    gain_db, phase_deg : float
        The rms Gaussian errors of each channel's measurement.

    Raises
    ------
    InputError
        If a value is out of range.

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(0.02, phase_deg=5, probe=ns.Probe(0.45, phase_deg=0.5))
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=errors)
    >>> round(ns.sector_power_db(design, ns.synthesize(design).weights))
    -53
    """

    direction: Direction
    _: KW_ONLY
    gain_db: float = 0.0
    phase_deg: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "direction", as_direction(self.direction, "The probe"))
        checks.between(self.gain_db, "The probe's rms gain error in dB", 0, 20)
        checks.between(self.phase_deg, "The probe's rms phase error in degrees", 0, 180)


@dataclass(frozen=True)
class Survey:
    """Each build's positions are measured, and the method is solved again on those.

    With a `Probe` too, the probe's measurement is referred to the surveyed positions.

    Parameters
    ----------
    error : float
        The rms Gaussian error of the measurement, in wavelengths, on each axis along which the
        elements can be off.

    Raises
    ------
    InputError
        If the error is negative.

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(0.1, survey=ns.Survey(0.001))
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=errors))
    >>> round(ns.sector_power_db(solution.design, solution.weights))
    -63
    """

    error: float = 0.0

    def __post_init__(self) -> None:
        checks.non_negative(self.error, "The survey's error")
        limits.within(self.error, limits.MAX_DELTA, "wavelengths of error", "check the units")


@dataclass(frozen=True)
class Adaptive:
    """Each build finds its weights from what it hears, by sample matrix inversion.

    They are ``w ∝ (R̂ + λI)⁻¹ a*``, where R̂ is the sample covariance of the interference and the
    noise on the built array, and a is the steering vector as drawn. The wanted signal is taken to
    be absent from the snapshots, or far below the noise.

    Each null and each sector is one interferer, spread evenly over its directions and over the
    band. Polarised elements hear that power in each polarisation.

    Parameters
    ----------
    snapshots : int, optional
        How many independent snapshots make R̂. By default it is the true covariance.
    loading_db : float, optional
        The diagonal loading λ, over one element's noise. By default there is none.
    interferer_db : float
        Each interferer's power over one element's noise, unless its null has a ``power_db``.

    Raises
    ------
    InputError
        If a value is out of range.

    References
    ----------
    Reed, Mallett and Brennan, "Rapid convergence rate in adaptive arrays", IEEE Transactions on
    Aerospace and Electronic Systems 10 (1974).

    Examples
    --------
    >>> import nullsector as ns
    >>> errors = ns.Tolerance(phase_deg=5, adaptive=ns.Adaptive(32, loading_db=10))
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=errors))
    >>> round(ns.sector_power_db(solution.design, solution.weights))
    -57
    """

    snapshots: int | None = None
    _: KW_ONLY
    loading_db: float | None = None
    interferer_db: float = 30.0

    def __post_init__(self) -> None:
        if self.snapshots is not None:
            count = checks.whole(self.snapshots, "The number of snapshots", 1)
            limits.within(count, limits.MAX_SNAPSHOTS, "snapshots", "use the true covariance")
        if self.loading_db is not None:
            checks.between(self.loading_db, "The loading in dB", -30, 100)
        name = "The power in dB of an adaptive array's interferer"
        checks.between(self.interferer_db, name, -200, MOST_INTERFERER_DB)

    @property
    def loading(self) -> float:
        """λ, as a multiple of one element's noise."""
        return 0.0 if self.loading_db is None else 10 ** (self.loading_db / 10)
