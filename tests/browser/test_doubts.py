"""An answer that is in doubt says so on the screen, and its offer mends it."""

SKIRT = (
    "geometry=periodic&elements=64&delta=0.005&mask=-20&sector=&method=least-squares"
    "&taper=chebyshev:40&samples=200"
)


def test_a_mask_on_the_skirt_is_mended_by_one_press(visit):
    page = visit(SKIRT)
    assert "The yield would be 100% (now 0%)" in page.text(".offers")
    page.press("Widen the main lobe")
    assert "100% meet it" in page.text(".sentence")
    assert "skirt" not in page.text("body")


def test_another_array_is_told_of_the_examples_delta_until_it_is_set(visit):
    page = visit("")
    page.set("geometry", "periodic")
    assert "the example's tolerance" in page.text(".warnings")
    page.set("delta", "0")
    assert "the example's tolerance" not in page.text("body")
    assert "only on paper" in page.text(".sentence")


def test_a_frequency_with_no_unit_is_named_in_a_warning_and_in_a_refusal(visit):
    page = visit("geometry=periodic&frequency=9.4&delta=0.3mm")
    assert "9.4GHz was meant" in page.text(".warnings")
    page.set("spacing", "16mm")
    assert "9.4GHz was meant" in page.problem
