"""Cautions about a calibration that may not be what it seems."""

from collections.abc import Iterator

import numpy as np

from nullsector.model.calibration import gains_over_median_db, named_elements
from nullsector.model.design import Design, live_elements
from nullsector.model.design_variants import channel_response

_WEAK_DB = 10.0
# In wavelengths. On a filled array an element that far off stands where its neighbour should.
_FAR_OFF = 0.4


def doubtful_calibration(design: Design) -> Iterator[str]:
    calibration = design.calibration
    if calibration is None:
        return
    live = np.flatnonzero(live_elements(design))
    gains_db = gains_over_median_db(channel_response(design)[live])
    if gains_db.min() <= -_WEAK_DB:
        weakest = named_elements(design.layout, [int(live[gains_db.argmin()])])
        yield (
            f"The channel of {weakest} is {-gains_db.min():.1f} dB weaker than most, and to match "
            "it the others must be turned down as far. Repair it, or list it among the dead "
            "elements."
        )
    if calibration.offsets is not None:
        distances = np.linalg.norm(calibration.offsets[live], axis=1)
        if distances.max() > _FAR_OFF:
            furthest = named_elements(design.layout, [int(live[distances.argmax()])])
            yield (
                f"The survey puts {furthest} {distances.max():.2g} wavelengths from where it is "
                "drawn. If that is not so, check the order of the rows, the units and the layout."
            )
    if design.bandwidth and calibration.response is not None and calibration.ratios is None:
        yield (
            "The calibration has one frequency, and it is used over the whole band. Real channels "
            "differ in delay, so the level over the band is too hopeful: measure across the band."
        )
