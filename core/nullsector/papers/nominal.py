"""Nominal patterns of weights, and their mean power along a cut or over the sky."""

from nullsector._common.arrays import Complexes
from nullsector._common.progress import Progress
from nullsector._common.quadrature import mean_along
from nullsector.engine.response import Response
from nullsector.engine.sphere import radiated_power
from nullsector.exceptions import InputError, LimitError
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.model.layout import is_turned
from nullsector.pattern.nominal import nominal_design
from nullsector.synthesis.gram import is_isotropic
from nullsector.synthesis.solution import Solution

# Up to this many elements the sum over pairs is quicker than the pattern.
_FEW_ELEMENTS = 128


def check_solution(design: Design, solution: Solution) -> None:
    if not isinstance(solution, Solution) or len(solution.weights) != len(design.layout):
        raise InputError("This needs the Solution that synthesize gave for the same design.")


def nominal(design: Design, solution: Solution) -> Design:
    """The design with no errors, once `solution` is seen to be of its size."""
    check_solution(design, solution)
    return nominal_design(design)


def beyond_the_papers(design: Design) -> str | None:
    """What the design has that the papers' estimates leave out, if anything."""
    element = design.element
    features = {
        "coupling": design.coupling is not None,
        "embedded element patterns": element and element.is_polarised and element.count > 1,
        "turned elements": design.radiator is not None and is_turned(design.layout),
        "a calibration": design.calibration is not None,
        "dead elements": design.dead,
        "shared errors": design.tolerance.has_shared_errors,
        "a correction of each build": design.tolerance.is_corrected,
    }
    return " and ".join(name for name, present in features.items() if present) or None


def cut_integral(design: Design, weights: Complexes) -> float:
    """∫|f|² along the cut through the beam, for a design with no errors. On a line, du."""
    is_line = design.surveyed.is_line and not design.is_planar
    if is_line and is_isotropic(design) and len(weights) <= _FEW_ELEMENTS:
        return 2 * _radiated(design, weights, None)
    cut = beam_cut(design)
    return (cut.stop - cut.start) * mean_along(Response(design).power(weights, cut))


def sky_mean(design: Design, weights: Complexes, progress: Progress | None) -> float:
    """The mean of |f|² over all directions, for a design with no errors. On a line, over u.

    Polarised elements on a line are averaged over the sphere, as their directivity is.
    """
    if design.is_planar or (design.radiator is not None and design.radiator.is_polarised):
        return _radiated(design, weights, progress)
    return cut_integral(design, weights) / 2


def _radiated(design: Design, weights: Complexes, progress: Progress | None) -> float:
    power = radiated_power(design, weights, None, progress) if weights.any() else 0.0
    if power is None:
        raise LimitError(
            "This array is too large to average its pattern over the sky: use a smaller "
            "aperture, or isotropic elements."
        )
    return max(power, 0.0)
