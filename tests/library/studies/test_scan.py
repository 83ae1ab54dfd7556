"""A scan: each beam's figures, and the share of units that pass every beam."""

import csv
import io
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat

import nullsector as ns

RADAR = ns.Design(
    ns.periodic_line(32),
    tolerance=ns.Tolerance(0.01, gain_db=0.5, phase_deg=3),
    sectors=[ns.Sector(-0.7, -0.62, level_db=-30)],
    mask=ns.Mask(-23, 0.11),
)
TAYLOR = ns.LeastSquares(ns.Taylor(30))
LOOKS = np.sin(np.radians(np.arange(-20, 41, 5)))
REQUIRED = ns.Requirement(-20)


def plain_passes(looks, weights, count):
    """Which of `count` radars of its own drawing pass (K, count), on a dense grid."""
    random = np.random.default_rng(5)
    x = RADAR.layout.positions[:, 0] + random.uniform(-0.01, 0.01, (count, 32))
    gains = 10 ** (random.normal(0, 0.5, x.shape) / 20)
    gains = gains * np.exp(1j * np.radians(random.normal(0, 3, x.shape)))
    u = np.unique([*np.linspace(-1, 1, 401), *looks, *(looks - 0.11), *(looks + 0.11)])
    outside = np.abs(u - looks[:, None]) >= 0.11 - 1e-12
    limit = np.where(outside, 10**-2.3, np.inf)
    limit[:, (u >= -0.7 - 1e-12) & (u <= -0.62 + 1e-12)] = 1e-3
    passes = []
    for places, channels in zip(x, gains, strict=True):
        power = np.abs((weights * channels) @ np.exp(2j * np.pi * np.outer(places, u))) ** 2
        beams = power[np.arange(len(looks)), np.searchsorted(u, looks)]
        passes.append((power <= limit * beams[:, None]).all(axis=1))
    return np.array(passes).T


def test_the_joint_yield_is_that_of_a_plain_simulation():
    found = ns.scan(RADAR, LOOKS, REQUIRED, TAYLOR, samples=4000)
    passes = plain_passes(LOOKS, np.array([case.weights for case in found.cases]), 4000)
    shares = [case.share for case in found.cases]
    # Three standard errors of the difference.
    assert found.share == pytest.approx(passes.all(axis=0).mean(), abs=0.032)
    assert shares == pytest.approx(passes.mean(axis=1), abs=0.016)
    assert found.share == pytest.approx(0.655, abs=0.03)
    assert np.prod(shares) + 0.07 < found.share < min(shares) - 0.2
    assert found.met is False
    assert found.worst.share == min(shares)


@settings(max_examples=8, deadline=None)
@given(st.lists(st.floats(-0.4, 0.8), min_size=1, max_size=3), st.integers(0, 99))
def test_order_and_repeats_do_not_change_the_joint_yield(looks, seed):
    once, twice = (
        ns.scan(RADAR, each, REQUIRED, TAYLOR, samples=200, seed=seed)
        for each in (looks, looks[::-1] + looks)
    )
    assert once.share == twice.share
    failing = [1 - case.share for case in once.cases]
    assert max(failing) - 1e-12 <= 1 - once.share <= sum(failing) + 1e-12


def test_every_beam_is_judged_on_the_same_panels_and_warp():
    # With no sector the errors' effect about the beam depends on the build alone.
    shared = ns.SharedErrors(panel_size=4, panel_phase_deg=8)
    design = ns.Design(
        ns.periodic_line(16), tolerance=ns.Tolerance(shared=shared), mask=ns.Mask(-12.5, 0.125)
    )
    found = ns.scan(design, [-0.3, 0.0, 0.4], REQUIRED, samples=400)
    assert 0.2 < found.share < 0.9
    assert found.share == pytest.approx(found.cases[0].share, abs=0.02)


