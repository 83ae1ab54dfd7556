"""Local frames, the example layouts, and real layouts where they are at hand."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from nullsector.exceptions import InputError
from nullsector.files import Frame, ImportedLayout, read_layout
from nullsector.model.design import Design
from nullsector.synthesis import synthesize

ROOT = Path(__file__).parents[3]
REAL = ROOT.parent / "shared" / "layouts"
FIELD = np.array([[0, 0, 0.1], [30, 5, -0.1], [-12, 40, 0.05], [8, -25, 0], [-20, -9, 0.12]])
ANGLES = st.tuples(*[st.floats(-180, 180)] * 3)


def read(points, header="x,y,z", **options):
    rows = [",".join(map(repr, point)) for point in np.asarray(points, dtype=float).tolist()]
    return read_layout("\n".join([header, *rows]).encode(), **options)


def earth_centred(latitude, longitude, height):
    """The closed form for WGS 84, from its two semi-axes."""
    a = 6378137.0
    b = 6356752.314245
    radius = a * a / np.hypot(a * np.cos(latitude), b * np.sin(latitude))
    across = (radius + height) * np.cos(latitude)
    z = (radius * (b / a) ** 2 + height) * np.sin(latitude)
    return np.array([across * np.cos(longitude), across * np.sin(longitude), z])


@pytest.mark.parametrize("site", [(52.9, 6.6), (-26.7, 116.7), (34.1, -107.6), (-89.9, 10)])
def test_earth_centred_coordinates_become_east_north_up(site):
    place = np.array([*np.radians(site), 400])
    steps = np.diag([1e-5, 1e-5, 1])[[1, 0, 2]]
    axes = np.array([earth_centred(*(place + s)) - earth_centred(*(place - s)) for s in steps])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    local = FIELD - FIELD.mean(axis=0)
    imported = read(earth_centred(*place) + local @ axes)
    np.testing.assert_allclose(imported.coordinates, local, atol=1e-6)
    assert f"latitude {site[0]:.4f}°" in imported.notes[-1]


def test_a_map_grid_is_not_taken_for_the_equator():
    imported = read(FIELD + np.array([500_000, 6_358_500, 50]), units="m")
    np.testing.assert_allclose(imported.coordinates, FIELD - FIELD.mean(axis=0), atol=1e-6)


def test_a_nearly_flat_layout_is_left_alone():
    np.testing.assert_array_equal(read(FIELD).coordinates, FIELD)
    with pytest.raises(InputError, match="not on the Earth"):
        read(FIELD, frame="earth")


@given(ANGLES)
def test_a_tilted_plane_is_levelled_and_never_mirrored(angles):
    tilted = Rotation.from_euler("zxz", angles, degrees=True).apply(FIELD)
    local = read(tilted).coordinates
    np.testing.assert_allclose(pdist(local), pdist(FIELD))
    assert np.linalg.det(local[1:4] - local[0]) == pytest.approx(
        np.linalg.det(FIELD[1:4] - FIELD[0])
    )
    assert np.ptp(local[:, 2]) < 0.3 + 70 * np.sin(np.radians(2))
    np.testing.assert_array_equal(read(tilted, frame="as-is").coordinates, tilted)


@given(ANGLES)
def test_a_line_in_any_direction_is_a_line(angles):
    line = np.outer([0, 1, 2.5, 7], [1, 0, 0])
    turned = Rotation.from_euler("zxz", angles, degrees=True).apply(line) + 3
    layout = read(turned).to_layout(units="wavelengths")
    assert layout.is_line
    np.testing.assert_allclose(pdist(layout.positions), pdist(line))


def test_offsets_from_a_line_are_told_and_can_be_kept():
    points = [[0, 0.004, 0], [100, -0.004, 0], [200, -0.004, 0], [300, 0.004, 0]]
    imported = read(points, units="m")
    stored = ImportedLayout(imported.coordinates.tolist(), units="m", residual=imported.residual)
    assert stored.to_layout(frequency="3GHz").is_line
    assert "4 mm or 0.04 wavelengths rms" in stored.warnings(frequency="3GHz")[0]
    kept = read(points, units="m", frame="local")
    np.testing.assert_allclose(kept.coordinates[:, 1], np.array(points)[:, 1])
    assert kept.warnings(frequency="3GHz") == ()


def test_two_long_rows_are_not_a_line():
    rows = [[x, y, 0] for x in range(1000) for y in (0, 0.5)]
    assert read(rows).coordinates.tolist() == rows


@pytest.mark.parametrize(
    ("name", "count", "units"),
    [("sparse_line.csv", 16, "mm"), ("field_station.txt", 24, "m"), ("spiral.xml", 32, "m")],
)
def test_the_example_layouts(name, count, units):
    imported = read_layout(ROOT / "assets" / "layouts" / name)
    assert (len(imported), imported.units) == (count, units)


@pytest.mark.skipif(not REAL.is_dir(), reason="the public layouts are not part of the project")
@pytest.mark.parametrize(
    ("name", "count", "metres", "columns", "wave"),
    [
        ("oskar_station_layout.txt", 2587, 80.0, [1, 2], {"frequency": "100MHz"}),
        ("eda2_antenna_locations.txt", 256, 35.2, [2, 3, 4], {"frequency": "160MHz"}),
        ("mwa_128T_layout.csv", 128, 2874, [4, 5, 6], {"frequency": "150MHz"}),
        ("wsrt.itrf.txt", 14, 2700, [1, 2, 3], {"frequency": "1.4GHz"}),
        ("acoular_tub_vogel64.xml", 64, 1.465, [2, 3, 4], {"frequency": "2kHz", "speed": 343}),
        ("sfs_rostock_2018.csv", 64, 5.042, [1, 2, 3], {"frequency": "500Hz", "speed": 343}),
    ],
)
def test_real_layouts_load_and_take_a_null(name, count, metres, columns, wave):
    imported = read_layout(REAL / name, units="m")
    assert (len(imported), imported.extent) == (count, pytest.approx(metres, rel=5e-4))
    assert [c.number for c in imported.columns if c.role in ("x", "y", "z")] == columns
    layout = imported.to_layout(**wave)
    assert layout.is_line == name.startswith("wsrt")
    weights = synthesize(Design(layout, nulls=[0.6])).weights
    assert abs(np.exp(2j * np.pi * layout.positions @ [0.6, 0, 0.8]) @ weights) < 1e-8 * count


@given(ANGLES, st.sampled_from([0, 1e4, earth_centred(0.9, 0.1, 50)]), st.booleans())
def test_the_frame_leads_back_to_the_file(angles, origin, line):
    shape = FIELD * [1, 0, 0] if line else FIELD
    points = Rotation.from_euler("zxz", angles, degrees=True).apply(shape) + origin
    imported = read(points, units="m")
    stored = Frame(imported.frame.rotation.tolist(), imported.frame.origin.tolist())
    np.testing.assert_allclose(stored.to_file(imported.coordinates), points, rtol=0, atol=1e-6)
    np.testing.assert_allclose(stored.from_file(points), imported.coordinates, atol=1e-6)


@pytest.mark.parametrize("rotation", [-np.eye(3), 1.1 * np.eye(3), np.eye(2), np.nan * np.eye(3)])
def test_a_frame_is_a_rotation(rotation):
    with pytest.raises(InputError, match="neither stretch nor mirror"):
        Frame(rotation)
