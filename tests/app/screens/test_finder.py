"""The search finds every setting, and what it says of a hidden one is true."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector_app.cli.arguments import flag
from nullsector_app.screens import SCREENS
from nullsector_app.screens.finder import find_settings
from nullsector_app.settings.link import read_link
from nullsector_app.settings.study import Study
from nullsector_app.web.work.controls import Controls

# These two say what is open, and have no control.
KEYS = [key for key in Study().keys() if key not in ("view.tab", "view.lesson")]  # noqa: SIM118
DESIGNS = [
    "",
    "geometry=grid&elements=16&method=least-squares&place.keep=8",
    "geometry=disc&method=given&look=0.1&mask=-20&sector=0.3:0.4@level=-30",
    "geometry=given&sector=&attenuator_bits=4&gain_code=linear&element=cos:1",
]
# What a user might put into the control that a way leads to. The first that helps is taken.
ENTRIES = {
    "geometry": ["grid", "ring"],
    "frequency": ["1GHz"],
    "element": ["cos:1"],
    "coupling": ["dipoles"],
    "attenuator_bits": ["4"],
    "phase_bits": ["4"],
    "mask": ["-20"],
    "panel_size": ["4"],
    "warp": ["0.01"],
    "focus": ["100"],
    "method": ["given"],
    "null": ["0.5"],
    "sector": ["0.3:0.4"],
    "delay": ["element"],
    "place.keep": [""],
    "scan.over": ["delta=0:0.1:0.05"],
}
# What importing a file does to the other settings.
IMPORTS = {"network": {"coupling": "given"}, "patterns": {"element": "patterns"}}


def study_of(link):
    study, complaints = read_link(link)
    assert complaints == []
    return study


def found(study, key):
    return next(each for each in find_settings(study, key, 10) if each.key == key)


def is_on_show(study, key):
    return key in Controls(study).state(SCREENS[study.view.tab].groups, {})


def typed(study, texts):
    controls = Controls(Study())
    controls.change(study.changes())
    for key, text in texts.items():
        controls.type_in(key, text)
    return controls.study


@pytest.mark.parametrize("key", KEYS)
def test_a_setting_is_found_by_its_label_its_flag_and_each_synonym(key):
    study = Study()
    declared = study.declaration(key)
    for words in (declared.label, flag(key), *declared.synonyms):
        assert key in [each.key for each in find_settings(study, words, 10)], words


@pytest.mark.parametrize(
    ("key", "queries"),
    [
        ("taper", "taper; window; Chebyshev; chebychev; Taylor; TAPER ; tap; --taper; tapering"),
        ("tolerance.level", "spec; required level; null depth; --level; the required depth"),
        ("phase_bits", "quantisation; quantization; bits; --phase-bits; phase_bits; quantized"),
        ("delta", "delta; δ; Δ; position errors; tolerance"),
        ("look", "steering; scan angle; steer; beam direction"),
        ("sector", "jammer; interference; jammers"),
        ("interferer", "interferer; INR"),
        ("frequency", "frequency; freq; frequncy; GHz; wavelength"),
        ("method", "MVDR; minimum variance; method"),
        ("mask", "sidelobe level; side lobe level; SLL"),
        ("elements", "elements; N; number of elements"),
        ("pdf", "Gaussian; normal distribution"),
        ("geometry", "hexagonal; ULA"),
        ("samples", "Monte Carlo; monte-carlo"),
        ("polarisation", "polarization; RHCP"),
        ("tolerance.yield", "yield"),
        ("place.keep", "thinning"),
        ("bandwidth", "band; wideband"),
        ("spacing", "grating lobes; pitch"),
    ],
)
def test_an_engineers_word_puts_its_setting_first(key, queries):
    for query in queries.split("; "):
        assert find_settings(Study(), query, 1)[0].key == key, query


@pytest.mark.parametrize(
    ("typed", "meant"), [("λ", "lambda"), ("center", "centre"), ("Δ", "delta")]
)
def test_two_spellings_of_a_word_find_the_same_settings(typed, meant):
    found = find_settings(Study(), meant, 10)
    assert found
    assert find_settings(Study(), typed, 10) == found


def test_mvdr_names_the_choices_that_give_it():
    said = {each.key: each.help for each in find_settings(Study(), "mvdr", 2)}
    assert "Maximum SINR" in said["method"]
    assert "Adaptive" in said["correction"]


def test_of_two_settings_with_one_name_that_of_the_open_screen_comes_first():
    study = study_of("view.tab=sidelobes")
    assert find_settings(study, "elements", 1)[0].key == "sidelobes.elements"


@pytest.mark.parametrize("query", ["", "  ", "?!", "xylophone", "<>", "export"])
def test_words_that_name_nothing_find_nothing(query):
    assert find_settings(Study(), query, 5) == []


@given(st.text(max_size=200))
def test_any_text_is_answered(query):
    assert len(find_settings(Study(), query, 3)) <= 3


@pytest.mark.parametrize("link", DESIGNS)
@pytest.mark.parametrize("tab", ["design", "layout", "scan", "tolerance", "sidelobes"])
def test_every_setting_is_on_show_or_has_ways_that_lead_to_it(link, tab):
    study = study_of(f"{link}&view.tab={tab}")
    for key in KEYS:
        result = found(study, key)
        assert result.is_shown == is_on_show(study, key) == (not result.ways), key
        for way in result.ways:
            assert is_on_show(typed(study, way.texts), way.key), (key, way)
        if not result.is_shown and result.ways[0].key == key:
            assert result.condition or result.ways[0].texts.keys() == {"view.tab"}, key


@pytest.mark.parametrize("link", DESIGNS)
@pytest.mark.parametrize("tab", ["design", "scan"])
def test_the_control_that_a_way_leads_to_can_meet_the_condition(link, tab):
    study = study_of(f"{link}&view.tab={tab}")
    for key in KEYS:
        before = found(study, key)
        for way in (way for way in before.ways if way.key != key):
            if way.key in ("aperture", "min_spacing", "main_lobe"):
                # The Layout screen's own copy of a setting gives way to the design's.
                assert study.declaration(way.key).label == before.label
                continue
            entries = [{way.key: text} for text in ENTRIES.get(way.key, [])] or [IMPORTS[way.key]]
            after = [found(typed(study, {**way.texts, **each}), key) for each in entries]
            assert any(each.is_shown or each.ways[-1] != way for each in after), (key, way)


@pytest.mark.parametrize("chooser", ["geometry", "method", "correction"])
def test_a_condition_names_just_the_choices_that_bring_its_setting_out(chooser):
    options = Study().declaration(chooser).kind.options
    studies = {label: study_of(f"{chooser}={value}") for value, label in options.items()}
    checked = 0
    for key in KEYS:
        conditions = {found(study, key).condition for study in studies.values()}
        for condition in (each for each in conditions if f"only with the {chooser} “" in each):
            if " and " in condition.replace("Probe and survey", ""):
                continue
            checked += 1
            for label, study in studies.items():
                assert (f"“{label}”" in condition) == is_on_show(study, key), (key, label)
    assert checked >= 6


# Each other condition, a setting that states it, and links that do and do not meet its words.
CONDITIONS = [
    ("without an imported layout", "elements", "", "geometry=given"),
    ("to a planar array", "region", "geometry=ring", "geometry=periodic"),
    ("to a ring, or to an imported layout with no normals", "outward", "geometry=ring", ""),
    ("with a frequency", "speed", "frequency=1kHz", ""),
    ("with imported patterns", "pattern_phase", "element=patterns", "element=dipole"),
    ("with an imported S-matrix", "radiates", "coupling=given", "coupling=dipoles"),
    ("with coupling.", "port_impedance", "coupling=dipoles", "element=dipole"),
    ("with coupling, or a pattern for each", "coupling_drift", "coupling=dipoles", "element=cos:1"),
    ("with the element dipole", "polarisation", "element=dipole", "element=cos:1"),
    ("with an element pattern", "uncompensated", "element=cos:1", ""),
    ("with attenuator bits.", "gain_code", "attenuator_bits=4", "phase_bits=4"),
    (
        "count steps in dB",
        "attenuator_step",
        "attenuator_bits=4",
        "attenuator_bits=4&gain_code=linear",
    ),
    ("with phase-shifter or attenuator bits", "rounding", "phase_bits=4", ""),
    ("with a panel size", "panel_tilt", "panel_size=4", "warp=0.1"),
    ("with a warp", "warp_length", "warp=0.1", "bow=0.1"),
    ("with a mask of one level", "main_lobe", "mask=-20", "mask=4deg:-20,40deg:-45"),
    ("and a look direction of 0", "find_beam", "method=given", "method=given&look=0.1"),
    ("with a point null", "null_order", "null=0.5", ""),
    ("with a sector, a region or a bandwidth", "null_spacing", "sector=&bandwidth=0.1", "sector="),
    ("with a time delay", "delay_step", "delay=panel", ""),
    ("with a focus distance", "fresnel", "focus=100", ""),
    (
        "“Least squares” and Stay close to",
        "angular_weighting",
        "method=least-squares&metric=pattern",
        "method=least-squares",
    ),
    ("or with the correction “Adaptive”", "interferer", "correction=adaptive", "correction=probe"),
    ("with a sidelobe mask", "tolerance.yield", "mask=-20", ""),
    ("or the method “Under the mask”", "tolerance.level", "method=mask", ""),
    ("has no level of its own", "tolerance.level", "mask=-20", "sector=0.3:0.4@level=-30"),
    ("no sites to keep", "place.max_move", "view.tab=layout", "view.tab=layout&place.keep=9"),
    (
        "no “Aperture L” of its own",
        "place.aperture",
        "view.tab=layout&geometry=grid",
        "view.tab=layout",
    ),
    ("other than the beam's", "look", "view.tab=scan&scan.over=delta=0:0.1:0.1", "view.tab=scan"),
]


@pytest.mark.parametrize(("words", "key", "meets", "fails"), CONDITIONS)
def test_a_stated_condition_is_true(words, key, meets, fails):
    assert words in found(study_of(fails), key).condition
    assert not is_on_show(study_of(fails), key)
    assert is_on_show(study_of(meets), key)


def test_a_way_keeps_a_plane_a_plane():
    (way,) = found(study_of("geometry=grid"), "aperture").ways
    assert way.label == "Set Geometry to Random disc"
