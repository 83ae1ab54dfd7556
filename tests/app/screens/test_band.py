"""What the screens and the command line say of the beam across the band."""

import pytest

from tests.app.commands import run_json
from tests.app.displays import shown

LINE = "geometry=periodic&elements=64&look=45deg&delta=0.01&samples=200"
WIDE = f"{LINE}&bandwidth=0.2&sector=none"
FLAGS = "--geometry periodic --elements 64 --look 45deg --delta 0 --bandwidth 20% --samples 40"
SENTENCE = "At the worse edge of the band the beam falls by 19.7 dB."


def test_design_says_what_the_band_costs_and_plots_it_with_nothing_suppressed():
    display = shown(WIDE).display
    assert SENTENCE in display.sentence
    [plot] = [plot for plot in display.plots if plot.key == "band"]
    assert [series.label for series in plot.series] == ["Beam"]


def test_the_plot_has_the_beam_and_the_null():
    display = shown(f"{LINE}&bandwidth=0.02&sector=-0.3:-0.28").display
    [plot] = [plot for plot in display.plots if plot.key == "band"]
    assert [series.label for series in plot.series] == ["Beam", "Sector level"]
    assert plot.y_range[0] < -40 < 0 < plot.y_range[1]


@pytest.mark.parametrize(("band", "is_said"), [(0.022, False), (0.024, True)])
def test_the_sentence_starts_at_one_decibel(band, is_said):
    # A uniform line has fallen by 1 dB at 0.2615/L, which is a band of 2.31% here.
    sentence = shown(WIDE, {"bandwidth": band}).display.sentence
    assert ("edge of the band" in sentence) == is_said


def test_the_json_has_the_loss_and_the_curve():
    found = run_json(f"run {FLAGS} --sector none")
    assert found["metrics"]["band_edge_loss_db"] == pytest.approx(19.69, abs=0.005)
    assert max(found["band_beam"]["level_db"]) == pytest.approx(0)
    assert run_json("run --samples 10")["metrics"]["band_edge_loss_db"] is None


def test_tolerance_says_it_beside_the_yield():
    sentence = shown(f"{WIDE}&null=-0.3&view.tab=tolerance&tolerance.fewest=false").display.sentence
    assert "of built arrays" in sentence
    assert "At the worse edge of the band the beam falls by 19." in sentence
