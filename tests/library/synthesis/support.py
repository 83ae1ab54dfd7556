"""Plain calculations that the synthesis tests compare with, and the designs that they share."""

import numpy as np
from hypothesis import strategies as st

from nullsector.model.design import Design
from nullsector.model.pdfs import PDFS
from nullsector.model.standard_layouts import random_line
from nullsector.model.tolerance import Tolerance
from nullsector.synthesis import METHODS

# The methods that need nothing but a design.
NULLING = [kind for name, kind in METHODS.items() if name not in ("given", "mask")]
EXACT = [kind for kind in NULLING if kind.name not in ("min-sector-power", "max-sinr")]


def sines(*degrees):
    return [float(np.sin(np.radians(angle))) for angle in degrees]


def rows(design, u, v=0.0):
    """Far-field steering vectors (M, N) of isotropic elements."""
    u, v = np.broadcast_arrays(np.atleast_1d(np.asarray(u, float)), v)
    waves = np.column_stack([u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))])
    return np.exp(2j * np.pi * waves @ design.layout.positions.T)


def spherical_rows(design, u, v=0.0):
    u, v = np.broadcast_arrays(np.atleast_1d(np.asarray(u, float)), v)
    points = design.focus * np.column_stack([u, v, np.sqrt(1 - u**2 - v**2)])
    ranges = np.linalg.norm(points[:, None] - design.layout.positions, axis=-1)
    amplitudes = design.focus / ranges if design.spreading else 1
    return amplitudes * np.exp(2j * np.pi * (design.focus - ranges))


def level_db(design, weights, u, v=0.0):
    """The nominal pattern relative to its beam."""
    steer = rows if design.focus is None else spherical_rows
    beam = steer(design, design.look.u, design.look.v) @ weights
    return 20 * np.log10(np.abs(steer(design, u, v) @ weights) / np.abs(beam) + 1e-20)


def constrained_minimum(form, constraints, values):
    """The w of least wᴴ·form·w with constraints @ w = values, from the Lagrange system."""
    count = len(constraints)
    system = np.block([[form, constraints.conj().T], [constraints, np.zeros((count, count))]])
    return np.linalg.solve(system, np.concatenate([np.zeros(len(form)), values]))[: len(form)]


def assert_parallel(weights, expected, tolerance=1e-9):
    """The two differ by one complex factor alone."""
    scaled = expected * np.vdot(expected, weights) / np.vdot(expected, expected)
    np.testing.assert_allclose(weights, scaled, rtol=0, atol=tolerance * np.abs(weights).max())


@st.composite
def line_designs(draw):
    """Random lines with errors of every kind, and a sector that point nulls can fill."""
    aperture = draw(st.floats(20, 100))
    low = draw(st.floats(0.3, 0.7))
    tolerance = Tolerance(
        draw(st.floats(0.005, 0.3)),
        draw(st.sampled_from(list(PDFS))),
        delta_z=draw(st.sampled_from([0, 0.05])),
        gain_db=draw(st.sampled_from([0, 0.5])),
        phase_deg=draw(st.sampled_from([0, 5])),
        failure=draw(st.sampled_from([0, 0.02])),
    )
    return Design(
        random_line(draw(st.integers(16, 40)), aperture, seed=draw(st.integers(0, 999))),
        tolerance=tolerance,
        look=draw(st.floats(-0.2, 0.1)),
        sectors=[(low, low + draw(st.floats(0.1, 2)) / aperture)],
    )
