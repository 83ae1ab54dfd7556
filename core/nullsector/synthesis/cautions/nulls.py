"""Cautions about the nulls that were asked for."""

from collections.abc import Iterator

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.design import Design
from nullsector.model.directions import direction_of
from nullsector.model.naming import worded
from nullsector.synthesis.method import Method
from nullsector.synthesis.solved import Solved

# Where position errors leave less than this share η of the mean field, a null is of no use.
_LEAST_USEFUL_ETA = 0.03
# The fractional bandwidth times the aperture in wavelengths, from which a band counts as wide.
_NEAR_BAND_LIMIT = 0.5


def suppressed_waves(found: Solved) -> Floats:
    """The point nulls, and the directions that were suppressed without one."""
    waves = found.outcome.nulls.waves
    softly = found.outcome.sector_waves
    return waves if softly is None else np.concatenate([waves, softly])


def vanishing_eta(found: Solved) -> Iterator[str]:
    design = found.real.design
    aims = suppressed_waves(found)
    # Errors this small bring η near zero for no pdf.
    if not len(aims) or design.tolerance.rms * (1 + design.bandwidth) < 0.15:
        return
    eta = np.abs(1 - found.real.position_errors.loss(aims))
    if eta.min() < _LEAST_USEFUL_ETA:
        null = worded(direction_of(aims[eta.argmin()]), design.facing)
        yield (
            f"At {null} the position errors leave no mean pattern to "
            f"cancel (η = {eta.min():.2f}), so a null buys nothing there: lower δ."
        )


def wide_band(design: Design) -> Iterator[str]:
    product = design.bandwidth * design.layout.aperture
    if product >= _NEAR_BAND_LIMIT:
        squints = ", and a steered beam squints" if design.delay is None else ""
        yield (
            f"The band is {product:.3g} times c/L, which is {100 / design.layout.aperture:.3g}% "
            f"here. Near c/L fixed weights need many nulls{squints}: narrow the band, or split it."
        )


def unused_options(design: Design, method: Method) -> Iterator[str]:
    if not method.weighs_sectors and len({region.weight for region in design.sectors}) > 1:
        yield (
            f"{method.label} treats all sectors alike: their weights count only for least sector "
            "power (min-sector-power)."
        )
    if not method.weighs_interferers and any(n.power_db is not None for n in design.nulls):
        yield (
            f"{method.label} treats all nulls alike: an interferer's power counts only for "
            "maximum SINR (max-sinr)."
        )
