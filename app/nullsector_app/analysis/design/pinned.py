"""A pinned design's curves, toward the directions that the present design is plotted along."""

import math
from collections.abc import Iterator
from dataclasses import replace

from nullsector._common.progress import Progress
from nullsector.exceptions import InputError
from nullsector.model.cuts import Cut
from nullsector.studies.angle_cuts import AngleCut
from nullsector_app.analysis.design import curves
from nullsector_app.analysis.design.curves import Trace
from nullsector_app.analysis.design.extras import beams_along
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ShowSettings


def measure_design(study: Study, progress: Progress) -> Iterator[DesignResult]:
    """A design's exact curves and figures, without its map and its simulation."""
    results = analyse_design(study, progress, with_map=False, with_draft=False)
    yield next(filter(is_measured, results))


def is_measured(result: DesignResult) -> bool:
    return result.metrics is not None and not result.is_draft


def curves_only(result: DesignResult) -> DesignResult:
    """Without the maps and the optional curves, which a pin never draws."""
    return replace(result, show=ShowSettings(), sky=None, map=None, surface=None, zoomed=None)


def along_cuts_of(shown: DesignResult, pinned: DesignResult) -> DesignResult:
    """`pinned` with every curve that `shown` plots. Those that it has already are kept."""
    if not _is_same_line(pinned.cut, shown.cut):
        pinned = _moved_to(shown.cut, pinned)
    if shown.show.ratio and "ratio_db" not in pinned.trace.curves:
        trace = curves.exact_trace(pinned.plotted, pinned.cut, ShowSettings(ratio=True), seed=0)
        pinned = replace(pinned, trace=trace)
    if shown.extras.beams is not None and pinned.extras.beams is None:
        beams, _ = beams_along(pinned.design, pinned.method, pinned.solution, pinned.cut, None)
        pinned = replace(pinned, extras=replace(pinned.extras, beams=beams))
    if shown.angle_cuts and not pinned.angle_cuts:
        _refuse_single_cut(pinned)
        cuts = AngleCut.all_of(pinned.design, pinned.solution, None)
        pinned = replace(pinned, angle_cuts=cuts)
    if shown.close_up is not None and not _has_same_ends(pinned.close_up, shown.close_up):
        pinned = replace(pinned, close_up=_close_up(pinned, shown.close_up))
    return pinned


def _is_same_line(one: Cut, other: Cut) -> bool:
    return (one.azimuth_deg, one.offset) == (other.azimuth_deg, other.offset)


def _has_same_ends(one: Trace | None, other: Trace) -> bool:
    return one is not None and (one.u[0], one.u[-1]) == (other.u[0], other.u[-1])


def _moved_to(line: Cut, pinned: DesignResult) -> DesignResult:
    """The pinned array keeps its own number of points, which its own lobes need."""
    if line.azimuth_deg or line.offset:
        _refuse_single_cut(pinned)
    cut = replace(line, count=pinned.cut.count)
    return replace(
        pinned,
        cut=cut,
        trace=Trace(cut.coordinates, curves.exact_curves(pinned.plotted, cut)),
        close_up=None,
        extras=replace(pinned.extras, beams=None),
    )


def _close_up(pinned: DesignResult, window: Trace) -> Trace:
    start = float(window.u[0])
    stop = float(window.u[-1])
    count = max(len(window.u), math.ceil((stop - start) / pinned.cut.step))
    near = replace(pinned.cut, start=start, stop=stop, count=count)
    return Trace(near.coordinates, curves.exact_curves(pinned.plotted, near))


def _refuse_single_cut(pinned: DesignResult) -> None:
    if (element := pinned.design.radiator) is not None and element.is_cut:
        raise InputError("Its element patterns are known only on the cut along u.")
