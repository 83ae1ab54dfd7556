"""What sets the level where each build has weights of its own.

The mean pattern and its variance then say little about causes. So the sampled level is taken
apart by leaving out one cause after another, and by the closed form for what a measurement leaves.
"""

from collections.abc import Callable
from dataclasses import replace

from nullsector._common.arrays import Complexes
from nullsector.model.design import Design
from nullsector.pattern.moments import sector_power
from nullsector.synthesis.production.run import Run


def corrected_powers(
    design: Design, closed_form: Callable[[Design, Complexes], dict[str, float]]
) -> dict[str, float]:
    """The power of each cause, relative to the mean beam, for a solution's design and weights.

    `closed_form` gives the same for fixed weights.
    """
    run: Run = design.production
    unrounded = replace(run, quantiser=None, rounds=False, weights=run.unrounded)
    powers: dict[str, float] = {}
    left = sector_power(design, run.weights, over_band=True)

    def take(name: str, power: float) -> None:
        nonlocal left
        powers[name] = powers.get(name, 0.0) + min(max(power, 0.0), left)
        left = max(left - max(power, 0.0), 0.0)

    def leave_out(name: str, simpler: Design) -> Design:
        take(name, left - sector_power(simpler, run.unrounded, over_band=True))
        return simpler

    if run.quantiser is not None:
        design = leave_out("quantisation", replace(design, production=unrounded))
    tolerance = design.tolerance
    if (adaptive := tolerance.adaptive) is not None:
        if adaptive.snapshots is not None:
            tolerance = replace(tolerance, adaptive=replace(adaptive, snapshots=None))
            design = leave_out("snapshots", replace(design, tolerance=tolerance))
        if tolerance.delay:
            leave_out("delay_error", replace(design, tolerance=replace(tolerance, delay=0.0)))
        return {"adaptation": left} | powers

    believed = replace(design, tolerance=run.believed.tolerance, production=None)
    for name, power in closed_form(believed, run.unrounded).items():
        # After a survey, what is unknown of the positions is the survey's own error.
        is_surveyed = tolerance.survey is not None and name.startswith("position")
        if name != "nominal":
            take("survey_error" if is_surveyed else name, power)
    return {"nominal": left} | powers
