"""The ratio of signal to interference and noise, over sampled builds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks
from nullsector._common.arrays import Complexes, abs2, blocks, db, squared_norm
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.correction import inverse_or_zero
from nullsector.engine.response import Response
from nullsector.model.correction import Adaptive
from nullsector.model.design import Design, checked_weights, live_elements
from nullsector.pattern.interference import interference_rows, interferers, loaded_solve

_ENTRIES_AT_ONCE = 1 << 18


@readable
@dataclass(frozen=True)
class Sinr:
    """The SINR of a wanted signal from the look direction, as strong as one element's noise.

    Attributes
    ----------
    mean_db : float
        Its mean over the builds. With no errors and no interferers, plain steering gives N.
    loss_db : float
        How far it lies below the best that any weights give on the same build: the mean of that
        ratio, as a positive number of dB.
    """

    mean_db: float
    loss_db: float


def estimate_sinr(
    design: Design,
    weights: ArrayLike,
    *,
    interferer_db: float | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Sinr:
    """Sample built arrays, and find the SINR that each gives.

    A build has ``SINR = |a·w|² / wᴴRw``, for its own steering vector a and its own covariance R of
    interference and noise. Each null and each sector is one interferer, spread evenly over its
    directions and over the band. The channels have equal noise, which is added after their errors.

    Parameters
    ----------
    design : Design
        The array, its errors and its interferers. With a correction, it is ``solution.design``.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    interferer_db : float, optional
        Each interferer's power over one element's noise, unless its null has a ``power_db``. By
        default it is that of the design's `Adaptive`, or else 30 dB.
    samples : int
        How many arrays are built. Memory does not grow with it.
    seed : int
        Picks the builds.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    Sinr

    Raises
    ------
    InputError
        If the weights do not fit the design, or a power is out of range.

    Examples
    --------
    With K snapshots on N elements, the mean ratio is (K − N + 2)/(K + 1), or 2.6 dB here.

    >>> import nullsector as ns
    >>> errors = ns.Tolerance(adaptive=ns.Adaptive(32))
    >>> solution = ns.synthesize(ns.Design(ns.periodic_line(16), nulls=[0.45], tolerance=errors))
    >>> round(ns.estimate_sinr(solution.design, solution.weights, samples=10_000).loss_db, 1)
    2.6
    """
    values = checked_weights(design, weights)
    count = checks.sample_count(samples, 1)
    heard = design.tolerance.adaptive or Adaptive()
    if interferer_db is not None:
        heard = Adaptive(interferer_db=interferer_db)
    waves, powers = interferers(design, heard.interferer_db)
    way = SignalWay(design)
    live = live_elements(design)
    total = 0.0
    total_ratio = 0.0
    for part in blocks(count, (len(waves) + 1) * len(values), _ENTRIES_AT_ONCE):
        size = part.stop - part.start
        corrected = way.draw(size, seed=seed, first=part.start)
        builds = way.draw_errors(size, seed=seed, first=part.start)
        # A probe's factor is a part of the weights, and so it scales the noise too.
        commands = way.correction.driven(values[None], corrected)[0] * live
        if corrected.gains is not None:
            gains = np.ones_like(corrected.gains) if builds.gains is None else builds.gains
            commands = commands * corrected.gains * inverse_or_zero(gains)
        look = way.built_steering(builds, design.look_wave)[0, :, 0] * live
        rows = interference_rows(way.built_steering(builds, waves), powers) * live
        unwanted = abs2(rows @ commands[..., None]).sum(axis=(1, 2)) + abs2(commands).sum(axis=1)
        signal = abs2((look * commands).sum(axis=1))
        sinr = np.divide(signal, unwanted, out=np.zeros(size), where=signal > 0)
        best = (look * loaded_solve(rows, 1.0, look.conj())).sum(axis=1).real
        total += sinr.sum()
        total_ratio += np.divide(sinr, best, out=np.ones(size), where=best > 0).sum()
        report(progress, part.stop / count)
    return Sinr(float(db(total / count)), max(0.0, -float(db(total_ratio / count))))


def expected_sinr_db(design: Design, weights: Complexes, interferer_db: float) -> float:
    """The expected signal over the expected interference and noise, with no sampling."""
    response = Response(design)
    waves, powers = interferers(design, interferer_db)
    mean, variance = response.moments(weights, design.look_wave)
    signal = (abs2(mean) + variance)[0, 0]
    interference = response.power(weights, waves) @ powers if len(waves) else 0.0
    return float(db(signal / (interference + squared_norm(weights))))
