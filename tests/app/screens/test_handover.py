"""A layout that goes to the Design screen shows there what was promised of it."""

import numpy as np
import pytest

from tests.app.displays import shown

SEARCH = "view.tab=sidelobes&sidelobes.samples=100&sidelobes.layouts=20&sidelobes.curves=20"


def started_from(link):
    """The best layout's level, and the Design screen after the first offer."""
    there = shown(link, {"sidelobes.sweep_samples": 100})
    return there.result.best.peak_db, shown(link, there.display.offers[0].changes)


@pytest.mark.parametrize("look", ["0", "20deg"])
def test_a_region_that_starts_far_from_the_beam_becomes_a_mask(look):
    # The aperture is filled densely, so the lobes of the mean pattern are the highest.
    region = f"sidelobes.elements=300&sidelobes.start=0.05&sidelobes.look={look}"
    promised_db, here = started_from(f"{SEARCH}&{region}")
    design = here.result.design
    offsets = np.linspace(0.05, 1 + abs(design.look.u), 40_000)
    field = np.exp(2j * np.pi * np.outer(offsets, design.layout.positions[:, 0])).mean(axis=1)
    assert 20 * np.log10(abs(field).max()) == pytest.approx(promised_db, abs=0.02)
    assert here.result.margins.lines[-1].peak_db == pytest.approx(promised_db, abs=0.02)
    assert here.result.metrics.peak_sidelobe_db > promised_db + 1
    assert "within 0.05 of the beam, where the mask does not apply" in here.display.sentence


def test_the_whole_region_needs_no_mask_and_the_offer_ends_a_lesson():
    promised_db, here = started_from(SEARCH)
    assert here.result.design.mask is None
    assert here.result.metrics.peak_sidelobe_db == pytest.approx(promised_db, abs=0.02)
    assert shown(SEARCH).display.offers[0].changes["view.lesson"] is None
