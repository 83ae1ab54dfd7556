"""What the form shows for text that was typed with a unit."""

import numpy as np
import pytest

from nullsector_app.screens import SCREENS
from nullsector_app.settings.study import Study
from nullsector_app.web.work.controls import Controls


def shown(key, tab="design", **texts):
    controls = Controls(Study())
    for name, text in texts.items():
        controls.type_in(name, text)
    text, position, hint, error = controls.state(SCREENS[tab].groups, {})[key]
    assert error is None
    return text, position, hint


def test_a_length_in_millimetres_steps_in_round_millimetres():
    _, position, hint = shown("delta", frequency="10GHz", delta="0.4 mm")
    assert (position["value"], position["unit"]) == (0.4, "mm")
    assert np.diff(position["stops"]) == pytest.approx(0.2)
    assert (position["stops"][0], position["stops"][-1]) == (0, 29.8)
    assert "400 µm" in hint


@pytest.mark.parametrize(
    ("key", "text"), [("aperture", "2m"), ("focus", "3ft"), ("bandwidth", "200MHz")]
)
def test_every_stop_of_a_slider_with_a_unit_is_accepted_and_keeps_a_unit(key, text):
    _, position, _ = shown(key, frequency="9.4GHz", **{key: text})
    assert 20 < len(position["stops"]) < 400
    assert (np.diff(position["stops"]) > 0).all()
    study = Study()
    for stop in position["stops"]:
        study.set(key, f"{stop}{position['unit']}")
        assert isinstance(study.get(key), str)


def test_a_sector_in_degrees_slides_in_degrees_and_is_echoed():
    _, position, hint = shown("sector", sector="-42° to -38°")
    assert (position["value"], position["unit"]) == ([-42, -38], "°")
    assert hint.startswith("−42° to −38° from broadside (u = −0.6691 to −0.6157).")


def test_a_share_stays_in_percent_until_it_is_typed_as_a_fraction():
    text, position, _ = shown("failure", failure="7%")
    assert (text, position["unit"], position["stops"][1]) == ("7%", "%", 0.2)
    assert shown("failure", failure="0.07")[:2] == ("0.07", 0.07)


def test_a_null_on_a_plane_replaces_the_examples_sector_but_not_a_chosen_one():
    assert shown("sector", elements="8x8", null="az=30")[0] == ""
    assert shown("sector", sector="0.6:0.7", elements="8x8", null="az=30")[0] == "0.6:0.7"


def test_a_grid_shows_its_columns_and_echoes_both_angles():
    assert shown("columns", elements="12x8")[0] == "12"
    hint = shown("look", elements="12x8", look="az 30, el 0")[2]
    assert hint == "Azimuth 30°, elevation 0° (u = 0.5, v = 0)."


def test_the_first_direction_in_degrees_turns_a_lines_axis_to_degrees_once():
    assert shown("view.axis", look="0.2")[0] == "u"
    assert shown("view.axis", look="10°")[0] == "degrees"
    assert shown("view.axis", look="10°", **{"view.axis": "u"}, sector="20° to 25°")[0] == "u"
    assert shown("view.axis", elements="8x8", look="az=10,el=5")[0] == "u"


def test_the_examples_sector_gives_way_whether_the_null_or_the_grid_comes_first():
    assert shown("sector", null="az=30", elements="16x16")[0] == ""
    assert shown("sector", sector="0.6:0.7", null="az=30", elements="16x16")[0] == "0.6:0.7"


def test_a_line_replaces_a_typed_grid_but_not_a_chosen_geometry():
    controls = Controls(Study())
    for text in ("16x16", "32 at λ/2"):
        controls.type_in("elements", text)
    assert controls.study.changes() == {"elements": 32, "geometry": "periodic"}
    assert shown("geometry", geometry="grid", elements="64 at 0.6")[0] == "grid"


@pytest.mark.parametrize("tab", ["design", "compare", "tolerance"])
@pytest.mark.parametrize(
    ("targets", "is_used"),
    [
        ({"sector": "0.5:0.6"}, True),
        ({"sector": "0.5:0.6@level=-40"}, False),
        ({"sector": "0.5:0.6@level=-40", "null": "0.8"}, True),
        ({"sector": "none"}, False),
    ],
)
def test_the_required_level_shows_only_where_a_target_takes_it(tab, targets, is_used):
    controls = Controls(Study())
    controls.change({"mask": -20, **targets})
    assert ("tolerance.level" in controls.state(SCREENS[tab].groups, {})) == is_used
