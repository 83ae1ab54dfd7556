"""A specification's lines: the main lobe in force, and the margins of the pattern and of builds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InputError
from nullsector.metrics import main_lobe_half_width, margins
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.layout import Layout
from nullsector.model.regions import Sector
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.standard_layouts import grid, periodic_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.sector_peaks import line_peak_slices
from tests.library import brute
from tests.library.builds import plain_fields
from tests.library.dense_peaks import built_peak_db
from tests.library.sampled_peaks import sector_peaks_db

pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")


def test_dolphs_weights_just_meet_their_mask():
    design = Design(periodic_line(20), mask=Mask(-30, 0.137853))
    assert margins(design, chebwin(20, 30)).worst.margin_db == pytest.approx(0, abs=2e-3)


@given(st.integers(12, 300), st.floats(-60, -14), st.floats(-0.3, 0.3))
def test_the_default_main_lobe_leaves_room_for_a_deeper_taper(count, level, look):
    design = Design(periodic_line(count), look=look, mask=Mask(level))
    found = margins(design, chebwin(count, 5 - level) * brute.steered(design))
    assert found.worst.margin_db == pytest.approx(5, abs=0.01)
    assert found.main_lobe < 3.5 / design.layout.aperture


def test_the_default_main_lobe_follows_a_planes_narrowest_side_and_its_live_elements():
    def width(layout, **changes):
        return main_lobe_half_width(Design(layout, mask=Mask(-25), **changes))

    assert width(grid(256, columns=32)) == width(periodic_line(8))
    assert width(periodic_line(16), dead=range(8)) == width(periodic_line(8))
    assert width(periodic_line(1)) < 1


def test_a_main_lobe_that_leaves_nothing_is_refused():
    with pytest.raises(InputError, match="whole sky"):
        margins(Design(grid(16), mask=Mask(-20, 1.2)), np.ones(16))
    with pytest.raises(InputError, match="no mask"):
        main_lobe_half_width(Design(grid(16)))


def test_each_line_has_its_own_level_peak_and_place():
    design = Design(
        periodic_line(16),
        sectors=[Sector(0.3, 0.4, level_db=-25), (-0.9, -0.8)],
        nulls=[Null(0.7, level_db=-20)],
        mask=Mask(-10, 0.125),
    )
    weights = np.ones(16)
    found = margins(design, weights, Requirement(-30))
    assert [line.level_db for line in found.lines] == [-25, -30, -20, -10]
    assert found.lines[3].peak_db == pytest.approx(-13.147, abs=1e-3)
    for line in found.lines:
        level = brute.level_db(design, weights, brute.unit([line.at.u]))[0]
        assert (line.peak_db, line.margin_db) == pytest.approx((level, line.level_db - level))
    assert found.worst is found.lines[0]
    assert margins(design, weights).lines[1].margin_db is None


def test_a_turned_lines_mask_runs_along_it():
    turned = Layout(np.outer(np.arange(200) / 2, (0.6, 0.8)))
    found = margins(Design(turned, mask=Mask(-10, 0.01)), np.ones(200)).worst
    assert found.peak_db == pytest.approx(-13.26, abs=0.005)
    assert found.at.v / found.at.u == pytest.approx(4 / 3)


@pytest.mark.parametrize("look", [(0.0, 0.0), (0.6, 0.65)])
def test_each_build_has_a_peak_and_a_place_for_each_line(look):
    design = Design(
        grid(100),
        look=look,
        tolerance=Tolerance(0.03, delta_y=0.03, phase_deg=5),
        sectors=[(-0.7, -0.5)],
        nulls=[(0.1, -0.6)],
        mask=Mask(-20, 0.3),
    )
    weights = np.outer(*2 * [chebwin(10, 28)]).ravel() * brute.steered(design)
    slices = list(line_peak_slices(design, weights, 140, 0, None))
    levels, places = (np.concatenate(parts) for parts in zip(*slices, strict=True))
    assert len(slices) > 1
    assert (levels.shape, places.shape) == ((140, 3), (140, 3, 3))
    without_mask = sector_peaks_db(design, weights, samples=140)
    assert levels[:, :2].max(axis=1) == pytest.approx(without_mask, abs=1e-3)
    for index in (0, 139):
        build = SignalWay(design).draw(1, seed=0, first=index)
        waves = np.vstack([design.look_wave, places[index]])
        there = 20 * np.log10(abs(plain_fields(design, weights, build, waves)[0, 0]))
        assert levels[index] == pytest.approx(there[1:] - there[0], abs=0.02)
        expected = built_peak_db(design, weights, build, design.mask, 4)
        assert levels[index, 2] == pytest.approx(expected, abs=0.02)
