"""Why the cases of a scan fail: which limit each one misses most often, and where."""

from collections.abc import Iterator

from nullsector.plots.description import Colour
from nullsector.studies.scan.results import ScanCase
from nullsector_app.analysis.scan import ScanResult
from nullsector_app.views.as_typed import direction_as_typed, row_name
from nullsector_app.views.display import Row, Table
from nullsector_app.views.scan.names import case_name, noun, opening
from nullsector_app.views.wording import percent


def fails(case: ScanCase) -> bool:
    """Whether it has weights, and alone falls short of the required yield."""
    return case.excess_db is not None and case.excess_db > 0


def failures_table(result: ScanResult, shown: list[int]) -> Iterator[Table]:
    """A row for each of the `shown` cases that fails. There is no table if none does."""
    over = result.over
    settings = result.settings
    if over.steers:
        # Directions are then worded as the beams were typed.
        settings = settings.changed(look=over.points[0].text)
    rows = []
    for index in shown:
        case = result.scan.cases[index]
        if case.share is None or not fails(case) or (worst := case.worst_line) is None:
            continue
        cells = (
            case_name(over, index),
            percent(case.share),
            row_name(settings, worst.line),
            percent(worst.share),
            direction_as_typed(settings, worst.direction),
        )
        rows.append(Row(cells, Colour.ALERT, opening(over, index)))
    if rows:
        title = f"Why {noun(over)}s fail" + (", over the band" if settings.bandwidth else "")
        header = (noun(over).capitalize(), "Yield", "Worst limit", "Builds that hold it", "Where")
        yield Table(title, header, tuple(rows))
