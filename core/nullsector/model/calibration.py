"""What was measured on one unit: the response of each channel, and where each element stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, db, read_only
from nullsector.exceptions import InputError
from nullsector.model.antennas.frequencies import checked_ratios, neighbours
from nullsector.model.layout import Layout, as_points

DEAD_DB = 30.0
"""A channel whose gain is this far from the median channel's is taken to be dead."""
# In wavelengths. An element that is further than this from its drawing is another element.
_FURTHEST = 5.0
_LEAST_SIZE = 1e-50
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False, init=False)
class Calibration:
    """The known errors of one built array.

    Its pattern is ``f(k) = Σ wₙ hₙ exp(j2π (rₙ + dₙ)·k)``, for the response h and the offsets d.
    With coupling, h acts before the matrix. In a `Design` that has a calibration, the weights w are
    the commands to the hardware, a taper describes ``wₙhₙ`` over the layout as drawn, and the
    tolerance is what the measurement left unknown.

    Parameters
    ----------
    response : array_like, shape (N,) or (F, N), optional
        Each channel's complex gain hₙ. For a table of corrections, give their inverse.
    offsets : array_like, shape (N,), (N, 2) or (N, 3), optional
        Each element's surveyed position less its drawn one, in wavelengths.
    ratios : array_like, shape (F,), optional
        The frequencies f/f₀ of several responses. Between them the gain in dB and the phase are
        interpolated linearly. One response serves at every frequency.

    Raises
    ------
    InputError
        If nothing is given, a value is not finite, or the shapes do not agree.

    Examples
    --------
    >>> import nullsector as ns
    >>> unit = ns.Design(ns.periodic_line(2), calibration=ns.Calibration([1, 2j]))
    >>> first, second = ns.synthesize(unit).weights
    >>> complex(round(abs(second / first), 9)), round(float(ns.gain_loss_db(unit, [1, -0.5j])), 9)
    ((0.5+0j), 0.0)
    """

    response: Complexes | None = None
    offsets: Floats | None = None
    ratios: Floats | None = None

    def __init__(
        self,
        response: ArrayLike | None = None,
        *,
        offsets: ArrayLike | None = None,
        ratios: ArrayLike | None = None,
    ) -> None:
        if response is None and offsets is None:
            raise InputError("A calibration needs a response, offsets, or both.")
        if response is None and ratios is not None:
            raise InputError("Ratios are the frequencies of a response: give one, or leave them.")
        if response is not None:
            table = _checked_response(response)
            object.__setattr__(self, "ratios", checked_ratios(ratios, len(table)))
            object.__setattr__(self, "response", read_only(table if len(table) > 1 else table[0]))
        if offsets is not None:
            object.__setattr__(self, "offsets", read_only(as_points(offsets)))
        if self.offsets is not None and len(self.offsets) != self._count:
            raise InputError(
                f"{len(self.offsets):,} offsets for {self._count:,} channels: give one each."
            )

    @property
    def _count(self) -> int:
        if self.response is not None:
            return int(self.response.shape[-1])
        assert self.offsets is not None
        return len(self.offsets)

    @cached_property
    def _logarithm(self) -> Complexes:
        """log h (F, N), with a phase that runs on from one frequency to the next."""
        assert self.response is not None
        table = np.atleast_2d(self.response)
        steps = table[1:] * table[:-1].conj()
        # A long cable turns all channels alike. Unwrapping about that turn keeps them together.
        common = np.angle(steps.sum(axis=1, keepdims=True))
        turns = common + np.angle(steps * np.exp(-1j * common))
        phases = np.vstack([np.angle(table[:1]), turns]).cumsum(axis=0)
        return np.asarray(np.log(np.maximum(np.abs(table), _LEAST_SIZE)) + 1j * phases)


