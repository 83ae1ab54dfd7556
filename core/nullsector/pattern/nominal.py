"""What given weights do on the array as it is drawn: its pattern, and what its ports reflect."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.response import Response
from nullsector.exceptions import InputError
from nullsector.model.antennas.coupling import reflection_sign
from nullsector.model.design import Design, checked_weights
from nullsector.model.design_variants import channel_response
from nullsector.model.directions import check_visible, wave_vectors
from nullsector.model.layout import Layout
from nullsector.model.tolerance import Tolerance


def array_pattern(
    design: Design | Layout,
    weights: ArrayLike,
    u: ArrayLike | None = None,
    v: ArrayLike | None = None,
    *,
    theta_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    cross_polar: bool = False,
) -> Complexes:
    """The complex pattern of given weights in given directions, with no errors.

    For isotropic elements it is f = Σ wₙ exp(+j2π rₙ·k), with no conjugate and no scaling. A
    design's element patterns, coupling and focus all count. For the pattern with errors, see
    `moments`.

    Parameters
    ----------
    design : Design or Layout
        The array.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    u, v : array_like, optional
        Direction cosines, which broadcast together. On a line u = sin θ, and v is 0.
    theta_deg, phi_deg : array_like, optional
        The directions as angles instead: θ from broadside, from −90° to 90°, and φ from +x
        toward +y, which is 0 by default. If the design `covers_sphere`, θ runs to ±180°.
    cross_polar : bool
        Give the cross-polar field of polarised elements, and not the beam's polarisation.

    Returns
    -------
    ndarray of complex
        The field, in the shape of the directions. ``db(abs(f) ** 2)`` is its level.

    Raises
    ------
    InputError
        If the weights do not fit, or a direction is outside visible space.

    Examples
    --------
    >>> import nullsector as ns
    >>> line = ns.periodic_line(4)
    >>> abs(ns.array_pattern(line, [1, 1, 1, 1], u=[0, 0.25, 0.5])).round(3).tolist()
    [4.0, 2.613, 0.0]
    >>> abs(ns.array_pattern(line, [1, 1, 1, 1], theta_deg=[0, 30])).round(3).tolist()
    [4.0, 0.0]
    """
    if not isinstance(design, Design):
        design = Design(design)
    values = checked_weights(design, weights)
    response = Response(nominal_design(design))
    if cross_polar and response.polarisations == 1:
        raise InputError("These elements have no polarisation, and so no cross-polar field.")
    waves = _waves(u, v, theta_deg, phi_deg, 180 if design.covers_sphere else 90)
    fields = response.moments(values, waves.reshape(-1, 3))[0][int(cross_polar)]
    return np.asarray(fields.reshape(waves.shape[:-1]))


def active_reflection(design: Design, weights: ArrayLike) -> Complexes:
    """The active reflection coefficient Γₙ = (S w)ₙ / wₙ of each port, at the centre frequency.

    Parameters
    ----------
    design : Design
        An array with `coupling`.
    weights : array_like, shape (N,)
        The waves incident on the ports.

    Returns
    -------
    ndarray of complex, shape (N,)
        Γₙ, which is above 1 in size where a port takes in more than it is fed. A port that is
        not driven has none, and gets 0.

    Raises
    ------
    InputError
        If the design has no coupling, or the weights do not fit it.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(2), coupling=ns.SMatrixCoupling([[0, 0.2], [0.2, 0]]))
    >>> ns.active_reflection(design, [1, 2]).real.round(3).tolist()
    [0.4, 0.1]
    """
    values = checked_weights(design, weights)
    if design.coupling is None:
        raise InputError("Active reflection needs an S-matrix: give the design a coupling.")
    incident = values * channel_response(design)
    reflected = reflection_sign(design.coupling) * (Response(design).sources(values) - incident)
    return np.asarray(np.divide(reflected, incident, out=np.zeros_like(values), where=values != 0))


def nominal_design(design: Design) -> Design:
    """The design with no errors."""
    return design if design.tolerance.is_perfect else replace(design, tolerance=Tolerance())


def _waves(
    u: ArrayLike | None,
    v: ArrayLike | None,
    theta_deg: ArrayLike | None,
    phi_deg: ArrayLike | None,
    widest_deg: int,
) -> Floats:
    in_degrees = u is None and v is None
    first, second = (theta_deg, phi_deg) if in_degrees else (u, v)
    if first is None or not (in_degrees or (theta_deg is None and phi_deg is None)):
        raise InputError("Give the directions as u (and v), or as theta_deg (and phi_deg).")
    try:
        pair = [np.asarray(x) for x in (first, 0.0 if second is None else second)]
        a, b = np.broadcast_arrays(*(x.astype(np.float64, casting="same_kind") for x in pair))
    except (TypeError, ValueError):
        raise InputError("Directions must be real numbers, in shapes that broadcast.") from None
    limits.within(a.size, limits.MAX_CUT_POINTS, "directions", "ask for fewer at a time")
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise InputError("Directions must be finite numbers.")
    if in_degrees:
        if (np.abs(a) > widest_deg).any():
            raise InputError(
                f"θ is measured from broadside, and lies between -{widest_deg}° and {widest_deg}°."
            )
        sines = np.sin(np.radians(a))
        waves = wave_vectors(sines * np.cos(np.radians(b)), sines * np.sin(np.radians(b)))
        waves[..., 2] *= np.where(np.abs(a) > 90, -1, 1)
        return waves
    if a.size:
        farthest = np.hypot(a, b).argmax()
        check_visible(float(a.flat[farthest]), float(b.flat[farthest]), "A direction")
    return wave_vectors(a, b)
