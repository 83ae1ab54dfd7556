"""Which controls a problem marks, even in a link that no single change made."""

from types import SimpleNamespace

import pytest

from nullsector.exceptions import NullsectorError
from nullsector_app.lessons import read_any_link
from nullsector_app.screens import SCREENS
from nullsector_app.web.page.problems import find_problem
from nullsector_app.web.work.workspace import Workspace


def problem_of(link):
    workspace = Workspace()
    workspace.open(read_any_link(link)[0])
    study = workspace.study
    screen = SCREENS[study.view.tab]
    with pytest.raises(NullsectorError) as refusal:
        next(screen.analyse(study.in_force(*screen.sections), lambda _: None))
    runner = SimpleNamespace(
        screen=screen, failure=refusal.value, stopped=False, busy=False, suspects=[], last_good=None
    )
    return find_problem(workspace, runner)


@pytest.mark.parametrize(
    ("link", "marked"),
    [
        ("delta=0.1mm", {"frequency"}),
        ("sector=0.3:0.6", {"sector"}),
        ("sector=&null=0.5&null_order=30", {"null"}),
        ("null_spacing=0.00001", {"sector"}),
        ("elements=200&min_spacing=2", {"min_spacing"}),
        ("view.tab=sidelobes&sidelobes.min_spacing=50", {"sidelobes.min_spacing"}),
        ("geometry=given", {"layout"}),
        ("example=radar&sector=14deg:16deg", {"sector"}),
        ("null=0", {"null"}),
        ("dead=99", {"dead"}),
        ("focus=1", {"focus"}),
        ("method=mask", {"mask"}),
        ("method=given", {"method"}),
        ("dead=zeros", {"dead"}),
        ("look=az=10,el=20", {"look"}),
        ("view.tab=tolerance&sector=", {"sector"}),
    ],
)
def test_a_refusal_marks_its_controls_and_offers_a_way_back(link, marked):
    problem = problem_of(link)
    assert set(problem.keys) == marked
    assert [offer.label for offer in problem.retreats] == ["Start from the example"]
