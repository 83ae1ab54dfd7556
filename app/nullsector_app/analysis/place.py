"""The Layout screen's analysis: each layout that is the best so far, and then the yields."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nullsector as ns
from nullsector_app.analysis.design.specification import is_specified
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.analysis.moved_layout import layout_changes
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.kinds import write_number
from nullsector_app.settings.place import STAND_INS
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax import parse_direction, parse_half_width
from nullsector_app.settings.syntax.options import parse_element_numbers

_SOURCE = "the search for a layout"
_SEARCH_SHARE = 0.9
_MAP_PIXELS = 256
_SECONDS_FOR_AN_ELEMENT = 0.15
_MOST_SECONDS = 50


@dataclass(frozen=True, eq=False)
class Profile:
    """The expected power over the mean beam, along a line's cut or round the beam of a plane."""

    x: NDArray[np.float64]
    power: NDArray[np.float64]
    is_radial: bool


@dataclass(frozen=True, eq=False)
class LayoutResult:
    """The best layout so far. `changes` take it to the design, whose `settings` they then are.

    `history` has the sidelobe level of each best layout in turn, and `shares` the yield before and
    after. `random_db` is the median peak sidelobe of a random line of this size. `search` has the
    arguments with which the library's `place` finds this layout. `is_level_chosen` is False while
    the required level is the default.
    """

    settings: DesignSettings
    changes: Mapping[str, object]
    before: ns.Placement
    placement: ns.Placement
    profiles: tuple[Profile, Profile]
    history: tuple[float, ...]
    random_db: float | None
    beams: int
    requirement: ns.Requirement
    search: Mapping[str, Any]
    is_level_chosen: bool
    shares: tuple[float | None, float | None] = (None, None)
    is_finished: bool = False

    @property
    def design(self) -> ns.Design:
        return self.placement.design

    @property
    def solution(self) -> ns.Solution:
        return self.placement.solution


def analyse_layout(
    study: Study, progress: Callable[[float], None], *, judged: bool = False
) -> Iterator[LayoutResult]:
    """With `judged`, the required level is a specification even where it is the only one."""
    settings = study.design
    design = make_design(settings)
    requirement = make_requirement(study.tolerance)
    method = make_method(settings, requirement)
    looks = _looks(study, design)
    search: dict[str, Any] = {
        "design": design,
        "freedom": _freedom(study),
        "requirement": requirement if judged or is_specified(settings) else None,
        "method": method,
        "main_lobe": _main_lobe(study, design),
        "over": looks,
        "quantiser": make_quantiser(settings),
        "effort": study.place.effort,
        "seed": settings.seed,
    }
    steps = ns.placements(**search, progress=lambda done: progress(_SEARCH_SHARE * done))
    result = None
    for step in steps:
        assert step.before is not None
        changes = _changes(study, step)
        result = LayoutResult(
            settings=settings.changed(**{k: v for k, v in changes.items() if "." not in k}),
            changes=changes,
            before=step.before,
            placement=step,
            profiles=(result.profiles[0] if result else _profile(step.before), _profile(step)),
            history=(*(result.history if result else ()), step.sidelobe_db),
            random_db=result.random_db if result else _random_db(step, looks),
            beams=len(looks),
            requirement=requirement,
            search=search,
            is_level_chosen="level" in study.tolerance.changes(),
        )
        yield result
    assert result is not None
    shares = []
    for index, found in enumerate((result.before, result.placement)):

        def told(done: float, index: int = index) -> None:
            progress(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * (index + done) / 2)

        shares.append(_share(study, found, looks, told))
    yield replace(result, shares=(shares[0], shares[1]), is_finished=True)


def layout_seconds(study: Study) -> float:
    count = len(make_layout(study.design))
    return study.place.effort * min(_SECONDS_FOR_AN_ELEMENT * count, _MOST_SECONDS)


def _in_force(study: Study, name: str) -> Any:
    """The design's own setting where it applies, and otherwise the search's."""
    return study.get(name if study.applies(name) else STAND_INS[name])


def _freedom(study: Study) -> ns.Freedom:
    length = study.design.in_wavelengths
    place = study.place
    return ns.Freedom(
        min_spacing=length(_in_force(study, "min_spacing")),
        aperture=_aperture(study),
        keep=place.keep,
        fixed=() if place.fixed is None else parse_element_numbers(place.fixed),
        max_move=None if place.max_move is None else length(place.max_move),
        symmetric=place.symmetric,
    )


