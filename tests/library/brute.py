"""Slow, plain calculations of the expected power pattern, for the fast ones to be held to."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import roots_legendre

from nullsector.model.antennas.elements import ElementPattern


class TiltedElements(ElementPattern):
    """A different smooth pattern for each element."""

    def __init__(self, count):
        self.tilts = np.linspace(-0.5, 0.5, count)

    @property
    def count(self):
        return len(self.tilts)

    def field(self, directions):
        return (1 + directions[:, :1] * self.tilts) * np.exp(1j * directions[:, 1:2] * self.tilts)


def unit(u, v=0.0):
    u, v = np.broadcast_arrays(np.asarray(u, float), np.asarray(v, float))
    return np.stack([u, v, np.sqrt(np.maximum(1 - u * u - v * v, 0))], axis=-1)


def own_fields(element, rays):
    """Element n's field (M, N) or (M, N, 3) toward its own unit vectors `rays[:, n]`."""
    fields = []
    for n, toward in enumerate(rays.swapaxes(0, 1)):
        seen = element.radiates_behind | (toward[:, 2] >= 0)
        found = element.field(np.where(seen[:, None], toward, (0, 0, 1)))[:, n % element.count]
        fields.append((found.T * seen).T)
    return np.stack(fields, axis=1)


def responses(design, waves):
    """Each element's nominal response and its η, for uniform position errors."""
    assert design.tolerance.pdf == "uniform"
    positions = design.layout.positions
    rays = waves[:, None, :]
    cycles = waves @ positions.T
    element = 1 if design.element is None else design.element.field(waves)
    if design.focus:
        rays = design.focus * rays - positions
        distance = np.linalg.norm(rays, axis=-1)
        cycles = design.focus - distance
        rays = rays / distance[..., None]
        if design.spreading:
            own = 1 if design.element is None else own_fields(design.element, rays)
            element = own * design.focus / distance
    eta = np.sinc(2 * np.array(design.tolerance.deltas) * rays).prod(axis=-1)
    return element * np.exp(2j * np.pi * cycles), eta


def nearing(design, waves):
    """The variance of the share by which a displacement changes 1/R, to first order."""
    if not (design.focus and design.spreading):
        return 0
    rays = design.focus * waves[:, None] - design.layout.positions
    return rays**2 @ np.square(design.tolerance.deltas) / 3 / (rays**2).sum(axis=-1) ** 2


def power(design, weights, waves):
    """E|f|² with position errors and failures."""
    alive = 1 - design.tolerance.failure
    parts = []
    for chunk in np.array_split(waves.reshape(-1, 3), waves.size // 6000 + 1):
        response, eta = responses(design, chunk)
        spread = (alive * (1 + nearing(design, chunk)) - (alive * eta) ** 2) * abs(response) ** 2
        parts.append(abs(alive * eta * response @ weights) ** 2 + spread @ abs(weights) ** 2)
    return np.concatenate(parts).reshape(waves.shape[:-1])


def level_db(design, weights, waves):
    response, eta = responses(design, design.look_wave)
    beam = abs((1 - design.tolerance.failure) * eta * response @ weights)[0] ** 2
    return 10 * np.log10(power(design, weights, waves) / beam + 1e-40)


def steered(design):
    return responses(design, design.look_wave)[0][0].conj()


def directivity_db(design, weights, nodes=80):
    heights, shares = roots_legendre(nodes)
    elevations = np.pi / 4 * (heights + 1)
    azimuths = np.linspace(0, 2 * np.pi, 3 * nodes, endpoint=False)
    radii = np.cos(elevations)[:, None]
    front = unit(radii * np.cos(azimuths), radii * np.sin(azimuths))
    halves = [front] if design.element else [front, front * (1, 1, -1)]
    areas = np.pi / 8 * shares * np.cos(elevations)
    mean = sum(areas @ power(design, weights, half).mean(axis=1) for half in halves)
    return 10 * np.log10(power(design, weights, design.look_wave)[0] / mean)


def sky_lobes_db(design, weights, count=161, behind=False):
    """The levels of the highest separate lobes of the sky, highest first."""

    def at(angles):
        reach = np.hypot(*angles) + 1e-300
        front = unit(*(np.asarray(angles) * np.sin(np.minimum(reach, np.pi / 2)) / reach))
        return front * (1, 1, -1 if behind else 1)

    angles = np.array(np.meshgrid(*2 * [np.linspace(-1.58, 1.58, count)]))
    levels = level_db(design, weights, at(angles))
    tops = np.hypot(*angles) < 1.6
    for shift in [(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)]:
        tops &= levels >= np.roll(levels, shift, axis=(0, 1))
    lobes = []
    for start in angles[:, tops].T[np.argsort(-levels[tops])[:20]]:
        if len(lobes) == 4:
            break
        options = {"initial_simplex": start + 0.004 * np.eye(3, 2), "xatol": 1e-5, "fatol": 1e-6}
        found = minimize(
            lambda x: -level_db(design, weights, at(x)[None])[0],
            start,
            method="Nelder-Mead",
            options=options,
        )
        if all(np.linalg.norm(at(found.x) - place) > 2e-3 for _, place in lobes):
            lobes.append((-found.fun, at(found.x)))
    return sorted((level for level, _ in lobes), reverse=True)
