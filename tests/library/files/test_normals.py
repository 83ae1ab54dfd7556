"""Normals and turns, into a layout's file and out of it."""

import io

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.spatial.transform import Rotation

import nullsector as ns
from nullsector.files import export_beam_table, export_weights, read_layout

HALF = np.sqrt(0.75)


def read(header, *rows, **options):
    return read_layout("\n".join([header, *rows]).encode(), units="wavelengths", **options)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("nx,ny,nz", "-1,0,1.7320508075688772", "0,5,0"),
        ("Normal X,normal_y,z normal", f"-0.5,0,{HALF}", "0,1,0"),
        ("normal_theta (deg),normal_phi (deg)", "30,180", "90,90"),
        ("normal_az_deg,normal_el_deg", "-30,0", "0,90"),
        ("normal_bearing_deg,normal_el_deg", "270,60", "0,0"),
    ],
)
def test_each_form_gives_the_same_normals(header, first, second):
    found = read(f"x,y,z,{header}", f"0,0,0,{first}", f"0.7,0,0.2,{second}")
    np.testing.assert_allclose(found.to_layout().normals, [[-0.5, 0, HALF], [0, 1, 0]], atol=1e-12)


def test_columns_can_be_chosen_and_left_out():
    rows = ("0,0,1,0,0,10", "0.7,0,0,0,1,-20")
    chosen = read("x,y,a,b,c,d", *rows, columns="nx=a,ny=b,nz=c,turn=d")
    assert chosen.normals.tolist() == [[1, 0, 0], [0, 0, 1]]
    assert chosen.turns_deg.tolist() == [10, -20]
    assert read("x,y,nx,ny,nz,turn", *rows, columns="ignore=3-6").normals is None


def test_a_layout_with_normals_keeps_its_axes():
    arc = ns.cylinder(9, arc_deg=120)
    rows = [",".join(map(repr, row)) for row in np.hstack([arc.positions, arc.normals]).tolist()]
    assert np.array_equal(read("x,y,z,nx,ny,nz", *rows).coordinates, arc.positions)
    assert not read("x,y,z,nx,ny,nz", *rows, columns="ignore=4-6").coordinates[:, 2].any()


def test_the_numbers_of_a_grid_are_no_normals():
    with pytest.raises(ns.InputError, match="not clear what to do"):
        read("x,y,nx,ny", "0,0,1,1", "0.5,0,2,1", "0,0.5,1,2", "0.5,0.5,2,2")


def test_a_normal_of_zero_length_is_refused_with_its_line():
    with pytest.raises(ns.InputError, match="line 3 the normal has zero length"):
        read("x,y,z,nx,ny,nz", "0,0,0,0,0,1", "0.7,0,0,0,0,0")


@pytest.mark.parametrize("count", [3, 8])
@pytest.mark.parametrize("name", ["csv", "npz", "mat"])
def test_exports_carry_the_normals_and_the_turns(name, count):
    arc = ns.cylinder(count, arc_deg=100)
    layout = ns.Layout(arc.positions, normals=arc.normals, turns_deg=np.arange(count) * 1.5)
    weights = np.exp(1j * np.arange(count))
    data = export_weights(layout, weights, name)
    back = read_layout(data).to_layout()
    np.testing.assert_allclose(back.positions, layout.positions, atol=1e-14)
    np.testing.assert_allclose(back.normals, layout.normals, atol=1e-14)
    np.testing.assert_allclose(back.turns_deg, layout.turns_deg)
    np.testing.assert_allclose(ns.files.read_weights(data).values, weights)


def cst_rotations(layout):
    data = export_weights(layout, np.ones(len(layout)), "cst", frequency="1GHz")
    return Rotation.from_euler("ZYZ", np.loadtxt(io.BytesIO(data))[:, 6:], degrees=True)


@pytest.mark.parametrize(
    ("layout", "up"), [(ns.cylinder(8), (0, 1, 0)), (ns.ring(5, outward=True), (0, 0, 1))]
)
def test_the_angles_for_cst_stand_each_element_upright_and_outward(layout, up):
    rotations = cst_rotations(layout)
    np.testing.assert_allclose(rotations.apply((0, 0, 1)), layout.normals, atol=1e-12)
    np.testing.assert_allclose(rotations.apply((0, 1, 0)) - up, 0, atol=1e-12)


def test_a_turn_is_anticlockwise_for_cst_too():
    layout = ns.Layout([0, 1], normals=[(0, 0, 1), (1, 0, 0)], turns_deg=[90, 90])
    own_x = cst_rotations(layout).apply((1, 0, 0))
    np.testing.assert_allclose(own_x, [(0, 1, 0), (0, 1, 0)], atol=1e-12)


def test_our_file_for_cst_is_read_back_with_its_normals():
    random = np.random.default_rng(3)
    normals = np.vstack([random.normal(size=(5, 3)), np.eye(3), -np.eye(3)])
    turns = random.uniform(-170, 170, 11)
    layout = ns.Layout(random.normal(size=(11, 3)), normals=normals, turns_deg=turns)
    weights = np.exp(1j * np.arange(11))
    data = export_weights(layout, weights, "cst", frequency="1GHz")
    back = read_layout(data).to_layout(frequency="1GHz")
    np.testing.assert_allclose(back.normals, layout.normals, atol=1e-12)
    np.testing.assert_allclose(back.turns_deg, turns, atol=1e-8)
    np.testing.assert_allclose(ns.files.read_weights(data).values, weights)


def test_the_file_for_hfss_says_that_it_has_no_normals():
    for layout, is_said in (ns.cylinder(4), True), (ns.grid(4), False):
        data = export_weights(layout, np.ones(4), "hfss", frequency="1GHz")
        assert (b"cannot hold the elements' normals" in data) == is_said


def test_matlab_gets_the_angles_of_a_conformal_array():
    layout = ns.Layout([0, 1, 2], normals=[(0, 1, 0), (1, 0, 1), (-1, -1, 0)])
    found = loadmat(io.BytesIO(export_weights(layout, np.ones(3), "mat")))
    np.testing.assert_allclose(found["element_normal"], [[90, 0, -135], [0, 45, 0]])


def test_beam_tables_carry_the_normals():
    layout = ns.ring(4, outward=True)
    scan = ns.scan(ns.Design(layout, element=ns.CardioidElement()), [0.5, 1.0])
    arrays = np.load(io.BytesIO(export_beam_table(scan, "npz")))
    variables = loadmat(io.BytesIO(export_beam_table(scan, "mat")))
    np.testing.assert_array_equal(arrays["normals"], layout.normals)
    np.testing.assert_array_equal(variables["normals"], layout.normals.T)
    np.testing.assert_allclose(variables["element_normal"] % 360, [[0, 90, 180, 270], [0] * 4])
