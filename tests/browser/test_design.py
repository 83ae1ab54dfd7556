import re

import numpy as np
import pytest

import nullsector as ns
from nullsector.synthesis import METHODS

EXACT = "Constrained, exact"


def assert_plots_show(page, *, elements=20, aperture=100, delta=0.2, pdf="uniform", **more):
    method = more.get("method", ns.MinVariance())
    layout = ns.random_line(elements, aperture, seed=more.get("seed", 49))
    sector = more.get("sector", (0.36, 0.38))
    design = ns.Design(layout, tolerance=ns.Tolerance(delta, pdf), sectors=[sector])
    solution = ns.synthesize(design, method)
    cut = ns.beam_cut(design)
    for kind, weights in (
        ("Constrained", solution.weights),
        ("Unconstrained", solution.unconstrained),
    ):
        seed = more.get("sample_seed", more.get("seed", 49))
        simulated = ns.simulate(design, weights, cut, samples=1000, seed=seed)
        for how, moments in ("exact", ns.moments(design, weights, cut)), ("simulated", simulated):
            u, power = page.curve("pattern", f"{kind}, {how}")
            np.testing.assert_allclose(u, cut.coordinates, atol=1e-12)
            np.testing.assert_allclose(power, ns.db(moments.power), atol=1e-4)
            variance = page.curve("variance", f"{kind}, {how}")[1]
            np.testing.assert_allclose(variance, moments.variance, rtol=1e-5, atol=1e-12)
    paper = ns.paper_variance(design, solution, cut)
    np.testing.assert_allclose(
        page.curve("variance", "Theory, average layout")[1], paper, rtol=1e-5
    )
    np.testing.assert_allclose(page.curve("magnitude", "|w|")[1], abs(solution.weights), rtol=1e-5)
    level = ns.measure(design, solution.weights).sector_power_db
    assert page.figure("Sector level") == f"{level:.1f} dB".replace("-", "−")


def test_each_main_control_moves_the_plots_to_the_librarys_values(visit):
    page = visit()
    now = {}
    assert_plots_show(page)
    for slider, change in [
        ("Elements N", {"elements": 22}),
        ("Aperture L", {"aperture": 120}),
        ("Tolerance δ", {"delta": 0.21}),
        ("Null sector centre", {"sector": (0.37, 0.39)}),
        ("Null sector width", {"sector": (0.365, 0.395)}),
    ]:
        page.nudge(slider, times=2)
        now |= change
        assert_plots_show(page, **now)
    page.set("pdf", "laplace")
    page.set("delta", "0.0731")
    now |= {"pdf": "laplace", "delta": 0.0731}
    assert_plots_show(page, **now)
    assert "Scale 0.0731 λ; rms shift 0.103 λ" in page.text(".help")
    page.press("New layout")
    assert_plots_show(page, **now, seed=50)
    page.press("New samples")
    assert_plots_show(page, **now, seed=50, sample_seed=51)


def test_each_method_can_be_selected_and_compared(visit):
    page = visit()
    for name, method in METHODS.items():
        page.set("method", name)
        if name in ("mask", "given"):
            assert page.stale
        else:
            assert_plots_show(page, method=method())
    page.set("method", "selected-elements")
    page.set("controlled", "1-4,17-20")
    x = ns.random_line(20, 100, seed=49).positions[:, 0]
    assert np.array_equal(page.curve("magnitude", "Controlled")[0], x[[0, 1, 2, 3, -4, -3, -2, -1]])
    page.press("Compare")
    listed = {name for name, method in METHODS.items() if method.label in page.text(".table")}
    # With no mask and no weights of the user's, two methods have nothing to work on.
    assert listed == set(METHODS) - {"mask", "given"}
    assert len(page.curve("sector", "Phase only")[0]) > 200
    page.page.get_by_role("row", name="Least sector power").first.get_by_role("button").click()
    page.settle()
    assert_plots_show(page, method=ns.MinSectorPower())


def test_bad_input_keeps_the_last_plots_and_the_users_text(visit):
    page = visit("elements=24")
    good = page.curve("pattern", EXACT)[1]
    for key, text, words in [
        ("sector", "0.36:0.5", "29 nulls need more than 24 elements"),
        ("sector", "-0.01:0.01", "on the beam"),
        ("sector", "0.5:0.4", "reversed"),
        ("null", "30", "30deg"),
        ("delta", "-1", "negative"),
        ("delta", "nan", "Tolerance δ"),
        ("elements", "1e6", "limit of 20,000"),
        ("look", "<img src=x onerror=alert(1)>", "<img src=x"),
    ]:
        page.set(key, text)
        assert words in page.problem
        assert page.stale
        assert page.value(key) == text
        assert np.array_equal(page.curve("pattern", EXACT)[1], good)
        page.press("Undo")
        assert (page.problem, page.stale) == ("", False)
    assert_plots_show(page, elements=24)
    page.set("sector", "0.3:0.6")
    page.press("Use least sector power")
    assert (page.value("method"), page.problem) == ("min-sector-power", "")


