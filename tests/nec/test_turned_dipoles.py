"""Dipoles that point different ways, judged by nec2c.

The wires are laid out here from Euler's angles, and the library gets the same dipoles as normals
and turns. NEC's own feed currents are the weights, so the coupling plays no part.
"""

import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import nullsector as ns

pytestmark = pytest.mark.skipif(shutil.which("nec2c") is None, reason="nec2c is not installed")
SEGMENTS = 21


def solved(folder, places, wires, volts):
    """The feeds' currents (N,), and θ, φ, Eθ and Eφ (M,) over the front of the sphere."""
    deck = ["CM Turned dipoles", "CE"]
    for tag, (place, wire) in enumerate(zip(places, wires, strict=True), 1):
        ends = " ".join(f"{v:.7f}" for v in (*(place - 0.24 * wire), *(place + 0.24 * wire)))
        deck.append(f"GW {tag} {SEGMENTS} {ends} 0.0002")
    deck += ["GE 0", "FR 0 1 0 0 299.8 0"]
    deck += [f"EX 0 {n} 11 0 {v.real:.9f} {v.imag:.9f}" for n, v in enumerate(volts, 1)]
    deck += ["RP 0 9 24 1000 5 0 10 15", "EN", ""]
    (folder / "turned.nec").write_text("\n".join(deck))
    command = ["nec2c", "-i", "turned.nec", "-o", "turned.out"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    head, patterns = (folder / "turned.out").read_text().split("RADIATION PATTERNS")
    segments = re.findall(r"^ +\d+ +\d+ .*", head.split("CURRENTS AND")[1], re.MULTILINE)
    feeds = segments[SEGMENTS // 2 :: SEGMENTS][: len(places)]
    currents = np.array([complex(*map(float, row.split()[-4:-2])) for row in feeds])
    rows = [line.split() for line in patterns.splitlines()[5 : 5 + 9 * 24]]
    table = np.array([row[:2] + row[-4:] for row in rows], dtype=float)
    return currents, *table[:, :2].T, *(table[:, 2::2] * np.exp(1j * np.radians(table[:, 3::2]))).T


def mismatch(layout, currents, theta, phi, *fields):
    """The worst error in either polarisation, over the peak, after one common factor."""
    element = ns.DipoleCoupling.element
    design = ns.Design(layout, element=element, polarisation="theta", look=(0.3, 0.4))
    toward = {"theta_deg": theta, "phi_deg": phi}
    ours = [
        ns.array_pattern(design, currents, **toward, cross_polar=each) for each in (False, True)
    ]
    ours = np.ravel(ours)
    theirs = np.ravel(fields)
    scale = np.vdot(ours, theirs) / np.vdot(ours, ours)
    return np.abs(scale * ours - theirs).max() / np.abs(theirs).max()


def test_dipoles_that_are_tilted_and_turned(tmp_path):
    random = np.random.default_rng(0)
    places = ns.cylinder(8, 0.8, arc_deg=140).positions
    azimuths = np.linspace(-70, 70, 8)
    elevations = random.uniform(-30, 30, 8)
    turns = random.uniform(-180, 180, 8)
    angles = np.column_stack([azimuths, -elevations, turns])
    frames = Rotation.from_euler("YXZ", angles, degrees=True)
    volts = np.exp(2j * np.pi * random.uniform(size=8))
    found = solved(tmp_path, places, frames.apply([0, 1, 0]), volts)
    normals = frames.apply([0, 0, 1])
    assert mismatch(ns.Layout(places, normals=normals, turns_deg=turns), *found) < 0.03
    assert mismatch(ns.Layout(places, normals=normals, turns_deg=-turns), *found) > 0.3
    assert mismatch(ns.Layout(places), *found) > 0.3


def test_a_ring_that_faces_outward_has_upright_dipoles(tmp_path):
    ring = ns.facing_outward(ns.Layout(ns.cylinder(8, 0.6).positions[:, [0, 2, 1]]))
    volts = np.exp(-2j * np.pi * ring.positions[:, 0])
    found = solved(tmp_path, ring.positions, np.tile([0.0, 0, 1], (8, 1)), volts)
    assert mismatch(ring, *found) < 0.03
