"""The search for a layout. A surrogate proposes layouts, and the whole model judges each."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, report
from nullsector._common.randomness import checked_seed
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.model.directions import Direction, as_direction
from nullsector.model.layout import Layout
from nullsector.model.regions import Sector
from nullsector.model.requirement import Requirement
from nullsector.studies.costs import Costs
from nullsector.studies.placement.effort import Effort, Found, RandomNumbers
from nullsector.studies.placement.feasible_set import axes_of, close_pairs, feasible_set
from nullsector.studies.placement.freedom import Freedom, check_movable, check_thinnable
from nullsector.studies.placement.goal import Goal, Held, Verdict, rises_past_slack
from nullsector.studies.placement.moving import Mover
from nullsector.studies.placement.results import Placement
from nullsector.studies.placement.surrogate import Surrogate
from nullsector.studies.placement.thinning import Thinner
from nullsector.studies.scan.cases import listed_values
from nullsector.synthesis import Method, Quantiser
from nullsector.synthesis.solution import DEFAULT_METHOD
from nullsector.synthesis.solved import check_method

MAX_MOVED = 1024
MAX_SITES = 4096
MAX_BEAMS = 200
# Samples to a lobe, on a line and on a plane: to explore, to polish, and to thin.
_COARSE = (4, 3)
_FINE = (16, 8)
_THINNING = (8, 4)
# Layouts on the way are judged at most this often, as a share of the effort.
_LEAST_PAUSE = 0.01
_LEAST_JUDGING_SECONDS = 0.02
# Elements nearer than this, in wavelengths, couple strongly if they fit at all.
_CROWDED = 0.2
_ANYWHERE = Freedom()


def place(
    design: Design,
    freedom: Freedom = _ANYWHERE,
    requirement: Requirement | None = None,
    method: Method = DEFAULT_METHOD,
    *,
    main_lobe: float | None = None,
    over: Iterable[Any] | None = None,
    quantiser: Quantiser | None = None,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Placement:
    """Move a design's elements, or choose among them, for the best margin or the lowest sidelobes.

    Where the design's mask, its sectors or the requirement give levels, the goal is the least
    margin on them. Otherwise it is the peak sidelobe. Whatever has no level is held where it was.
    Layouts are judged on the expected pattern, with the method's weights. The result is never
    worse than the start, if the start keeps to `freedom`. No build is sampled, but for a
    correction with no closed form, so those of `estimate_yield` are a fair test of it.

    Parameters
    ----------
    design : Design
        The start, with up to 1,024 elements to move or 4,096 sites to thin.
    freedom : Freedom
        Where the elements may go.
    requirement : Requirement, optional
        Its level holds for sectors and nulls that have none.
    method : Method
    main_lobe : float, optional
        The half-width in u, or radius in (u, v), outside which sidelobes count. By default it is
        the mask's, or else that of the start's first minima.
    over : iterable, optional
        Up to 200 look directions that the layout must serve, each given as `Design` takes one.
    quantiser : Quantiser, optional
    effort : float
        How much to search, from 0.01 to 100. The time grows in proportion.
    seed : int
        Picks the search's starts. A seed and an effort give one layout.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    Placement

    Raises
    ------
    InputError
        If the design has patterns for each element, an S-matrix, a calibration or given weights,
        which belong to fixed positions.
    InfeasibleError
        If the elements do not fit.
    LimitError
        If the array is too large.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16))
    >>> found = ns.place(design, ns.Freedom(min_spacing=0.27), main_lobe=0.1379, effort=0.1)
    >>> round(found.before.sidelobe_db), round(found.sidelobe_db)
    (-13, -23)
    """
    steps = placements(
        design,
        freedom,
        requirement,
        method,
        main_lobe=main_lobe,
        over=over,
        quantiser=quantiser,
        effort=effort,
        seed=seed,
        progress=progress,
    )
    return deque(steps, maxlen=1)[0]


def placements(
    design: Design,
    freedom: Freedom = _ANYWHERE,
    requirement: Requirement | None = None,
    method: Method = DEFAULT_METHOD,
    *,
    main_lobe: float | None = None,
    over: Iterable[Any] | None = None,
    quantiser: Quantiser | None = None,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Iterator[Placement]:
    """The search of `place`, step by step, to watch it or to stop it early.

    Parameters
    ----------
    design, freedom, requirement, method, main_lobe, over, quantiser, effort, seed, progress : any
        As in `place`.

    Returns
    -------
    iterator of Placement
        Each layout that is the best so far. The last is what `place` returns.

    Examples
    --------
    >>> import nullsector as ns
    >>> steps = list(ns.placements(ns.Design(ns.random_line(8, 10)), effort=0.1))
    >>> steps[-1].sidelobe_db < steps[0].sidelobe_db
    True
    """
    if not (isinstance(design, Design) and isinstance(freedom, Freedom)):
        raise InputError("A layout is found for a Design, within a Freedom(min_spacing=...).")
    check_method(method)
    check_movable(design, method, freedom)
    if freedom.keep is not None:
        check_thinnable(method, quantiser)
    if freedom.keep is None:
        limits.within(len(design.layout), MAX_MOVED, "elements to move", "use fewer, or thin them")
    limits.within(len(design.layout), MAX_SITES, "sites to thin", "use fewer")
    beams = [design.look] if over is None else listed_values(over)
    looks = list(dict.fromkeys(as_direction(each, "A look direction") for each in beams))
    if design.covers_sphere or any(look.behind for look in looks):
        raise InputError(
            "The search for a layout looks in front of the array alone, and this design needs the "
            "whole sphere: start from a flat layout, with its beams in front.",
            arguments=["layout"],
        )
    limits.within(len(looks), MAX_BEAMS, "beams to serve", "use a larger step")
    seconds = checks.between(effort, "The effort", 0.01, 100) * _usual_seconds(design, freedom)
    budget = Effort(seconds, progress)
    goal = Goal(design, method, requirement, quantiser, main_lobe, budget.pulse)
    yield from _Search(goal, freedom, looks, budget, RandomNumbers(checked_seed(seed))).run()
    report(progress, 1.0)


def _usual_seconds(design: Design, freedom: Freedom) -> float:
    """The work of an effort of 1. It grows with the elements and the lobes, up to a limit."""
    count = len(design.layout)
    if freedom.keep is not None:
        return min(max(count / 25, 0.7), 90)
    if len(axes_of(design)) == 2:
        return min(max(count / 4, 2), 90)
    return min(max(min(count * design.span / 110, 18), count**2 / 350, 2.5), 90)


class _Search:
    """A layout has a verdict for each beam that can be served, with the worst first."""

    def __init__(
        self,
        goal: Goal,
        freedom: Freedom,
        looks: Sequence[Direction],
        effort: Effort,
        random: RandomNumbers,
    ) -> None:
        self._goal = goal
        self._freedom = freedom
        self._effort = effort
        self._random = random
        self._warnings: list[str] = []
        self._start = self._served(looks)
        self._best = self._start
        self._looks = _spread_out([verdict.solution.design.look for verdict in self._start])
        if len(looks) > 1:
            self._warn_of_nulled_beams()

    def run(self) -> Iterator[Placement]:
        goal = self._goal
        before = self._placement(self._start, None)
        surrogate, first, proposals = self._thinning() if self._freedom.keep else self._moving()
        if first is not None:
            layout = self._layout(first)
            self._best = [goal.verdict(layout, look) for look in self._looks]
        both = (*self._start, *self._best)
        ceilings = {held: max(each.held[held] for each in both) for held in both[0].held}
        yield self._placement(self._best, before, first)
        costs = Costs(goal.design)
        judging = 1e-9 * (costs.solve_ns(goal.method.name) + costs.sky_ns) + _LEAST_JUDGING_SECONDS
        pause = max(4 * len(self._looks) * judging / self._effort.seconds, _LEAST_PAUSE)
        due = 0.0
        for found in proposals:
            if not found.is_final and self._effort.done < due:
                continue
            due = self._effort.done + pause * min(1, 0.1 + 5 * self._effort.done)
            if (verdicts := self._if_better(found, ceilings, surrogate)) is not None:
                self._best = verdicts
                yield self._placement(verdicts, before, found)

    def _moving(self) -> tuple[Surrogate, Found | None, Iterator[Found]]:
        """The fine surrogate, a first layout if the start breaks a rule, and those that follow."""
        design = self._goal.design
        feasible = feasible_set(design, self._freedom)
        if short := [end for end in feasible.short_ends() if end in self._freedom.fixed]:
            names = " and ".join(f"element {end + 1:,}" for end in short)
            self._warnings.append(
                f"The line may not fill its aperture, because fixing {names} holds an end short "
                "of it. An end element that is not fixed is held at the aperture's end."
            )
        fine = self._surrogate(2 * feasible.half_sides, _FINE)
        coarse = self._surrogate(2 * feasible.half_sides, _COARSE)
        mover = Mover(feasible, coarse, fine, self._effort, self._random)
        is_allowed = feasible.allows(feasible.home)
        points = feasible.home if is_allowed else mover.first()
        for surrogate in (coarse, fine):
            surrogate.hold(feasible.positions(points), surrogate.is_live)
        first = None if is_allowed else Found(feasible.positions(points), None, is_final=True)
        return fine, first, mover.run(points)

    def _thinning(self) -> tuple[Surrogate, Found, Iterator[Found]]:
        design = self._goal.design
        positions = design.layout.positions
        surrogate = self._surrogate(np.ptp(positions @ axes_of(design).T, axis=0), _THINNING)
        thinner = Thinner(design, self._freedom, surrogate, self._effort, self._random)
        is_on = thinner.first()
        surrogate.hold(positions, is_on)
        return surrogate, thinner.found(is_on, is_final=True), thinner.run(is_on)

    def _surrogate(self, sides: Floats, per_lobe: tuple[int, int]) -> Surrogate:
        return Surrogate(self._goal, self._looks, sides, per_lobe[len(sides) - 1])

    def _served(self, looks: Sequence[Direction]) -> list[Verdict]:
        verdicts = []
        refusals = []
        for look in looks:
            try:
                verdicts.append(self._goal.verdict(self._goal.design.layout, look))
            except InfeasibleError as refusal:
                refusals.append(refusal)
        if not verdicts:
            raise refusals[0]
        if refusals:
            self._warnings.append(
                f"The search and its figures leave out {len(refusals):,} of the {len(looks):,} "
                f"beams, which cannot be solved. {refusals[0]}"
            )
        return _worst_first(verdicts)

    def _warn_of_nulled_beams(self) -> None:
        """Nulls stay where they are as the beam steers, so a scan can run into one."""
        goal = self._goal
        count = sum(_distance_to_nulls(goal.design, look) < goal.main_lobe for look in self._looks)
        if count:
            self._warnings.append(
                f"A null lies in the main lobe of {count:,} of the beams, which raises their "
                "sidelobes whatever the layout: move or remove the null, or leave those beams out."
            )

    def _if_better(
        self, found: Found, ceilings: Mapping[Held, float], surrogate: Surrogate
    ) -> list[Verdict] | None:
        layout = self._layout(found)
        to_beat = max(verdict.excess_db for verdict in self._best)
        verdicts = []
        # A layout on which the method finds no weights is no better.
        with suppress(InfeasibleError):
            for earlier in self._best:
                verdict = self._goal.verdict(layout, earlier.solution.design.look)
                if verdict.excess_db >= to_beat:
                    return None
                if rises_db := rises_past_slack(verdict, ceilings):
                    if found.is_final:
                        surrogate.correct(rises_db)
                    return None
                verdicts.append(verdict)
            self._own_verdict(verdicts)
            return _worst_first(verdicts)
        return None

    def _own_verdict(self, verdicts: Sequence[Verdict]) -> Verdict:
        """That of the design's own beam, which a scan need not include."""
        look = self._goal.design.look
        own = (verdict for verdict in verdicts if verdict.solution.design.look == look)
        return next(own, None) or self._goal.verdict(verdicts[0].solution.design.layout, look)

    def _layout(self, found: Found) -> Layout:
        """Each element keeps its name, and faces as it did."""
        old = self._goal.design.layout
        rows = np.arange(len(old)) if found.sites is None else found.sites
        return Layout(
            found.positions,
            names=None if old.names is None else [old.names[row] for row in rows],
            normals=None if old.normals is None else old.normals[rows],
            turns_deg=None if old.turns_deg is None else old.turns_deg[rows],
        )

    def _placement(
        self, verdicts: Sequence[Verdict], before: Placement | None, found: Found | None = None
    ) -> Placement:
        goal = self._goal
        solution = self._own_verdict(verdicts).solution
        sectors = [verdict.sector_db for verdict in verdicts if verdict.sector_db is not None]
        excess_db = max(verdict.excess_db for verdict in verdicts)
        layout = solution.design.layout
        warnings = [*self._warnings]
        if excess_db > self._start[0].excess_db:
            warnings.append(
                "This layout is worse than the start, which does not keep to the same rules."
            )
        if found and not self._freedom.min_spacing and len(close_pairs(layout.positions, _CROWDED)):
            warnings.append(
                f"Some elements are less than {_CROWDED:g} wavelengths apart, where real ones "
                "would couple strongly or not fit: give a minimum spacing."
            )
        return Placement(
            design=goal.design_of(layout, goal.design.look),
            solution=solution,
            main_lobe=goal.main_lobe,
            sidelobe_db=max(verdict.sidelobe_db for verdict in verdicts),
            sector_db=max(sectors, default=None),
            margin_db=-excess_db if goal.has_levels else None,
            sites=None if found is None or found.sites is None else tuple(found.sites.tolist()),
            before=before,
            warnings=tuple(warnings),
        )


def _distance_to_nulls(design: Design, look: Direction) -> float:
    """In (u, v), to the nearest point null or sector of u."""
    sectors = [each for each in design.sectors if isinstance(each, Sector)]
    distances = [max(each.low - look.u, look.u - each.high, 0.0) for each in sectors]
    distances += [math.hypot(null.u - look.u, null.v - look.v) for null in design.nulls]
    return min(distances, default=math.inf)


def _worst_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    return sorted(verdicts, key=lambda verdict: -verdict.excess_db)


def _spread_out(looks: Sequence[Direction]) -> list[Direction]:
    """The first look, and then always the one that is furthest from those before it."""
    places = np.array([(look.u, look.v) for look in looks])
    distances = np.full(len(looks), np.inf)
    order = [0]
    while len(order) < len(looks):
        distances = np.minimum(distances, np.linalg.norm(places - places[order[-1]], axis=1))
        order.append(int(distances.argmax()))
    return [looks[index] for index in order]
