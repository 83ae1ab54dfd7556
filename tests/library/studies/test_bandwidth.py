from dataclasses import replace

import numpy as np
import pytest

from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.regions import Disc
from nullsector.model.standard_layouts import periodic_line, random_disc
from nullsector.model.tapers import Chebyshev
from nullsector.studies.bandwidth import depth_over_band, nulls_needed
from nullsector.synthesis import LeastSquares, MinSectorPower, synthesize
from tests.library.synthesis.support import level_db, rows
from tests.reference import reference_design

PAPER = Design(periodic_line(41), sectors=[(0.22, 0.28)])


@pytest.mark.parametrize(
    ("changes", "low", "high"),
    [
        ({"sectors": [(0.4, 0.5)]}, 0.38, 0.525),
        ({"sectors": [(-0.5, -0.4)]}, -0.525, -0.38),
        ({"sectors": [(0.9, 1.0)]}, 0.855, 1.05),
        ({"sectors": [(-0.1, 0.1)], "look": 0.6}, -0.105, 0.105),
        ({"nulls": [0.6]}, 0.57, 0.63),
    ],
)
def test_nulls_spread_evenly_over_what_the_band_covers(changes, low, high):
    design = Design(periodic_line(41), bandwidth=0.1, **changes)
    solution = synthesize(design)
    u = solution.null_waves[:, 0]
    np.testing.assert_allclose(u, np.linspace(low, high, len(u)), atol=1e-14)
    assert np.diff(u).max() <= design.spacing * (1 + 1e-9)
    assert abs(np.linalg.norm(solution.null_waves, axis=1) - 1).max() <= 0.05 + 1e-12
    assert level_db(design, solution.weights, np.linspace(low, high, 200)).max() < -55


@pytest.mark.parametrize(
    "design",
    [
        Design(periodic_line(41), nulls=[0.62], focus=60),
        Design(random_disc(200, 12), nulls=[(0.5, 0.4)]),
        Design(random_disc(200, 12), sectors=[Disc(0.5, 0.4, 0.03)]),
    ],
)
@pytest.mark.parametrize("method", [LeastSquares(), MinSectorPower()])
def test_a_wideband_null_holds_at_the_band_edges(design, method):
    wide = replace(design, bandwidth=0.1)
    narrow_db, wide_db = (
        depth_over_band(wide, synthesize(made_for, method).weights, width=0.1).level_db.max()
        for made_for in (design, wide)
    )
    assert wide_db < min(-55, narrow_db - 10)


def test_depth_over_band_is_the_sector_seen_at_scaled_u():
    design = reference_design(bandwidth=0.004)
    weights = synthesize(design).weights
    depth = depth_over_band(design, weights, width=0.5, count=5)
    for ratio, level in zip(depth.ratios, depth.level_db, strict=True):
        u = ratio * (0.36 + 0.02 * (np.arange(4000) + 0.5) / 4000)
        eta = np.sinc(0.4 * u)
        power = eta**2 * abs(rows(design, u) @ weights) ** 2 + (1 - eta**2) * 20
        assert level == pytest.approx(
            10 * np.log10(power.mean() / abs(weights.sum()) ** 2), abs=1e-4
        )
    assert depth_over_band(design, weights).ratios[[0, -1]] == pytest.approx([0.996, 1.004])


def test_a_band_near_c_over_l_gets_a_warning():
    assert synthesize(reference_design(bandwidth=0.002)).warnings == ()
    assert "0.8 times c/L" in synthesize(reference_design(bandwidth=0.008)).warnings[0]


@pytest.mark.parametrize(("wanted", "count"), [(31, 4), (33, 5)])
def test_the_papers_32_db_takes_four_nulls(wanted, count):
    found = nulls_needed(PAPER, wanted, LeastSquares(Chebyshev(20)))
    assert found.enough.nulls == count
    assert found.enough.spacing == pytest.approx(0.06 / (count - 1))
    taper = Chebyshev(20).values(PAPER.layout)
    nulls = rows(PAPER, [0.22, 0.24, 0.26, 0.28])
    before, after = (
        level_db(PAPER, weights, np.linspace(0.22, 0.28, 2001)).max()
        for weights in (taper, taper - np.linalg.pinv(nulls) @ nulls @ taper)
    )
    assert found.trials[2].cancellation_db == pytest.approx(before - after, abs=0.02)


def test_the_count_for_a_wide_sector_is_the_least_that_serves():
    design = Design(periodic_line(200), sectors=[(0.3, 0.6)])
    u = np.linspace(0.3, 0.6, 3001)

    def cancellation(count):
        solution = synthesize(replace(design, null_spacing=0.3 / (count - 1)))
        before, after = (level_db(design, w, u) for w in (solution.unconstrained, solution.weights))
        return before.max() - after.max()

    count = nulls_needed(design, 40).enough.nulls
    assert cancellation(count - 1) < 40 <= cancellation(count)


def test_a_cancellation_out_of_reach_gets_the_best_there_is():
    found = nulls_needed(reference_design(sectors=[(0.3, 0.6)]), 60)
    assert found.enough is None
    assert f"{max(trial.cancellation_db for trial in found.trials):.1f} dB" in found.reason


def test_counting_nulls_can_be_cancelled():
    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nulls_needed(PAPER, 30, progress=cancel)


@pytest.mark.parametrize(
    "call",
    [
        lambda: nulls_needed(PAPER, -3),
        lambda: nulls_needed(PAPER, 30, MinSectorPower()),
        lambda: nulls_needed(Design(periodic_line(8), nulls=[0.5]), 30),
        lambda: depth_over_band(PAPER, np.ones(41), width=2),
        lambda: depth_over_band(PAPER, np.ones(41), count=1),
        lambda: depth_over_band(Design(periodic_line(8)), np.ones(8)),
    ],
)
def test_questions_without_an_answer_are_refused(call):
    with pytest.raises(InputError):
        call()
