"""The words and scales of the Design screen."""

import math

import numpy as np
import pytest

from tests.app.displays import shown


def test_a_null_that_is_exact_only_at_the_centre_frequency_gives_its_band_level():
    wide = shown("lesson=wideband", {"bandwidth": "0.4"})
    level = f"{wide.result.metrics.band_power_db:.1f}".replace("-", "−")
    assert "is exact." in wide.display.sentence
    assert wide.display.sentence.endswith(f"Over the whole band the level is {level} dB.")
    [(low, high)] = [plot.y_range for plot in wide.display.plots if plot.key == "band"]
    assert high - low <= 85


def test_the_band_plot_shows_every_exact_null():
    band = shown("lesson=wideband").result.extras.band
    assert band.ratios[band.level_db < -200] == pytest.approx(np.linspace(0.95, 1.05, 4))


def test_the_peak_sidelobe_is_placed_in_the_unit_of_the_axis():
    def note(axis):
        figures = shown(f"view.axis={axis}").display.figures
        return next(figure.note for figure in figures if figure.label == "Peak sidelobe")

    u = float(note("u").removeprefix("at u = "))
    assert note("degrees") == f"at θ = {math.degrees(math.asin(u)):.2f}°"


def test_warnings_have_true_minus_signs():
    warning = shown("lesson=near-field", {"fresnel": "true"}).display.warnings[0]
    assert "null is −" in warning
