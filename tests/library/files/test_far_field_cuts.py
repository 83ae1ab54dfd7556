"""Far fields that hold one cut serve a line in its plane, and nothing else."""

import numpy as np
import pytest

import nullsector as ns
from nullsector.exceptions import InputError
from nullsector.files import read_layout, read_patterns
from tests.library.files import solver_files as write
from tests.library.files.solver_files import HERTZ, source

X = np.array([0, 0.6, 1.3, 3.1])
SIGNED = np.arange(-90, 91, 2.0)
HALF = np.arange(0, 181, 2.0)
ROUND = np.arange(0, 361, 2.0)
ANGLES = np.array([-89.0, -47, -3, 0, 21, 75])
WEIGHTS = np.array([1, 0.5j, -0.7, 0.2 + 0.3j])
x, y, z = np.eye(3)
# The grid, the line and its broadside, in the files' frame.
CUTS = {
    "signed θ": ((SIGNED, [0.0]), x, z),
    "φ = 0 and 180": ((HALF, [0.0, 180]), x, z),
    "θ round the circle": ((ROUND, [0.0]), x, z),
    "φ = 180": ((SIGNED, [180.0]), x, z),
    "a line along y": ((SIGNED, [90.0]), y, z),
    "θ = 90": (([90.0], HALF), x, y),
    "θ = 90, behind": (([90.0], HALF + 180), x, -y),
}


def solved(grid, line=x, about="origin"):
    moments = [np.array([1, 0.4j, 0.3 + 0.1 * n]) for n in range(len(X))]
    fields = [source(at * line, moment) for at, moment in zip(X, moments, strict=True)]
    written = fields if about == "origin" else [source(moment=moment) for moment in moments]
    files = {f"port{n}": write.ffd({HERTZ: field}, *grid) for n, field in enumerate(written, 1)}
    return fields, read_patterns(files)


@pytest.mark.parametrize("about", ["origin", "element"])
@pytest.mark.parametrize("name", CUTS)
def test_a_cut_gives_the_power_of_its_sources(name, about):
    grid, line, broadside = CUTS[name]
    fields, patterns = solved(grid, line, about)
    imported = read_layout(
        ("x,y,z\n" + write.lines(*np.outer(line, X)).replace(" ", ",")).encode(), units="m"
    )
    layout = imported.to_layout(frequency=HERTZ)
    pairing = patterns.pair(layout, frame=imported.frame, units="m")
    assert (pairing.phase, pairing.warnings) == (about, ())
    assert any("Broadside is in that plane" in note for note in pairing.notes) == (not broadside[2])

    u = np.sin(np.radians(ANGLES))
    w = np.cos(np.radians(ANGLES))
    ours = pairing.element.field(np.column_stack([u, 0 * u, w]))
    ours *= np.exp(2j * np.pi * np.outer(u, layout.positions[:, 0]))[..., None]
    along = imported.frame.rotation[0]
    toward = np.outer(u, along) + np.outer(w, broadside)
    axes = [along, np.cross(broadside, along), broadside]
    theirs = np.stack([field(toward) @ np.transpose(axes) for field in fields], axis=1)
    ours, theirs = (np.einsum("mna,n->ma", each, WEIGHTS) for each in (ours, theirs))
    ours, theirs = (each[:, :, None] * each[:, None].conj() for each in (ours, theirs))
    assert np.allclose(ours / np.abs(ours).max(), theirs / np.abs(theirs).max(), atol=1e-4)


def test_a_cut_follows_the_frequency():
    sweep = {0.9 * HERTZ: source(moment=np.array([0, 1.0, 0])), 1.1 * HERTZ: source(moment=3.0 * y)}
    patterns = read_patterns(write.ffd(sweep, SIGNED, [0.0]))
    element = patterns.to_element(ns.Layout(X), frequency=HERTZ, bandwidth=0.2)
    sizes = np.abs(element.field_over_band(np.outer([0.9, 1, 1.1], z))[:, 0, 1])
    assert np.allclose(sizes / sizes[0], [1, 2, 3], atol=1e-4)


def test_directions_off_the_cut_are_refused():
    layout = ns.Layout(X)
    element = solved((SIGNED, [0.0]))[1].to_element(layout)
    with pytest.raises(InputError, match="one cut alone"):
        ns.Design(layout, element=element, nulls=[(0.5, 0.1)])
    with pytest.raises(InputError, match="does not lie in that plane"):
        solved((SIGNED, [90.0]))[1].to_element(layout)
    for grid in ((SIGNED[5:-5], [0.0]), (HALF, [0.0]), ([90.0], HALF[:46]), ([60.0], ROUND)):
        with pytest.raises(InputError, match="does not cover the directions"):
            solved(grid)[1].to_element(layout)


def test_a_lone_pattern_states_its_own_directivity():
    def upright(k):
        return z - k * k[:, 2:] + 0j

    notes = read_patterns(write.ffd(upright)).pair(ns.Layout([0.0])).notes
    assert f"directivity is {10 * np.log10(1.5):.2f} dBi, toward θ = 90°" in notes[-1]


ELEVATION = (SIGNED, np.array([0.0]))
OTHER_PLANE = (SIGNED, np.array([90.0]))
CONE = (np.array([60.0]), ROUND)


def as_feko(requests):
    blocks = (
        write.ffe_block(source(), request=f"Cut{number}", theta=theta, phi=phi)
        for number, (theta, phi) in enumerate(requests)
    )
    return write.ffe(*blocks)


def as_grasp(requests):
    return b"".join(write.grasp(source(), 1, len(grid[1]) == 1, *grid) for grid in requests)


@pytest.mark.parametrize(
    "writer", [lambda requests: write.nec([(0, 0, 0)], requests=requests), as_feko, as_grasp]
)
@pytest.mark.parametrize("requests", [(ELEVATION, CONE), (CONE, ELEVATION)])
def test_of_several_requests_the_cut_that_serves_is_used_and_named(writer, requests):
    patterns = read_patterns(writer(requests))
    assert any("the cut at φ = 0° was used. Not used: " in note for note in patterns.notes)
    toward = write.direction(ANGLES, 0 * ANGLES)
    ours = np.linalg.norm(patterns.to_element(ns.Layout(X)).field(toward), axis=-1).ravel()
    theirs = np.linalg.norm(source()(toward), axis=-1)
    assert np.allclose(ours / ours.max(), theirs / theirs.max(), atol=1e-3)


def test_the_ports_choose_the_cut_in_their_own_plane():
    data = write.nec(np.outer(X, y), requests=((SIGNED, [45.0]), CONE, OTHER_PLANE))
    patterns = read_patterns(data)
    pairing = patterns.pair(patterns.layout.to_layout(frequency=HERTZ))
    assert any("the cut at φ = 90° was used" in note for note in patterns.notes + pairing.notes)
    assert pairing.warnings == ()
