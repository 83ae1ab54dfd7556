"""A section of settings, as an object."""

import copy
import pickle

import panel as pn
import param
import pytest

from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.settings import kinds
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study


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
    sent = pickle.loads(pickle.dumps(DesignSettings(elements=32, taper="taylor:30").in_force()))
    assert (sent.changes(), sent.set_aside) == ({"elements": 32}, {"taper": "taylor:30"})


def test_a_copy_leaves_the_watchers_behind():
    settings = DesignSettings(elements=32)
    seen = []
    settings.param.watch(lambda event: seen.append(event.new), "elements")
    for other in (copy.copy(settings), pickle.loads(pickle.dumps(settings))):
        other.elements += 1
        assert other.elements == 33
    assert (seen, settings.elements) == ([], 32)


@pytest.mark.parametrize("section", Study().sections().values(), ids=lambda s: type(s).__name__)
def test_every_setting_is_a_parameter_with_its_label_and_doc(section):
    assert isinstance(section, param.Parameterized)
    assert list(section.param) == ["name", *section.declarations()]
    for name, declared in section.declarations().items():
        parameter = section.param[name]
        assert (parameter.default, parameter.label) == (declared.default, declared.label)
        assert parameter.doc.startswith(declared.help)


def test_parameters_have_the_types_that_panel_knows():
    parameters = DesignSettings.param
    assert isinstance(parameters.elements, param.Integer)
    assert (parameters.elements.bounds, parameters.elements.softbounds) == ((1, 20_000), (2, 1000))
    assert isinstance(parameters.phase_error, param.Number)
    assert isinstance(parameters.find_beam, param.Boolean)
    assert isinstance(parameters.look, param.String)
    assert isinstance(parameters.pdf, param.Selector)
    assert parameters.pdf.names["Gaussian"] == "gaussian"
    assert (parameters.delta.bounds, parameters.delta.softbounds) == ((0, 1000), (0, 1))


NUMBERS = [
    (section, name)
    for section in Study().sections().values()
    for name, declared in section.declarations().items()
    if isinstance(declared.kind, kinds.Number)
]


@pytest.mark.parametrize(("section", "name"), NUMBERS, ids=[name for _, name in NUMBERS])
def test_the_bounds_of_a_number_are_just_what_its_check_accepts(section, name):
    """If this fails for a new setting, wrap its check in `kinds.Bounded`."""
    parameter = section.param[name]
    kind = section.declarations()[name].kind
    is_whole = isinstance(kind, kinds.Whole)

    def accepts(value):
        try:
            kind.coerce(value, name)
        except NullsectorError:
            return False
        return True

    ends = zip(parameter.bounds, parameter.inclusive_bounds, (-1, 1), strict=True)
    for end, inclusive, outward in ends:
        if end is None:
            assert accepts(outward * 10**18)
            continue
        step = outward if is_whole else outward * 1e-9 * max(abs(end), 1)
        assert (accepts(end - step), accepts(end), accepts(end + step)) == (True, inclusive, False)


def test_a_watcher_sees_the_checked_value_and_no_refused_one():
    settings = DesignSettings()
    seen = []
    settings.param.watch(lambda event: seen.append(event.new), ["delta", "pdf"])
    settings.delta = "0.10 mm"
    settings.pdf = "normal"
    with pytest.raises(InputError, match="negative"):
        settings.delta = -1
    with pytest.raises(InputError, match="choose from"):
        settings.param.update(pdf="cauchy")
    assert seen == [settings.delta, settings.pdf] == ["0.1mm", "gaussian"]


@pytest.mark.parametrize("name", Study().sections())
def test_panel_makes_widgets_for_every_section_and_changes_nothing(name):
    study = Study(DesignSettings(delta="0.1mm", frequency="9.4GHz", bandwidth="20MHz"))
    section = study.sections()[name]
    before = section.changes()
    pn.Param(section).get_root()
    assert section.changes() == before


def test_stock_widgets_and_bind_follow_a_setting_both_ways():
    settings = DesignSettings()
    names = ["elements", "delta", "pdf", "mask", "seed"]
    elements, delta, pdf, mask, seed = (pn.Param.widget(name, settings) for name in names)
    slider = pn.widgets.FloatSlider.from_param(settings.param.aperture)
    twice = pn.bind(lambda count: 2 * count, settings.param.elements)

    elements.value = 32
    pdf.value = "gaussian"
    slider.value = 50
    assert settings.changes() == {"elements": 32, "aperture": 50, "pdf": "gaussian"}
    assert (twice(), slider.start, slider.end) == (64, 1, 1000)

    settings.param.update(delta="2mm", mask=-20)
    assert (delta.value, mask.value) == ("2mm", -20)
    settings.mask = None
    assert mask.value is None
    assert isinstance(seed, pn.widgets.IntInput)
