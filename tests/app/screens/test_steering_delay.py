"""Time delay on the screens, on the command line and in the exports."""

import csv
import io
import runpy

import numpy as np
import pytest
import scipy.io

import nullsector as ns
from nullsector_app.exports import EXPORTS
from tests.app.commands import refusal, run_json
from tests.app.displays import shown

U0 = np.sqrt(0.5)
X = 0.5 * np.arange(64)
WIDE = "geometry=periodic&elements=64&look=45deg&delta=0&samples=200&bandwidth=0.2&sector=none"
FLAGS = "--geometry periodic --elements 64 --delta 0 --bandwidth 20% --sector none --samples 200"
STEERED = f"run {FLAGS} --look 45deg"
BUTTON = "Steer by time delay"


def offers(source):
    return [offer for offer in source.display.offers if offer.label == BUTTON]


def columns(data):
    rows = list(csv.DictReader(io.StringIO(data.decode())))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


@pytest.mark.parametrize(
    ("flags", "loss_db"), [("--delay panel --panel-size 8", 1.16), ("--delay element", 0)]
)
def test_the_flags_give_the_loss_at_the_edges(flags, loss_db):
    found = run_json(f"{STEERED} {flags}")
    assert found["metrics"]["band_edge_loss_db"] == pytest.approx(loss_db, abs=0.005)


@pytest.mark.parametrize("step", ["130ps --frequency 10GHz", "1.3periods", "1.3λ"])
def test_a_step_rounds_the_delays(step):
    found = run_json(f"{STEERED} --delay element --delay-step {step}")
    delays = 1.3 * np.round(X * U0 / 1.3)
    assert found["delays"] == pytest.approx(delays)
    edge = np.exp(2j * np.pi * (X * U0 - delays) * 0.1).mean()
    assert found["metrics"]["band_edge_loss_db"] == pytest.approx(-20 * np.log10(abs(edge)))


def test_a_layout_may_name_the_panels(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("x,panel\n" + "".join(f"{x},P{int(x // 4)}\n" for x in X))
    flags = "--units wavelengths --look 45deg --delta 0 --bandwidth 20% --sector none --delay panel"
    found = run_json(f"run {flags} --samples 10 --layout", path)
    assert found["metrics"]["band_edge_loss_db"] == pytest.approx(1.16, abs=0.005)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--delay panel", "needs panels"),
        ("--delay element --delay-step 10ps", "needs a frequency"),
        ("--delay element --delay-step 10", "give a time with its unit"),
        ("--delay element --delay-step=-1ns", "give a time with its unit"),
        ("--delay-step 1periods", "with a time delay"),
        ("--delay tile", "element"),
    ],
)
def test_a_delay_that_cannot_be_set_is_refused(flags, words):
    assert words in refusal(f"{STEERED} {flags}")


@pytest.mark.parametrize(
    ("present", "changes"),
    [
        ({}, {"delay": "element"}),
        ({"panel_size": "4"}, {"delay": "panel"}),
        ({"panel_size": "16"}, {"delay": "element"}),
        ({"panel_size": "16", "delay": "panel"}, {"delay": "element"}),
        ({"delay": "element", "delay_step": "5 periods"}, {"delay": "element", "delay_step": None}),
    ],
)
def test_the_cheapest_delay_that_holds_the_beam_is_offered(present, changes):
    [offer] = offers(shown(WIDE, present))
    assert offer.changes == changes
    after = shown(WIDE, present | changes)
    assert "edge of the band" not in after.display.sentence
    assert not offers(after)


def test_tolerance_offers_it_too():
    link = f"{WIDE}&elements=16&null=-0.3&view.tab=tolerance&tolerance.fewest=false"
    [offer] = offers(shown(link.replace("elements=64&", "")))
    assert offer.changes == {"delay": "element"}
    assert "to about 0.0 dB" in offer.reason


