"""The guaranteed level, and what it covers, for the Design and Tolerance screens."""

from collections.abc import Callable

from nullsector.model.design import Design
from nullsector.studies.tolerance.guarantee import Guarantee
from nullsector_app.views.display import Figure
from nullsector_app.views.wording import NONE, depth

_LABEL = "Guaranteed level"


def level_figure(
    design: Design, guarantee: Guarantee, in_words: Callable[[float], str] = depth
) -> Figure:
    worst = guarantee.level
    if worst is None:
        return Figure(_LABEL, NONE, "not known for this design")
    if worst.level_db is None:
        return Figure(_LABEL, "None", "the errors can cancel the beam")
    kinds = (("sectors", design.sectors), ("nulls", design.nulls))
    targets = " and ".join(name for name, present in kinds if present)
    if design.mask is None:
        note = f"no build is higher in the {targets}"
    else:
        note = "no build is higher outside the main lobe"
        if design.mask.corners:
            excess_db = worst.levels_db[-1] - design.mask.level_db
            side = "at most {} over" if excess_db > 0 else "at least {} under"
            note += f"; each is {side.format(depth(abs(excess_db)))} the mask"
        if targets:
            # The mask comes last.
            note += f"; {depth(max(worst.levels_db[:-1]))} in the {targets}"
    return Figure(_LABEL, in_words(worst.level_db), note)
