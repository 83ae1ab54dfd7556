"""A bound on gain or phase that the statistics cannot use is never dropped in silence."""

import pytest

import nullsector as ns


def warnings_for(**errors):
    design = ns.Design(ns.periodic_line(8), nulls=[0.5], tolerance=ns.Tolerance(**errors))
    return ns.synthesize(design).warnings


@pytest.mark.parametrize(
    ("errors", "words"),
    [
        ({"phase_deg": 3, "phase_bound_deg": 2}, "cannot stay within ±2°, so the bound is ignored"),
        ({"gain_db": 0.5, "gain_bound_db": 0}, "cannot stay within ±0 dB"),
        ({"phase_bound_deg": 3}, "give an rms of 1.73°"),
    ],
)
def test_an_unused_bound_has_a_warning(errors, words):
    (warning,) = warnings_for(**errors)
    assert words in warning


def test_a_bound_that_is_used_has_none():
    assert warnings_for(phase_deg=2, phase_bound_deg=2, gain_bound_db=0) == ()