def _checked_response(response: ArrayLike) -> Complexes:
    try:
        table = np.array(response, dtype=np.complex128, ndmin=2)
    except (TypeError, ValueError):
        raise InputError("A response must hold numbers, in rows of equal length.") from None
    if table.ndim != 2 or not table.size:
        raise InputError(
            f"A response of shape {np.shape(response)} does not fit: give a value for each "
            "channel, or a row of them for each frequency."
        )
    if not (np.abs(table) < 1 / _LEAST_SIZE).all() or np.abs(table).max() < _LEAST_SIZE:
        raise InputError("A response must hold finite numbers that are not all zero.")
    return table


def response_at(calibration: Calibration, ratios: Floats) -> Complexes:
    """The response h (M, N) at the frequencies f/f₀ (M,), or (1, N) if it is the same at all."""
    if calibration.ratios is None:
        assert calibration.response is not None
        return calibration.response[None]
    indices, shares = neighbours(calibration.ratios, ratios)
    return np.asarray(np.exp((calibration._logarithm[indices] * shares[..., None]).sum(axis=1)))


def added_detail(calibration: Calibration, bandwidth: float) -> float:
    """How much finer the calibration makes the pattern, in wavelengths of aperture.

    Over a band, channels of unequal delay act as elements that stand that much further apart.
    """
    detail = 0.0
    if calibration.offsets is not None:
        detail += 2 * float(np.linalg.norm(calibration.offsets, axis=1).max())
    if calibration.ratios is not None and bandwidth:
        ratios = calibration.ratios
        in_band = (ratios[1:] > 1 - bandwidth / 2) & (ratios[:-1] < 1 + bandwidth / 2)
        cycles = np.ptp(np.diff(calibration._logarithm.imag, axis=0), axis=1) / (2 * np.pi)
        # The gains change too, so even equal delays leave something to resolve.
        detail += 0.5 + float((cycles / np.diff(ratios))[in_band].max(initial=0))
    return detail


def check_calibration(calibration: Calibration, layout: Layout, dead: Sequence[int]) -> None:
    """Refuse a calibration that does not fit the layout, or has a dead channel not in `dead`."""
    if calibration._count != len(layout):
        raise InputError(
            f"The calibration has {calibration._count:,} channels, and the array {len(layout):,} "
            "elements: give one for each element."
        )
    if calibration.offsets is not None:
        distances = np.linalg.norm(calibration.offsets, axis=1)
        if distances.max() > _FURTHEST:
            raise InputError(
                f"The calibration puts {named_elements(layout, [int(distances.argmax())])} "
                f"{distances.max():.3g} wavelengths from where it is drawn: check the order of "
                "the rows, the units, the frequency and the layout.",
                arguments=["layout"],
            )
    if calibration.response is None:
        return
    live = np.setdiff1d(np.arange(len(layout)), dead)
    gains_db = gains_over_median_db(response_at(calibration, np.ones(1))[0, live])
    found = live[np.abs(gains_db) >= DEAD_DB].tolist()
    if found:
        numbers = ",".join(str(index + 1) for index in sorted([*dead, *found]))
        raise InputError(
            f"The calibration shows a dead channel at {named_elements(layout, found)}, "
            f"{DEAD_DB:g} dB or more from the others in gain: measure again, or list it among the "
            "dead elements to solve without it.",
            arguments=["dead"],
            suggestion={"dead": numbers},
        )


def gains_over_median_db(response: Complexes) -> Floats:
    """Each channel's gain (N,) against the median of those that respond at all."""
    powers = np.abs(response) ** 2
    heard = np.sort(powers[powers > _LEAST_SIZE])
    return db(powers / (heard[len(heard) // 2] if heard.size else 1.0))


def named_elements(layout: Layout, indices: Sequence[int]) -> str:
    """Such as "element 3" or "elements 3 (C), 5 (E)". The numbers count from 1."""
    names = [
        f"{index + 1}" + ("" if layout.names is None else f" ({layout.names[index][:40]})")
        for index in indices[:_MOST_NAMED]
    ]
    more = f" and {len(indices) - _MOST_NAMED:,} more" * (len(indices) > _MOST_NAMED)
    return f"element{'s' * (len(indices) > 1)} {', '.join(names)}{more}"
