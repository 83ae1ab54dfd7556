"""The Import dialog lists what it replaces, and what it calls ready works. No action waits."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.dialogs import button, dialog, downloaded, upload

ASSETS = Path(__file__).parents[2] / "assets"
X = np.arange(8) / 2
WEIGHTS = np.hamming(8) * np.exp(-2j * np.pi * X * 0.3)
_PARTS = [f"{w.real},{w.imag}" for w in WEIGHTS]
_ROWS = [f"{x},{parts}" for x, parts in zip(X, _PARTS, strict=True)]
MINE = "\n".join(["x (wavelengths),real,imag", *_ROWS]).encode()


def choose(page, *assets):
    box = dialog(page, "Import")
    box.locator("input[type=file]").set_input_files([ASSETS / each for each in assets])
    return box


def paste(page, name, data):
    box = dialog(page, "Import")
    upload(box, name, data)
    return box


def change(box, setting):
    """The row for a setting, among the changes."""
    name = box.page.get_by_role("rowheader", name=setting, exact=True)
    return box.locator(".changes tr", has=name).first


def exported_weights(page):
    page.settle()
    text = downloaded(page, button(dialog(page, "Export"), "Weights, CSV")).decode("utf-8-sig")
    rows = csv.DictReader(line for line in io.StringIO(text) if line[0] != "#")
    return np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])


def test_one_import_after_another_leaves_a_design_that_works(visit):
    page = visit("samples=10")
    button(paste(page, "mine.csv", MINE), "Use my weights as they are").click()

    box = choose(page, "dipoles/patterns.zip")
    expect(change(box, "Array")).to_contain_text("mine.csv", timeout=60_000)
    expect(change(box, "Imported weights")).to_contain_text("none")
    button(box, "Use these patterns").click()

    box = choose(page, "dipoles/array.s8p")
    expect(change(box, "Element pattern")).to_contain_text("counted twice", timeout=60_000)
    button(box, "Use this S-matrix").click()

    box = choose(page, "layouts/field_station.txt")
    box.get_by_label("Frequency").fill("150MHz")
    expect(change(box, "Frequency")).to_contain_text("150MHz", timeout=60_000)
    expect(change(box, "Coupling")).to_contain_text("array.s8p")
    button(box, "Use this layout").click()
    page.settle()
    assert (page.problem, page.value("coupling"), page.value("frequency")) == ("", "none", "150MHz")
    page.press("Undo")
    assert (page.problem, page.value("coupling")) == ("", "given")


def test_weights_as_they_are_shed_the_example_and_take_the_typed_delta(visit):
    page = visit("example=radar")
    box = paste(page, "mine.csv", MINE)
    expect(box.locator(".notes")).to_contain_text("δ is the example's", timeout=60_000)
    box.get_by_label("Tolerance δ").fill("0.1mm")
    button(box, "Use my weights as they are").click()
    ratios = exported_weights(page) / WEIGHTS
    assert ratios == pytest.approx(np.full(8, ratios[0]))
    assert [page.value(key) for key in ("delta", "mask", "phase_bits")] == ["0.1mm", "", ""]


def test_weights_alone_apply_to_the_present_array(visit):
    page = visit("geometry=periodic&elements=8&sector=&samples=10")
    box = paste(page, "w.csv", "\n".join(["real,imag", *_PARTS]).encode())
    button(box, "Use my weights as they are").click()
    ratios = exported_weights(page) / WEIGHTS
    assert ratios == pytest.approx(np.full(8, ratios[0]))


def test_a_files_frequency_replaces_an_old_one(visit):
    page = visit("frequency=10GHz&samples=10")
    box = paste(page, "a.csv", b"# design frequency: 300MHz\nx (m)\n0\n0.5\n1\n15\n")
    expect(box.get_by_label("Frequency")).to_have_value("300MHz", timeout=60_000)
    expect(box.locator(".facts")).to_contain_text("15.0104 λ")
    button(box, "Use this layout").click()
    page.settle()
    assert page.value("frequency") == "300MHz"


def test_a_far_field_and_its_s_matrix_come_in_together(visit):
    page = visit("sector=&null=0.5&samples=10")
    box = choose(page, "dipoles/alone.ffd", "dipoles/array.s8p")
    button(box, "Use a line of 8").click()
    button(box, "Use this pattern and S-matrix").click()
    page.settle()
    assert page.problem == ""
    assert (page.value("element"), page.value("coupling")) == ("patterns", "given")


def test_a_file_read_as_the_wrong_kind_is_offered_the_right_one(visit):
    page = visit("samples=10")
    box = choose(page, "dipoles/alone.ffd")
    box.get_by_label("Read as").select_option("layout")
    expect(box.get_by_role("status")).to_contain_text("import it as far-field patterns")
    button(box, "Read as: Far-field patterns").click()
    button(box, "Use these patterns").click()
    page.settle()
    assert (page.problem, page.value("element")) == ("", "patterns")
