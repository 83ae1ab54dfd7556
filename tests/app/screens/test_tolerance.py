"""No two lines of the Tolerance screen contradict each other, and its offers pass."""

import re
from itertools import takewhile

import pytest

from nullsector_app.analysis.tolerance import stages
from nullsector_app.screens.tolerance import TOLERANCE
from tests.app.commands import run_json
from tests.app.displays import shown

BASE = "view.tab=tolerance&samples=200"
LINE = "geometry=periodic&elements=16"
ALONE = "tolerance.fewest=false"
MASK = "mask=-24&method=least-squares&taper=chebyshev:30&delta=0.01&phase_error=2"
WIDE = (
    "--geometry periodic --elements 32 --pdf gaussian --phase-error 2 --sector 0.1:1 --sector "
    "-1:-0.1 --method min-sector-power --samples 1000 --level -25.35 --no-fewest"
)


def number(text):
    return float(re.search(r"-?[\d.]+(e-\d+)?", text.replace("−", "-").replace(",", ""))[0])


def verdict_after(study, offer):
    changed = study.in_force(*TOLERANCE.sections)
    changed.update(offer.changes)
    yields = (result.achieved for result in TOLERANCE.analyse(changed, lambda _: None))
    return next(built for built in yields if len(built.peaks_db) == changed.design.samples)


def check_consistent(screen):
    result = screen.result
    (share, peak, delta, count) = screen.display.figures[:4]
    met = result.achieved.met
    wanted = result.achieved.requirement
    largest = result.largest
    assert (number(share.value) >= round(100 * wanted.probability, 9)) == met
    assert (
        number(peak.value) <= (0 if "Excess" in peak.label else result.achieved.level_db)
    ) == met
    known = {p.delta: p.share >= wanted.probability for p in result.curve} | {result.delta: met}
    for at, passes in known.items():
        under = largest.delta is not None and at <= largest.delta
        assert under or not passes
        assert passes or not largest.every_delta_passes
        assert passes or not under or "smaller δ fail" in delta.note
    if delta.offer:
        assert not met or number(delta.value) >= result.delta
        after = verdict_after(screen.study, delta.offer)
        assert after.met
        assert not (largest.certain and after.warnings)
    for limit in filter(None, (*result.workshop.limits, result.workshop.common_factor)):
        if limit.present is not None:
            sign = -1 if limit.unit == "bits" else 1
            inside = limit.limit is not None and sign * limit.present <= sign * limit.limit
            assert inside or not met
            assert met or not inside or not limit.steady
    assert result.achieved.share <= min(line.share for line in result.achieved.lines)
    if fewest := result.fewest:
        enough = fewest.elements is not None and fewest.elements <= result.settings.elements
        assert enough or not met
        assert met or not enough or "larger N fail" in count.note
    if count.offer:
        after = verdict_after(screen.study, count.offer)
        assert after.met
        assert not (fewest.certain_elements and after.warnings)


@pytest.mark.parametrize(
    "link",
    [
        "",
        f"delta=0.2&delta_y=0.1&delta_z=0.01&{ALONE}",
        f"delta=0&delta_z=0.05&{ALONE}",
        f"frequency=1.4GHz&delta=50mm&delta_z=3mm&{ALONE}",
        f"geometry=grid&elements=36&sector=&null=0.5,0.2&{ALONE}",
        f"delta=1000&tolerance.level=-1&{ALONE}",
        "delta=0.01&phase_bits=3&elements=30&tolerance.level=-24",
        f"{LINE}&sector=0.3:0.6&method=min-sector-power&phase_bits=4&delta=0.01&tolerance.level=-28",
        f"{LINE}&{MASK}&sector=",
        f"{LINE}&{MASK}&sector=0.6:0.7@level=-30&null=-0.4&bow=0.01",
        f"{LINE}&coupling=dipoles&sector=0.4:0.5&delta=0.01&tolerance.level=-30&{ALONE}",
    ],
)
def test_the_lines_agree_and_the_offers_pass(link):
    check_consistent(shown(f"{BASE}&{link}"))


def test_a_design_that_passes_only_with_some_position_error_says_so():
    answer = run_json(f"tolerance {WIDE} --delta 0.01")
    assert answer["met"]
    assert answer["max_delta"] >= 0.01
    assert answer["smaller_deltas_that_fail"][0] == 0
    assert "some smaller δ fail" in answer["statements"][0]


def test_the_offers_leave_no_doubt_and_stay_near_the_limits():
    result = shown(f"{BASE}&samples=1000").result
    assert 0.9 * result.largest.delta < result.largest.certain.delta < result.largest.delta
    assert 0 <= result.fewest.certain_elements - result.fewest.elements < 10


@pytest.mark.parametrize(
    ("link", "cause", "way_out"),
    [
        ("delta=0&phase_bits=3", "largest cause: quantisation", "use more bits"),
        ("delta=0&phase_bits=10&gain_error=3", "largest cause: gain errors", "lower the gain"),
        ("delta=0.01&method=min-sector-power&sector=0.3:0.6", "go 22 dB deeper", ""),
        ("delta=0", "largest cause: nominal pattern", ""),
        ("delta=0&sector=&null=0.3", "nothing fills the nulls", ""),
    ],
)
def test_the_budget_names_the_true_cause(link, cause, way_out):
    display = shown(f"{BASE}&{ALONE}&{link}").display
    assert cause in display.bars[0].note
    assert way_out in " ".join(display.warnings)


def test_a_long_simulation_shows_its_yield_early_and_then_sharpens(monkeypatch):
    monkeypatch.setattr(stages, "_FIRST_SECONDS", 0.0)
    study = shown(f"{BASE}&{ALONE}").study
    changed = study.in_force(*TOLERANCE.sections)
    changed.update({"samples": 3000})
    results = takewhile(lambda r: r.largest is None, TOLERANCE.analyse(changed, lambda _: None))
    first, *later, last = results
    seen = len(first.achieved.peaks_db)
    assert later
    assert seen < len(last.achieved.peaks_db) == 3000
    assert first.achieved.peaks_db.tolist() == last.achieved.peaks_db[:seen].tolist()
    assert TOLERANCE.present(first, study.view).sentence.startswith(f"So far, in {seen} of 3,000")
    assert "So far" not in TOLERANCE.present(last, study.view).sentence


def test_results_keep_the_units_that_were_typed():
    screen = shown(f"{BASE}&{ALONE}&{LINE}&frequency=10GHz&delta=0.5mm&sector=20deg:22deg&mask=-5")
    display = screen.display
    limit_mm = 29.9792458 * screen.result.largest.delta
    figure = display.figures[2]
    position = display.details[0].rows[0].cells
    assert figure.value.endswith(" mm")
    assert 0.99 * limit_mm < number(figure.value) <= limit_mm
    assert figure.offer.changes["delta"].endswith("mm")
    assert verdict_after(screen.study, figure.offer).met
    assert position[1].startswith("0.5 mm")
    assert display.plots[1].x_label == "Tolerance δ (mm)"
    assert display.plots[1].series[-1].x == pytest.approx([limit_mm])
    assert display.tables[0].rows[0].cells[0] == "Sector 20° to 22°"
    assert 20 <= number(display.tables[0].rows[0].cells[-1]) <= 22