def test_a_blind_beam_neither_ends_the_scan_nor_passes():
    found = ns.scan(RADAR, [0.0, -0.65, 0.3], REQUIRED, TAYLOR, samples=200)
    blind = found.cases[1]
    assert (blind.is_blind, blind.weights, blind.share, blind.look.u) == (True, None, None, -0.65)
    assert "puts a null on the beam" in blind.refused
    assert (found.share, found.met) == (0, False)
    assert found.solved_share == ns.scan(RADAR, [0.0, 0.3], REQUIRED, TAYLOR, samples=200).share
    assert found.worst is not blind
    lost = ns.scan(RADAR, [-0.65], REQUIRED)
    assert (lost.share, lost.solved_share, lost.worst) == (0, None, None)


def test_the_scan_loss_shows_what_the_gain_loss_hides():
    design = ns.Design(ns.grid(1024), element=ns.CosineElement(0.65))
    found = ns.scan(design, [0.0, np.sin(np.radians(60))])
    # A large aperture's directivity is 4πA cos θ.
    directivities = [case.metrics.directivity_db for case in found.cases]
    assert directivities == pytest.approx(10 * np.log10(np.pi * np.array([1024, 512])), abs=0.15)
    assert [case.metrics.gain_loss_db for case in found.cases] == pytest.approx([0, 0], abs=1e-6)
    assert found.scan_loss_db == pytest.approx((0, 13 * np.log10(2)))
    assert found.share is None


@pytest.mark.parametrize("element", [None, ns.CosineElement(1)])
@pytest.mark.parametrize("layout", [ns.periodic_line(12, 0.6), ns.grid(144, 0.6)])
def test_a_grating_lobe_enters_where_the_pitch_says(layout, element):
    # It enters at sin θ = λ/d − 1, which is 41.8°.
    angles = np.array([0, 20, 35, 45, 50, 60, 70])
    found = ns.scan(ns.Design(layout, element=element), np.sin(np.radians(angles)))
    assert [len(case.metrics.grating_lobes) for case in found.cases] == [0, 0, 0, 1, 1, 1, 1]


def test_a_pattern_keeps_every_lobe_of_a_long_array():
    case = ns.scan(ns.Design(ns.periodic_line(1000, 2.0)), [0.1]).cases[0]
    cosines = np.linspace(-1, 1, 801)
    assert cosines[case.pattern_db > -1] == pytest.approx([-0.9, -0.4, 0.1, 0.6])


def test_the_reflection_is_the_worst_port_s():
    matrix = [[0.1, 0.3], [0.3, 0.1]]
    design = ns.Design(ns.periodic_line(2), coupling=ns.SMatrixCoupling(matrix))
    for case in ns.scan(design, [0.0, 0.6]).cases:
        assert case.reflection == pytest.approx(np.abs(matrix @ case.weights / case.weights).max())


def test_a_measured_unit_is_calibrated_at_every_beam():
    response = np.exp(1j * np.random.default_rng(1).uniform(-3, 3, 16))
    design = ns.Design(ns.periodic_line(16), nulls=[0.7], calibration=ns.Calibration(response))
    x = design.layout.positions[:, 0]
    for case in ns.scan(design, [-0.4, 0.2]).cases:
        beam, null = np.exp(2j * np.pi * np.outer([case.value, 0.7], x)) @ (response * case.weights)
        assert abs(beam) > 15
        assert abs(null) < 1e-9


def test_a_what_if_takes_a_function():
    def design_for(delta):
        return replace(RADAR, tolerance=ns.Tolerance(delta))

    found = ns.scan(design_for, [0.0, 0.2, -1.0], REQUIRED, TAYLOR, samples=200)
    assert found.cases[0].share == 1 > found.cases[1].share
    assert (found.cases[2].is_blind, found.cases[2].look) == (False, None)
    assert found.worst.value == 0.2


def test_builds_are_not_kept_for_each_case():
    design = ns.Design(ns.periodic_line(4), nulls=[0.9], tolerance=ns.Tolerance(0.01))

    def peak_bytes(beams):
        tracemalloc.start()
        ns.scan(design, np.linspace(-0.5, 0.3, beams), REQUIRED, samples=50_000)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(12) < peak_bytes(2) + 8 * 50_000


