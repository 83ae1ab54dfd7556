"""Touchstone files of every spelling give the S-matrix of one known impedance matrix."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import skrf

import nullsector as ns
from nullsector.exceptions import InputError
from nullsector.files import ImportedNetwork, read_network

PUBLIC = Path(__file__).parents[4] / "shared" / "patterns"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public solver files are absent")
# Not reciprocal, so that a transpose shows.
Z = np.array(
    [[73 + 10j, -12 - 30j, 4 + 17j], [-10 - 25j, 70, -12 - 28j], [3 + 15j, -9 - 31j, 75j + 60]]
)


def scattering(z, ohms=50.0):
    scale = np.diag(np.broadcast_to(ohms, len(z)) ** -0.5)
    z, identity = scale @ z @ scale, np.eye(len(z))
    return (z - identity) @ np.linalg.inv(z + identity)


def rows(matrix, form="RI", frequency=1, by_column=False):
    def pair(value):
        size = abs(value)
        angle = np.degrees(np.angle(value))
        both = {"RI": (value.real, value.imag), "MA": (size, angle), "DB": (ns.db(size**2), angle)}
        return "{:.12e} {:.12e}".format(*both[form])

    matrix = [np.ravel(np.transpose(matrix))] if by_column else matrix
    return f"{frequency} " + "".join(" ".join(map(pair, row)) + "\n" for row in matrix)


def version2(options, body, ports=3, keys=""):
    return (
        f"[Version] 2.0\n{options}\n[Number of Ports] {ports}\n{keys}[Number of Frequencies] 1\n"
        f"[Network Data]\n{body}[End]\n"
    )


def hfss(references, s=None):
    ohms = " ".join(f"{z.real} {z.imag}" for z in references)
    names = "".join(f"! Port[{n}] = p{n}:1\n" for n in (1, 2, 3))
    body = rows(scattering(Z, references) if s is None else s, "MA")
    return f"!Data is not renormalized\n# GHZ S MA\n{names}{body}! Port Impedance{ohms}\n"


S = scattering(Z)
TWO = Z[:2, :2]
EVEN = (Z + Z.T) / 2
COMPLEX = np.array([40 + 3j, 55 - 8j, 90 + 0j])
_ROOTS = np.diag(COMPLEX.real**-0.5)
POWER_WAVES = (
    _ROOTS @ (Z - np.diag(COMPLEX.conj())) @ np.linalg.inv(_ROOTS @ (Z + np.diag(COMPLEX)))
)
FILES = {
    **{form: (f"# GHz S {form} R 50\n" + rows(S, form), Z) for form in ("RI", "MA", "DB")},
    "defaults": ("! measured\n#\n" + rows(S, "MA"), Z),
    "any order": ("# s ri r 50 mhz\n" + rows(S, frequency=1000), Z),
    "75 ohms": ("# GHz S RI R 75\n" + rows(scattering(Z, 75.0)), Z),
    "two ports": ("# GHz S RI R 50\n" + rows(scattering(TWO), by_column=True), TWO),
    "Z": ("# GHz Z RI R 50\n" + rows(Z / 50), Z),
    "Y": ("# GHz Y RI R 50\n" + rows(np.linalg.inv(Z) * 50), Z),
    "Z, version 2": (version2("# GHz Z RI R 50", rows(Z)), Z),
    "Y, version 2": (version2("# GHz Y MA R 75", rows(np.linalg.inv(Z), "MA")), Z),
    "references": (
        version2("# GHz S RI", rows(scattering(Z, [50.0, 75, 30])), keys="[Reference] 50 75\n30\n"),
        Z,
    ),
    "12_21": (version2("# GHz Z RI", rows(TWO), 2, "[Two-Port Data Order] 12_21\n"), TWO),
    "upper": (
        version2(
            "# GHz Z RI",
            rows([EVEN[0, :2], EVEN[1, 1:2]]),
            2,
            "[Two-Port Data Order] 21_12\n[Matrix Format] Upper\n",
        ),
        EVEN[:2, :2],
    ),
    "HFSS": (hfss(COMPLEX), Z),
    "power waves": ("! S-parameter uses the power definition\n" + hfss(COMPLEX, POWER_WAVES), Z),
}


@pytest.mark.parametrize("name", FILES)
def test_every_spelling_gives_the_same_network(name):
    content, z = FILES[name]
    layout = ns.periodic_line(len(z))
    for data in (content.encode(), content.replace("\n", "\r\n").encode("utf-16")):
        network = read_network(data)
        assert network.frequency == 1e9
        assert np.allclose(network.s[0], scattering(z, network.impedance))
    coupling = network.to_coupling(layout, port_impedance=100)
    assert np.allclose(coupling.matrix(layout), 200 * np.linalg.inv(z + 100 * np.eye(len(z))))


@pytest.mark.parametrize(
    ("references", "ohms"), [(COMPLEX, 50), ([49.0, 49.5, 49.2], 50), ([480.0, 481, 482], 481)]
)
def test_ports_get_one_reference(references, ohms):
    network = read_network(hfss(np.array(references, complex)).encode())
    assert (network.impedance, network.names) == (ohms, ("p1:1", "p2:1", "p3:1"))
    assert f"converted to {ohms} Ω" in network.notes[0]
    assert ImportedNetwork.from_bytes(network.to_bytes()).digest == network.digest


@pytest.mark.parametrize("form", ["ri", "ma", "db"])
@pytest.mark.parametrize(
    ("references", "options"),
    [
        (75.0, {}),
        (75.0, {"write_z0": True}),
        (COMPLEX[:2], {"write_z0": True}),
        (50.0, {"r_ref": 75}),
        *((75.0, {"parameter": kind}) for kind in "ZYGH"),
    ],
)
def test_whatever_scikit_rf_writes_is_read(form, references, options):
    frequency = skrf.Frequency.from_f([1, 2], unit="GHz")
    theirs = skrf.Network(
        frequency=frequency, z=[TWO, TWO], z0=[np.broadcast_to(references, 2)] * 2
    )
    text = theirs.write_touchstone("a", return_string=True, form=form, **options)
    network = read_network(text.encode())
    assert np.allclose(network.s[1], scattering(TWO, network.impedance))


@pytest.mark.parametrize("start", ["!Data is not renormalized\n# GHz S RI\n", "# GHz S RI R\n"])
def test_an_impedance_that_is_not_stated_is_asked_for(start):
    data = (start + rows(scattering(Z, 75.0))).encode()
    with pytest.raises(InputError, match="does not state them") as question:
        read_network(data)
    assert question.value.arguments == ("impedance",)
    network = read_network(data, impedance=75)
    assert network.impedance == 75
    assert np.allclose(network.s[0], scattering(Z, 75.0))
    with pytest.raises(InputError, match="states its reference impedance"):
        read_network(FILES["RI"][0].encode(), impedance=75)


def test_ports_go_to_the_elements_of_their_names():
    layout = ns.Layout([0, 0.5, 1], names=["p3:1", "p1:1", "p2:1"])
    coupling = read_network(hfss(COMPLEX).encode()).to_coupling(layout)
    assert np.allclose(coupling.scattering(layout), S[np.ix_([2, 0, 1], [2, 0, 1])])


def test_a_sweep_is_interpolated_and_never_extrapolated():
    data = ("# GHz S RI\n" + "".join(rows(S * f / 4, frequency=f) for f in (1, 2, 3, 4))).encode()
    network = read_network(data)
    layout = ns.periodic_line(3)
    coupling = network.to_coupling(layout, frequency="2.5GHz", bandwidth=0.5)
    assert np.allclose(coupling.scattering(layout, 1.2), S * 3 / 4)
    assert "interpolated between 2 GHz and 3 GHz" in network.warnings(frequency="2.5GHz")[0]
    assert network.warnings(frequency="2GHz") == ()
    assert read_network(data, frequency="2GHz").frequency == 2e9
    for frequency in (None, "4.1GHz"):
        with pytest.raises(InputError, match="4 frequencies from 1 GHz to 4 GHz") as refusal:
            network.to_coupling(layout, frequency=frequency)
        assert refusal.value.arguments == ("frequency",)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("# GHz S RI\n" + rows(4 * S), "a.s3p", "not passive"),
        (FILES["two ports"][0], "a.s2p", "2 ports, and the array has 3 elements"),
        (FILES["RI"][0], "a.s4p", "name says 4 ports"),
        (FILES["RI"][0][:-60], "a.s3p", "cut short"),
        (FILES["RI"][0][:-60], None, "cut short"),
        (FILES["RI"][0] + rows(S, frequency=2)[:-5], "a.s3p", "ends within a number"),
        (FILES["Z, version 2"][0].replace("cies] 1", "cies] 2"), "a.ts", "cut short"),
        ("# GHz S RI\n", "a.s3p", "cut short"),
        ("# GHz S RI\n" + rows(S * np.nan), "a.s3p", "not finite"),
        ("# GHz S RI R 0\n" + rows(S), "a.s3p", "zero or negative"),
        ("# GHz H RI\n" + rows(S), "a.s3p", "H-parameters"),
        ("0 90 2\n0 90 1\n1 0 0 0\n", "a.ffd", "give it as the patterns"),
        ("", "a.s3p", "not a Touchstone file"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_bad_input_names_its_cause(content, name, cause):
    with pytest.raises(InputError, match=cause):
        read_network(content.encode(), name=name).to_coupling(ns.periodic_line(3))


def test_a_pickle_is_never_loaded(tmp_path):
    class Touches:
        def __reduce__(self):
            return Path.touch, (tmp_path / "loaded",)

    (tmp_path / "a.s2p").write_bytes(pickle.dumps(Touches()))
    with pytest.raises(InputError, match="not a Touchstone file"):
        read_network(tmp_path / "a.s2p")
    assert not (tmp_path / "loaded").exists()


@public
def test_public_files():
    measured = read_network(PUBLIC / "vna.s4p")
    assert (len(measured), measured.impedance) == (4, 75)
    assert measured.s[0, 1, 0] == pytest.approx(10 ** (-52.52684 / 20) * np.exp(-2.357737j), 1e-5)
    solved = read_network(PUBLIC / "hfss_multiport.s8p")
    assert (len(solved), solved.names[7]) == (8, "8:1")
    # Its first port is matched to a mode below cut-off, so it is a reactance of about 29.2 Ω.
    assert solved.s[0, 0, 0] == pytest.approx((29.19j - 50) / (29.19j + 50), abs=1e-3)
