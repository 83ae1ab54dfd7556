"""A sloped mask, written out plainly, and a dense sample of the sky under it."""

import numpy as np

from tests.library.brute import unit


def angles_deg(design, waves):
    """The angle between each wave and the beam."""
    cosines = waves @ unit(design.look.u, design.look.v) / np.linalg.norm(waves, axis=-1)
    return np.degrees(np.arccos(cosines.clip(-1, 1)))


def mask_db(design, waves):
    angles, levels = np.array(design.mask.corners).T
    return np.interp(np.log10(angles_deg(design, waves)), np.log10(angles), levels)


def masked_waves(design, step_deg, frequencies=1):
    """Waves in front of the array and under the mask, on cones about the beam.

    Each corner has its cone, and the horizon is sampled too. A line keeps to the plane v = 0.
    """
    corners = [angle for angle, _ in design.mask.corners]
    angles = np.radians(np.append(np.arange(corners[0], 180, step_deg), corners))
    turns = np.radians([0, 180] if design.layout.is_line else np.arange(0, 360, step_deg))
    look = unit(design.look.u, design.look.v)
    side = np.cross((0, 1, 0), look) / np.linalg.norm(np.cross((0, 1, 0), look))
    round_beam = np.outer(np.cos(turns), side) + np.outer(np.sin(turns), np.cross(look, side))
    cones = np.cos(angles)[:, None, None] * look + np.sin(angles)[:, None, None] * round_beam
    horizon = unit(np.cos(turns), np.sin(turns))
    horizon = horizon[angles_deg(design, horizon) >= corners[0]]
    waves = np.vstack([cones[cones[..., 2] >= 0], horizon])
    ratios = 1 + design.bandwidth * np.linspace(-0.5, 0.5, frequencies)
    return np.vstack([ratio * waves for ratio in np.unique(ratios)])
