import pytest

from nullsector_app.lessons.examples import EXAMPLES, borrowed_settings
from nullsector_app.settings.study import Study
from tests.app.displays import shown


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_is_a_sound_design(key):
    found = shown(f"example={key}", {"samples": 10, "view.tab": "design"})
    assert found.result.levels.sector_db < -30
    assert found.result.levels.gain_loss_db < 2
    assert all(found.study.applies(name) for name in EXAMPLES[key].settings)


def test_the_scanned_terminal_needs_a_back_off_and_no_beam_draws_a_warning():
    found = shown("example=terminal")
    assert found.result.scan.back_off_db > 1
    assert "Backing off the power" in found.display.sentence
    assert not found.display.warnings


def test_an_examples_settings_are_borrowed_until_the_user_changes_them():
    study = Study()
    study.set("delta", 0.1)
    assert borrowed_settings(study) & {"sector", "delta"} == {"sector"}
    study.set("sector", "0.5:0.6")
    assert "sector" not in borrowed_settings(study)
    radar = EXAMPLES["radar"].study()
    radar.update({"delta": "1mm", "look": "20deg"})
    assert borrowed_settings(radar) & {"delta", "look", "mask", "sector"} == {"mask", "sector"}
