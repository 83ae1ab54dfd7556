"""An element pattern against the angle, and the point that its phases refer to."""

from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, read_only
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files._solver_data.matching import check_phase
from nullsector.files.columns import Column
from nullsector.model.antennas.elements import TabulatedElement
from nullsector.model.layout import Layout

# One phase reference is believed when its misfit is this many times smaller than the other's.
_CLEAR_LEAD = 2.5
_NEGLIGIBLE_MISFIT = 1e-9


@readable
@dataclass(frozen=True, eq=False)
class ElementTable:
    """An element pattern against θ, or one for each element, as read from a table.

    Attributes
    ----------
    angles : ndarray, shape (A,)
        Rising angles from broadside toward +x, in degrees.
    values : ndarray, shape (A,) or (A, N)
        The complex field: one pattern for all elements, or a column for each.
    notes : tuple of str
        What the reader decided or skipped.
    columns : tuple of Column
        The file's columns and their roles.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.files.ElementTable([0, 45, 90], [1, 0.7, 0]).to_element().count
    1
    """

    angles: Floats
    values: Complexes
    notes: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()

    def to_element(self) -> TabulatedElement:
        """The pattern for a `Design`. For one for each element, see `referred_to_elements`."""
        return TabulatedElement(self.values, angles_deg=self.angles)

    def referred_to_elements(
        self, layout: Layout, pattern_phase: str | None = None
    ) -> "ElementTable":
        """The table with each pattern's phase referred to its own element, as a design needs.

        A solver that refers phases to the origin includes ``exp(j2π r·k)`` in each pattern, and
        the array would count it again. The right reference is the one that makes the patterns
        most alike. One pattern for all is returned as it is.

        Parameters
        ----------
        layout : Layout
            The elements, in the order of the patterns.
        pattern_phase : {"element", "origin"}, optional
            What the table's phases refer to. By default it is found from the data.

        Returns
        -------
        ElementTable
            With one more note if the phases were changed.

        Raises
        ------
        InputError
            If the counts differ, or the data fit both references or neither.
        """
        check_phase(pattern_phase, "pattern_phase")
        values = np.reshape(self.values, (len(self.angles), -1))
        if values.shape[1] == 1 or pattern_phase == "element":
            return self
        if values.shape[1] != len(layout):
            raise InputError(
                f"The element table has {values.shape[1]:,} patterns, and the array "
                f"{len(layout):,} elements: give one pattern for each, or one for all."
            )
        theta = np.radians(self.angles)
        paths = np.c_[np.sin(theta), np.cos(theta)] @ layout.positions[:, ::2].T
        moved = values * np.exp(-2j * np.pi * paths)
        if pattern_phase is None and not _refers_to_origin(values, moved):
            return self
        note = "The table's phases refer to the origin, so each position's phase was taken out."
        return replace(
            self, values=read_only(_without_common_phase(moved)), notes=(*self.notes, note)
        )


def _refers_to_origin(values: Complexes, moved: Complexes) -> bool:
    """Whether the patterns are more alike with the positions' phases taken out."""
    # The largest singular value is that of the magnitudes just when the phases agree.
    scale = np.abs(values).max() or 1.0
    best = np.linalg.norm(np.abs(values) / scale, 2)
    misfit_as_given = best - np.linalg.norm(values / scale, 2)
    misfit_as_moved = best - np.linalg.norm(moved / scale, 2)
    if misfit_as_given <= _NEGLIGIBLE_MISFIT * best:
        return False
    if max(misfit_as_given, misfit_as_moved) < _CLEAR_LEAD * min(misfit_as_given, misfit_as_moved):
        raise InputError(
            "The element table's phases may refer to each element or to the origin, and its data "
            "do not tell. Check that the layout and the frequency are the table's, or give the "
            "pattern phase as element or origin.",
            arguments=["pattern_phase"],
        )
    return bool(misfit_as_moved < misfit_as_given)


def _without_common_phase(values: Complexes) -> Complexes:
    """Without a phase that all patterns share, if it turns too fast to interpolate.

    Such a phase is left when the table's origin is not the layout's. It changes no power.
    """
    steps = np.angle((values[1:] * values[:-1].conj()).sum(axis=1))
    if np.quantile(np.abs(steps), 0.75) < np.radians(20):
        return values
    return np.asarray(values * np.exp(-1j * np.r_[0, steps.cumsum()])[:, None])
