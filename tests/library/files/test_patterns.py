import io

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector.files import read_element_table
from nullsector.model.antennas.elements import TabulatedElement

FIRST = [0.1j, 1, -0.1]
SECOND = [1, -1j, 0.1]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("u,re,im\n-0.8660254,0,0.1\n0,1,0\n0.8660254,-0.1,0", {}),
        ("theta,re,im\n-60,0,0.1\n0,1,0\n60,-0.1,0", {}),
        ("Theta [deg];Gain (dBi);Phase [deg]\n60;-20,0;180\n0;0;0\n-60;-20;90", {}),
        ("angle,gain (linear),phase\n-60,0.01,90\n0,1,0\n60,0.01,180", {}),
        ("angle_rad,field\n-1.04719755,0.1j\n0,1\n1.04719755,-0.1", {}),
        ("-60 0.1 90\n0 1 0\n60 0.1 180", {"columns": "angle=1,magnitude=2,phase=3"}),
    ],
)
def test_one_pattern(text, options):
    table = read_element_table(text.encode(), **options)
    np.testing.assert_allclose(table.angles, [-60, 0, 60])
    np.testing.assert_allclose(table.values, FIRST, atol=1e-12)


def test_two_unnamed_columns():
    data = b"-60 -20\n0 0\n60 -20"
    with pytest.raises(InputError, match="linear or in dB"):
        read_element_table(data)
    np.testing.assert_allclose(read_element_table(data, magnitude_units="dB").values, [0.1, 1, 0.1])


def test_a_table_becomes_an_element():
    table = read_element_table(b"theta,mag,phase\n-90,0,0\n0,1,0\n30,0.5,90\n90,0,0")
    element = TabulatedElement(table.values, angles_deg=table.angles)
    np.testing.assert_allclose(element.field(np.array([[0.5, 0, 0.75**0.5]])), [[0.5j]], atol=1e-12)


def arrays():
    stream = io.BytesIO()
    np.savez(stream, theta_deg=[-60, 0, 60], values=np.array([FIRST, SECOND]))
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        b"theta,mag1,phase1,mag2,phase2\n-60,.1,90,1,0\n0,1,0,1,-90\n60,.1,180,.1,0",
        b"element,theta,re,im\n1,-60,0,.1\n2,-60,1,0\n1,0,1,0\n2,0,0,-1\n1,60,-.1,0\n2,60,.1,0",
        arrays(),
    ],
    ids=["wide", "long", "npz"],
)
def test_a_pattern_for_each_element(data):
    np.testing.assert_allclose(read_element_table(data).values.T, [FIRST, SECOND], atol=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("theta,mag\n0,1\n30,1\n0,2", "Line 4.*came before"),
        ("theta,mag\n-1,1\n1,1", "degrees or radians"),
        ("theta,mag\n30,1", "two angles"),
        ("-60 0.1 90\n0 1 0\n60 0.1 180", "which columns hold the pattern"),
        ("theta,mag1,mag2,phase1\n0,1,1,0\n30,1,1,0", "do not pair up"),
        ("theta,gain (dB),directivity (dB)\n0,1,1\n30,1,1", "Several columns"),
        ("element,theta,mag\nA,0,1\nA,30,1\nB,0,1\nB,40,1", "“B” has other angles"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_element_table(text.encode())
