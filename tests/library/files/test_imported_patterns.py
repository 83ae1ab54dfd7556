"""Imported patterns on a layout give the field of the sources that they were written from."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import nullsector as ns
from nullsector.exceptions import InputError
from nullsector.files import read_layout, read_patterns
from nullsector.studies.coupling_drift import level_with_coupling_drift_db
from tests.library.files import solver_files as write
from tests.library.files.solver_files import HERTZ, source

LINE = np.array([[x, 0.0, 0.0] for x in (0, 0.6, 2.3, 7.1)])
PLANE = np.array([[x, y, 0.0] for y in (0, 0.5) for x in (0, 0.5, 1)])
TOWARD = write.direction(*write.mesh([1.0, 13, 37, 64, 86], [-3.0, 52, 181, 299]))


def moment(number):
    return np.array([1, 0.4j, 0.3]) + 0.1 * np.exp(1j * number * np.array([1, 2, 3]))


def solved(places, about="origin", turn=None, writer=write.ffd):
    """The sources at `places`, and a file for each."""
    fields = [source(place, moment(n), turn) for n, place in enumerate(places)]
    own = [source(moment=moment(n), turn=turn) for n in range(len(places))]
    written = fields if about == "origin" else own
    return fields, {f"port{n}": writer({HERTZ: field}) for n, field in enumerate(written, 1)}


def assert_radiates_as(element, layout, fields, rotation=None, ratio=1.0, within=2e-3):
    """The fields may differ by one scale, and by a phase in each direction that all ports share."""
    rotation = np.eye(3) if rotation is None else rotation
    ours = element.field_over_band(ratio * TOWARD)
    ours = ours * np.exp(2j * np.pi * ratio * TOWARD @ layout.positions.T)[..., None]
    theirs = np.stack([field(TOWARD @ rotation) @ rotation.T for field in fields], axis=1)
    phases = np.exp(1j * np.angle((ours * theirs.conj()).sum(axis=(1, 2), keepdims=True)))
    scaled = ours / phases * np.linalg.norm(theirs) / np.linalg.norm(ours)
    assert np.abs(scaled - theirs).max() < within * np.abs(theirs).max()


@pytest.mark.parametrize("about", ["origin", "element"])
@pytest.mark.parametrize("places", [LINE, PLANE, LINE[:2], LINE + np.array([6, -4, 2])])
def test_the_data_tell_the_phase_reference(places, about):
    fields, files = solved(places, about)
    layout = ns.Layout(places - places.mean(axis=0))
    pairing = read_patterns(files).pair(layout)
    assert (pairing.phase, pairing.warnings) == (about, ())
    assert_radiates_as(pairing.element, layout, fields)


def test_the_data_outrank_a_formats_habit_and_the_user_outranks_both():
    patterns = read_patterns(solved(LINE, "element", writer=write.ffs)[1])
    assert patterns.pair(ns.Layout(LINE)).phase == "element"
    forced = patterns.pair(ns.Layout(LINE), phase="origin")
    assert forced.phase == "origin"
    assert "slopes show each element's own position" in forced.warnings[0]


@pytest.mark.parametrize("writer", [write.ffd, write.ffs])
def test_phases_that_fit_neither_reading_are_a_question(writer):
    patterns = read_patterns(solved(LINE / 2, writer=writer)[1])
    with pytest.raises(InputError, match="check the layout") as question:
        patterns.to_element(ns.Layout(LINE))
    assert question.value.arguments == ("phase",)
    assert "phase centres" in patterns.pair(ns.Layout(LINE), phase="origin").warnings[0]


@pytest.mark.parametrize("order", [[5, 4, 3, 2, 1, 0], [0, 3, 1, 4, 2, 5], [1, 0, 2, 3, 4, 5]])
def test_files_in_another_order_than_the_layout_are_paired_by_their_phase(order):
    fields, files = solved(PLANE)
    layout = ns.Layout(PLANE[order])
    pairing = read_patterns(files).pair(layout)
    assert pairing.files == tuple(f"port{n + 1}" for n in order)
    assert f"1 ← port{order[0] + 1}, 2 ← port{order[1] + 1}," in pairing.notes[-1]
    assert "another order" in pairing.warnings[0]
    assert_radiates_as(pairing.element, layout, [fields[n] for n in order])


def test_a_map_pairs_by_name_or_position_and_refuses_another_array():
    fields, files = solved(PLANE, "element")
    patterns = read_patterns({**files, "map": write.element_map("abcdef", files, PLANE)})
    for names in (None, "fedcba"):
        layout = ns.Layout(PLANE[::-1] + 3, names=names)
        pairing = patterns.pair(layout)
        assert pairing.names == tuple("fedcba")
        assert_radiates_as(pairing.element, layout, fields[::-1])
    with pytest.raises(InputError, match="not the array that was solved"):
        patterns.pair(ns.Layout(1.5 * PLANE))


def test_a_map_with_every_port_at_one_point_gives_no_layout():
    _, files = solved(LINE)
    patterns = read_patterns({**files, "map": write.element_map("abcd", files, 0 * LINE)})
    assert (patterns.layout, patterns.phase) == (None, "origin")


@settings(max_examples=8, deadline=None)
@given(
    angles=st.tuples(*[st.integers(-180, 180)] * 3), about=st.sampled_from(["origin", "element"])
)
def test_patterns_and_their_origin_turn_with_the_layout(angles, about):
    turn = Rotation.from_euler("zxz", angles, degrees=True).as_matrix()
    places = PLANE @ turn.T + [80, -30, 20]
    fields, files = solved(places, about, turn)
    imported = read_layout(("x y z\n" + write.lines(*1e3 * places.T)).encode(), units="mm")
    layout = imported.to_layout(frequency=HERTZ)
    element = read_patterns(files).to_element(layout, frame=imported.frame, units="mm")
    assert_radiates_as(element, layout, fields, imported.frame.rotation)


@pytest.mark.parametrize("angle", [90, -90])
def test_an_upright_map_is_turned_to_face_its_patterns(angle):
    turn = Rotation.from_euler("x", angle, degrees=True).as_matrix()
    fields, files = solved(PLANE @ turn.T, turn=turn)
    patterns = read_patterns({**files, "map": write.element_map("abcdef", files, PLANE @ turn.T)})
    rotation = patterns.layout.frame.rotation
    layout = patterns.layout.to_layout(frequency=HERTZ)
    assert np.allclose(rotation[2], turn[:, 2])
    assert_radiates_as(patterns.to_element(layout), layout, fields, rotation)


def test_a_pattern_in_a_frame_of_its_own_is_turned_back():
    turn = Rotation.from_euler("y", 90, degrees=True).as_matrix()
    keys = "#U-Vector: (0, 0, -1)\n#V-Vector: (0, 1, 0)\n"
    cst = write.ffs({HERTZ: source()}, z="1 0 0", x="0 0 -1")
    for data in (cst, write.ffe(write.ffe_block(source(), keys=keys))):
        layout = ns.Layout([0.0])
        assert_radiates_as(read_patterns(data).to_element(layout), layout, [source(turn=turn)])


def test_each_frequency_loses_its_own_position_phase():
    files = {
        str(n): write.ffd({ratio * HERTZ: source(ratio * place) for ratio in (0.8, 1.0, 1.2)})
        for n, place in enumerate(LINE)
    }
    patterns = read_patterns(files)
    layout = ns.Layout(LINE)
    element = patterns.to_element(layout, frequency=HERTZ, bandwidth=0.3)
    assert_radiates_as(element, layout, [source(1.1 * place) for place in LINE], ratio=1.1)
    between = ns.Layout(0.9 * LINE)
    assert "interpolated" in patterns.pair(between, frequency=0.9 * HERTZ).warnings[0]
    for options, missing in (
        ({}, "frequency"),
        ({"frequency": HERTZ, "bandwidth": 0.5}, "bandwidth"),
    ):
        with pytest.raises(InputError) as refusal:
            patterns.to_element(layout, **options)
        assert refusal.value.arguments == (missing,)


def test_one_pattern_serves_all_and_another_count_is_refused():
    layout = ns.Layout(LINE)
    element = read_patterns(write.ffd(source((3, 0, 1)))).to_element(layout)
    assert_radiates_as(element, layout, [source(place) for place in LINE])
    with pytest.raises(InputError, match="2 patterns, and the array has 4 elements"):
        read_patterns(solved(LINE[:2])[1]).to_element(layout)


def test_a_half_sphere_serves_and_less_does_not():
    layout = ns.Layout([0.0])
    pairing = read_patterns(write.ffd(source(), write.THETA[:10])).pair(layout)
    assert "nothing radiates past" in pairing.notes[0]
    assert_radiates_as(pairing.element, layout, [source()])
    for grid in ({"theta": write.THETA[:7]}, {"phi": write.PHI[:12]}, {"phi": write.PHI[:1]}):
        with pytest.raises(InputError, match="does not cover the directions"):
            read_patterns(write.ffd(source(), **grid)).to_element(layout)


def test_part_of_a_sphere_serves_a_line_in_one_of_its_cuts_and_no_plane():
    patterns = read_patterns(write.ffd(source(), phi=write.PHI[:13]))
    assert "only the cut at φ = 0° was used" in patterns.pair(ns.Layout(LINE)).notes[0]
    with pytest.raises(InputError, match="does not cover the directions"):
        patterns.to_element(ns.Layout([(0, 0), (0.5, 0), (0, 0.5)]))


@pytest.mark.parametrize("phi", [[0.0, 45, 90], [0.0, 90], [0.0, 60, 120, 180]])
def test_a_few_cuts_of_a_symmetric_pattern_are_completed(phi):
    horn = source(moment=np.array([0, 1.0, 0]))
    layout = ns.Layout([0.0])
    pairing = read_patterns(write.grasp(horn, 3, phi=phi)).pair(layout)
    assert "mirror image" in pairing.notes[0]
    assert_radiates_as(pairing.element, layout, [horn])


def test_ripple_that_the_grid_misses_is_a_warning():
    def embedded(own, other):
        return lambda k: source(own)(k) + 0.05 * source(other)(k)

    for distance, warnings in ((0.5, 0), (9.0, 1)):
        places = np.array([[0, 0, 0], [distance, 0, 0]])
        files = {"1": write.ffd(embedded(*places)), "2": write.ffd(embedded(*places[::-1]))}
        found = read_patterns(files).pair(ns.Layout(places)).warnings
        assert ["finer steps" in warning for warning in found] == [True] * warnings


def test_one_wrong_file_among_many_is_named():
    places = np.outer(np.arange(8) / 2, [1, 0, 0])
    files = solved(places)[1]
    warnings = read_patterns(files | {"port4": files["port3"]}).pair(ns.Layout(places)).warnings
    assert "pattern of element 4 radiates from" in warnings[0]


def test_a_set_is_not_put_on_a_far_larger_array():
    patterns = read_patterns(solved(LINE / 2)[1])
    with pytest.raises(InputError, match="check the layout"):
        patterns.pair(ns.Layout(10 * LINE))


def test_directivities_lose_the_ports_relative_levels():
    def directivity(fields):
        return write.cst_ascii(fields[HERTZ], quantity="Dir.", unit="dBi")

    patterns = read_patterns(solved(LINE, writer=directivity)[1])
    assert "relative levels are lost" in patterns.pair(ns.Layout(LINE)).warnings[0]


def test_two_principal_cuts_do_not_serve_a_plane_in_silence():
    def cuts(fields):
        return write.ffd(fields, np.arange(-90, 91, 5.0), [0.0, 90])

    pairing = read_patterns(solved(PLANE, writer=cuts)[1]).pair(ns.Layout(PLANE))
    assert "only 4 values of φ" in pairing.warnings[-1]
    assert not read_patterns(solved(LINE, writer=cuts)[1]).pair(ns.Layout(LINE)).warnings


def dual_polarised(about):
    """Two ports at each place, polarised along x and y, with the fields that they radiate."""
    places = np.repeat([[0, 0, 0], [0.5, 0, 0], [1.0, 0, 0], [1.5, 0, 0]], 2, axis=0)
    moments = np.tile(np.eye(3)[:2], (4, 1))
    fields = [source(place, each) for place, each in zip(places, moments, strict=True)]
    written = fields if about == "origin" else [source(moment=each) for each in moments]
    files = {f"p{n}.ffd": write.ffd({HERTZ: field}) for n, field in enumerate(written)}
    files["map.txt"] = write.element_map(list("abcdefgh"), list(files), places)
    return places, fields, read_patterns(files)


@pytest.mark.parametrize("about", ["origin", "element"])
@pytest.mark.parametrize("order", [range(8), [6, 4, 2, 0, 7, 5, 3, 1]])
def test_two_ports_may_share_a_position(about, order):
    places, fields, patterns = dual_polarised(about)
    layout = ns.Layout(places[list(order)])
    pairing = patterns.pair(layout)
    assert (pairing.phase, pairing.warnings) == (about, ())
    assert any("ports share a position" in note for note in pairing.notes)
    assert_radiates_as(pairing.element, layout, [fields[port] for port in order])


def test_an_idle_second_polarisation_changes_no_figure():
    places, _, patterns = dual_polarised("element")
    asked = {"nulls": [0.6], "tolerance": ns.Tolerance(0.01), "polarisation": "y"}
    layout = ns.Layout(places)
    both = ns.Design(layout, element=patterns.to_element(layout), **asked)
    weights = ns.synthesize(both).weights
    layout = ns.Layout(places[1::2])
    lone = read_patterns(write.ffd(source(moment=np.array([0, 1.0, 0])))).to_element(layout)
    single = ns.Design(layout, element=lone, **asked)
    ours = ns.measure(both, weights)
    expected = ns.measure(single, ns.synthesize(single).weights)
    assert ours.sector_power_db == pytest.approx(expected.sector_power_db, abs=0.01)
    assert ours.dynamic_range_db == pytest.approx(expected.dynamic_range_db, abs=0.01)
    assert level_with_coupling_drift_db(both, weights) is None
    with pytest.raises(InputError, match="needs the mutual terms"):
        ns.synthesize(replace(both, coupling_drift=True))


def test_opposite_weights_on_two_polarisations_are_not_superdirective():
    places, _, patterns = dual_polarised("element")
    layout = ns.Layout(places)
    design = ns.Design(layout, element=patterns.to_element(layout), polarisation="x")
    solution = ns.synthesize(design, ns.Given(np.tile([1, -1.1], 4)))
    assert ns.measure(design, solution.weights).gain_loss_db > 3
    assert not any("superdirective" in warning for warning in solution.warnings)
