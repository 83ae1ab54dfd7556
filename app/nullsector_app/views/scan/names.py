"""A scan's cases and its zones, in words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from nullsector.plots.wording import degrees, number
from nullsector_app.settings.scan import Over
from nullsector_app.settings.syntax.scans import AZIMUTH_AND_ELEVATION, COSINE
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import listed

_MOST_NAMED = 3


def noun(over: Over) -> str:
    return "beam" if over.steers else "case"


def case_name(over: Over, index: int) -> str:
    """As "25°", "az 10°, el 5°" or "delta = 0.1"."""
    point = over.points[index]
    if not over.steers:
        name = over.key.removeprefix("tolerance.").replace("_", " ")
        return f"{name} = {number(point.place[0], 10)} {over.unit}".rstrip()
    if over.axes == COSINE:
        return f"u = {number(point.place[0], 6)}"
    if over.axes == AZIMUTH_AND_ELEVATION:
        return "az {}, el {}".format(*map(degrees, point.place))
    if not over.is_map:
        return "el " * (over.axes == AZIMUTH_AND_ELEVATION[1:]) + degrees(point.place[0])
    angles = point.text.replace("°", "deg").split(",")
    if point.text.startswith("az="):
        return "az {}, el {}".format(*(degrees(float(angle[3:])) for angle in angles))
    if len(angles) == 2 and all(angle.endswith("deg") for angle in angles):
        return "θ {}, φ {}".format(*(degrees(float(angle[:-3])) for angle in angles))
    return "({}, {})".format(*(number(round(cosine, 9), 3) for cosine in point.place))


def opening(over: Over, index: int) -> Offer:
    return Offer("Open", {over.key: over.points[index].text, "view.tab": "design"})


def along_the_axis(over: Over, count: int) -> list[int]:
    """The first `count` cases, in the order of their places."""
    return sorted(range(count), key=lambda index: over.points[index].place)


def runs(over: Over, chosen: Sequence[bool]) -> Iterator[list[int]]:
    """The chosen cases, in groups of neighbours on the axis. On a map each stands alone."""
    if over.is_map:
        yield from ([index] for index, is_chosen in enumerate(chosen) if is_chosen)
        return
    for is_chosen, group in groupby(along_the_axis(over, len(chosen)), chosen.__getitem__):
        if is_chosen:
            yield list(group)


def zones(over: Over, chosen: Sequence[bool]) -> str:
    """As "−45° to −40° and 20°"."""
    names = []
    for run in runs(over, chosen):
        # The setting is named once.
        last = case_name(over, run[-1]).rpartition("= ")[2]
        names.append(case_name(over, run[0]) + (f" to {last}" if len(run) > 1 else ""))
    if len(names) > _MOST_NAMED:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
    if over.is_map and len(names) > 1:
        # These names have commas of their own.
        return f"{'; '.join(names[:-1])}; and {names[-1]}"
    return listed(names)
