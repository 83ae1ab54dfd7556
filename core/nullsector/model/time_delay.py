"""Steering by true time delay, for each element or for each panel."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector.model.layout import Layout
from nullsector.model.shared_errors import SharedErrors

# A finer step changes no phase that could be measured, and a coarser one fits no array.
_STEPS = (1e-9, 1e9)
# A delay this near the middle between two steps takes the longer, whatever its rounding error.
_TIE = 1e-9


@dataclass(frozen=True, kw_only=True)
class TimeDelay:
    """Delay lines that follow the look direction, so that the beam holds over the band.

    Each element, or each panel, is delayed by the time τₙ by which a wave from the look direction
    reaches its centre early. At the frequency f that multiplies weight n by
    ``exp(−j2π τₙ (f/f₀ − 1))``, with τₙ in periods of f₀. So the weights stay what each channel
    applies in all at f₀, and its phase shifter is set to ``arg wₙ + 2π τₙ``. It is this phase that
    a `Quantiser` rounds. `Design.delays` gives the τₙ.

    Parameters
    ----------
    panel_size : int or (int, int), optional
        One delay for each run of so many elements along a line, or for each (columns, rows) on a
        grid. By default each element has its own.
    panels : sequence, optional
        The panel of each element, by any name, in place of `panel_size`.
    step : float, optional
        The delays are rounded to multiples of this, in periods of f₀. The shortest is 0.

    Raises
    ------
    InputError
        If the step is not positive, or the panels are given in both ways.

    Examples
    --------
    >>> import nullsector as ns
    >>> delay = ns.TimeDelay(panel_size=8)
    >>> design = ns.Design(ns.periodic_line(64), look=0.5**0.5, bandwidth=0.2, delay=delay)
    >>> round(ns.band_edge_loss_db(design, ns.synthesize(design).weights), 2)
    1.16
    """

    panel_size: int | tuple[int, int] | None = None
    panels: Sequence[Hashable] | None = None
    step: float | None = None

    def __post_init__(self) -> None:
        grouping = self._panels
        object.__setattr__(self, "panel_size", grouping.panel_size)
        object.__setattr__(self, "panels", grouping.panels)
        if self.step is not None:
            checks.between(self.step, "The delay step in periods", *_STEPS)

    @property
    def _panels(self) -> SharedErrors:
        """Panels are told apart just as those that share errors are."""
        return SharedErrors(panel_size=self.panel_size, panels=self.panels)


def steering_delays(delay: TimeDelay, layout: Layout, look: Floats, focus: float | None) -> Floats:
    """The delays (N,) in periods for the unit vector `look` (3,). The shortest is 0."""
    centres = _centres(delay, layout)
    if focus is None:
        leads = centres @ look
    else:
        # The lead ρ − R is found as (ρ² − R²)/(ρ + R), so that no large distances are subtracted.
        ranges = np.linalg.norm(focus * look - centres, axis=1)
        leads = (2 * focus * centres @ look - (centres**2).sum(axis=1)) / (focus + ranges)
    delays = leads - leads.min()
    if delay.step is not None:
        delays = delay.step * np.floor(delays / delay.step + 0.5 + _TIE)
    return np.asarray(delays)


def _centres(delay: TimeDelay, layout: Layout) -> Floats:
    """The point (N, 3) that each element's delay is set for."""
    if delay.panel_size is None and delay.panels is None:
        return layout.positions
    panels = delay._panels.panel_numbers(layout)
    sums = np.column_stack([np.bincount(panels, axis) for axis in layout.positions.T])
    return np.asarray(sums[panels] / np.bincount(panels)[panels, None])
