"""A section of settings, as an object."""

import pickle

import pytest

from nullsector.exceptions import InputError
from nullsector_app.settings.design import DesignSettings


def test_a_value_is_checked_belongs_to_one_section_and_can_go_back_to_its_default():
    settings = DesignSettings(elements="32")
    with pytest.raises(InputError):
        settings.elements = "many"
    assert (settings.elements, DesignSettings().elements) == (32, 20)
    settings.elements = 20
    assert settings.changes() == {}


def test_a_name_that_is_no_setting_is_refused():
    with pytest.raises(TypeError, match="elemnts"):
        DesignSettings(elemnts=32)


def test_a_copy_for_a_worker_keeps_what_was_set_aside():
    copy = pickle.loads(pickle.dumps(DesignSettings(elements=32, taper="taylor:30").in_force()))
    assert (copy.changes(), copy.set_aside) == ({"elements": 32}, {"taper": "taylor:30"})
