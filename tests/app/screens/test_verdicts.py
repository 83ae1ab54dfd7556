"""The Design and Compare screens say why a level is what it is, and what another method costs."""

import re

import numpy as np
import pytest

from nullsector_app.analysis.design.stages import analyse_design
from tests.app.displays import shown

TAPERED = (
    "geometry=periodic&elements=41&method=least-squares&taper=chebyshev:30&sector=0.22:0.28"
    "&delta=0.001"
)
NEAR = "geometry=disc&elements=64&aperture=8.5&delta=0.012&focus=5.8&sector=&null=0.5"


def screen(link, changes=()):
    return shown(f"{link}&samples=2", changes)


def figures(source):
    return {figure.label: figure.value for figure in source.display.figures}


@pytest.mark.parametrize(("dead", "live"), [("", 16), ("3", 15), ("3,9", 14)])
def test_a_dead_element_is_no_degree_of_freedom(dead, live):
    display = screen(f"geometry=periodic&elements=16&sector=&null=0.4&dead={dead}").display
    assert f"1 of {live} degrees of freedom" in [figure.note for figure in display.figures]


def test_the_first_screen_has_one_plain_sentence():
    display = shown("").display
    assert display.sentence == (
        "Position errors hold this sector at −22.5 dB, 13.4 dB below plain steering. "
        "Every build gets the same weights."
    )
    assert display.offers == display.warnings == ()


@pytest.mark.parametrize(
    ("link", "opening", "remedy"),
    [
        ("delta=0&phase_bits=3", "Rounding the phases holds", {"phase_bits": None}),
        ("delta=0.01&phase_bits=3&attenuator_bits=8", "Rounding the phases", {"phase_bits": None}),
        (
            "delta=0&phase_bits=10&attenuator_bits=2",
            "Rounding to the at",
            {"attenuator_bits": None},
        ),
        ("phase_bits=8", "Position errors hold", {"delta": 0}),
        ("delta=0.001&gain_error=1", "Gain errors hold", {"gain_error": 0}),
        ("delta=0.001&gain_error=0.1&phase_error=5", "Phase errors hold", {"phase_error": 0}),
        ("delta=0.01&failure=0.05", "Failures hold", {"failure": 0}),
        ("delta=0.01&method=min-sector-power&sector=0.3:0.6", "The errors hold", {"delta": 0}),
        (
            "delta=0.001&method=min-sector-power&sector=0.36:0.44&max_gain_loss=0.5",
            "The cap on gain loss holds",
            {"max_gain_loss": None},
        ),
        ("delta=0&focus=150&fresnel=true&sector=&null=0.4", "The Fresnel form", {"fresnel": False}),
        ("delta=0&method=min-sector-power&bandwidth=0.3", "Covering the band", {"bandwidth": 0}),
        ("delta=0&method=max-sinr&interferer=0", "The interferer's", {"interferer": 60}),
        ("delta=0&method=phase-only&linearised=true", "Linearising", {"linearised": False}),
        ("delta=0.001&null_spacing=0.02", "The weights, more than", {"null_spacing": 0.005}),
    ],
)
def test_taking_away_the_named_cause_lowers_the_level(link, opening, remedy):
    before = screen(link)
    after = screen(link, remedy)
    assert before.display.sentence.startswith(opening)
    assert after.result.levels.sector_db < before.result.levels.sector_db - 3


def test_errors_that_shape_the_weights_are_given_with_the_level_at_zero_delta_and_the_gain():
    link = "method=min-sector-power&sector=0.3:0.6"
    sentence = screen(f"{link}&delta=0.01").display.sentence
    assert f"would be {figures(screen(f'{link}&delta=0'))['Sector level']}" in sentence
    assert re.search(r"loses 1[67]\.\d dB of gain", sentence)


def test_causes_of_a_size_are_named_together():
    sentence = screen("delta=0&gain_error=0.5&phase_error=3.2").display.sentence
    assert sentence.startswith("Gain errors and phase errors hold")


@pytest.mark.parametrize(
    ("link", "label", "words"),
    [
        (TAPERED, "Use least sector power", "gives up the taper chebyshev:30"),
        (f"{TAPERED}&method=min-sector-power", "Use least squares", "keep the taper"),
        (NEAR, "Use least squares", "cut the gain loss to 0.0"),
        ("delta=0.01&method=min-sector-power&sector=0.3:0.5", "Cap the gain loss", "cap of 3 dB"),
        ("method=phase-only&sector=0.36:0.42", "Use least sector power", "phase-only control"),
        ("method=subarrays&sector=0.36:0.43", "Use least sector power", "control by subarrays"),
        ("sector=0.36:0.44&max_gain_loss=1", "Use least sector power", "gain loss of 1.00 dB"),
        ("sector=0.36:0.44&phase_bits=4", "Use least sector power", "lower, at"),
    ],
)
def test_an_offer_states_the_figures_that_taking_it_gives(link, label, words):
    before = screen(link)
    [offer] = [offer for offer in before.display.offers if offer.label == label]
    assert words in offer.reason
    taken = figures(screen(link, offer.changes))
    now = figures(before)
    assert taken["Null level" if link == NEAR else "Sector level"] in offer.reason
    for name in ("Gain loss", "Peak sidelobe"):
        assert f"{taken[name]} (now {now[name]})" in offer.reason


def test_a_method_that_drops_the_taper_says_so_in_design_and_in_compare():
    link = f"{TAPERED}&method=min-sector-power"
    assert (
        "Least sector power does not use the taper chebyshev:30." in screen(link).display.warnings
    )
    for chosen in (link, TAPERED):
        display = screen(f"{chosen}&view.tab=compare").display
        assert re.search(r"not use the taper .* from −30.0 dB to −1[23]\.", display.sentence)
        rows = {row.cells[0].partition(" (")[0]: row.cells for row in display.tables[0].rows}
        assert "no taper" in rows["Maximum gain"][0]
        assert rows["Least squares"][3] == figures(screen(TAPERED))["Peak sidelobe"]


def test_compare_names_the_method_that_is_lowest_after_rounding():
    source = screen("view.tab=compare&delta=0.01&phase_bits=3")
    levels = {entry.method.label: entry.metrics.sector_power_db for entry in source.result.entries}
    lowest = min(levels, key=lambda label: round(levels[label], 3))
    assert lowest != "Least sector power"
    assert source.display.sentence.startswith(
        f"{lowest} gives the lowest level once the weights are rounded"
    )


def test_the_first_result_waits_for_no_other_solve():
    study = screen("sector=0.36:0.44").study.in_force("design", "show")
    first, *_, last = analyse_design(study, lambda _: None)
    assert (first.advice, len(last.advice)) == ((), 1)
    assert np.array_equal(first.solution.weights, last.solution.weights)


@pytest.mark.parametrize(
    ("targets", "name", "other"),
    [
        ("sector=&null=0.5", "Null level", "Sector level"),
        ("sector=0.3:0.32&null=0.5", "Sector level", "Null level"),
    ],
)
@pytest.mark.parametrize("tab", ["design", "compare", "tolerance"])
def test_the_level_is_named_after_what_it_is_averaged_over(tab, targets, name, other):
    link = f"geometry=periodic&elements=8&delta=0.01&dead=2&{targets}&view.tab={tab}"
    display = shown(f"{link}&samples=200").display
    labels = [figure.label for figure in display.figures]
    for table in (*display.tables, *display.details):
        labels += [*table.header, *(row.cells[0] for row in table.rows)]
    for plot in display.plots:
        labels += [plot.title, *(series.label for series in plot.series)]
    assert any(name in label for label in labels)
    assert not any(other in label for label in labels)
