"""Layouts in latitude and longitude, or in radius and angle, give the right positions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from nullsector.exceptions import InputError
from nullsector.files import read_layout
from tests.library.files.test_frames import earth_centred

STEPS = np.array([[0, 0, 0], [1, 2, 3], [-2, 1, 1], [3, -1, -2], [1, 1, 0.5]]) * [1e-3, 1e-3, 1]


def table(header, rows):
    lines = [",".join(map(repr, row)) for row in np.asarray(rows, dtype=float).tolist()]
    return "\n".join([header, *lines]).encode()


@settings(max_examples=30, deadline=None)
@given(st.floats(-89, 89), st.floats(-180, 180))
def test_places_anywhere_on_earth_keep_their_distances(latitude, longitude):
    places = STEPS + np.array([latitude, longitude, 400])
    truth = [earth_centred(*np.radians(place[:2]), place[2]) for place in places]
    imported = read_layout(table("lat,lon,height (m)", places), frame="earth")
    assert imported.units == "m"
    assert np.allclose(pdist(imported.coordinates), pdist(truth), atol=1e-6)


def test_a_degree_at_45_has_its_published_lengths():
    # A degree of latitude is 111,132 m there, and one of longitude 78,847 m.
    data = b"Longitude,Latitude,alt (ft)\n179.9995,45,0\n-179.9995,45,0\n179.9995,45.001,10\n"
    imported = read_layout(data)
    offsets = 0.3048 * (imported.coordinates[1:] - imported.coordinates[0])
    assert imported.units == "ft"
    assert np.allclose(offsets, [[78.847, 0, 0], [0, 111.132, 3.048]], atol=2e-3)
    assert any("last digit is worth about 11 m" in note for note in imported.notes)


PLAIN = "lat,lon\n-26.705,-116.675\n-26.7025,-116.67\n-26.7,-116.68"


@pytest.mark.parametrize(
    "text",
    [
        "name,Latitude (deg),Longitude (deg)\nA,-26.705,243.325\nB,-26.7025,243.33\nC,-26.7,243.32",
        "lat;lng\n-26,705;-116,675\n-26,7025;-116,67\n-26,7;-116,68",
        "Latitude (S),Longitude (W)\n26.705,116.675\n26.7025,116.67\n26.7,116.68",
        "lat,lon\n26.705S,116.675W\n26.7025° S,116.67° W\nS26.7,W116.68",
        "lat,lon\n26°42'18\"S,116°40'30\"W\n26°42′09″ S,116°40′12″ W\n26°42.0'S,116°40.8'W",
        "lat\tlon\n26 42 18 S\t116 40 30 W\n-26 42 09\t-116 40 12\n-26d42m00s\t-116d40m48s",
        "id lat lon\n1 -26:42:18 -116:40:30\n2 -26:42:09 -116:40:12\n3 -26:42:00 -116:40:48",
        "lat,lon,lat_sigma\n-26.705,-116.675,0.1\n-26.7025,-116.67,0.2\n-26.7,-116.68,0.1",
        table(
            "lat (rad),lon (rad)", np.radians(np.loadtxt(PLAIN.split()[1:], delimiter=","))
        ).decode(),
    ],
)
def test_every_way_of_writing_a_place_gives_the_same_layout(text):
    expected = read_layout(PLAIN.encode()).coordinates
    assert np.allclose(read_layout(text.encode()).coordinates, expected, atol=1e-6)


def test_the_columns_of_a_table_with_no_header_can_be_chosen():
    data = PLAIN.partition("\n")[2].encode()
    imported = read_layout(data, columns="latitude=1,longitude=2")
    assert np.array_equal(imported.coordinates, read_layout(PLAIN.encode()).coordinates)


def test_east_and_north_are_preferred_to_latitude_and_longitude():
    imported = read_layout(b"lat,lon,east (m),north (m)\n1,2,0,0\n1,3,5,0\n2,2,0,7")
    assert imported.coordinates[:, :2].tolist() == [[0, 0], [5, 0], [0, 7]]


RING = [[2, 0, 0], [0, 2, 0], [-1, 0, 0], [1.5, -1.5 * 3**0.5, 0]]
RAISED = np.add(RING, np.outer([0, 1, 3, 0], [0, 0, 1]))
DOME = [[2, 0, 0], [0, 3**0.5, 1], [0, 0, 1], [-3, 0, 0]]


@pytest.mark.parametrize(
    ("header", "rows", "options", "expected"),
    [
        ("r (m),theta (deg)", [[2, 0], [2, 90], [1, 180], [3, -60]], {}, RING),
        ("angle,radius_m", [[0, 2], [90, 2], [180, 1], [300, 3]], {}, RING),
        ("rho [m],phi [rad]", [[2, 0], [2, np.pi / 2], [1, np.pi], [3, -np.pi / 3]], {}, RING),
        (
            "r,phi",
            [[2, 0], [2, np.pi / 2], [1, np.pi], [3, -np.pi / 3]],
            {"units": "m", "angle_units": "radians"},
            RING,
        ),
        ("distance (m),bearing", [[2, 90], [2, 0], [1, 270], [3, 150]], {}, RING),
        ("r (m),azimuth", [[2, 90], [2, 0], [1, 270], [3, 150]], {"columns": "bearing=2"}, RING),
        ("r (m),azimuth", [[2, 0], [2, 90], [1, 180], [3, -60]], {"columns": "angle=2"}, RING),
        ("r (m),phi,z (cm)", [[2, 0, 0], [2, 90, 100], [1, 180, 300], [3, 300, 0]], {}, RAISED),
        ("r (m),theta,phi", [[2, 90, 0], [2, 60, 90], [1, 0, 0], [3, 90, 180]], {}, DOME),
        (
            "r (m),az (deg),el (deg)",
            [[2, 0, 0], [2, 90, 30], [1, 0, 90], [3, 180, 0]],
            {"columns": "angle=az"},
            DOME,
        ),
    ],
)
def test_polar_positions_become_cartesian(header, rows, options, expected):
    imported = read_layout(table(header, rows), frame="as-is", **options)
    assert imported.units == "m"
    assert np.allclose(imported.coordinates, expected, atol=1e-12)


def test_weights_may_follow_polar_positions():
    data = b"name,r (mm),angle (deg),mag,phase (deg)\nA,10,0,1,0\nB,10,120,2,90\nC,10,240,1,0"
    imported = read_layout(data)
    assert imported.names == ("A", "B", "C")
    assert np.allclose(imported.weights, [1, 2j, 1])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("lat,lon\n116.1,26\n116.2,26.1", {}, "a latitude is at most 90°"),
        ("lat,lon\n52°61'N,6°1'E\n52°1'N,6°2'E", {}, "Line 2, column 1 .* is not a latitude"),
        ("lat,lon\n52.1E,6.1N\n52.2E,6.2N", {}, "is not a latitude"),
        ("lat,lon\n52.1,6.1\n52.2,", {}, "Line 3, column 2"),
        ("lat (S),lon\n-26.1,6.1\n-26.2,6.2", {}, "their side is not clear"),
        ("lat,height\n52.1,6.1\n52.2,6.2", {}, "not one set of coordinates"),
        ("lat,lon\n52,6\n-52,-174", {}, "far from the Earth's surface"),
        ("lat,lon,RL\n52.1,6.1,3.5\n52.2,6.2,4.1", {}, "could change the result"),
        (PLAIN, {"units": "wavelengths"}, "not wavelengths"),
        ("r,azimuth\n1,0\n1,90", {}, "which way column 2"),
        ("r,angle (deg cw)\n1,0\n1,90", {}, "which way column 2"),
        ("r,angle\n1,0\n1,3", {}, "degrees or radians"),
        ("r,angle\n-1,0\n1,90", {}, "cannot be negative"),
        ("r,phi,elevation\n1,0,10\n1,90,20", {}, "an angle or a height"),
        ("x,r,phi\n1,1,0\n2,1,90", {"columns": "x=1,radius=2"}, "not one set of coordinates"),
        ("x,y\n1,0\n1,90", {"angle_units": "degrees"}, "for positions in radius and angle"),
    ],
)
def test_what_is_unclear_or_impossible_is_refused_with_its_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_layout(text.encode(), **options)


def test_an_elevation_that_is_chosen_as_the_height_is_not_asked_about():
    imported = read_layout(b"r,phi,elevation\n1,0,10\n1,90,20", columns="z=3", frame="as-is")
    assert imported.coordinates.tolist() == [[1, 0, 10], [0, 1, 20]]