def test_the_better_method_is_offered_in_one_click(visit):
    page = visit("sector=0.36:0.44")
    assert "would be 7.0 dB lower" in page.text(".offers")
    page.press("Use least sector power")
    assert_plots_show(page, sector=(0.36, 0.44), method=ns.MinSectorPower())


def test_drag_pin_zoom_degrees_and_hover(visit):
    page = visit()
    before = page.curve("pattern", EXACT)[1]
    level = page.figure("Sector level")
    page.press("Pin")
    page.drag("pattern", (-0.6, -30), (-0.57, -30))
    ends = [float(end) for end in page.value("sector").split(":")]
    assert ends == pytest.approx([-0.6, -0.57], abs=0.003)
    assert np.array_equal(page.curve("pattern", f"Pinned: {level}")[1], before)

    page.drag("pattern", (0.5, -30), (0.7, -30), tool="BoxZoomTool")
    page.nudge("Tolerance δ")
    assert page.x_range("variance") == pytest.approx([0.5, 0.7], abs=0.003)
    u = page.curve("pattern", EXACT)[0]
    assert ((u > 0.5) & (u < 0.7)).sum() > 700
    page.set("view.axis", "degrees")
    assert page.x_range("pattern") == pytest.approx([30, 44.43], abs=0.3)

    page.page.mouse.move(*page.pixel("pattern", 35, -30))
    page.page.get_by_role("row", name=re.compile(rf"^{EXACT}\s+-[\d.]+ dB$")).wait_for()


def test_a_long_curve_keeps_its_peak_and_its_null_in_few_points(visit):
    page = visit("aperture=5000&elements=32&delta=0&sector=&null=0.5&look=10.25deg&samples=2")
    u, power = page.curve("pattern", EXACT)
    assert len(u) <= 2400
    assert u[power.argmax()] == pytest.approx(np.sin(np.radians(10.25)), abs=0.002)
    assert power.max() > -0.5
    assert power[abs(u - 0.5) < 0.002].min() < -150


def test_the_latest_change_wins_and_cancels_a_long_simulation(visit):
    page = visit()
    other = visit()
    page.set("elements", "1000")
    page.set("samples", "1000000", settle=False)
    page.page.get_by_role("progressbar").wait_for()
    other.set("delta", "0.1")
    assert_plots_show(other, delta=0.1)
    page.press("Stop")
    assert "stopped" in page.problem
    page.set("delta", "0.3", settle=False)
    page.set("samples", "1000", settle=False)
    page.set("elements", "20", settle=False)
    page.nudge("Tolerance δ", times=20)
    assert_plots_show(page, delta=0.4)
    assert_plots_show(other, delta=0.1)


def test_band_builds_ratio_and_beams(visit):
    page = visit("method=least-squares")
    for key, value in [
        ("show.percentile_band", "90"),
        ("show.builds", "3"),
        ("show.ratio", True),
        ("show.beams", True),
        ("bandwidth", "0.01"),
        ("show.cancellation", "30"),
    ]:
        page.set(key, value)
    assert {"ratio", "beams", "band"} <= set(page.plots())
    assert (
        page.curve("pattern", "90% of arrays")[1] <= page.curve("pattern", EXACT)[1] + 1e-3
    ).all()
    assert len(page.curve("pattern", "Single arrays")[1]) == 1601
    assert "c/L" in page.text(".warnings")
    assert "30.0 dB of cancellation" in page.text(".table")


@pytest.mark.parametrize(("width", "height"), [(1440, 900), (1280, 720), (390, 844)])
def test_the_first_screen_fits(visit, width, height):
    page = visit(viewport={"width": width, "height": height}, color_scheme="dark")
    assert page.page.evaluate("document.documentElement.dataset.theme") == "dark"
    boxes = {key: page.box(key) for key in page.plots() if key != "layout"}
    picture = page.page.locator("figure[data-scene=layout]")
    boxes["layout"] = picture.evaluate("(figure) => figure.getBoundingClientRect().toJSON()")
    assert all(box["left"] >= 0 and box["right"] <= width for box in boxes.values())
    assert page.page.evaluate("document.documentElement.scrollWidth") <= width
    if width > 1000:
        assert boxes["variance"]["bottom"] <= height
        method = page.control("method").bounding_box()
        assert method["y"] + method["height"] <= height
    else:
        assert boxes["pattern"]["bottom"] <= page.page.locator("aside").bounding_box()["y"]
