"""Plain tables over θ and φ give the field that was written."""

import numpy as np
import pytest

import nullsector as ns
from nullsector.exceptions import InputError
from nullsector.files import read_patterns
from tests.library.files import solver_files as write
from tests.library.files.solver_files import source
from tests.library.files.test_far_field_formats import assert_holds

FIELD = source((0.1, -0.05, 0))
OTHER = source(moment=np.array([0.2, 1, 0.5j]))
THETA, PHI = write.mesh()
E_THETA, E_PHI = write.components(FIELD, THETA, PHI)
ANGLES = {"Theta [deg]": THETA, "Phi [deg]": PHI}
PLAIN = write.field_table(FIELD)


def decibels(field):
    return 20 * np.log10(np.abs(field) + 1e-15)


def in_parts(field, suffix="", theta=THETA, phi=PHI):
    headers = ("re(rETheta) [V]", "im(rETheta) [V]", "re(rEPhi) [V]", "im(rEPhi) [V]")
    values = write.parts(*write.components(field, theta, phi))
    return {header + suffix: each for header, each in zip(headers, values, strict=True)}


def in_polar(headers, size, angle):
    values = (size(E_THETA), angle(E_THETA), size(E_PHI), angle(E_PHI))
    return write.csv(ANGLES | dict(zip(headers, values, strict=True)))


def degrees(field):
    return np.angle(field, deg=True)


def side_by_side():
    columns = {"Theta [deg]": write.THETA}
    for phi in write.PHI:
        columns |= in_parts(FIELD, f" - Phi='{phi:g}deg'", write.THETA, phi + 0 * write.THETA)
    return write.csv(columns)


def cartesian():
    columns = dict(ANGLES)
    for axis, values in zip("XYZ", FIELD(write.direction(THETA, PHI)).T, strict=True):
        columns |= {f"re(rE{axis}) [V]": values.real, f"im(rE{axis}) [V]": values.imag}
    return write.csv(columns)


TABLES = {
    "real and imaginary": PLAIN,
    "semicolons and decimal commas": PLAIN.replace(b",", b";").replace(b".", b","),
    "tabs, UTF-16": PLAIN.replace(b",", b"\t").decode().encode("utf-16"),
    "a row of units": PLAIN.replace(b"\n", b"\ndeg,-,V,V,,V\n", 1),
    "a title": b"Far field of the patch\n\n" + PLAIN,
    "signed θ": write.field_table(FIELD, theta=write.THETA.repeat(2)[1:] * ([1] + [1, -1] * 18)),
    "Ludwig 3": write.field_table(FIELD, "ludwig", ("rEL3X", "rEL3Y")),
    "circular": write.field_table(FIELD, "circular", ("rERHCP", "rELHCP")),
    "x, y and z": cartesian(),
    "a column for each φ": side_by_side(),
    "millivolts": in_polar(
        (
            "mag(rETheta) [mV]",
            "ang_rad(rETheta) [rad]",
            "mag(rEPhi) [mV]",
            "ang_rad(rEPhi) [rad]",
        ),
        lambda field: 1e3 * abs(field),
        np.angle,
    ),
    "a range's headers": in_polar(
        ("E_theta (dB)", "E_theta phase (deg)", "E_phi (dB)", "E_phi phase (deg)"),
        decibels,
        degrees,
    ),
    "gains with phases": in_polar(
        ("dB(GainTheta) []", "ang_deg(rETheta) [deg]", "dB(GainPhi) []", "ang_deg(rEPhi) [deg]"),
        decibels,
        degrees,
    ),
    **{
        headers: write.csv(
            ANGLES | dict(zip(headers.split(), in_parts(FIELD).values(), strict=True))
        )
        for headers in ("Et_re Et_im Ep_re Ep_im", "ReEtheta ImEtheta ReEphi ImEphi")
    },
    "radians": write.csv(
        {"theta (rad)": np.radians(THETA), "phi (rad)": np.radians(PHI)} | in_parts(FIELD)
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_form_of_table_gives_the_field(name):
    assert_holds(read_patterns(TABLES[name]), FIELD)


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("dB(RealizedGainTotal)", decibels),
        ("S21 (dB)", decibels),
        ("GainTotal []", np.square),
        ("mag(GainTotal)", np.square),
    ],
)
def test_a_gain_alone_is_read_with_a_note(header, scale):
    theta, phi = write.mesh(write.THETA[:10])
    cosine = np.cos(np.radians(theta))
    patterns = read_patterns(
        write.csv({"Phi[deg]": phi, "Theta[deg]": theta, header: scale(cosine)})
    )
    assert any("no phase and no polarisation" in note for note in patterns.notes)
    # A power of cos²θ over the front half has the directivity 6.
    notes = patterns.pair(ns.Layout([0.0])).notes
    assert f"directivity is {10 * np.log10(6):.2f} dBi" in notes[-1]


def test_gains_of_several_ports_are_warned_of():
    data = write.csv(ANGLES | {"gain (dB)": decibels(np.hypot(abs(E_THETA), abs(E_PHI)))})
    pairing = read_patterns({"1.csv": data, "2.csv": data}).pair(ns.periodic_line(2))
    assert any("have no phases" in warning for warning in pairing.warnings)


@pytest.mark.parametrize("where", ["column", "headers"])
def test_frequencies_are_told_apart(where):
    if where == "column":
        tables = [
            {"Freq [GHz]": gigahertz + 0 * PHI} | ANGLES | in_parts(field)
            for gigahertz, field in ((2, FIELD), (3, OTHER))
        ]
        columns = {key: np.concatenate([each[key] for each in tables]) for key in tables[0]}
    else:
        columns = ANGLES | in_parts(FIELD, " - Freq='2GHz'") | in_parts(OTHER, " - Freq='3GHz'")
    patterns = read_patterns(write.csv(columns))
    assert patterns.frequencies.tolist() == [2e9, 3e9]
    assert_holds(patterns, OTHER, frequency=1)


def test_an_element_column_gives_a_pattern_for_each():
    tables = [
        {"element": number + 0 * PHI} | ANGLES | in_parts(field)
        for number, field in ((2, OTHER), (1, FIELD))
    ]
    patterns = read_patterns(
        write.csv({key: np.concatenate([each[key] for each in tables]) for key in tables[0]})
    )
    assert_holds(patterns, FIELD, port=0)
    assert_holds(patterns, OTHER, port=1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (write.csv(ANGLES | {"AxialRatio": THETA}), "No column holds a field or a gain"),
        (write.csv(ANGLES | dict([*in_parts(FIELD).items()][:3])), "lacks its other half"),
        (PLAIN.replace(b"\n", b"x\n").replace(b'"x', b'"'), r"Line 2, column 6 “im\(rEPhi\)"),
        (PLAIN + write.field_table(OTHER).partition(b"\n")[2], "a second time"),
        (b"\n".join(PLAIN.splitlines()[:200]) + b"\n", "do not fill a grid"),
        (
            write.csv(ANGLES | in_parts(FIELD, " - L='1mm'") | in_parts(OTHER, " - L='2mm'")),
            "several values of l",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_table_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_patterns(data)
