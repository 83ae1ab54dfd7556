"""An action applies to the present settings, however far behind them the picture is."""

from playwright.sync_api import expect

from tests.browser.test_pictures import canvas, pixels


def element_places(page):
    """Where the elements are in the window, once their picture is in sight."""
    found = canvas(page, "layout")
    box = found.bounding_box()
    return [(box["x"] + x, box["y"] + y) for x, y in pixels(found, "One build", "dots").tolist()]


def type_quickly(page, **texts):
    for key, text in texts.items():
        page.set(key, text, settle=False)


def test_quick_clicks_kill_three_elements_even_beside_a_refused_value(visit):
    page = visit("example=radar")
    places = element_places(page)
    for number, pause_ms in ((10, 400), (30, 400), (40, 0), (20, 0)):
        page.page.mouse.click(*places[number - 1])
        page.page.wait_for_timeout(pause_ms)
    page.settle()
    assert page.value("dead") == "10,20,30,40"

    page.set("delta", "much")
    places = element_places(page)
    for number in (5, 20, 6):
        page.page.mouse.click(*places[number - 1])
    page.settle()
    assert page.value("dead") == "5,6,10,30,40"


def test_the_banners_undo_is_one_step_and_it_leads_to_the_missing_frequency(visit):
    page = visit()
    type_quickly(page, delta="0.1mm", elements=24, aperture=50, sector="0.5:0.52", samples=20)
    page.settle()
    banner = page.page.locator(".problem:visible")
    banner.get_by_role("button", name="Undo").click()
    page.settle()
    assert page.link == "v=1&elements=24&aperture=50&delta=0.1mm&sector=0.5:0.52"
    page.press("Redo")
    assert page.value("samples") == "20"

    frequency = page.page.locator('[id="frequency"]')
    banner.get_by_role("button", name="Go to Frequency").click()
    expect(frequency).to_be_focused()
    expect(frequency).to_be_in_viewport()
    page.page.keyboard.type("3GHz\n")
    page.settle()
    assert page.problem == ""


def test_a_pin_is_of_the_settings_and_restores_the_hidden_ones(visit):
    page = visit("geometry=periodic&elements=16&delta=0.01&samples=10&method=least-squares")
    type_quickly(page, taper="taylor:30", mask=-20, method="mask")
    page.page.get_by_role("button", name="Pin", exact=True).click()
    type_quickly(page, mask=-22)
    page.page.get_by_role("button", name="Restore Pinned").click()
    page.settle()
    assert (page.value("method"), page.value("mask")) == ("mask", "-20")
    page.set("method", "least-squares")
    assert page.value("taper") == "taylor:30"


def test_the_last_entry_of_elements_decides_the_geometry(visit):
    page = visit("samples=10")
    type_quickly(page, null="0.5", elements="16x16")
    page.settle()
    assert page.value("sector") == ""
    page.set("elements", "32 at λ/2")
    assert (page.value("geometry"), page.value("elements")) == ("periodic", "32")


def test_a_lessons_step_drops_what_was_tried(visit):
    page = visit("lesson=more-nulls-worse")
    level = page.figure("Sector level")
    type_quickly(page, null_spacing=0.01, delta="much")
    page.press("5 nulls")
    assert (page.figure("Sector level"), page.problem) == (level, "")
    expect(page.page.get_by_role("button", name="5 nulls")).to_have_attribute(
        "aria-pressed", "true"
    )
