"""Designs of every kind, and the fields of their builds worked out the slow, plain way."""

from dataclasses import dataclass, replace

import numpy as np

from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.antennas.elements import CosineElement, ElementPattern
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.tolerance import Tolerance
from tests.library.brute import own_fields


@dataclass(frozen=True)
class KinkedElements(ElementPattern):
    """A different pattern for each element, with a kink as an interpolated table has."""

    elements: int

    @property
    def count(self):
        return self.elements

    def field(self, directions):
        u = directions[:, :1]
        marks = np.linspace(-1, 1, self.elements)
        return (1 + 0.3 * np.abs(u - marks)) * np.exp(2j * u * marks)


@dataclass(frozen=True)
class TiltedDipoles(ElementPattern):
    """Short crossed dipoles near y, each tilted its own way, so that both polarisations differ."""

    elements: int
    radiates_behind = True

    @property
    def count(self):
        return self.elements

    def field(self, directions):
        marks = np.linspace(-0.4, 0.5, self.elements)
        moments = np.column_stack([marks + 0.2j, np.ones(self.elements), marks**2])
        return moments - (directions @ moments.T)[..., None] * directions[:, None]


def plain_elements(design, directions):
    """(P, M, 1 or N). A polarised design must ask for y, so that its parts are Ludwig's y and x."""
    if design.radiator is None:
        return np.ones((1, len(directions), 1))
    field = design.radiator.field(directions)
    if design.focus and design.spreading:
        rays = design.focus * directions[:, None] - design.layout.positions
        field = own_fields(design.radiator, rays / np.linalg.norm(rays, axis=-1, keepdims=True))
    if field.ndim == 2:
        return field[None]
    assert design.polarisation == "y"
    u, v, w = directions.T
    x = np.column_stack([1 - u * u / (1 + w), -u * v / (1 + w), -u])
    y = np.column_stack([-u * v / (1 + w), 1 - v * v / (1 + w), -v])
    return np.einsum("mnk,pmk->pmn", field, [y, -x])


def plain_components(design, weights, builds, waves):
    """The fields (P, K, S, M)."""
    built = design.layout.positions + builds.displacements
    scale = np.linalg.norm(waves, axis=1)
    amplitudes = 1
    if design.focus is None:
        cycles = built @ waves.T
    else:
        rays = design.focus * waves / scale[:, None] - built[:, :, None]
        distances = np.linalg.norm(rays, axis=-1)
        cycles = scale * (design.focus - distances)
        amplitudes = design.focus / distances if design.spreading else 1
    elements = plain_elements(design, waves / scale[:, None])
    responses = amplitudes * np.exp(2j * np.pi * cycles) * elements.swapaxes(1, 2)[:, None]
    if design.coupling is not None:
        matrices = [design.coupling.matrix(design.layout, ratio) for ratio in scale.round(4)]
        responses = np.einsum("psnm,mnj->psjm", responses, matrices)
    if builds.gains is not None:
        responses *= builds.gains[..., None]
    return np.einsum("kn,psnm->pksm", np.atleast_2d(weights), responses)


def plain_fields(design, weights, builds, waves):
    """The fields (K, S, M) in the beam's polarisation."""
    return plain_components(design, weights, builds, waves)[0]


def steered(design, rng, sets=2):
    """Uneven weights (sets, N) that keep a beam at the look direction."""
    phases = design.layout.positions @ design.look_wave[0]
    size = (sets, len(phases))
    return rng.uniform(0.5, 1.5, size) * np.exp(0.3j * rng.normal(size=size) - 2j * np.pi * phases)


def any_design(rng, elements):
    """A design drawn from every layout, error, pdf, focus and element pattern."""

    def one_of(*options):
        return options[rng.integers(len(options))]

    sides = one_of((40, 0, 0), (40, 0, 0), (15, 15, 0), (15, 15, 2), (0.5, 0, 0))
    positions = (rng.random((elements, 3)) - 0.5) * sides + one_of(0, 0, (7, -2, 1))
    deltas = np.array(one_of((1, 0, 0), (1, 0, 0), (1, 1, 0), (1, 0.5, 0.7), (0, 0, 1), (0, 0, 0)))
    x, y, z = deltas * one_of(1e-3, 0.05, 0.2, 0.49)
    hardware = one_of({}, {}, {"gain_db": 1, "phase_deg": 10}, {"failure": 0.01})
    pdf = one_of("uniform", "gaussian", "triangular", "laplace")
    reach = np.linalg.norm(positions, axis=1).max()
    return Design(
        Layout(positions),
        tolerance=Tolerance(x, pdf, delta_y=y, delta_z=z, **hardware),
        look=one_of(0.0, 0.3, (0.2, -0.1)),
        focus=one_of(None, None, None, 1.05 * reach, 2 * reach + 1, 500.0),
        element=one_of(None, None, CosineElement(1.5), KinkedElements(elements)),
    )


def passive_matrix(rng, ports):
    """It is not symmetric, so that a transposed one shows."""
    matrix = rng.normal(size=(ports, ports)) + 1j * rng.normal(size=(ports, ports))
    return 0.6 * matrix / np.linalg.norm(matrix, 2)


def real_design(rng, elements):
    """`any_design` with polarised patterns, with coupling that varies over a band, or with both."""
    design = any_design(rng, elements)
    matrices = [passive_matrix(rng, elements) for _ in range(2)]
    coupling = SMatrixCoupling(
        matrices, ratios=[0.9, 1.2], radiates=rng.choice(["current", "voltage"])
    )
    changes = [
        {"element": TiltedDipoles(elements), "polarisation": "y"},
        {"element": TiltedDipoles(1), "polarisation": "y"},
        {"element": TiltedDipoles(1), "polarisation": "y", "coupling": coupling},
        {"element": None, "coupling": coupling},
    ]
    return replace(design, **changes[rng.integers(len(changes))])
