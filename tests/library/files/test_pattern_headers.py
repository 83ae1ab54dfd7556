"""Element tables as solvers and test ranges write them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.exceptions import InputError
from nullsector.files import ElementTable, read_element_table
from nullsector.model.layout import Layout

ANGLES = np.array([-90, -45, 0, 45, 90])
FIELD = np.array([0.1, 0.5, 2, 1, 0.2])
PHASE = np.array([30, 10, 0, -20, -100])
WHOLE = FIELD * np.exp(1j * np.radians(PHASE))
DB = 20 * np.log10(FIELD)
AT = " - Freq='10GHz' Phi='0deg'"


def read(columns, /, **options):
    header = ",".join(f'"{name}"' for name in columns)
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return read_element_table("\n".join([header, *rows]).encode(), **options)


def question(columns, /, **options):
    with pytest.raises(InputError) as caught:
        read(columns, **options)
    return caught.value


@pytest.mark.parametrize(
    ("header", "values"),
    [
        *((h, FIELD**2) for h in ("GainTotal []", "RealizedGainTheta []", "DirTotal []" + AT)),
        *((h, FIELD**2) for h in ("mag(GainLHCP) []", "GAINTOTAL []", "Abs(Dir.)[   ]")),
        *((h, FIELD**2) for h in ("Directivity (linear)", "realised_gain_lin", "Power (W)")),
        *((h, FIELD**2) for h in ("Power pattern (linear)", "gain magnitude (ratio)")),
        *((h, FIELD**2) for h in ("normalize(GainTotal) []", "Measured gain of patch (abs)")),
        *((h, DB) for h in ("dB(GainTotal) []" + AT, "dB10(DirTotal) []", "dB(rETotal) []")),
        *((h, DB) for h in ("dB20(rEPhi) []", "dB10normalize(GainTotal) []", "G (dBi)")),
        *((h, DB) for h in ("Gain (dBic)", "Abs(Grlz)[dBi]", "S21 (dB)", "Gain(Total) [dB]")),
        *((h, -DB) for h in ("loss (dB)", "Attenuation [dB]", "Rejection_dB", "Gain loss (dB)")),
        ("dB20(GainTotal) []", 2 * DB),
        ("dB10(rETotal) []", DB / 2),
        ("Received power (dBm)", DB + 30),
        ("mag(rETheta) [mV]" + AT, 1000 * FIELD),
        ("rETotal [V]", FIELD),
        ("E (V/m)", FIELD),
        ("|E|", FIELD),
        ("mag(rETotal)^2 []", FIELD**2),
        ("dB（GainTotal） []", DB),
        ("Gtot [-]", FIELD**2),
        ("dB below peak", -DB),
        ("dB(GainTotal) [] - Setup1 : LastAdaptive", DB),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_magnitudes(header, values):
    np.testing.assert_allclose(read({"Theta [deg]": ANGLES, header: values}).values, FIELD)


@pytest.mark.parametrize(
    "columns",
    [
        {"mag(rETheta) [V]" + AT: FIELD, "ang_deg(rETheta) [deg]" + AT: PHASE},
        {"dB(GainPhi) []": DB, "cang_deg(rEPhi) []": PHASE},
        {"dB(rEPhi)": DB, "ang_rad(rEPhi) [rad]": np.radians(PHASE)},
        {"re(rETheta) [V]" + AT: WHOLE.real, "im(rETheta) [mV]" + AT: 1000 * WHOLE.imag},
        {"Abs(Theta)[V/m]": FIELD, "Phase(Theta)[deg.]": PHASE},
        {"Re": WHOLE.real, "Im": WHOLE.imag, "Gain (dB)": DB, "Phase": PHASE},
        {"ch1_dB": DB, "ch1_deg": PHASE},
        {"Loss (dB)": -DB, "Phase angle (deg)": PHASE},
        {"rETheta [mV]": [f"{z.real * 1e3}{z.imag * 1e3:+}i" for z in WHOLE]},
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_complex_fields(columns):
    constant = {"Freq [GHz]": [10] * 5, "Phi [deg]": [0] * 5}
    np.testing.assert_allclose(read({**constant, "Theta [deg]": ANGLES, **columns}).values, WHOLE)


@pytest.mark.parametrize(
    "header", ["G", "P (linear)", "response", "GainTotal", "Directivity", "loss"]
)
def test_plain_numbers_that_may_be_powers_are_asked_about(header):
    assert question({"theta": ANGLES, header: FIELD}).arguments == ("magnitude_units",)


@pytest.mark.parametrize(
    "headers",
    [
        ("E-plane (dB)", "H-plane (dB)"),
        ("co (dB)", "cross (dB)"),
        ("gain_0 (dB)", "gain_90 (dB)"),
        ("Gain 2GHz (dB)", "Gain 3GHz (dB)"),
        ("measured (dB)", "simulated (dB)"),
        ("dB(GainTheta) []", "dB(GainPhi) []"),
        ("gain (dB)", "psi (deg)"),
        ("gain (dB)", "cable loss (dB)"),
    ],
)
def test_a_second_column_is_not_taken_for_a_second_element(headers):
    columns = {"theta": ANGLES, headers[0]: DB, headers[1]: DB[::-1]}
    assert question(columns).arguments == ("columns",)
    np.testing.assert_allclose(read(columns, columns="magnitude=2").values, FIELD)


@pytest.mark.parametrize("header", ["Pegel (dB)", "dB(AxialRatioValue) []"])
def test_decibels_that_may_be_no_gain_are_asked_about(header):
    assert question({"theta": ANGLES, header: DB.max() - DB}).arguments == ("columns",)


@pytest.mark.parametrize("header", ["G_lin", "Dtheta", "Ganancia", "P/Pmax", "G/G0"])
def test_a_linear_gain_is_a_power_however_it_is_spelled(header):
    table = read({"theta": ANGLES, header: np.square(FIELD)}, magnitude_units="linear")
    np.testing.assert_allclose(table.values, FIELD)


def test_minus_infinity_decibels_is_a_null():
    table = read({"theta": ANGLES, "gain (dB)": [-np.inf, *DB[1:]]})
    np.testing.assert_allclose(table.values, [0, *FIELD[1:]], atol=1e-40)


def test_elements_go_by_number_or_by_choice():
    named = {f"dB(GainTotal) [] - Port='{n}'": DB + 20 * np.log10(n) for n in (1, 3, 2)}
    np.testing.assert_allclose(read({"theta": ANGLES, **named}).values[2], [2, 4, 6])
    lettered = {"theta": ANGLES, "A (dB)": DB, "B (dB)": DB - 20}
    np.testing.assert_allclose(read(lettered, columns="magnitude=2-3").values[2], [2, 0.2])
    stacked = {"port": ["P2"] * 5 + ["P1"] * 5, "theta": [*ANGLES] * 2, "mag": [*FIELD, *2 * FIELD]}
    np.testing.assert_allclose(read(stacked).values[2], [4, 2])


WIDE = {
    "Theta [deg]": ANGLES,
    "dB(GainTotal) []" + AT: DB,
    "dB(GainTotal) [] - Freq='10GHz' Phi='90deg'": DB[::-1],
}
LONG = {
    "Freq [GHz]": [10] * 10,
    "Phi [deg]": [0] * 5 + [90] * 5,
    "Theta [deg]": [*ANGLES] * 2,
    "dB(GainTotal) []": [*DB, *DB[::-1]],
}


@pytest.mark.parametrize("columns", [WIDE, LONG], ids=["wide", "long"])
def test_one_of_several_cuts_is_chosen(columns):
    error = question(columns)
    assert (error.arguments, error.suggestion) == (("cut",), {"cut": "Phi=0deg"})
    np.testing.assert_allclose(read(columns, **error.suggestion).values, FIELD)
    np.testing.assert_allclose(read(columns, cut="phi=90.0, freq=10").values, FIELD[::-1])
    assert question(columns, cut="Freq=10MHz").arguments == ("cut",)


def test_opposite_half_cuts_make_one_across_the_pole():
    halves = np.r_[WHOLE[2:], -WHOLE[2::-1]]
    columns = {"phi": [0] * 3 + [180] * 3, "theta": [0, 45, 90] * 2}
    table = read({**columns, "re": halves.real, "im": halves.imag})
    np.testing.assert_array_equal(table.angles, ANGLES)
    np.testing.assert_allclose(table.values, WHOLE)


@pytest.mark.parametrize("header", ["elevation (deg)", "El", "Elev. angle [°]", "altitude"])
def test_elevation_is_converted(header):
    table = read({header: 90 - ANGLES, "gain (dB)": DB})
    np.testing.assert_array_equal(table.angles, ANGLES)
    np.testing.assert_allclose(table.values, FIELD)


@pytest.mark.parametrize(
    ("header", "angles", "origin"),
    [
        ("Elevation (deg)", ANGLES, "broadside"),
        ("Angle from horizon", ANGLES, "broadside"),
        ("Phi [deg]", 90 - ANGLES, "horizon"),
        ("angle", 90 - ANGLES, "horizon"),
    ],
)
def test_an_angle_of_unclear_origin_is_asked_about(header, angles, origin):
    columns = {header: angles, "gain (dB)": DB}
    assert question(columns).arguments == ("angle_from",)
    np.testing.assert_allclose(read(columns, angle_from=origin).values, FIELD)


@pytest.mark.parametrize(
    "angles",
    [
        {"Azimuth (deg)": ANGLES, "Elevation (deg)": [0] * 5},
        {"Zenith angle": ANGLES},
        {"sin(theta)": np.sin(np.radians(ANGLES))},
        {"Elevation": 90 - ANGLES, "Theta": ANGLES},
    ],
)
def test_other_names_for_theta(angles):
    np.testing.assert_allclose(read({**angles, "gain (dB)": DB}).angles, ANGLES)


THETA = np.arange(-90, 91, 5.0)


def embedded(count, seed):
    """Patterns with a ripple of 10%, and a phase of their own each."""
    rng = np.random.default_rng(seed)
    turns = rng.random(count) + np.outer(np.sin(np.radians(THETA)), rng.normal(size=count))
    ripple = 1 + 0.1 * np.exp(2j * np.pi * turns)
    return np.cos(np.radians(THETA))[:, None] * ripple * np.exp(2j * np.pi * rng.random(count))


def position_phases(x):
    return np.exp(2j * np.pi * np.outer(np.sin(np.radians(THETA)), x))


@given(st.integers(2, 12), st.floats(0.4, 3), st.integers(0, 100))
def test_the_phase_reference_is_found(count, spacing, seed):
    x = spacing * np.arange(count)
    own = embedded(count, seed)
    for values in (own, own * position_phases(x)):
        found = ElementTable(THETA, values).referred_to_elements(Layout(x))
        np.testing.assert_allclose(found.values, own, atol=1e-12)
        assert len(found.notes) == (values is not own)


def test_a_far_origin_leaves_patterns_that_can_be_interpolated():
    x = np.arange(4) / 2
    values = np.cos(np.radians(THETA))[:, None] * position_phases(x + 30)
    element = ElementTable(THETA, values).referred_to_elements(Layout(x)).to_element()
    between = element.field(np.array([[np.sin(0.2), 0, np.cos(0.2)]]))
    np.testing.assert_allclose(abs(between), np.cos(0.2), rtol=1e-3)


@pytest.mark.parametrize("scale", [-1, 2])
def test_phases_that_fit_neither_reference_are_asked_about(scale):
    x = np.arange(4) / 2
    table = ElementTable(THETA, embedded(4, 0) * position_phases(scale * x))
    with pytest.raises(InputError) as caught:
        table.referred_to_elements(Layout(x))
    assert caught.value.arguments == ("pattern_phase",)
    assert table.referred_to_elements(Layout(x), "element") is table
    assert table.referred_to_elements(Layout(x), "origin").notes


@pytest.mark.parametrize(
    "data",
    [
        b"Theta [deg],dB(GainTotal) [] - Phi='90deg'\n-90,-20\n0,0\n90,-20\n",
        b"Phi [deg],Theta [deg],Gain [dB]\n90,-90,-20\n90,0,0\n90,90,-20\n",
        b"Phi [deg],Theta [deg],Gain [dB]\n90,0,0\n90,90,-20\n270,0,0\n270,90,-20\n",
    ],
)
def test_a_cut_off_the_plane_of_x_is_a_question(data):
    with pytest.raises(InputError, match="not at φ = 0") as question:
        read_element_table(data)
    assert np.allclose(read_element_table(data, **question.value.suggestion).values, [0.1, 1, 0.1])


@pytest.mark.parametrize("header", ["mag2", "abs2", "mag^2", "|E|^2", "magsq"])
def test_a_lone_column_that_may_be_a_square_is_a_question(header):
    data = f"theta (deg),{header}\n-90,0.25\n0,1\n90,0.25\n".encode()
    with pytest.raises(InputError):
        read_element_table(data)
    table = read_element_table(data, columns="magnitude=2", magnitude_units="power")
    assert np.allclose(table.values, [0.5, 1, 0.5])
