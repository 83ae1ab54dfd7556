"""Which pattern belongs to which element, and where the patterns' phases refer to."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._solver_data.phase_centres import PhaseSlopes

_NAMED = {"element": "each element's own position", "origin": "one origin"}
# A port this many wavelengths from its element gives a warning, and then a refusal.
_SAME_PLACE = 0.01
_FARTHEST_FROM_ITS_PLACE = 0.1
# So do phase centres that are this many wavelengths rms from where the layout puts them.
_PHASE_CENTRE_PLAY = 0.2
_ANOTHER_ARRAY = 0.5
# One phase centre strays if it is off by this many wavelengths, and so many times the median.
_STRAY = 0.35
_STRAY_OVER_MEDIAN = 4
# The data show a phase reference if its misfit is under this share of the array's rms radius.
_CLEAR_SHARE_OF_SPREAD = 0.35
# Phase centres are believed if the mean cosine of the phases that they leave is above this.
_LEAST_FIT = 0.7


@dataclass
class Match:
    """Element i takes pattern `order[i]`, and lies at `shifts[i]` from its phase origin."""

    order: np.ndarray
    phase: str = "element"
    shifts: Floats = field(default_factory=lambda: np.zeros((1, 3)))
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def check_phase(phase: str | None, argument: str) -> None:
    if phase not in (None, *_NAMED):
        raise InputError(
            f"{phase!r} is not a phase reference: use element or origin.", arguments=[argument]
        )


def by_name(match: Match, ports: tuple[str, ...], elements: tuple[str, ...] | None) -> None:
    """Pair the ports with the elements of the same names, if all have one."""
    if elements and elements != ports and len(set(ports)) == len(ports):
        index = {name: number for number, name in enumerate(ports)}
        if set(elements) == set(index):
            match.order = np.array([index[name] for name in elements])
            match.notes.append("The ports were paired with the elements by their names.")


def by_position(match: Match, ports: Floats, elements: Floats) -> Floats:
    """Pair the ports with the elements at their positions, and return those in the file's frame."""
    elements = elements - elements.mean(axis=0) + ports.mean(axis=0)
    if _gaps(ports[match.order], elements).max() > _SAME_PLACE:
        order = _nearest(ports, elements, _FARTHEST_FROM_ITS_PLACE)
        if order is not None and not np.array_equal(order, match.order):
            match.order = order
            match.notes.append("The patterns were paired with the elements by their positions.")
    gaps = _gaps(ports[match.order], elements)
    if gaps.max() > _FARTHEST_FROM_ITS_PLACE:
        raise InputError(
            f"The layout is not the array that was solved: element {gaps.argmax() + 1} is "
            f"{gaps.max():.3g} wavelengths from its port's position in the files. Use the files' "
            "own layout, or check the frequency.",
            arguments=["layout", "frequency"],
        )
    if gaps.max() > _SAME_PLACE:
        match.warnings.append(
            f"The layout is up to {gaps.max():.2g} wavelengths from the array that was solved."
        )
    return np.asarray(elements)


def settle_phase(
    match: Match,
    slopes: PhaseSlopes,
    elements: Floats,
    asked: str | None,
    usual: str | None,
    paired: bool,
) -> None:
    """Decide the phase reference from what was `asked`, the data, and the format's `usual`.

    Patterns about one origin have their phase centres laid out as the `elements` are. Patterns
    about their own elements have them all at one point. `paired` says that the order is certain.
    """
    expected = elements[np.argsort(match.order)]
    centres = _best_centres(slopes, expected)
    spread = _spread(elements)
    if centres is not None and asked != "element" and not paired:
        _by_phase_centre(match, centres, elements)
    shown = None
    misfit = 0.0
    if centres is not None:
        misfits = {"element": _spread(centres), "origin": _spread(centres[match.order] - elements)}
        best = min(misfits, key=misfits.__getitem__)
        shown = best if misfits[best] < _CLEAR_SHARE_OF_SPREAD * spread else None
        misfit = misfits.get(asked or shown or usual or "", 0.0)
    if spread < _SAME_PLACE:
        usual = usual or "origin"
    if (phase := asked or shown or usual) is None:
        raise InputError(
            "The files do not say whether each pattern's phase refers to its own element or to one "
            "origin, and the phases fit neither clearly: check the layout and the frequency, or "
            "give the phase reference, element or origin.",
            arguments=["phase"],
        )
    if centres is None:
        match.warnings.append(
            "The patterns' phases are too ragged to check against the layout: if the grid is "
            "coarse, export it in finer steps."
        )
    if misfit > _PHASE_CENTRE_PLAY:
        _doubt(match, phase, shown, misfit, asked=bool(asked), paired=paired)
    reason = "as asked" if asked else "as their slopes show" if shown else "as the format has it"
    match.notes.append(f"The patterns' phases refer to {_NAMED[phase]}, {reason}.")
    match.phase = phase
    match.shifts = elements * (phase == "origin")
    if centres is not None:
        offsets = centres[match.order] - match.shifts
        match.shifts = match.shifts + common_offset(offsets)
        if misfit <= _PHASE_CENTRE_PLAY:
            match.warnings += _stray(offsets)