@pytest.mark.parametrize(
    ("over", "options", "words"),
    [
        (np.zeros(5001), {}, "5,001 cases is past the limit of 5,000"),
        (iter(int, 1), {}, "limited to 5,000"),
        ([], {}, "at least one"),
        (0.3, {}, "list of values"),
        ([0.0, 30], {}, "outside visible space"),
        ([0.0], {"samples": 20}, "too few"),
        ([0.0], {"method": ns.Given(np.ones(32))}, "cannot be steered"),
        ([0.0, 0.1], {"method": ns.LeastSquares(ns.GivenWeights([1, 2]))}, "2 given weights"),
    ],
)
def test_bad_scans_are_refused(over, options, words):
    with pytest.raises(ns.NullsectorError, match=words):
        ns.scan(RADAR, over, REQUIRED, **options)


def test_the_beam_tables_steer_the_array():
    layout = ns.Layout(np.arange(8) / 2, names=["=a", *"bcdefgh"])
    design = ns.Design(layout, sectors=[(0.8, 0.82)], dead=[3])
    found = ns.scan(design, [-0.5, 0.81, 0.25], quantiser=ns.Quantiser(6, 6))
    tables = {name: ns.files.export_beam_table(found, name) for name in ("csv", "codes", "npz")}
    rows, codes = (list(csv.DictReader(io.StringIO(tables[n].decode()))) for n in ("csv", "codes"))
    arrays = np.load(io.BytesIO(tables["npz"]))
    matlab = loadmat(io.BytesIO(ns.files.export_beam_table(found, "mat")))
    assert [row["beam"] for row in rows] == ["1"] * 8 + ["3"] * 8
    assert arrays["beam"].tolist() == [1, 3]
    assert rows[0]["name"] == codes[0]["name"] == "'=a"
    u = np.linspace(-1, 1, 81)
    steering = np.exp(2j * np.pi * np.outer(arrays["positions"][:, 0], u))
    from_codes = [
        int(row["on"])
        * 10 ** (-0.5 * int(row["gain_code"]) / 20)
        * np.exp(2j * np.pi * int(row["phase_code"]) / 64)
        for row in codes
    ]
    for weights in (
        arrays["weights"],
        matlab["weights"].conj().T,
        np.reshape([complex(float(row["real"]), float(row["imag"])) for row in rows], (2, 8)),
        np.reshape(from_codes, (2, 8)),
    ):
        assert u[np.abs(weights @ steering).argmax(axis=1)] == pytest.approx([-0.5, 0.25])
        assert not weights[:, 3].any()


def test_a_table_that_cannot_be_made_says_why():
    found = ns.scan(lambda count: ns.Design(ns.periodic_line(count)), [2, 3])
    assert ns.files.export_beam_table(found, "csv").count(b"\n") == 6
    for name, words in (("npz", "different numbers"), ("codes", "not rounded"), ("cst", "use csv")):
        with pytest.raises(ns.InputError, match=words):
            ns.files.export_beam_table(found, name)


def test_cases_at_the_same_positions_keep_their_own_normals_turns_and_names():
    positions = ns.periodic_line(4).positions
    layouts = [
        ns.Layout(positions, normals=[(0, 0, 1)] * 4),
        ns.Layout(positions, normals=[(0.6, 0, 0.8)] * 4),
        ns.Layout(positions, normals=[(0.6, 0, 0.8)] * 4, turns_deg=[30] * 4),
        ns.Layout(positions, normals=[(0.6, 0, 0.8)] * 4, turns_deg=[30] * 4, names=list("abcd")),
    ]
    found = ns.scan(lambda index: ns.Design(layouts[index]), range(4))
    _, tilted, turned, named = (case.layout for case in found.cases)
    assert tilted.normals[:, 0] == pytest.approx(0.6)
    assert turned.turns_deg == pytest.approx(30)
    assert named.names == tuple("abcd")
