"""The Import dialog's questions about files that leave something open."""

import pytest

from nullsector.files._layout_tables.roles import ROLES
from tests.library.files import solver_files as write

LINE = {"geometry": "periodic", "elements": 2, "sector": (), "null": "0.9"}
BARE = b"!Data is not renormalized\n# GHz S MA\n1 .1 0 .2 0 .2 0 .1 0\n"


@pytest.mark.parametrize("with_pattern", [False, True])
def test_an_unstated_impedance_is_asked_for(look, with_pattern):
    files = {"a.s2p": BARE} | ({"a.ffd": write.ffd(write.source())} if with_pattern else {})
    assert look(files, LINE)[1]["wanted"] == ["impedance"]
    assert look(files, LINE, choices={"impedance": "-3"})[1]["wanted"] == ["impedance"]
    found, shown = look(files, LINE, choices={"impedance": "75"})
    assert shown["ready"]
    assert "impedance" in shown["choices"]
    assert found.plan.after.network.imported.impedance == 75


def test_a_stated_impedance_has_no_field(look):
    assert "impedance" not in look({"a.s2p": BARE.replace(b"MA", b"MA R 75")}, LINE)[1]["choices"]


def test_gaps_are_skipped_with_one_button(look):
    files = {"range.csv": b"pan,re,im\n-90,0.1,0\n-20,0.9,\n0,1,0\n90,0.1,0\n"}
    found, shown = look(files)
    assert (found.kind, shown["wanted"]) == ("pattern", ["skip_gaps"])
    found, shown = look(files, choices=shown["suggestion"]["choices"])
    assert shown["ready"]
    assert found.given.angles.tolist() == [-90, 0, 90]


def test_a_table_over_theta_and_phi_is_taken_for_far_fields(look):
    files = {"report.csv": write.field_table(write.source())}
    found, shown = look(files)
    assert (found.kind, shown["ready"]) == ("patterns", True)
    assert look(files, kind="pattern")[1]["suggestion"]["kind"] == "patterns"


def test_elements_on_a_sphere_are_taken_for_a_layout(look):
    theta, phi = write.mesh([20.0, 40], write.PHI[:-1:2])
    columns = {"r (wavelengths)": 2 + 0 * phi, "theta": theta, "phi": phi, "magnitude": 1 + phi}
    assert look({"dome.csv": write.csv(columns)})[0].kind == "layout"


def test_the_lists_of_roles_settle_an_azimuth(look):
    files = {"ring.csv": b"r (wavelengths),azimuth,elevation\n1,0,3\n1,90,4\n2,200,3\n"}
    assert look(files)[1]["wanted"] == ["columns"]
    picked = {"radius": 1, "bearing": 2}
    columns = ",".join(f"{role}={picked.get(role, 'none')}" for role in ROLES)
    found, shown = look(files, choices={"columns": columns})
    assert shown["table"]["taken"] == ["radius", "bearing", None]
    assert found.given.coordinates[:2].tolist() == [[0, 1, 0], [1, 0, 0]]


@pytest.mark.parametrize(
    ("design", "typed", "expected"),
    [
        ({}, {}, "30GHz"),
        ({"frequency": "30MHz"}, {}, "30MHz"),
        ({}, {"frequency": "30MHz"}, "30MHz"),
    ],
)
def test_the_unit_of_a_frequency_in_a_name_can_be_corrected(look, design, typed, expected):
    files = {"farfield (f=30) [1].txt": write.cst_ascii(write.source())}
    found, shown = look(files, design, choices=typed)
    assert (shown["ready"], found.plan.after.frequency) == (True, expected)
    assert "stated" not in shown["choices"]["frequency"]
