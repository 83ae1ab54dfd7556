"""Every method on one design."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from nullsector._common.printing import readable
from nullsector._common.progress import Progress, in_stages
from nullsector.engine.plain.stages.correction import USUAL_SAMPLES
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design
from nullsector.model.tapers import GivenWeights, Taper
from nullsector.synthesis.method import Method
from nullsector.synthesis.options import method_options
from nullsector.synthesis.quantiser import Quantiser
from nullsector.synthesis.registry import METHODS
from nullsector.synthesis.solution import Solution, synthesize


@readable
@dataclass(frozen=True, eq=False)
class Compared:
    """A method with its solution, or else with the reason why it does not apply.

    Attributes
    ----------
    method : Method
        The method and its options. A required option that was not given is None.
    solution : Solution or None
        Its weights, unless it was refused.
    reason : str or None
        Why it was refused.

    Examples
    --------
    >>> import nullsector as ns
    >>> first = ns.compare_methods(ns.Design(ns.periodic_line(8), nulls=[0.4]))[0]
    >>> first.method.name, first.solution.rank, first.reason
    ('min-variance', 1, None)
    """

    method: Method
    solution: Solution | None
    reason: str | None


def compare_methods(
    design: Design,
    methods: Iterable[Method] = (),
    *,
    taper: Taper | None = None,
    fresnel: bool = False,
    uncompensated: bool = False,
    copolar: bool = False,
    quantiser: Quantiser | None = None,
    samples: int = USUAL_SAMPLES,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[Compared, ...]:
    """Solve one design by every method.

    Parameters
    ----------
    design : Design
        The array and what it must suppress.
    methods : iterable of Method
        Methods that keep their own options. The rest take their defaults.
    taper : Taper, optional
        For those of the rest that start from a taper. `GivenWeights` go to `Given` too.
    fresnel, uncompensated, copolar : bool
        For all of the rest. See `Method`.
    quantiser : Quantiser, optional
        Rounds every method's weights.
    samples, seed : int
        For a correction whose moments have no closed form. See `synthesize`.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    tuple of Compared
        One for each of `METHODS`, in that order, and then any of ``methods`` that are not
        registered. A method that is refused, or lacks a required option, has the reason.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(4), sectors=[(0.5, 1.0)], null_spacing=0.1)
    >>> [entry.method.name for entry in ns.compare_methods(design) if entry.solution]
    ['min-sector-power', 'max-sinr']
    """
    shared: dict[str, object] = {
        "fresnel": fresnel,
        "uncompensated": uncompensated,
        "copolar": copolar,
    }
    if taper is not None:
        shared["taper"] = taper
    if isinstance(taper, GivenWeights):
        shared["weights"] = taper
    given = {method.name: method for method in methods}
    names = list(dict.fromkeys([*METHODS, *given]))
    entries = []
    for name, step in in_stages(names, progress):
        method, reason = (given[name], None) if name in given else _default(METHODS[name], shared)
        solution = None
        if reason is None:
            try:
                solution = synthesize(
                    design, method, quantiser=quantiser, samples=samples, seed=seed, progress=step
                )
            except NullsectorError as refusal:
                reason = str(refusal)
        entries.append(Compared(method, solution, reason))
    return tuple(entries)


def _default(kind: type[Method], shared: Mapping[str, object]) -> tuple[Method, str | None]:
    """The method with its defaults and the `shared` options, and the reason if it lacks one."""
    options = method_options(kind)
    values = {name: shared.get(name, each.default) for name, each in options.items()}
    missing = [each.label for name, each in options.items() if each.required and name not in shared]
    if not missing:
        return kind(**values), None  # type: ignore[arg-type]
    # Its own checks would refuse the missing value, so it is made without them.
    incomplete = object.__new__(kind)
    vars(incomplete).update(values)
    return incomplete, f"{kind.label} needs a value for: {', '.join(missing)}."
