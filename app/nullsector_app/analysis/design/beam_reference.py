"""A result with its patterns relative to the beam, as its levels are, in place of N²."""

from dataclasses import replace

from nullsector.engine.response import Response
from nullsector_app.analysis.design.curves import Curves, Trace
from nullsector_app.analysis.design.result import DesignResult


def relative_to_beam(result: DesignResult) -> DesignResult:
    """Each set of weights is relative to its own mean beam."""
    response = Response(result.design)
    solution = result.solution
    count = len(solution.weights)
    beam = response.beam_power(solution.weights) / count**2
    others = {"power_unconstrained": solution.unconstrained, **result.plotted.others}
    beams = {name: response.beam_power(weights) / count**2 for name, weights in others.items()}

    def scaled(curves: Curves) -> Curves:
        return curves | {
            name: values / beams.get(name.removesuffix("_simulated"), beam)
            for name, values in curves.items()
            if name.startswith("power")
        }

    def trace(each: Trace) -> Trace:
        return Trace(each.u, scaled(each.curves))

    sky = result.map
    surface = result.surface
    return replace(
        result,
        levels=replace(result.levels, beam_db=0.0),
        trace=trace(result.trace),
        zoomed=result.zoomed and trace(result.zoomed),
        close_up=result.close_up and trace(result.close_up),
        map=sky and replace(sky, power=sky.power / beam),
        angle_cuts=tuple(replace(cut, curves=scaled(cut.curves)) for cut in result.angle_cuts),
        surface=surface and replace(surface, power=surface.power / beam),
    )
