"""What mutual coupling could do to a level that was found for uncoupled elements."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, blocks, db
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.stages.correction import probe_wave
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError, NullsectorError
from nullsector.model.antennas.dipoles import (
    DipoleCoupling,
    are_along_y,
    check_apart,
    mutual_impedance,
)
from nullsector.model.antennas.elements import ElementPattern
from nullsector.model.design import Design, checked_weights
from nullsector.model.design_variants import behind_the_channels, channel_response
from nullsector.pattern.moments import sector_power

MOST_EXACT_ELEMENTS = 128
_MOST_PAIRS = 100_000
_PAIRS_AT_ONCE = 4000


class _DipoleMagnitude(ElementPattern):
    """Parallel dipoles share a polarisation, so the size of their field gives the same levels."""

    radiates_behind = True

    def field(self, directions: Floats) -> Complexes:
        return np.asarray(np.linalg.norm(DipoleCoupling.element.field(directions), axis=-1) + 0j)


_DIPOLE_MAGNITUDE = _DipoleMagnitude()


def level_on_dipoles_db(
    design: Design, weights: ArrayLike, *, progress: Progress | None = None
) -> float:
    """The sector level that these weights would give if the elements were half-wave dipoles.

    Up to 128 elements it is the level with `DipoleCoupling`. For more, or with errors that it
    refuses, it is an estimate whose work is bounded: gain and phase errors act after the coupling,
    and past about 450 elements each dipole is coupled only to its nearer neighbours.

    Parameters
    ----------
    design : Design
        An array with no coupling, and with sectors or nulls.
    weights : array_like, shape (N,)
        The weights that are applied.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    float
        The mean level in the sectors at the centre frequency, in dB relative to the mean beam.

    Raises
    ------
    InfeasibleError
        If dipoles along y would overlap in this layout, or it turns its elements elsewhere.
    InputError
        If the design has its own coupling, or nothing to suppress.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(8), nulls=[0.45])
    >>> -45 < level_on_dipoles_db(design, ns.synthesize(design).weights) < -25
    True
    """
    values = checked_weights(design, weights)
    dipoles = DipoleCoupling()
    if design.coupling is not None or (design.element is not None and design.element.count > 1):
        raise InputError("This design has its own coupling: its sector level counts it already.")
    if not are_along_y(design.layout):
        raise InfeasibleError(
            "The check is made on dipoles along y, and this layout turns its elements elsewhere: "
            "give an S-matrix or embedded patterns."
        )
    if design.production is not None and design.tolerance.adaptive is None:
        # Its builds are solved for uncoupled elements, so what the method assumed stands in.
        design = design.production.believed
    values = values * channel_response(design)
    design = behind_the_channels(design)
    check_apart(design.surveyed)
    # Toward a near source each dipole has a polarisation of its own.
    element = design.element or (_DIPOLE_MAGNITUDE if design.focus is None else dipoles.element)
    coupled = _with_dipoles(design) if len(values) <= MOST_EXACT_ELEMENTS else None
    if coupled is None:
        currents = _currents(design.surveyed.positions, values, dipoles.port_impedance, progress)
    elif (response := Response(coupled)).has_gains or design.tolerance.probe:
        # These errors act before the coupling, so the currents differ from build to build.
        coupled = replace(coupled, element=element)
        return float(db(sector_power(coupled, values * _probed_coupling(coupled))))
    else:
        currents = response.sources(values)
    # Across the wires, where all of a line's directions lie, a dipole's field is always 1.
    alone = replace(design, element=element) if design.is_planar else design
    return float(db(sector_power(alone, currents)))


def _probed_coupling(coupled: Design) -> Complexes | float:
    """The factor (N,) by which a probe undoes, in its own direction, coupling that is unknown."""
    if (probe := coupled.tolerance.probe) is None:
        return 1.0
    array = Response(coupled)
    wave = probe_wave(probe)
    return np.asarray(array.source_steering(wave)[0, 0] / array.steering(wave)[0, 0])


class DipoleFit(NamedTuple):
    """Whether a design stays valid with `DipoleCoupling`, and its level on dipoles is exact."""

    is_valid: bool
    is_exact: bool


def dipole_fit(design: Design) -> DipoleFit:
    is_valid = _with_dipoles(design) is not None
    return DipoleFit(is_valid, is_valid and len(design.layout) <= MOST_EXACT_ELEMENTS)


def _with_dipoles(design: Design) -> Design | None:
    try:
        return replace(design, coupling=DipoleCoupling())
    except NullsectorError:
        return None


def _currents(
    positions: Floats, weights: Complexes, port_impedance: float, progress: Progress | None
) -> Complexes:
    """Solves (Z + Z₀) i = w, with the impedances of a bounded number of pairs."""
    count = len(positions)
    tree = scipy.spatial.KDTree(positions)
    neighbours = 2 * _MOST_PAIRS // count
    reach = np.inf
    if neighbours < count:
        reach = float(np.median(tree.query(positions[:: count // 64], [neighbours])[0]))
    first, second = tree.query_pairs(reach, output_type="ndarray").T
    mutual = np.empty(len(first), dtype=np.complex128)
    for part in blocks(len(first), 1, _PAIRS_AT_ONCE):
        report(progress, 0.8 * part.start / len(first))
        x, y, z = (positions[first[part]] - positions[second[part]]).T
        # A sharp cut-off could leave Z with no inverse. A Gaussian one keeps it passive.
        fade = np.exp(-3 * (x * x + y * y + z * z) / reach**2)
        mutual[part] = fade * mutual_impedance(np.hypot(x, z), y)
    upper = scipy.sparse.coo_array((mutual, (first, second)), shape=(count, count))
    own = mutual_impedance(np.zeros(1), np.zeros(1)).real[0] + port_impedance
    loaded = (upper + upper.T + own * scipy.sparse.eye_array(count)).tocsr()
    currents, _ = scipy.sparse.linalg.gmres(
        loaded,
        weights,
        rtol=1e-5,
        restart=60,
        maxiter=5,
        callback=lambda _: report(progress, 0.9),
        callback_type="pr_norm",
    )
    return np.asarray(currents)