@pytest.mark.parametrize("tab", ["scan", "tolerance&tolerance.fewest=false"])
def test_a_scan_offers_it_for_its_worst_beam(tab):
    line = "geometry=periodic&elements=16&delta=0&samples=200&bandwidth=0.2&sector=none&null=-0.3"
    link = f"{line}&scan.over=look%3D0:0.8:0.8&view.tab={tab}"
    [offer] = offers(shown(link))
    after = shown(link, offer.changes)
    assert "edge of the band" not in after.display.sentence
    assert not offers(after)


def test_the_exported_shifters_and_delays_steer_the_beam_at_the_edge_of_the_band():
    source = shown(WIDE, {"delay": "panel", "panel_size": "8", "frequency": "10GHz"})
    table = columns(EXPORTS["csv"].make(source))
    phases = np.radians(table["shifter_deg"]) - 2 * np.pi * 11e9 * table["delay_s"]
    paths = 2 * np.pi * 1.1 * U0 * table["x_wavelengths"]
    beam = np.mean(table["magnitude"] * np.exp(1j * (phases + paths)))
    assert -20 * np.log10(abs(beam)) == pytest.approx(1.16, abs=0.005)
    arrays = np.load(io.BytesIO(EXPORTS["npz"].make(source)))
    variables = scipy.io.loadmat(io.BytesIO(EXPORTS["mat"].make(source)))
    for name in ("delay_periods", "delay_s", "shifter_deg"):
        assert arrays[name] == pytest.approx(table[name])
        assert variables[name].ravel() == pytest.approx(table[name])


@pytest.mark.parametrize("form", ["csv", "npz", "mat"])
def test_weights_with_delays_are_read_back(form):
    source = shown(WIDE, {"delay": "element", "frequency": "10GHz"})
    data = EXPORTS[form].make(source)
    weights = source.result.solution.weights
    assert ns.files.read_layout(data).weights == pytest.approx(weights)
    assert ns.files.read_weights(data).values == pytest.approx(weights)


def test_the_codes_come_with_their_delays():
    source = shown(WIDE, {"delay": "element", "delay_step": "0.8 periods", "phase_bits": "6"})
    table = columns(EXPORTS["codes"].make(source))
    cycles = table["phase_code"] / 64 - table["delay_periods"] + X * U0
    assert abs(np.exp(2j * np.pi * cycles).mean()) > 0.999


def test_the_script_has_the_delay(tmp_path):
    path = tmp_path / "design.py"
    path.write_bytes(EXPORTS["python"].make(shown(WIDE, {"delay": "panel", "panel_size": "8"})))
    assert runpy.run_path(path)["metrics"].band_edge_loss_db == pytest.approx(1.16, abs=0.005)


def test_each_beam_of_a_scan_has_its_own_delays():
    line = f"scan {FLAGS} --delay element --over look=-0.5:0.5:0.5"
    losses = [case["metrics"]["band_edge_loss_db"] for case in run_json(line)["cases"]]
    assert losses == [0, 0, 0]
    design = ns.Design(ns.periodic_line(64), bandwidth=0.2, delay=ns.TimeDelay())
    found = ns.scan(design, [-0.5, 0, 0.5])
    expected = np.array([X[::-1] / 2, 0 * X, X / 2])
    table = columns(ns.files.export_beam_table(found, "csv"))
    assert table["delay_periods"] == pytest.approx(expected.ravel())
    arrays = np.load(io.BytesIO(ns.files.export_beam_table(found, "npz")))
    assert arrays["delay_periods"] == pytest.approx(expected)


def test_the_lesson_quotes_what_the_screen_shows():
    def loss_db(**changes):
        return round(shown("lesson=squint", changes).result.metrics.band_edge_loss_db, 1)

    assert loss_db() == 19.7
    assert [loss_db(delay="panel", panel_size=size) for size in "84"] == [1.2, 0.3]
    assert loss_db(delay="element") == loss_db(look="0") == 0
