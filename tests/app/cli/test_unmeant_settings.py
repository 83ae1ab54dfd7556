"""The example's δ on another array, and sizes in wavelengths that no array has."""

import pytest

from nullsector_app.screens import SCREENS
from nullsector_app.settings.study import Study
from nullsector_app.web.jobs.analysis import analyse
from tests.app.commands import refusal, run, run_json

LINE = "--geometry periodic --elements 8"


def remarks(line, *words):
    return " ".join(run_json(line, *words)["warnings"])


@pytest.fixture
def layout(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("x\n" + "".join(f"{16 * n}\n" for n in range(8)))
    return path


@pytest.mark.parametrize("command", ["run", "compare", "tolerance --no-fewest --samples 200"])
def test_an_imported_layout_is_told_of_the_examples_delta(command, layout):
    line = f"{command} --layout {layout} --units mm --frequency 10GHz"
    assert "δ = 0.2 λ (5.996 mm), which is the example's" in remarks(line)
    assert "example's" not in remarks(f"{line} --delta 0.2")
    assert "example's" not in remarks(f"{line} --delta 1mm")


@pytest.mark.parametrize(
    ("flags", "is_own"),
    [("", False), ("--seed 3", False), (LINE, True), ("--elements 30 --aperture 20", True)],
)
def test_only_the_example_keeps_its_delta_in_silence(flags, is_own):
    assert ("example's" in remarks(f"run --samples 2 {flags}")) == is_own


@pytest.mark.parametrize(
    ("over", "is_used"), [("delta=0:0.1:0.1", False), ("look=0:0.1:0.1", True)]
)
def test_a_scan_over_delta_does_not_rest_on_the_examples(over, is_used):
    assert ("example's" in remarks(f"scan {LINE} --samples 200 --over {over}")) == is_used
    study = Study.of({"geometry": "periodic", "samples": 200, "scan.over": over})
    *_, (_, shown) = analyse("scan", study.in_force(*SCREENS["scan"].sections), lambda *_: None)
    assert ("example's" in " ".join(shown.warnings)) == is_used


def test_the_examples_delta_is_named_before_the_tables():
    _, out, _ = run(f"run {LINE} --samples 2")
    assert out.index("example's") < out.index("Directions")
    assert out.count("example's") == 1


@pytest.mark.parametrize(
    ("flags", "size", "cause"),
    [
        ("--frequency 9.4 --delta 0.3mm", "9.4e-12 λ", "9.4GHz was meant"),
        ("--frequency 2400 --delta 0.01", "124.9 km", "2400MHz was meant"),
        ("--frequency 9.4MHz --spacing 16mm --delta 0", "0.0005 λ apart", "9.4GHz was meant"),
        ("--frequency 2kHz --spacing 5cm --delta 0", "3.3e-07 λ apart", "the waves are sound"),
        ("--frequency 40kHz --delta 0.1mm", "1.3e-08 λ", "the waves are sound"),
        ("--frequency 2 --speed air --spacing 5cm --delta 0", "0.00029 λ", "2kHz was meant"),
        ("--frequency 9.4GHz --spacing 0.016 --delta 0", "0.016 λ apart", "0.016m was meant"),
        ("--frequency 9.4GHz --spacing 16 --delta 0", "16 λ apart", "16mm was meant"),
    ],
)
def test_an_absurd_size_is_given_with_its_likely_cause(flags, size, cause):
    said = remarks(f"run {LINE} --sector none --samples 2 {flags}")
    assert size in said
    assert cause in said


def test_a_layout_in_the_wrong_unit_is_named(layout):
    said = remarks(f"run --layout {layout} --units m --frequency 9.4GHz --delta 0 --sector none")
    assert "502 λ apart" in said
    assert "line.csv is in mm, and not in m" in said


def test_a_refusal_that_an_absurd_size_caused_names_the_cause():
    assert "the waves are sound" in refusal(f"run {LINE} --frequency 2kHz --spacing 5cm")
    assert "set the wave speed to light" in refusal(
        f"run {LINE} --frequency 9.4GHz --speed air --spacing 16mm --delta 0"
    )


@pytest.mark.parametrize(
    "flags",
    [
        "--frequency 9.4GHz --spacing 16mm --delta 10um",
        "--frequency 9400000000 --delta 0.3mm",
        "--frequency 2000 --speed air --spacing 2cm --delta 1mm",
        "--frequency 10MHz --spacing 15m --delta 5cm",
        "--frequency 50 --speed seawater --spacing 15m --delta 0.5m",
    ],
)
def test_an_ordinary_size_gets_no_warning(flags):
    assert "λ is" not in remarks(f"run {LINE} --samples 2 {flags}")
