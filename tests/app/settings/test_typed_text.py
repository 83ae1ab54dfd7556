"""What people type, and what it is taken to mean."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector import NullsectorError
from nullsector_app.analysis.model import make_design
from nullsector_app.settings.design_file import read_design, write_design
from nullsector_app.settings.entries import enter
from nullsector_app.settings.link import read_link, write_link
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax import parse_direction
from nullsector_app.views.as_typed import direction_as_typed, length_as_typed, length_setting

CLUTTER = ("-42°:-38°",)
BOX = ("az=-30:-20,el=10:20",)
# Each is stored in a form that the first release reads.
RESTATED = {
    "sector": {
        CLUTTER: "-42° to -38°|−42° – −38°|-42:-38deg|-42..-38 deg|from -42 to -38 degrees|-40±2°"
        "|-40° +/- 2°|[-42, -38] deg|az=-42:-38|azimuth -42 to -38|-42deg:-38|-42--38°",
        ("20°:25°",): "20-25deg|20–25°|between 20 and 25 degrees|theta=20..25",
        ("0.36:0.38",): "0.36 to 0.38|0.36..0.38|u = 0.36:0.38|0.37±0.01|0.36-0.38",
        ("20°:25°@weight=2", "0.6:0.7"): "20 to 25 deg @weight=2; 0.6 to 0.7",
    },
    "look": {
        "0": "Broadside|boresight",
        "30°": "theta=30|θ = 30°|30° from broadside",
        "30°,45°": "theta=30,phi=45|φ=45°, θ=30°",
        "0.3,0.2": "u=0.3, v=0.2|v=0.2 u=0.3",
    },
    "region": {
        ("elevation:0°:10°",): "elevation 0 to 10 deg|Elevation: 0..10",
        ("rect:0.1:0.2,0.3:0.4",): "u=0.1:0.2,v=0.3:0.4|rect 0.1 to 0.2, 0.3 to 0.4",
        ("disc:0.3,0.2,0.05",): "disc u=0.3, v=0.2, r=0.05",
    },
    "taper": {
        "taylor:30": "Taylor 30|taylor 30 dB|30 dB Taylor|30dB taylor taper|Taylor(30)|taylor30",
        "taylor:30:5": "Taylor 30 dB, nbar=5|taylor(30,5)|taylor n̄=5 30 dB|Taylor 30 5",
        "chebyshev:-25": "Dolph-Chebyshev -25 dB|cheb -25|Tschebyscheff −25dB",
        "uniform": "none|rectangular",
    },
    "element": {"cos:2": "cos^2|cos²θ|cos(theta)^2|cosine 2", "cos:1": "cosine", None: "omni"},
    "gain_error": {0.5: "0.5 dB|0.5dB|.5 db rms"},
    "phase_error": {3.0: "3°|3 deg|3º|3 degrees rms", math.degrees(1): "1 rad"},
    "failure": {0.07: "7%|7 percent"},
    "bandwidth": {0.1: "10%|±5%"},
    "phase_bits": {6: "6 bits|6-bit|6 bit", None: "None|ideal"},
    "spacing": {0.5: "λ/2|lambda/2|½λ|1/2 λ|half-wave|half a wavelength", 0.75: "3λ/4"},
    "delta": {"0.1mm": "0.1 mm|±0.1mm|+/- 0.1 mm", "0.005in": "5 mil", 0.02: "λ/50"},
    "focus": {None: "infinity|Far field|∞", "1000m": "1 000 m"},
    "samples": {10_000: "10,000|10 000|10k|10'000|10,000 builds"},
    "elements": {32: "32 elements", 1000: "1,000"},
    "frequency": {"9.4GHz": "9.4G|9.4 gigahertz", "2kHz": "2k", "1420MHz": "1 420 MHz"},
    "speed": {None: "vacuum"},
    "method": {"min-sector-power": "Least sector power|min_sector_power", "max-sinr": "MVDR"},
    "pdf": {"gaussian": "Normal|Gauss"},
    "geometry": {"periodic": "Periodic line|ULA", "disc": "disk"},
    "controlled": {"1,2,19-20": "1, 2 and 19 to 20|elements 1, 2, 19..20"},
    "max_gain_loss": {1.0: "1 dB"},
    "tolerance.yield": {0.95: "95%|95 %"},
    "tolerance.level": {-25.0: "−25 dB|25 dB down|-25dBc"},
    "sidelobes.probability": {0.1: "10%"},
    "sidelobes.aperture": {50.0: "50λ|50 wavelengths"},
    "perturbed.spread": {4.0: "2λ"},
}
NEWER = {
    "look": {"az=-25,el=15": "az=-25,el=15|Az -25°, El 15°|el=15 az=-25|-25° az, 15° el"},
    "null": {("az=30,el=0@order=1",): "azimuth 30@order=1", ("0.3@power=20dB",): "0.3@power=20dB"},
    "region": {
        BOX: "az=-30:-20,el=10:20|az -30 to -20, el 10 to 20|rect:az=-25±5,el=15±5",
        ("disc:az=-25,el=15,r=3°",): "disc az=-25, el=15, r=3deg|az=-25, el=15, radius 3°",
        ("disc:0.3,0.2,3deg",): "disc:0.3,0.2,3deg",
    },
    "speed": {"air": "air", "Water": "Water"},
    "bandwidth": {"200MHz": "200 MHz|0.2GHz|±100 MHz"},
    "gain_bound": {0.5: "±0.5 dB"},
    "main_lobe": {"5°": "±5°"},
    "panel_size": {"8x4": "8 by 4"},
    "port_impedance": {75.0: "75 Ω|75 ohms"},
    "polarisation": {"rhcp": "Right-hand circular", "theta": "θ"},
}


def spellings(table):
    for key, meanings in table.items():
        for meaning, texts in meanings.items():
            yield from ((key, text, meaning) for text in texts.split("|"))


def typed(**texts):
    study = Study()
    for key, text in texts.items():
        enter(study, key, text)
    return study


@pytest.mark.parametrize(("table", "version"), [(RESTATED, 1), (NEWER, 2)])
def test_each_spelling_has_its_meaning_and_is_stored_in_the_lowest_version(table, version):
    for key, text, meaning in spellings(table):
        study = typed(**{key: text})
        assert study.get(key) == meaning, text
        saved = write_design(study)
        assert json.loads(saved)["version"] == version, text
        assert read_design(saved, "a.json").get(key) == meaning
        assert read_link(write_link(study))[0].get(key) == meaning


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("sector", "0.3:30deg", "mixes u with degrees"),
        ("sector", "-42-38deg", "minus sign"),
        ("sector", "-42 to -38", "write -42deg"),
        ("sector", "-38° to -42°", "reversed"),
        ("sector", "az=10:20,el=5:6", "null region"),
        ("look", "az=10,el=120", "between -90° and 90°"),
        ("look", "az=10,phi=10", "write az=-25,el=15"),
        ("look", "30,10deg", "mixes an angle"),
        ("region", "el=0:10", "two things"),
        ("region", "az=-25,el=15", "no size"),
        ("region", "az=215,el=0:4", "a range of az too"),
        ("region", "az=214:216,el=2", "a range of el too"),
        ("region", "bearing=214:216,el=0:4", "facing the zenith"),
        ("null", "Bearing 215, el 2", "facing the zenith"),
        ("region", "disc:az=-25,el=15,0.5", "in degrees"),
        ("gain_error", "±0.5 dB", "rms of 0.289"),
        ("gain_error", "5%", "Give it as dB"),
        ("gain_bound", "0.5 dB rms", "takes no rms"),
        ("phase_error", "3 dB", "degrees"),
        ("bow", "±1mm", "reads as a bound"),
        ("tolerance.yield", "95", "write 95%"),
        ("aperture", "1,500", "decimal point"),
        ("aperture", "1½λ", "not a length"),
        ("frequency", "1,420 MHz", "decimal point"),
        ("frequency", "140m", "not a frequency"),
        ("taper", "Taylor", "needs its sidelobe level"),
        ("taper", "taylor 30,5", "not a taper"),
        ("elements", "12x8x2", "COLUMNSxROWS"),
        ("elements", "32 at", "Spacing"),
        ("elements", "32 at 10°", "not a unit of length"),
        ("elements", "200x200", "limit of 20,000"),
        ("geometry", "line", "choose from"),
        ("sidelobes.aperture", "1m", "needs a frequency"),
    ],
)
def test_text_with_two_meanings_or_none_is_refused_and_changes_nothing(key, text, words):
    study = Study()
    with pytest.raises(NullsectorError, match=words):
        enter(study, key, text)
    assert not study.changes()


PIECES = (
    "az el theta u v r = : , .. to ± - ° deg rad dB % λ / x 0 0.5 30 1e999 ( [ ] @ rms disc taylor"
)


@given(st.sampled_from([*RESTATED, *NEWER]), st.lists(st.sampled_from([*PIECES.split(), " "])))
def test_any_text_is_refused_or_stored_in_a_form_that_reads_the_same(key, pieces):
    try:
        study = typed(**{key: "".join(pieces)})
    except NullsectorError:
        return
    assert typed(**{key: study.text(key)}).get(key) == study.get(key)


@given(st.integers(-90, 90), st.integers(-90, 90))
def test_azimuth_and_elevation_give_the_direction_cosines(az, el):
    at = parse_direction(f"az={az},el={el}")
    assert at.u == pytest.approx(math.cos(math.radians(el)) * math.sin(math.radians(az)))
    assert at.v == pytest.approx(math.sin(math.radians(el)))


def test_a_grid_sets_the_geometry_and_the_columns():
    positions = make_design(typed(elements="12 × 8").design).layout.positions
    assert [len(set(axis)) for axis in positions.T.tolist()] == [12, 8, 1]


def test_rms_and_plus_minus_follow_the_pdf():
    for pdf in ("uniform", "gaussian", "laplace"):
        design = make_design(typed(pdf=pdf, delta="0.01 rms").design)
        assert design.tolerance.rms == pytest.approx(0.01)
    with pytest.raises(NullsectorError, match="reads as a bound"):
        typed(pdf="gaussian", delta="±0.01")


def test_a_bandwidth_in_hertz_follows_the_frequency():
    assert make_design(typed(bandwidth="200MHz", frequency="4GHz").design).bandwidth == 0.05
    with pytest.raises(NullsectorError, match="needs a frequency"):
        make_design(typed(bandwidth="200MHz").design)


def test_air_is_sound_and_is_questioned_at_a_radio_frequency():
    assert typed(frequency="1kHz", speed="air").design.wavelength == 0.343
    with pytest.raises(NullsectorError, match="radio") as refusal:
        make_design(typed(frequency="9.4GHz", speed="air").design)
    assert refusal.value.suggestion == {"speed": "light"}


def test_results_come_back_in_the_typed_unit():
    design = typed(frequency="1kHz", speed="air", delta="0.1in", look="10°").design
    assert length_as_typed(design, 0.1) == "1.35 in (0.1 λ)"
    assert length_as_typed(design, 1, "aperture", brief=True) == "343 mm"
    assert length_setting(design, 0.1) == "1.35in"
    assert length_as_typed(Study().design, 0.1) == "0.1 λ"
    at = parse_direction("az=-30,el=0")
    assert direction_as_typed(design, at) == "−30°"
    assert direction_as_typed(Study().design, at) == "u = −0.5"
    assert direction_as_typed(typed(elements="4x4", look="az=5").design, at) == "az −30°, el 0°"


@pytest.mark.parametrize(
    ("before", "text", "expected"),
    [
        ("random", "32 at λ/2", (32, "periodic", 0.5)),
        ("disc", "32 elements @ 0.7", (32, "periodic", 0.7)),
        ("grid", "64 AT 3λ/4", (64, "grid", 0.75)),
        ("random", "12x8 at 0.6", (96, "grid", 0.6)),
    ],
)
def test_a_count_at_a_pitch_makes_a_periodic_array(before, text, expected):
    study = Study()
    study.set("geometry", before)
    enter(study, "elements", text)
    assert (study.design.elements, study.design.geometry, study.design.spacing) == expected
