"""The axis on which every plot shows power."""

import math
from typing import Final

from nullsector._common.arrays import Floats, db
from nullsector.plots.description import Span


class PowerAxis:
    """Decibels, with 0 at the beam of N equal, perfect elements."""

    LOWEST_DB: Final = -160.0
    LABEL: Final = "Power (dB, 0 = ideal beam)"

    @classmethod
    def level(cls, power: Floats) -> Floats:
        return db(power, floor=cls.LOWEST_DB)

    @staticmethod
    def span(lowest_db: float | None, highest: float = 1.0) -> Span:
        """Down to 10 dB or more below the level of interest, in steps that seldom change."""
        floor = (
            -50 if lowest_db is None else min(-40, max(-80, 10 * math.floor(lowest_db / 10 - 1)))
        )
        top = max(0, 10 * math.ceil(float(db(highest)) / 10 - 0.1))
        return floor, top + 2
