"""How the screens speak of a mask with corners, which has no one level."""

import math
from collections.abc import Iterator
from typing import TypeGuard

from nullsector import Mask
from nullsector.plots.wording import number
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.syntax.masks import parse_corners
from nullsector_app.views.wording import depth, percent


def is_sloped(line: object) -> TypeGuard[Mask]:
    return isinstance(line, Mask) and bool(line.corners)


def is_in_dbi(line: object) -> bool:
    return isinstance(line, Mask) and line.dbi


def mask_levels(mask: Mask) -> str:
    """From the first corner's level to the last one's."""
    ends = dict.fromkeys(number(mask.corners[end][1], 4) for end in (0, -1))
    return f"{' to '.join(ends)} {'dBi' if mask.dbi else 'dB'}"


def against_mask(mask: Mask, peak_db: float) -> str:
    """A build's peak, which the library refers to the first corner, as its worst excess."""
    excess_db = peak_db - mask.level_db
    return f"{depth(abs(excess_db))} {'over' if excess_db > 0 else 'under'}"


def back_off_sentence(
    settings: DesignSettings, back_off_db: float | None, share: float
) -> Iterator[str]:
    """Nothing unless the mask is in dBi."""
    if not (isinstance(settings.mask, str) and parse_corners(settings.mask).dbi):
        return
    wanted = percent(share, 6)
    if back_off_db is None:
        yield f"No back-off in power gives {wanted}: too many miss a level relative to the beam."
    elif back_off_db:
        # Rounded up, so that the figure is enough.
        yield f"Backing off the power by {depth(math.ceil(10 * back_off_db) / 10)} gives {wanted}."
    else:
        yield "The power needs no back-off."
