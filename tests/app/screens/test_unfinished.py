"""After Stop, no screen promises what will not come."""

from dataclasses import replace

import pytest

from nullsector_app.lessons import read_any_link
from nullsector_app.screens import SCREENS
from nullsector_app.views.unfinished import as_ended

SLOW_DESIGN = "elements=1500&aperture=4000&samples=2&mask=-10&dead=3&sector=0.36:0.361"


def words(display):
    """All its text but the offers, which a problem hides."""
    titles = [plot.title for plot in display.plots]
    return repr((replace(display, plots=(), offers=()), titles))


@pytest.mark.parametrize(
    "link",
    [
        SLOW_DESIGN,
        "view.tab=tolerance&samples=200&tolerance.fewest=false&tolerance.worst_case=true",
        "view.tab=sidelobes&sidelobes.samples=200&sidelobes.sweep_samples=200",
    ],
)
def test_no_early_result_says_that_more_is_coming(link):
    study, complaints = read_any_link(link)
    assert complaints == []
    screen = SCREENS[study.view.tab]
    results = screen.analyse(study.in_force(*screen.sections), lambda _: None)
    displays = [screen.present(result, study.view) for result in results]
    assert "…" in words(displays[0])
    for display in map(as_ended, displays):
        assert "…" not in words(display)
        assert "on its way" not in words(display).lower()
    assert words(as_ended(displays[-1])) == words(displays[-1])
