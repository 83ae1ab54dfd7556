"""What the Tolerance screen adds where its answers hold for a whole scan."""

from collections.abc import Iterator

from nullsector_app.analysis.tolerance.over_scan import CoveredCases
from nullsector_app.views.display import Figure
from nullsector_app.views.scan.names import case_name, noun, opening, zones
from nullsector_app.views.wording import counted, share_beside


def scope(covered: CoveredCases | None) -> str:
    """As " at all 13 beams", to follow what the builds do."""
    if covered is None:
        return ""
    cases = counted(len(covered.solved), noun(covered.over))
    if any(covered.is_blind):
        return f" at the other {cases}"
    return f" at all {cases}" if len(covered.solved) > 1 else f" at {case_name(covered.over, 0)}"


def blind_zones(covered: CoveredCases | None) -> Iterator[str]:
    if covered is not None and any(covered.is_blind):
        where = zones(covered.over, covered.is_blind)
        yield f"No unit passes the scan, which is blind at {where}. The answers leave that out."


def worst_case_figure(covered: CoveredCases | None, required: float) -> Iterator[Figure]:
    if covered is not None:
        over = covered.over
        share = share_beside(covered.shares[covered.solved.index(covered.worst)], required)
        name = case_name(over, covered.worst)
        yield Figure(
            f"Worst {noun(over)}", name, f"yield {share} alone", opening(over, covered.worst)
        )