def _stray(offsets: Floats) -> list[str]:
    """One wrong file among many hardly moves the rms of the phase centres' `offsets` (N, 3)."""
    gaps = _gaps(offsets, np.median(offsets, axis=0))
    if gaps.max() < max(_STRAY, _STRAY_OVER_MEDIAN * float(np.median(gaps))):
        return []
    return [
        f"The pattern of element {gaps.argmax() + 1} radiates from {gaps.max():.2g} wavelengths "
        "away from its place, unlike the others: check that its file is that port's."
    ]


def common_offset(centres: Floats) -> Floats:
    """A far-off origin turns every pattern's phase alike. That changes no level, but spoils the
    interpolation, so it is taken out."""
    offset = centres.mean(axis=0)
    return np.asarray(offset * (np.linalg.norm(offset) > _PHASE_CENTRE_PLAY))


def _best_centres(slopes: PhaseSlopes, expected: Floats) -> Floats | None:
    """The phase centres, sought from both readings, or None if the phases are too ragged."""
    centres, fits = max(map(slopes.centres, (expected, 0 * expected)), key=lambda f: f[1].mean())
    return centres if fits.mean() > _LEAST_FIT else None


def _by_phase_centre(match: Match, centres: Floats, elements: Floats) -> None:
    """Files that are numbered in another order than the layout show it in their phase centres."""
    closest = np.asarray(scipy.spatial.KDTree(elements).query(elements, 2)[0])[:, 1].min()
    order = _nearest(
        centres - centres.mean(axis=0) + elements.mean(axis=0), elements, 0.35 * closest
    )
    if order is not None and not np.array_equal(order, match.order):
        match.order = order
        match.warnings.append(
            "The patterns are numbered in another order than the layout. Each was paired with the "
            "element at its phase centre: check the pairing."
        )


def _doubt(
    match: Match, phase: str, shown: str | None, misfit: float, *, asked: bool, paired: bool
) -> None:
    if shown and shown != phase:
        match.warnings.append(
            f"The patterns' phases were taken to refer to {_NAMED[phase]}, but their slopes show "
            f"{_NAMED[shown]}. If so, every figure here is wrong."
        )
        return
    doubt = (
        f"The patterns' phase centres are {misfit:.2g} wavelengths rms from where the layout puts "
        "them: check the layout, its order and the frequency"
    )
    if not (asked or paired) and (not shown or misfit > _ANOTHER_ARRAY):
        raise InputError(f"{doubt}, or give the phase reference to go on.", arguments=["phase"])
    match.warnings.append(f"{doubt}.")


def _nearest(ports: Floats, elements: Floats, within: float) -> np.ndarray | None:
    """The port at each element, if each has one of its own. Ports at one place keep their order."""
    places = _first_at_same_place(ports)
    gaps, nearest = scipy.spatial.KDTree(ports).query(elements)
    wanted = places[nearest]
    if np.max(gaps) >= within or not np.array_equal(np.sort(wanted), np.sort(places)):
        return None
    order = np.empty(len(ports), dtype=np.intp)
    order[np.argsort(wanted, kind="stable")] = np.argsort(places, kind="stable")
    return order


def _first_at_same_place(points: Floats) -> np.ndarray:
    """For each point, the index of the first one at its place."""
    _, first, place = np.unique(
        points.round(6) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    return np.asarray(first[place.ravel()])


def shared_place_notes(elements: Floats) -> list[str]:
    """What it means that ports share a position, as those of a dual-polarised element do."""
    first = _first_at_same_place(elements)
    later = np.flatnonzero(first != np.arange(len(elements)))
    if not later.size:
        return []
    return [
        f"Some ports share a position, such as {first[later[0]] + 1} and {later[0] + 1}. Each is "
        "displaced on its own here, though one antenna moves as a whole. Mean levels hold for "
        "ports of orthogonal polarisations. For two of the same, they may be 3 dB higher."
    ]


def _gaps(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.linalg.norm(first - second, axis=1))


def _spread(points: Floats) -> float:
    return float(np.sqrt(points.var(axis=0).sum()))


def shared_shift(slopes: PhaseSlopes) -> Floats:
    """The shift (1, 3) of one pattern that serves every element."""
    centres = _best_centres(slopes, np.zeros((1, 3)))
    return np.zeros((1, 3)) if centres is None else common_offset(centres)[None]
