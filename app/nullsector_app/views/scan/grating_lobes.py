"""Where, in a scan, a grating lobe enters visible space."""

import math
from itertools import pairwise

from nullsector.studies.scan.results import ScanCase
from nullsector_app.analysis.scan import ScanResult
from nullsector_app.views.scan.names import along_the_axis


def has_grating_lobe(case: ScanCase) -> bool:
    return case.metrics is not None and bool(case.metrics.grating_lobes)


def grating_entries(result: ScanResult) -> list[int]:
    """The cases that have a grating lobe while their neighbour on the axis has none.

    On a map it is the one beam nearest to broadside that has one. There are none if all have.
    """
    cases = result.scan.cases
    solved = [n for n in along_the_axis(result.over, len(cases)) if cases[n].refused is None]
    lobed = [index for index in solved if has_grating_lobe(cases[index])]
    if len(lobed) in (0, len(solved)):
        return []
    if result.over.is_map:
        return [min(lobed, key=lambda index: _off_broadside(cases[index]))]
    entries = [
        first if has_grating_lobe(cases[first]) else second
        for first, second in pairwise(solved)
        if has_grating_lobe(cases[first]) != has_grating_lobe(cases[second])
    ]
    return list(dict.fromkeys(entries))


def _off_broadside(case: ScanCase) -> float:
    assert case.look is not None
    return round(math.hypot(case.look.u, case.look.v), 9)
