"""What every nulling method is, and what it hands back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar

from nullsector._common.arrays import Complexes, Floats, Indices
from nullsector.synthesis.nulls import Nulls
from nullsector.synthesis.options import declared_options, option
from nullsector.synthesis.problem import Problem


@dataclass(frozen=True, eq=False)
class Outcome:
    """What `Method.solve` returns. Only the first three attributes are needed.

    `synthesize` then zeroes the dead elements, scales and rounds the weights, and adds warnings.

    Attributes
    ----------
    weights : ndarray, shape (N,)
        The weights, on any scale.
    quiescent : ndarray, shape (N,)
        The weights that the method gives with no nulls, on the same scale.
    nulls : Nulls
        The point nulls imposed. ``problem.nulls([])`` stands for none.
    sector_waves : ndarray, shape (Q, 3), optional
        Directions that were suppressed without a point null.
    change, controlled, subarrays, tuned : optional
        Passed on to `Solution`.
    beams : callable, optional
        Works out weights (K, N), one set for each row of ``nulls``, that sum to the change from
        the quiescent weights.
    warnings : tuple of str
        Sentences for the user.
    explains_loss : bool
        Whether a warning already names the cause of a heavy gain loss.
    keeps_phase : bool
        Whether the weights may only be scaled, and not turned to make the beam real.

    Examples
    --------
    >>> import nullsector as ns
    >>> problem = ns.Problem(ns.Design(ns.periodic_line(4)))
    >>> ns.Outcome(problem.look.conj(), problem.look.conj(), problem.nulls([])).warnings
    ()
    """

    weights: Complexes
    quiescent: Complexes
    nulls: Nulls
    sector_waves: Floats | None = None
    change: float | None = None
    controlled: Indices | None = None
    subarrays: Indices | None = None
    beams: Callable[[], Complexes] | None = None
    warnings: tuple[str, ...] = ()
    explains_loss: bool = False
    keeps_phase: bool = False
    tuned: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Method(ABC):
    """A way to choose weights. Subclass it for your own.

    A subclass is a frozen dataclass with a ``name``, a ``label`` and `solve`. Its fields are its
    options: see `option`. `register_method` adds it to the comparison.

    Parameters
    ----------
    fresnel : bool
        Design on the Fresnel form of a focused design's paths. The weights are judged on exact
        spherical paths either way.
    uncompensated : bool
        Design for isotropic, uncoupled elements. The weights are judged on the real ones.
    copolar : bool
        Suppress the beam's polarisation only. By default both are suppressed.

    Attributes
    ----------
    name, label : str
        The method's name in flags and files, and on screen.
    weighs_sectors, weighs_interferers : bool
        Whether it uses the sectors' ``weight`` and the nulls' ``power_db``.

    Examples
    --------
    >>> import nullsector as ns
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Halfway(ns.Method):
    ...     name, label = "halfway", "Halfway"
    ...     share: float = ns.option(0.5, "Share", "How much of each null to make.", low=0, high=1)
    ...     def solve(self, problem):
    ...         plain, nulls = problem.look.conj(), problem.exact_nulls()
    ...         change = problem.nulled(plain, nulls) - plain
    ...         return ns.Outcome(plain + self.share * change, plain, nulls)
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.3])
    >>> round(ns.synthesize(design, Halfway(0.9)).null_depth_db)
    -38
    """

    name: ClassVar[str]
    label: ClassVar[str]
    weighs_sectors: ClassVar[bool] = False
    weighs_interferers: ClassVar[bool] = False

    _: KW_ONLY
    fresnel: bool = option(
        False,
        "Fresnel form",
        "Finds the weights with the Fresnel approximation, and judges them on the exact paths.",
    )
    uncompensated: bool = option(
        False,
        "Uncompensated",
        "Design for isotropic, uncoupled elements, and judge on the real ones.",
    )
    copolar: bool = option(
        False,
        "Null one polarisation",
        "Nulls only the beam's polarisation, which can halve the degrees of freedom that "
        "the nulls use up.",
    )

    def __post_init__(self) -> None:
        for each in declared_options(type(self)):
            each.check(getattr(self, each.field))

    @property
    def _sets_commands(self) -> bool:
        """Whether it must see a calibration's response. Other methods solve for wₙhₙ."""
        return False

    def draft(self) -> "Method | None":
        """A quicker method whose weights can stand in while a slider moves, if there is one."""
        return None

    @abstractmethod
    def solve(self, problem: Problem) -> Outcome:
        """Find the weights.

        Parameters
        ----------
        problem : Problem
            The design as matrices. It may have no nulls at all.

        Returns
        -------
        Outcome
            The weights, on any scale.

        Raises
        ------
        NullsectorError
            If the method cannot solve this problem. The message names the cause.
        """
