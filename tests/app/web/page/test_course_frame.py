import pytest

from nullsector_app.screens import SCREENS
from nullsector_app.settings.study import Study
from nullsector_app.web.page.course_frame import choices, read_frame
from tests.app.displays import shown

GROUPS = SCREENS["design"].groups


@pytest.fixture(scope="module")
def design():
    return shown("samples=10")


def test_the_links_order_is_kept_and_a_course_sites_own_words_are_let_be(design):
    frame = read_frame("?plots=variance,+pattern&controls=delta&controls=elements,delta&course=7")
    [group] = frame.groups(GROUPS)
    keys = [plot.key for plot in design.display.plots]
    assert group.items == ("delta", "elements")
    assert frame.charts(design.display, keys) == ["variance", "pattern"]
    assert frame.complaints(design.study, GROUPS, design.display) == []


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("controls=detla", "Did you mean 'delta'?"),
        ("controls=zzzzzz", "Choose from the list under Share"),
        ("controls=scan.over", "on another screen"),
        ("plots=patern", "Did you mean 'pattern'?"),
        ("plots=zzz", "Choose from pattern, variance"),
        ("plots=map", "These settings have no plot 'map'"),
        ("plot=pattern", "Did you mean 'plots'?"),
        ("readouts=figure", "Did you mean 'figures'?"),
        ("controls=elements,aperture,delta,pdf,sector,method,look", "room for 6 controls"),
        ("plots=pattern,variance,layout,magnitude", "room for 3 plots"),
    ],
)
def test_what_cannot_be_shown_is_said(design, query, words):
    [complaint] = read_frame(query).complaints(design.study, GROUPS, design.display)
    assert words in complaint


def test_a_control_that_does_not_apply_says_what_would_bring_it_out(design):
    [notice] = read_frame("controls=method,taper").hidden_controls(design.study, GROUPS)
    assert notice.startswith("Taper shows only with")


def test_a_frame_takes_each_name_that_share_offers(design):
    for part, offered in choices(design.study, GROUPS, design.display).items():
        assert offered["items"]
        for name, _ in offered["items"]:
            frame = read_frame(f"{part}={name}")
            assert frame.complaints(design.study, GROUPS, design.display) == []
            assert frame.hidden_controls(design.study, GROUPS) == []


@pytest.mark.parametrize("tab", SCREENS)
@pytest.mark.parametrize("settings", [{}, {"mask": -20}, {"geometry": "grid"}])
def test_a_frame_hides_just_the_controls_that_the_dashboard_hides(tab, settings):
    study = Study.of({**settings, "view.tab": tab})
    groups = SCREENS[tab].groups
    for group in groups:
        for key in group.keys:
            [framed] = read_frame(f"controls={key}").groups(groups)
            assert framed.unmet(key, study) == group.unmet(key, study), key
