"""The user's own weights, unchanged."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from nullsector.exceptions import InputError
from nullsector.model.tapers import GivenWeights
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.options import option
from nullsector.synthesis.problem import Problem


@dataclass(frozen=True)
class Given(Method):
    """Keep the weights that are given, to see what errors do to them.

    They are not steered, and the design's nulls and sectors are only measured. `beam_direction`
    finds where they point. ``Solution.excitation`` holds them as they came, and
    ``Solution.weights`` scaled to ‖w‖² = N, as every method's are.

    Parameters
    ----------
    weights : array_like or GivenWeights
        A complex weight for each element. Dead elements are set to zero.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(4), sectors=[(0.4, 0.6)])
    >>> ns.synthesize(design, Given([1j, 1j, 1j, 1j])).weights.tolist()
    [1j, 1j, 1j, 1j]
    """

    name: ClassVar[str] = "given"
    label: ClassVar[str] = "Given weights"

    weights: GivenWeights | ArrayLike | None = option(  # noqa: RUF009
        None, "Weights", "Those of the imported layout.", kind="weights"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weights is not None and not isinstance(self.weights, GivenWeights):
            object.__setattr__(self, "weights", GivenWeights(self.weights))

    @property
    def _sets_commands(self) -> bool:
        return True

    def solve(self, problem: Problem) -> Outcome:
        if not isinstance(self.weights, GivenWeights):
            raise InputError(
                "This method keeps weights that are given, and there are none: import a layout "
                "that has weights.",
                arguments=["weights"],
            )
        weights = self.weights.values(problem.design.layout).astype(np.complex128)
        return Outcome(weights, weights, problem.nulls([]), keeps_phase=True)
