"""The yield of a whole specification, against a plain sum over a fine grid."""

import numpy as np
import pytest
from scipy.signal.windows import chebwin

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.regions import Sector
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.standard_layouts import periodic_line
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import estimate_yield

ERRORS = Tolerance(0.01, gain_db=0.3, phase_deg=2)
U = np.arange(-1000, 1001) / 1000


@pytest.fixture(scope="module")
def weights():
    with pytest.warns(UserWarning, match="spectral analysis"):
        return chebwin(16, 30) + 0j


def plain_levels_db(design, weights, samples):
    builds = SignalWay(design).draw(samples, seed=0)
    x = design.layout.positions[:, 0] + builds.displacements[..., 0]
    fields = np.array([(np.exp(2j * np.pi * x * u) * builds.gains) @ weights for u in U]).T
    return 20 * np.log10(np.abs(fields / fields[:, 1000:1001]))


def test_the_yield_is_of_every_line_at_once_and_each_has_its_own(weights):
    design = Design(
        periodic_line(16),
        tolerance=ERRORS,
        sectors=[Sector(0.6, 0.7, level_db=-28.5)],
        nulls=[Null(-0.37)],
        mask=Mask(-25.5, 0.2),
    )
    found = estimate_yield(design, weights, Requirement(-29, 0.9), samples=300)
    levels = plain_levels_db(design, weights, 300)
    covers = [(U >= 0.6) & (U <= 0.7), U == -0.37, np.abs(U) >= 0.2]
    excess = np.array([levels[:, at].max(axis=1) for at in covers]).T - [-28.5, -29, -25.5]
    assert found.peaks_db - found.level_db == pytest.approx(excess.max(axis=1), abs=0.01)
    assert found.share == pytest.approx((excess <= 0).all(axis=1).mean(), abs=0.004)
    shares = (excess <= 0).mean(axis=0)
    assert [line.share for line in found.lines] == pytest.approx(shares, abs=0.004)
    assert 0 < found.share < shares.min() < 1
    assert found.worst is found.lines[shares.argmin()]


def test_the_worst_direction_is_where_most_builds_fail(weights):
    bump = 0.012 * weights.mean() * np.exp(-2j * np.pi * periodic_line(16).positions[:, 0] * 0.56)
    design = Design(periodic_line(16), tolerance=ERRORS, mask=Mask(-26, 0.2))
    found = estimate_yield(design, weights + bump, Requirement(-20), samples=400)
    failing = (plain_levels_db(design, weights + bump, 400) > -26).mean(axis=0) * (np.abs(U) >= 0.2)
    assert found.worst.direction.u == pytest.approx(U[failing.argmax()], abs=0.01)
    assert found.level_db == -26
