"""Errors that elements have in common: those of their panel, a warp and a bow."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout

# Each error's name in a message, and its largest size.
SIZES = {
    "panel_delta": ("A panel's rms shift in wavelengths", 1),
    "panel_delta_z": ("A panel's rms height in wavelengths", 1),
    "panel_tilt_deg": ("A panel's rms tilt in degrees", 10),
    "panel_gain_db": ("A panel's rms gain error in dB", 20),
    "panel_phase_deg": ("A panel's rms phase error in degrees", 180),
    "panel_failure": ("A panel's failure probability", 0.99),
    "warp": ("The rms warp in wavelengths", 1),
    "bow": ("The rms bow in wavelengths", 1),
}
SHARED_ERRORS = tuple(SIZES)
"""The fields of `SharedErrors` that are sizes of errors."""
# Rows of a grid lie within this many wavelengths of each other.
_SAME_ROW = 0.01


@dataclass(frozen=True, kw_only=True)
class SharedErrors:
    """Gaussian errors that groups of elements have in common. Sizes are rms, and in wavelengths.

    A shift or a phase that the whole array shares changes no power, so the mean over the elements
    is taken out of each.

    Parameters
    ----------
    panel_size : int or (int, int), optional
        Runs of so many elements along a line, or (columns, rows) on a grid.
    panels : sequence, optional
        The panel of each element, by any name, in place of `panel_size`.
    panel_delta : float
        A panel's shift along x, and likewise along y.
    panel_delta_z : float
        A panel's height.
    panel_tilt_deg : float
        A panel's tilt about its centre, round each of x and y.
    panel_gain_db, panel_phase_deg : float
        The gain and the phase of a panel's feed.
    panel_failure : float
        The probability that a whole panel is dead.
    warp, warp_length : float
        A smooth random surface. Heights d apart have the covariance warp² exp(−d²/warp_length²).
    bow : float
        A sag z = B (2ρ/L)² at the distance ρ from the centre, where B has this rms.

    Raises
    ------
    InputError
        If a size is out of range, a panel's error has no panels, or a warp has no length.

    Examples
    --------
    >>> import nullsector as ns
    >>> shared = ns.SharedErrors(panel_size=8, panel_delta_z=0.02)
    >>> tolerance = ns.Tolerance(shared=shared)
    >>> design = ns.Design(ns.periodic_line(64), nulls=[0.08], tolerance=tolerance)
    >>> exact = ns.moments(design, ns.synthesize(design).weights, ns.Cut(0.08, 1, 2))
    >>> ns.db(exact.power[0]).round(2).item()
    -28.63
    """

    panel_size: int | tuple[int, int] | None = None
    panels: Sequence[Hashable] | None = None
    panel_delta: float = 0.0
    panel_delta_z: float = 0.0
    panel_tilt_deg: float = 0.0
    panel_gain_db: float = 0.0
    panel_phase_deg: float = 0.0
    panel_failure: float = 0.0
    warp: float = 0.0
    warp_length: float | None = None
    bow: float = 0.0

    def __post_init__(self) -> None:
        for name, (words, most) in SIZES.items():
            checks.between(getattr(self, name), words, 0, most)
        if self.warp_length is not None:
            checks.positive(self.warp_length, "The warp's length")
        elif self.warp:
            raise InputError(
                "A warp needs the length over which it changes: give one.",
                arguments=["warp_length"],
            )
        if self.panels is not None:
            if self.panel_size is not None or np.ndim(np.array(self.panels, dtype=object)) != 1:
                raise InputError("Give either a panel size, or one panel's name for each element.")
            object.__setattr__(self, "panels", tuple(self.panels))
        elif isinstance(self.panel_size, tuple | list) and len(self.panel_size) == 2:
            sides = tuple(checks.whole(side, "A panel's side", 1) for side in self.panel_size)
            object.__setattr__(self, "panel_size", sides)
        elif self.panel_size is not None:
            checks.whole(self.panel_size, "The panel size", 1)
        elif self.has_panel_errors:
            raise InputError(
                "A panel's errors need panels: give their size, or a layout that names them.",
                arguments=["panel_size"],
            )

    @property
    def present(self) -> tuple[str, ...]:
        """The names of the errors that are not zero."""
        return tuple(name for name in SHARED_ERRORS if getattr(self, name))

    @property
    def has_panel_errors(self) -> bool:
        """Whether any error belongs to a panel."""
        return any(name.startswith("panel_") for name in self.present)

    @property
    def has_hardware_errors(self) -> bool:
        """Whether a panel's gain or phase may be off, or a panel may fail."""
        return bool(self.panel_gain_db or self.panel_phase_deg or self.panel_failure)

    @property
    def has_shape_errors(self) -> bool:
        """Whether any error moves elements."""
        return any((self.panel_delta, self.panel_delta_z, self.panel_tilt_deg, self.warp, self.bow))

    def panel_numbers(self, layout: Layout) -> NDArray[np.intp]:
        """Each element's panel (N,), counted from 0. With no panels, all are in one."""
        numbers = self._numbers(layout)
        if self.has_panel_errors:
            limits.within(int(numbers.max()) + 1, limits.MAX_MODES, "panels", "use larger panels")
        return numbers

    def _numbers(self, layout: Layout) -> NDArray[np.intp]:
        x, y, _ = layout.positions.T
        if self.panels is not None:
            if len(self.panels) != len(x):
                raise InputError(
                    f"{len(self.panels):,} panel names for {len(x):,} elements: give one each."
                )
            order = {name: number for number, name in enumerate(dict.fromkeys(self.panels))}
            return np.array([order[name] for name in self.panels], dtype=np.intp)
        if self.panel_size is None:
            return np.zeros(len(x), dtype=np.intp)
        if layout.normals is not None and np.ptp(layout.normals, axis=0).any():
            if layout.normals[:, 1].any():
                raise InputError(
                    "A panel size needs a plane, or a cylinder round y, and these elements face "
                    "other ways: name the panels in a column of the layout."
                )
            # Columns run round the cylinder, where x alone would join the front to the back.
            x = np.arctan2(layout.normals[:, 0], layout.normals[:, 2])
        if not isinstance(self.panel_size, tuple):
            if np.ptp(y) > _SAME_ROW:
                raise InputError(
                    f"A panel size of {self.panel_size} is a run along a line, and this array is "
                    "planar: give columns and rows such as 8x8, or name the panels in the layout."
                )
            return np.argsort(np.argsort(x, kind="stable")) // self.panel_size
        columns = _row_numbers(x)
        rows = _row_numbers(y)
        if (columns.max() + 1) * (rows.max() + 1) > 4 * len(x):
            raise InputError(
                "Panels of columns and rows need a grid, and these elements lie on none: name the "
                "panels in a column of the layout."
            )
        across, up = self.panel_size
        return np.unique(rows // up * len(x) + columns // across, return_inverse=True)[1]


def _row_numbers(places: Floats) -> NDArray[np.intp]:
    ordered = np.sort(places)
    return np.searchsorted(ordered[1:][np.diff(ordered) > _SAME_ROW], places, side="right")
