"""About how many seconds each screen's analysis will take, from the size of its work alone.

The costs are for one core of a recent machine, and are good to a factor of two or three.
"""

from collections.abc import Callable
from contextlib import suppress

from nullsector.exceptions import NullsectorError
from nullsector.model.cuts import beam_cut
from nullsector.montecarlo.yields import has_own_levels
from nullsector.studies.costs import Costs
from nullsector.synthesis import METHODS, UnderMask
from nullsector_app.analysis.model import make_design
from nullsector_app.settings.counts import parse_counts
from nullsector_app.settings.study import Study

# Under a minute, since a needless notice does less harm than a missing one.
_LONG_SECONDS = 45.0
# Under this many elements times beams times samples nothing is slow, and a slider must not wait.
_PLAINLY_SHORT = 1e7
# A search takes some passes over all the builds, and some trials that stop early.
_PASSES = {"largest": 2, "fewest": 1, "curve": 12, "workshop": 7, "trade": 7}
_TRIALS = {"largest": 16, "fewest": 14, "curve": 8, "workshop": 24, "trade": 18}
_EARLY_BUILDS = 300
# A search keeps the nulls' basis, or the tuning, for most of its trials.
_REPEATED_SHARE = 0.15
# The workshop's search for the largest warp finds the modes about this many times.
_WORKSHOP_FACTORISATIONS = 6
# The search for the largest δ that the worst case allows takes about this many trials.
_WORST_CASE_TRIALS = 10


def notice(forecast: Callable[[Study], float], study: Study) -> str | None:
    """A sentence, if the job may take over a minute. Bad settings are left to the analysis."""
    with suppress(NullsectorError):
        if (seconds := forecast(study)) > _LONG_SECONDS:
            return f"This may take about {duration(seconds)}."
    return None


def duration(seconds: float) -> str:
    """
    >>> [duration(seconds) for seconds in (70, 600, 36_000)]
    ['a minute or two', '10 minutes', '10 hours']
    """
    minutes = round(seconds / 60)
    if minutes < 2:
        return "a minute or two"
    return f"{minutes} minutes" if minutes < 120 else f"{round(minutes / 60):,} hours"


def design_seconds(study: Study) -> float:
    settings = study.design
    design = make_design(settings)
    costs = Costs(design)
    total = costs.modes_ns(patterns=1)
    if study.show.worst_case:
        total += costs.worst_case_ns(beam_cut(design, azimuth_deg=settings.cut_deg).count)
    if 1e-9 * total > _LONG_SECONDS:
        # The other costs need the modes, and the notice must not wait for them.
        return 1e-9 * total
    own_weights = costs.own_weights_ns(settings.method, is_rounded=settings.is_quantised)
    total += settings.samples * own_weights
    size = len(design.layout) * max(design.span, 1) ** (1 + design.is_planar) * settings.samples
    if size < _PLAINLY_SHORT and not (design.mask or design.coupling or design.coupling_drift):
        return 1e-9 * total
    build = costs.patterns_ns(beam_cut(design, azimuth_deg=settings.cut_deg))
    if study.show.ranges:
        build += costs.peaks_ns
    # Advice solves and searches once more.
    total += 2 * (costs.solve_ns(settings.method) + costs.sky_ns)
    return 1e-9 * (total + settings.samples * build)


def comparison_seconds(study: Study) -> float:
    costs = Costs(make_design(study.design))
    total = costs.modes_ns(patterns=len(METHODS))
    if 1e-9 * total <= _LONG_SECONDS:
        total += sum(costs.solve_ns(name) + costs.sky_ns for name in METHODS)
    return 1e-9 * total


def tolerance_seconds(study: Study, *, sweeps: bool = True, workshop: bool | None = True) -> float:
    settings = study.design
    design = make_design(settings)
    costs = Costs(design)
    cases = 1 if study.scan.over is None else len(study.scan.cases(settings).points)
    workshop = has_own_levels(design) if workshop is None else workshop
    total = costs.modes_ns(factorisations=1 + _WORKSHOP_FACTORISATIONS * workshop)
    if 1e-9 * total > _LONG_SECONDS:
        return 1e-9 * total
    if study.tolerance.worst_case:
        total += cases * _WORST_CASE_TRIALS * costs.worst_case_ns()
    wanted = {
        "largest": True,
        "fewest": study.tolerance.fewest and settings.applies("elements"),
        "curve": sweeps,
        "workshop": workshop,
        "trade": workshop and sweeps,
    }
    passes, trials = (sum(each[s] for s in wanted if wanted[s]) for each in (_PASSES, _TRIALS))
    builds = passes * settings.samples + trials * min(settings.samples, _EARLY_BUILDS)
    total += builds * costs.own_weights_ns(settings.method, is_rounded=settings.is_quantised)
    is_fresh = METHODS[settings.method].weighs_sectors and settings.method != UnderMask.name
    solves = 1 + trials * (1 if is_fresh else _REPEATED_SHARE)
    return 1e-9 * (
        total + cases * (builds * costs.peaks_ns + solves * costs.solve_ns(settings.method))
    )


def sidelobes_seconds(study: Study, *, sweeps: bool = True) -> float:
    settings = study.sidelobes

    def array_ns(elements: int, aperture: float) -> float:
        return 40_000 + 180 * elements + 130 * aperture

    # The sweeps simulate again, to confirm the elements that a level needs.
    arrays = settings.layouts + settings.samples * (3 if sweeps else 1)
    total = arrays * array_ns(settings.elements, settings.aperture)
    if sweeps:
        chance = settings.probability
        widest = max(settings.aperture, 1000)
        each = settings.sweep_samples or min(30 / min(chance, 1 - chance), settings.samples)
        counts = {settings.elements, *parse_counts(settings.curves)}
        # Seven apertures, which add up to about twice the widest.
        total += each * sum(7 * array_ns(count, 2 * widest / 7) for count in counts)
    return 1e-9 * total


def perturbed_seconds(study: Study, *, sweeps: bool = True) -> float:
    settings = study.perturbed
    pdfs = 1 + study.perturbed.both_pdfs
    elements = pdfs * settings.samples * settings.elements
    if sweeps:
        # Eleven spreads for each count, and counts that add up to 2,000 for each pdf.
        counts = {settings.elements, *parse_counts(settings.curves)}
        elements += settings.sweep_samples * (11 * sum(counts) + pdfs * (2000 + settings.elements))
    return 1e-9 * 400 * elements
