"""Far fields as a solver gave them, and the step from there to the elements of a layout."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files._solver_data import coverage, cuts, grids, matching, poles
from nullsector.files._solver_data import frequencies as bands
from nullsector.files._solver_data.elements import element_of, referred_to_elements
from nullsector.files._solver_data.phase_centres import PhaseSlopes
from nullsector.files._solver_data.storing import Storable
from nullsector.files._solver_formats.cst_ascii import OWN_SCALE
from nullsector.files._solver_formats.field_table import NO_PHASE
from nullsector.files.frames import Frame, to_frame
from nullsector.files.imported_layout import ImportedLayout
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.layout import Layout
from nullsector.units import parse_frequency, wavelength, wavelengths_per

_MOST_SHOWN = 11
# Notes that are harmless for one pattern, and the warning that each is for a pattern of each port.
_PORT_WARNINGS = {
    OWN_SCALE: "Each port's directivity or gain has a scale of its own, so the ports' relative "
    "levels are lost and a deep null cannot be trusted: export the E-field or the realized gain.",
    NO_PHASE: "The ports' patterns have no phases, and coupling changes those as much as their "
    "gains, so a deep null cannot be trusted: export the complex Eθ and Eφ.",
}


@readable
@dataclass(frozen=True, eq=False)
class PatternPairing:
    """Imported patterns put on the elements of a layout, with an account of how.

    Attributes
    ----------
    element : ElementPattern
        The patterns, for a `Design`: a `FarFieldElement`, unless they hold one cut alone.
    names, files : tuple of str
        Each element's port and file, in the layout's order. Empty if one pattern serves all.
    phase : {"element", "origin"}
        Where the files' phases were taken to refer to.
    notes : tuple of str
        What was decided, and why.
    warnings : tuple of str
        What may make the results wrong.
    """

    element: ElementPattern
    names: tuple[str, ...]
    files: tuple[str, ...]
    phase: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@readable
@dataclass(frozen=True, eq=False)
class ImportedPatterns(Storable):
    """The far fields of N ports at F frequencies, as `read_patterns` gives them.

    Attributes
    ----------
    e_theta, e_phi : ndarray, shape (F, N, T, P)
        The fields, in the files' own scale, frame and phase reference.
    theta_deg, phi_deg : ndarray, shapes (T,) and (P,)
        Rising angles, within 0° to 180° and 0° to 360°.
    names, files : tuple of str
        Each pattern's port, and the file that it came from.
    frequencies : ndarray, shape (F,), or None
        Rising, in hertz. None if the files state none.
    positions : ndarray, shape (N, 3), or None
        The ports' positions in metres, if the files give them.
    axes : ndarray, shape (3, 3), or None
        As rows, the x, y and z of the patterns' frame, if it is turned against the solver's.
    phase : {"origin", "element", None}
        Where the format refers its phases, if it has a rule.
    precision : float
        The rounding of the files' digits, as a share of the peak field.
    format : str
        The name of the files' format.
    notes : tuple of str
        What the reader decided or left out.
    """

    e_theta: NDArray[np.complex64]
    e_phi: NDArray[np.complex64]
    _: KW_ONLY
    theta_deg: Floats
    phi_deg: Floats
    names: tuple[str, ...]
    files: tuple[str, ...]
    frequencies: Floats | None = None
    positions: Floats | None = None
    axes: Floats | None = None
    phase: str | None = None
    precision: float = 1e-4
    format: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shape = self._freeze_array("e_theta", np.complex64, (None,) * 4).shape
        self._freeze_array("e_phi", np.complex64, shape)
        self._freeze_rising("theta_deg", shape[2])
        self._freeze_rising("phi_deg", shape[3])
        if self.frequencies is not None or shape[0] > 1:
            checks.positive(self._freeze_rising("frequencies", shape[0])[0], "A frequency")
        if self.positions is not None:
            self._freeze_array("positions", np.float64, (shape[1], 3))
        if self.axes is not None:
            Frame(self._freeze_array("axes", np.float64, (3, 3)))
        self._freeze_texts("names", shape[1])
        self._freeze_texts("files", shape[1])
        self._freeze_texts("notes")
        matching.check_phase(self.phase, "phase")
        checks.between(self.precision, "The patterns' precision", 0, 1)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def frequency(self) -> float | None:
        """The frequency in hertz, if there is exactly one."""
        held = self.frequencies
        return float(held[0]) if held is not None and len(held) == 1 else None

    @cached_property
    def layout(self) -> ImportedLayout | None:
        """The ports' positions and names, if the files give those of several."""
        if self.positions is None or len(self) == 1:
            return None
        framed = to_frame(self.positions, "auto", "m", topocentric=False)
        points = framed.points
        frame = framed.frame
        notes = framed.notes
        if not np.allclose(frame.rotation, np.eye(3)) and self._front_share(frame) < 0.3:
            points = points * [1, -1, -1]
            frame = Frame(frame.rotation * [[1], [-1], [-1]], frame.origin)
            notes += ("It was then turned over about x, to face the way that the patterns do.",)
        return ImportedLayout(
            points, units="m", names=self.names, residual=framed.residual, frame=frame, notes=notes
        )

    def to_element(
        self,
        layout: Layout,
        *,
        frequency: str | float | None = None,
        bandwidth: float = 0.0,
        phase: str | None = None,
        frame: Frame | None = None,
        units: str | None = None,
    ) -> ElementPattern:
        """The patterns as the `element` of a `Design`. It takes the arguments of `pair`."""
        return self.pair(
            layout, frequency=frequency, bandwidth=bandwidth, phase=phase, frame=frame, units=units
        ).element

    def pair(
        self,
        layout: Layout,
        *,
        frequency: str | float | None = None,
        bandwidth: float = 0.0,
        phase: str | None = None,
        frame: Frame | None = None,
        units: str | None = None,
    ) -> PatternPairing:
        """Put the patterns on a layout's elements: one for all, or one each.

        Phases about one origin are referred to each element's own position ``r`` by the factor
        ``exp(-j2π r·k)``, on the files' own grid, before anything is interpolated.

        Parameters
        ----------
        layout : Layout
            The elements, in wavelengths.
        frequency : str or float, optional
            The design's frequency. By default the files' own, if they have just one.
        bandwidth : float
            The design's whole band, as a fraction of `frequency`.
        phase : {"element", "origin"}, optional
            Where the phases refer to. By default the data tell, or else the format.
        frame : Frame, optional
            The `frame` of the imported layout, so that the patterns turn with it.
        units : str, optional
            The `units` of that layout, which place the origin of the phases. Without them the
            origin is found from the phases, which works within some tens of wavelengths.

        Returns
        -------
        PatternPairing

        Raises
        ------
        InputError
            If the count, the positions, the band or the directions do not fit. If the phase
            reference cannot be told, its `arguments` are ``("phase",)``.
        """
        matching.check_phase(phase, "phase")
        if len(self) not in (1, len(layout)):
            raise InputError(
                f"There are {len(self):,} patterns, and the array has {len(layout):,} elements: "
                "give one pattern for all, or one for each.",
                arguments=["layout"],
                suggestion={"elements": len(self)},
            )
        match = matching.Match(np.arange(len(self)))
        frequency, kept, ratios = self._band(frequency, bandwidth, match)
        centre = np.abs(ratios - 1).argmin()
        if frame is None or frame.is_identity:
            frame = self.layout.frame if self.layout else Frame()
        axes = np.eye(3) if self.axes is None else self.axes
        rotation = frame.rotation @ axes.T
        grid = poles.continuous_in_front(self._grid(kept), rotation[2], match.warnings)
        if layout.is_line:
            grid = _cut_if_needed(grid, rotation, match.notes)
        if (normal := cuts.plane_of(grid)) is None:
            grid = coverage.covering(grid, match.notes)
        else:
            grid, turn = cuts.along_line(grid, normal, rotation)
            match.notes += cuts.notes(turn[0], rotation[2])
            axes = turn @ axes
            rotation = rotation @ turn.T
        slopes = PhaseSlopes(replace(grid, fields=grid.fields[:, centre]))
        if len(self) == 1:
            match.shifts = matching.shared_shift(slopes)
        else:
            elements = layout.positions @ rotation
            match.notes += matching.shared_place_notes(layout.positions)
            matching.by_name(match, self.names, layout.names)
            placed = self.positions is not None and frequency is not None
            if self.positions is not None and frequency is not None:
                ports = self.positions @ axes.T / wavelength(frequency)
                elements = matching.by_position(match, ports, elements)
            elif units is not None:
                metres = None if frequency is None else wavelength(frequency)
                elements = elements + frame.origin @ axes.T * wavelengths_per(units, metres)
            matching.settle_phase(match, slopes, elements, phase, self.phase, placed)
        grid = referred_to_elements(grid, match, ratios)
        at_centre = replace(grid, fields=grid.fields[:, centre])
        grid = coverage.refined(grid) if normal is None else grid
        element = element_of(grid, ratios, rotation, self.precision)
        if len(self) > 1:
            match.warnings += [_PORT_WARNINGS[n] for n in self.notes if n in _PORT_WARNINGS]
            flat = layout.is_line and np.allclose(rotation, np.eye(3))
            match.warnings += coverage.coarseness_warnings(at_centre, along_phi=not flat)
        elif normal is None:
            lone = replace(grid, fields=grid.fields[:, centre, 0])
            match.notes.append(coverage.directivity_note(lone))
        if normal is None and self._front_share(frame) < 0.1:
            match.warnings.append(
                "The patterns radiate mostly behind the array: check the frame of the layout."
            )
        order: list[int] = match.order.tolist() if len(self) == len(layout) else []
        names = tuple(self.names[port] for port in order)
        files = tuple(self.files[port] for port in order)
        if len(order) > 1:
            match.notes.append(_pairing_note(names, files))
        return PatternPairing(
            element, names, files, match.phase, tuple(match.notes), tuple(match.warnings)
        )

    def _band(
        self, frequency: str | float | None, bandwidth: float, match: matching.Match
    ) -> tuple[float | None, slice, Floats]:
        """The design's frequency, which of the files' frequencies it needs, and their ratios."""
        if self.frequencies is None:
            if bandwidth:
                match.warnings.append(
                    "The patterns state no frequency, and were held the same across the band."
                )
            return None if frequency is None else parse_frequency(frequency), slice(1), np.ones(1)
        frequency = bands.design_frequency(self.frequencies, frequency, "The patterns hold")
        kept = bands.needed(self.frequencies, frequency, bandwidth, "The patterns hold")
        held = self.frequencies[kept]
        told = match.warnings if len(held) > 1 else match.notes
        told += bands.interpolation_notes(held, frequency, "The patterns")
        return frequency, kept, bands.ratios(held, frequency, bandwidth)

    def _grid(self, frequencies: slice, ports: slice = slice(None)) -> grids.Grid:
        fields = np.array([part[frequencies, ports] for part in (self.e_theta, self.e_phi)])
        return grids.Grid(self.theta_deg, self.phi_deg, fields)

    def _front_share(self, frame: Frame) -> float:
        broadside = frame.rotation[2] if self.axes is None else self.axes @ frame.rotation[2]
        some = slice(None, None, max(len(self) // 4, 1))
        return coverage.front_share(self._grid(slice(1), some), broadside)


def _cut_if_needed(grid: grids.Grid, rotation: Floats, notes: list[str]) -> grids.Grid:
    """A grid that leaves out part of the front may still hold the one cut that a line needs."""
    if cuts.plane_of(grid) is not None or coverage.covers_front(grid):
        return grid
    if (found := cuts.best_cut([grid], rotation)) is None:
        return grid
    cut = found[1]
    notes.append(
        f"The patterns hold {grid}, which leaves directions out, so only {cuts.describe(cut)} was "
        "used."
    )
    return cut


def _pairing_note(names: tuple[str, ...], files: tuple[str, ...]) -> str:
    shown = files if len(set(files)) == len(files) else [f"port {name}" for name in names]
    pairs = [f"{number} ← {text}" for number, text in enumerate(shown, 1)]
    if len(pairs) > _MOST_SHOWN + 1:
        pairs = [*pairs[:_MOST_SHOWN], "…", pairs[-1]]
    return f"The elements take these patterns: {', '.join(pairs)}."
