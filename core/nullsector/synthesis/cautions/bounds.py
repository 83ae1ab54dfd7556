"""Cautions about a bound on gain or phase that the statistics cannot use."""

import math
from collections.abc import Iterator

from nullsector.model.tolerance import Tolerance


def unused_bounds(tolerance: Tolerance) -> Iterator[str]:
    errors = [
        ("gain", tolerance.gain_db, tolerance.gain_bound_db, " dB"),
        ("phase", tolerance.phase_deg, tolerance.phase_bound_deg, "°"),
    ]
    for name, rms, bound, unit in errors:
        if bound is not None and rms > bound:
            yield (
                f"An rms {name} error of {rms:g}{unit} cannot stay within ±{bound:g}{unit}, so the "
                "bound is ignored."
            )
        elif bound and not rms:
            yield (
                f"The {name} error has a bound but an rms of 0, so only the worst case counts it. "
                "For errors spread evenly within the bound, give an rms of "
                f"{bound / math.sqrt(3):.3g}{unit}."
            )
