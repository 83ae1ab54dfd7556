"""At a pole every φ is one direction, so each format must end with one vector there."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.files import read_patterns
from tests.library.files import solver_files as write
from tests.library.files.solver_files import HERTZ, source
from tests.library.files.test_far_field_formats import assert_holds

FIELD = source((0.1, -0.05, 0))
WRITERS = {
    "ffd": write.ffd,
    "ffd, φ from −180°": lambda field: write.ffd(field, phi=write.PHI - 180),
    "ffs": lambda field: write.ffs({HERTZ: field}),
    "ascii": write.cst_ascii,
    "ffe": lambda field: write.ffe(write.ffe_block(field)),
    "polar cut": write.grasp,
    "conical cut": lambda field: write.grasp(field, polar=False),
    "table": write.field_table,
}


def written_with(change, writer, field=FIELD):
    """The file whose components (2, M) have passed through `change(components, θ, φ)`."""
    right = write.components

    def changed(field, theta, phi, basis="theta-phi"):
        return change(np.array(right(field, theta, phi, basis)), theta, phi)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(write, "components", changed)
        return writer(field)


def repeating_the_first_row(components, theta, phi):
    for pole in (0, 180):
        first = components[:, (theta == pole) & (phi == 0)]
        if (theta == pole).any():
            components[:, theta == pole] = first[:, :1] if first.size else at_pole(pole)
    return components


def at_pole(theta):
    """Eθ and Eφ (2, 1) of FIELD at φ = 0, where θ̂ is ±x and φ̂ is y."""
    sign = np.cos(np.radians(theta))
    vector = FIELD(np.array([[0, 0, sign]]))[0]
    return np.array([[sign * vector[0]], [vector[1]]])


@pytest.mark.parametrize("name", WRITERS)
def test_a_row_repeated_round_a_pole_becomes_one_vector(name):
    patterns = read_patterns(written_with(repeating_the_first_row, WRITERS[name]))
    assert_holds(patterns, FIELD)
    assert any("At θ = 0° the file repeats one row" in note for note in patterns.notes)
    assert patterns.pair(ns.Layout([0.0])).warnings == ()


@pytest.mark.parametrize("name", WRITERS)
def test_a_sound_pole_is_left_without_a_word(name):
    assert not any("At θ" in note for note in read_patterns(WRITERS[name](FIELD)).notes)


@settings(max_examples=15, deadline=None)
@given(st.floats(0, np.pi), st.floats(-np.pi, np.pi))
def test_any_polarisation_is_restored(tilt, delay):
    field = source(moment=np.array([np.cos(tilt), np.sin(tilt) * np.exp(1j * delay), 0.3]))
    patterns = read_patterns(written_with(repeating_the_first_row, WRITERS["conical cut"], field))
    assert_holds(patterns, field)


def test_a_conical_cut_keeps_the_sidelobes_of_its_array():
    def cosine(k):
        theta = np.arccos(k[:, 2])
        phi = np.arctan2(k[:, 1], k[:, 0])
        down = write.direction(np.degrees(theta) + 90, np.degrees(phi))
        across = write.direction(90 + 0 * theta, np.degrees(phi) + 90)
        return k[:, 2:] * (np.cos(phi)[:, None] * down - np.sin(phi)[:, None] * across) + 0j

    def conical(field):
        return write.grasp(field, polar=False, theta=write.THETA[:10])

    layout = ns.periodic_line(8)
    element = read_patterns(written_with(repeating_the_first_row, conical, cosine)).to_element(
        layout
    )
    u = np.linspace(-0.9, 0.9, 181)
    ours = np.linalg.norm(element.field(np.column_stack([u, 0 * u, np.sqrt(1 - u**2)])), axis=-1)
    assert np.allclose(ours.ravel() / ours.max(), np.sqrt(1 - u**2), atol=1e-3)


def test_the_scatter_of_a_measured_pole_is_averaged():
    def drifting(components, theta, phi):
        return components * np.where(theta == 0, 1 + 0.03 * np.cos(np.radians(3 * phi)), 1)

    patterns = read_patterns(written_with(drifting, write.ffd))
    assert_holds(patterns, FIELD)
    assert patterns.notes == ("At θ = 0° the cuts differ a little, and their mean was taken.",)


def test_a_pole_that_is_listed_once_serves_every_phi():
    header, *rows = write.field_table(FIELD).splitlines()
    angles = [[float(cell) for cell in row.split(b",")[:2]] for row in rows]
    kept = [row for row, (phi, theta) in zip(rows, angles, strict=True) if theta % 180 or not phi]
    assert_holds(read_patterns(b"\n".join([header, *kept, b""])), FIELD)


def fields_round_the_pole(pairing, degrees=0.01):
    return pairing.element.field(write.direction(degrees + 0 * write.PHI, write.PHI))


def test_magnitudes_in_place_of_components_are_warned_of_and_leave_no_jump():
    patterns = read_patterns(written_with(lambda given, *_: np.abs(given) + 0j, write.ffd))
    pairing = patterns.pair(ns.Layout([0.0]))
    [warning] = pairing.warnings
    assert "At θ = 0° the components do not make one vector" in warning
    fields = fields_round_the_pole(pairing)
    assert np.abs(fields - fields[0]).max() < 0.01 * np.abs(fields).max()


def test_an_ideal_source_with_the_same_components_everywhere_is_isotropic():
    patterns = read_patterns(b"0,180,19\n0,360,25\n" + b"0,0,0,1\n" * 19 * 25)
    pairing = patterns.pair(ns.Layout([0.0]))
    assert "taken as Ludwig 3" in pairing.warnings[0]
    fields = fields_round_the_pole(pairing)
    assert np.abs(fields - fields[0]).max() < 0.01 * np.abs(fields).max()
    sizes = np.linalg.norm(fields_round_the_pole(pairing, 35), axis=-1)
    assert np.allclose(sizes, np.linalg.norm(fields[0]), rtol=1e-3)
