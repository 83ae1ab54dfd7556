"""The Scan screen's analysis: the cases, as they finish."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from nullsector import Design
from nullsector._common.progress import Progress
from nullsector.exceptions import InputError, NullsectorError
from nullsector.model.requirement import Requirement
from nullsector.pattern.search.specification import limits_of
from nullsector.studies.costs import Costs
from nullsector.studies.scan.cases import Case, Setup, check_steers
from nullsector.studies.scan.results import Scan
from nullsector.studies.scan.run import Scanner
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.scan import Over
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax import parse_direction

# The finished cases are shown this often, and less often as they grow too many to send quickly.
_SECONDS_BETWEEN = 0.25
_SECONDS_FOR_A_WEIGHT = 5e-7
_WEIGHTS_IN_A_PATTERN = 400


@dataclass(frozen=True, eq=False)
class ScanResult:
    """`scan` has the cases of `over` that are finished."""

    settings: DesignSettings
    requirement: Requirement
    over: Over
    scan: Scan

    @property
    def is_finished(self) -> bool:
        return len(self.scan.cases) == len(self.over.points)


def analyse_scan(study: Study, progress: Progress) -> Iterator[ScanResult]:
    settings = study.design
    over = study.scan.cases(settings)
    requirement = make_requirement(study.tolerance)
    scanner = Scanner(make_cases(study, over), settings.samples)
    weights = 0
    due = time.monotonic() + _SECONDS_BETWEEN
    for done, case in enumerate(scanner.run(progress), start=1):
        weights += 0 if case.weights is None else len(case.weights) + _WEIGHTS_IN_A_PATTERN
        if weights and done < len(over.points) and time.monotonic() >= due:
            yield ScanResult(settings, requirement, over, scanner.result())
            due = time.monotonic() + _SECONDS_BETWEEN + _SECONDS_FOR_A_WEIGHT * weights
    yield ScanResult(settings, requirement, over, scanner.result())


def make_cases(study: Study, over: Over) -> list[Case]:
    """Each case is what the Design screen would make of the settings, with one of them changed."""
    _check_fits(study, over)
    return [
        Case(
            over.value(index),
            partial(_setup, study, over.key, point.text),
            parse_direction(point.text, facing=study.design.facing_in_force)
            if over.steers
            else None,
        )
        for index, point in enumerate(over.points)
    ]


def scan_seconds(study: Study) -> float:
    """About how long the scan will take, by the last of its cases that has a design."""
    cases = make_cases(study, study.scan.cases(study.design))
    for case in cases[:: -max(1, len(cases) // 8)]:
        with suppress(NullsectorError):
            setup = case.setup()
            costs = Costs(setup.design)
            builds_ns = study.design.samples * costs.peaks_ns if setup.requirement else 0.0
            solving_ns = costs.solve_ns(study.design.method) + costs.sky_ns
            return 1e-9 * len(cases) * (solving_ns + builds_ns)
    return 0.0


def _changed(study: Study, key: str, text: str) -> Study:
    if not key.startswith("tolerance."):
        return replace(study, design=study.design.changed(**{key: text}))
    changed = replace(study, tolerance=study.tolerance.in_force())
    changed.set(key, text)
    return changed


def _setup(study: Study, key: str, text: str) -> Setup:
    changed = _changed(study, key, text)
    settings = changed.design
    design = make_design(settings)
    requirement = make_requirement(changed.tolerance)
    is_judged = bool(limits_of(design))
    setup = Setup(
        design,
        requirement if is_judged else None,
        make_method(settings, requirement),
        make_quantiser(settings),
        settings.errors_seed,
        settings.cut_deg,
    )
    setup.check_samples(settings.samples)
    return setup


def _check_fits(study: Study, over: Over) -> None:
    """Refuses a scan that would change nothing, or that the array cannot make."""
    settings = study.design
    if not _changed(study, over.key, over.points[0].text).applies(over.key):
        declared = study.declaration(over.key)
        assert declared.rule is not None
        raise InputError(
            f"{declared.label} applies only {declared.rule.needs}, so a scan over it would change "
            "nothing: change that, or scan another setting.",
            arguments=["over"],
        )
    if not over.steers:
        return
    check_steers(make_method(settings, make_requirement(study.tolerance)))
    looks = [parse_direction(point.text, facing=settings.facing_in_force) for point in over.points]
    if (behind := next((look for look in looks if look.behind), None)) is not None:
        # A flat array refuses this, which no other case would change.
        Design(make_layout(settings), look=behind)
    leaves_the_line = any(abs(look.v) > 1e-12 for look in looks)
    if leaves_the_line and not settings.is_planar and make_layout(settings).is_line:
        raise InputError(
            "A line array steers in one plane alone: scan one angle, as in look=-60:60:5deg, or "
            "choose a planar array, such as 16x16 elements.",
            arguments=["over"],
        )
