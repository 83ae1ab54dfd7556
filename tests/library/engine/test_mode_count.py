"""The quick count of the shared errors' modes, against the full factorisation."""

import numpy as np
import pytest

from nullsector._common import limits
from nullsector.engine.plain.stages import shared_errors
from nullsector.engine.plain.stages.mode_count import mode_count
from nullsector.exceptions import LimitError
from nullsector.model.layout import Layout
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import periodic_line

LINE = periodic_line(800)
GRID = Layout(np.indices((28, 28)).reshape(2, -1).T / 2)


@pytest.mark.parametrize(
    ("layout", "errors"),
    [
        (LINE, SharedErrors(warp=0.02, warp_length=3)),
        (LINE, SharedErrors(panel_size=8, panel_tilt_deg=1)),
        (GRID, SharedErrors(warp=0.02, warp_length=2)),
        (GRID, SharedErrors(panel_size=(4, 4), panel_tilt_deg=0.5, warp=0.003, warp_length=5)),
    ],
)
def test_the_count_is_near_that_of_the_full_factorisation(layout, errors):
    keys = len(shared_errors.SharedModes(layout, errors, 1).blend)
    assert mode_count(layout, errors, 1, over=0) == pytest.approx(keys, rel=0.1)


@pytest.mark.parametrize(
    "errors",
    [
        SharedErrors(warp=0.02, warp_length=1),
        SharedErrors(panel_size=11, panel_delta_z=0.02, panel_tilt_deg=2),
        SharedErrors(panel_size=11, panel_phase_deg=3, warp=0.02, warp_length=20),
    ],
)
def test_too_many_modes_are_refused_before_any_is_made(errors, monkeypatch):
    monkeypatch.delattr(shared_errors, "_height_modes")
    with pytest.raises(LimitError, match="over 2,000 modes"):
        shared_errors.SharedModes(periodic_line(20_000), errors, 1)


def test_errors_over_a_tenth_past_the_limit_are_refused_before_any_mode_is_made(monkeypatch):
    # Each of the 1,110 panels rises and tilts on its own, which takes two modes at least.
    errors = SharedErrors(panel_size=2, panel_delta_z=0.02, panel_tilt_deg=2)
    monkeypatch.delattr(shared_errors, "_height_modes")
    with pytest.raises(LimitError, match="over 2,000 modes"):
        shared_errors.SharedModes(periodic_line(2220), errors, 1)


def test_a_count_that_may_be_within_the_limit_is_not_refused():
    errors = SharedErrors(panel_size=2, panel_delta_z=0.02, panel_tilt_deg=2)
    assert 2000 < mode_count(periodic_line(2020), errors, 1, over=2000) <= 2020


def test_errors_that_the_count_lets_by_are_not_refused_later(monkeypatch):
    errors = SharedErrors(warp=0.02, warp_length=3)
    monkeypatch.setattr(shared_errors, "mode_count", lambda *_, **__: 0)
    monkeypatch.setattr(limits, "MAX_MODES", 300)
    modes = shared_errors.SharedModes(LINE, errors, 1)
    assert len(modes.blend) > 300
    heights = modes.draw(200, 1, 0)[0][2]
    assert heights.std() == pytest.approx(0.02, rel=0.03)
