"""A seeded user who changes anything, anywhere, and often does not wait for the answer."""

import random
import re

import numpy as np
import pytest

from nullsector_app.settings.view import TABS
from tests.app.displays import shown

CHANGES = 110
WRONG = ["", "nan", "-1", "0", "1e999", "abc", "<b>x</b>", "0,5", "1e-12", "2.5", "−0.3", "30deg"]
TYPED = {
    "sector": ["0.2:0.21", "-0.5:-0.49; 0.7:0.71@weight=3", "20deg:21deg", "none", "0.9:1"],
    "region": ["disc:0.4,0.3,0.03", "rect:-0.5:-0.45,0.1:0.15", "horizon", "none"],
    "look": ["0", "-0.2", "15deg", "1"],
    "null": ["0.6", "-35deg; 0.8", "0.3@order=1", "none", "0.2,0.5"],
    "taper": ["uniform", "chebyshev:25", "taylor:30", "given"],
    "element_costs": ["uniform", "inverse", "inverse-square"],
    "controlled": ["1-12", "1,2", ""],
    "element": ["cos:1", "isotropic"],
    "frequency": ["1.4GHz", "none"],
    "speed": ["sound", "light"],
    "angular_weighting": ["-0.2:0.2@weight=5", "none"],
}
# Each step should take a moment, so sizes stay small; other tests cover the large ones.
LARGEST = {"elements": 40, "aperture": 30, "height": 30, "samples": 500, "layouts": 200}
# Each of these is a search, or solves every build afresh. These screens would repeat that for
# every trial or beam of their own.
SEARCHES = {"rounding=search", "method=mask"}
SEARCHES |= {"correction=survey", "correction=probe,survey", "correction=adaptive"}
REPEATERS = {"view.tab=tolerance", "view.tab=layout", "view.tab=scan"}
# Over the whole sky of a wide, sparse plane, one search takes minutes.
WIDE_PLANES = {"geometry=disc", "geometry=rectangle"}
START = (
    "aperture=30&samples=200&sidelobes.samples=200&sidelobes.curves=20&perturbed.samples=100"
    "&perturbed.sweep_samples=10&tolerance.fewest=false&place.effort=0.1"
)
PLOTTED_NUMBERS_ARE_FINITE = """[...Bokeh.documents[0].all_models].every((model) =>
    model.type === 'Range1d' ? Number.isFinite(model.start + model.end) :
    model.type !== 'ColumnDataSource' || Object.values(model.data).every((column) =>
        [...column].every((cell) => typeof cell !== 'number' || Number.isFinite(cell))))"""


def is_quick(page, change):
    settings = {*page.link.split("&"), change}
    return not (settings & (REPEATERS | WIDE_PLANES) and settings & SEARCHES)


def change_something(page, chance):
    if chance.random() < 0.12:
        tabs = [tab for tab in TABS if is_quick(page, f"view.tab={tab}")]
        return page.open_screen(chance.choice(tabs or list(TABS)))
    page.page.locator("aside details").evaluate_all("(all) => all.forEach((d) => d.open = true)")
    controls = page.page.locator("aside .control:visible").all()
    buttons = page.page.locator("aside .group > button:visible, button.offer:visible")
    if not is_quick(page, "view.tab=tolerance"):
        buttons = buttons.filter(has_not_text="Yield")
    if "view.tab=tolerance" in page.link:
        # These buttons choose a correction.
        buttons = buttons.filter(has_not_text=re.compile("^Use$"))
    buttons = buttons.all()
    if not controls:
        return page.open_screen("design")
    if buttons and chance.random() < (0.6 if page.problem else 0.1):
        chance.choice(buttons[-3:] if page.problem else buttons).dispatch_event("click")
        return page.settle()
    return change_control(page, chance.choice(controls), chance)


def change_control(page, control, chance):
    field = control.locator("input[type=text], input[type=checkbox], select")
    if not field.count():
        return
    key, kind = field.first.evaluate("(field) => [field.id, field.type]")
    sliders = control.locator("input[type=range]").all()
    if kind == "checkbox":
        page.set(key, chance.random() < 0.5)
    elif kind == "select-one":
        options = field.evaluate("(select) => [...select.options].map((option) => option.value)")
        quick = [each for each in options if is_quick(page, f"{key}={each}")]
        page.set(key, chance.choice(quick or options))
    elif chance.random() < 0.2:
        page.set(key, chance.choice(WRONG))
    elif key in TYPED and (not sliders or chance.random() < 0.5):
        page.set(key, chance.choice(TYPED[key]))
    elif largest := next((size for name, size in LARGEST.items() if key.endswith(name)), None):
        page.set(key, chance.randint(largest // 10, largest))
    elif sliders:
        slider = chance.choice(sliders)
        for _ in range(chance.randint(1, 4)):
            slider.press(chance.choice(["ArrowRight", "ArrowRight", "ArrowLeft", "PageUp"]))
        page.settle()
    else:
        page.set(key, chance.randint(1, 9))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_random_changes_leave_no_fault_and_no_stuck_state(visit, seed):
    page = visit(START, viewport={"width": 900, "height": 600})
    chance = random.Random(seed)
    for _ in range(CHANGES):
        change_something(page, chance)
        words = page.text(".figures, .sentence, .warnings, .table")
        assert not re.search(r"\b(nan|NaN|inf|undefined|None (dB|λ))\b", words), page.page.url
        assert "met a fault" not in page.problem, page.page.url
        assert page.problem or not page.stale, page.page.url
        assert page.page.evaluate(PLOTTED_NUMBERS_ARE_FINITE), page.page.url
    page.page.evaluate("location.hash = 'delta=0.123'")
    page.page.wait_for_url("**v=1&delta=0.123")
    page.settle()
    expected = shown("delta=0.123").display.plots[0].series[-1]
    np.testing.assert_allclose(page.curve("pattern", expected.label)[1], expected.y, atol=1e-4)
