"""Coupling, masks, dead elements and shared errors, as a user meets them on the Design screen."""

import numpy as np

EXACT = "Constrained, exact"


def is_shown(page, key):
    return page.control(key).is_visible()


def test_the_caution_about_coupling_leads_to_what_it_costs(visit):
    page = visit("geometry=periodic&elements=8&sector=0.45:0.5&delta=0.005&method=min-sector-power")
    assert "would raise it to −33.3 dB" in page.text(".offers")
    assert not is_shown(page, "show.cross_polar")
    assert not is_shown(page, "uncompensated")
    page.press("Try it with dipoles")
    assert is_shown(page, "show.cross_polar")
    assert "a guide, not a promise" in page.text(".table")
    assert len(page.curve("reflection", "Active reflection")[0]) == 8
    ignoring = page.curve("pattern", "Ignoring coupling")[1]
    page.press("Use")
    assert page.figure("Sector level") == "−33.3 dB"
    np.testing.assert_allclose(page.curve("pattern", EXACT)[1], ignoring, atol=1e-3)


def test_taking_an_offer_that_drops_the_taper_says_so_and_can_be_undone(visit):
    page = visit(
        "geometry=periodic&elements=41&method=least-squares&taper=chebyshev:30&sector=0.22:0.28"
        "&delta=0.001"
    )
    sidelobe = page.figure("Peak sidelobe")
    assert "gives up the taper" in page.text(".offers")
    page.press("Use least sector power")
    assert "does not use the taper" in page.text(".warnings")
    page.press("Use least squares")
    assert page.figure("Peak sidelobe") == sidelobe


def test_a_mask_is_missed_then_met_and_then_repaired(visit):
    page = visit("geometry=periodic&elements=24&delta=0.005&sector=0.5:0.55")
    assert not is_shown(page, "main_lobe")
    assert not is_shown(page, "tolerance.level")
    page.set("mask", "-20")
    assert is_shown(page, "tolerance.level")
    assert "misses the specification" in page.text(".sentence")
    page.press("Use the mask method")
    assert "meets the specification" in page.text(".sentence")
    page.set("dead", "7")
    assert len(page.curve("magnitude", "Dead")[0]) == 1
    before, after = (page.curve("pattern", label) for label in ("Before new weights", EXACT))
    outside = np.abs(before[0]) > 0.2
    assert after[1][outside].max() < before[1][outside].max()
    page.page.get_by_role("button", name="Yield", exact=True).click()
    page.page.locator("nav [aria-current=page]", has_text="Tolerance").wait_for()


def test_shared_errors_show_a_shape_and_have_no_worst_case(visit):
    page = visit("geometry=periodic&elements=32&delta=0.01&show.worst_case=true")
    assert (page.curve("pattern", "Worst case")[1] >= page.curve("pattern", EXACT)[1] - 1e-3).all()
    assert not is_shown(page, "panel_delta_z")
    page.set("panel_size", "8")
    page.set("panel_delta_z", "0.02")
    assert "no bound on the panels' height" in page.text(".warnings")
    assert page.figure("Guaranteed level") == "—"
    page.set("show.worst_case", False)
    assert "layout" in page.plots()