def _aperture(study: Study) -> float | tuple[float, float] | None:
    settings = study.design
    given = _in_force(study, "aperture")
    if given is None or study.place.keep is not None:
        return None
    size = settings.in_wavelengths(given)
    if settings.geometry == "rectangle" and settings.height is not None:
        return size, settings.in_wavelengths(settings.height)
    is_whole_lattice = settings.applies("outline") and settings.outline == "rectangle"
    has_corners = settings.geometry == "rectangle" or is_whole_lattice
    is_square = has_corners and not make_layout(settings).is_line
    return (size, size) if is_square else size


def _main_lobe(study: Study, design: ns.Design) -> float | None:
    """A mask says for itself where it starts."""
    text = study.place.main_lobe
    if text is None or study.design.applies("main_lobe"):
        return None
    return parse_half_width(text, design.look, planar=study.design.is_planar)


def _looks(study: Study, design: ns.Design) -> list[ns.Direction]:
    if study.scan.over is None:
        return [design.look]
    over = study.scan.cases(study.design)
    texts = [point.text for point in over.points] if over.steers else []
    looks = [parse_direction(text, facing=study.design.facing_in_force) for text in texts]
    if not looks:
        fault = "Layout scans only beams, as in look=-45:45:15deg: for other settings, use Scan."
    elif not study.design.is_planar and any(abs(look.v) > 1e-12 for look in looks):
        fault = "A line array steers in one plane alone: scan one angle, as in look=-45:45:15deg."
    else:
        return looks
    raise ns.InputError(fault, arguments=["over"], suggestion={"over": None})


def _changes(study: Study, step: ns.Placement) -> dict[str, object]:
    """The new layout, and what must go with it for the figures and the rules to stay."""
    settings = study.design
    assert step.before is not None
    if step.layout is step.before.layout:
        return {}
    changes = layout_changes(settings, step.layout.positions, _SOURCE, step.sites)
    changes["place.min_spacing"] = _in_force(study, "min_spacing")
    if settings.applies("main_lobe") and settings.main_lobe is None:
        changes["main_lobe"] = write_number(step.main_lobe)
    if step.sites is not None:
        changes |= {"dead": None, "place.keep": None, "place.fixed": None}
    return changes


def _is_straight(layout: ns.Layout) -> bool:
    return bool(np.linalg.matrix_rank(layout.positions - layout.positions[0], 1e-6) == 1)


def _profile(found: ns.Placement) -> Profile:
    design = found.solution.design
    cut = ns.beam_cut(design)
    exact = ns.moments(design, found.solution, cut)
    if _is_straight(design.layout):
        return Profile(cut.coordinates, exact.power / exact.beam, is_radial=False)
    sky = ns.power_map(design, found.solution, pixels=_MAP_PIXELS)
    distances = np.hypot(sky.u - design.look.u, sky.v[:, None] - design.look.v)
    step = 2 / _MAP_PIXELS
    rings = (distances / step).astype(np.intp)[sky.visible]
    highest = np.zeros(rings.max() + 1)
    np.maximum.at(highest, rings, sky.power[sky.visible])
    kept = np.unique(rings)
    return Profile(step * (kept + 0.5), highest[kept] / exact.beam, is_radial=True)


def _random_db(step: ns.Placement, looks: list[ns.Direction]) -> float | None:
    """By DonVito and Kassam's eq. 9, which is for lines."""
    layout = step.layout
    if layout.is_line:
        with suppress(ns.NullsectorError):
            look = max(abs(each.u) for each in looks)
            array = ns.RandomArray(len(layout), layout.aperture, look=look, start=step.main_lobe)
            return ns.sidelobe_study(array, probability=0.5, samples=None).levels.nonstationary_db
    return None


def _share(
    study: Study, found: ns.Placement, looks: list[ns.Direction], progress: Callable[[float], None]
) -> float | None:
    """The yield at every beam that can be solved, on builds that the search never saw."""
    design = found.design
    if not (design.sectors or design.nulls or design.mask):
        return None
    settings = study.design
    requirement = make_requirement(study.tolerance)
    return ns.scan(
        design,
        looks,
        requirement,
        make_method(settings, requirement),
        quantiser=make_quantiser(settings),
        samples=settings.samples,
        seed=settings.errors_seed,
        progress=progress,
    ).solved_share
