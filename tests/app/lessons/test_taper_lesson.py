"""The lesson on tapers, against SciPy's windows and a pattern summed here."""

import warnings

import numpy as np
import pytest
from scipy.signal import windows

from nullsector_app.lessons import lessons
from tests.app.displays import shown

LESSON = lessons()["tapers"]
U = np.linspace(0, 1, 100_001)


def window(label):
    with warnings.catch_warnings():
        # SciPy warns that a shallow Chebyshev window is poor for spectral analysis.
        warnings.simplefilter("ignore", UserWarning)
        return {
            "Equal weights": np.ones(32),
            "Taylor, 30 dB": windows.taylor(32, nbar=4, sll=30),
            "Chebyshev, 30 dB": windows.chebwin(32, 30),
            "Chebyshev, 40 dB": windows.chebwin(32, 40),
            "With phase errors": windows.chebwin(32, 40),
        }[label]


def figures(label):
    """The peak sidelobe in dB, the beamwidth in degrees, and the taper efficiency."""
    weights = window(label)
    power = np.abs(np.exp(1j * np.pi * np.outer(U, np.arange(32))) @ weights) ** 2
    if label == "With phase errors":
        coherent = np.exp(-(np.radians(5) ** 2))
        power = coherent * power + (1 - coherent) * np.sum(weights**2)
    power /= power[0]
    first_null = np.argmax(np.diff(power) > 0)
    beamwidth = 2 * np.degrees(np.arcsin(U[np.argmax(power < 0.5)]))
    efficiency = weights.sum() ** 2 / (32 * np.sum(weights**2))
    return 10 * np.log10(power[first_null:].max()), beamwidth, efficiency


@pytest.mark.parametrize("step", LESSON.steps, ids=lambda step: step.label)
def test_each_step_shows_the_figures_of_scipys_window(step):
    result = shown("lesson=tapers", step.settings).result
    sidelobe, beamwidth, efficiency = figures(step.label)
    assert result.metrics.peak_sidelobe_db == pytest.approx(sidelobe, abs=0.02)
    assert result.metrics.beamwidth_deg == pytest.approx(beamwidth, abs=0.005)
    if "phase_error" not in step.settings:
        assert result.levels.gain_loss_db == pytest.approx(-10 * np.log10(efficiency), abs=0.005)


def test_the_answer_quotes_them():
    _, beamwidth, efficiency = figures("Chebyshev, 40 dB")
    assert f"from {figures('Equal weights')[1]:.2f}° to {beamwidth:.2f}°" in LESSON.answer
    assert f"loses {-10 * np.log10(efficiency):.2f} dB" in LESSON.answer
    assert f"{efficiency:.0%}" in LESSON.answer
    assert f"−{-figures('With phase errors')[0]:.1f} dB" in LESSON.answer
