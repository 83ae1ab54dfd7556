"""A wide band that costs the beam, and the time delay that mends it."""

WIDE = "geometry=periodic&elements=64&look=45deg&delta=0.01&bandwidth=0.2&sector=0.4:0.42"


def test_the_offer_of_a_delay_brings_the_beam_back(visit):
    page = visit(WIDE)
    assert "At the worse edge of the band the beam falls by" in page.text(".sentence")
    page.press("Steer by time delay")
    assert "edge of the band" not in page.text(".sentence")
    assert "delay=element" in page.link
    page.set("delay_step", "10ps")
    assert "needs a frequency" in page.problem
