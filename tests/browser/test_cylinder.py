import numpy as np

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
