"""The interference that an array hears: a design's nulls and sectors, taken as sources."""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.model.design import Design
from nullsector.pattern.targets import sector_rule


def interferers(design: Design, power_db: float) -> tuple[Floats, Floats]:
    """Wave vectors (Q, 3), and the power (Q,) from each over one element's noise.

    Each null and each sector is one interferer of `power_db`, unless the null has a power of its
    own. That power is spread evenly over its directions and over the band.
    """
    alone = [(replace(design, sectors=[each], nulls=()), power_db) for each in design.sectors]
    for null in design.nulls:
        own_db = power_db if null.power_db is None else null.power_db
        alone.append((replace(design, sectors=(), nulls=[null]), own_db))
    waves = [np.empty((0, 3))]
    powers = [np.empty(0)]
    for target, own_db in alone:
        toward, shares = sector_rule(target, over_band=True)
        waves.append(toward)
        powers.append(shares * 10 ** (own_db / 10))
    return np.concatenate(waves), np.concatenate(powers)


def interference_rows(steering: Complexes, powers: Floats) -> Complexes:
    """Rows B (S, P·Q, N), such that weights w take in the interference ‖B w‖².

    `steering` (P, S, Q, N) is the builds' response to the interferers. With the noise, the
    covariance is R = I + BᴴB.
    """
    rows = (steering * np.sqrt(powers)[:, None]).swapaxes(0, 1)
    return np.asarray(rows.reshape(len(rows), -1, rows.shape[-1]))


def loaded_solve(rows: Complexes, loading: float, aims: Complexes) -> Complexes:
    """(BᴴB + loading · I)⁻¹ a (S, N), for the rows B (S, Q, N) and the `aims` a (1 or S, N)."""
    count, elements = rows.shape[1:]
    adjoint = rows.conj().swapaxes(1, 2)
    columns = aims[..., None]
    if count >= elements:
        covariance = adjoint @ rows + loading * np.eye(elements)
        return np.asarray(np.linalg.solve(covariance, columns)[..., 0])
    # Woodbury's identity leaves a smaller system.
    amounts = np.linalg.solve(rows @ adjoint + loading * np.eye(count), rows @ columns)
    return np.asarray((columns - adjoint @ amounts)[..., 0] / loading)
