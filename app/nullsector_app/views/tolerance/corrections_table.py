"""The Tolerance screen's table of this design fixed, probed, surveyed and adaptive."""

from collections.abc import Iterator, Sequence

from nullsector.plots.wording import prose
from nullsector_app.analysis.tolerance.corrections import Choice
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.views.as_typed import line_as_typed
from nullsector_app.views.design.correction import how_well
from nullsector_app.views.display import Offer, Row, Table
from nullsector_app.views.wording import depth, percent

_TITLE = "Measure each build, or let it adapt"
_HEADER = ("Weights", "Mean level", "Yield", "Builds", "Fails most on")
_NAMES = {
    "none": "Fixed",
    "probe": "Probed",
    "survey": "Surveyed",
    "probe,survey": "Probed and surveyed",
    "adaptive": "Adaptive",
}


def correction_choices_table(result: ToleranceResult) -> Iterator[Table]:
    if result.choices is None:
        yield Table(_TITLE, _HEADER, (Row(("On its way…",)),))
    elif result.choices:
        yield Table(_TITLE, _HEADER, tuple(_rows(result.choices, result)))


def _rows(choices: Sequence[Choice], result: ToleranceResult) -> Iterator[Row]:
    """The choices that are refused come last, with one row for each reason."""
    refused: dict[str, list[str]] = {}
    for choice in choices:
        if choice.can_use:
            yield _row(choice, result)
        else:
            refused.setdefault(choice.left_out or "", []).append(choice.correction)
    corrections = [choice.correction for choice in choices if choice.correction != "none"]
    for reason, names in refused.items():
        label = "Any correction" if names == corrections else "; ".join(_NAMES[n] for n in names)
        yield Row((label, prose(reason)))


def _row(choice: Choice, result: ToleranceResult) -> Row:
    name = _NAMES[choice.correction] + " (in use)" * choice.is_in_use
    if choice.tolerance.is_corrected and choice.share is not None:
        name += f": {how_well(result.settings, choice.tolerance)}"
    offer = None if choice.is_in_use else Offer("Use", choice.changes)
    if choice.share is None:
        return Row((name, prose(choice.left_out or "")), offer=offer)
    level = depth(choice.level_db)
    if choice.is_sampled and choice.level_db is not None:
        level += ", sampled"
    failing = line_as_typed(result.settings, choice.failing.line) if choice.failing else ""
    return Row((name, level, percent(choice.share), f"{choice.builds:,}", failing), offer=offer)
