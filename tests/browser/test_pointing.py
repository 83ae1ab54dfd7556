"""Dragging the mask with the mouse."""

import numpy as np
import pytest

LINE = "geometry=periodic&elements=32&delta=0.01&samples=10&mask=-24&main_lobe=0.1"


def pull(page, key, start, stop):
    mouse = page.page.mouse
    ends = [page.pixel(key, *each) for each in (start, stop)]
    mouse.move(*ends[0])
    mouse.down()
    mouse.move(*ends[1], steps=4)
    mouse.up()
    page.settle()


def test_the_mask_and_its_main_lobe_follow_a_drag_and_the_sector_stays(visit):
    page = visit(f"{LINE}&sector=0.5:0.55@level=-45")
    pull(page, "pattern", (-0.6, -24), (-0.3, -33))
    assert float(page.value("mask")) == pytest.approx(-33, abs=0.5)
    pull(page, "pattern", (-0.1, -12), (-0.2, -5))
    assert float(page.value("main_lobe")) == pytest.approx(0.2, abs=0.01)
    assert page.value("sector") == "0.5:0.55@level=-45"
    # The pointer may leave the sector while it drags the sector's level.
    pull(page, "pattern", (0.525, -45), (0.8, -40))
    place, level = page.value("sector").split("@level=")
    assert (place, float(level)) == ("0.5:0.55", pytest.approx(-40, abs=0.5))

    page.set("view.axis", "degrees")
    pull(page, "pattern", (np.degrees(np.arcsin(0.2)), -12), (30, -12))
    assert float(page.value("main_lobe")) == pytest.approx(0.5, abs=0.01)
    page.drag("pattern", (50, -5), (60, -5))
    assert page.value("sector").startswith("0.76")


def test_the_main_lobes_radius_is_dragged_on_the_map(visit):
    page = visit("geometry=grid&elements=16&delta=0.01&samples=10&mask=-10&main_lobe=0.45")
    pull(page, "map", (0, 0.45), (0, -0.6))
    assert float(page.value("main_lobe")) == pytest.approx(0.6, abs=0.02)


def test_a_sloped_mask_is_typed_and_its_corners_are_dragged(visit):
    page = visit(f"{LINE}&sector=&view.axis=degrees&view.reference=beam")
    page.set("mask", "6deg:-20,40deg:-45")
    assert not page.page.get_by_role("slider", name="Sidelobe mask").is_visible()
    pull(page, "pattern", (-40, -45), (-30, -35))
    first, second = (corner.split("deg:") for corner in page.value("mask").split(","))
    assert first == ["6", "-20"]
    assert [float(each) for each in second] == pytest.approx([30, -35], abs=0.6)
    page.set("mask", "-24")
    assert page.page.get_by_role("slider", name="Sidelobe mask").is_visible()
