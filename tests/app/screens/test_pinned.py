"""A pinned design has a curve on every plot that takes one, whatever was on show at the time."""

import numpy as np
import pytest

from nullsector.plots.description import Style
from nullsector_app.analysis.design.pinned import along_cuts_of, curves_only
from nullsector_app.views.design.pinned import with_ghosts
from tests.app.displays import shown

LINE = "geometry=periodic&elements=12&delta=0.02&samples=2&sector=&null=0.5"
PLANE = "geometry=grid&elements=25&delta=0.02&samples=2&sector=&null=az=40"


def ghosted(pinned, now):
    result = along_cuts_of(now.result, curves_only(pinned.result))
    return with_ghosts(now.display, result, now.study.view, name="Pinned", colour="#888888")


@pytest.mark.parametrize(
    ("link", "changes"),
    [
        (LINE, {"view.reference": "beam", "view.variance_db": "true"}),
        (f"{LINE}&bandwidth=0.05", {"show.ratio": "true", "show.beams": "true"}),
        (PLANE, {"cut": "35", "show.az_el_cuts": "true"}),
    ],
)
def test_a_pin_of_the_present_design_lies_on_its_live_curves(link, changes):
    for plot in ghosted(shown(link), shown(link, changes)).plots:
        ghosts = [series for series in plot.series if series.style is Style.PINNED]
        live = [series for series in plot.series if series.pin]
        assert len(ghosts) == len(live), plot.key
        for ghost, curve in zip(ghosts, live, strict=True):
            assert ghost.y == pytest.approx(curve.y, abs=1e-3), plot.key


def test_a_pinned_line_is_drawn_along_a_planes_cut():
    pinned = shown(LINE, {"delta": "0", "view.reference": "beam"})
    display = ghosted(pinned, shown(PLANE, {"cut": "60", "view.reference": "beam"}))
    [plot] = [plot for plot in display.plots if plot.key == "pattern"]
    ghost = plot.series[0]
    x = (np.arange(12) - 5.5) / 2
    weights = pinned.result.solution.weights
    field = np.exp(2j * np.pi * np.outer(ghost.x * np.cos(np.radians(60)), x)) @ weights
    assert 10 ** (ghost.y / 10) == pytest.approx(abs(field / weights.sum()) ** 2, abs=1e-5)
