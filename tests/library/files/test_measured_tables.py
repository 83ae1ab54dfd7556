"""Element tables as ranges and solvers write them: sweeps of φ, and readings that are missing."""

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector.files import read_element_table
from tests.library.files import solver_files as write

X = np.array([0, 0.5, 1.1, 1.5])
ROUND = np.arange(0, 361, 5.0)


def embedded(u):
    """The fields (A, N) of omnidirectional elements along x, with a ripple and their positions."""
    return (1 + 0.1 * np.outer(u, [1, 0.5, -0.5, -1])) * np.exp(2j * np.pi * np.outer(u, X))


def sweep(phi, theta=90, header="Phi [deg]", gain=1.0):
    columns = {header: phi} if theta is None else {header: phi, "Theta [deg]": theta + 0 * phi}
    for number, field in enumerate(gain * embedded(np.cos(np.radians(phi))).T, 1):
        columns |= {f"re{number}": field.real, f"im{number}": field.imag}
    return write.csv(columns)


def assert_is_from_broadside(table, gain=1.0):
    front = np.abs(table.angles) <= 90
    assert table.angles[front].tolist() == list(range(-90, 91, 5))
    expected = embedded(np.sin(np.radians(table.angles[front])))
    assert np.allclose(table.values[front], gain * expected, atol=1e-7)


@pytest.mark.parametrize(
    ("phi", "broadside"),
    [(ROUND, 90), (ROUND[:-1], 90), (ROUND - 180, 90), (ROUND[:37], 90), (ROUND[36:], 270)],
)
def test_a_sweep_of_phi_at_theta_90_has_its_broadside_across_the_x_axis(phi, broadside):
    table = read_element_table(sweep(phi))
    assert_is_from_broadside(table)
    assert f"broadside is at φ = {broadside}°" in table.notes[-1]


def test_the_side_that_the_elements_face_is_the_front():
    table = read_element_table(
        sweep(ROUND, gain=np.where(ROUND % 360 % 180 == 0, 1, 0.3 + 0.7 * (ROUND > 180)))
    )
    assert_is_from_broadside(table)
    assert "φ = 270°" in table.notes[-1]


def test_a_theta_in_the_headers_counts_too():
    data = write.csv(
        {
            "Phi [deg]": ROUND,
            "mag(rEPhi) [V] - Theta='90deg'": 2 + np.cos(np.radians(ROUND)) ** 3 / 2,
        }
    )
    table = read_element_table(data)
    assert np.allclose(table.values, 2 + np.sin(np.radians(table.angles)) ** 3 / 2)


@pytest.mark.parametrize(
    "data",
    [
        sweep(ROUND, theta=None),
        sweep(ROUND[:37], theta=None, header="angle (deg)"),
        sweep(ROUND[:37], theta=None, header="azimuth (deg)"),
    ],
)
def test_omnidirectional_patterns_with_no_theta_are_asked_about(data):
    with pytest.raises(InputError, match="may start at broadside") as question:
        read_element_table(data)
    assert question.value.arguments == ("angle_from",)
    assert_is_from_broadside(read_element_table(data, angle_from="horizon"))


def test_elements_that_face_along_x_are_asked_about():
    with pytest.raises(InputError, match="may start at broadside"):
        read_element_table(
            sweep(ROUND, gain=1.1 + np.cos(np.radians(ROUND)) ** 7 * 1.09 + 2 * (ROUND == 0))
        )


def test_a_sweep_about_phi_0_keeps_its_angles():
    table = read_element_table(sweep(ROUND[:37] - 90))
    assert table.angles.tolist() == list(range(-90, 91, 5))
    assert "That was taken as broadside" in table.notes[-1]


@pytest.mark.parametrize(
    "row", ["-20,0.9,,0.9,0", "-20,,,,", "-20,NaN,nan,0.9,0", ",0.9,0,0.9,0", "-20,1,0,n/a,-"]
)
def test_rows_with_gaps_are_skipped_only_when_asked(row):
    data = f"pan,re0,im0,re1,im1\n-90,0.1,0,0.2,0\n{row}\n0,1,0,1,1\n45,0.7,0,0.7,0\n90,0.1,0,0.1,0"
    with pytest.raises(InputError, match=r"Line 3, .* skip the rows with gaps \(1 of 5\)") as asked:
        read_element_table(data.encode())
    table = read_element_table(data.encode(), **asked.value.suggestion)
    assert table.angles.tolist() == [-90, 0, 45, 90]
    assert table.values[:2].tolist() == [[0.1, 0.2], [1, 1 + 1j]]
    assert "skipped (1 of 5), on line 3" in table.notes[0]


def test_a_gap_in_one_element_takes_that_angle_from_all():
    data = b"element,theta (deg),mag\n1,-30,1\n1,0,2\n1,30,3\n2,-30,4\n2,0,\n2,30,6\n"
    table = read_element_table(data, skip_gaps=True)
    assert table.values.tolist() == [[1, 4], [3, 6]]


def test_a_gap_in_an_unused_column_costs_no_row():
    table = read_element_table(b"theta (deg),mag,note\n-30,1,\n0,2,peak\n30,3,\n")
    assert len(table.angles) == 3


def test_skipping_never_hides_a_mistyped_number_or_an_empty_column():
    with pytest.raises(InputError, match="not a usable number"):
        read_element_table(b"theta (deg),mag\n-30,1\n0,2.o\n30,3\n", skip_gaps=True)
    with pytest.raises(InputError, match="hardly a row is complete"):
        read_element_table(b"theta (deg),re,im\n-30,1,\n0,2,\n30,3,0\n", skip_gaps=True)


def test_a_whole_far_field_is_sent_to_the_patterns():
    with pytest.raises(InputError, match="import it as far-field patterns") as refusal:
        read_element_table(write.field_table(write.source()))
    assert refusal.value.suggestion == {"reader": "patterns"}
