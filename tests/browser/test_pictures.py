import numpy as np
import pytest

PLANE = "geometry=grid&elements=64&delta=0.02&samples=10&look=az=20,el=10&null=az=-25,el=15&sector="


def canvas(page, key):
    """Scrolled into sight, and painted."""
    found = page.page.locator(f"figure[data-scene={key}] canvas")
    found.scroll_into_view_if_needed()
    page.page.wait_for_function("(canvas) => canvas.painted", arg=found.element_handle())
    page.settle()
    return found


def pixels(found, label, shape):
    """Where the mark's points are painted."""
    points = found.evaluate(
        "(canvas, [label, shape]) => [...canvas.painted.marks"
        ".find((mark) => mark.label.startsWith(label) && mark.shape === shape).seen]",
        [label, shape],
    )
    return np.reshape(points, (-1, 3))[:, :2]


def ticks(page, key, side="below"):
    labels = (
        "((axis) => axis.compute_labels(axis.tick_coords.major[axis.dimension])"
        ".items.map((label) => label.text))(view.views.find_one(view.model[argument][0]))"
    )
    return page.on_plot(key, labels, side)


def test_a_lines_picture_is_painted_only_in_sight_and_points_where_the_beam_does(visit):
    page = visit("geometry=periodic&elements=16&delta=0.02&samples=10&look=-30deg")
    unseen = page.page.locator("figure[data-scene=layout] canvas")
    assert unseen.evaluate("(canvas) => canvas.painted") is None
    found = canvas(page, "layout")
    start, tip = pixels(found, "Beam", "arrow")
    assert np.degrees(np.arctan2(tip[0] - start[0], start[1] - tip[1])) == pytest.approx(
        -30, abs=0.1
    )
    assert "Beam: −30° from broadside" in found.get_attribute("aria-label")
    assert page.page.locator("figure[data-scene]").count() == 1
    page.press("Polar cut")
    curve = pixels(canvas(page, "polar"), "Constrained", "line")
    origin = pixels(canvas(page, "polar"), "Null", "area")[0]
    right, down = (curve - origin)[np.hypot(*(curve - origin).T).argmax()]
    assert np.degrees(np.arctan2(right, -down)) == pytest.approx(-30, abs=0.5)


def test_a_click_kills_an_element_and_another_revives_it(visit):
    page = visit(PLANE)
    for element, dead in ((5, "6"), (10, "6,11"), (5, "11")):
        found = canvas(page, "layout")
        x, y = pixels(found, "One build", "dots")[element].tolist()
        found.click(position={"x": x, "y": y})
        page.settle()
        assert page.value("dead").replace(" ", "") == dead
    canvas(page, "layout").click(position={"x": 5, "y": 5})
    page.settle()
    assert page.value("dead") == "11"


def test_a_planes_pictures_open_in_a_click_and_the_surface_turns_without_the_server(visit):
    page = visit(PLANE)
    words = canvas(page, "layout").get_attribute("aria-label")
    assert "Beam: azimuth 20°, elevation 10°. Null: azimuth −25°, elevation 15°." in words
    page.press("Az and el cuts")
    angles, levels = page.curve("azimuth", "Through the beam")
    assert angles[levels.argmax()] == pytest.approx(20, abs=0.5)
    assert ticks(page, "azimuth") == ["−90", "−60", "−30", "0", "30", "60", "90"]
    page.press("3-D pattern")
    found = canvas(page, "pattern-3d")
    before = found.screenshot()
    link = page.address()
    box = found.bounding_box()
    page.page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.page.mouse.down()
    page.page.mouse.move(box["x"] + 300, box["y"] + 220, steps=2)
    page.page.mouse.up()
    found.press("ArrowRight")
    page.settle()
    assert found.evaluate("(canvas) => canvas.painted.view.turn") == -20 + 50 + 10
    assert found.screenshot() != before
    assert page.address() == link


def test_ticks_differ_and_are_true_at_any_zoom(visit):
    page = visit("samples=10&view.axis=degrees")
    assert ticks(page, "pattern") == ["−90", "−60", "−30", "0", "30", "60", "90"]
    for start, end in ((21.7, 21.7000001), (-3e-7, 2e-7), (-47.0, 12.0), (-5e4, 5e4)):
        page.on_plot("pattern", "view.model.x_range.setv(argument)", {"start": start, "end": end})
        page.settle()
        values = np.array([float(text.replace("−", "-")) for text in ticks(page, "pattern")])
        assert 3 <= len(values) <= 12
        assert np.diff(values) == pytest.approx(values[1] - values[0], rel=1e-4)
        assert start - 1e-12 <= values[0] < values[-1] <= end + 1e-12
