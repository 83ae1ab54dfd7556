"""Each sector and null: its level, its range over builds, and the share of builds that hold it."""

from nullsector.pattern.search.specification import limits_of
from nullsector.plots.wording import number
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.views.as_typed import line_as_typed, row_name
from nullsector_app.views.display import Offer, Row, Table
from nullsector_app.views.masks import against_mask, back_off_sentence, is_sloped, mask_levels
from nullsector_app.views.wording import NONE, decibels, depth, listed, percent

_SAMPLE = Offer("Range over builds", {"show.ranges": True})
_MOST_NAMED = 3


def targets_table(result: DesignResult) -> Table:
    ranges = result.ranges
    levels = result.levels.target_levels_db
    title = "Each null and sector"
    header = ["", "Mean level"]
    if ranges is not None:
        band = ", over the band" if result.design.bandwidth else ""
        title += f", and its peak in {ranges.builds:,} builds{band}"
        header += ["Median peak", "5% to 95% of builds"]
        header += [] if ranges.shares is None else ["Required", "Builds that hold it"]
    can_sample = ranges is None and result.has_scatter and not result.show.ranges
    rows: list[Row] = []
    for index, line in enumerate(limits_of(result.design)):
        # The mask has no mean level.
        mean = depth(levels[index]) if index < len(levels) else NONE
        cells = [row_name(result.settings, line), mean]
        if ranges is not None and is_sloped(line):
            low, median, high = (
                against_mask(line, peak) for peak in ranges.peaks_db[index].tolist()
            )
            cells += [median, f"{low} to {high}"]
        elif ranges is not None:
            low, median, high = map(depth, ranges.peaks_db[index].tolist())
            cells += [median, f"{low.removesuffix(' dB')} to {high}"]
        if ranges is not None and ranges.required_db is not None and ranges.shares is not None:
            required = mask_levels(line) if is_sloped(line) else decibels(ranges.required_db[index])
            cells += [required, percent(ranges.shares[index])]
        rows.append(Row(tuple(cells), offer=_SAMPLE if can_sample and not rows else None))
    return Table(title, tuple(header), tuple(rows))


def yield_sentence(result: DesignResult, specification: str) -> str:
    """`specification` is the words for it: its name, or "it" if it was just named."""
    ranges = result.ranges
    requirement = result.requirement
    if ranges is None or requirement is None or ranges.yield_ is None:
        return ""
    assert ranges.interval is not None
    assert ranges.shares is not None
    assert ranges.required_db is not None
    wanted = requirement.probability
    low, high = ranges.interval
    verdict = "more than" if low >= wanted else "short of" if high <= wanted else None
    against = f"{verdict or 'too few builds to tell from'} the {percent(wanted)} required"
    lines = limits_of(result.design)
    parts = [
        f"{percent(share)} hold {line_as_typed(result.settings, line)}"
        + ("" if is_sloped(line) else f" at {number(level)} dB")
        for line, share, level in zip(lines, ranges.shares, ranges.required_db, strict=True)
    ]
    by_line = f": {listed(parts)}" if 1 < len(lines) <= _MOST_NAMED else ""
    share = percent(ranges.yield_)
    sentence = f"Of {ranges.builds:,} builds, {share} meet {specification}, {against}{by_line}."
    return " ".join([sentence, *back_off_sentence(result.settings, ranges.back_off_db, wanted)])
