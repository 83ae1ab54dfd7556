"""An answer that would mislead says so, and an offer states what it costs."""

import re

import numpy as np
import pytest

import nullsector as ns
from tests.app.commands import run, run_json
from tests.app.displays import shown
from tests.library.embedded import Embedded

LINE = ns.periodic_line(16)
TRUTH = Embedded(LINE, ns.DipoleCoupling().matrix(LINE))
SKIRT = (
    "run --geometry periodic --elements 64 --delta 0.005 --mask -20 --method least-squares "
    "--taper chebyshev:40 --samples 200"
)


def prose(line, *words):
    code, out, err = run(line, *words)
    assert code == 0, err
    return " ".join(out.split())


def offer_for(aim, found):
    [offer] = [offer for offer in found["offers"] if offer["aim"] == aim]
    flags = (f"--{key.replace('_', '-')} {value}" for key, value in offer["changes"].items())
    return offer, " ".join(flags)


@pytest.fixture
def measured(tmp_path):
    """The flags of an array whose patterns were measured with noise 30 dB down."""
    angles = np.arange(-90.0, 91)
    theta = np.radians(angles)
    fields = TRUTH.field(np.c_[np.sin(theta), 0 * theta, np.cos(theta)])
    parts = np.stack([fields.real, fields.imag], axis=-1).reshape(len(angles), -1)
    parts += np.random.default_rng(0).normal(scale=0.03 / 2**0.5, size=parts.shape)
    header = "theta (deg)," + ",".join(f"re{n},im{n}" for n in range(1, 17))
    path = tmp_path / "range.csv"
    np.savetxt(path, np.c_[angles, parts], delimiter=",", header=header, comments="")
    return f"--element-table {path} --geometry periodic --elements 16 --delta 0 --sector 0.42:0.52"


def true_level_db(found):
    real = ns.Design(LINE, element=TRUTH, sectors=[(0.42, 0.52)])
    return ns.sector_power_db(real, np.array(found["weights"]) @ [1, 1j])


@pytest.mark.parametrize("method", ["min-sector-power", "min-variance --null-spacing 0.025"])
def test_the_offer_against_noise_gives_a_level_that_the_real_array_keeps(measured, method):
    naive = run_json(f"run {measured} --method {method}")
    # The floor is a mean over measurements, and one measurement may be luckier.
    floor_db = naive["verdict"]["noise_floor_db"]
    assert floor_db - 10 < true_level_db(naive) < floor_db + 3
    offer, flags = offer_for("noise", naive)
    assert naive["offers"] == [offer]
    robust = run_json(f"run {measured} --method min-sector-power {flags}")
    assert robust["verdict"]["noise_floor_db"] is None
    assert robust["metrics"]["sector_power_db"] == pytest.approx(offer["level_db"])
    assert true_level_db(robust) < offer["level_db"] + 2


@pytest.mark.parametrize("command", ["run", "compare", "tolerance --no-fewest --samples 200"])
def test_every_command_warns_of_the_noise(measured, command):
    assert "sets a floor of about" in prose(f"{command} {measured} --method min-sector-power")


def test_no_method_wins_a_comparison_by_fitting_the_noise(measured):
    methods = run_json(f"compare {measured}")["methods"]
    fitted = methods["min-sector-power"]
    assert fitted["sector_power_db"] < fitted["noise_floor_db"] - 20
    summary = prose(f"compare {measured}")
    assert f"(noise: −{-fitted['noise_floor_db']:.0f} dB)" in summary
    assert not summary.startswith("Least sector power")


def test_the_sentence_gives_the_floor_in_place_of_a_cause(measured):
    sentence = run_json(f"run {measured} --method min-sector-power")["verdict"]["sentence"]
    assert sentence.startswith("On the measured data")
    assert "on the real array, expect about −" in sentence


def test_the_offer_of_a_wider_main_lobe_brings_the_yield_back():
    before = run_json(SKIRT)
    offer, flags = offer_for("main_lobe", before)
    assert "skirt" in before["verdict"]["sentence"]
    after = run_json(f"{SKIRT} {flags}")
    assert (before["yield"], offer["yield"], after["yield"]) == (0, 1, 1)
    assert "past the beam's skirt, for a margin of 19.73 dB (now −0.03 dB). The" in prose(SKIRT)
    assert after["weights"] == before["weights"]
    assert not any("skirt" in warning for warning in after["warnings"])


def test_the_tolerance_screen_doubts_its_yield_and_offers_the_same_ways_out(measured):
    quick = "--no-fewest --samples 200"
    noisy = prose(f"tolerance {measured} --method min-sector-power --level -50 {quick}")
    assert noisy.startswith("100% of built arrays")
    assert "leaves out the measured data's noise" in noisy
    errors = re.search(r"\((--gain-error .*?)\)", noisy)[1]
    honest = run_json(
        f"tolerance {measured} --method min-sector-power --level -50 {quick} {errors}"
    )
    assert honest["yield"] < 0.1
    line = f"{SKIRT.replace('run', 'tolerance')} --no-fewest"
    wider = re.search(r"\((--main-lobe .*?)\)", prose(line))[1]
    assert run_json(f"{line} {wider}")["yield"] == 1


def test_an_offer_names_the_line_whose_yield_it_lowers():
    line = "run --example radar --dead 10,30 --samples 200"
    offer, flags = offer_for("margin", run_json(line))
    taken = run_json(f"{line} {flags}")
    shares = [target["builds"]["share_that_holds"] for target in taken["targets"]]
    assert offer["line_yields"] == shares
    assert shares[0] < 0.2
    assert f"sector −24° to −20° would fall from 100% to {100 * shares[0]:g}%" in prose(line)


def test_an_offer_says_nothing_of_yield_where_nothing_is_required():
    [offer, *_] = shown("geometry=periodic&delta=0.0001&samples=2").display.offers
    assert "would be" in offer.reason
    assert "yield" not in offer.reason


@pytest.mark.parametrize(
    ("link", "is_arithmetic"),
    [
        ("delta=0", True),
        ("delta=0&sector=&null=0.3", True),
        ("delta=0.000001&method=min-sector-power", True),
        ("delta=0&sector=&method=least-squares&taper=chebyshev:80", True),
        ("delta=0&sector=&method=least-squares&taper=chebyshev:30", False),
        ("delta=0&phase_bits=3", False),
        ("delta=0.01", False),
    ],
)
def test_a_level_that_no_hardware_holds_is_called_arithmetic(link, is_arithmetic):
    sentence = shown(f"geometry=periodic&samples=2&{link}").display.sentence
    assert ("only on paper" in sentence) == is_arithmetic
