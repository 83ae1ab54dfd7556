import re

import numpy as np
import pytest

from tests.browser.dialogs import accept, dialog, upload
from tests.browser.test_pictures import canvas, pixels

CYLINDER = (
    "geometry=cylinder&elements=64&columns=16&element=cos:1&delta=0.02&samples=10"
    "&look=az=130,el=10&null=az=170,el=-15&sector="
)


def test_a_cylinder_is_drawn_whole_with_its_normals(visit):
    page = visit(CYLINDER)
    assert "sphere-map" in page.plots()
    np.testing.assert_allclose(np.ravel(page.curve("sphere-map", "Null")), (170, -15), atol=1e-3)
    assert len(pixels(canvas(page, "layout"), "Normals", "line")) >= 2 * 64
    page.press("3-D pattern")
    found = canvas(page, "pattern-3d")
    assert "Beam: azimuth 130°, elevation 10°" in found.get_attribute("aria-label")
    assert pixels(found, "", "surface")[:, 1].max() < found.bounding_box()["height"]
    page.set("geometry", "grid")
    assert "No element sees" in page.problem


def test_a_region_is_dragged_on_the_map_of_the_sphere(visit):
    page = visit(f"{CYLINDER}&method=min-sector-power")
    page.drag("sphere-map", (-110, 10), (-70, 40))
    ends = [float(end) for end in re.findall(r"-?[\d.]+", page.value("region"))]
    assert ends == pytest.approx([-110, -70, 10, 40], abs=2)
    assert page.problem == ""


def test_an_imported_arc_is_faced_outward_by_the_button(visit):
    angles = np.radians(np.arange(-60, 61, 8))
    radius = 0.5 / np.radians(8)
    rows = [f"{radius * np.sin(angle)},0,{radius * np.cos(angle)}" for angle in angles]
    text = "\n".join(["x (wavelengths),y (wavelengths),z (wavelengths)", *rows])
    page = visit("element=cos:2&delta=0&phase_error=2&null=40deg&sector=&samples=10")
    box = dialog(page, "Import")
    upload(box, "arc.csv", text.encode())
    accept(page, box)
    page.press("Face them outward")
    # The level of this arc was computed apart from the project's code.
    assert page.figure("Null level") == "−42.2 dB"
    assert page.control("outward").is_checked()
    assert len(pixels(canvas(page, "layout"), "Normals", "line")) >= 2 * 16
    assert not page.page.get_by_role("button", name="Face them outward").is_visible()
