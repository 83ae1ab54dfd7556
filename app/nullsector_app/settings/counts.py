"""Element counts for the screens that study a kind of array, not one layout."""

from nullsector._common import checks, limits
from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed, Bounded
from nullsector_app.settings.design.array import ELEMENT_COUNT
from nullsector_app.settings.kinds import Phrase, Whole, growing_stops
from nullsector_app.settings.syntax.numbers import read_whole

_MOST_CURVES = 5


def _two_or_more(count: int, name: str) -> int:
    return checks.whole(Allowed.ELEMENTS(count, name), name, 2)


def parse_counts(text: str | None) -> tuple[int, ...]:
    """Counts with commas, semicolons or spaces between them, in rising order."""
    name = "Each N to compare with"
    words = (text or "").replace(",", " ").replace(";", " ").split()
    counts = sorted({_two_or_more(read_whole(word, name), name) for word in words})
    if len(counts) > _MOST_CURVES:
        raise InputError(
            f"{len(counts):,} curves are too many for one plot: give up to {_MOST_CURVES} counts."
        )
    return tuple(counts)


COUNT = Whole(
    Bounded(_two_or_more, 2, limits.MAX_ELEMENTS), growing_stops(2, 1000, 1), unit=ELEMENT_COUNT
)
COUNTS = Phrase(
    parse_counts, blank="none", wide=True, restate=lambda text: text.replace(" and ", " ")
)
